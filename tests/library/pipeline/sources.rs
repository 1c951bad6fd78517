//! Several sources and systems, and failures that stay where they happen.

use twoslot_protocol::message::Frequency;
use twoslot_radio::files::{Cause, Error};
use twoslot_radio::{Hertz, Iq};
use twoslot_receive::{Content, Event, Output, Receiver, System, channel};
use twoslot_record::calls::Recorder;
use twoslot_source::{Info, Piece, Source};

use super::air::{Air, CHANNELS, noon, site, unchanged};
use super::follow::named;
use super::{calls, drain, heard, warnings};

fn of_system(events: &[Event], name: &str) -> Vec<Event> {
    events
        .iter()
        .filter(|event| event.system.as_deref() == Some(name))
        .cloned()
        .collect()
}

#[test]
fn a_site_spans_two_sources_with_errors_and_starts_of_their_own() {
    let wide = Air::of(
        &site(
            1,
            [851_012_500, 851_037_500, 851_062_500, 851_812_500],
            1,
            "",
        ),
        960_000,
        851.4e6,
        unchanged,
    );
    let mut receiver = Receiver::default();
    let sources =
        [(851.05e6, 9000.0, 0.0), (851.8e6, -30_000.0, 0.7)].map(|(center, error, late)| {
            let (shifted, mut resamplers) = (
                wide.clone().shifted(wide.center - center + error),
                [0, 1].map(|_| twoslot_radio::Resampler::new(960_000, 240_000)),
            );
            let mut parts = [0, 1].map(|part| {
                Vec::from_iter(
                    shifted.samples[wide.at(late)..]
                        .iter()
                        .map(|sample| [sample.re, sample.im][part]),
                )
            });
            resamplers
                .iter_mut()
                .zip(&mut parts)
                .for_each(|(resampler, part)| resampler.run(part, true));
            let samples = parts[0]
                .iter()
                .zip(&parts[1])
                .map(|(&re, &im)| Iq::new(re, im))
                .collect();
            let mut source = Air {
                samples,
                rate: 240_000,
                center,
                calls: Vec::new(),
            }
            .source();
            source.info.start = Some(noon() + std::time::Duration::from_secs_f64(late));
            receiver.add_source("dongle", source)
        });
    receiver
        .add_system("county", &sources, System::P25(Default::default()))
        .unwrap();
    let (events, outcome) = drain(receiver);
    outcome.unwrap();
    assert_eq!(heard(&events), wide.calls);
    let whole = super::follow(wide.source(), Default::default());
    for call in calls(&events) {
        let truth = calls(&whole)
            .into_iter()
            .find(|other| other.source == call.source)
            .unwrap()
            .start;
        assert!(
            (call.utc.unwrap() - (noon() + truth))
                .as_seconds_f64()
                .abs()
                < 0.02,
            "{call:?}"
        );
    }
}

/// Fails after this many pieces.
struct Unplugged<S>(S, u32);

impl<S: Source> Source for Unplugged<S> {
    fn info(&self) -> Info {
        self.0.info()
    }

    fn next(&mut self) -> Result<Option<Piece<'_>>, Error> {
        let cause = Cause::Io(std::io::Error::other("unplugged"));
        self.1 = self.1.checked_sub(1).ok_or(Error {
            path: "second".into(),
            cause,
        })?;
        self.0.next()
    }

    fn tune(&mut self, center: Hertz) -> Result<(), Error> {
        self.0.tune(center)
    }
}

#[test]
fn systems_share_a_source_and_go_on_when_another_source_fails() {
    let ours = Air::of(&site(1, CHANNELS, 1, ""), 480_000, 851.05e6, unchanged);
    let theirs = Air::of(
        &site(
            7,
            [850_962_500, 850_937_500, 851_162_500, 851_187_500],
            801,
            "",
        ),
        480_000,
        851.05e6,
        unchanged,
    );
    let mut receiver = Receiver::default();
    let shared = receiver.add_source(
        "first",
        ours.clone().with(&theirs.samples, 1.0, 0.0).source(),
    );
    let failing = receiver.add_source("second", Unplugged(ours.source(), 150));
    let mut one = channel::Settings::default();
    one.frequency = Some(Frequency(CHANNELS[3]));
    for (name, source, system) in [
        ("ours", shared, System::P25(named(CHANNELS[0]))),
        ("theirs", shared, System::P25(named(850_962_500))),
        ("channel", shared, System::Channel(one)),
        ("cut", failing, System::P25(Default::default())),
    ] {
        receiver.add_system(name, &[source], system).unwrap();
    }
    let (events, outcome) = drain(receiver);
    assert_eq!(outcome.unwrap_err().to_string(), "second: unplugged");
    assert!(warnings(&events).contains("second: unplugged"));
    assert_eq!(heard(&of_system(&events, "ours")), ours.calls);
    assert_eq!(heard(&of_system(&events, "theirs")), theirs.calls);
    assert_eq!(heard(&of_system(&events, "channel")), ours.calls[2..]);
    let cut = heard(&of_system(&events, "cut"));
    assert!(
        cut.len() == 3 && cut.iter().all(|call| (1..90).contains(&call.2)),
        "{cut:?}"
    );
}

struct Kept(std::sync::mpsc::Sender<Event>);

impl Output for Kept {
    fn take(&mut self, events: Vec<Event>) -> anyhow::Result<()> {
        events
            .into_iter()
            .try_for_each(|event| Ok(self.0.send(event)?))
    }
}

#[test]
fn a_call_that_cannot_be_saved_costs_only_itself_and_fails_the_run_at_its_end() {
    let (air, folder) = (Air::usual("", unchanged), tempfile::tempdir().unwrap());
    // Only the first call begins on the day whose folder is in the way.
    std::fs::create_dir_all(folder.path().join("p25/2025/1")).unwrap();
    std::fs::write(folder.path().join("p25/2025/1/6"), "").unwrap();
    let plain = super::follow(air.source(), Default::default());
    let first = calls(&plain).iter().map(|call| call.start).min().unwrap();
    let mut source = air.source();
    source.info.start =
        Some(noon() + chrono::TimeDelta::hours(12) - first - chrono::TimeDelta::milliseconds(100));
    let (mut receiver, (sender, events)) = (Receiver::default(), std::sync::mpsc::channel());
    let source = receiver.add_source("air", source);
    receiver
        .add_system("", &[source], System::P25(Default::default()))
        .unwrap();
    let error = receiver
        .run(Recorder::of_site(folder.path(), "p25", Default::default(), Kept(sender)).unwrap())
        .unwrap_err();
    assert!(error.to_string().starts_with("1 call(s)"), "{error}");
    let events = Vec::from_iter(events);
    assert_eq!(
        events
            .iter()
            .filter(|event| matches!(event.content, Content::Fault(_)))
            .count(),
        1
    );
    let saved = calls(&events).into_iter().map(|call| {
        call.files
            .record
            .as_ref()
            .is_some_and(|record| record.is_file())
    });
    assert_eq!(Vec::from_iter(saved), [false, true, true]);
}
