//! What a whole frame's decisions tell about its timing, carrier and modulation.

use std::f32::consts::FRAC_PI_4;

use twoslot_protocol::codes::soft;
use twoslot_protocol::p1::SYNC_SYMBOLS;

use super::history::{Baseband, Tuning};
use super::points::{advance, phasor};
use super::soft_output::Detection;
use super::{Modulation, STRIDE, level};
use twoslot_dsp::{Iq, Kind};

/// The channel is taken to be steady for this many symbols either side of a point.
const STEADY: usize = 4;

/// How far a tuning was out.
#[derive(Clone, Copy, Debug)]
pub struct Errors {
    /// In symbols.
    late: f32,
    /// In radians a symbol.
    turn: f32,
    /// By what share the steps were too large.
    excess: f32,
}

impl Errors {
    /// Compares `points` with the decisions on the symbols between them.
    pub fn measure(points: &[Iq], detection: &Detection) -> Self {
        let soft = &detection.soft;
        let mut point = 0;
        let mut sent = vec![phasor(0)];
        sent.extend(dibits(soft).map(|dibit| {
            point = advance(point, dibit);
            phasor(point)
        }));
        let bare: Vec<Iq> = points
            .iter()
            .zip(&sent)
            .map(|(y, s)| y * s.conj())
            .collect();

        // The response one symbol before and after its peak is equal when the timing is right.
        let (mut skew, mut peak) = (0.0, f32::MIN_POSITIVE);
        for n in STEADY..bare.len() - STEADY {
            let gain = bare[n - STEADY..=n + STEADY].iter().sum::<Iq>().conj();
            let lopsided = points[n] * sent[n + 1].conj() - points[n + 1] * sent[n].conj();
            skew += (lopsided * gain).re;
            peak += (bare[n] * gain).re;
        }
        let turns = |lag: usize| bare[lag..].iter().zip(&bare).map(|(a, b)| a * b.conj());
        let turn = turns(STEADY).sum::<Iq>().arg() / STEADY as f32;
        let (mut product, mut square) = (0.0, f32::MIN_POSITIVE);
        for (step, dibit) in turns(1).zip(dibits(soft)) {
            let wanted = level(dibit) as f32 * FRAC_PI_4;
            product += (step.im - turn * step.re) * wanted;
            square += step.re.abs() * wanted * wanted;
        }
        Self {
            // Which of two paths is the stronger changes quickly, so their middle is followed slowly.
            late: (detection
                .delay
                .map_or(0.5 * skew / peak, |delay| -0.5 * delay))
            .clamp(-0.3, 0.3),
            turn,
            excess: (product / square).clamp(-0.2, 0.2),
        }
    }

    /// Whether the frame is worth detecting again with a better tuning.
    pub fn matter(&self, kind: Kind) -> bool {
        self.late.abs() > 0.05
            || self.turn.abs() > 0.02
            || kind == Kind::Audio && self.excess.abs() > 0.02
    }

    /// `tuning`, with the part `weight` of these errors taken out.
    pub fn corrected(&self, tuning: Tuning, kind: Kind, weight: f32) -> Tuning {
        let excess = if kind == Kind::Audio {
            weight * self.excess
        } else {
            0.0
        };
        Tuning {
            start: tuning.start - f64::from(weight * self.late * STRIDE as f32),
            centre: tuning.centre + weight * self.turn / STRIDE as f32 / tuning.scale,
            scale: tuning.scale / (1.0 + excess),
        }
    }
}

fn dibits(soft: &[i8]) -> impl Iterator<Item = u8> {
    soft.chunks_exact(2).map(|bits| soft::decide(bits) as u8)
}

/// The envelope halfway through the large steps, and at their ends. CQPSK passes close to zero in
/// a large step, whatever its filter, and C4FM does not.
#[derive(Clone, Copy, Default)]
pub struct Envelope {
    within: f32,
    after: f32,
}

impl Envelope {
    /// Adds a frame, and lets the earlier ones fade.
    pub fn add(&mut self, baseband: &Baseband, soft: &[i8]) {
        (self.within, self.after) = (0.9 * self.within, 0.9 * self.after);
        for (n, dibit) in dibits(soft).enumerate() {
            let ([within, after], large) = (baseband.powers(n), f32::from(dibit & 1));
            self.within += large * within;
            self.after += large * after;
        }
    }

    pub fn modulation(&self) -> Modulation {
        if self.within < 0.72 * self.after {
            Modulation::Cqpsk
        } else {
            Modulation::C4fm
        }
    }
}

/// The sync as it was received, step by step. The detector takes it as known.
pub fn sync_bits(points: &[Iq], residue: f32) -> impl Iterator<Item = i8> {
    let points = &points[..=SYNC_SYMBOLS];
    let power = points.iter().map(Iq::norm_sqr).sum::<f32>() / points.len() as f32;
    let scale = 4.0 / (power * residue + f32::MIN_POSITIVE);
    points.windows(2).flat_map(move |pair| {
        let step = pair[1] * pair[0].conj() * scale;
        [step.re + step.im, step.re - step.im].map(|ratio| (ratio as i8).max(-soft::SURE))
    })
}
