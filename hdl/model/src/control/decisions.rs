//! What follows a run of the trellis: the slot's quality, the soft bits and the report.

use super::arithmetic::Arithmetic;
use super::assembler::{Assembler, Routine};
use super::expression::{Compare, Value, Variable};
use super::ports::{Input, Output};
use super::tuner::Tuner;
use crate::slot::flag;
use crate::waveform::Word;
use crate::{Build, Role};

/// How a detector's costs and margins become a quality and soft bits.
pub struct Calibration {
    /// The quality word from which a slot counts as a signal.
    pub signal_quality: i32,
    /// What the noise itself adds to the quality word.
    pub noise_quality: i32,
    /// What the quality word is scaled by, for the noise that the filter and the trackers hide.
    pub quality_scale: f64,
    /// By the tracker that wins the slot, or one for all.
    pub curves: &'static [Curve],
}

/// Only the steadiest tracker's knee may fall with the quality, and no further than this.
const LOWEST_FALLING_KNEE: i32 = 20;

/// From margins to soft bits.
pub struct Curve {
    /// Margins are scaled by this on the way to log-likelihood ratios, as max-log overrates them.
    pub margin_scale: f64,
    /// The soft value above which they grow slower.
    ///
    /// The survivors keep no rival for the errors that follow a lost carrier phase, so the trellis
    /// overrates its surest bits. Such errors thin out as the signal gets stronger.
    pub knee: i32,
    /// What the knee gains for each unit of the quality word.
    pub knee_growth: f64,
    /// What comes off the noise's inverse first. Wrong decisions hide some of a strong noise.
    pub hidden_noise: i32,
}

impl Curve {
    pub const fn new(margin_scale: f64, knee: i32, knee_growth: f64) -> Self {
        Self {
            margin_scale,
            knee,
            knee_growth,
            hidden_noise: 0,
        }
    }
}

/// What turns margins into soft bits.
#[derive(Clone, Copy)]
pub enum Scaling {
    /// A loop in the program, as in the gateware.
    Microcode,
    /// [`Output::SoftSlot`], which applies [`soft_bit`].
    Port,
}

/// Above the knee, soft values grow this many halvings slower.
const fn flattening(build: Build) -> u32 {
    match build {
        Build::Compact => 3,
        Build::Full => 2,
    }
}

/// What the program's loop makes of a margin.
#[inline(always)]
pub fn soft_bit(margin: i16, scale: i16, bend: i16, build: Build) -> i8 {
    let (soft, bend) = (
        ((i32::from(margin) * i32::from(scale)).abs() >> 14) + 1,
        i32::from(bend),
    );
    let soft = soft
        .min(((soft - bend) >> flattening(build)) + bend)
        .min(i8::MAX.into());
    (if margin < 0 { -soft } else { soft }) as i8
}

#[derive(Clone, Copy)]
pub struct Decisions {
    pattern: Variable,
    compare: Routine,
    /// After a slot has run: sets `winner`, `level`, `quality` and `signal`.
    pub judge: Routine,
    /// The tracker with the least cost.
    pub winner: Variable,
    /// The level, summed over the slot.
    pub level: Variable,
    /// The report's quality word.
    pub quality: Variable,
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
    /// `choose` sets the winning tracker and its cost, in units of 1024 of squared error.
    pub fn new(
        p: &mut Assembler,
        role: Role,
        arithmetic: Arithmetic,
        tuner: Tuner,
        calibration: &Calibration,
        scaling: Scaling,
        choose: impl FnOnce(&mut Assembler, [Variable; 2]),
    ) -> Self {
        let bits = role.slot_bits();
        let [value, pattern, errors] = p.variables();
        let compare = p.routine(|p| {
            p.repeat_while(!pattern.equals(1), |p| {
                p.add(errors, ((Input::Margin >> 15) ^ pattern) & 1);
                p.set(pattern, pattern >> 1);
            });
        });

        let [winner, least, level, scale, quality, signal] = p.variables();
        let judge = p.routine(|p| {
            p.set(level, Input::Level);
            choose(p, [winner, least]);

            // The cost is the noise of all samples. `scale` is 4 over that of one, Q15.
            let ratio = arithmetic.ratio(p, 4 * bits, least);
            p.set(scale, ratio >> 1);
            let ratio = arithmetic.ratio(p, level, tuner.expected << 2);
            p.set(value, ratio >> 2);
            let mut power = (value * value) >> 13;
            if calibration.quality_scale < 1.0 {
                power = (power * (calibration.quality_scale * 32_768.0) as i32) >> 15;
            }
            p.set(quality, ((power * scale) >> 12) - calibration.noise_quality);
            p.at_least(quality, 0);
            p.at_most(quality, 0xFFFF);
            p.set(signal, 0);
            p.when([quality.at_least(calibration.signal_quality)], |p| {
                p.set(signal, flag::SIGNAL)
            });
        });

        let [flags, start, soft, bend] = p.variables();
        let send = p.routine(|p| {
            let mut column = |word: fn(&Curve) -> i32| -> Value {
                match calibration.curves {
                    [curve] => word(curve).into(),
                    curves => p
                        .table(&Vec::from_iter(curves.iter().map(word)))
                        .indexed()
                        .into(),
                }
            };
            let margin_scale = column(|curve| (curve.margin_scale * 16_384.0) as i32);
            let knee = column(|curve| curve.knee);
            let growth = column(|curve| (curve.knee_growth * 512.0) as i32);
            let any_hidden = calibration
                .curves
                .iter()
                .any(|curve| curve.hidden_noise > 0);
            let hidden = any_hidden.then(|| column(|curve| curve.hidden_noise));
            if calibration.curves.len() > 1 {
                p.index(winner);
            }
            if let Some(hidden) = hidden {
                p.set(value, scale - hidden);
                p.either(
                    [value.below(scale >> 2)],
                    |p| p.set(scale, scale >> 2),
                    |p| p.set(scale, value),
                );
            }
            p.set(scale, (scale * margin_scale) >> 15);
            p.set(bend, (((quality >> 1) * growth) >> 8) + knee);
            p.at_most(bend, i8::MAX.into());
            let falls = |curve: &Curve| curve.knee_growth < 0.0;
            if calibration.curves.iter().any(falls) {
                p.when([winner.equals(0)], |p| {
                    p.at_least(bend, LOWEST_FALLING_KNEE)
                });
            }
            p.output(Output::Cursor, 0);
            let each_bit = |p: &mut Assembler| {
                p.set(value, Input::Margin);
                p.set(soft, value * scale);
                p.when([soft.below(0)], |p| p.set(soft, -soft));
                p.set(soft, (soft >> 14) + 1);
                p.when([soft.at_least(bend)], |p| {
                    p.set(soft, ((soft - bend) >> flattening(p.build)) + bend);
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
            pattern,
            compare,
            judge,
            winner,
            level,
            quality,
            signal,
            errors,
            flags,
            start,
            send,
        }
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
}
