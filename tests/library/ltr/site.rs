//! Controllers and radios, joined by samples.

use std::cell::RefCell;
use std::io;
use std::rc::Rc;
use std::time::Duration;

use twoslot_protocol::ltr::{Check, Direction, Repeater};
use twoslot_radio::ltr::{Polarity, SampleAir};
use twoslot_radio::{Block, Duplex, Iq};
use twoslot_trunking::ltr::{Air, Event, Link, Path, Scenario, Simulation, WordAir};

use super::{deviation, fm, noisy, receive, words};

const EXAMPLE: &str = include_str!("../../../docs/examples/ltr-site.toml");

fn story<A: Air>(air: impl FnOnce(&Scenario) -> A) -> Vec<String> {
    let scenario = Scenario::parse(EXAMPLE).unwrap();
    let (air, end) = (air(&scenario), scenario.duration());
    let mut simulation = Simulation::new(scenario, air);
    let entries = std::iter::from_fn(|| simulation.advance(end));
    // Only the times differ, and with them the order of things that happen together.
    let mut lines = Vec::from_iter(entries.map(|entry| match entry.event {
        Event::Proceed {
            access, attempts, ..
        } => format!("{:?} proceeds: {attempts} {}", entry.radio, access < 0.32),
        Event::CallRecord { record } => format!("{} {}", record.number, record.outcome),
        event => format!("{} {:?} {event}", entry.repeater, entry.radio),
    }));
    lines.sort();
    lines
}

#[test]
fn example_site_does_the_same_through_the_modem_as_at_word_level() {
    let expected = story(WordAir::new);
    assert!(
        expected
            .iter()
            .any(|line| line == "05221 the telephone hung up"),
        "{expected:#?}"
    );
    assert_eq!(story(|scenario| SampleAir::new(scenario, 15.0)), expected);
}

#[test]
fn handshake_works_whichever_way_the_unsettled_facts_fall() {
    let protocol = "[protocol]\nbit_rate = 297.6\npass_code = 0\ninbound_check = 'complemented'\ninbound_polarity = 'plain'";
    let scenario = Scenario::parse(&format!("{EXAMPLE}\n{protocol}")).unwrap();
    let air = SampleAir::new(&scenario, 15.0);
    let mut simulation = Simulation::new(scenario, air);
    let uplink = Link {
        index: 0,
        path: Path::Uplink,
    };
    simulation.air_mut().tap(uplink);
    let events = Vec::from_iter(
        std::iter::from_fn(|| simulation.advance(Duration::from_secs(2))).map(|entry| entry.event),
    );
    assert!(
        events
            .iter()
            .any(|event| matches!(event, Event::Proceed { attempts: 1, .. }))
    );
    let sent = simulation.air_mut().drain(uplink, |block| {
        words(&receive(block, Some(Direction::Inbound)))
    })[0];
    assert_eq!(
        (sent.word.fields().free, sent.word.check(), sent.polarity),
        (0, Check::Complemented, Polarity::Inverted)
    );
}

/// Plays a recording to the repeater, keeps what it radiates, and then fails.
struct Bench {
    uplink: std::vec::IntoIter<Iq>,
    radiated: Rc<RefCell<Vec<Iq>>>,
}

impl Duplex for Bench {
    fn exchange(&mut self, sent: &[Iq], keyed: bool, received: &mut [Iq]) -> io::Result<bool> {
        assert!(keyed || sent.iter().all(|&sample| sample == Iq::ZERO));
        self.radiated.borrow_mut().extend(sent);
        for sample in received {
            *sample = self.uplink.next().ok_or(io::Error::other("unplugged"))?;
        }
        Ok(true)
    }
}

#[test]
fn live_repeater_answers_a_radio_in_time_repeats_its_voice_and_unkeys() {
    // Group 05-112 sends REQ eight times, then EOT.
    let [request, end] = [5, 31].map(|goto| {
        let fields = twoslot_protocol::ltr::Fields {
            area: 0,
            goto,
            home: 5,
            id: 112,
            free: 31,
        };
        twoslot_protocol::ltr::Word::new(fields)
            .unwrap()
            .emit_inverted()
    });
    let mut uplink = fm(
        &deviation(
            &[[request; 8].as_slice(), &[end]].concat(),
            300.0,
            800.0,
            400.0,
        ),
        500.0,
    );
    uplink.resize(2 * 48_000, Iq::ZERO);
    let radiated = Rc::default();
    let bench = Bench {
        uplink: noisy(&uplink, 20.0).into_iter(),
        radiated: Rc::clone(&radiated),
    };

    let scenario = Scenario::parse(EXAMPLE)
        .unwrap()
        .alone(Repeater::new(5).unwrap())
        .unwrap();
    let air = SampleAir::live(&scenario, Box::new(bench));
    let mut simulation = Simulation::new(scenario, air);
    while simulation.advance(Duration::from_secs(3)).is_some() {}
    assert_eq!(
        simulation.air_mut().hang_up().unwrap_err().to_string(),
        "unplugged"
    );

    let radiated = radiated.borrow();
    let received = receive(Block::Iq(&radiated), Some(Direction::Outbound));
    let heard = words(&received);
    let gotos = Vec::from_iter(
        heard
            .iter()
            .map(|word| (word.word.fields().goto, word.word.fields().id)),
    );
    assert_eq!(gotos[..8], [(5, 112); 8]);
    assert_eq!(gotos[gotos.len() - 2..], [(31, 112); 2]);
    assert!(
        heard[0].start < super::MARGIN + 0.133 + 0.04,
        "{}",
        heard[0].start
    );
    assert!(
        received.voice[4800..8000]
            .iter()
            .any(|hertz| hertz.abs() > 500.0)
    );
    assert!(
        radiated[..9600]
            .iter()
            .chain(&radiated[86_400..])
            .all(|&sample| sample == Iq::ZERO)
    );
}
