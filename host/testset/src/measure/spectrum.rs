//! The spectrum while the transmitter is on, and what follows from it.

use std::f64::consts::TAU;
use std::ops::Range;

use rustfft::FftPlanner;

use super::Reading;
use crate::numbers::{decibels, median};
use crate::plot::{Axis, Plot, Series, Style};
use crate::{BANDWIDTH, Iq, RATE};

/// Bins of 50 Hz. The window is two bins wide, which makes the resolution 100 Hz.
pub const SIZE: usize = 960;
const BIN: f64 = RATE / SIZE as f64;
const WINDOW_BINS: f64 = 2.0044;
/// The adjacent channel's power is taken in this bandwidth.
const ADJACENT_WIDTH: f64 = 6000.0;
/// This far from the centre there is taken to be only the recording's noise, not yet filtered off.
const EMPTY: Range<f64> = 14_000.0..19_000.0;
/// Where a recorder's channel filter still passes the noise: the centres and the width of four bands.
const SHELF: [f64; 4] = [-9500.0, -8500.0, 8500.0, 9500.0];
const SHELF_WIDTH: f64 = 1000.0;
/// How far apart in decibels those bands may lie if they hold only noise.
const LEVEL_DB: f64 = 1.5;

/// Each bin's share of the power, from -24 kHz up.
pub struct Spectrum {
    shares: Vec<f64>,
    /// The share of the recording's noise in a bin.
    floor: f64,
}

fn frequency(bin: usize) -> f64 {
    (bin as f64 - (SIZE / 2) as f64) * BIN
}

/// The least attenuation of mask D, `hertz` from the carrier.
fn mask(hertz: f64, watts: Option<f64>) -> f64 {
    match hertz.abs() {
        ..=5625.0 => 0.0,
        near @ ..=12_500.0 => 7.27 * (near - 2880.0) / 1000.0,
        _ => watts.map_or(70.0, |watts| (50.0 + decibels(watts)).min(70.0)),
    }
}

impl Spectrum {
    /// The mean over the windows that lie within `spans`, which are in order; `None` if none does.
    pub fn of(samples: &[Iq], spans: &[Range<usize>]) -> Option<Self> {
        let mut joined = Vec::<Range<usize>>::new();
        for span in spans {
            match joined.last_mut() {
                Some(last) if span.start <= last.end + 24 => last.end = last.end.max(span.end),
                _ => joined.push(span.clone()),
            }
        }
        let cosine = |n: usize, k: f64| (TAU * k * n as f64 / SIZE as f64).cos();
        // Blackman and Harris's window, whose sidelobes are 92 dB down.
        let window = |n| {
            0.35875 - 0.48829 * cosine(n, 1.0) + 0.14128 * cosine(n, 2.0) - 0.01168 * cosine(n, 3.0)
        };
        let window = Vec::from_iter((0..SIZE).map(window));
        let (transform, mut shares) = (FftPlanner::new().plan_fft_forward(SIZE), vec![0.0; SIZE]);
        for span in joined {
            for piece in samples[span.start..span.end.min(samples.len())]
                .windows(SIZE)
                .step_by(SIZE / 4)
            {
                let mut bins = Vec::from_iter(
                    piece
                        .iter()
                        .zip(&window)
                        .map(|(sample, weight)| sample * weight),
                );
                transform.process(&mut bins);
                (shares.iter_mut().zip(bins)).for_each(|(share, bin)| *share += bin.norm_sqr());
            }
        }
        shares.rotate_right(SIZE / 2);
        let total: f64 = shares.iter().sum();
        shares.iter_mut().for_each(|share| *share /= total);
        let far = (0..SIZE).filter(|&bin| EMPTY.contains(&frequency(bin).abs()));
        let floor = median(far.map(|bin| shares[bin]));
        (total > 0.0).then_some(Self { shares, floor })
    }

    /// Each bin's distance from `carrier`, and its share.
    fn bins(&self, carrier: f64) -> impl Iterator<Item = (f64, f64)> + Clone {
        (self.shares.iter().enumerate()).map(move |(bin, &share)| (frequency(bin) - carrier, share))
    }

    /// The share of the signal within `width` around `centre`, noise and all.
    fn band(&self, centre: f64, width: f64) -> f64 {
        let part = |(hertz, share): (f64, f64)| {
            share * ((width / 2.0 - hertz.abs()) / BIN + 0.5).clamp(0.0, 1.0)
        };
        self.bins(centre).map(part).sum()
    }

    /// The signal's mean frequency.
    pub fn centre(&self) -> f64 {
        [24_000.0, 9000.0, 9000.0]
            .into_iter()
            .fold(0.0, |centre, reach| {
                let near = self.bins(centre).filter(|(hertz, _)| hertz.abs() < reach);
                let moment = |power: i32| {
                    near.clone()
                        .map(|(hertz, share)| (share - self.floor) * hertz.powi(power))
                        .sum::<f64>()
                };
                centre + (moment(1) / moment(0)).clamp(-reach, reach)
            })
    }

    /// The recording's own noise within a channel, against the signal.
    pub fn noise(&self) -> f64 {
        self.floor * BANDWIDTH / BIN / (1.0 - self.floor * SIZE as f64).max(1e-3)
    }

    /// Whether there is more than noise or a bare carrier, either of which some symbols will fit.
    pub fn is_modulated(&self, carrier: f64) -> bool {
        self.noise() < 3.0 && self.occupied(carrier) > 1000.0
    }

    /// The width that holds 99 % of what rises above the noise within the channel and its neighbours' edges.
    fn occupied(&self, carrier: f64) -> f64 {
        let near = self
            .bins(carrier)
            .filter(|(hertz, _)| hertz.abs() < BANDWIDTH);
        let near = Vec::from_iter(near.map(|(hertz, share)| (hertz, share - self.floor)));
        let tail = 0.005 * near.iter().map(|bin| bin.1).sum::<f64>();
        let edge = |bins: &mut dyn Iterator<Item = &(f64, f64)>, inwards: f64| {
            let mut outside = 0.0;
            for &(hertz, share) in bins {
                if outside + share >= tail {
                    return hertz + inwards * BIN * ((tail - outside) / share - 0.5);
                }
                outside += share;
            }
            f64::NAN
        };
        edge(&mut near.iter().rev(), -1.0) - edge(&mut near.iter(), 1.0)
    }

    /// The share of the noise in a bin, even if the recorder has filtered it off further out. Noise
    /// is level, and a transmitter's splatter falls away.
    fn near_floor(&self) -> f64 {
        let mut bands = SHELF.map(|centre| self.band(centre, SHELF_WIDTH) * BIN / SHELF_WIDTH);
        bands.sort_by(f64::total_cmp);
        if decibels(bands[3] / bands[0]) < LEVEL_DB {
            bands[0].max(self.floor)
        } else {
            self.floor
        }
    }

    /// The readings around `carrier`. The mask gets a verdict only if it `applies`.
    pub fn readings(&self, carrier: f64, watts: Option<f64>, applies: bool) -> [Reading; 4] {
        let adjacent = |side: f64| {
            decibels(
                self.band(carrier + side * BANDWIDTH, ADJACENT_WIDTH)
                    / self.band(carrier, BANDWIDTH),
            )
        };
        let margin = |noise: f64| {
            let outside = self.bins(carrier).filter(|(hertz, _)| hertz.abs() > 5625.0);
            let margins = outside.map(|(hertz, share)| {
                -mask(hertz, watts) - decibels(WINDOW_BINS * (share - noise))
            });
            margins.fold(f64::INFINITY, f64::min)
        };
        let mut emission = Reading::new(
            "mask_margin",
            "Margin to emission mask D",
            margin(0.0),
            "dB",
            1,
        );
        if applies {
            emission = (emission.within(0.0, f64::INFINITY, "47 CFR 90.210(d), for VHF and UHF"))
                .excused(
                    margin(4.0 * self.near_floor()) >= 0.0,
                    "the recording's noise is above the mask",
                );
        }
        [
            Reading::new(
                "occupied_bandwidth",
                "Occupied bandwidth (99 %)",
                self.occupied(carrier),
                "Hz",
                0,
            ),
            Reading::new(
                "adjacent_power_lower",
                "Adjacent-channel power, below",
                adjacent(-1.0),
                "dBc",
                1,
            ),
            Reading::new(
                "adjacent_power_upper",
                "Adjacent-channel power, above",
                adjacent(1.0),
                "dBc",
                1,
            ),
            emission,
        ]
    }

    pub fn plot(&self, carrier: f64, watts: Option<f64>) -> Plot {
        let shown = self
            .bins(carrier)
            .filter(|(hertz, _)| hertz.abs() <= 20_000.0);
        let level = shown
            .clone()
            .map(|(hertz, share)| (hertz / 1000.0, decibels(WINDOW_BINS * share)));
        let limit = shown.map(|(hertz, _)| (hertz / 1000.0, -mask(hertz, watts)));
        Plot::new(
            "Spectrum",
            Axis::new("Frequency from the carrier (kHz)", -20.0..20.0),
            Axis::new("Power in 100 Hz (dBc)", -110.0..10.0),
            vec![
                Series::new("Signal", Style::Line, 0, vec![level.collect()]),
                Series::new("Mask D", Style::Line, 1, vec![limit.collect()]),
            ],
        )
    }
}
