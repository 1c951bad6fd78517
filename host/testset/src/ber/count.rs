//! The bit errors of a recording against the standard test patterns.

use twoslot_device::{Backend, DeviceError};
use twoslot_dsp::{Block, Kind};
use twoslot_model::SLOT_SYMBOLS;
use twoslot_phy::p1::{Receiver, Reception};
use twoslot_phy::p2::{Demodulator, TimedSlot};
use twoslot_protocol::p1::{self, Duid, FrameReader};
use twoslot_protocol::p2::{self, Direction, Lch, Seed};

use super::{Rate, differences};
use crate::decisions;

/// The patterns that are known. The calibration pattern is counted against the tone.
const PATTERNS: [(&str, p1::Pattern, p2::Pattern); 2] = [
    ("tone", p1::Pattern::Tone, p2::Pattern::Tone),
    ("silence", p1::Pattern::Silence, p2::Pattern::Silence),
];
/// With more than this share of its bits wrong, a slot or a frame is not of the pattern.
const MOST_WRONG: f64 = 0.3;
/// The first slots, which are not counted: the modem is still settling in them.
const SETTLING: usize = 2;
/// Slots that hold all that a Phase 2 pattern has: its first ultraframe, and the one that repeats.
const PERIOD: usize = 96;

/// What was counted.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tally {
    /// The mode of `rx` that receives it.
    pub mode: &'static str,
    /// `tone` or `silence`.
    pub pattern: &'static str,
    /// Over the slots or frames that were received.
    pub rate: Rate,
    /// How many those were, and how many between the first and the last of them are missing.
    pub received: usize,
    /// See `received`.
    pub lost: usize,
}

/// The slots or frames that matched one pattern.
#[derive(Default)]
struct Matches {
    units: Vec<(u32, u32)>,
    times: Option<(f64, f64)>,
    /// Slots passed over so far.
    settling: usize,
}

impl Matches {
    fn add(&mut self, time: f64, errors: u32, symbols: usize) {
        if f64::from(errors) < MOST_WRONG * 2.0 * symbols as f64 {
            self.units.push((errors, 2 * symbols as u32));
            self.times = Some((self.times.map_or(time, |times| times.0), time));
        }
    }
}

enum Source {
    Phase1(Box<Receiver>),
    Phase2(Box<Demodulator>, Slots),
}

struct Link {
    mode: &'static str,
    source: Option<Source>,
    /// Slots or frames a second, and by how many their count may stray from that.
    pace: (f64, f64),
    matches: [Matches; 2],
}

/// Counts errors in whichever of Phase 1 and the two Phase 2 links the input turns out to be.
pub struct Counter {
    links: Vec<Link>,
}

impl Counter {
    /// `mode` is `p25p1`, `p25p2` or `p25p2-in` if it is known. `seed` scrambles the Phase 2 patterns.
    pub fn open(
        backend: &Backend,
        kind: Kind,
        mode: Option<&str>,
        seed: Seed,
    ) -> Result<Self, DeviceError> {
        let mut links = Vec::new();
        for (name, direction, pace) in [
            ("p25p1", None, (1.0 / 0.18, -0.5)),
            ("p25p2", Some(Direction::Outbound), (1.0 / 0.03, -0.5)),
            ("p25p2-in", Some(Direction::Inbound), (23.0 / 1.44, 0.25)),
        ] {
            let source = match direction {
                _ if mode.is_some_and(|mode| mode != name) => continue,
                None => Source::Phase1(Box::new(Receiver::new(
                    kind,
                    FrameReader::new(p1::Direction::Outbound),
                ))),
                Some(direction) => {
                    let slots = PATTERNS.map(|(.., pattern)| {
                        let period =
                            |lch| pattern.slots(direction, seed, lch).take(PERIOD).flatten();
                        let mut slots = Vec::from_iter(Lch::BOTH.into_iter().flat_map(period));
                        slots.sort();
                        slots.dedup();
                        slots
                    });
                    let slots = Slots {
                        patterns: slots,
                        recent: Vec::new(),
                        offset: 0,
                    };
                    Source::Phase2(Box::new(Demodulator::open(backend, direction)?), slots)
                }
            };
            links.push(Link {
                mode: name,
                source: Some(source),
                pace,
                matches: Default::default(),
            });
        }
        Ok(Self { links })
    }

    /// Takes the next samples.
    pub fn feed(&mut self, block: Block<'_>) -> Result<(), DeviceError> {
        self.links
            .iter_mut()
            .try_for_each(|link| link.feed(Some(block)))
    }

    /// The count against the pattern that fits best, or against `pattern`. `None` if none fits.
    pub fn finish(mut self, pattern: Option<&str>) -> Result<Option<Tally>, DeviceError> {
        self.links.iter_mut().try_for_each(|link| link.feed(None))?;
        let tallies = self.links.iter().flat_map(|link| {
            link.matches
                .iter()
                .zip(PATTERNS)
                .filter_map(|(matches, (pattern, ..))| {
                    let ((first, last), received) = (matches.times?, matches.units.len());
                    let expected = ((last - first) * link.pace.0 - link.pace.1) as usize + 1;
                    let (rate, lost) =
                        (Rate::of(&matches.units), expected.saturating_sub(received));
                    Some(Tally {
                        mode: link.mode,
                        pattern,
                        rate,
                        received,
                        lost,
                    })
                })
        });
        let wanted = tallies.filter(|tally| pattern.is_none_or(|pattern| pattern == tally.pattern));
        Ok(wanted.max_by_key(|tally| tally.rate.bits - 2 * tally.rate.errors))
    }
}

impl Link {
    /// Takes a block, or the end of the input.
    fn feed(&mut self, block: Option<Block<'_>>) -> Result<(), DeviceError> {
        let (mut frames, mut slots) = (Vec::new(), Vec::new());
        match (&mut self.source, block) {
            (Some(Source::Phase1(receiver)), Some(block)) => receiver.feed(block, &mut frames),
            (Some(Source::Phase2(demodulator, patterns)), _) => {
                match block {
                    Some(block) => demodulator.feed(block, &mut slots)?,
                    None => demodulator.finish(&mut slots)?,
                }
                slots
                    .iter()
                    .for_each(|slot| patterns.add(&mut self.matches, slot));
            }
            (source, _) => {
                if let Some(Source::Phase1(receiver)) = source.take() {
                    receiver.finish(&mut frames);
                }
            }
        }
        frames
            .iter()
            .for_each(|frame| add_frame(&mut self.matches, frame));
        Ok(())
    }
}

/// The slots of each pattern, and the search for them in a downlink that is not locked.
struct Slots {
    patterns: [Vec<Vec<u8>>; 2],
    /// The symbols of the last two slots, and where in them a pattern's slot last began.
    recent: Vec<u8>,
    offset: usize,
}

impl Slots {
    fn add(&mut self, matches: &mut [Matches; 2], timed: &TimedSlot) {
        let (report, dibits) = (timed.slot.report, decisions(&timed.slot.soft, 2));
        let length = dibits.len();
        self.recent
            .drain(..self.recent.len().saturating_sub(length));
        self.recent.extend(dibits);
        let newest = self.recent.len() - length;
        let errors = |offset: usize, length: usize| {
            let got = &self.recent[offset..][..length];
            let best = |slots: &Vec<Vec<u8>>| slots.iter().map(|slot| differences(slot, got)).min();
            self.patterns
                .each_ref()
                .map(|slots| best(slots).unwrap_or(u32::MAX))
        };
        // The errors in the calibration pattern's sync words keep the modem from locking.
        let head = |offset: &usize| errors(*offset, 48).into_iter().min();
        let offset = match report.locked() {
            true => newest,
            false if !report.signal() || newest != SLOT_SYMBOLS => return,
            false if head(&self.offset) < Some(16) => self.offset,
            false => (1..=newest).min_by_key(head).unwrap_or(newest),
        };
        let time = timed.time.as_secs_f64() - (newest - offset) as f64 / 6000.0;
        for (matches, errors) in matches.iter_mut().zip(errors(offset, length)) {
            match matches.settling < SETTLING {
                true => matches.settling += 1,
                false => matches.add(time, errors, length),
            }
        }
        self.offset = offset;
    }
}

fn add_frame(matches: &mut [Matches; 2], frame: &Reception) {
    let (nid, dibits) = (frame.contents.nid, decisions(&frame.soft, 2));
    let first = match nid.duid {
        _ if dibits.len() != Duid::Ldu1.symbols() => return,
        Duid::Ldu1 => 0,
        _ => Duid::Ldu1.symbols(),
    };
    for (matches, (_, pattern, _)) in matches.iter_mut().zip(PATTERNS) {
        let errors = differences(&pattern.dibits(nid.nac)[first..], &dibits);
        matches.add(frame.start.as_secs_f64(), errors, dibits.len());
    }
}
