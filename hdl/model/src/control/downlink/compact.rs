//! The compact subscriber's program.

use std::f64::consts::TAU;

use super::{Downlink, HALF_SYNC, SEARCH_AFTER, SYNC_LEAD};
use crate::blocks::sequencer::Program;
use crate::blocks::soft_output::Pass;
use crate::blocks::trellis::dqpsk::{DRIFT_SCALE, EARLY, LAST_TURN, STEPS};
use crate::blocks::trellis::{FIELD_WORDS, FLOOR, ONE, SCORE, STATES, TRACKER_WORDS, TRACKERS};
use crate::control::arithmetic::{WHOLE, fraction};
use crate::control::assembler::{Assembler, Routine};
use crate::control::decisions::{Calibration, Curve, Scaling};
use crate::control::expression::{Compare, Variable};
use crate::control::ports::{Input, Output, TO_TRELLIS};
use crate::control::survivors::Survivors;
use crate::control::tuner::{SAMPLE, SLOT};
use crate::waveform::{DOWNLINK_SYNC, dqpsk_pulse};
use crate::{Build, SLOT_SYMBOLS, SYMBOL_SAMPLES};

/// Fitted in white noise, where noise alone stays 2 dB below a signal's quality.
const CALIBRATION: Calibration = Calibration {
    signal_quality: 8,
    noise_quality: 16,
    quality_scale: 1.0,
    curves: &[Curve::new(0.875, 23, 0.3)],
};

/// Symbols of the next slot that the trellis sees before a slot is decided. It is odd, so that
/// every run has an even number of symbols.
const LOOKAHEAD: usize = 5;
/// Symbols that the trellis runs from there until the lookahead is full.
const RUN_IN: usize = HALF_SYNC - 1 + LOOKAHEAD;
/// The equalizer's taps.
const TAPS: usize = 6;
/// The tap that timing keeps at the pulse's peak. It is early, so that the taps cannot also hold
/// the pulse a symbol earlier, and settle there after a fade.
const PEAK_TAP: i32 = 2;
/// How far the taps' centre may be from that tap, in 256ths of one, before they count as slipped.
const SLIPPED: i32 = 340;
/// The tracker that equalizes.
const EQUALIZER: usize = 2;

/// The share of a slot's frequency error that is corrected.
const FREQUENCY_LOOP: f64 = 0.25;

struct Compact {
    link: Downlink,
    survivors: Survivors,
    /// The tracker that ran the lookahead.
    last_winner: Variable,
}

pub fn program(scaling: Scaling) -> Program {
    let mut assembler = Assembler::new(Build::Compact);
    let p = &mut assembler;
    let survivors = Survivors::new(p);
    let link = Downlink::new(p, &CALIBRATION, scaling, |p, out| survivors.choose(p, out));
    let Downlink {
        tuner,
        decisions,
        misses,
        ..
    } = link;
    let [last_winner] = p.variables();
    let this = Compact {
        link,
        survivors,
        last_winner,
    };
    // To the first sample not yet read for the slot.
    let ahead = (RUN_IN * SYMBOL_SAMPLES) as i32 * SAMPLE - SYNC_LEAD;
    let move_to = tuner.mover(p, decisions.start, ahead);
    assembler.finish(
        |p| link.start(p),
        |p| {
            p.when([misses.at_least(SEARCH_AFTER)], |p| link.search(p));
            p.when([link.afresh.nonzero()], |p| this.restart(p));
            this.run_slot(p, move_to);
            link.check_sync(p);
            p.call(decisions.send);
            p.when(
                [misses.at_least(SEARCH_AFTER), decisions.signal.nonzero()],
                |p| this.search_decisions(p),
            );
            p.add(decisions.start, SLOT);
            p.call(move_to);
            p.when([decisions.signal.nonzero()], |p| {
                this.follow_carrier(p);
                this.follow_timing(p);
            });
            tuner.follow_level(p, decisions.level);
            this.share_survivors(p);
        },
    )
}

impl Compact {
    fn search_decisions(&self, p: &mut Assembler) {
        const UPRIGHT: i32 = DOWNLINK_SYNC.bits as i32;
        const MIRRORED: i32 = UPRIGHT ^ 0xAAAA_AAAA_u32 as i32;
        let link = self.link;
        link.search_decisions(p, 1, |p, [word, late]| {
            p.when([word.equals(MIRRORED)], |p| {
                p.set(link.tuner.sign, -link.tuner.sign);
                link.start_blind(p);
            });
            p.when([word.equals(UPRIGHT)], |p| link.lock_late(p, late));
        });
    }

    /// Starts the trellis where the slot's sync word would begin, with an undistorted pulse.
    fn restart(&self, p: &mut Assembler) {
        let Downlink {
            tuner, decisions, ..
        } = self.link;
        let [re, im] = self.link.acquisition.channel;
        let pulse: [i32; TAPS] = std::array::from_fn(|n| {
            (16_384.0 * dqpsk_pulse(f64::from(n as i32 - PEAK_TAP) / 2.0)).round() as i32
        });
        let pulse = p.table(&pulse).indexed();
        let [tap] = p.variables();
        p.set(tap, 0);
        p.repeat_while(tap.below(TAPS), |p| {
            p.index(tap);
            let packed = (((im * pulse) >> 14) << 16) + (((re * pulse) >> 14) & 0xFFFF);
            self.survivors.fill(p, tap * FIELD_WORDS + EARLY[0], packed);
            p.add(tap, 1);
        });
        self.survivors.fill(p, LAST_TURN, i32::from(ONE.re));
        p.call(self.survivors.begin);
        p.set(tuner.position, decisions.start - SYNC_LEAD);
        p.call(tuner.seek);
        p.output(Output::Read, TO_TRELLIS + 2 * RUN_IN as i32);
        p.call(self.survivors.forget_costs);
        p.set(self.last_winner, 0);
        p.set(self.link.afresh, 0);
    }

    fn run_slot(&self, p: &mut Assembler, move_to: Routine) {
        let (
            Downlink {
                tuner, decisions, ..
            },
            last_winner,
        ) = (self.link, self.last_winner);
        p.call(move_to);
        p.call(tuner.seek);
        p.output(Output::Read, TO_TRELLIS + 2 * SLOT_SYMBOLS as i32);
        p.call(decisions.judge);
        self.survivors.pass(
            p,
            decisions.winner,
            SLOT_SYMBOLS,
            2 * (SLOT_SYMBOLS + LOOKAHEAD),
        );
        p.output(
            Output::Pass,
            (last_winner << Pass::TRACKER_SHIFT) + LOOKAHEAD,
        );
        p.set(last_winner, decisions.winner);
    }

    /// A tracker turns by its steps times the phase error, so the sum of errors gives the offset.
    fn follow_carrier(&self, p: &mut Assembler) {
        let Downlink {
            tuner, decisions, ..
        } = self.link;
        let slot_samples = (SLOT_SYMBOLS * SYMBOL_SAMPLES) as f64;
        let per_drift = f64::from(WHOLE) / TAU / slot_samples / f64::from(DRIFT_SCALE);
        let weights = STEPS.map(|(gain, tap)| fraction(FREQUENCY_LOOP * per_drift * (gain + tap)));
        let weight = p.table(&weights).indexed();
        p.index(decisions.winner);
        let drift = self.survivors.best(p, SCORE) >> 16;
        p.add(
            tuner.frequency,
            ((drift * weight + WHOLE / 2) >> 16) * tuner.sign,
        );
    }

    /// Moves the timing a quarter of the way to the centre of the taps' power.
    fn follow_timing(&self, p: &mut Assembler) {
        let decisions = self.link.decisions;
        let [field, tap, tap_im, power, moment, error] = p.variables();
        p.set(power, 0);
        p.set(moment, 0);
        p.set(field, EARLY[0] + TAPS * FIELD_WORDS);
        p.repeat_while(!field.equals(EARLY[0]), |p| {
            p.add(moment, power);
            p.set(field, field - FIELD_WORDS);
            let value = self.survivors.best(p, field);
            p.set(tap, value);
            p.set(tap_im, tap >> 16);
            p.add(power, ((tap * tap) >> 7) + ((tap_im * tap_im) >> 7));
        });
        p.when([power.nonzero()], |p| {
            let centre = self.link.arithmetic.ratio(p, moment, power << 3);
            // In 256ths of a tap, and so in 1024ths of the distance that the timing is off.
            p.set(error, (centre >> 5) - PEAK_TAP * 256);
            p.when(
                [
                    decisions.winner.equals(EQUALIZER),
                    self.link.locked.nonzero(),
                ],
                |p| {
                    p.either(error.near(0, SLIPPED), |_| {}, |p| self.link.start_blind(p));
                    // Under simulcast the centre swings between the paths. Follow only its mean.
                    p.set(error, error >> 2);
                },
            );
            p.add(decisions.start, error);
        });
    }

    /// Every tracker goes on from the winner's survivors, with the sums of phase errors cleared.
    fn share_survivors(&self, p: &mut Assembler) {
        let winner = self.link.decisions.winner;
        let [word, value] = p.variables();
        let copy = |p: &mut Assembler, stride: usize| {
            for tracker in 0..TRACKERS {
                p.output(Output::Address, word + tracker * stride);
                p.output(Output::Trellis, value);
            }
        };
        p.set(word, FLOOR);
        p.output(Output::Address, word + winner);
        p.set(value, Input::Trellis);
        copy(p, 1);
        p.set(word, 0);
        p.repeat_while(word.below(LAST_TURN + FIELD_WORDS), |p| {
            p.output(Output::Address, winner * TRACKER_WORDS + word);
            p.set(value, Input::Trellis);
            p.when([word.below(SCORE + STATES)], |p| {
                p.set(value, value & 0xFFFF)
            });
            copy(p, TRACKER_WORDS);
            p.add(word, 1);
            p.when([(word & STATES).nonzero()], |p| {
                p.add(word, FIELD_WORDS - STATES)
            });
        });
    }
}
