//! The notch: finds a steady tone, measures it in each slot, and has the downconverter take it away.
//!
//! The deviation test patterns are lines too. They repeat every four symbols, so their lines come
//! a quarter of the symbol rate apart, and such a line is left alone.

use super::arithmetic::{Arithmetic, WHOLE};
use super::assembler::{Assembler, Routine};
use super::expression::{Compare, Variable};
use super::ports::{Input, Output};
use super::trackers::{feed, read, run, write};
use super::tuner::{SAMPLE, SLOT, Tuner, hertz};
use crate::Role;
use crate::blocks::downconverter::filter;
use crate::blocks::engine::LANES;
use crate::kernels::Kernel;
use crate::kernels::tone::{FULL_STRENGTH, MEAN, RESONATORS, SEGMENT, STRENGTH};

/// Outputs of the downconverter, about the middle of the slot, that are looked at.
const WINDOW: usize = 256;
/// The strength from which a line is a tone: about 10 dB under the signal. It is let go at half that.
const THRESHOLD: i32 = FULL_STRENGTH / 15;
/// Resonators between the lines of a test pattern.
const PATTERN_SPACING: i32 = LANES as i32 / 8;
/// The quality word, 13 dB, from which no tone is suspected.
pub const CALM_QUALITY: i32 = 320;
/// While reception is good, the finder runs once in so many slots.
const RESTING_INTERVAL: i32 = 16;
/// How far the carrier may move before the finder follows.
const CENTER_SLACK: i32 = hertz(600);
/// How far the finder may differ from the notch without moving it.
const TOLERANCE: i32 = hertz(15);

#[derive(Clone, Copy)]
pub struct Notch {
    arithmetic: Arithmetic,
    /// Its own, with the tone left in.
    tuner: Tuner,
    stride: i32,
    /// When the slot begins.
    pub start: Variable,
    /// The frequency about which a tone is looked for.
    pub center: Variable,
    /// Nonzero while reception is too good for there to be a tone.
    pub calm: Variable,
    /// The centre of the resonators.
    tuned: Variable,
    engaged: Variable,
    frequency: Variable,
}

impl Notch {
    /// The notch, and a routine that sets it for a slot.
    pub fn new(p: &mut Assembler, role: Role, arithmetic: Arithmetic) -> (Self, Routine) {
        let [start, center, calm, tuned, engaged, frequency, rested] = p.variables();
        let this = Self {
            arithmetic,
            tuner: Tuner::new(p, WINDOW, arithmetic),
            stride: filter(role).stride as i32,
            start,
            center,
            calm,
            tuned,
            engaged,
            frequency,
        };
        let routine = p.routine(|p| {
            p.output(Output::Tone, 0);
            p.set(
                this.tuner.position,
                start + (SLOT - WINDOW as i32 * this.stride * SAMPLE) / 2,
            );
            p.add(rested, 1);
            p.either(
                [
                    calm.nonzero(),
                    engaged.equals(0),
                    rested.below(RESTING_INTERVAL),
                ],
                |_| {},
                |p| {
                    p.set(rested, 0);
                    this.listen(p);
                    this.decide(p);
                },
            );
            p.when([engaged.nonzero()], |p| this.measure(p));
        });
        (this, routine)
    }

    /// Clears what the finder remembers, which reset does not.
    pub fn forget(&self, p: &mut Assembler) {
        (0..2).for_each(|part| write(p, MEAN + part, 0));
        p.output(Output::Tone, 0);
        p.output(Output::ToneFrequency, 0);
        p.set(self.tuner.sign, 1);
    }

    fn listen(&self, p: &mut Assembler) {
        let tuner = self.tuner;
        // The resonators' means hold only while they stay on their frequencies.
        p.either(
            self.center.near(self.tuned, CENTER_SLACK),
            |_| {},
            |p| {
                p.set(self.tuned, self.center);
                (0..2).for_each(|part| write(p, MEAN + part, 0));
            },
        );
        p.set(tuner.frequency, self.tuned);
        p.call(tuner.seek);
        p.output(Output::Read, WINDOW);
        p.set(tuner.expected, Input::Level);
        p.call(tuner.set_gain);
        p.call(tuner.seek);
        RESONATORS.for_each(|register| write(p, register, 0));
        p.repeat(WINDOW / SEGMENT, |p| {
            feed(p, Kernel::Listen, SEGMENT / 2);
            run(p, Kernel::Compare, 1);
        });
    }

    fn decide(&self, p: &mut Assembler) {
        let [lane, peak, strongest, strength, limit] = p.variables();
        let beside =
            |p: &mut Assembler, lanes: i32| read(p, STRENGTH, (peak + lanes) & (LANES - 1));
        p.set(strongest, -1);
        p.set(lane, 0);
        p.repeat_while(lane.below(LANES), |p| {
            let found = read(p, STRENGTH, lane);
            p.set(strength, found);
            p.when([strongest.below(strength)], |p| {
                p.set(strongest, strength);
                p.set(peak, lane);
            });
            p.add(lane, 1);
        });

        // Once engaged, the notch lets go only on firmer evidence.
        p.set(limit, self.engaged * (THRESHOLD / 2));
        p.when([strongest.below(-limit + THRESHOLD)], |p| {
            p.set(strongest, 0)
        });
        p.set(strength, 0);
        for lanes in [-PATTERN_SPACING, PATTERN_SPACING] {
            let line = beside(p, lanes);
            p.when([line.at_least((strongest >> 4) + limit)], |p| {
                p.add(strength, 1)
            });
        }
        for lanes in [-2, -1, 1, 2, 4].map(|lines| lines * PATTERN_SPACING) {
            let line = beside(p, lanes);
            p.when([line.at_least((strongest >> 1) + limit)], |p| {
                p.set(strength, 2)
            });
        }
        p.either(
            [strongest.nonzero(), strength.below(2)],
            |p| {
                // The angle tells the frequency only to within a resonator's spacing. The tone is on
                // the side of the stronger neighbour.
                let [side, re, found] = p.variables();
                let above = beside(p, 1);
                p.set(strength, above);
                p.set(side, WHOLE / 4);
                let below = beside(p, -1);
                p.when([below.at_least(strength)], |p| p.set(side, -WHOLE / 4));
                let mean = read(p, MEAN, peak);
                p.set(re, mean);
                let im = read(p, MEAN + 1, peak);
                let angle = self.arithmetic.angle(p, re, im);
                p.when([peak.at_least(LANES / 2)], |p| p.add(peak, -(LANES as i32)));
                p.set(
                    found,
                    ((angle - side) * 1 + side + (peak << 16)) >> SEGMENT.ilog2(),
                );
                p.set(
                    found,
                    (((found >> 1) * (WHOLE / 2 / self.stride)) >> 14) + self.tuned,
                );
                let [not_above, not_below] = found.near(self.frequency, TOLERANCE);
                p.either(
                    [self.engaged.nonzero(), not_above, not_below],
                    |_| {},
                    |p| p.set(self.frequency, found),
                );
                p.set(self.engaged, 1);
            },
            |p| p.set(self.engaged, 0),
        );
    }

    /// The mean of the samples, mixed down by the tone's own oscillator, is the tone. Its turn from
    /// one half of the window to the other corrects the frequency for the next slot.
    fn measure(&self, p: &mut Assembler) {
        let tuner = self.tuner;
        let [first_re, first_im, re, im] = p.variables();
        p.set(tuner.frequency, self.frequency);
        p.set(tuner.phase, (tuner.position >> 8) * self.frequency);
        p.call(tuner.seek);
        for sums in [[first_re, first_im], [re, im]] {
            p.output(Output::Read, WINDOW / 2);
            p.set(sums[0], (Input::SumI + WINDOW / 2) >> WINDOW.ilog2());
            p.set(sums[1], (Input::SumQ + WINDOW / 2) >> WINDOW.ilog2());
        }
        p.output(Output::Tone, (im << 16) + (re & 0xFFFF));
        p.output(Output::ToneFrequency, self.frequency);
        p.set(re, re - first_re);
        p.set(im, im - first_im);
        let angle = self.arithmetic.angle(
            p,
            (re * first_re + im * first_im) >> 1,
            (im * first_re - re * first_im) >> 1,
        );
        // The diamond makes a small angle half as large again, so this corrects a half.
        let gain = WHOLE / 3 / (WINDOW as i32 / 2 * self.stride);
        p.add(self.frequency, (angle * gain + WHOLE / 2) >> 16);
    }
}
