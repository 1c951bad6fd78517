//! The full base's program.

use super::{Detector, TEMPLATE_START, Uplink};
use crate::blocks::sequencer::Program;
use crate::control::assembler::{Assembler, Routine};
use crate::control::decisions::{Calibration, Curve, Scaling};
use crate::control::expression::{Compare, Variable};
use crate::control::notch::{CALM_QUALITY, Notch};
use crate::control::ports::{Input, Output};
use crate::control::trackers::{Trackers, feed, run, write};
use crate::control::tuner::{SAMPLE, hertz};
use crate::kernels::trellis::{ARGUMENT, DEVIATION};
use crate::kernels::{Kernel, cpm};
use crate::waveform::TEMPLATE_FILL;
use crate::{BURST_SYMBOLS, Build, Role};

// The curves are fitted in white noise, and in fading with echoes of up to 125 µs.
const STEADY: Curve = Curve::new(1.4, 10, 0.2);
const QUICK: Curve = Curve::new(1.05, 10, 0.035);
const EQUALIZING: Curve = Curve::new(0.72, 6, 0.008);
/// Noise alone stays well below a signal's quality.
const CALIBRATION: Calibration = Calibration {
    signal_quality: 8,
    noise_quality: 14,
    quality_scale: 0.85,
    curves: &[
        STEADY, EQUALIZING, QUICK, EQUALIZING, QUICK, QUICK, EQUALIZING, EQUALIZING,
    ],
};

/// What a burst's measure of the deviation is multiplied by, which corrects about half the error.
const DEVIATION_LOOP: i32 = 2;
/// Bursts of a new radio in which the loops are quick.
const SETTLING: i32 = 6;

struct Full {
    trackers: Trackers,
    notch: (Notch, Routine),
    survey: (Routine, [Variable; 2]),
    /// Of each radio: its deviation error, of which 32768 is [`cpm::DEVIATION_RANGE`].
    deviation: Variable,
    /// Of each radio: the bursts that have moved its loops.
    bursts: Variable,
    /// What the last burst says of the deviation.
    deviation_error: Variable,
}

pub fn program(scaling: Scaling) -> Program {
    let mut assembler = Assembler::new(Build::Full);
    let p = &mut assembler;
    let trackers = Trackers::new(p, Role::Base);
    let link = Uplink::new(p, &CALIBRATION, scaling, |p, out| trackers.choose(p, out));
    let full = Full {
        trackers,
        notch: Notch::new(p, Role::Base, link.arithmetic),
        survey: trackers.survey(p, link.arithmetic, link.tuner),
        deviation: p.array(2),
        bursts: p.array(2),
        deviation_error: p.array(1),
    };
    super::program(assembler, link, full)
}

impl Detector for Full {
    const SAME_RADIO: (i32, i32) = (10 * SAMPLE, hertz(350));
    const SECOND_TRY: bool = true;
    const FITS_ANYTHING: bool = true;

    fn reset(&self, p: &mut Assembler) {
        self.notch.0.forget(p);
    }

    fn begin_slot(&self, p: &mut Assembler, link: &Uplink) {
        let (notch, set_notch) = self.notch;
        p.set(notch.start, link.grid - TEMPLATE_START);
        p.set(notch.center, Input::Center);
        p.when([link.quiet.at_least(2)], |p| p.set(notch.calm, 0));
        p.call(set_notch);
        for radio in 0..2 {
            p.when([link.radios.life.offset(radio).equals(0)], |p| {
                p.set(self.deviation.offset(radio), 0);
                p.set(self.bursts.offset(radio), 0);
            });
        }
    }

    fn set_gain(&self, p: &mut Assembler, gain: [Variable; 2]) {
        self.trackers.begin(p, gain);
    }

    fn run(&self, p: &mut Assembler, link: &Uplink) {
        let Uplink {
            tuner, decisions, ..
        } = *link;
        p.index(link.owner);
        write(p, ARGUMENT, self.deviation.indexed());
        run(p, Kernel::Prepare, 1);

        let early = cpm::EARLY;
        p.add(tuner.position, -early * SAMPLE);
        p.set(tuner.phase, tuner.frequency * -early);
        p.call(tuner.seek);
        p.add(tuner.position, early * SAMPLE);
        p.set(tuner.phase, 0);
        p.output(Output::Read, 2 * TEMPLATE_FILL);
        feed(p, Kernel::Step, BURST_SYMBOLS);
        p.call(decisions.judge);
        p.when([decisions.signal.nonzero()], |p| {
            p.call(self.survey.0);
            let found = self.trackers.best(p, DEVIATION);
            p.set(self.deviation_error, found);
            // The last symbol shows mostly in the fill after it.
            feed(p, Kernel::Step, 1);
            self.trackers.find_margins(p, link.arithmetic, 1);
        });
    }

    fn correct(&self, p: &mut Assembler, link: &Uplink) {
        let Uplink {
            tuner, decisions, ..
        } = *link;
        let ([offset, late], error) = (self.survey.1, self.deviation_error);
        let (deviation, bursts) = (self.deviation.indexed(), self.bursts.indexed());
        p.set(error, error * DEVIATION_LOOP);
        p.index(link.owner);
        p.either(
            [bursts.below(SETTLING)],
            |p| p.add(bursts, 1),
            |p| {
                p.set(offset, offset >> 1);
                p.set(error, error >> 2);
                // Under simulcast the centre swings between the paths. Follow only its mean.
                // The odd trackers are those that win there.
                p.when([(decisions.winner & 1).nonzero()], |p| {
                    p.set(late, late >> 1)
                });
            },
        );
        p.add(tuner.frequency, (offset + 1) >> 1);
        p.add(tuner.position, late >> 1);
        p.add(deviation, error);
        p.at_most(deviation, i16::MAX.into());
        p.at_least(deviation, -i32::from(i16::MAX));
        p.set(self.notch.0.calm, 0);
        p.when([decisions.quality.at_least(CALM_QUALITY)], |p| {
            p.set(self.notch.0.calm, 1)
        });
    }
}
