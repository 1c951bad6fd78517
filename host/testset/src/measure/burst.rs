//! The power of uplink bursts against time, and their ramps.

use super::Reading;
use super::segments::BURST_SAMPLES;
use crate::numbers::{decibels, mean, quantile};
use crate::plot::{Axis, Plot, Series, Style};
use crate::{Iq, RATE};

const MILLISECOND: usize = RATE as usize / 1000;
/// Samples looked at outside the information, at each end.
const OUTSIDE: usize = 5 * MILLISECOND;
/// A ramp runs from where the power rises out of this, 1 % of the amplitude...
const OFF: f64 = 1e-4;
/// ...to the information, or on into it until the power is within 1 dB.
const ON: f64 = 0.794;
/// The standard's limits, in milliseconds.
const LONGEST_RAMP: f64 = 1.2;
const GUARD: f64 = 2.0;
const SOURCE: &str = "TIA-102.BBAB 4.3";

/// The mean power near one end of the bursts, from outside inwards. The information starts at
/// `OUTSIDE`, and its power is 1.
struct Edge {
    powers: Vec<f64>,
    bursts: usize,
}

impl Edge {
    fn new(samples: &[Iq], starts: impl Iterator<Item = usize>, rising: bool) -> Self {
        let mut edge = Self {
            powers: vec![0.0; OUTSIDE + BURST_SAMPLES / 2],
            bursts: 0,
        };
        let around = |start: usize| {
            samples.get(start.checked_sub(OUTSIDE)?..start + BURST_SAMPLES + OUTSIDE)
        };
        let far = |around: &[Iq]| {
            let first = if rising {
                0
            } else {
                around.len() - OUTSIDE / 4
            };
            mean(around[first..][..OUTSIDE / 4].iter().map(Iq::norm_sqr))
        };
        let bursts = Vec::from_iter(starts.filter_map(around));
        // A neighbour that was not decoded still shows by its power.
        let quiet = 4.0 * quantile(bursts.iter().map(|around| far(around)), 0.25);
        for around in bursts.into_iter().filter(|around| far(around) <= quiet) {
            let level = mean(around[OUTSIDE..][..BURST_SAMPLES].iter().map(Iq::norm_sqr));
            for (n, power) in edge.powers.iter_mut().enumerate() {
                *power += around[if rising { n } else { around.len() - 1 - n }].norm_sqr() / level;
            }
            edge.bursts += 1;
        }
        edge.powers
            .iter_mut()
            .for_each(|power| *power /= edge.bursts as f64);
        edge
    }

    fn floor(&self) -> f64 {
        mean(self.powers[..OUTSIDE / 4].iter().copied())
    }

    /// The least power that stands out of the noise.
    fn visible(&self) -> f64 {
        OFF.max(4.0 * self.floor() / (self.bursts as f64).sqrt())
    }

    /// In milliseconds; NaN without a burst, or if noise hides most of the ramp.
    fn ramp(&self) -> f64 {
        let (floor, visible) = (self.floor(), self.visible());
        let rises = |level: f64| move |power: &f64| (power - floor) / (1.0 - floor) >= level;
        let Some(on) = self.powers[OUTSIDE..]
            .iter()
            .position(rises(ON))
            .filter(|_| visible < 0.03)
        else {
            return f64::NAN;
        };
        let ramp = self.powers[..OUTSIDE + on]
            .iter()
            .rev()
            .take_while(|power| rises(visible)(power));
        ramp.count() as f64 / MILLISECOND as f64
    }

    /// The greatest power beyond the longest ramp, in decibels, over a quarter of a millisecond.
    fn leak(&self) -> f64 {
        let off = &self.powers[..OUTSIDE - (LONGEST_RAMP * MILLISECOND as f64).ceil() as usize];
        let powers = off
            .rchunks_exact(MILLISECOND / 4)
            .map(|run| mean(run.iter().copied()));
        decibels(powers.fold(f64::NAN, f64::max))
    }

    /// Milliseconds into the slot, and decibels.
    fn points(&self, rising: bool) -> Vec<(f64, f64)> {
        let point = |(n, &power): (usize, &f64)| {
            let time = 1.0 + (n as f64 - OUTSIDE as f64) / MILLISECOND as f64;
            (if rising { time } else { 30.0 - time }, decibels(power))
        };
        self.powers.iter().enumerate().map(point).collect()
    }
}

/// Measures the bursts whose information begins on the samples `starts`. An end is left out if a
/// burst of `all` is next to it.
pub fn measure(samples: &[Iq], starts: &[f64], all: &[f64]) -> (Vec<Reading>, Vec<Plot>) {
    let [up, down] = [true, false].map(|rising| {
        let beside = |gap: f64| (0.015..0.045).contains(&(if rising { gap } else { -gap } / RATE));
        let alone = starts
            .iter()
            .filter(|&start| !all.iter().any(|other| beside(start - other)));
        Edge::new(samples, alone.map(|start| start.round() as usize), rising)
    });
    let why = if up.bursts.min(down.bursts) == 0 {
        "the slots on either side are in use"
    } else {
        "noise hides the ramps"
    };
    let ramp = |key, name, edge: &Edge| {
        Reading::new(key, name, edge.ramp(), "ms", 2)
            .within(f64::NEG_INFINITY, LONGEST_RAMP, SOURCE)
            .or(why)
    };
    // Unlike `max`, this is unknown if either ramp is.
    let guard = GUARD - (up.ramp() + down.ramp() + (up.ramp() - down.ramp()).abs()) / 2.0;
    let information = up.powers[OUTSIDE..]
        .chunks(MILLISECOND)
        .chain(down.powers[OUTSIDE..].chunks(MILLISECOND));
    let levels = Vec::from_iter(information.map(|run| decibels(mean(run.iter().copied()))));
    let ripple = levels.iter().copied().fold(f64::NAN, f64::max)
        - levels.iter().copied().fold(f64::NAN, f64::min);
    let readings = vec![
        ramp("ramp_up", "Ramp up", &up),
        ramp("ramp_down", "Ramp down", &down),
        Reading::new("guard_time", "Guard left for propagation", guard, "ms", 2)
            .within(0.8, f64::INFINITY, SOURCE)
            .or(why),
        Reading::new(
            "power_ripple",
            "Power ripple over the information",
            ripple,
            "dB",
            2,
        )
        .or(why),
        Reading::new(
            "off_power",
            "Power outside the ramps",
            up.leak().max(down.leak()),
            "dBc",
            1,
        )
        .or(why),
    ];

    let plot = |title: &str, from: f64, to: f64| {
        let shown = |points: Vec<(f64, f64)>| {
            points
                .into_iter()
                .filter(|point| (from..=to).contains(&point.0))
                .collect()
        };
        let upright = |times: [f64; 2]| {
            Vec::from_iter(times.map(|time| shown(vec![(time, -70.0), (time, 10.0)])))
        };
        let series = vec![
            Series::new(
                "Mean power",
                Style::Line,
                0,
                vec![shown(up.points(true)), shown(down.points(false))],
            ),
            Series::new(
                "Longest ramp",
                Style::Line,
                1,
                upright([1.0 - LONGEST_RAMP, 29.0 + LONGEST_RAMP]),
            ),
            Series::new("Information", Style::Line, 3, upright([1.0, 29.0])),
        ];
        let (x, y) = (
            Axis::new("Time in the slot (ms)", from..to),
            Axis::new("Power (dBc)", -70.0..30.0),
        );
        Plot::new(title, x, y, series)
    };
    (
        readings,
        vec![
            plot("Burst", -3.0, 33.0),
            plot("Ramp up", -1.5, 2.5),
            plot("Ramp down", 27.5, 31.5),
        ],
    )
}
