//! The readings of LTR's sub-audible data.

use std::f64::consts::TAU;
use std::ops::Range;

use twoslot_channel::low_pass;
use twoslot_protocol::ltr::Word;

use super::modulation::peak_to_average;
use super::spectrum::Spectrum;
use super::{Measurement, Options, Reading};
use crate::numbers::{at, decibels, line, mean, median, spread, tuned, turn};
use crate::plot::{Axis, Plot, Series, Style};
use crate::{BANDWIDTH, Iq, RATE, Signal};

/// The data is looked at in every tenth sample, which makes 16 a bit.
const STEP: usize = 10;
const BIT: f64 = RATE / STEP as f64 / 300.0;
/// The filter passes the data and stops the voice, which starts at 300 Hz.
const CUTOFF: f64 = 230.0;
/// The bits on either side that bear on a bit's level.
const REACH: usize = 3;
const UNKNOWNS: usize = 2 * REACH + 2;

/// Words that follow each other without a gap.
struct Run {
    /// Each bit as +1 for the higher frequency, or -1.
    bits: Vec<f64>,
    /// The middle of the first bit, and the distance to the next, in samples of the data.
    first: f64,
    stride: f64,
}

/// The frequency of the carrier below the voice band, in hertz, as the real part.
fn data(samples: &[Iq], centre: f64) -> Vec<Iq> {
    let channel = low_pass(&tuned(samples, centre), 8000.0 / RATE, 16);
    let hertz = Vec::from_iter(
        channel
            .windows(2)
            .map(|pair| centre + turn(pair[0], pair[1]) / TAU * RATE),
    );
    // A triangle keeps the voice from folding onto the data.
    let smoothed = |window: &[f64]| {
        let weighted = window
            .iter()
            .enumerate()
            .map(|(n, hertz)| hertz * (STEP - n.abs_diff(STEP - 1)) as f64);
        Iq::from(weighted.sum::<f64>() / (STEP * STEP) as f64 - centre)
    };
    let slow = Vec::from_iter(hertz.windows(2 * STEP - 1).step_by(STEP).map(smoothed));
    low_pass(&slow, CUTOFF * STEP as f64 / RATE, 64)
        .into_iter()
        .map(|hertz| hertz + centre)
        .collect()
}

/// The word whose first bit is centred on `first`, if there is one, and how open its eye is.
fn word(data: &[Iq], first: usize, stride: f64) -> Option<(Run, f64)> {
    let level = |bit: usize| data[first + (bit as f64 * stride).round() as usize].re;
    let sync = |bit: usize| Word::SYNC >> (Word::SYNC_BITS - 1 - bit) & 1;
    let side = |wanted: u64| {
        mean(
            (0..Word::SYNC_BITS)
                .filter(|&bit| sync(bit) == wanted)
                .map(level),
        )
    };
    let (middle, swing) = ((side(1) + side(0)) / 2.0, (side(1) - side(0)) / 2.0);
    let (mut bits, mut opening) = (0, f64::INFINITY);
    for bit in 0..Word::BITS {
        let level = (level(bit) - middle) / swing;
        (bits, opening) = (bits << 1 | u64::from(level > 0.0), opening.min(level.abs()));
        if opening < 0.3 || swing.abs() < 100.0 {
            return None;
        }
    }
    Word::parse(bits).ok()?;
    let bits = (0..Word::BITS)
        .map(|bit| (level(bit) - middle).signum())
        .collect();
    Some((
        Run {
            bits,
            first: first as f64,
            stride,
        },
        opening,
    ))
}

fn runs(data: &[Iq]) -> Vec<Run> {
    let (mut runs, mut first) = (Vec::<Run>::new(), 8);
    let (length, mut end) = ((Word::BITS as f64 * BIT * 1.04) as usize, f64::NEG_INFINITY);
    while first + length < data.len() {
        let strides = [1.0, 1.008, 0.992, 1.016, 0.984].map(|slower| BIT * slower);
        let at = |first: usize| {
            strides
                .into_iter()
                .filter_map(move |stride| word(data, first, stride))
        };
        let near = at(first)
            .next()
            .into_iter()
            .flat_map(|_| (first..first + 12).flat_map(at));
        let Some((word, _)) = near.max_by(|a, b| a.1.total_cmp(&b.1)) else {
            first += 2;
            continue;
        };
        let follows = (word.first - end).abs() < BIT * 0.75;
        end = word.first + Word::BITS as f64 * word.stride;
        first = (end - BIT) as usize;
        match runs.last_mut().filter(|_| follows) {
            Some(run) => {
                run.bits.extend(word.bits);
                run.stride = (end - run.first) / run.bits.len() as f64;
            }
            None => runs.push(word),
        }
    }
    runs
}

impl Run {
    fn level(&self, data: &[Iq], bit: f64) -> f64 {
        at(
            data,
            (self.first + bit * self.stride).clamp(4.0, data.len() as f64 - 6.0),
        )
        .re
    }

    /// Fits the timing to where the data crosses halfway between two bits that differ.
    fn retime(&mut self, data: &[Iq]) {
        let changes = (1..self.bits.len()).filter(|&bit| self.bits[bit] != self.bits[bit - 1]);
        let crossing = |bit: usize| {
            let [before, edge, after] =
                [-1.0, -0.5, 0.0].map(|part| self.level(data, bit as f64 + part));
            // The edges take about two thirds of a bit.
            let late = ((before + after) / 2.0 - edge) / (after - before) * 0.66;
            (
                bit as f64,
                self.first + (bit as f64 + late.clamp(-0.4, 0.4)) * self.stride,
            )
        };
        (self.first, self.stride) = line(&Vec::from_iter(changes.map(crossing)));
    }

    /// The bits that are clear of the run's ends.
    fn inner(&self) -> Range<usize> {
        REACH..self.bits.len() - REACH
    }

    /// Its words as samples of the recording.
    fn spans(&self, length: usize) -> impl Iterator<Item = Range<usize>> {
        let sample = move |bit: usize| {
            length.min(((self.first + bit as f64 * self.stride) * STEP as f64) as usize)
        };
        (0..self.bits.len())
            .step_by(Word::BITS)
            .map(move |bit| sample(bit)..sample(bit + Word::BITS - 1))
    }

    /// For each series of three or more equal bits: how far the level falls towards the middle
    /// from its first bit to its last, and the bits between those two.
    /// `ringing` is what the bits one, two and three away add to a level, alike on both sides.
    fn droops(&self, data: &[Iq], ringing: [f64; REACH]) -> Vec<(f64, f64)> {
        let level = |bit: usize| {
            let rung = |n: usize| ringing[n - 1] * (self.bits[bit - n] + self.bits[bit + n]);
            self.level(data, bit as f64) - (1..=REACH).map(rung).sum::<f64>()
        };
        let (mut first, mut droops) = (0, Vec::new());
        for series in self.bits.chunk_by(|a, b| a == b) {
            let last = first + series.len() - 1;
            if series.len() >= 3 && self.inner().contains(&first) && self.inner().contains(&last) {
                let fall = level(first) - level(last);
                droops.push((series[0] * fall, (last - first) as f64));
            }
            first = last + 1;
        }
        droops
    }
}

/// The weights that best give each row's last number from the others.
fn least_squares(rows: &[[f64; UNKNOWNS + 1]]) -> [f64; UNKNOWNS] {
    let product = |a: usize, b: usize| rows.iter().map(|row| row[a] * row[b]).sum::<f64>();
    let mut normal: [[f64; UNKNOWNS + 1]; UNKNOWNS] = std::array::from_fn(|a| {
        std::array::from_fn(|b| product(a, b) + if a == b { 1e-9 } else { 0.0 })
    });
    for pivot in 0..UNKNOWNS {
        let leading = normal[pivot].map(|value| value / normal[pivot][pivot]);
        for row in &mut normal {
            *row = std::array::from_fn(|n| row[n] - row[pivot] * leading[n]);
        }
        normal[pivot] = leading;
    }
    normal.map(|row| row[UNKNOWNS])
}

/// The envelope of FM is constant, so its variance is half of the noise.
fn signal_to_noise(samples: &[Iq], spans: &[Range<usize>], carrier: f64) -> f64 {
    const WIDTH: f64 = 20_000.0;
    let noise = |span: &Range<usize>| {
        let filtered = low_pass(
            &tuned(&samples[span.clone()], carrier),
            WIDTH / 2.0 / RATE,
            32,
        );
        let moment = |power: i32| {
            mean(
                filtered[32..filtered.len() - 32]
                    .iter()
                    .map(|s| s.norm_sqr().powi(power)),
            )
        };
        moment(1) / (2.0 * moment(1).powi(2) - moment(2)).max(0.0).sqrt() - 1.0
    };
    -decibels(median(spread(spans, 50).map(noise)) * BANDWIDTH / WIDTH)
}

pub fn measure(samples: &[Iq], options: Options) -> Option<Measurement> {
    let data = data(
        samples,
        Spectrum::of(samples, std::slice::from_ref(&(0..samples.len())))?.centre(),
    );
    let mut runs = runs(&data);
    runs.iter_mut()
        .for_each(|run| (0..4).for_each(|_| run.retime(&data)));
    runs.retain(|run| (run.stride / BIT - 1.0).abs() < 0.05 && run.first > 0.0);
    let spans = Vec::from_iter(runs.iter().flat_map(|run| run.spans(samples.len())));
    let spectrum = Spectrum::of(samples, &spans)?;

    // A bit's level is the carrier, plus a share of itself and of each of its neighbours.
    let row = |run: &Run, bit: usize| -> [f64; UNKNOWNS + 1] {
        std::array::from_fn(|n| match n {
            0 => 1.0,
            UNKNOWNS => run.level(&data, bit as f64),
            _ => run.bits[bit + n - 1 - REACH],
        })
    };
    let rows = Vec::from_iter(
        runs.iter()
            .flat_map(|run| run.inner().map(|bit| row(run, bit))),
    );
    let weights = least_squares(&rows);
    let (carrier, deviation) = (weights[0], weights[1..].iter().sum::<f64>());
    let miss = |row: &[f64; UNKNOWNS + 1]| {
        row[UNKNOWNS] - row.iter().zip(weights).map(|(x, w)| x * w).sum::<f64>()
    };
    let error = mean(rows.iter().map(|row| miss(row).powi(2))).sqrt() / deviation;
    // A run's say in the rate grows with the cube of its length.
    let weighted = |value: fn(&Run) -> f64| {
        runs.iter()
            .map(|run| value(run) * (run.bits.len() as f64).powi(3))
            .sum::<f64>()
    };
    let rate = BIT * weighted(|_| 1.0) / weighted(|run| run.stride);
    // Tilt comes only from earlier bits, so the later ones show the ringing alone.
    let ringing = std::array::from_fn(|n| weights[REACH + 2 + n]);
    let droops = Vec::from_iter(runs.iter().flat_map(|run| run.droops(&data, ringing)));
    let per_bit = mean(droops.iter().map(|d| d.0 * d.1)) / mean(droops.iter().map(|d| d.1 * d.1));

    let mut readings = vec![
        Reading::new("carrier_error", "Carrier error", carrier, "Hz", 1),
        Reading::new(
            "symbol_rate_error",
            "Bit-rate error, against 300 bit/s",
            (rate - 1.0) * 1e6,
            "ppm",
            2,
        ),
        Reading::new(
            "fidelity",
            "Modulation fidelity (RMS error)",
            100.0 * error,
            "%",
            2,
        ),
        Reading::new("deviation", "Data deviation", deviation, "Hz", 0),
        Reading::new(
            "tilt",
            "Tilt over 10 ms of equal bits",
            100.0 * 3.0 * per_bit / deviation,
            "%",
            1,
        ),
        peak_to_average(samples, &spans, carrier),
    ];
    // Data is at 800 Hz on 12.5 kHz channels, and at 1000 Hz on wide ones, which have another mask.
    readings.extend(spectrum.readings(carrier, options.watts, deviation < 900.0));
    readings.extend([
        Reading::new(
            "snr",
            "Carrier to noise, in 12.5 kHz",
            signal_to_noise(samples, &spans, carrier),
            "dB",
            1,
        ),
        Reading::new("echo_delay", "Echo delay", f64::NAN, "µs", 1)
            .or("data this slow does not show an echo"),
    ]);
    let mut plots = vec![spectrum.plot(carrier, options.watts)];
    plots.extend(pictures(&data, &runs, carrier, deviation));
    let seconds = runs
        .iter()
        .map(|run| run.bits.len() as f64 * run.stride * STEP as f64 / RATE)
        .sum();
    Some(Measurement {
        signal: Signal::Ltr,
        form: None,
        seconds,
        readings,
        plots,
    })
}

/// The eye, and one word as a deviation meter shows it.
fn pictures(data: &[Iq], runs: &[Run], carrier: f64, deviation: f64) -> [Plot; 2] {
    let stretch = |run: &Run, origin: usize, sixteenths: Range<i32>| {
        let point = |n: i32| {
            let bit = f64::from(n) / 16.0;
            (bit / 0.3, run.level(data, origin as f64 + bit) - carrier)
        };
        Vec::from_iter(sixteenths.map(point))
    };
    let bits = Vec::from_iter(
        runs.iter()
            .flat_map(|run| run.inner().map(move |bit| (run, bit))),
    );
    let eye = spread(&bits, 200)
        .map(|&(run, bit)| stretch(run, bit, -16..17))
        .collect();
    let longest = runs.iter().max_by_key(|run| run.bits.len());
    let word = longest.map(|run| {
        stretch(
            run,
            run.bits.len() / 2 / Word::BITS * Word::BITS,
            0..16 * 39,
        )
    });
    let y = || {
        Axis::new(
            "Deviation (Hz)",
            -1.6 * deviation.max(500.0)..1.6 * deviation.max(500.0),
        )
    };
    let word = vec![Series::new("", Style::Line, 0, Vec::from_iter(word))];
    [
        Plot::new(
            "Eye",
            Axis::new("Time from the bit's centre (ms)", -3.34..3.34),
            y(),
            vec![Series::new("", Style::Faint, 0, eye)],
        ),
        Plot::new(
            "One word: level tops mean no tilt",
            Axis::new("Time (ms)", 0.0..130.0),
            y(),
            word,
        ),
    ]
}
