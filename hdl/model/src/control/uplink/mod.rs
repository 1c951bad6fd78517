//! The base's control programs, which follow the H-CPM bursts of two radios.
//!
//! Voice bursts have no sync word, so each radio's timing, carrier and mirroring are remembered
//! from burst to burst. The radios take alternate slots, but each sends its SACCH, every twelfth
//! slot, in the other's place.

pub mod compact;
pub mod full;

use super::acquisition::Acquisition;
use super::arithmetic::{Arithmetic, fraction};
use super::assembler::{Assembler, Routine};
use super::decisions::{Calibration, Decisions, Scaling};
use super::expression::{Compare, Variable};
use super::ports::{Input, Output};
use super::tuner::{SAMPLE, SLOT, Tuner, symbols};
use crate::blocks::sequencer::Program;
use crate::slot::flag;
use crate::waveform::{LAST_PILOT, TEMPLATE_FILL, UPLINK_SYNC, Word};
use crate::{BURST_SYMBOLS, FILL_SYMBOLS, Link, Role, SLOT_SYMBOLS, SYMBOL_SAMPLES};

const LINK: Link = Link::Up;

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
/// The quality word, 8 dB, that such a burst does not reach by chance.
const SURE_QUALITY: i32 = 100;
/// The symbols of the DUID, and its code word for a scrambled SACCH. A clear SACCH has the
/// complement, and every other burst differs from both in four bits.
const DUID: ([usize; 4], Word) = ([46, 83, 132, 169], Word::new(0x39, 4));

/// What differs between the builds.
trait Detector {
    /// How far a sync word may be from a known radio's timing and carrier, and be taken for its own.
    const SAME_RADIO: (i32, i32);
    /// Whether that is so far that the burst may not be readable with the radio's own.
    const SECOND_TRY: bool;
    /// Whether a burst that is read at quite the wrong time still passes for a signal.
    const FITS_ANYTHING: bool;

    /// Comes first after reset.
    fn reset(&self, _: &mut Assembler) {}
    /// Comes before anything else in a slot.
    fn begin_slot(&self, _: &mut Assembler, _: &Uplink) {}
    /// Takes the channel's gain at the start of the burst: I and Q.
    fn set_gain(&self, p: &mut Assembler, gain: [Variable; 2]);
    /// Runs the trellis over the burst and judges it, and finds the margins if it is a signal.
    fn run(&self, p: &mut Assembler, link: &Uplink);
    /// Corrects the tuner by what the best survivor found.
    fn correct(&self, p: &mut Assembler, link: &Uplink);
}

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

#[derive(Clone, Copy)]
struct Uplink {
    arithmetic: Arithmetic,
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

impl Uplink {
    /// `choose` is as for [`Decisions::new`].
    fn new(
        p: &mut Assembler,
        calibration: &Calibration,
        scaling: Scaling,
        choose: impl FnOnce(&mut Assembler, [Variable; 2]),
    ) -> Self {
        let arithmetic = Arithmetic::new(p);
        let tuner = Tuner::new(p, 2 * symbols(LINK), arithmetic);
        let [life, position, frequency, sign, level, sacch] = [(); 6].map(|()| p.array(2));
        let [grid, slot, quiet, owner, stranger] = p.variables();
        Self {
            arithmetic,
            tuner,
            acquisition: Acquisition::new(p, LINK, arithmetic, tuner),
            decisions: Decisions::new(
                p,
                Role::Base,
                arithmetic,
                tuner,
                calibration,
                scaling,
                choose,
            ),
            radios: Radios {
                life,
                position,
                frequency,
                sign,
                level,
                sacch,
            },
            grid,
            slot,
            quiet,
            owner,
            stranger,
        }
    }
}

fn program<D: Detector>(mut assembler: Assembler, this: Uplink, detector: D) -> Program {
    let Uplink {
        tuner,
        acquisition,
        decisions,
        grid,
        slot,
        quiet,
        owner,
        ..
    } = this;
    let Radios { life, level, .. } = this.radios;
    let recall = assembler.routine(|p| this.recall(p));
    let decode = assembler.routine(|p| this.decode(p, &detector));
    assembler.finish(
        |p| {
            detector.reset(p);
            Tuner::await_input(p);
            p.set(grid, TEMPLATE_START);
            p.set(slot, 1);
            p.set(quiet, GRID_LOST_AFTER);
        },
        |p| {
            this.choose_owner(p);
            detector.begin_slot(p, &this);
            this.search(p);
            p.set(decisions.flags, 0);
            p.when([acquisition.fit.at_least(fraction(TRIAL_FIT))], |p| {
                this.try_sync::<D>(p, recall, decode);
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
                this.follow(p, &detector);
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
    fn try_sync<D: Detector>(&self, p: &mut Assembler, recall: Routine, decode: Routine) {
        let Self {
            tuner,
            decisions,
            radios,
            ..
        } = *self;
        // Many bursts tell a known radio's timing and carrier better than one sync word.
        p.index(self.owner);
        let (time, carrier) = D::SAME_RADIO;
        let same_radio = [
            radios.life.indexed().nonzero(),
            tuner.sign.equals(radios.sign.indexed()),
        ]
        .into_iter()
        .chain(tuner.position.near(radios.position.indexed(), time))
        .chain(tuner.frequency.near(radios.frequency.indexed(), carrier));
        let read = |p: &mut Assembler| {
            p.call(decode);
            let half = UPLINK_SYNC.symbols / 2;
            p.set(decisions.errors, 0);
            decisions.count_errors(p, 0, UPLINK_SYNC.part(0, half));
            decisions.count_errors(p, half, UPLINK_SYNC.part(half, half));
        };
        p.set(self.stranger, radios.life.indexed());
        if D::SECOND_TRY {
            let [position, frequency, known] = p.variables();
            p.either(
                same_radio,
                |p| {
                    p.set(position, tuner.position);
                    p.set(frequency, tuner.frequency);
                    p.call(recall);
                    p.set(known, tuner.position);
                    read(p);
                    p.either(
                        [decisions.errors.below(SYNC_ERRORS + 1)],
                        |p| p.set(self.stranger, 0),
                        |p| {
                            p.set(tuner.position, position);
                            p.set(tuner.frequency, frequency);
                            read(p);
                        },
                    );
                    // Under an echo the word is found at either path, and their middle is wanted.
                    p.either(
                        position.near(known, 3 * SAMPLE),
                        |_| {},
                        |p| p.set(tuner.position, ((position - known) >> 1) + known),
                    );
                },
                read,
            );
        } else {
            p.when(same_radio, |p| {
                p.call(recall);
                p.set(self.stranger, 0);
            });
            read(p);
        }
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
    fn decode(&self, p: &mut Assembler, detector: &impl Detector) {
        let Self {
            tuner, acquisition, ..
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
                detector.set_gain(p, [re, im]);
            });
            p.set(template, template - acquisition.pilot_template);
        });
        detector.run(p, self);
    }

    /// Remembers the burst's timing and carrier for its radio, corrected by the best survivor.
    fn follow<D: Detector>(&self, p: &mut Assembler, detector: &D) {
        let Self {
            tuner,
            decisions,
            radios,
            ..
        } = *self;
        p.set(decisions.errors, 0);
        decisions.count_errors(p, BURST_SYMBOLS - LAST_PILOT.symbols, LAST_PILOT);
        p.when([(decisions.flags & flag::SYNC).nonzero()], |p| {
            p.set(decisions.errors, self.stranger * (PILOT_ERRORS + 1))
        });
        p.when([decisions.errors.below(PILOT_ERRORS + 1)], |p| {
            detector.correct(p, self);
            p.index(self.owner);
            p.set(radios.position.indexed(), tuner.position);
            p.set(self.grid, tuner.position);
            p.set(radios.frequency.indexed(), tuner.frequency);
            p.set(radios.sign.indexed(), tuner.sign);
            p.set(radios.level.indexed(), decisions.level);
            p.set(radios.life.indexed(), FORGET_AFTER);
            if D::FITS_ANYTHING {
                // Otherwise chance pilots would keep the search narrow after the grid has moved.
                let doubtful = [
                    decisions.errors.nonzero(),
                    decisions.quality.below(SURE_QUALITY),
                ];
                p.either(doubtful, |_| {}, |p| p.set(self.quiet, -1));
            } else {
                p.set(self.quiet, -1);
            }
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
