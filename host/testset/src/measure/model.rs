//! What holds for a whole recording: the waveform, its deviation and its echo.

use twoslot_channel::Waveform;

use super::fit::Fit;
use super::segments::Segment;
use super::trace::Trace;
use crate::numbers::{mean, median, minimum, spread};
use crate::{Iq, RATE, Signal};

/// The echoes that are sought, in seconds.
const ECHOES: (f64, f64) = (10e-6, 260e-6);
/// An echo must leave less than this share of what one path does. Noise alone leaves about 0.98.
const TELLING: f64 = 0.9;
/// The weakest echo that is believed, and the weakest first path, against the other.
const WEAKEST: f64 = 0.003;
/// Below this residue there is only the rounding of the samples left to explain.
const PERFECT: f64 = 3e-5;
/// Segments that are looked at.
const SAMPLE: usize = 24;

#[derive(Clone, Copy, Debug)]
pub struct Model {
    pub signal: Signal,
    pub waveform: Waveform,
    /// The deviation against the nominal one, where the envelope is constant.
    pub scale: f64,
    /// How late the second path is, in samples.
    pub echo: Option<f64>,
    /// The share of the signal that is typically left unexplained.
    pub residue: f64,
    /// By what share the steps are still too large, with the echo and without.
    excess: [f64; 2],
}

impl Model {
    /// The form of `signal` that fits the `segments` best.
    pub fn find(samples: &[Iq], signal: Signal, segments: &[Segment]) -> Option<Self> {
        let better = |a: Self, b: Self| if b.residue < a.residue { b } else { a };
        let best_scale = |&waveform: &Waveform| {
            let with =
                |scale: f64| Self::with(samples, signal, segments, waveform, scale.clamp(0.5, 1.5));
            let nominal = with(1.0)?;
            if waveform.is_linear() {
                return Some(nominal);
            }
            // A wrong deviation can look like an echo, and an echo like a wrong deviation.
            let rough = better(nominal, with(1.0 + nominal.excess[1])?);
            Some(better(rough, with(rough.scale * (1.0 + rough.excess[0]))?))
        };
        // Two paths can imitate another filter, so a form that needs them must be clearly better.
        let doubt = |model: &Self| model.residue * if model.echo.is_some() { 1.2 } else { 1.0 };
        signal
            .waveforms()
            .iter()
            .filter_map(best_scale)
            .min_by(|a, b| doubt(a).total_cmp(&doubt(b)))
    }

    fn with(
        samples: &[Iq],
        signal: Signal,
        segments: &[Segment],
        waveform: Waveform,
        scale: f64,
    ) -> Option<Self> {
        let traces = spread(segments, SAMPLE)
            .filter_map(|segment| Trace::new(samples, segment, waveform, scale));
        let fits = Vec::from_iter(traces.map(Fit::new));
        let residue = |echo| median(fits.iter().map(|fit| fit.residue(fit.delays(echo))));
        let echo = (residue(None) > PERFECT).then(|| echo(&fits)).flatten();
        let excess = [echo, None]
            .map(|echo| median(fits.iter().map(|fit| fit.step_errors(fit.delays(echo)).0)));
        let model = Self {
            signal,
            waveform,
            scale,
            echo,
            residue: residue(echo),
            excess,
        };
        (!fits.is_empty() && excess.iter().all(|excess| excess.is_finite())).then_some(model)
    }
}

fn echo(fits: &[Fit]) -> Option<f64> {
    // Each segment has a noise of its own, so the likelihood is the sum of the logarithms.
    let cost = |echo| mean(fits.iter().map(|fit| fit.residue(fit.delays(echo)).ln()));
    let (low, high) = (ECHOES.0 * RATE, ECHOES.1 * RATE);
    let (echo, least) = minimum(low, high, 1.0, |echo| cost(Some(echo)));
    let powers = Vec::from_iter(fits.iter().map(|fit| fit.powers(fit.delays(Some(echo)))));
    let [first, second] = [0, 1].map(|path| median(powers.iter().map(|powers| powers[path])));
    let believed =
        least < cost(None) + TELLING.ln() && first.min(second) > WEAKEST * first.max(second);
    (believed && echo > 1.1 * low).then_some(echo)
}
