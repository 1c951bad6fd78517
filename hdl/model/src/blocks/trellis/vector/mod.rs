//! A whole run of the trellis at once, with the survivors of all trackers side by side.
//!
//! A tracker's four states fill 128 bits. The sixteen branches are four diagonals: diagonal `d`
//! joins each state to the one `d` further on.

mod cpm;
mod dqpsk;

use fearless_simd::{Level, dispatch, prelude::*};

use super::{FIELD_WORDS, FLOOR, Memory, SCORE, STATES, TRACKER_WORDS, TRACKERS, Trellis};
use crate::blocks::soft_output::SoftOutput;
use crate::blocks::vector::{Sum, difference, dot};
use crate::blocks::{pack, unpack};
use crate::{Link, Sample};

/// A packed word for each tracker and state, filled up to the widest vector.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Lanes([i32; 4 * STATES]);

impl Lanes {
    /// The words at the address for each tracker and state.
    fn gather(memory: &Memory, address: impl Fn(usize, usize) -> usize) -> Self {
        Self(std::array::from_fn(|n| {
            pack(memory[address((n / STATES).min(TRACKERS - 1), n % STATES)])
        }))
    }

    /// For each diagonal, a table's entries by the state that a branch leaves.
    fn leaving(memory: &Memory, address: impl Fn(usize, usize) -> usize) -> [Self; STATES] {
        std::array::from_fn(|d| {
            Self::gather(memory, |_, state| address(state, (state + d) % STATES))
        })
    }

    /// For each diagonal, a table's entries by the state that a branch enters.
    fn entering(memory: &Memory, address: impl Fn(usize, usize) -> usize) -> [Self; STATES] {
        std::array::from_fn(|d| {
            Self::gather(memory, |_, next| {
                address((next + STATES - d) % STATES, next)
            })
        })
    }
}

/// The survivors, by field.
type Fields = [Lanes; 8];

/// The lanes that one vector holds.
#[derive(Clone, Copy)]
struct Part<S: Simd> {
    simd: S,
    at: usize,
}

impl<S: Simd> Part<S> {
    #[inline(always)]
    fn load(self, lanes: &Lanes) -> S::i32s {
        S::i32s::from_slice(self.simd, &lanes.0[self.at..][..S::i32s::LEN])
    }

    #[inline(always)]
    fn store(self, lanes: &mut Lanes, value: S::i32s) {
        value.store_slice(&mut lanes.0[self.at..][..S::i32s::LEN]);
    }

    #[inline(always)]
    fn old(self, fields: &Fields, field: usize) -> S::i32s {
        self.load(&fields[field / FIELD_WORDS])
    }

    #[inline(always)]
    fn set_new(self, fields: &mut Fields, field: usize, value: S::i32s) {
        self.store(&mut fields[field / FIELD_WORDS], value);
    }

    #[inline(always)]
    fn all(self, sample: Sample) -> S::i32s {
        S::i32s::splat(self.simd, pack(sample))
    }

    /// The start of a sum that drops 14 bits.
    #[inline(always)]
    fn sum(self) -> Sum<S, 14> {
        Sum::new(self.simd)
    }

    /// The start of a sum that drops 10 bits.
    #[inline(always)]
    fn fine_sum(self) -> Sum<S, 10> {
        Sum::new(self.simd)
    }

    /// The state that lies `back` before each lane's own.
    #[inline(always)]
    fn states(self, back: usize) -> S::i32s {
        let states = [
            (4 - back as i32) % 4,
            (5 - back as i32) % 4,
            (6 - back as i32) % 4,
            (7 - back as i32) % 4,
        ];
        S::i32s::block_splat(states.simd_into(self.simd))
    }

    /// In each lane, the value of that tracker's state `states`.
    #[inline(always)]
    fn of_states(self, values: S::i32s, states: S::i32s) -> S::i32s {
        values.swizzle_dyn_within_blocks((states * 0x0404_0404 + 0x0302_0100).to_bytes())
    }
}

/// The branches that won, by next state.
struct Winners<S: Simd> {
    part: Part<S>,
    states: S::i32s,
    errors: [S::i32s; 2],
}

impl<S: Simd> Winners<S> {
    /// A field of the survivors that they extend.
    #[inline(always)]
    fn old(&self, fields: &Fields, field: usize) -> S::i32s {
        self.part
            .of_states(self.part.old(fields, field), self.states)
    }

    /// Their values, out of those of each diagonal.
    #[inline(always)]
    fn pick(&self, diagonals: [S::i32s; STATES]) -> S::i32s {
        let mut picked = diagonals[0];
        for (d, &values) in diagonals.iter().enumerate().skip(1) {
            picked = self
                .states
                .simd_eq(self.part.states(d))
                .select(values, picked);
        }
        picked
    }

    /// Their entries of a table from [`Lanes::entering`].
    #[inline(always)]
    fn entry(&self, [a, b, c, d]: &[Lanes; STATES]) -> S::i32s {
        self.pick([
            self.part.load(a),
            self.part.load(b),
            self.part.load(c),
            self.part.load(d),
        ])
    }
}

/// What differs between the two waveforms. It holds their tables.
trait Detector {
    /// The errors of sample `n` on each diagonal, by state.
    fn errors<S: Simd>(
        &self,
        part: Part<S>,
        fields: &Fields,
        n: usize,
        sample: Sample,
    ) -> [S::i32s; STATES];

    /// Makes the new survivors but for their scores, and gives what those gain in the imaginary part.
    fn extend<S: Simd>(
        &self,
        winners: &Winners<S>,
        fields: &mut Fields,
        samples: [Sample; 2],
    ) -> S::i32s;
}

/// `rest + x y` for the `y` of each diagonal.
#[inline(always)]
fn by_diagonal<S: Simd>(
    part: Part<S>,
    rest: S::i32s,
    x: S::i32s,
    table: &[Lanes; STATES],
) -> [S::i32s; STATES] {
    let rest = part.sum().plus_real(rest, part.all(super::ONE));
    let mut errors = [x; STATES];
    for (error, y) in errors.iter_mut().zip(table) {
        *error = rest.plus_small(x, part.load(y)).round();
    }
    errors
}

impl Trellis {
    /// Does what [`Self::step`] would for each symbol, and gives the candidates to `soft_output`.
    pub(crate) fn run(
        &mut self,
        level: Level,
        symbols: &[[Sample; 2]],
        soft_output: &mut SoftOutput,
    ) {
        match self.link {
            Link::Down => {
                let detector = dqpsk::Dqpsk::new(&self.memory);
                dispatch!(level, simd => self.run_with(simd, &detector, symbols, soft_output));
            }
            Link::Up => {
                let detector = cpm::Cpm::new(&self.memory);
                dispatch!(level, simd => self.run_with(simd, &detector, symbols, soft_output));
            }
        }
    }

    #[inline(always)]
    fn run_with<S: Simd>(
        &mut self,
        simd: S,
        detector: &impl Detector,
        symbols: &[[Sample; 2]],
        soft_output: &mut SoftOutput,
    ) {
        let address = |field, tracker, bank, state| {
            field * FIELD_WORDS + tracker * TRACKER_WORDS + bank * STATES + state
        };
        let mut fields: Fields = std::array::from_fn(|field| {
            Lanes::gather(&self.memory, |tracker, state| {
                address(field, tracker, self.bank, state)
            })
        });
        let (mut floors, mut costs) = (
            Lanes::gather(&self.memory, |tracker, _| FLOOR + tracker),
            Lanes::default(),
        );
        for &samples in symbols {
            let rows = soft_output.push_diagonals();
            for at in (0..TRACKERS * STATES).step_by(S::i32s::LEN) {
                let part = Part { simd, at };
                let (candidates, least) =
                    step(part, detector, &mut fields, part.load(&floors), samples);
                part.store(&mut floors, least);
                let cost = part.load(&costs) + least;
                part.store(&mut costs, cost);
                for (row, pair) in rows.iter_mut().zip(candidates.as_chunks::<2>().0) {
                    (pair[0] | (pair[1] << 16)).store_slice(&mut row[at..][..S::i32s::LEN]);
                }
            }
        }

        self.bank ^= symbols.len() % 2;
        // The H-CPM detector keeps tables where the later fields would be.
        let used = if self.link == Link::Up {
            super::cpm::SLIP / FIELD_WORDS + 1
        } else {
            fields.len()
        };
        for tracker in 0..TRACKERS {
            for (field, lanes) in fields[..used].iter().enumerate() {
                for state in 0..STATES {
                    self.memory[address(field, tracker, self.bank, state)] =
                        unpack(lanes.0[tracker * STATES + state]);
                }
            }
            self.memory[FLOOR + tracker] = unpack(floors.0[tracker * STATES]);
            self.costs[tracker] = (self.costs[tracker] + costs.0[tracker * STATES]) & 0x7F_FFFF;
        }
    }
}

/// One symbol. It gives each diagonal's candidates, by next state, and each tracker's least.
#[inline(always)]
fn step<S: Simd>(
    part: Part<S>,
    detector: &impl Detector,
    fields: &mut Fields,
    floors: S::i32s,
    samples: [Sample; 2],
) -> ([S::i32s; STATES], S::i32s) {
    let scores = difference::<S>(part.old(fields, SCORE), floors);
    let start = part.fine_sum().plus_real(scores, part.all(super::FINE_ONE));
    let mut first = detector.errors(part, fields, 0, samples[0]);
    let mut second = detector.errors(part, fields, 1, samples[1]);
    let mut candidates = [scores; STATES];
    let mut ranked = S::i32s::splat(part.simd, i32::MAX);
    for d in 0..STATES {
        let sum = start.0 + dot::<S>(first[d], first[d]) + dot::<S>(second[d], second[d]);
        let candidate = (sum >> 10)
            .min(i32::from(i16::MAX))
            .max(i32::from(i16::MIN))
            & 0xFFFF;
        let states = part.states(d);
        candidates[d] = part.of_states(candidate, states);
        first[d] = part.of_states(first[d], states);
        second[d] = part.of_states(second[d], states);
        ranked = ranked.min((candidates[d] << 2) | states);
    }

    let mut winners = Winners {
        part,
        states: ranked & 3,
        errors: [scores; 2],
    };
    winners.errors = [winners.pick(first), winners.pick(second)];
    let drift =
        part.of_states(start.1, winners.states) + detector.extend(&winners, fields, samples);
    let best = ranked >> 2;
    let drift = (drift >> 10)
        .min(i32::from(i16::MAX))
        .max(i32::from(i16::MIN));
    part.set_new(fields, SCORE, best | (drift << 16));
    let least = best.min(part.of_states(best, part.states(1)));
    (candidates, least.min(part.of_states(least, part.states(2))))
}
