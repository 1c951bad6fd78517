//! Air that carries whole words, for speed.

use std::collections::{BTreeMap, VecDeque};
use std::time::Duration;

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;
use twoslot_protocol::ltr::{Key, Word};

use super::{Air, Emission, Heard, Link, Scenario, Sound};

/// From the end of a signal to its being acted on. It makes the handshake 280 ms.
const LATENCY: Duration = Duration::from_millis(7);

/// A word on its way.
struct Flight {
    station: usize,
    link: Link,
    word: Word,
    start: Duration,
    collided: bool,
}

/// Air without samples. Words are lost at random, and when two carriers overlap.
pub struct WordAir {
    word_time: Duration,
    word_loss: f64,
    capture: f64,
    random: Pcg64Mcg,
    /// The stations whose carrier is on, each with whether it has a squelch code.
    carriers: BTreeMap<Link, Vec<(usize, bool)>>,
    /// All words are equally long, so they end in the order in which they began.
    flights: VecDeque<Flight>,
    pending: BTreeMap<(Duration, u64), (Link, Heard)>,
    sequence: u64,
}

impl WordAir {
    /// Air with the scenario's bit rate, losses and seed.
    pub fn new(scenario: &Scenario) -> Self {
        Self {
            word_time: scenario.bit_rate().word_time(),
            word_loss: scenario.air.word_loss.0,
            capture: scenario.air.capture.0,
            random: Pcg64Mcg::seed_from_u64(!scenario.seed()),
            carriers: BTreeMap::new(),
            flights: VecDeque::new(),
            pending: BTreeMap::new(),
            sequence: 0,
        }
    }

    fn deliver(&mut self, at: Duration, link: Link, heard: Heard) {
        self.sequence += 1;
        self.pending
            .insert((at + LATENCY, self.sequence), (link, heard));
    }

    /// Replaces the station's signal by a carrier with or without a code, or by none.
    /// Tells whether another station is on the link.
    fn switch(&mut self, now: Duration, station: usize, link: Link, coded: Option<bool>) -> bool {
        let word_time = self.word_time;
        self.flights.retain_mut(|flight| {
            let overlaps = flight.link == link && now < flight.start + word_time;
            flight.collided |= overlaps && coded.is_some();
            !(overlaps && flight.station == station)
        });
        let carriers = self.carriers.entry(link).or_default();
        let was_on = !carriers.is_empty();
        let before = carriers.iter().position(|&(other, _)| other == station);
        let was_coded = before.is_some_and(|index| carriers.swap_remove(index).1);
        let contested = !carriers.is_empty();
        carriers.extend(coded.map(|coded| (station, coded)));
        let on = !carriers.is_empty();
        if was_coded {
            self.deliver(now, link, Heard::Squelch(None));
        }
        if on != was_on {
            self.deliver(now, link, Heard::Carrier(on));
        }
        contested
    }
}

impl Air for WordAir {
    fn emit(&mut self, now: Duration, station: usize, link: Link, emission: Emission) {
        match emission {
            Emission::Word(word) => {
                let collided = self.switch(now, station, link, Some(false));
                self.flights.push_back(Flight {
                    station,
                    link,
                    word,
                    start: now,
                    collided,
                });
            }
            Emission::Carrier(squelch) => {
                let contested = self.switch(now, station, link, Some(squelch.is_some()));
                if squelch.is_some() && !contested {
                    self.deliver(now, link, Heard::Squelch(squelch));
                }
            }
            Emission::Off => {
                self.switch(now, station, link, None);
            }
            Emission::Sound(Sound::Keys(keys)) => {
                for (place, key) in (0..).zip(keys) {
                    self.deliver(
                        now + Key::TIME * 2 * place + Key::TIME / 2,
                        link,
                        Heard::Key(key),
                    );
                }
            }
            Emission::Sound(_) => {}
        }
    }

    fn advance(&mut self, limit: Duration) -> Option<(Duration, Link, Heard)> {
        loop {
            let other = self
                .pending
                .keys()
                .next()
                .map_or(Duration::MAX, |&(at, _)| at);
            let word = self.flights.front().map_or(Duration::MAX, |flight| {
                flight.start + self.word_time + LATENCY
            });
            if word.min(other) > limit {
                return None;
            }
            if other < word {
                let (_, (link, heard)) = self.pending.pop_first()?;
                return Some((other, link, heard));
            }
            let flight = self.flights.pop_front()?;
            let survives = !flight.collided || self.random.random_bool(self.capture);
            if survives && !self.random.random_bool(self.word_loss) {
                return Some((
                    word,
                    flight.link,
                    Heard::Word {
                        word: flight.word,
                        start: flight.start,
                    },
                ));
            }
        }
    }
}
