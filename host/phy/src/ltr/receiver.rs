//! One channel's receiver: words, squelch codes, keys and voice.

use twoslot_protocol::ltr::{Direction, Key, Squelch};

use super::detector::{Detector, Polarity, ReceivedWord};
use super::discriminator::{self, CHANNEL_EDGE, Discriminator};
use super::dtmf::KeyDetector;
use super::passport::ReceivedPassPort;
use super::squelch::SquelchDetector;
use super::voice::Emphasis;
use super::{FULL_SCALE, LOW_RATE, VOICE_RATE, VOICE_STEP};
use twoslot_dsp::dc_blocker::DcBlocker;
use twoslot_dsp::filter::{Decimator, LANES, low_pass};
use twoslot_dsp::interference::Suppressor;
use twoslot_dsp::{Block, SAMPLE_RATE};

/// Voice samples after a word during which the band is taken to hold no squelch code.
const WORD_MASK: u64 = VOICE_RATE as u64 / 2;
/// Voice samples for each one of the band below the voice.
const LOW_STEP: u64 = VOICE_RATE as u64 / LOW_RATE as u64;
/// Voice samples that flush a word out of the filters.
const FLUSH: usize = 240;

/// Something that a receiver heard.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Reception {
    /// A word that passed its check.
    Word(ReceivedWord),
    /// A PassPort word that passed its check.
    PassPort(ReceivedPassPort),
    /// A carrier came or went. Only IQ tells.
    Carrier(bool),
    /// A CTCSS tone or DCS code began, or ended.
    Squelch(Option<Squelch>),
    /// A DTMF key was pressed.
    Key(Key),
}

/// What a receiver gives out. It only appends, so the caller clears what it has used.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Received {
    /// What was heard, each with the seconds into the input at which it became known.
    pub events: Vec<(f64, Reception)>,
    /// The voice, without the signalling below it.
    pub voice: Vec<f32>,
}

/// Receives one direction of an LTR channel, narrow or wide, from IQ or discriminator audio.
pub struct Receiver {
    spike: DcBlocker,
    suppressor: Suppressor,
    discriminator: Discriminator,
    from_discriminator: Decimator,
    from_audio: Decimator,
    to_low_band: Decimator,
    voice_filter: Decimator,
    words: Detector,
    squelch: SquelchDetector,
    keys: KeyDetector,
    /// Voice samples so far.
    count: u64,
    masked_until: u64,
    latest: f32,
    /// The farthest from zero that a word's offset may be.
    offset_limit: f32,
}

impl Receiver {
    /// A receiver for words of one `direction` and `polarity`. `None` admits both.
    pub fn new(
        direction: Option<Direction>,
        polarity: Option<Polarity>,
        emphasis: Emphasis,
    ) -> Self {
        let voice_rate = f64::from(VOICE_RATE);
        let to_voice_rate = |rate: f64| {
            let factor = (rate / voice_rate) as usize;
            Decimator::new(
                low_pass(
                    (20 * factor).next_multiple_of(LANES),
                    rate,
                    voice_rate / 2.0,
                ),
                factor,
            )
        };
        Self {
            spike: DcBlocker::under_fm(SAMPLE_RATE),
            suppressor: Suppressor::under_fm(),
            discriminator: Discriminator::new(),
            from_discriminator: to_voice_rate(discriminator::RATE),
            from_audio: to_voice_rate(SAMPLE_RATE.into()),
            to_low_band: Decimator::new(
                low_pass(32, voice_rate, LOW_RATE / 2.0),
                LOW_STEP as usize,
            ),
            voice_filter: Decimator::new(emphasis.receiving_taps(), 1),
            words: Detector::new(direction, polarity),
            squelch: SquelchDetector::new(polarity == Some(Polarity::Inverted)),
            keys: KeyDetector::default(),
            count: 0,
            masked_until: 0,
            latest: 0.0,
            offset_limit: f32::INFINITY,
        }
    }

    /// Takes the next samples. The result does not depend on how they are cut into blocks.
    pub fn feed(&mut self, block: Block<'_>, received: &mut Received) {
        let known = received.events.len();
        let (mut fast, mut frequencies) = (Vec::new(), Vec::new());
        match block {
            Block::Iq(samples) => {
                let mut spare = Vec::new();
                let mut cleaned = self.spike.remove(samples, &mut spare).to_vec();
                self.suppressor.run(&mut cleaned);
                let mut samples = &cleaned[..];
                // What leaks in from the next channel is demodulated too, but far off centre.
                self.offset_limit = CHANNEL_EDGE;
                while !samples.is_empty() {
                    let had_carrier = self.discriminator.carrier();
                    samples = self.discriminator.run(samples, &mut fast);
                    self.from_discriminator
                        .run(fast.drain(..), &mut frequencies);
                    if self.discriminator.carrier() != had_carrier {
                        let now = seconds(self.count + frequencies.len() as u64);
                        received
                            .events
                            .push((now, Reception::Carrier(!had_carrier)));
                    }
                }
            }
            Block::Audio(samples) => self.from_audio.run(
                samples.iter().map(|sample| sample * FULL_SCALE),
                &mut frequencies,
            ),
        }
        self.take(&frequencies, received);
        received.events[known..].sort_by(|a, b| a.0.total_cmp(&b.0));
    }

    /// Gives out a word that ended with the input.
    pub fn finish(&mut self, received: &mut Received) {
        let (end, voice) = (seconds(self.count), received.voice.len());
        self.feed(
            Block::Audio(&[self.latest / FULL_SCALE; FLUSH * VOICE_STEP]),
            received,
        );
        received.voice.truncate(voice);
        for (time, _) in &mut received.events {
            *time = time.min(end);
        }
    }

    /// Takes the discriminator's output at the voice's rate.
    fn take(&mut self, frequencies: &[f32], received: &mut Received) {
        let mut lows = Vec::new();
        self.to_low_band.run(frequencies.iter().copied(), &mut lows);
        for (number, low) in (self.count / LOW_STEP + 1..).zip(lows) {
            let count = number * LOW_STEP;
            self.latest = low;
            let (word, passport) = self.words.push(low);
            let word = word.filter(|word| word.offset.abs() < self.offset_limit);
            let passport = passport.filter(|word| word.offset.abs() < self.offset_limit);
            for word in passport
                .map(Reception::PassPort)
                .into_iter()
                .chain(word.map(Reception::Word))
            {
                self.masked_until = count + WORD_MASK;
                received.events.push((seconds(count), word));
            }
            if let Some(squelch) = self.squelch.push(low, count < self.masked_until) {
                received
                    .events
                    .push((seconds(count), Reception::Squelch(squelch)));
            }
        }
        let known = received.voice.len();
        self.voice_filter
            .run(frequencies.iter().copied(), &mut received.voice);
        for &voice in &received.voice[known..] {
            self.count += 1;
            if let Some(key) = self.keys.push(voice) {
                received
                    .events
                    .push((seconds(self.count), Reception::Key(key)));
            }
        }
    }
}

fn seconds(voice_samples: u64) -> f64 {
    voice_samples as f64 / f64::from(VOICE_RATE)
}
