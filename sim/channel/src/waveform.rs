//! The modulations of TIA-102.BBAB, straight from their formulas.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4, PI, TAU};
use std::sync::LazyLock;

use twoslot_model::{BURST_SYMBOLS, FILL_SYMBOLS, SLOT_SAMPLES, SYMBOL_SAMPLES, Symbol};

use crate::{Iq, RATE, sinc};

const SYMBOL_RATE: f64 = RATE / SYMBOL_SAMPLES as f64;

/// Where the H-DQPSK filter's response, cos²(πf / 2B), reaches zero.
const STOP_HZ: f64 = 7200.0;
/// Samples of the H-DQPSK pulse kept on each side. The rest is below 1e-5 of its peak.
const PULSE_REACH: usize = 20 * SYMBOL_SAMPLES;

/// The modulation index h.
const INDEX: f64 = 1.0 / 3.0;
/// The length L of the H-CPM frequency pulse, in symbols.
const PULSE_SYMBOLS: usize = 4;
/// The bandwidth factor λ.
const LAMBDA: f64 = 0.75;

/// H-DQPSK, eight samples a symbol. Symbol `k` peaks on sample `8 k`.
///
/// The phase before the first symbol is zero. Random symbols give unit RMS.
pub fn hdqpsk(symbols: &[Symbol]) -> Vec<Iq> {
    // The mean power of unit pulses: the symbol rate times ∫H² df, over (∫H df)².
    let power = SYMBOL_RATE * 0.75 / STOP_HZ;
    let pulse: Vec<f64> = (0..=PULSE_REACH)
        .map(|n| hdqpsk_pulse(n as f64 / RATE) / power.sqrt())
        .collect();
    let mut samples = vec![Iq::ZERO; symbols.len() * SYMBOL_SAMPLES];
    let mut eighths = 0;
    for (k, &symbol) in symbols.iter().enumerate() {
        if symbol == Symbol::Blank {
            continue;
        }
        eighths = (eighths + symbol.level()).rem_euclid(8);
        let point = Iq::cis(f64::from(eighths) * FRAC_PI_4);
        let peak = k * SYMBOL_SAMPLES;
        let reached = samples.iter_mut().enumerate().take(peak + PULSE_REACH + 1);
        for (n, sample) in reached.skip(peak.saturating_sub(PULSE_REACH)) {
            *sample += point * pulse[n.abs_diff(peak)];
        }
    }
    samples
}

fn hdqpsk_pulse(seconds: f64) -> f64 {
    cosine_pulse(STOP_HZ, seconds)
}

/// The pulse of the filter whose response falls as cos² to zero at `stop` hertz.
pub(crate) fn cosine_pulse(stop: f64, seconds: f64) -> f64 {
    // Equal to sinc(x) / (1 - x²), without its removable poles.
    let x = 2.0 * stop * seconds;
    sinc(x) + (sinc(x - 1.0) + sinc(x + 1.0)) / 2.0
}

pub(crate) fn dibit_symbols(dibits: &[u8]) -> Vec<Symbol> {
    let symbol = |&dibit: &u8| Symbol::from_dibit(dibit).expect("dibits are below 4");
    dibits.iter().map(symbol).collect()
}

/// The phase response q of H-CPM, `symbols` after the start of a pulse: 0 before it, ½ from 4 on.
pub fn hcpm_phase_response(symbols: f64) -> f64 {
    let length = PULSE_SYMBOLS as f64;
    pulse_area(symbols.clamp(0.0, length)) / pulse_area(length) / 2.0
}

/// The area under the first `symbols` of the frequency pulse g before scaling, by Simpson's rule.
fn pulse_area(symbols: f64) -> f64 {
    const PANELS: u32 = 200;
    let length = PULSE_SYMBOLS as f64;
    let g = |t: f64| {
        let from_centre = t - length / 2.0;
        sinc(LAMBDA * from_centre) * (PI * from_centre / length).cos().powi(2)
    };
    let width = symbols / f64::from(PANELS);
    (0..PANELS)
        .map(|panel| f64::from(panel) * width)
        .map(|t| (g(t) + 4.0 * g(t + width / 2.0) + g(t + width)) * width / 6.0)
        .sum()
}

/// Continuous H-CPM, eight samples a symbol. The pulse of symbol `k` is centred on sample `8 k + 4`.
///
/// The phase before the first pulse is zero.
pub fn hcpm(symbols: &[Symbol]) -> Vec<Iq> {
    const SPAN: usize = PULSE_SYMBOLS * SYMBOL_SAMPLES;
    /// Samples by which a pulse starts ahead of its symbol.
    const LEAD: usize = (SPAN - SYMBOL_SAMPLES) / 2;
    static Q: LazyLock<[f64; SPAN]> = LazyLock::new(|| {
        std::array::from_fn(|n| hcpm_phase_response(n as f64 / SYMBOL_SAMPLES as f64))
    });

    let level = |k: usize| symbols.get(k).map_or(0, |symbol| symbol.level());
    // The levels of the pulses that have ended, modulo a whole turn.
    let mut ended = 0;
    (LEAD..symbols.len() * SYMBOL_SAMPLES + LEAD)
        .map(|n| {
            if n >= SPAN && n % SYMBOL_SAMPLES == 0 {
                ended = (ended + level((n - SPAN) / SYMBOL_SAMPLES)).rem_euclid(6);
            }
            let newest = n / SYMBOL_SAMPLES;
            let running: f64 = (newest.saturating_sub(PULSE_SYMBOLS - 1)..=newest)
                .map(|k| f64::from(level(k)) * Q[n - k * SYMBOL_SAMPLES])
                .sum();
            Iq::cis(TAU * INDEX * (f64::from(ended) / 2.0 + running))
        })
        .collect()
}

/// One uplink slot of 1440 samples: symbols 6 to 173 between fill symbols.
///
/// The amplitude rises as sin² during the first millisecond and falls during the last.
pub fn hcpm_burst(symbols: &[Symbol; BURST_SYMBOLS]) -> Vec<Iq> {
    const RAMP: usize = FILL_SYMBOLS * SYMBOL_SAMPLES;
    let fill = [Symbol::Blank; FILL_SYMBOLS];
    let mut samples = hcpm(&[&fill[..], symbols, &fill].concat());
    for n in 0..RAMP {
        let amplitude = (FRAC_PI_2 * (n as f64 + 0.5) / RAMP as f64).sin().powi(2);
        samples[n] *= amplitude;
        samples[SLOT_SAMPLES - 1 - n] *= amplitude;
    }
    samples
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pulse_area_gives_the_standards_normalising_factor() {
        let g = 2.0 * pulse_area(4.0) / SYMBOL_RATE;
        assert!((g - 4.3455e-4).abs() < 5e-9, "G = {g}");
    }

    #[test]
    fn hdqpsk_pulse_is_not_nyquist() {
        assert!((hdqpsk_pulse(1.0 / SYMBOL_RATE) + 0.0265).abs() < 5e-5);
    }
}
