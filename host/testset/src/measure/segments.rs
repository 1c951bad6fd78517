//! The symbols of a recording, in pieces of about 30 ms.

use std::ops::Range;

use twoslot_channel::Waveform;
use twoslot_channel::reference::Differential;
use twoslot_device::Backend;
use twoslot_dsp::{Block, Kind};
use twoslot_model::{BURST_SYMBOLS, FILL_SYMBOLS, SLOT_SAMPLES, SYMBOL_SAMPLES};
use twoslot_phy::p1;
use twoslot_protocol::p1::{Direction, FrameReader};

use super::spectrum::Spectrum;
use crate::numbers::{mean, median, quantile, tuned};
use crate::{Iq, RATE, Signal, decisions, demodulate, narrowed};

/// Samples of an uplink burst between its ramps.
pub const BURST_SAMPLES: usize = BURST_SYMBOLS * SYMBOL_SAMPLES;
/// The fewest symbols worth fitting.
const FEWEST: usize = 100;

/// Consecutive symbols, and roughly where they are.
#[derive(Clone, Debug)]
pub struct Segment {
    /// The sample on which the first symbol's step of phase begins.
    pub start: f64,
    /// Dibits or tribits as they look in the recording, which may be mirrored.
    pub values: Vec<u8>,
    /// In hertz.
    pub carrier: f64,
    /// Whether it is a whole uplink burst, and which of two radios sent it.
    pub burst: bool,
    pub radio: u8,
}

impl Segment {
    fn new(start: f64, mut values: Vec<u8>, carrier: f64, mirror: u8) -> Self {
        values.iter_mut().for_each(|value| *value ^= mirror);
        Self {
            start,
            values,
            carrier,
            burst: false,
            radio: 0,
        }
    }

    /// Its samples, if they are all in a recording of this length.
    pub fn span(&self, waveform: Waveform, length: usize) -> Option<Range<usize>> {
        let first = usize::try_from(self.start.round() as isize + waveform.lead() as isize).ok()?;
        let end = first + self.values.len() * waveform.symbol_samples();
        (end <= length).then_some(first..end)
    }

    /// Whether it has both signs, and so is more than a carrier.
    fn is_modulated(&self, waveform: Waveform) -> bool {
        let sign = |&value: &u8| f64::from(waveform.levels()[usize::from(value)].signum());
        mean(self.values.iter().map(sign)).abs() < 0.6
    }
}

/// What our receivers find of each of the `signals`.
pub fn framed(samples: &[Iq], signals: &[Signal]) -> Vec<(Signal, Vec<Segment>)> {
    // The Phase 2 modem has 16 bits, and a recording in floating point may have any level.
    let gain = 0.25 / quantile(powers(samples), 0.99).sqrt().max(1e-30);
    let mut frames = None;
    let found = |&signal: &Signal| {
        let readings = match signal {
            Signal::C4fm | Signal::Cqpsk => {
                vec![frames.get_or_insert_with(|| phase1(samples, gain)).clone()]
            }
            Signal::Hd8psk => eight_phase(samples, gain),
            Signal::Ltr => Vec::new(),
            _ => vec![phase2(samples, signal, gain)],
        };
        readings.into_iter().map(move |segments| (signal, segments))
    };
    signals.iter().flat_map(found).collect()
}

fn phase1(samples: &[Iq], gain: f64) -> Vec<Segment> {
    let (mut receiver, mut frames) = (
        p1::Receiver::new(Kind::Iq, FrameReader::new(Direction::Outbound)),
        Vec::new(),
    );
    (samples.chunks(48_000))
        .for_each(|block| receiver.feed(Block::Iq(&narrowed(block, gain)), &mut frames));
    receiver.finish(&mut frames);
    let mut segments = Vec::new();
    for frame in frames {
        let dibits = decisions(&frame.soft, 2);
        let length = dibits.len().div_ceil(dibits.len().div_ceil(180));
        for (n, piece) in dibits
            .chunks(length)
            .enumerate()
            .filter(|(_, piece)| piece.len() >= FEWEST)
        {
            let start = frame.time_of(n * length).as_secs_f64() * RATE;
            segments.push(Segment::new(
                start,
                piece.to_vec(),
                frame.carrier_offset.0,
                2 * u8::from(frame.mirrored),
            ));
        }
    }
    segments
}

fn phase2(samples: &[Iq], signal: Signal, gain: f64) -> Vec<Segment> {
    let (waveform, burst) = (signal.waveforms()[0], signal == Signal::Hcpm);
    let ahead = if burst {
        (FILL_SYMBOLS * SYMBOL_SAMPLES) as f64
    } else {
        -(waveform.lead() as f64)
    };
    // The model has no way to fail.
    let slots = demodulate(&Backend::default(), signal, samples, gain).unwrap_or_default();
    let heard = slots.into_iter().filter(|timed| {
        // H-D8PSK has no sync word to lock on.
        timed.slot.report.signal() && (timed.slot.report.locked() || signal == Signal::Hd8psk)
    });
    let segment = |timed: twoslot_phy::p2::TimedSlot| {
        let (report, values) = (
            timed.slot.report,
            decisions(&timed.slot.soft, waveform.bits()),
        );
        let mirror = u8::from(report.mirrored()) << (waveform.bits() - 1);
        let start = timed.time.as_secs_f64() * RATE + ahead;
        Segment {
            burst,
            radio: report.radio(),
            ..Segment::new(start, values, report.carrier_offset().0, mirror)
        }
    };
    heard
        .map(segment)
        .filter(|segment| segment.is_modulated(waveform))
        .collect()
}

/// Samples over which the power is averaged to tell whether a transmitter is on.
const POWER_RUN: usize = 32;

fn powers(samples: &[Iq]) -> impl Iterator<Item = f64> {
    (samples.chunks(POWER_RUN)).map(|run| mean(run.iter().map(Iq::norm_sqr)))
}

/// The stretches in which a transmitter is on.
fn keyed(samples: &[Iq]) -> Vec<Range<usize>> {
    let (least, mut spans) = (
        0.2 * quantile(powers(samples), 0.99),
        Vec::<Range<usize>>::new(),
    );
    for (n, _) in powers(samples)
        .enumerate()
        .filter(|&(_, power)| power > least)
    {
        let run = n * POWER_RUN..samples.len().min((n + 1) * POWER_RUN);
        match spans.last_mut() {
            Some(span) if span.end == run.start => span.end = run.end,
            _ => spans.push(run),
        }
    }
    spans
}

/// The share of the time on the air that the `segments` of a `signal` account for.
pub fn coverage(samples: &[Iq], signal: Signal, segments: &[Segment]) -> f64 {
    let symbols: usize = segments.iter().map(|segment| segment.values.len()).sum();
    let on_air: usize = keyed(samples).iter().map(Range::len).sum();
    (symbols * signal.waveforms()[0].symbol_samples()) as f64 / on_air as f64
}

/// The symbols that the recording would have if it were each of the `signals` without frames. That
/// takes a strong signal, whose spectrum gives its carrier away.
pub fn blind(samples: &[Iq], signals: &[Signal]) -> Vec<(Signal, Vec<Segment>)> {
    let spans = keyed(samples);
    let Some(carrier) = Spectrum::of(samples, &spans).map(|spectrum| spectrum.centre()) else {
        return Vec::new();
    };
    let found = |&signal: &Signal| {
        // The modem reads H-D8PSK without frames anyway.
        let waveform = *signal
            .waveforms()
            .first()
            .filter(|_| signal != Signal::Hd8psk)?;
        let stride = waveform.symbol_samples();
        let mut segments = Vec::new();
        for span in &spans {
            let burst = signal == Signal::Hcpm
                && (BURST_SAMPLES - 48..SLOT_SAMPLES + 192).contains(&span.len());
            let (first, count, length) = match burst {
                true => (
                    (middle(samples, span) - (BURST_SAMPLES + stride) / 2),
                    1,
                    BURST_SAMPLES,
                ),
                false => (
                    span.start + 96,
                    span.len().saturating_sub(192 + stride) / SLOT_SAMPLES,
                    SLOT_SAMPLES,
                ),
            };
            for first in (0..count).map(|n| first + n * SLOT_SAMPLES) {
                let around = first.saturating_sub(48)..samples.len().min(first + length + 64);
                let detector =
                    Differential::new(waveform, &tuned(&samples[around.clone()], carrier));
                let (inside, symbols) = ((first - around.start) as isize, length / stride);
                let Some(offset) = timing(&detector, inside, symbols, stride) else {
                    continue;
                };
                let values = detector.detect(inside + offset, symbols);
                segments.push(Segment {
                    burst,
                    ..Segment::new(first as f64 + offset as f64, values, carrier, 0)
                });
            }
        }
        segments.retain(|segment| segment.is_modulated(waveform));
        Some((signal, segments))
    };
    signals.iter().filter_map(found).collect()
}

/// How far beyond sample `first` the symbols begin, if there are symbols.
fn timing(detector: &Differential, first: isize, symbols: usize, stride: usize) -> Option<isize> {
    let rows =
        Vec::from_iter((0..stride as isize).map(|offset| detector.levels(first + offset, symbols)));
    let off_level = |levels: &[f64]| mean(levels.iter().map(|&level| detector.slice(level).1));
    let uneven = |levels: &[f64]| {
        mean(
            levels
                .windows(2)
                .map(|pair| (pair[0].abs() - pair[1].abs()).powi(2)),
        )
    };
    // A deviation pattern is a tone, which at other timings passes for other symbols.
    let is_tone = mean(
        rows[0]
            .windows(3)
            .map(|three| (three[0] + three[2]).powi(2)),
    ) < 0.3;
    let cost = |offset: usize| {
        if is_tone {
            uneven(&rows[offset])
        } else {
            off_level(&rows[offset])
        }
    };
    let best = (0..stride).min_by(|&a, &b| cost(a).total_cmp(&cost(b)))?;
    (off_level(&rows[best]) < 0.5).then_some(best as isize)
}

/// H-D8PSK has no sync, and a carrier that is 500 Hz off looks like other data. The spectrum's
/// centre settles that to within a step, since an echo can tilt it; the fit does the rest.
fn eight_phase(samples: &[Iq], gain: f64) -> Vec<Vec<Segment>> {
    let Some(centre) = Spectrum::of(samples, &keyed(samples)).map(|spectrum| spectrum.centre())
    else {
        return Vec::new();
    };
    let (mut heard, levels) = (
        phase2(&tuned(samples, centre), Signal::Hd8psk, gain),
        Waveform::Hd8psk.levels(),
    );
    // A bare carrier reads as the two levels next to it.
    heard.retain(|segment| {
        (0..8)
            .filter(|value| segment.values.contains(value))
            .count()
            > 4
    });
    let moved = |segment: &Segment, choice: f64| {
        let steps = (choice - segment.carrier / 500.0).round();
        let value = |&value: &u8| {
            let level = levels[usize::from(value)] - 2 * (steps as i8 % 8);
            levels
                .iter()
                .position(|other| (other - level) % 16 == 0)
                .unwrap_or(0) as u8
        };
        let (values, carrier) = (
            segment.values.iter().map(value).collect(),
            centre + segment.carrier + 500.0 * steps,
        );
        Segment::new(segment.start, values, carrier, 0)
    };
    // The choices are around the usual carrier, so that every segment makes the same one.
    let usual = median(heard.iter().map(|segment| segment.carrier)) / 500.0;
    let choices = [0.0, -1.0, 1.0].map(|steps| usual - usual.round() + steps);
    Vec::from_iter(
        choices.map(|choice| heard.iter().map(|segment| moved(segment, choice)).collect()),
    )
}

/// The middle of a burst's energy, which is at least half a slot into the recording.
fn middle(samples: &[Iq], span: &Range<usize>) -> usize {
    let around = span.start.saturating_sub(24)..samples.len().min(span.end + 24);
    let moment = |power: i32| {
        around
            .clone()
            .map(|n| samples[n].norm_sqr() * (n as f64).powi(power))
            .sum::<f64>()
    };
    ((moment(1) / moment(0)).round() as usize).max(SLOT_SAMPLES / 2)
}
