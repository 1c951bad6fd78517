//! Turns discriminator audio back into IQ, so that the modem can take it.
//!
//! That needs the audio's gain and offset, which are fitted to the sync words in it. The audio is
//! held back meanwhile, so that the first fit also serves what came before it.

use std::collections::VecDeque;
use std::f32::consts::{FRAC_PI_3, FRAC_PI_4, TAU};

use twoslot_model::{SLOT_SAMPLES, SYMBOL_SAMPLES};
use twoslot_protocol::p2::Direction;

use twoslot_dsp::Iq;

const TAPS: usize = 20;
const OUTBOUND_SYNC: &[u8; TAPS] = b"+++-++-++++---+-----";
const INBOUND_SYNC: &[u8; TAPS + 2] = b"++--+++-+--++++-+-----";
/// The samples that one fit looks at.
const WINDOW: usize = TAPS * SYMBOL_SAMPLES;
/// The audio held back: a superframe.
const HELD: usize = 12 * SLOT_SAMPLES;
/// The share of the audio's variance that a sync word explains.
const MATCH: f32 = 0.88;
/// The median of this many fits is used.
const FITS: usize = 15;
/// Audio that stands still for this many samples is a closed squelch, not a carrier.
const STILL: usize = 2 * SYMBOL_SAMPLES;

/// Audio is `gain` times the radians turned in a sample, plus `offset`.
#[derive(Clone, Copy, Debug)]
struct Fit {
    gain: f32,
    offset: f32,
    explained: f32,
}

#[derive(Debug)]
pub(super) struct Remodulator {
    /// The radians turned in each symbol of the sync word, less their mean.
    turns: [f32; TAPS],
    mean_turn: f32,
    held: VecDeque<f32>,
    /// The audio summed over a symbol, at each of the last samples.
    sums: VecDeque<f32>,
    /// The best fit of the sync word that is passing.
    peak: Option<Fit>,
    fits: VecDeque<Fit>,
    /// The gain and the offset in use.
    scale: Option<(f32, f32)>,
    phase: f32,
    /// The last sample given out, and how often it has come in a row.
    run: (f32, usize),
}

impl Remodulator {
    pub fn new(direction: Direction) -> Self {
        let level = |sign: u8| if sign == b'+' { 3.0 } else { -3.0 };
        let turns: [f32; TAPS] = std::array::from_fn(|n| match direction {
            Direction::Outbound => FRAC_PI_4 * level(OUTBOUND_SYNC[n]),
            // Two thirds of an H-CPM pulse lie in its own symbol, and a sixth in each neighbour.
            Direction::Inbound => {
                let [before, own, after] = [0, 1, 2].map(|k| level(INBOUND_SYNC[n + k]));
                FRAC_PI_3 * (0.677 * own + 0.1645 * (before + after))
            }
        });
        let mean_turn = turns.iter().sum::<f32>() / TAPS as f32;
        Self {
            turns: turns.map(|turn| turn - mean_turn),
            mean_turn,
            held: VecDeque::new(),
            sums: vec![0.0; WINDOW].into(),
            peak: None,
            fits: VecDeque::new(),
            scale: None,
            phase: 0.0,
            run: (0.0, 0),
        }
    }

    pub fn feed(&mut self, audio: &[f32], out: &mut Vec<Iq>) {
        for &sample in audio {
            self.held.push_back(sample);
            self.sums.pop_front();
            self.sums
                .push_back(self.held.iter().rev().take(SYMBOL_SAMPLES).sum());
            let fit = self.fit();
            if fit.explained >= MATCH {
                self.peak = self
                    .peak
                    .filter(|peak| peak.explained > fit.explained)
                    .or(Some(fit));
            } else if let Some(peak) = self.peak.take() {
                self.adopt(peak);
            }
            if self.held.len() > HELD {
                out.extend(self.release());
            }
        }
    }

    pub fn finish(&mut self, out: &mut Vec<Iq>) {
        out.extend(std::iter::from_fn(|| self.release()));
    }

    /// Fits the latest symbols to the sync word by least squares.
    fn fit(&self) -> Fit {
        let sums: [f32; TAPS] = std::array::from_fn(|n| self.sums[(n + 1) * SYMBOL_SAMPLES - 1]);
        let mean = sums.iter().sum::<f32>() / TAPS as f32;
        let (mut cross, mut power, mut reference) = (0.0, 0.0, 0.0);
        for (sum, turn) in sums.into_iter().zip(self.turns) {
            cross += (sum - mean) * turn;
            power += (sum - mean) * (sum - mean);
            reference += turn * turn;
        }
        let gain = cross / reference;
        Fit {
            // The sign is left for the modem to find and to report.
            gain: gain.abs(),
            offset: (mean - gain * self.mean_turn) / SYMBOL_SAMPLES as f32,
            explained: gain * cross / (power + f32::MIN_POSITIVE),
        }
    }

    fn adopt(&mut self, fit: Fit) {
        self.fits.truncate(FITS - 1);
        self.fits.push_front(fit);
        let median = |part: fn(&Fit) -> f32| {
            let mut values: Vec<f32> = self.fits.iter().map(part).collect();
            values.sort_by(f32::total_cmp);
            values[values.len() / 2]
        };
        self.scale = Some((median(|fit| fit.gain), median(|fit| fit.offset)));
    }

    fn release(&mut self) -> Option<Iq> {
        let sample = self.held.pop_front()?;
        let repeats = if sample == self.run.0 { self.run.1 } else { 0 };
        self.run = (sample, STILL.min(repeats + 1));
        let Some((gain, offset)) = self.scale.filter(|_| repeats < STILL) else {
            return Some(Iq::ZERO);
        };
        let phase = (self.phase + (sample - offset) / gain) % TAU;
        self.phase = if phase.is_finite() { phase } else { 0.0 };
        Some(Iq::from_polar(0.5, self.phase))
    }
}
