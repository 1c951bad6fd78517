//! Starting the trellis, and what follows a run: the best tracker, the soft bits and the report.

use super::arithmetic::Arithmetic;
use super::assembler::{Assembler, Routine};
use super::expression::{Compare, Value, Variable};
use super::ports::{Input, Output};
use super::tuner::{Tuner, symbols};
use crate::Link;
use crate::blocks::soft_output::Pass;
use crate::blocks::trellis::{FLOOR, SCORE, STATES, TRACKER_WORDS, TRACKERS};
use crate::slot::flag;
use crate::waveform::Word;

/// The path metric of a state that the trellis cannot start in.
const RULED_OUT: i32 = 24_000;

/// The quality word, -3 dB, from which a slot counts as a signal. Noise stays 2 dB below.
const SIGNAL_QUALITY: i32 = 8;
/// Margins are scaled by this on the way to log-likelihood ratios, as max-log overrates them.
const MARGIN_SCALE: f64 = 0.875;

/// The soft value above which they grow an eighth as fast, fitted in white noise.
///
/// Four survivors keep no rival for the errors that follow a lost carrier phase, so the trellis
/// overrates its surest bits. Such errors thin out as the signal gets stronger.
pub struct Knee {
    pub base: i32,
    /// What the knee gains for each unit of the quality word.
    pub growth: f64,
}

/// What turns margins into soft bits.
#[derive(Clone, Copy)]
pub enum Scaling {
    /// A loop in the program, as in the gateware.
    Microcode,
    /// [`Output::SoftSlot`], which applies [`soft_bit`].
    Port,
}

/// What the program's loop makes of a margin.
#[inline(always)]
pub fn soft_bit(margin: i16, scale: i16, bend: i16) -> i8 {
    let (soft, bend) = (
        ((i32::from(margin) * i32::from(scale)).abs() >> 14) + 1,
        i32::from(bend),
    );
    let soft = soft.min(((soft - bend) >> 3) + bend).min(i8::MAX.into());
    (if margin < 0 { -soft } else { soft }) as i8
}

#[derive(Clone, Copy)]
pub struct Decisions {
    value: Variable,
    address: Variable,
    fill: Routine,
    pattern: Variable,
    compare: Routine,
    /// Makes state 0 the only one that a path can start from.
    pub begin: Routine,
    /// Clears the trackers' costs.
    pub forget_costs: Routine,
    /// After a slot has run: sets `winner`, `survivor`, `level`, `quality` and `signal`.
    pub judge: Routine,
    /// The tracker with the least cost.
    pub winner: Variable,
    /// Where the winner's best survivor is in a field.
    pub survivor: Variable,
    /// The level, summed over the slot.
    pub level: Variable,
    /// [`flag::SIGNAL`] or 0.
    pub signal: Variable,
    /// Bits that [`Self::count_errors`] has found wrong.
    pub errors: Variable,
    /// The flags that `send` does not know itself.
    pub flags: Variable,
    /// When the slot began.
    pub start: Variable,
    /// Sends the soft bits and the report.
    pub send: Routine,
}

impl Decisions {
    pub fn new(
        p: &mut Assembler,
        link: Link,
        arithmetic: Arithmetic,
        tuner: Tuner,
        knee: &Knee,
        scaling: Scaling,
    ) -> Self {
        let bits = 2 * symbols(link);
        let [value, address, pattern, errors] = p.variables();
        let fill = p.routine(|p| {
            p.repeat(TRACKERS * TRACKER_WORDS, |p| {
                p.output(Output::Address, address);
                p.add(address, 1);
                p.output(Output::Trellis, value);
            });
        });
        let begin = p.routine(|p| {
            p.set(address, SCORE);
            p.set(value, RULED_OUT);
            p.call(fill);
            for word in (0..TRACKERS).flat_map(|n| [SCORE + n * TRACKER_WORDS, FLOOR + n]) {
                p.output(Output::Address, word);
                p.output(Output::Trellis, 0);
            }
        });
        let forget_costs = p.routine(|p| (0..TRACKERS).for_each(|_| p.set(value, Input::Cost)));
        let compare = p.routine(|p| {
            p.repeat_while(!pattern.equals(1), |p| {
                p.add(errors, ((Input::Margin >> 15) ^ pattern) & 1);
                p.set(pattern, pattern >> 1);
            });
        });

        let [winner, survivor, least, level, scale, quality, signal] = p.variables();
        let judge = p.routine(|p| {
            p.set(level, Input::Level);
            p.set(least, Input::Cost);
            p.set(winner, 0);
            for tracker in 1..TRACKERS {
                p.set(value, Input::Cost);
                p.when([value.below(least)], |p| {
                    p.set(least, value);
                    p.set(winner, tracker);
                });
            }
            p.output(Output::Address, winner + FLOOR);
            p.set(value, Input::Trellis);
            p.set(survivor, winner * TRACKER_WORDS + STATES);
            let other = ((Input::Trellis - value) & 0xFFFF).nonzero();
            p.repeat_while(other, |p| {
                p.set(survivor, survivor - 1);
                p.output(Output::Address, survivor + SCORE);
            });

            // The cost is the noise of all samples. `scale` is 4 over that of one, Q15.
            let ratio = arithmetic.ratio(p, 4 * bits, least);
            p.set(scale, ratio >> 1);
            let ratio = arithmetic.ratio(p, level, tuner.expected << 2);
            p.set(value, ratio >> 2);
            p.set(quality, ((((value * value) >> 13) * scale) >> 12) - 16);
            p.at_least(quality, 0);
            p.at_most(quality, 0xFFFF);
            p.set(signal, 0);
            p.when([quality.at_least(SIGNAL_QUALITY)], |p| {
                p.set(signal, flag::SIGNAL)
            });
        });

        let [flags, start, soft, bend] = p.variables();
        let send = p.routine(|p| {
            p.set(scale, (scale * (MARGIN_SCALE * 16_384.0) as i32) >> 15);
            p.set(
                bend,
                (((quality >> 1) * (knee.growth * 512.0) as i32) >> 8) + knee.base,
            );
            p.at_most(bend, i8::MAX.into());
            p.output(Output::Cursor, 0);
            let each_bit = |p: &mut Assembler| {
                p.set(value, Input::Margin);
                p.set(soft, value * scale);
                p.when([soft.below(0)], |p| p.set(soft, -soft));
                p.set(soft, (soft >> 14) + 1);
                p.when([soft.at_least(bend)], |p| {
                    p.set(soft, ((soft - bend) >> 3) + bend);
                    p.at_most(soft, i8::MAX.into());
                });
                p.when([value.below(0)], |p| p.set(soft, -soft));
                p.output(Output::Soft, soft);
            };
            match scaling {
                Scaling::Microcode => p.repeat(bits, each_bit),
                Scaling::Port => p.output(Output::SoftSlot, (bend << 16) + (scale & 0xFFFF)),
            }
            let mirrored = tuner.sign & flag::MIRRORED;
            let flags = (winner << flag::TRACKER_SHIFT) + mirrored + signal + flags;
            tuner.report(p, flags, [start, level, quality]);
        });
        Self {
            value,
            address,
            fill,
            pattern,
            compare,
            begin,
            forget_costs,
            judge,
            winner,
            survivor,
            level,
            signal,
            errors,
            flags,
            start,
            send,
        }
    }

    /// Sets a field in every survivor.
    pub fn fill(&self, p: &mut Assembler, field: impl Into<Value>, value: impl Into<Value>) {
        p.set(self.value, value);
        p.set(self.address, field);
        p.call(self.fill);
    }

    /// Goes back over the newest `symbols` with the winner, for margins below bit `end`.
    pub fn pass(&self, p: &mut Assembler, symbols: usize, end: usize) {
        p.output(Output::Cursor, end);
        let command = (self.winner << Pass::TRACKER_SHIFT) + (Pass::FIRST + symbols as i32);
        p.output(Output::Pass, command);
    }

    /// Adds to `errors` the bits, from `symbol` of the slot's output on, that differ from `word`.
    pub fn count_errors(&self, p: &mut Assembler, symbol: usize, word: Word) {
        // The bits in the order that they are read, and above them a 1 that marks the end.
        let bits = 2 * word.symbols;
        assert!(bits < 31, "the word does not fit a pattern");
        p.output(Output::Cursor, 2 * symbol);
        p.set(
            self.pattern,
            (word.bits.reverse_bits() >> (64 - bits) | 1 << bits) as i32,
        );
        p.call(self.compare);
    }

    /// A field of the best survivor, packed.
    pub fn best(&self, p: &mut Assembler, field: impl Into<Value>) -> Input {
        p.output(Output::Address, field.into() + self.survivor);
        Input::Trellis
    }
}
