//! What a recording says about its transmitter.
//!
//! The symbols are detected, the ideal signal is built from them by the standard's formulas, and
//! that is fitted to the recording 30 ms at a time. Each figure is a parameter of the fit, or what
//! the fit leaves over.

mod burst;
mod clock;
mod fit;
mod ltr;
mod model;
mod modulation;
mod pictures;
mod reading;
mod segments;
mod spectrum;
mod trace;

pub use reading::{Limit, Reading};

use self::model::Model;
use self::segments::Segment;
use crate::plot::Plot;
use crate::{Iq, Signal};

/// The share of the signal that a fit may leave unexplained: with the symbols of frames, and with
/// symbols that nothing vouches for.
const WORST_FRAMED: f64 = 0.6;
const WORST_BLIND: f64 = 0.15;
/// The share of a signal below which its stretches may be misreadings.
const FEW: f64 = 0.1;

/// What is known beforehand.
#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    /// The kind of signal. Without it, the kind that fits best is measured.
    pub signal: Option<Signal>,
    /// The transmitter's power, which the far part of the emission mask depends on.
    pub watts: Option<f64>,
}

/// The figures of one transmitter.
#[derive(Clone, Debug)]
pub struct Measurement {
    /// What it sends.
    pub signal: Signal,
    /// Which of its forms, if it has several.
    pub form: Option<String>,
    /// How much of the recording was measured.
    pub seconds: f64,
    /// The figures.
    pub readings: Vec<Reading>,
    /// Its spectrum, eye, constellation and so on.
    pub plots: Vec<Plot>,
}

impl Measurement {
    /// What was measured, for people.
    pub fn title(&self) -> String {
        let form = self.form.as_ref().map(|form| format!(" ({form})"));
        format!(
            "{}{}, {:.2} s of signal",
            self.signal.name(),
            form.unwrap_or_default(),
            self.seconds
        )
    }

    /// Whether every limit is met. `None` if none is broken, but the recording cannot tell for all.
    pub fn passes(&self) -> Option<bool> {
        let verdicts =
            Vec::from_iter((self.readings.iter()).filter_map(|r| r.limit.and(Some(r.pass))));
        let all = !verdicts.is_empty() && !verdicts.contains(&None);
        if verdicts.contains(&Some(false)) {
            Some(false)
        } else {
            all.then_some(true)
        }
    }
}

/// Measures the transmitter in `samples`, at 48 kS/s, or both radios of an uplink. The result is
/// empty if no signal is found.
pub fn measure(samples: &[Iq], options: Options) -> Vec<Measurement> {
    let wanted = |signal: &Signal| options.signal.is_none_or(|wanted| wanted == *signal);
    let signals = Vec::from_iter(Signal::ALL.into_iter().filter(wanted));
    let best = |candidates: Vec<(Signal, Vec<Segment>)>, worst: f64| {
        let fitted = |(signal, segments): (Signal, Vec<Segment>)| {
            Some((Model::find(samples, signal, &segments)?, segments))
        };
        // H-D8PSK is never framed, and eight phases can be made to fit much.
        // A poor fit to a few stretches is chance too.
        let worst = |model: &Model, own: &[Segment]| {
            if model.signal == Signal::Hd8psk
                || segments::coverage(samples, model.signal, own) < FEW
            {
                worst.min(WORST_BLIND)
            } else {
                worst
            }
        };
        let fitting = candidates
            .into_iter()
            .filter_map(fitted)
            .filter(|(model, own)| model.residue < worst(model, own));
        fitting.min_by(|a, b| a.0.residue.total_cmp(&b.0.residue))
    };
    let mut found = best(segments::framed(samples, &signals), WORST_FRAMED);
    let residue = found.as_ref().map_or(1.0, |(model, _)| model.residue);
    if residue > WORST_BLIND / 2.0 {
        if let Some(ltr) = wanted(&Signal::Ltr)
            .then(|| ltr::measure(samples, options))
            .flatten()
        {
            return vec![ltr];
        }
        found = best(
            segments::blind(samples, &signals),
            WORST_BLIND.min(residue / 2.0),
        )
        .or(found);
    }
    let Some((model, segments)) = found else {
        return Vec::new();
    };

    let radios =
        [0, 1].map(|radio| Vec::from_iter(segments.iter().filter(|s| s.radio == radio).cloned()));
    // A spoilt burst can pass for the other radio's.
    let stray = |own: &[Segment]| own.len() < 4 && (own.len() as f64) < FEW * segments.len() as f64;
    if let Some(other) = radios.iter().position(|own| stray(own)) {
        return Vec::from_iter(modulation::measure(
            samples,
            model,
            &radios[1 - other],
            &segments,
            options,
        ));
    }
    let one = |(number, own): (u32, &Vec<Segment>)| {
        let model =
            Model::find(samples, model.signal, own).filter(|model| model.residue < WORST_FRAMED)?;
        let measurement = modulation::measure(samples, model, own, &segments, options)?;
        Some(Measurement {
            form: Some(format!("radio {number}")),
            ..measurement
        })
    };
    (1..).zip(&radios).filter_map(one).collect()
}
