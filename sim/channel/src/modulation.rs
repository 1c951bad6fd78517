//! Every P25 waveform, as a value.

use std::f64::consts::{FRAC_PI_4, PI};
use std::sync::LazyLock;

use crate::waveform::{cosine_pulse, dibit_symbols};
use crate::{Iq, RATE, hcpm, sinc};

/// Symbols of a pulse kept on each side of its peak.
const REACH: usize = 20;

/// A modulation with its filter. Each symbol turns the carrier's phase by a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Waveform {
    /// The Phase 2 downlink.
    Hdqpsk,
    /// The Phase 2 uplink, without its bursts.
    Hcpm,
    /// The annex's downlink, with the 2.5 kHz filter.
    Hd8psk,
    /// The same with the 3.6 kHz filter.
    Hd8pskWide,
    /// Phase 1 with a constant envelope.
    C4fm,
    /// Linear Phase 1, with the Nyquist filter.
    Cqpsk,
    /// Linear Phase 1 with the filter of H-DQPSK, which fits recordings of simulcast sites.
    CqpskWide,
}

impl Waveform {
    /// Samples in a symbol.
    pub const fn symbol_samples(self) -> usize {
        match self {
            Self::Hdqpsk | Self::Hcpm => 8,
            Self::Hd8psk | Self::Hd8pskWide => 12,
            Self::C4fm | Self::Cqpsk | Self::CqpskWide => 10,
        }
    }

    /// The standard's value of each dibit or tribit.
    pub const fn levels(self) -> &'static [i8] {
        match self {
            Self::Hd8psk | Self::Hd8pskWide => &[1, 3, 7, 5, -1, -3, -7, -5],
            _ => &[1, 3, -1, -3],
        }
    }

    /// Bits in a symbol.
    pub const fn bits(self) -> u32 {
        self.levels().len().ilog2()
    }

    /// The step of a symbol of level 1, in radians.
    pub const fn unit_step(self) -> f64 {
        match self {
            Self::Hcpm => PI / 3.0,
            _ => PI / self.levels().len() as f64,
        }
    }

    /// Whether it is a filtered train of points. The others are frequency modulation.
    pub const fn is_linear(self) -> bool {
        !matches!(self, Self::Hcpm | Self::C4fm)
    }

    /// Samples by which the first symbol's step begins ahead of [`Waveform::modulate`]'s output.
    ///
    /// A linear waveform starts on the peak of its first symbol, where that step ends.
    pub const fn lead(self) -> usize {
        self.is_linear() as usize * self.symbol_samples()
    }

    /// The signal of the dibits or tribits `values`, with unit RMS if they are random.
    ///
    /// # Panics
    /// If a value has too many bits.
    pub fn modulate(self, values: &[u8]) -> Vec<Iq> {
        let levels = values
            .iter()
            .map(|&v| f64::from(self.levels()[usize::from(v)]));
        match self {
            Self::Hcpm => hcpm(&dibit_symbols(values)),
            Self::C4fm => c4fm(levels),
            _ => {
                let points = levels.scan(0.0, |sum, level| {
                    *sum = (*sum + level) % 16.0;
                    Some(Iq::cis(*sum * self.unit_step()))
                });
                let reach = (REACH * self.symbol_samples()) as isize;
                let shape = self.pulse();
                let pulse = Vec::from_iter((-reach..=reach).map(|n| shape(n as f64)));
                train(points, self.symbol_samples(), &pulse, reach as usize)
            }
        }
    }

    /// The pulse of a linear waveform, by samples from its peak.
    pub(crate) fn pulse(self) -> impl Fn(f64) -> f64 {
        let symbol_rate = RATE / self.symbol_samples() as f64;
        let stop = if self == Self::Hd8psk { 5000.0 } else { 7200.0 };
        move |samples| match self {
            Self::Cqpsk => nyquist(samples / 10.0) / 0.95f64.sqrt(),
            _ => cosine_pulse(stop, samples / RATE) / (symbol_rate * 0.75 / stop).sqrt(),
        }
    }
}

/// The raised-cosine pulse of roll-off 0.2, without its removable poles.
fn nyquist(symbols: f64) -> f64 {
    let x = 0.2 * symbols;
    sinc(symbols) * FRAC_PI_4 * (sinc(x - 0.5) + sinc(x + 0.5))
}

/// Copies of `pulse`, weighted by `points`, with its sample `peak` on every `stride`th sample.
fn train(points: impl Iterator<Item = Iq>, stride: usize, pulse: &[f64], peak: usize) -> Vec<Iq> {
    let points = Vec::from_iter(points);
    let mut samples = vec![Iq::ZERO; points.len() * stride + pulse.len()];
    for (k, point) in points.iter().enumerate() {
        (samples[k * stride..].iter_mut().zip(pulse)).for_each(|(sum, tap)| *sum += point * tap);
    }
    samples[peak..][..points.len() * stride].to_vec()
}

/// C4FM's filters are such that the change of phase over one symbol is the Nyquist pulse. So a
/// symbol's share of the phase is the sum of that pulse at every whole symbol before.
fn c4fm(levels: impl Iterator<Item = f64>) -> Vec<Iq> {
    static TURNS: LazyLock<Vec<f64>> = LazyLock::new(|| {
        let phase = |n: usize| {
            let symbols = n as f64 / 10.0 - (REACH + 1) as f64;
            (0..200)
                .map(|k| nyquist(symbols - f64::from(k)))
                .sum::<f64>()
        };
        (0..(2 * REACH + 1) * 10)
            .map(|n| phase(n + 1) - phase(n))
            .collect()
    });
    let turns = train(levels.map(Iq::from), 10, &TURNS, 10 * REACH);
    let mut phase = 0.0;
    let sample = |turn: &Iq| {
        let sample = Iq::cis(phase);
        phase += FRAC_PI_4 * turn.re;
        sample
    };
    turns.iter().map(sample).collect()
}
