//! The subscriber's control programs, which follow a continuous H-DQPSK downlink.
//!
//! The trellis runs a slot at a time, locked or not. The decisions confirm the lock by the S-ISCH,
//! and the search runs only while that is missing.

pub mod compact;
mod echo;
pub mod full;

use super::acquisition::Acquisition;
use super::arithmetic::{Arithmetic, fraction};
use super::assembler::Assembler;
use super::decisions::{Calibration, Decisions, Scaling};
use super::expression::{Compare, Variable};
use super::ports::{Input, Output};
use super::tuner::{SAMPLE, SLOT, Tuner, symbols};
use crate::blocks::trellis::NOMINAL;
use crate::slot::flag;
use crate::waveform::DOWNLINK_SYNC;
use crate::{Link, Role, SLOT_SYMBOLS, SYMBOL_SAMPLES};

const LINK: Link = Link::Down;

/// Symbols of the sync word on each side of a slot's start.
const HALF_SYNC: usize = DOWNLINK_SYNC.symbols / 2;
/// From the peak of a sync word's first symbol to the start of its slot.
const SYNC_LEAD: i32 = (HALF_SYNC * SYMBOL_SAMPLES) as i32 * SAMPLE;
/// Samples by which the sync word's template begins before that peak.
const TEMPLATE_LEAD: i32 = 2;
/// How far before the expected sync word the search begins.
const SEARCH_BACK: i32 = 128 * SAMPLE;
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

#[derive(Clone, Copy)]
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
    /// Whether the trellis has to start afresh.
    afresh: Variable,
}

impl Downlink {
    /// `choose` is as for [`Decisions::new`].
    fn new(
        p: &mut Assembler,
        calibration: &Calibration,
        scaling: Scaling,
        choose: impl FnOnce(&mut Assembler, [Variable; 2]),
    ) -> Self {
        let arithmetic = Arithmetic::new(p);
        let tuner = Tuner::new(p, 2 * symbols(LINK), arithmetic);
        let [locked, misses, tail_errors, afresh] = p.variables();
        Self {
            arithmetic,
            tuner,
            acquisition: Acquisition::new(p, LINK, arithmetic, tuner),
            decisions: Decisions::new(
                p,
                Role::Subscriber,
                arithmetic,
                tuner,
                calibration,
                scaling,
                choose,
            ),
            kept: p.variables(),
            locked,
            misses,
            tail_errors,
            afresh,
        }
    }

    fn start(&self, p: &mut Assembler) {
        Tuner::await_input(p);
        p.set(self.misses, UNLOCK_AFTER);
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

    /// Has `each_word` look at the last 32 bits of the decisions, `step` bits further each time. It
    /// also gets the bits by which a sync word that ends there is later than it should be.
    ///
    /// A strong, steady echo hides that word from the search, while the equalizer reads it well.
    fn search_decisions(
        &self,
        p: &mut Assembler,
        step: i32,
        each_word: impl FnOnce(&mut Assembler, [Variable; 2]),
    ) {
        let ([word, late], end) = (p.variables(), 2 * (SLOT_SYMBOLS - HALF_SYNC));
        p.output(Output::Cursor, 0);
        p.set(late, -2 * HALF_SYNC as i32);
        p.repeat_while(late.below(end), |p| {
            for _ in 0..step {
                p.set(word, ((Input::Margin >> 15) & 1) + word + word);
            }
            p.add(late, step);
            each_word(p, [word, late]);
        });
    }

    /// Locks to a sync word that came so many bits late.
    fn lock_late(&self, p: &mut Assembler, late: Variable) {
        p.add(
            self.decisions.start,
            late * (SYMBOL_SAMPLES as i32 * SAMPLE / 2),
        );
        p.set(self.locked, flag::LOCKED);
        p.set(self.misses, 0);
    }

    /// Has the trellis start afresh, and find the channel's phase for itself.
    fn start_blind(&self, p: &mut Assembler) {
        p.set(self.acquisition.channel[0], NOMINAL);
        p.set(self.acquisition.channel[1], 0);
        p.set(self.afresh, 1);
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
}
