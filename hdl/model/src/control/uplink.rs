//! The base's control program, which follows the H-CPM bursts of two radios.
//!
//! Voice bursts have no sync word, so each radio's timing, carrier and mirroring are remembered
//! from burst to burst. The radios take alternate slots, but each sends its SACCH, every twelfth
//! slot, in the other's place.

use std::f64::consts::TAU;

use super::acquisition::Acquisition;
use super::arithmetic::{Arithmetic, WHOLE, fraction};
use super::assembler::{Assembler, Routine};
use super::decisions::{Decisions, Knee, Scaling};
use super::expression::{Compare, Variable};
use super::ports::{Input, Output, TO_TRELLIS};
use super::tuner::{SAMPLE, SLOT, Tuner, hertz, symbols};
use crate::blocks::sequencer::Program;
use crate::blocks::trellis::cpm::{DRIFT, GAIN, SLIP, STEPS, WEIGHT};
use crate::blocks::trellis::{NOMINAL, ONE};
use crate::slot::flag;
use crate::waveform::{LAST_PILOT, TEMPLATE_FILL, UPLINK_SYNC, Word};
use crate::{BURST_SYMBOLS, FILL_SYMBOLS, Link, SLOT_SYMBOLS, SYMBOL_SAMPLES};

const LINK: Link = Link::Up;
const KNEE: Knee = Knee {
    base: 3,
    growth: 0.44,
};

/// From the start of a burst to the first sample of its template.
const TEMPLATE_START: i32 = ((FILL_SYMBOLS - TEMPLATE_FILL) * SYMBOL_SAMPLES + 1) as i32 * SAMPLE;
/// How far, in samples, a burst may be from the slot grid: two radios differ by their distances.
const GRID_SLACK: i32 = 96;
/// Slots without a burst before the search covers whole slots.
const GRID_LOST_AFTER: i32 = 3;
/// Slots without a burst before a radio is forgotten.
const FORGET_AFTER: i32 = 48;
const SUPERFRAME: i32 = 12;

/// The fit of a sync word that is worth decoding a burst for.
const TRIAL_FIT: f64 = 0.5;
/// Wrong bits allowed in a decoded sync word.
const SYNC_ERRORS: i32 = 5;
/// Wrong bits allowed in the closing pilot, for a burst to move the loops.
const PILOT_ERRORS: i32 = 2;
/// The symbols of the DUID, and its code word for a scrambled SACCH. A clear SACCH has the
/// complement, and every other burst differs from both in four bits.
const DUID: ([usize; 4], Word) = ([46, 83, 132, 169], Word::new(0x39, 4));

/// The share of a burst's frequency error that is corrected.
const FREQUENCY_LOOP: f64 = 0.3;
/// The share of a burst's timing error that is corrected.
const TIMING_LOOP: f64 = 0.5;
/// The mean square of the phase's slope, in radians a half symbol, for random symbols.
const SLOPE_POWER: f64 = 1.0;

/// What is remembered of each radio. The sequencer's index picks one.
#[derive(Clone, Copy)]
struct Radios {
    /// Slots until the radio is forgotten; 0 if it is not known.
    life: Variable,
    /// Where its template would begin in this slot.
    position: Variable,
    frequency: Variable,
    sign: Variable,
    /// The level of its last burst.
    level: Variable,
    /// The place of its SACCH in the count of slots, from 1; 0 if that is not known.
    sacch: Variable,
}

struct Uplink {
    tuner: Tuner,
    acquisition: Acquisition,
    decisions: Decisions,
    radios: Radios,
    /// Where a template would begin in this slot, by the last burst of either radio.
    grid: Variable,
    /// The count of slots, from 1 to 12.
    slot: Variable,
    /// Slots since the last burst.
    quiet: Variable,
    /// The radio that this slot belongs to.
    owner: Variable,
    /// Nonzero if a burst with a sync word must not replace what is remembered of that radio.
    stranger: Variable,
}

pub fn program(scaling: Scaling) -> Program {
    let mut assembler = Assembler::new();
    let p = &mut assembler;
    let arithmetic = Arithmetic::new(p);
    let tuner = Tuner::new(p, 2 * symbols(LINK), arithmetic);
    let acquisition = Acquisition::new(p, LINK, arithmetic, tuner);
    let decisions = Decisions::new(p, LINK, arithmetic, tuner, &KNEE, scaling);
    let [life, position, frequency, sign, level, sacch] = [(); 6].map(|()| p.array(2));
    let radios = Radios {
        life,
        position,
        frequency,
        sign,
        level,
        sacch,
    };
    let [grid, slot, quiet, owner, stranger] = p.variables();
    let this = Uplink {
        tuner,
        acquisition,
        decisions,
        radios,
        grid,
        slot,
        quiet,
        owner,
        stranger,
    };
    let recall = p.routine(|p| this.recall(p));
    let decode = p.routine(|p| this.decode(p));
    assembler.finish(
        |p| {
            Tuner::await_input(p);
            p.set(grid, TEMPLATE_START);
            p.set(slot, 1);
            p.set(quiet, GRID_LOST_AFTER);
        },
        |p| {
            this.choose_owner(p);
            this.search(p);
            p.set(decisions.flags, 0);
            p.when([acquisition.fit.at_least(fraction(TRIAL_FIT))], |p| {
                this.try_sync(p, recall, decode);
            });
            p.index(owner);
            p.when([decisions.flags.equals(0), life.indexed().nonzero()], |p| {
                p.call(recall);
                p.call(decode);
                // What is far fainter than the radio was is a spur, which also fits the modulation.
                p.index(owner);
                let loud_enough = decisions.level.at_least(level.indexed() >> 5);
                p.when([decisions.signal.nonzero(), loud_enough], |p| {
                    p.set(decisions.flags, flag::LOCKED)
                });
            });
            p.when([decisions.flags.nonzero()], |p| {
                p.add(decisions.flags, owner * flag::RADIO);
                p.set(decisions.start, tuner.position - TEMPLATE_START);
                p.call(decisions.send);
                this.follow(p);
            });
            this.next_slot(p);
        },
    )
}

impl Uplink {
    fn choose_owner(&self, p: &mut Assembler) {
        p.set(self.owner, self.slot & 1);
        for radio in 0..2 {
            let due = self.radios.sacch.offset(radio).equals(self.slot);
            p.when([due], |p| p.set(self.owner, radio));
        }
    }

    fn search(&self, p: &mut Assembler) {
        let positions = self.acquisition.positions;
        p.set(self.tuner.position, self.grid - GRID_SLACK * SAMPLE);
        p.set(positions, GRID_SLACK / 2);
        p.when([self.quiet.at_least(GRID_LOST_AFTER)], |p| {
            p.set(positions, 2 * SLOT_SYMBOLS)
        });
        p.call(self.acquisition.find);
    }

    /// Tunes to the radio that the index picks.
    fn recall(&self, p: &mut Assembler) {
        p.set(self.tuner.position, self.radios.position.indexed());
        p.set(self.tuner.frequency, self.radios.frequency.indexed());
        p.set(self.tuner.sign, self.radios.sign.indexed());
    }

    /// Decodes a burst where the search points, and sets the flags if its sync word is there.
    fn try_sync(&self, p: &mut Assembler, recall: Routine, decode: Routine) {
        let Self {
            tuner,
            decisions,
            radios,
            ..
        } = *self;
        // Many bursts tell a known radio's timing and carrier better than one sync word.
        p.index(self.owner);
        let same_radio = [
            radios.life.indexed().nonzero(),
            tuner.sign.equals(radios.sign.indexed()),
        ]
        .into_iter()
        .chain(tuner.position.near(radios.position.indexed(), 2 * SAMPLE))
        .chain(tuner.frequency.near(radios.frequency.indexed(), hertz(150)));
        p.set(self.stranger, radios.life.indexed());
        p.when(same_radio, |p| {
            p.call(recall);
            p.set(self.stranger, 0);
        });
        p.call(decode);

        let half = UPLINK_SYNC.symbols / 2;
        p.set(decisions.errors, 0);
        decisions.count_errors(p, 0, UPLINK_SYNC.part(0, half));
        decisions.count_errors(p, half, UPLINK_SYNC.part(half, half));
        p.when(
            [
                decisions.signal.nonzero(),
                decisions.errors.below(SYNC_ERRORS + 1),
            ],
            |p| {
                p.set(decisions.flags, flag::LOCKED | flag::SYNC);
                p.when(
                    [tuner.position.at_least(self.grid + 2 * GRID_SLACK * SAMPLE)],
                    |p| {
                        for variable in [radios.life, radios.sacch] {
                            (0..2).for_each(|radio| p.set(variable.offset(radio), 0));
                        }
                        p.set(self.owner, self.slot & 1);
                    },
                );
                self.settle_owner(p);
            },
        );
    }

    /// Reads the DUID for whether the burst is a SACCH. If it is in doubt, the guess stands,
    /// but a burst unlike the guessed radio's last may be the other's, and is not remembered.
    fn settle_owner(&self, p: &mut Assembler) {
        let Self {
            decisions,
            owner,
            slot,
            ..
        } = *self;
        let (errors, sacch) = (decisions.errors, self.radios.sacch.indexed());
        p.set(errors, 0);
        for (n, symbol) in DUID.0.into_iter().enumerate() {
            decisions.count_errors(p, symbol - FILL_SYMBOLS, DUID.1.part(n, 1));
        }
        p.when([errors.at_least(4)], |p| p.set(errors, -errors + 8));
        p.when([!errors.equals(2)], |p| p.set(self.stranger, 0));
        p.when([errors.below(2)], |p| {
            p.set(owner, (slot + 1) & 1);
            p.index(owner);
            p.set(sacch, slot);
        });
        p.when([errors.at_least(3)], |p| {
            p.index(owner);
            p.when([sacch.equals(slot)], |p| p.set(sacch, 0));
            p.set(owner, slot & 1);
        });
    }

    /// Runs the trellis over the burst that the tuner points to.
    fn decode(&self, p: &mut Assembler) {
        let Self {
            tuner,
            acquisition,
            decisions,
            ..
        } = *self;
        p.call(tuner.seek);
        p.output(Output::Read, 2 * BURST_SYMBOLS);
        p.set(tuner.expected, Input::Level);
        p.call(tuner.set_gain);

        // The first gain comes from whichever the burst starts with: pilot or sync word.
        let [re, im] = acquisition.segment;
        let [strongest, power, template] = p.variables();
        p.set(strongest, -1);
        p.set(template, acquisition.pilot_template);
        p.repeat_while(template.at_least(0), |p| {
            p.set(acquisition.template, template);
            p.call(tuner.seek);
            p.call(acquisition.correlate);
            p.set(power, re * re + im * im);
            p.when([strongest.below(power)], |p| {
                p.set(strongest, power);
                decisions.fill(p, GAIN, (im << 16) + (re & 0xFFFF));
            });
            p.set(template, template - acquisition.pilot_template);
        });
        decisions.fill(p, DRIFT, 0);
        decisions.fill(p, SLIP, 0);
        p.call(decisions.begin);

        p.call(tuner.seek);
        p.output(Output::Read, 2 * TEMPLATE_FILL);
        p.output(Output::Read, TO_TRELLIS + 2 * BURST_SYMBOLS as i32);
        p.call(decisions.judge);
        p.when([decisions.signal.nonzero()], |p| {
            decisions.pass(p, BURST_SYMBOLS, 2 * BURST_SYMBOLS)
        });
    }

    /// Remembers the burst's timing and carrier for its radio, corrected by the best survivor.
    fn follow(&self, p: &mut Assembler) {
        let Self {
            tuner,
            decisions,
            radios,
            ..
        } = *self;
        // What a survivor's sum comes to if both samples of every symbol are a radian off.
        let weighted_power =
            f64::from(NOMINAL).powi(2) * f64::from(WEIGHT.re) / f64::from(ONE.re).powi(2);
        let radian = (2 * BURST_SYMBOLS) as f64 * weighted_power;
        let per_drift = -f64::from(WHOLE) / TAU / SYMBOL_SAMPLES as f64 / radian;
        let weights = STEPS.map(|step| fraction(FREQUENCY_LOOP * per_drift * step));
        let weight = p.table(&weights).indexed();
        let per_slip = -f64::from(4 * SAMPLE) / SLOPE_POWER / radian;

        p.set(decisions.errors, 0);
        decisions.count_errors(p, BURST_SYMBOLS - LAST_PILOT.symbols, LAST_PILOT);
        p.when([(decisions.flags & flag::SYNC).nonzero()], |p| {
            p.set(decisions.errors, self.stranger * (PILOT_ERRORS + 1))
        });
        p.when([decisions.errors.below(PILOT_ERRORS + 1)], |p| {
            p.index(decisions.winner);
            let drift = decisions.best(p, DRIFT) >> 16;
            p.add(
                tuner.frequency,
                ((drift * weight + WHOLE / 2) >> 16) * tuner.sign,
            );
            let slip = decisions.best(p, SLIP) >> 16;
            p.add(
                tuner.position,
                (slip * fraction(TIMING_LOOP * per_slip)) >> 16,
            );

            p.index(self.owner);
            p.set(radios.position.indexed(), tuner.position);
            p.set(self.grid, tuner.position);
            p.set(radios.frequency.indexed(), tuner.frequency);
            p.set(radios.sign.indexed(), tuner.sign);
            p.set(radios.level.indexed(), decisions.level);
            p.set(radios.life.indexed(), FORGET_AFTER);
            p.set(self.quiet, -1);
        });
    }

    fn next_slot(&self, p: &mut Assembler) {
        let Self {
            radios,
            slot,
            quiet,
            ..
        } = *self;
        p.add(self.grid, SLOT);
        p.when([slot.equals(SUPERFRAME)], |p| p.set(slot, 0));
        p.add(slot, 1);
        p.add(quiet, 1);
        p.at_most(quiet, GRID_LOST_AFTER);
        for radio in 0..2 {
            let life = radios.life.offset(radio);
            p.add(radios.position.offset(radio), SLOT);
            p.either(
                [life.nonzero()],
                |p| p.add(life, -1),
                |p| p.set(radios.sacch.offset(radio), 0),
            );
        }
    }
}
