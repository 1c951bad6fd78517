//! The compact control program for H-D8PSK, which has no trellis and no sync word.
//!
//! The reader's matched filter leaves the symbols apart. Each is compared with a reference: the
//! symbols before it, turned by their decisions and averaged. With no averaging that is the
//! standard's differential detector, which measures timing and carrier and follows fast fading;
//! with it, the detector is nearly coherent. Each slot is taken from the one that fits better.

use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_8};

use num_complex::Complex64;

use super::{ALIAS, FORGET_AFTER, SETTLING, SYMBOL, SYMBOLS};
use crate::blocks::sequencer::Program;
use crate::blocks::{pack, quantize};
use crate::control::arithmetic::{Arithmetic, fraction};
use crate::control::assembler::{Assembler, Routine};
use crate::control::expression::{Compare, Value, Variable};
use crate::control::ports::{Input, Output};
use crate::control::tuner::{SLOT, Tuner};
use crate::slot::flag;
use crate::{Build, D8PSK_SYMBOL_SAMPLES, Symbol};

/// Symbols in a run. Those before the slot build up the reference.
const RUN: usize = SYMBOLS + 8;
/// One in Q14.
const ONE: i32 = 1 << 14;
/// The newest symbol's share of the averaged reference.
const AVERAGING: i32 = ONE / 4;
/// The quality word, 2.7 dB, from which a slot counts as a signal.
const SIGNAL_QUALITY: i32 = 30;

fn level(tribit: usize) -> i32 {
    Symbol::from_tribit(tribit as u8).map_or(0, |symbol| symbol.level().into())
}

/// For each bit of a tribit, first bit lowest: two bits for the nearest rival that flips it (a step
/// up, down, two up, two down), and the bit itself.
fn rivals(tribit: usize) -> i32 {
    let flips = |bit: usize, steps: i32| {
        let rival = (0..8).find(|&rival| (level(rival) - level(tribit) - 2 * steps) % 16 == 0);
        rival.is_some_and(|rival| (rival ^ tribit) >> bit & 1 == 1)
    };
    (0..3).fold(0, |word, bit| {
        let rival = [1, -1, 2, -2]
            .into_iter()
            .position(|steps| flips(bit, steps));
        word << 3 | ((tribit >> bit & 1) << 2 | rival.expect("the code is a Gray code")) as i32
    })
}

/// A complex number in two variables.
type Pair = [Variable; 2];

/// `x` times the conjugate of `y`.
fn correlation([a, b]: Pair, [c, d]: Pair) -> [Value; 2] {
    [a * c + b * d, b * c - a * d]
}

fn power(x: Pair) -> Value {
    let [power, _] = correlation(x, x);
    power
}

fn read(p: &mut Assembler, [re, im]: Pair) {
    p.output(Output::Read, 1);
    p.set(re, Input::Sample * 1);
    p.set(im, Input::Sample >> 16);
}

/// A run over one slot, and what it sums. Sums of products drop 8 bits.
#[derive(Clone, Copy)]
struct Run {
    /// When the slot's first symbol peaks.
    start: Variable,
    /// The newest symbol's share of the reference, Q14.
    share: Variable,
    /// What turns a cost into a soft bit, Q12; 0 for a run that sends none.
    scale: Variable,
    power: Variable,
    /// The power of what the predictions left.
    cost: Variable,
    /// The symbols along their predictions: its angle is the carrier's turn in a symbol.
    drift: Pair,
    /// The power's ripple at the symbol rate: its angle is how late the timing is.
    ripple: Pair,
    /// The turn between neighbouring samples, which shows where the spectrum is centred.
    lean: Variable,
}

impl Run {
    fn routine(self, p: &mut Assembler, tuner: Tuner) -> Routine {
        let point = |tribit| {
            pack(quantize(Complex64::from_polar(
                ONE.into(),
                FRAC_PI_8 * f64::from(level(tribit)),
            )))
        };
        let points = p.table(&std::array::from_fn::<_, 8, _>(point)).indexed();
        let [left, tribit, point_im] = p.variables();
        let [
            between,
            sample,
            last,
            reference,
            turn,
            predicted,
            error,
            along,
        ] = [(); 8].map(|()| p.variables());
        p.routine(|p| {
            p.set(
                tuner.position,
                self.start - ((RUN - SYMBOLS) as i32 * SYMBOL + SYMBOL / 2),
            );
            p.call(tuner.seek);
            p.set(left, RUN);
            p.repeat_while(left.nonzero(), |p| {
                p.when([left.equals(SYMBOLS)], |p| {
                    let sums = [self.power, self.cost, self.lean];
                    sums.into_iter()
                        .chain(self.drift)
                        .chain(self.ripple)
                        .for_each(|sum| p.set(sum, 0));
                });
                read(p, between);
                read(p, sample);

                // The signs and the larger part of the turn spell the tribit.
                p.set(tribit, 0);
                for ((part, value), bit) in turn
                    .into_iter()
                    .zip(correlation(sample, reference))
                    .zip([2, 4])
                {
                    p.set(part, value);
                    p.when([part.below(0)], |p| {
                        p.set(part, -part);
                        p.add(tribit, bit);
                    });
                }
                p.when([turn[0].below(turn[1])], |p| p.add(tribit, 1));
                p.index(tribit);
                p.set(point_im, points >> 16);
                p.set(
                    predicted[0],
                    (reference[0] * points - reference[1] * point_im) >> 14,
                );
                p.set(
                    predicted[1],
                    (reference[1] * points + reference[0] * point_im) >> 14,
                );
                for (n, value) in correlation(sample, predicted).into_iter().enumerate() {
                    p.set(along[n], value >> 12);
                    p.set(error[n], sample[n] - predicted[n]);
                    p.set(reference[n], ((error[n] * self.share) >> 14) + predicted[n]);
                }
                p.when([left.equals(RUN)], |p| {
                    (0..2).for_each(|n| p.set(reference[n], sample[n]))
                });
                p.add(self.cost, power(error) >> 8);

                p.either(
                    [self.scale.nonzero()],
                    |p| self.send_bits(p, along, left),
                    |p| {
                        p.when([self.share.equals(ONE)], |p| {
                            self.measure(p, [last, between, sample], along)
                        })
                    },
                );
                p.set(left, left - 1);
            });
        })
    }

    /// Gardner's timing error is the ripple's imaginary part.
    fn measure(self, p: &mut Assembler, [last, between, sample]: [Pair; 3], along: Pair) {
        for n in 0..2 {
            p.add(self.drift[n], along[n]);
            p.set(last[n], sample[n] - last[n]);
        }
        for (sum, value) in [self.ripple[1], self.lean]
            .into_iter()
            .zip(correlation(last, between))
        {
            p.add(sum, value >> 8);
        }
        p.add(self.power, power(sample) >> 8);
        p.add(self.ripple[0], power(between) >> 8);
        (0..2).for_each(|n| p.set(last[n], sample[n]));
    }

    /// A symbol is the difference of two phases, and is a step off if either of them is. The index
    /// holds its tribit.
    fn send_bits(self, p: &mut Assembler, [re, im]: Pair, left: Variable) {
        let table = p.table(&std::array::from_fn::<_, 8, _>(rivals)).indexed();
        let (costs, [up, down, last_up, last_down, bits, soft]) = (p.array(4), p.variables());
        let [along, across] =
            [1.0 - FRAC_1_SQRT_2, FRAC_1_SQRT_2].map(|weight| fraction(weight / 4.0));
        for (cost, across) in [(up, -across), (down, across)] {
            p.set(
                cost,
                (((re * along + im * across) >> 14) * self.scale) >> 12,
            );
            p.at_least(cost, 0);
        }
        for (n, (own, other)) in [(up, last_down), (down, last_up)].into_iter().enumerate() {
            p.set(costs.offset(n), own);
            p.when([other.below(own)], |p| p.set(costs.offset(n), other));
            p.set(costs.offset(n + 2), own + other);
        }
        p.set(last_up, up);
        p.set(last_down, down);
        p.when([left.below(SYMBOLS + 1)], |p| {
            p.set(bits, table);
            p.repeat(3, |p| {
                p.index(bits & 3);
                p.set(soft, costs.indexed() + 1);
                p.at_most(soft, i8::MAX.into());
                p.when([(bits & 4).nonzero()], |p| p.set(soft, -soft));
                p.output(Output::Soft, soft);
                p.set(bits, bits >> 3);
            });
        });
    }
}

pub fn program() -> Program {
    let mut assembler = Assembler::new(Build::Compact);
    let p = &mut assembler;
    let arithmetic = Arithmetic::new(p);
    let tuner = Tuner::new(p, 2 * RUN, arithmetic);
    let [start, share, scale, power, cost, lean] = p.variables();
    let sums = Run {
        start,
        share,
        scale,
        power,
        cost,
        drift: p.variables(),
        ripple: p.variables(),
        lean,
    };
    let run = sums.routine(p, tuner);
    let [
        misses,
        settling,
        loop_gain,
        least,
        total,
        quality,
        flags,
        leaning,
    ] = p.variables();

    // Measures the slot, and corrects `loop_gain` quarters of the errors.
    let tune = p.routine(|p| {
        p.set(share, ONE);
        p.call(run);
        p.set(sums.ripple[0], power - sums.ripple[0]);
        let late = arithmetic.angle(p, sums.ripple[0], sums.ripple[1]);
        p.set(start, start - ((((late * SYMBOL) >> 16) * loop_gain) >> 2));
        let turn = arithmetic.angle(p, sums.drift[0], sums.drift[1]);
        let per_sample = fraction(1.0 / D8PSK_SYMBOL_SAMPLES as f64);
        p.add(
            tuner.frequency,
            (((turn * per_sample) >> 16) * loop_gain + 2) >> 2,
        );
    });

    assembler.finish(
        |p| {
            Tuner::await_input(p);
            p.set(tuner.sign, 1);
            p.set(misses, FORGET_AFTER);
        },
        |p| {
            p.when([misses.at_least(FORGET_AFTER)], |p| {
                p.set(misses, FORGET_AFTER);
                p.set(tuner.frequency, Input::Center);
                p.set(leaning, 0);
            });
            p.set(tuner.position, start - (RUN - SYMBOLS) as i32 * SYMBOL);
            p.call(tuner.seek);
            p.output(Output::Read, 2 * RUN);
            p.set(tuner.expected, Input::Level);
            p.call(tuner.set_gain);

            p.set(scale, 0);
            p.when([misses.at_least(2)], |p| {
                p.set(settling, SETTLING);
                p.set(loop_gain, 4);
                p.call(tune);
            });
            p.set(loop_gain, 1);
            p.when([settling.nonzero()], |p| {
                p.add(settling, -1);
                p.set(loop_gain, 3);
            });
            p.call(tune);
            p.set(least, cost);
            p.set(total, power);
            // Only the spectrum's centre tells a carrier from its aliases, and only for random
            // symbols, whose power ripples.
            p.when(
                [misses.equals(0), sums.ripple[0].at_least(power >> 3)],
                |p| {
                    p.set(leaning, leaning - (leaning >> 3) + lean);
                    let limit = || power - (power >> 2);
                    for (beyond, alias) in [
                        (limit().below(leaning), ALIAS),
                        (limit().below(-leaning), -ALIAS),
                    ] {
                        p.when([beyond], |p| {
                            p.add(tuner.frequency, alias);
                            p.set(leaning, 0);
                        });
                    }
                },
            );

            p.set(share, AVERAGING);
            p.call(run);
            p.set(flags, 0);
            p.either(
                [least.below(cost)],
                |p| {
                    p.set(share, ONE);
                    p.set(flags, 1 << flag::TRACKER_SHIFT);
                },
                |p| p.set(least, cost),
            );
            // Eb/N0 is a third of the power over the noise, of which the cost has about 9/8.
            let ratio = arithmetic.ratio(p, ((total << 1) + total) >> 15, least + 1);
            p.set(quality, ratio - 6);
            p.at_least(quality, 0);
            p.add(misses, 1);
            p.when([quality.at_least(SIGNAL_QUALITY)], |p| {
                p.add(flags, flag::SIGNAL);
                p.set(misses, 0);
            });
            // A rival's cost over the noise is half its log-likelihood ratio. An eighth comes off,
            // as wrong decisions hide some of the noise.
            let ratio = arithmetic.ratio(p, 14 * SYMBOLS, least);
            p.set(scale, ratio >> 1);
            p.at_least(scale, 1);
            p.call(run);
            tuner.report(p, flags.into(), [start, tuner.expected, quality]);
            p.add(start, SLOT);
        },
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rivals_of_plus_one_are_minus_one_plus_five_and_plus_three() {
        // Tribit 000 against 100 (a step down), 011 (two up) and 001 (one up).
        assert_eq!(rivals(0), 0o021);
    }
}
