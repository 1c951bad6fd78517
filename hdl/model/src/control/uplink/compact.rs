//! The compact base's program.

use std::f64::consts::TAU;

use super::{Detector, Uplink};
use crate::blocks::sequencer::Program;
use crate::blocks::trellis::cpm::{DRIFT, GAIN, SLIP, STEPS, WEIGHT};
use crate::blocks::trellis::{NOMINAL, ONE};
use crate::control::arithmetic::{WHOLE, fraction};
use crate::control::assembler::Assembler;
use crate::control::decisions::{Calibration, Curve, Scaling};
use crate::control::expression::{Compare, Variable};
use crate::control::ports::{Output, TO_TRELLIS};
use crate::control::survivors::Survivors;
use crate::control::tuner::{SAMPLE, hertz};
use crate::waveform::TEMPLATE_FILL;
use crate::{BURST_SYMBOLS, Build, SYMBOL_SAMPLES};

/// Fitted in white noise, where noise alone stays 2 dB below a signal's quality.
const CALIBRATION: Calibration = Calibration {
    signal_quality: 8,
    noise_quality: 16,
    quality_scale: 1.0,
    curves: &[Curve::new(0.875, 3, 0.44)],
};

/// The share of a burst's frequency error that is corrected.
const FREQUENCY_LOOP: f64 = 0.3;
/// The share of a burst's timing error that is corrected.
const TIMING_LOOP: f64 = 0.5;
/// The mean square of the phase's slope, in radians a half symbol, for random symbols.
const SLOPE_POWER: f64 = 1.0;

pub fn program(scaling: Scaling) -> Program {
    let mut assembler = Assembler::new(Build::Compact);
    let p = &mut assembler;
    let survivors = Survivors::new(p);
    let link = Uplink::new(p, &CALIBRATION, scaling, |p, out| survivors.choose(p, out));
    super::program(assembler, link, survivors)
}

impl Detector for Survivors {
    const SAME_RADIO: (i32, i32) = (2 * SAMPLE, hertz(150));
    const SECOND_TRY: bool = false;
    const FITS_ANYTHING: bool = false;

    fn set_gain(&self, p: &mut Assembler, [re, im]: [Variable; 2]) {
        self.fill(p, GAIN, (im << 16) + (re & 0xFFFF));
    }

    fn run(
        &self,
        p: &mut Assembler,
        &Uplink {
            tuner, decisions, ..
        }: &Uplink,
    ) {
        self.fill(p, DRIFT, 0);
        self.fill(p, SLIP, 0);
        p.call(self.begin);

        p.call(tuner.seek);
        p.output(Output::Read, 2 * TEMPLATE_FILL);
        p.output(Output::Read, TO_TRELLIS + 2 * BURST_SYMBOLS as i32);
        p.call(decisions.judge);
        p.when([decisions.signal.nonzero()], |p| {
            self.pass(p, decisions.winner, BURST_SYMBOLS, 2 * BURST_SYMBOLS)
        });
    }

    fn correct(
        &self,
        p: &mut Assembler,
        &Uplink {
            tuner, decisions, ..
        }: &Uplink,
    ) {
        // What a survivor's sum comes to if both samples of every symbol are a radian off.
        let weighted_power =
            f64::from(NOMINAL).powi(2) * f64::from(WEIGHT.re) / f64::from(ONE.re).powi(2);
        let radian = (2 * BURST_SYMBOLS) as f64 * weighted_power;
        let per_drift = -f64::from(WHOLE) / TAU / SYMBOL_SAMPLES as f64 / radian;
        let weights = STEPS.map(|step| fraction(FREQUENCY_LOOP * per_drift * step));
        let weight = p.table(&weights).indexed();
        let per_slip = -f64::from(4 * SAMPLE) / SLOPE_POWER / radian;

        p.index(decisions.winner);
        let drift = self.best(p, DRIFT) >> 16;
        p.add(
            tuner.frequency,
            ((drift * weight + WHOLE / 2) >> 16) * tuner.sign,
        );
        let slip = self.best(p, SLIP) >> 16;
        p.add(
            tuner.position,
            (slip * fraction(TIMING_LOOP * per_slip)) >> 16,
        );
    }
}
