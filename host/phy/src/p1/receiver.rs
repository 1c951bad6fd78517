//! Samples to frames.
//!
//! Every frame is trained on its own sync, so no loop can stay in a wrong state. After a frame,
//! the next is looked for where it should be, with the same tuning. If it is not there, the search
//! goes back to the head of the last frame, in case that one was cut short.

use std::collections::VecDeque;
use std::f64::consts::TAU;
use std::time::Duration;

use twoslot_protocol::ids::Nac;
use twoslot_protocol::p1::{Contents, Duid, FrameReader, HEAD_SYMBOLS, Nid, SYMBOL_RATE};

use super::acquire::acquire;
use super::attempt::{Attempt, CLEAN, Context, TAIL};
use super::detector::Tracker;
use super::history::{History, LEAD, MARGIN, Tuning};
use super::refine::Envelope;
use super::search::{Candidate, NEIGHBOURS, SYNC_SAMPLES, search};
use super::{Modulation, RATE, STRIDE};
use twoslot_dsp::{Block, Hertz, Iq, Kind};

/// Samples searched at a time.
const SEARCH_RUN: usize = 480 - NEIGHBOURS;
/// Samples by which the reading of a frame may move its start.
const SLACK: usize = 2 * STRIDE;
/// Frames for which the favourite tracker is left alone, unless it does much worse.
const TRUCE: u32 = 15;
/// Input samples taken at a time, which bounds the memory.
const PIECE: usize = 16_384;

/// A received frame.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reception {
    /// When its sync began, from the start of the input.
    pub start: Duration,
    /// What it carried.
    pub contents: Contents,
    /// The soft bits of its symbols, sync and status symbols included.
    pub soft: Vec<i8>,
    /// Unknown in audio, which has lost the envelope.
    pub modulation: Option<Modulation>,
    /// The carrier's distance from the centre of the input. In audio, that of the resting level.
    pub carrier_offset: Hertz,
    /// Whether the spectrum is mirrored, or the audio negated.
    pub mirrored: bool,
    /// The signal over what the detector could not explain, in decibels.
    pub quality_db: f64,
}

impl Reception {
    /// When its symbol number `symbol` began.
    pub fn time_of(&self, symbol: usize) -> Duration {
        self.start + Duration::from_secs(symbol as u64) / SYMBOL_RATE
    }
}

#[derive(Clone, Copy)]
enum State {
    Searching,
    /// A frame may start here. It `follows` another, or else comes from the search.
    Head {
        tuning: Tuning,
        follows: bool,
    },
    /// A frame does start here, and is taken to be of this length.
    Body {
        tuning: Tuning,
        follows: bool,
        nid: Nid,
        symbols: usize,
    },
}

/// A Phase 1 receiver for one channel at 48 kS/s.
///
/// It needs to be told neither the modulation, nor the polarity, nor a carrier offset of up to
/// 2.5 kHz. A frame comes out a few milliseconds after its end.
pub struct Receiver {
    history: History,
    reader: FrameReader,
    state: State,
    /// The first sample that has not been searched.
    cursor: usize,
    candidates: VecDeque<Candidate>,
    nac: Option<Nac>,
    favourite: Tracker,
    /// What it left in the last frame that all trackers could try, and the frames until the next.
    error_rate: f32,
    truce: u32,
    /// The length of the last TSDU, which the next will probably have too.
    tsdu_symbols: usize,
    envelope: Envelope,
    end: Option<usize>,
}

impl Receiver {
    /// A receiver for blocks of this `kind`.
    pub fn new(kind: Kind, reader: FrameReader) -> Self {
        Self {
            history: History::new(kind),
            reader,
            state: State::Searching,
            cursor: MARGIN + SLACK,
            candidates: VecDeque::new(),
            nac: None,
            favourite: Tracker::Quick,
            error_rate: 0.0,
            truce: 0,
            tsdu_symbols: Duid::Tsdu.symbols(),
            envelope: Envelope::default(),
            end: None,
        }
    }

    /// Makes it use the plain version of everything that has a vector one. The frames are the same.
    #[doc(hidden)]
    pub fn plain(mut self) -> Self {
        self.history.level = None;
        self
    }

    /// Takes the next samples, and appends the frames that they complete. A block of the other
    /// kind is ignored.
    pub fn feed(&mut self, block: Block<'_>, frames: &mut Vec<Reception>) {
        for start in (0..block.len()).step_by(PIECE) {
            let range = start..block.len().min(start + PIECE);
            match (block, self.history.kind()) {
                (Block::Iq(samples), Kind::Iq) => self.history.push(Block::Iq(&samples[range])),
                (Block::Audio(audio), Kind::Audio) => {
                    self.history.push(Block::Audio(&audio[range]))
                }
                _ => return,
            }
            while let Some(state) = self.step(frames) {
                self.state = state;
            }
            let waiting = self.candidates.front().map_or(self.cursor, |c| c.start);
            let reading = match self.state {
                State::Searching => self.cursor,
                State::Head { tuning, .. } | State::Body { tuning, .. } => tuning.start as usize,
            };
            (self.history).forget(waiting.min(reading).saturating_sub(MARGIN + SLACK));
        }
    }

    /// Ends the input, and appends what can be read of the frames that are left.
    pub fn finish(mut self, frames: &mut Vec<Reception>) {
        const SILENCE: usize = 12_000;
        // The input filter still holds ten samples.
        self.end = Some(self.history.end() + 10);
        match self.history.kind() {
            Kind::Iq => self.feed(Block::Iq(&vec![Iq::ZERO; SILENCE]), frames),
            Kind::Audio => self.feed(Block::Audio(&vec![0.0; SILENCE]), frames),
        }
    }

    /// The next state, or `None` if that needs more samples.
    fn step(&mut self, frames: &mut Vec<Reception>) -> Option<State> {
        let context = Context {
            history: &self.history,
            reader: self.reader,
            favourite: self.favourite,
            tolerated: if self.truce > 0 {
                2.0 * (self.error_rate + CLEAN)
            } else {
                CLEAN
            },
            end: self.end,
        };
        let has = |start: f64, symbols: usize| {
            let needed = start as usize + STRIDE * (symbols + TAIL) + MARGIN + SLACK;
            (needed <= self.history.end()).then_some(())
        };
        Some(match self.state {
            State::Searching => match self.candidates.front() {
                Some(&candidate) => {
                    has(candidate.start as f64, HEAD_SYMBOLS)?;
                    self.candidates.pop_front();
                    let follows = false;
                    let tuning = acquire(&self.history, candidate);
                    tuning.map_or(State::Searching, |tuning| State::Head { tuning, follows })
                }
                None => {
                    has(
                        (self.cursor + SEARCH_RUN + NEIGHBOURS + SYNC_SAMPLES) as f64,
                        0,
                    )?;
                    self.candidates = search(&self.history, self.cursor, SEARCH_RUN).into();
                    self.cursor += SEARCH_RUN;
                    State::Searching
                }
            },
            State::Head { tuning, follows } => {
                has(tuning.start, HEAD_SYMBOLS)?;
                context
                    .head(tuning, self.nac, follows)
                    .map_or(State::Searching, |nid| {
                        let is_tsdu = nid.duid == Duid::Tsdu;
                        let symbols = if is_tsdu {
                            self.tsdu_symbols
                        } else {
                            nid.duid.symbols()
                        };
                        State::Body {
                            tuning,
                            follows,
                            nid,
                            symbols,
                        }
                    })
            }
            State::Body {
                tuning,
                follows,
                nid,
                symbols,
            } => {
                has(tuning.start, symbols)?;
                let attempt = context.body(tuning, nid, symbols);
                match attempt.contents.symbols {
                    longer if longer > symbols => State::Body {
                        tuning,
                        follows,
                        nid,
                        symbols: longer,
                    },
                    _ => self.deliver(attempt, follows, frames),
                }
            }
        })
    }

    fn deliver(&mut self, attempt: Attempt, follows: bool, frames: &mut Vec<Reception>) -> State {
        self.truce = match self.truce {
            0 => {
                self.error_rate = attempt.error_rate();
                TRUCE
            }
            left => left - 1,
        };
        let Attempt {
            tuning,
            contents,
            detection,
            ..
        } = attempt;
        let (kind, symbols) = (self.history.kind(), contents.symbols);
        self.nac = Some(contents.nid.nac);
        self.favourite = attempt.tracker;
        if contents.nid.duid == Duid::Tsdu {
            self.tsdu_symbols = symbols;
        }
        self.candidates.clear();
        self.cursor = tuning.start as usize + STRIDE * HEAD_SYMBOLS;
        if !follows {
            self.envelope = Envelope::default();
        }
        self.envelope.add(&attempt.baseband, &detection.soft);

        let earlier = if follows { 200.0 } else { 24.0 };
        let weight = symbols as f32 / (symbols as f32 + earlier);
        let mut next = attempt.errors.corrected(tuning, kind, weight);
        let radians = f64::from(next.centre * next.scale.abs());
        frames.push(Reception {
            start: Duration::from_secs_f64((tuning.start - LEAD as f64).max(0.0) / RATE),
            contents,
            soft: detection.soft,
            modulation: (kind == Kind::Iq).then(|| self.envelope.modulation()),
            carrier_offset: Hertz(radians / TAU * RATE),
            mirrored: tuning.scale < 0.0,
            quality_db: -10.0 * f64::from(detection.residue.max(1e-6)).log10(),
        });
        next.start += (STRIDE * symbols) as f64;
        State::Head {
            tuning: next,
            follows: true,
        }
    }
}
