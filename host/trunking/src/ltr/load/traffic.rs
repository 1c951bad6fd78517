//! Builds a site for a case, and plays its users.
//!
//! Conversations begin as a Poisson process, each in a group that has none. A blocked transmission
//! is not tried again: the conversation goes on to the next. Erlang B holds for such traffic.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::sync::Arc;
use std::time::Duration;

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;
use twoslot_protocol::ltr::{Key, Repeater};

use super::tally::Tally;
use super::{Case, Load, LoadResult};
use crate::ltr::scenario::{Action, Cue, Keys, Seconds};
use crate::ltr::{Entry, Event, Scenario, Simulation, WordAir};

/// IDs 1 to this are for dispatch. The 25 after them are for interconnect, and the last 25 for data.
pub const DISPATCH_IDS: usize = 200;
const OTHER_IDS: usize = 25;
const NUMBER: &str = "5550100";
/// From the end of dialling to the answer, with a margin.
const SETUP: Duration = Duration::from_secs(8);
/// The pause before a reply: this, and as much again on average.
const PAUSE: f64 = 0.75;
const DATA_MESSAGE: Duration = Duration::from_millis(50);
/// The mean length of a co-channel user's conversation, in seconds.
const CO_CHANNEL_CALL: f64 = 15.0;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Voice,
    Telephone,
    Data,
}

/// A group, and the conversation that it is having.
struct Party {
    kind: Kind,
    radios: Vec<Arc<str>>,
    /// Transmissions still to be made.
    left: usize,
    /// The length of the present one, or of the telephone call.
    length: Duration,
}

struct Traffic<'a> {
    load: &'a Load,
    simulation: Simulation<WordAir>,
    random: Pcg64Mcg,
    parties: Vec<Party>,
    party_of: BTreeMap<Arc<str>, usize>,
    /// The parties without a conversation, by kind.
    idle: [Vec<usize>; 3],
}

pub fn run(load: &Load, case: Case) -> LoadResult {
    let numbers: Vec<Repeater> = (0..load.repeaters)
        .filter_map(|place| Repeater::all().nth(place * Repeater::COUNT / load.repeaters))
        .collect();
    let (homes, shared) = numbers.split_at(
        load.repeaters
            - if case == Case::SharedChannels {
                load.shared_count()
            } else {
                0
            },
    );
    let end = Duration::from_secs_f64(load.hours * 3600.0);
    let mut traffic = Traffic::new(load, case, homes, shared);
    for &repeater in shared {
        traffic.script_co_channel(repeater, end);
    }
    let (other, share) = match case {
        Case::Interconnect => (Kind::Telephone, load.telephone_share),
        Case::MobileData => (Kind::Data, load.data_share),
        _ => (Kind::Voice, 0.0),
    };

    let mut tally = Tally::new(&numbers, end);
    let mut now = Duration::ZERO;
    while now < end {
        now = end.min(now + traffic.draw(3600.0 / load.calls_per_hour / load.user_count() as f64));
        while let Some(entry) = traffic.simulation.advance(now) {
            let party = entry.radio.as_ref().map(|name| traffic.party_of[name]);
            tally.count(
                &entry,
                party.is_some_and(|party| traffic.parties[party].kind == Kind::Telephone),
            );
            if let Some(party) = party {
                traffic.follow(party, &entry);
            }
        }
        let kind = if traffic.random.random_bool(share) {
            other
        } else {
            Kind::Voice
        };
        if !traffic.begin(kind, now) {
            tally.skip();
        }
    }
    tally.result(case, load.user_count())
}

impl<'a> Traffic<'a> {
    fn new(load: &'a Load, case: Case, homes: &[Repeater], shared: &[Repeater]) -> Self {
        let hang_time = if case == Case::HangTime {
            load.hang_time
        } else {
            0.0
        };
        let mut text = format!(
            "seed = {}\nair.capture = {}\nprotocol.attempts = {}\nphone = [{{ number = '{NUMBER}' }}]\n[site]\nhang_time = {hang_time}\ninterconnect.inactivity = 1e6\n\
             block = [{{}}, {{ first = {}, use = 'interconnect', limit = 1e6 }}, {{ first = {}, use = 'data' }}]\n",
            load.seed as u32,
            load.capture,
            load.attempts,
            DISPATCH_IDS + 1,
            DISPATCH_IDS + OTHER_IDS + 1,
        );
        for (place, repeater) in homes.iter().chain(shared).enumerate() {
            let sharing = if shared.contains(repeater) {
                "shared = 'level-one'"
            } else {
                ""
            };
            let line = place < load.line_count();
            let _ = writeln!(
                text,
                "[[site.repeater]]\nnumber = {}\nline = {line}\n{sharing}",
                repeater.number()
            );
        }

        let users = load.user_count();
        let voice_groups = (users / load.group_size).max(1);
        let others = |wanted| {
            if case == wanted {
                OTHER_IDS * homes.len()
            } else {
                0
            }
        };
        let (mut parties, mut party_of, mut idle) =
            (Vec::new(), BTreeMap::new(), <[Vec<usize>; 3]>::default());
        for (kind, groups, first_id) in [
            (Kind::Voice, voice_groups, 1),
            (
                Kind::Telephone,
                others(Case::Interconnect),
                DISPATCH_IDS + 1,
            ),
            (
                Kind::Data,
                others(Case::MobileData),
                DISPATCH_IDS + OTHER_IDS + 1,
            ),
        ] {
            for place in 0..groups {
                let group = format!(
                    "{}-{}",
                    homes[place % homes.len()],
                    first_id + place / homes.len()
                );
                let size = if kind == Kind::Voice {
                    (users - place).div_ceil(groups)
                } else {
                    1
                };
                let radios: Vec<Arc<str>> = (0..size)
                    .map(|member| format!("{group}/{member}").into())
                    .collect();
                for name in &radios {
                    let _ = writeln!(text, "[[radio]]\nname = '{name}'\ngroups = ['{group}']");
                    party_of.insert(name.clone(), parties.len());
                }
                idle[kind as usize].push(parties.len());
                parties.push(Party {
                    kind,
                    radios,
                    left: 0,
                    length: Duration::ZERO,
                });
            }
        }
        let scenario = Scenario::parse(&text).expect("validated settings give a valid site");
        let air = WordAir::new(&scenario);
        Self {
            load,
            simulation: Simulation::new(scenario, air),
            random: Pcg64Mcg::seed_from_u64(load.seed),
            parties,
            party_of,
            idle,
        }
    }

    /// An exponential time with this mean.
    fn draw(&mut self, mean: f64) -> Duration {
        Duration::from_secs_f64(mean * (1.0 - self.random.random::<f64>()).recip().ln())
    }

    fn script_co_channel(&mut self, repeater: Repeater, end: Duration) {
        let share = self.load.co_channel_share;
        let mut at = Duration::ZERO;
        while at < end && share > 1e-6 {
            at += self.draw(CO_CHANNEL_CALL * (1.0 - share) / share);
            let seconds = Seconds(self.draw(CO_CHANNEL_CALL));
            self.simulation.cue(Cue {
                at: Seconds(at),
                site: None,
                action: Action::CoChannelRadio { repeater, seconds },
            });
            at += seconds.0;
        }
    }

    /// Starts a conversation, unless every group of the kind has one.
    fn begin(&mut self, kind: Kind, now: Duration) -> bool {
        let idle = &mut self.idle[kind as usize];
        if idle.is_empty() {
            return false;
        }
        let party = idle.swap_remove(self.random.random_range(0..idle.len()));
        self.parties[party].left = match kind {
            Kind::Voice => self.load.exchanges,
            Kind::Telephone => 2,
            Kind::Data => 1,
        };
        self.transmit(party, now);
        true
    }

    fn transmit(&mut self, index: usize, at: Duration) {
        let (length, hold, dial) = match (self.parties[index].kind, self.parties[index].left) {
            (Kind::Voice, _) => (self.draw(self.load.talk_time), true, ""),
            (Kind::Data, _) => (DATA_MESSAGE, true, ""),
            (Kind::Telephone, 2) => (SETUP + self.draw(self.load.telephone_time), false, NUMBER),
            (Kind::Telephone, _) => (Duration::ZERO, false, "#"),
        };
        let party = &mut self.parties[index];
        (party.left, party.length) = (party.left - 1, length);
        let action = Action::Talk {
            radio: party.radios[party.left % party.radios.len().min(2)].clone(),
            group: None,
            dial: Keys(Key::sequence(dial).unwrap_or_default()),
            seconds: Seconds(if hold { length } else { Duration::ZERO }),
        };
        self.simulation.cue(Cue {
            at: Seconds(at),
            site: None,
            action,
        });
    }

    fn follow(&mut self, index: usize, entry: &Entry) {
        let party = &mut self.parties[index];
        let wait = match (&entry.event, party.kind) {
            (Event::Busy { .. } | Event::NoService, Kind::Telephone) => {
                // A call that was not set up is lost, but a hang-up that failed is tried again.
                party.left = 1 - party.left;
                Duration::ZERO
            }
            (Event::Released, Kind::Telephone) => party.length,
            (Event::Released | Event::Busy { .. } | Event::NoService, _) => Duration::ZERO,
            _ => return,
        };
        if party.left == 0 {
            return self.idle[party.kind as usize].push(index);
        }
        let pause = Duration::from_secs_f64(PAUSE) + self.draw(PAUSE);
        self.transmit(index, entry.time + wait + pause);
    }
}
