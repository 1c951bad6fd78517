//! The H-DQPSK detector, on vectors.

use fearless_simd::prelude::*;

use super::{Detector, Fields, Lanes, Part, Winners, by_diagonal};
use crate::Sample;
use crate::blocks::trellis::dqpsk::{
    DRIFT_SCALE, EARLY, LAST_TURN, LATE, MAIN, MINUS_TURN, TAP_STEP, TURN, turn,
};
use crate::blocks::trellis::{FINE_ONE, GAIN_STEP, MINUS_ONE, Memory, ONE, STATES};
use crate::blocks::vector::{difference, dot};

pub struct Dqpsk {
    minus_turn: [Lanes; STATES],
    turn: [Lanes; STATES],
    gain_step: Lanes,
    tap_step: Lanes,
}

impl Dqpsk {
    pub fn new(memory: &Memory) -> Self {
        Self {
            minus_turn: Lanes::leaving(memory, |state, next| MINUS_TURN + turn(state, next)),
            turn: Lanes::entering(memory, |state, next| TURN + turn(state, next)),
            gain_step: Lanes::gather(memory, |tracker, _| GAIN_STEP + tracker),
            tap_step: Lanes::gather(memory, |tracker, _| TAP_STEP + tracker),
        }
    }
}

/// The table's reciprocal of a power, worked out instead of looked up.
#[inline(always)]
fn reciprocal<S: Simd>(simd: S, power: S::i32s) -> S::i32s {
    let power = power & 0xFFFF;
    let middle = power
        .simd_lt(512)
        .select((power & !3) + 2, (power.min(8191) & !63) + 32);
    let quotient = S::f32s::splat(simd, 65_536.0) / (middle + 2).to_float::<S::f32s>();
    (quotient + 0.5).to_int()
}

impl Detector for Dqpsk {
    #[inline(always)]
    fn errors<S: Simd>(
        &self,
        part: Part<S>,
        fields: &Fields,
        n: usize,
        sample: Sample,
    ) -> [S::i32s; STATES] {
        let rest = part
            .sum()
            .plus_real(part.all(sample), part.all(ONE))
            .plus_real(part.old(fields, MAIN[n]), part.all(MINUS_ONE))
            .plus_real(part.old(fields, LATE[n]), part.all(MINUS_ONE));
        by_diagonal(
            part,
            rest.round(),
            part.old(fields, EARLY[n]),
            &self.minus_turn,
        )
    }

    #[inline(always)]
    fn extend<S: Simd>(
        &self,
        winners: &Winners<S>,
        fields: &mut Fields,
        samples: [Sample; 2],
    ) -> S::i32s {
        let Winners { part, errors, .. } = *winners;
        let first = difference::<S>(part.all(samples[0]), errors[0]);
        let second = difference::<S>(part.all(samples[1]), errors[1]);
        let power = part
            .sum()
            .plus_conjugate(first, first)
            .plus_conjugate(second, second)
            .0
            >> 14;
        let power = power.min(i32::from(i16::MAX)).max(i32::from(i16::MIN));
        let along = part
            .fine_sum()
            .plus_conjugate(errors[0], first)
            .plus_conjugate(errors[1], second)
            .round();
        let relative = part
            .fine_sum()
            .plus_real(along, reciprocal(part.simd, power))
            .round();
        let gain = part.fine_sum().plus_real(part.all(ONE), part.all(FINE_ONE));
        let gain = gain.plus_real(relative, part.load(&self.gain_step)).round();

        let (step, turn) = (part.load(&self.tap_step), winners.entry(&self.turn));
        let last_turn = winners.old(fields, LAST_TURN);
        let turned_gain = part.sum().plus_small(gain, turn).round();
        let taps = [
            (EARLY, turned_gain, step),
            (MAIN, turned_gain, part.sum().plus_real(turn, step).round()),
            (
                LATE,
                part.sum().plus_small(gain, last_turn).round(),
                part.sum().plus_real(last_turn, step).round(),
            ),
        ];
        for (pair, gain, step) in taps {
            for n in 0..2 {
                let tap = part
                    .sum()
                    .plus_small(errors[n], step)
                    .plus(winners.old(fields, pair[n]), gain);
                part.set_new(fields, pair[n], tap.round());
            }
        }
        part.set_new(fields, LAST_TURN, turn);
        dot::<S>(relative, part.all(Sample::new(0, DRIFT_SCALE)))
    }
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};

    use super::*;
    use crate::blocks::trellis::dqpsk::{RECIPROCAL, reciprocal_index};

    fn first_lane<S: Simd>(simd: S, power: i16) -> i32 {
        reciprocal(simd, S::i32s::splat(simd, power.into()))[0]
    }

    #[test]
    fn worked_out_reciprocals_are_those_of_the_table() {
        for power in i16::MIN..=i16::MAX {
            let worked_out = dispatch!(Level::new(), simd => first_lane(simd, power));
            assert_eq!(
                worked_out,
                RECIPROCAL[reciprocal_index(power)].into(),
                "{power}"
            );
        }
    }
}
