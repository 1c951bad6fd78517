//! The subscriber's control program, which follows a continuous H-DQPSK downlink.
//!
//! The trellis runs a slot at a time, locked or not. The decisions confirm the lock by the S-ISCH,
//! and the search runs only while that is missing.

use std::f64::consts::TAU;

use super::acquisition::Acquisition;
use super::arithmetic::{Arithmetic, WHOLE, fraction};
use super::assembler::{Assembler, Routine};
use super::decisions::{Decisions, Knee, Scaling};
use super::expression::{Compare, Variable};
use super::ports::{Input, Output, TO_TRELLIS};
use super::tuner::{SAMPLE, SLOT, Tuner, symbols};
use crate::blocks::sequencer::Program;
use crate::blocks::soft_output::Pass;
use crate::blocks::trellis::dqpsk::{DRIFT_SCALE, EARLY, LAST_TURN, STEPS};
use crate::blocks::trellis::{
    FIELD_WORDS, FLOOR, NOMINAL, ONE, SCORE, STATES, TRACKER_WORDS, TRACKERS,
};
use crate::slot::flag;
use crate::waveform::{DOWNLINK_SYNC, dqpsk_pulse};
use crate::{Link, SLOT_SYMBOLS, SYMBOL_SAMPLES};

const LINK: Link = Link::Down;
const KNEE: Knee = Knee {
    base: 23,
    growth: 0.3,
};

/// Symbols of the sync word on each side of a slot's start.
const HALF_SYNC: usize = DOWNLINK_SYNC.symbols / 2;
/// Symbols of the next slot that the trellis sees before a slot is decided. It is odd, so that
/// every run has an even number of symbols.
const LOOKAHEAD: usize = 5;
/// From the peak of a sync word's first symbol to the start of its slot.
const SYNC_LEAD: i32 = (HALF_SYNC * SYMBOL_SAMPLES) as i32 * SAMPLE;
/// Samples by which the sync word's template begins before that peak.
const TEMPLATE_LEAD: i32 = 2;
/// Symbols that the trellis runs from there until the lookahead is full.
const RUN_IN: usize = HALF_SYNC - 1 + LOOKAHEAD;
/// How far before the expected sync word the search begins.
const SEARCH_BACK: i32 = 128 * SAMPLE;
/// The equalizer's taps.
const TAPS: usize = 6;
/// The tap that timing keeps at the pulse's peak. It is early, so that the taps cannot also hold
/// the pulse a symbol earlier, and settle there after a fade.
const PEAK_TAP: i32 = 2;
/// How far the taps' centre may be from that tap, in 256ths of one, before they count as slipped.
const SLIPPED: i32 = 340;
/// The tracker that equalizes.
const EQUALIZER: usize = 2;

/// The fit of a sync word that is believed alone. Random data stays below it.
const SURE_FIT: f64 = 0.85;
/// The fit of each of two sync words, a slot apart, that are believed together.
const PAIR_FIT: f64 = 0.42;
/// Wrong bits allowed in an S-ISCH. Read one symbol off, it has nine.
const SYNC_ERRORS: i32 = 6;
/// Slots without an S-ISCH before the search runs. Two in a row have none by design.
const SEARCH_AFTER: i32 = 4;
/// Slots without an S-ISCH before the lock is given up.
const UNLOCK_AFTER: i32 = 24;
/// The share of a slot's frequency error that is corrected.
const FREQUENCY_LOOP: f64 = 0.25;

struct Downlink {
    arithmetic: Arithmetic,
    tuner: Tuner,
    acquisition: Acquisition,
    decisions: Decisions,
    /// The tuner's frequency, phase, sign and expected level, kept while the search uses it.
    kept: [Variable; 4],
    /// [`flag::LOCKED`] or 0.
    locked: Variable,
    /// Slots since the last S-ISCH.
    misses: Variable,
    /// Wrong bits in the half of an S-ISCH that ended the last slot.
    tail_errors: Variable,
    /// The tracker that ran the lookahead.
    last_winner: Variable,
    /// Whether the trellis has to start afresh.
    afresh: Variable,
}

pub fn program(scaling: Scaling) -> Program {
    let mut assembler = Assembler::new();
    let p = &mut assembler;
    let arithmetic = Arithmetic::new(p);
    let tuner = Tuner::new(p, 2 * symbols(LINK), arithmetic);
    let acquisition = Acquisition::new(p, LINK, arithmetic, tuner);
    let decisions = Decisions::new(p, LINK, arithmetic, tuner, &KNEE, scaling);
    let [locked, misses, tail_errors, last_winner, afresh] = p.variables();
    let kept = p.variables();
    let this = Downlink {
        arithmetic,
        tuner,
        acquisition,
        decisions,
        kept,
        locked,
        misses,
        tail_errors,
        last_winner,
        afresh,
    };
    let move_to = this.mover(p);
    assembler.finish(
        |p| {
            Tuner::await_input(p);
            p.set(misses, UNLOCK_AFTER);
        },
        |p| {
            p.when([misses.at_least(SEARCH_AFTER)], |p| this.search(p));
            p.when([afresh.nonzero()], |p| this.restart(p));
            this.run_slot(p, move_to);
            this.check_sync(p);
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
            this.follow_level(p);
            this.share_survivors(p);
        },
    )
}

impl Downlink {
    /// A routine that moves the tuner to the first sample not yet read for the slot at
    /// `decisions.start`, and the oscillator's phase with it.
    fn mover(&self, p: &mut Assembler) -> Routine {
        let (tuner, start) = (self.tuner, self.decisions.start);
        let ahead = (RUN_IN * SYMBOL_SAMPLES) as i32 * SAMPLE - SYNC_LEAD;
        let [from] = p.variables();
        p.routine(|p| {
            p.set(from, tuner.position >> 8);
            p.set(tuner.position, start + ahead);
            p.add(
                tuner.phase,
                ((tuner.position >> 8) - from) * tuner.frequency,
            );
        })
    }

    fn search(&self, p: &mut Assembler) {
        let Self {
            tuner,
            acquisition,
            decisions,
            ..
        } = *self;
        let tuning = [tuner.frequency, tuner.phase, tuner.sign, tuner.expected];
        let [position, believed, last_position, last_sign] = p.variables();
        p.set(position, tuner.position);
        self.kept
            .into_iter()
            .zip(tuning)
            .for_each(|(kept, live)| p.set(kept, live));
        p.set(tuner.position, decisions.start - (SYNC_LEAD + SEARCH_BACK));
        p.set(acquisition.positions, 2 * SLOT_SYMBOLS);
        p.call(acquisition.find);

        p.set(believed, acquisition.fit - fraction(SURE_FIT));
        p.either(
            [acquisition.fit.at_least(fraction(PAIR_FIT))],
            |p| {
                let [not_late, not_early] = (tuner.position - SLOT).near(last_position, 4 * SAMPLE);
                p.when([tuner.sign.equals(last_sign), not_late, not_early], |p| {
                    p.set(believed, 0)
                });
                p.set(last_position, tuner.position);
                p.set(last_sign, tuner.sign);
            },
            |p| p.set(last_sign, 0),
        );

        let adopt = |p: &mut Assembler| {
            p.set(
                decisions.start,
                tuner.position + (SYNC_LEAD + TEMPLATE_LEAD * SAMPLE),
            );
            p.set(tuner.phase, tuner.frequency * TEMPLATE_LEAD);
            p.set(self.locked, flag::LOCKED);
            p.set(self.afresh, 1);
            p.set(self.misses, 0);
            p.set(self.tail_errors, 0);
        };
        p.either([believed.at_least(0)], adopt, |p| {
            p.set(tuner.position, position);
            self.kept
                .into_iter()
                .zip(tuning)
                .for_each(|(kept, live)| p.set(live, kept));
            // With nothing to follow, try a signal that has no sync word and is where it should be.
            p.when([(self.locked + decisions.signal).equals(0)], |p| {
                p.set(tuner.frequency, Input::Center);
                p.set(tuner.expected, acquisition.level - (acquisition.level >> 3));
                p.set(tuner.sign, 1);
                self.start_blind(p);
            });
            p.call(tuner.set_gain);
        });
    }

    /// Looks for the last 32 bits of the sync word among the decisions. A strong, steady echo hides
    /// the word from the search, while the equalizer reads it well.
    fn search_decisions(&self, p: &mut Assembler) {
        const UPRIGHT: i32 = DOWNLINK_SYNC.bits as i32;
        const MIRRORED: i32 = UPRIGHT ^ 0xAAAA_AAAA_u32 as i32;
        // `late` counts the bits by which a word that ends here is later than it should be.
        let ([word, late], end) = (p.variables(), 2 * (SLOT_SYMBOLS - HALF_SYNC));
        p.output(Output::Cursor, 0);
        p.set(late, -2 * HALF_SYNC as i32);
        p.repeat_while(late.below(end), |p| {
            p.set(word, ((Input::Margin >> 15) & 1) + word + word);
            p.add(late, 1);
            p.when([word.equals(MIRRORED)], |p| {
                p.set(self.tuner.sign, -self.tuner.sign);
                self.start_blind(p);
            });
            p.when([word.equals(UPRIGHT)], |p| {
                p.add(
                    self.decisions.start,
                    late * (SYMBOL_SAMPLES as i32 * SAMPLE / 2),
                );
                p.set(self.locked, flag::LOCKED);
                p.set(self.misses, 0);
            });
        });
    }

    /// Has the trellis start afresh, and find the channel's phase for itself.
    fn start_blind(&self, p: &mut Assembler) {
        p.set(self.acquisition.channel[0], NOMINAL);
        p.set(self.acquisition.channel[1], 0);
        p.set(self.afresh, 1);
    }

    /// Starts the trellis where the slot's sync word would begin, with an undistorted pulse.
    fn restart(&self, p: &mut Assembler) {
        let Self {
            tuner, decisions, ..
        } = *self;
        let [re, im] = self.acquisition.channel;
        let pulse: [i32; TAPS] = std::array::from_fn(|n| {
            (16_384.0 * dqpsk_pulse(f64::from(n as i32 - PEAK_TAP) / 2.0)).round() as i32
        });
        let pulse = p.table(&pulse).indexed();
        let [tap] = p.variables();
        p.set(tap, 0);
        p.repeat_while(tap.below(TAPS), |p| {
            p.index(tap);
            let packed = (((im * pulse) >> 14) << 16) + (((re * pulse) >> 14) & 0xFFFF);
            decisions.fill(p, tap * FIELD_WORDS + EARLY[0], packed);
            p.add(tap, 1);
        });
        decisions.fill(p, LAST_TURN, i32::from(ONE.re));
        p.call(decisions.begin);
        p.set(tuner.position, decisions.start - SYNC_LEAD);
        p.call(tuner.seek);
        p.output(Output::Read, TO_TRELLIS + 2 * RUN_IN as i32);
        p.call(decisions.forget_costs);
        p.set(self.last_winner, 0);
        p.set(self.afresh, 0);
    }

    fn run_slot(&self, p: &mut Assembler, move_to: Routine) {
        let Self {
            tuner,
            decisions,
            last_winner,
            ..
        } = *self;
        p.call(move_to);
        p.call(tuner.seek);
        p.output(Output::Read, TO_TRELLIS + 2 * SLOT_SYMBOLS as i32);
        p.call(decisions.judge);
        decisions.pass(p, SLOT_SYMBOLS, 2 * (SLOT_SYMBOLS + LOOKAHEAD));
        p.output(
            Output::Pass,
            (last_winner << Pass::TRACKER_SHIFT) + LOOKAHEAD,
        );
        p.set(last_winner, decisions.winner);
    }

    fn check_sync(&self, p: &mut Assembler) {
        let Self {
            decisions,
            misses,
            locked,
            ..
        } = *self;
        p.add(misses, 1);
        p.when([misses.at_least(UNLOCK_AFTER)], |p| {
            p.set(misses, UNLOCK_AFTER);
            p.set(locked, 0);
        });
        p.set(decisions.errors, self.tail_errors);
        decisions.count_errors(p, 0, DOWNLINK_SYNC.part(HALF_SYNC, HALF_SYNC));
        p.set(decisions.flags, locked);
        p.when(
            [locked.nonzero(), decisions.errors.below(SYNC_ERRORS + 1)],
            |p| {
                p.set(decisions.flags, flag::LOCKED | flag::SYNC);
                p.set(misses, 0);
            },
        );
        p.set(decisions.errors, 0);
        decisions.count_errors(
            p,
            SLOT_SYMBOLS - HALF_SYNC,
            DOWNLINK_SYNC.part(0, HALF_SYNC),
        );
        p.set(self.tail_errors, decisions.errors);
    }

    /// A tracker turns by its steps times the phase error, so the sum of errors gives the offset.
    fn follow_carrier(&self, p: &mut Assembler) {
        let Self {
            tuner, decisions, ..
        } = *self;
        let slot_samples = (SLOT_SYMBOLS * SYMBOL_SAMPLES) as f64;
        let per_drift = f64::from(WHOLE) / TAU / slot_samples / f64::from(DRIFT_SCALE);
        let weights = STEPS.map(|(gain, tap)| fraction(FREQUENCY_LOOP * per_drift * (gain + tap)));
        let weight = p.table(&weights).indexed();
        p.index(decisions.winner);
        let drift = decisions.best(p, SCORE) >> 16;
        p.add(
            tuner.frequency,
            ((drift * weight + WHOLE / 2) >> 16) * tuner.sign,
        );
    }

    /// Moves the timing a quarter of the way to the centre of the taps' power.
    fn follow_timing(&self, p: &mut Assembler) {
        let decisions = self.decisions;
        let [field, tap, tap_im, power, moment, error] = p.variables();
        p.set(power, 0);
        p.set(moment, 0);
        p.set(field, EARLY[0] + TAPS * FIELD_WORDS);
        p.repeat_while(!field.equals(EARLY[0]), |p| {
            p.add(moment, power);
            p.set(field, field - FIELD_WORDS);
            let value = decisions.best(p, field);
            p.set(tap, value);
            p.set(tap_im, tap >> 16);
            p.add(power, ((tap * tap) >> 7) + ((tap_im * tap_im) >> 7));
        });
        p.when([power.nonzero()], |p| {
            let centre = self.arithmetic.ratio(p, moment, power << 3);
            // In 256ths of a tap, and so in 1024ths of the distance that the timing is off.
            p.set(error, (centre >> 5) - PEAK_TAP * 256);
            p.when(
                [decisions.winner.equals(EQUALIZER), self.locked.nonzero()],
                |p| {
                    p.either(error.near(0, SLIPPED), |_| {}, |p| self.start_blind(p));
                    // Under simulcast the centre swings between the paths. Follow only its mean.
                    p.set(error, error >> 2);
                },
            );
            p.add(decisions.start, error);
        });
    }

    /// The gain moves slowly enough for the trackers to follow, unless the signal would clip.
    fn follow_level(&self, p: &mut Assembler) {
        let (expected, level) = (self.tuner.expected, self.decisions.level);
        p.either(
            [(level >> 2).at_least(expected)],
            |p| p.set(expected, level >> 1),
            |p| p.add(expected, (level - expected) >> 5),
        );
        p.call(self.tuner.set_gain);
    }

    /// Every tracker goes on from the winner's survivors, with the sums of phase errors cleared.
    fn share_survivors(&self, p: &mut Assembler) {
        let winner = self.decisions.winner;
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
