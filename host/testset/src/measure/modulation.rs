//! The readings of a P25 signal.

use std::f64::consts::TAU;
use std::ops::Range;

use twoslot_channel::{Waveform, low_pass};

use super::fit::Fit;
use super::model::Model;
use super::segments::Segment;
use super::spectrum::{self, Spectrum};
use super::trace::Trace;
use super::{Measurement, Options, Reading, WORST_BLIND, WORST_FRAMED, burst, clock, pictures};
use crate::numbers::{at, decibels, mean, median, quantile, spread, tuned, turn};
use crate::{Iq, RATE, Signal};

const PHASE_1: &str = "P25 Phase 1";
/// The scatter, in parts per million, up to which the symbol rate is good to about one.
const STEADY_CLOCK: f64 = 2.0;
/// A path this much weaker than the other is no excuse for a wrong deviation.
const HARMLESS_ECHO_DB: f64 = 15.0;

/// What one segment shows.
struct Figures<'a> {
    segment: &'a Segment,
    span: Range<usize>,
    /// The sample on which its first step begins, by the first path.
    start: f64,
    carrier: f64,
    residue: f64,
    /// By what share its steps are larger than the model's.
    excess: f64,
    /// The RMS error of its symbols, as a share.
    error: f64,
    /// In hertz; NaN for a linear waveform.
    peak_deviation: f64,
    /// The power of each path.
    powers: [f64; 2],
}

/// The step of the outer symbols, in radians.
fn outer_step(waveform: Waveform) -> f64 {
    (waveform.levels().len() - 1) as f64 * waveform.unit_step()
}

impl<'a> Figures<'a> {
    fn new(samples: &[Iq], segment: &'a Segment, model: Model) -> Option<Self> {
        let mut fit = Fit::new(Trace::new(samples, segment, model.waveform, model.scale)?);
        let delays = fit.delays(model.echo);
        let (residue, powers, (excess, _)) = (
            fit.residue(delays),
            fit.powers(delays),
            fit.step_errors(delays),
        );
        let (step_error, late) = (fit.step_errors(fit.direct).1, fit.direct.first);
        fit.trace.retune(late);
        let (trace, linear) = (fit.trace, model.waveform.is_linear());
        Some(Self {
            segment,
            start: trace.span.start as f64 - model.waveform.lead() as f64 + delays.first,
            carrier: trace.carrier,
            residue,
            excess,
            error: if linear {
                error_vector(&trace, late)
            } else {
                step_error / outer_step(model.waveform)
            },
            peak_deviation: if linear {
                f64::NAN
            } else {
                peak_deviation(&trace, late)
            },
            powers,
            span: trace.span,
        })
    }
}

/// The RMS distance of the symbols from their ideal points, given one gain for all.
fn error_vector(trace: &Trace, late: f64) -> f64 {
    let pair = |k| {
        (
            at(&trace.received, trace.boundary(k) as f64 + late),
            trace.ideal[trace.boundary(k)],
        )
    };
    let pairs = Vec::from_iter(trace.symbols().map(pair));
    let power: f64 = pairs.iter().map(|(_, ideal)| ideal.norm_sqr()).sum();
    let gain = pairs
        .iter()
        .map(|(got, ideal)| got * ideal.conj())
        .sum::<Iq>()
        / power;
    (pairs
        .iter()
        .map(|(got, ideal)| (got / gain - ideal).norm_sqr())
        .sum::<f64>()
        / power)
        .sqrt()
}

/// The ideal signal's peak, times how the recording compares with it near its peaks. Noise would
/// raise the recording's own greatest value.
fn peak_deviation(trace: &Trace, late: f64) -> f64 {
    let ideal = |n: usize| (trace.phases[n + 1] - trace.phases[n]).abs();
    let top = trace
        .inner()
        .max_by(|&a, &b| ideal(a).total_cmp(&ideal(b)))
        .unwrap_or(1);
    let [before, peak, after] = [top - 1, top, top + 1].map(ideal);
    let between =
        ((after - before).powi(2) / (8.0 * (2.0 * peak - before - after))).clamp(0.0, 0.02 * peak);
    let (mut got, mut wanted) = (0.0, 0.0);
    for n in trace.inner().filter(|&n| ideal(n) > 0.9 * peak) {
        let filtered = turn(trace.ideal[n], trace.ideal[n + 1]);
        let [from, to] = [n, n + 1].map(|n| at(&trace.received, n as f64 + late));
        (got, wanted) = (
            got + turn(from, to) * filtered,
            wanted + filtered * filtered,
        );
    }
    (peak + between) * got / wanted * RATE / TAU
}

/// The power that one sample in 10,000 exceeds, against the mean of its own stretch.
pub fn peak_to_average(samples: &[Iq], spans: &[Range<usize>], carrier: f64) -> Reading {
    let mut ratios = Vec::new();
    for span in spread(spans, 200) {
        // Wide enough to leave the envelope alone.
        let filtered = low_pass(&tuned(&samples[span.clone()], carrier), 10_000.0 / RATE, 16);
        let powers = filtered[32..filtered.len() - 32].iter().map(Iq::norm_sqr);
        let level = mean(powers.clone());
        ratios.extend(powers.map(|power| power / level));
    }
    Reading::new(
        "peak_to_average",
        "Peak-to-average ratio",
        decibels(quantile(ratios, 0.9999)),
        "dB",
        2,
    )
}

/// The level of a deviation pattern, 3 or 1, if that is what the segments hold.
fn pattern_level(figures: &[Figures]) -> Option<u8> {
    let repeats = |level: u8| {
        let fits = |three: &[u8]| three[0] & 1 == level / 2 && three[2] == three[0] ^ 2;
        mean(
            figures
                .iter()
                .flat_map(|figures| figures.segment.values.windows(3))
                .map(|three| fits(three).into()),
        ) > 0.9
    };
    [3, 1].into_iter().find(|&level| repeats(level))
}

/// Measures the `segments`, among `all` that are on the channel.
pub fn measure(
    samples: &[Iq],
    model: Model,
    segments: &[Segment],
    all: &[Segment],
    options: Options,
) -> Option<Measurement> {
    let Model {
        signal, waveform, ..
    } = model;
    let mut figures = Vec::from_iter(
        segments
            .iter()
            .filter_map(|segment| Figures::new(samples, segment, model)),
    );
    // What fits far worse than the rest is the edge of a transmission, or was misread.
    let worst = (10.0 * model.residue).clamp(0.02, WORST_FRAMED);
    figures.retain(|figures| figures.residue < worst);
    let typical = |figure: fn(&Figures) -> f64| median(figures.iter().map(figure));
    let (carrier, bursts) = (typical(|f| f.carrier), figures.first()?.segment.burst);
    let spans = Vec::from_iter(figures.iter().map(|figures| figures.span.clone()));
    // A burst's spectrum includes its ramps.
    let wider = if bursts { spectrum::SIZE * 3 / 4 } else { 0 };
    let widened = spans
        .iter()
        .map(|span| span.start.saturating_sub(wider)..span.end + wider);
    let spectrum = Spectrum::of(samples, &Vec::from_iter(widened));
    let spectrum = spectrum.filter(|spectrum| spectrum.is_modulated(carrier))?;

    let starts = Vec::from_iter(figures.iter().map(|figures| figures.start));
    let symbol_samples = waveform.symbol_samples() as f64;
    let (rate_error, scatter) = clock::rate_error(&starts, symbol_samples);
    let mut rate = Reading::new(
        "symbol_rate_error",
        "Symbol-rate error",
        rate_error,
        "ppm",
        2,
    )
    .or("the signal is too short");
    let error = mean(figures.iter().map(|figures| figures.error.powi(2))).sqrt();
    let mut fidelity = Reading::new(
        "fidelity",
        "Modulation fidelity (RMS error)",
        100.0 * error,
        "%",
        2,
    );
    if matches!(signal, Signal::C4fm | Signal::Cqpsk) {
        let of_noise = spectrum.noise().sqrt()
            / if waveform.is_linear() {
                1.0
            } else {
                outer_step(waveform)
            };
        rate = rate.within(-10.0, 10.0, PHASE_1);
        fidelity = (fidelity.within(
            f64::NEG_INFINITY,
            5.0,
            "P25 Phase 1, class A (class B: 10 %)",
        ))
        .excused(
            error.powi(2) - of_noise.powi(2) < 0.05f64.powi(2),
            "the recording is too noisy to tell",
        )
        .excused(
            model.echo.is_some(),
            "an echo or a filter distorts the signal",
        );
    }
    if scatter > STEADY_CLOCK {
        rate = rate.rough("the timing wanders, so this cannot be relied on");
    }
    let noise = mean(figures.iter().map(|f| f.residue));
    let power = |path: usize| mean(figures.iter().map(|figures| figures.powers[path]));
    let echo_level = model.echo.map(|_| decibels(power(1) / power(0)));
    let strong_echo = echo_level.is_some_and(|level| level.abs() < HARMLESS_ECHO_DB);
    let nominal = outer_step(waveform) / TAU * RATE / symbol_samples;
    let deviation = nominal * model.scale * (1.0 + typical(|f| f.excess));
    let mut deviation = Reading::new(
        "deviation",
        "Deviation of the outer symbols",
        deviation,
        "Hz",
        0,
    );
    let mut peak = Reading::new(
        "peak_deviation",
        "Peak deviation",
        typical(|f| f.peak_deviation),
        "Hz",
        0,
    );
    let pattern = pattern_level(&figures);
    match (signal, pattern) {
        (Signal::Hcpm, _) => {
            deviation = deviation
                .within(2842.0, 3142.0, "published test value, 2992 Hz ± 5 %")
                .excused(
                    strong_echo || noise > WORST_BLIND,
                    "an echo or noise distorts the signal",
                )
        }
        (Signal::C4fm, Some(3)) => {
            peak = peak.within(2544.0, 3111.0, "P25 Phase 1, high-deviation pattern")
        }
        (Signal::C4fm, Some(_)) => {
            peak = peak.within(848.0, 1037.0, "P25 Phase 1, low-deviation pattern")
        }
        _ => {}
    }

    let mut readings = vec![
        Reading::new("carrier_error", "Carrier error", carrier, "Hz", 1),
        rate,
        fidelity,
        deviation,
    ];
    readings.extend((!waveform.is_linear()).then_some(peak));
    readings.push(peak_to_average(samples, &spans, carrier));
    // The mask is for traffic: a deviation pattern puts all its power into a few lines.
    readings.extend(spectrum.readings(carrier, options.watts, pattern.is_none()));
    let echo = model.echo.unwrap_or(f64::NAN);
    readings.extend([
        Reading::new(
            "snr",
            "Signal to noise and distortion, in 12.5 kHz",
            decibels((1.0 - noise) / noise),
            "dB",
            1,
        ),
        Reading::new("echo_delay", "Echo delay", echo / RATE * 1e6, "µs", 1)
            .or("no echo was found"),
        Reading::new(
            "echo_level",
            "Echo level",
            echo_level.unwrap_or(f64::NAN),
            "dB",
            1,
        ),
    ]);

    let mut plots = vec![spectrum.plot(carrier, options.watts)];
    let shown = spread(&figures, 3)
        .filter_map(|figures| Trace::new(samples, figures.segment, waveform, model.scale));
    plots.extend(pictures::of(waveform, shown.map(Fit::new)));
    if bursts {
        let (figures, pictures) = burst::measure(
            samples,
            &starts,
            &Vec::from_iter(all.iter().map(|s| s.start)),
        );
        readings.extend(figures);
        plots.extend(pictures);
    }
    let form = match waveform {
        Waveform::Hd8psk => Some("2.5 kHz filter"),
        Waveform::Hd8pskWide => Some("3.6 kHz filter"),
        Waveform::Cqpsk => Some("Nyquist filter"),
        Waveform::CqpskWide => Some("wide filter"),
        _ => None,
    };
    let seconds = spans.iter().map(|span| span.len() as f64 / RATE).sum();
    Some(Measurement {
        signal,
        form: form.map(String::from),
        seconds,
        readings,
        plots,
    })
}
