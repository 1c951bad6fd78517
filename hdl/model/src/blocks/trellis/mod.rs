//! The four-state MLSE, with a channel estimate in each survivor.
//!
//! Three trackers run the same trellis with different step sizes. Everything that they hold is in
//! one memory of 256 complex words, which the control program reads and writes between runs. A
//! field of the survivors takes 32 words, by tracker (8), bank (4) and state; the banks swap each
//! symbol. The 8 words of the missing fourth tracker hold constants and scratch values.

pub mod cpm;
pub mod dqpsk;
mod sum;
mod vector;

pub use sum::{FINE_ONE, MINUS_ONE, ONE};

use crate::{Link, Sample};
use sum::{Sum, product};

/// States of the trellis.
pub const STATES: usize = 4;
/// Channel trackers.
pub const TRACKERS: usize = 3;
/// The RMS amplitude that the input should have.
pub const NOMINAL: i32 = 2048;
/// Words from one tracker's part of a field to the next one's.
pub const TRACKER_WORDS: usize = 2 * STATES;
/// Words in a field.
pub const FIELD_WORDS: usize = 32;

/// A value for each of the sixteen branches, by next state and then by state.
pub type Branches<T> = [[T; STATES]; STATES];
/// The trellis's memory.
pub type Memory = [Sample; 256];

/// The address of a field.
pub const fn field(number: usize) -> usize {
    number * FIELD_WORDS
}

/// The address of one of the 64 words between the fields.
pub const fn spare(number: usize) -> usize {
    field(number / TRACKER_WORDS) + TRACKERS * TRACKER_WORDS + number % TRACKER_WORDS
}

/// Field: the path metric, in units of 1024 of squared error, in the real part.
pub const SCORE: usize = field(0);
/// By tracker: the least path metric, which the next symbol takes off all four.
pub const FLOOR: usize = spare(0);
/// By tracker: the step of the common gain.
pub const GAIN_STEP: usize = spare(4);

/// The dibit that a branch sends.
pub const fn dibit(link: Link, state: usize, next: usize) -> usize {
    match link {
        Link::Down => [0, 1, 3, 2][dqpsk::turn(state, next)],
        Link::Up => next,
    }
}

/// The constants in the memory of the trellis of `link`.
pub fn initial_memory(link: Link) -> Memory {
    match link {
        Link::Down => dqpsk::initial_memory(),
        Link::Up => cpm::initial_memory(),
    }
}

/// One tracker's survivors during a symbol.
struct Survivors<'a> {
    memory: &'a mut Memory,
    tracker: usize,
    bank: usize,
}

impl Survivors<'_> {
    #[inline(always)]
    fn old(&self, field: usize, state: usize) -> Sample {
        self.memory[(field + self.tracker * TRACKER_WORDS + self.bank * STATES + state) % 256]
    }

    #[inline(always)]
    fn set_new(&mut self, field: usize, state: usize, value: Sample) {
        let bank = self.bank ^ 1;
        self.memory[(field + self.tracker * TRACKER_WORDS + bank * STATES + state) % 256] = value;
    }

    #[inline(always)]
    fn of_tracker(&self, table: usize) -> Sample {
        self.memory[table + self.tracker]
    }
}

/// What differs between the two waveforms.
trait Detector {
    /// What the two samples differ by from a branch's prediction.
    fn errors(
        survivors: &Survivors,
        samples: [Sample; 2],
        state: usize,
        next: usize,
    ) -> [Sample; 2];

    /// Makes the survivor of `next` from the branch that won, and stores `score` for it.
    fn extend(
        survivors: &mut Survivors,
        samples: [Sample; 2],
        branch: (usize, usize),
        errors: [Sample; 2],
        score: Sum,
    );
}

/// The trellis's state.
pub struct Trellis {
    link: Link,
    /// Survivors and constants. After an even number of symbols the survivors are in bank 0.
    pub memory: Memory,
    bank: usize,
    /// What each tracker's best path has cost, modulo 2^23.
    costs: [i32; TRACKERS],
}

impl Trellis {
    /// The trellis of the waveform of `link`.
    pub fn new(link: Link) -> Self {
        Self {
            link,
            memory: initial_memory(link),
            bank: 0,
            costs: [0; TRACKERS],
        }
    }

    /// Gives the cost of each tracker in turn, and clears it.
    pub fn take_cost(&mut self) -> i32 {
        self.costs.rotate_left(1);
        std::mem::take(&mut self.costs[TRACKERS - 1])
    }

    /// Takes a symbol's two samples, and gives the path metric that each branch would have.
    #[inline]
    pub fn step(&mut self, samples: [Sample; 2]) -> [Branches<u16>; TRACKERS] {
        let candidates = std::array::from_fn(|tracker| match self.link {
            Link::Down => self.step_tracker::<dqpsk::Dqpsk>(tracker, samples),
            Link::Up => self.step_tracker::<cpm::Cpm>(tracker, samples),
        });
        self.bank ^= 1;
        candidates
    }

    fn step_tracker<D: Detector>(&mut self, tracker: usize, samples: [Sample; 2]) -> Branches<u16> {
        let mut survivors = Survivors {
            memory: &mut self.memory,
            tracker,
            bank: self.bank,
        };
        let floor = survivors.of_tracker(FLOOR);
        let mut scores = [Sample::ZERO; STATES];
        for (state, score) in scores.iter_mut().enumerate() {
            *score = product(survivors.old(SCORE, state), ONE)
                .plus(floor, MINUS_ONE)
                .round();
        }
        let score = |state: usize, [first, second]: [Sample; 2]| {
            product(scores[state], FINE_ONE)
                .plus_conjugate(first, first)
                .plus_conjugate(second, second)
        };

        let mut errors: Branches<[Sample; 2]> = Default::default();
        let mut candidates: Branches<u16> = Default::default();
        for state in 0..STATES {
            for next in 0..STATES {
                errors[next][state] = D::errors(&survivors, samples, state, next);
                candidates[next][state] = score(state, errors[next][state]).round_fine().re as u16;
            }
        }

        let mut least = u16::MAX;
        for (next, row) in candidates.iter().enumerate() {
            // The state in the low bits settles a tie for the first.
            let ranked = |state: usize| u32::from(row[state]) << 2 | state as u32;
            let state = ranked(0).min(ranked(1)).min(ranked(2).min(ranked(3))) as usize % STATES;
            least = least.min(row[state]);
            let errors = errors[next][state];
            D::extend(
                &mut survivors,
                samples,
                (state, next),
                errors,
                score(state, errors),
            );
        }
        self.memory[FLOOR + tracker] = Sample::new(least as i16, 0);
        self.costs[tracker] = (self.costs[tracker] + i32::from(least)) & 0x7F_FFFF;
        candidates
    }
}
