//! The modem and the two reference receivers over a simulated channel.

use std::ops::Range;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use twoslot_channel::reference::{Differential, hcpm_trellis, linear_trellis};
use twoslot_channel::{Channel, LogicalChannel, Transmission, Waveform, downlink, uplink};
use twoslot_device::{Backend, DeviceError};
use twoslot_dsp::Hertz;
use twoslot_model::{FILL_SYMBOLS, SLOT_SAMPLES};

use super::{Impairments, Rate, differences};
use crate::plot::{Axis, Plot, Series, Style};
use crate::{RATE, Signal, decisions, demodulate};

/// The receivers of a [`Point`], as a key and for people.
pub const RECEIVERS: [(&str, &str); 3] = [
    ("modem", "twoslot"),
    ("differential", "Differential detector"),
    ("trellis", "Full trellis, channel known"),
];

/// The modem has to find a carrier and a clock that are off by this much. The references are told.
const CARRIER_ERROR: Hertz = Hertz(300.0);
/// In H-D8PSK 500 Hz look like other data, so the carrier must be within half of that.
const HD8PSK_CARRIER_ERROR: Hertz = Hertz(100.0);
const CLOCK_PPM: f64 = 10.0;
/// Keeps the peaks of noise and fading within the modem's range.
const GAIN: f64 = 1.0 / 16.0;
/// Slots that are not counted: at the start, for the modem to lock, and at the end.
const UNCOUNTED: (usize, usize) = (12, 2);

/// A signal and its channel.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Condition {
    /// One of the three Phase 2 signals.
    pub signal: Signal,
    /// In decibels.
    pub eb_n0: f64,
    /// The greatest Doppler shift of Rayleigh fading, in hertz; 0 for none.
    pub doppler: f64,
    /// The delay of a second path of equal power, in microseconds; 0 for none.
    pub echo: f64,
}

/// The error rates in one condition.
#[derive(Clone, Copy, Debug)]
pub struct Point {
    /// The signal and its channel.
    pub condition: Condition,
    /// In the order of [`RECEIVERS`].
    pub rates: [Rate; 3],
}

/// Random data in the signal's framing, and which symbols of each slot's are counted.
fn traffic(signal: Signal, slots: usize, seed: u64) -> (Transmission, Range<usize>) {
    match signal {
        Signal::Hcpm => (uplink(slots, LogicalChannel::Zero, seed), 4..164),
        Signal::Hd8psk => {
            let mut random = ChaCha8Rng::seed_from_u64(seed);
            let tribits = Vec::from_iter((0..120 * slots).map(|_| random.random_range(0..8)));
            let dibits = tribits
                .chunks(120)
                .map(<[u8]>::to_vec)
                .enumerate()
                .collect();
            (
                Transmission {
                    samples: Waveform::Hd8psk.modulate(&tribits),
                    dibits,
                },
                0..120,
            )
        }
        _ => (downlink(slots, seed), 10..170),
    }
}

impl Condition {
    /// Sends `seconds` of signal to all three receivers, through the same noise and fading.
    pub fn run(self, backend: &Backend, seconds: f64, seed: u64) -> Result<Point, DeviceError> {
        self.run_with(&Impairments::default(), backend, seconds, seed)
    }

    /// The same with more impairments. The reference receivers are told of none but the echoes.
    pub fn run_with(
        self,
        impairments: &Impairments,
        backend: &Backend,
        seconds: f64,
        seed: u64,
    ) -> Result<Point, DeviceError> {
        let slots =
            ((seconds * RATE) as usize).div_ceil(SLOT_SAMPLES).max(4) + UNCOUNTED.0 + UNCOUNTED.1;
        let (sent, counted) = traffic(self.signal, slots, seed);
        let mut channel = Channel::new(seed).eb_n0_db(self.eb_n0);
        if self.doppler > 0.0 {
            channel = channel.fading(Hertz(self.doppler));
        }
        for delay in impairments.echoes(self.echo * 1e-6) {
            channel = channel.echo(delay, impairments.echo_level);
        }
        let waveform = self.signal.waveforms()[0];
        let channel = impairments.added_to(channel, waveform);
        let (stride, bits) = (waveform.symbol_samples(), waveform.bits());
        let (per_slot, fill) = (
            SLOT_SAMPLES / stride,
            if self.signal == Signal::Hcpm {
                FILL_SYMBOLS
            } else {
                0
            },
        );
        // Each receiver gives runs of symbols, with the number of the first. What it leaves out is
        // counted as half wrong, as a guess would be.
        let rate = |runs: Vec<(usize, Vec<u8>)>| {
            let mut got = vec![None; (slots + 2) * per_slot];
            for (first, run) in runs {
                (got.iter_mut().skip(first).zip(run)).for_each(|(got, value)| *got = Some(value));
            }
            let unit = |(slot, sent): (&usize, &Vec<u8>)| {
                let pairs = counted
                    .clone()
                    .map(|k| (sent[k], got[slot * per_slot + fill + k]));
                let halves = pairs
                    .map(|(sent, got)| got.map_or(bits, |got| 2 * differences(&[sent], &[got])));
                (halves.sum::<u32>() / 2, counted.len() as u32 * bits)
            };
            Rate::of(&Vec::from_iter(
                sent.dibits
                    .range(UNCOUNTED.0..slots - UNCOUNTED.1)
                    .map(unit),
            ))
        };

        // Among several paths, the centre of their power is the timing to have.
        let echo_power = 10f64.powf(impairments.echo_level / 10.0);
        let delays = Vec::from_iter(impairments.echoes(self.echo * 1e-6 * RATE));
        let middle =
            echo_power * delays.iter().sum::<f64>() / (1.0 + echo_power * delays.len() as f64);
        let gain = 1.0 / (1.0 / GAIN + impairments.peak() / 1.5);
        let carrier = if self.signal == Signal::Hd8psk {
            HD8PSK_CARRIER_ERROR
        } else {
            CARRIER_ERROR
        };
        let offset = (channel.clone().carrier_offset(carrier)).clock_error_ppm(CLOCK_PPM);
        let heard = demodulate(backend, self.signal, &offset.apply(&sent.samples), gain)?;
        let placed = heard.into_iter().map(|timed| {
            let symbol = (timed.time.as_secs_f64() * RATE / (1.0 + CLOCK_PPM * 1e-6) - middle)
                / stride as f64;
            // A slot that is locked starts on a slot's boundary, whichever path it was timed by.
            let unit = if timed.slot.report.locked() {
                per_slot as f64
            } else {
                1.0
            };
            (
                ((symbol / unit).round() * unit) as usize + fill,
                decisions(&timed.slot.soft, bits),
            )
        });
        let modem = rate(placed.collect());

        let received = channel.apply(&sent.samples);
        let start = middle.round() as isize - waveform.lead() as isize;
        let differential = rate(vec![(
            0,
            Differential::new(waveform, &received).detect(start, slots * per_slot),
        )]);
        let paths = channel.paths(received.len());
        let trellis = rate(match self.signal {
            Signal::Hcpm => {
                let bursts = sent.carriers();
                let firsts = bursts.iter().map(|(slot, _)| slot * per_slot + fill);
                firsts
                    .zip(hcpm_trellis(&received, &paths, &bursts))
                    .collect()
            }
            _ => vec![(0, linear_trellis(waveform, &received, &paths))],
        });
        Ok(Point {
            condition: self,
            rates: [modem, differential, trellis],
        })
    }

    fn values(self) -> [f64; 3] {
        [self.eb_n0, self.doppler, self.echo]
    }

    /// What it is, apart from the value number `swept`.
    fn title(self, swept: usize) -> String {
        let parts = [
            Some(format!("Eb/N0 {} dB", self.eb_n0)),
            (self.doppler > 0.0).then(|| format!("{} Hz fading", self.doppler)),
            (self.echo > 0.0).then(|| format!("{} µs echo", self.echo)),
        ];
        let parts = (0..3)
            .filter(|&n| n != swept)
            .filter_map(|n| parts[n].clone());
        let channel = Some(Vec::from_iter(parts).join(", ")).filter(|channel| !channel.is_empty());
        format!(
            "{}, {}",
            self.signal.name(),
            channel.as_deref().unwrap_or("white noise")
        )
    }
}

/// The error rates against whichever of Eb/N0, Doppler shift and echo has the most values, with a
/// plot for each signal and each value of the others. Bars are 95 % confidence intervals.
pub fn plots(points: &[Point]) -> Vec<Plot> {
    let distinct = |n: usize| {
        let mut values = Vec::from_iter(points.iter().map(|point| point.condition.values()[n]));
        values.sort_by(f64::total_cmp);
        values.dedup();
        values.len()
    };
    let swept = (0..3).rev().max_by_key(|&n| distinct(n)).unwrap_or(0);
    let x = |point: &Point| point.condition.values()[swept];
    let mut groups = Vec::<(String, Vec<&Point>)>::new();
    for point in points {
        let title = point.condition.title(swept);
        match groups.iter_mut().find(|group| group.0 == title) {
            Some(group) => group.1.push(point),
            None => groups.push((title, vec![point])),
        }
    }
    let plot = |(title, mut points): (String, Vec<&Point>)| {
        points.sort_by(|a, b| x(a).total_cmp(&x(b)));
        let percent = |rate: f64| (100.0 * rate).log10();
        let mut series = Vec::new();
        for (n, (_, name)) in RECEIVERS.into_iter().enumerate() {
            // Of a point without errors only the bar is known.
            let seen = points.iter().filter(|point| point.rates[n].errors > 0);
            let curve =
                Vec::from_iter(seen.map(|point| (x(point), percent(point.rates[n].value()))));
            let bar = |point: &&Point| {
                Vec::from_iter(
                    <[f64; 2]>::from(point.rates[n].interval).map(|end| (x(point), percent(end))),
                )
            };
            let lines = points.iter().map(bar).chain([curve.clone()]).collect();
            series.extend([
                Series::new(name, Style::Line, n, lines),
                Series::new("", Style::Dots, n, vec![curve]),
            ]);
        }
        let (low, high) = (x(points[0]), x(points[points.len() - 1]));
        let room = if high > low { (high - low) / 40.0 } else { 1.0 };
        let label = ["Eb/N0 (dB)", "Doppler shift (Hz)", "Echo delay (µs)"][swept];
        let (x, y) = (
            Axis::new(label, low - room..high + room),
            Axis::logarithmic("Bit errors (%)", -3.0..2.0),
        );
        Plot {
            legend_low: true,
            ..Plot::new(&title, x, y, series)
        }
    };
    groups.into_iter().map(plot).collect()
}
