//! The full program for H-D8PSK.
//!
//! The power's ripple at the symbol rate gives a new signal's timing, and the steps of phase its
//! carrier. From there the equalizing
//! trellis follows timing and carrier, as on the downlink.

use super::{ALIAS, FORGET_AFTER, SETTLING, SYMBOL, SYMBOLS};
use crate::blocks::engine::LANES;
use crate::blocks::sequencer::Program;
use crate::blocks::trellis::NOMINAL;
use crate::control::arithmetic::{Arithmetic, WHOLE};
use crate::control::assembler::Assembler;
use crate::control::decisions::{Calibration, Curve, Decisions, Scaling};
use crate::control::expression::{Compare, Variable};
use crate::control::notch::Notch;
use crate::control::ports::{Input, Output};
use crate::control::trackers::{Trackers, feed, read, write};
use crate::control::tuner::{SLOT, Tuner, hertz};
use crate::kernels::Kernel;
use crate::kernels::d8psk::{FIT, RIPPLE, STRETCH};
use crate::kernels::trellis::{CURVE, LEAN, POWER};
use crate::{Build, Role};

// The curves are fitted in white noise, and in fading with echoes of up to 125 µs.
const STEADY: Curve = Curve {
    hidden_noise: 170,
    ..Curve::new(1.1, 37, -0.16)
};
const QUICK: Curve = Curve::new(0.85, 17, 0.1);
const EQUALIZING: Curve = Curve::new(0.93, 16, 0.042);
/// Noise alone stays well below a signal's quality.
const CALIBRATION: Calibration = Calibration {
    signal_quality: 30,
    noise_quality: 8,
    quality_scale: 0.4,
    curves: &[STEADY, EQUALIZING, QUICK, EQUALIZING],
};

/// Slots without a signal before the timing is found afresh.
const RETIME_AFTER: i32 = 3;
/// Symbols before its first slot in which the trellis finds the channel.
const RUN_IN: usize = 16;
/// The ripple of random symbols is above this. That of a steady one is not.
const RANDOM_RIPPLE: i32 = 600;
/// The spectrum's lean is believed after so many slots in a row of a steady channel, or so many of
/// any. Fading echoes make it swing widely.
const LEAN_SLOTS: (i32, i32) = (4, 64);
/// The most that a slot moves the carrier. The trackers' measure grows with the level.
const LARGEST_STEP: i32 = hertz(90);
/// Far from the carrier, the trellis can settle on symbols that are too high and too low by turns.
/// Its quality word then stays below this, 14 dB, and the carrier is looked for again.
const DOUBTFUL_QUALITY: i32 = 400;
/// A carrier this far from the tuner's is moved to, if it fits this well. Noise seldom does.
const ASTRAY: (i32, i32) = (hertz(90), 2200);

pub fn program(scaling: Scaling) -> Program {
    let mut assembler = Assembler::new(Build::Full);
    let p = &mut assembler;
    let arithmetic = Arithmetic::new(p);
    let tuner = Tuner::new(p, 2 * SYMBOLS, arithmetic);
    let trackers = Trackers::new(p, Role::D8psk);
    let decisions = Decisions::new(
        p,
        Role::D8psk,
        arithmetic,
        tuner,
        &CALIBRATION,
        scaling,
        |p, out| trackers.choose(p, out),
    );
    let (notch, set_notch) = Notch::new(p, Role::D8psk, arithmetic);
    let (survey, [offset, late]) = trackers.survey(p, arithmetic, tuner);
    let start = decisions.start;
    let move_to = tuner.mover(p, start, -trackers.lead());
    let [
        misses,
        settling,
        afresh,
        leaning,
        gain_re,
        gain_im,
        ripple_re,
        ripple_im,
    ] = p.variables();
    // `home` is the middle of the alias that the carrier is taken to be in.
    let [home, kept, lane, best, found] = p.variables();
    let search_carrier = p.routine(|p| {
        STRETCH.for_each(|register| write(p, register, 0));
        p.set(tuner.position, start - SYMBOL);
        p.call(tuner.seek);
        feed(p, Kernel::Search, SYMBOLS);
        p.set(best, i32::from(i16::MIN));
        p.set(lane, 0);
        p.repeat_while(lane.below(LANES), |p| {
            let fit = read(p, FIT, lane);
            p.when([best.below(fit)], |p| {
                p.set(best, fit);
                p.set(found, ((lane - LANES / 2) * ALIAS) >> LANES.ilog2());
            });
            p.add(lane, 1);
        });
    });
    let retune = p.routine(|p| {
        p.add(tuner.frequency, found);
        p.when([tuner.frequency.at_least(home + ALIAS / 2)], |p| {
            p.add(tuner.frequency, -ALIAS)
        });
        p.when([tuner.frequency.below(home - ALIAS / 2)], |p| {
            p.add(tuner.frequency, ALIAS)
        });
        write(p, FIT, 0);
        p.set(afresh, 1);
        p.set(settling, SETTLING);
        p.set(leaning, 0);
    });
    let measure_ripple = p.routine(|p| {
        STRETCH.for_each(|register| write(p, register, 0));
        p.call(tuner.seek);
        feed(p, Kernel::BeginSearch, SYMBOLS);
        for (part, sum) in [ripple_re, ripple_im].into_iter().enumerate() {
            let found = read(p, RIPPLE + part, 0);
            p.set(sum, found);
        }
    });

    assembler.finish(
        |p| {
            notch.forget(p);
            Tuner::await_input(p);
            p.set(tuner.sign, 1);
            p.set(misses, FORGET_AFTER);
            p.set(gain_re, NOMINAL);
        },
        |p| {
            p.when([misses.at_least(FORGET_AFTER)], |p| {
                p.set(misses, FORGET_AFTER);
                p.set(tuner.frequency, Input::Center);
                p.set(home, Input::Center);
            });
            p.set(notch.start, start);
            p.set(notch.center, tuner.frequency);
            p.call(set_notch);
            p.when([misses.at_least(RETIME_AFTER)], |p| {
                p.call(move_to);
                p.call(tuner.seek);
                p.output(Output::Read, 2 * SYMBOLS);
                p.set(tuner.expected, Input::Level);
                p.call(tuner.set_gain);
                p.call(measure_ripple);
                // The second samples belong a quarter of a symbol after the peaks.
                let angle = arithmetic.angle(p, ripple_re, ripple_im);
                p.set(start, start - (((angle - WHOLE / 4) * SYMBOL) >> 16));
                write(p, FIT, 0);
                p.call(search_carrier);
                p.call(retune);
            });
            p.when([afresh.nonzero()], |p| {
                p.set(
                    tuner.position,
                    start - (RUN_IN as i32 * SYMBOL + trackers.lead()),
                );
                trackers.begin(p, [gain_re, gain_im]);
                trackers.run_in(p, tuner, decisions, RUN_IN);
                p.set(afresh, 0);
            });
            p.call(move_to);
            trackers.run_slot(p, tuner, decisions);
            p.call(survey);
            trackers.end_slot(p, arithmetic);
            p.call(decisions.send);

            p.add(misses, 1);
            p.when([decisions.signal.nonzero()], |p| {
                p.set(misses, 0);
                lean(p, trackers, leaning, |p, alias| {
                    p.call(measure_ripple);
                    p.when([ripple_im.at_least(RANDOM_RIPPLE)], |p| {
                        p.add(tuner.frequency, alias);
                        p.set(home, tuner.frequency);
                        p.set(afresh, 1);
                        p.set(leaning, 0);
                    });
                });
            });
            p.when(
                [misses.equals(0), decisions.quality.below(DOUBTFUL_QUALITY)],
                |p| {
                    p.set(kept, tuner.position);
                    p.call(search_carrier);
                    p.set(tuner.position, kept);
                    p.either(
                        found.near(0, ASTRAY.0),
                        |_| {},
                        |p| p.when([best.at_least(ASTRAY.1)], |p| p.call(retune)),
                    );
                },
            );
            p.add(start, SLOT);
            p.call(move_to);
            p.when([decisions.signal.nonzero()], |p| {
                p.either(
                    [settling.nonzero()],
                    |p| {
                        p.add(settling, -1);
                        p.set(offset, offset - (offset >> 2));
                        p.set(late, late >> 1);
                    },
                    |p| {
                        p.set(offset, (offset + 2) >> 2);
                        p.set(late, late >> 2);
                        // Under simulcast the centre swings between the paths. Follow only its mean.
                        p.when([decisions.winner.nonzero()], |p| p.set(late, late >> 2));
                    },
                );
                p.at_most(offset, LARGEST_STEP);
                p.at_least(offset, -LARGEST_STEP);
                p.add(tuner.frequency, offset);
                p.add(start, late);
            });
            tuner.follow_level(p, decisions.level);
        },
    )
}

/// Calls `hop` with the way to go, if the carrier seems to be at an alias. `slots` counts those
/// summed so far.
///
/// Only the spectrum's centre tells a carrier from its aliases, and only for random symbols. An echo
/// also makes the spectrum lean, but it widens the pulse, which a carrier offset does not.
fn lean(
    p: &mut Assembler,
    trackers: Trackers,
    slots: Variable,
    hop: impl FnOnce(&mut Assembler, Variable),
) {
    let [lean, curve, power, alias, size, steady, last_power, change] = p.variables();
    p.when([slots.equals(0)], |p| {
        [lean, curve, power, steady]
            .into_iter()
            .for_each(|sum| p.set(sum, 0));
    });
    for (sum, register) in [(lean, LEAN), (curve, CURVE), (power, POWER)] {
        let found = trackers.best(p, register);
        p.set(sum, sum - (sum >> 6) + found);
    }
    p.set(change, Input::Trellis - last_power);
    p.add(last_power, change);
    p.when([change.below(0)], |p| p.set(change, -change));
    p.either(
        [change.below(last_power >> 2)],
        |p| p.add(steady, 1),
        |p| p.set(steady, 0),
    );
    p.at_most(steady, LEAN_SLOTS.0);
    p.add(slots, 1);
    p.at_most(slots, LEAN_SLOTS.1);

    p.set(size, lean);
    p.when([size.below(0)], |p| p.set(size, -lean));
    p.set(alias, 0);
    p.when([lean.at_least(power >> 3)], |p| p.set(alias, ALIAS));
    p.when([lean.below(-(power >> 3))], |p| p.set(alias, -ALIAS));
    p.when(
        [steady.below(LEAN_SLOTS.0), slots.below(LEAN_SLOTS.1)],
        |p| p.set(alias, 0),
    );
    p.when([alias.nonzero(), curve.below(-(size >> 5))], |p| {
        hop(p, alias)
    });
}
