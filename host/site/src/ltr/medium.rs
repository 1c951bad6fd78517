//! One link of a simulated site: its senders, its noise and its receiver.

use std::collections::BTreeMap;
use std::f32::consts::TAU;
use std::time::Duration;

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;
use twoslot_channel::Noise;
use twoslot_protocol::ltr::{BitRate, Deviation, Direction};
use twoslot_trunking::ltr::{Emission, Heard, Link, Path, Sound};

use twoslot_dsp::{Block, Hertz, Iq, SAMPLE_RATE};
use twoslot_phy::ltr::{
    Emphasis, KeyDetector, Polarity, Received, Receiver, Reception, Tones, Transmitter, VOICE_RATE,
    VOICE_STEP, peak_voice_deviation,
};

/// The most voice samples in one step: 1 ms. A relay delays its audio by as many.
pub const STEP: usize = 8;
/// Voice samples for which a link is still simulated after its last sender has gone.
const AFTERGLOW: u64 = VOICE_RATE as u64;
/// The peak of a tone and of speech, relative to the voice's deviation.
const LOUDNESS: f32 = 0.55;
/// The farthest that a radio's carrier is off, in hertz.
const CARRIER_ERROR: f32 = 200.0;

/// The latest voice received on a link, indexed by the sample's number modulo its length.
pub type Echo = [f32; 2 * STEP];

/// What all links of a site have in common.
#[derive(Clone, Copy)]
pub struct Settings {
    pub deviation: Deviation,
    pub bit_rate: BitRate,
    pub inverts_inbound: bool,
    pub carrier_to_noise_db: f64,
    pub seed: u64,
}

enum Voice {
    Silence,
    /// Noise, which the transmitter limits to the voice band.
    Speech(Pcg64Mcg),
    Tones(Tones),
    Relay(Link),
}

struct Sender {
    /// `None` on a telephone line.
    transmitter: Option<Transmitter>,
    voice: Voice,
    level: f32,
    /// The carrier's phase, and how far that turns in a sample.
    phase: Iq,
    turn: Iq,
}

enum Endpoint {
    Radio(Box<Receiver>, Noise),
    Line(Box<KeyDetector>),
}

pub struct Medium {
    path: Path,
    settings: Settings,
    random: Pcg64Mcg,
    senders: BTreeMap<usize, Sender>,
    endpoint: Endpoint,
    /// The voice sample from which nothing needs simulating.
    pub quiet_from: u64,
    /// The IQ and the voice of the latest step.
    pub iq: Vec<Iq>,
    pub received: Received,
}

/// The time of a voice sample.
pub fn time(sample: u64) -> Duration {
    Duration::from_micros(sample * 1_000_000 / u64::from(VOICE_RATE))
}

fn direction(path: Path) -> Option<Direction> {
    match path {
        Path::Uplink => Some(Direction::Inbound),
        Path::Downlink => Some(Direction::Outbound),
        Path::FromLine | Path::ToLine => None,
    }
}

impl Medium {
    pub fn new(link: Link, settings: Settings) -> Self {
        let place = 4 * link.index as u64 + link.path as u64;
        let mut random = Pcg64Mcg::seed_from_u64(settings.seed.rotate_left(16) ^ place);
        let endpoint = match direction(link.path) {
            Some(direction) => Endpoint::Radio(
                Box::new(Receiver::new(Some(direction), None, Emphasis::Standard)),
                Noise::for_carrier_to_noise_db(
                    settings.carrier_to_noise_db,
                    Hertz(settings.deviation.channel_width().0.into()),
                    random.random(),
                ),
            ),
            None => Endpoint::Line(Box::default()),
        };
        Self {
            path: link.path,
            settings,
            random,
            senders: BTreeMap::new(),
            endpoint,
            quiet_from: 0,
            iq: Vec::new(),
            received: Received::default(),
        }
    }

    pub fn is_radio(&self) -> bool {
        direction(self.path).is_some()
    }

    /// Whether anybody sends.
    pub fn keyed(&self) -> bool {
        !self.senders.is_empty()
    }

    pub fn emit(&mut self, now: u64, station: usize, emission: Emission) {
        self.quiet_from = self.quiet_from.max(now + AFTERGLOW);
        let Settings {
            deviation,
            bit_rate,
            inverts_inbound,
            ..
        } = self.settings;
        let sender = self.senders.entry(station).or_insert_with(|| {
            // Radios differ in level and frequency, which decides who wins a collision.
            let spread = if self.path == Path::Uplink { 1.0 } else { 0.0 };
            let error = spread * CARRIER_ERROR * self.random.random_range(-1.0..1.0);
            Sender {
                transmitter: direction(self.path).map(|direction| {
                    // A transmitter's direction sets only its polarity.
                    let direction = if inverts_inbound {
                        direction
                    } else {
                        Direction::Outbound
                    };
                    Transmitter::new(direction, deviation, bit_rate, Emphasis::Standard)
                }),
                voice: Voice::Silence,
                level: 1.0 + spread * self.random.random::<f32>(),
                phase: Iq::ONE,
                turn: Iq::cis(TAU * error / SAMPLE_RATE as f32),
            }
        });
        match (emission, &mut sender.transmitter) {
            (Emission::Word(word), Some(transmitter)) => transmitter.send(word),
            (Emission::Carrier(squelch), Some(transmitter)) => transmitter.key(squelch),
            (Emission::Off, Some(transmitter)) => {
                transmitter.unkey();
                sender.voice = Voice::Silence;
            }
            (Emission::Sound(sound), _) => {
                sender.voice = match sound {
                    Sound::Silence => Voice::Silence,
                    Sound::Speech => Voice::Speech(Pcg64Mcg::from_rng(&mut self.random)),
                    Sound::Keys(keys) => Voice::Tones(Tones::keys(&keys)),
                    Sound::Prompt(prompt) => Voice::Tones(Tones::prompt(prompt)),
                    Sound::Morse(sign) => Voice::Tones(Tones::morse(&sign)),
                    Sound::Relay(link) => Voice::Relay(link),
                }
            }
            (_, None) => sender.voice = Voice::Silence,
        }
    }

    /// Adds up what is sent in the `count` voice samples from number `first` on.
    pub fn send(&mut self, first: u64, count: usize, echoes: &BTreeMap<Link, Echo>) {
        let loudness = LOUDNESS * peak_voice_deviation(self.settings.deviation);
        let is_radio = self.is_radio();
        self.iq.clear();
        self.received.voice.clear();
        if is_radio {
            self.iq.resize(count * VOICE_STEP, Iq::ZERO);
        } else {
            self.received.voice.resize(count, 0.0);
        }
        for sender in self.senders.values_mut() {
            for n in 0..count {
                let voice = match &mut sender.voice {
                    Voice::Silence => 0.0,
                    Voice::Speech(random) => loudness / 2.0 * random.random_range(-1.0..1.0),
                    Voice::Tones(tones) => loudness * tones.next().unwrap_or(0.0),
                    Voice::Relay(link) => echoes
                        .get(link)
                        .map_or(0.0, |echo| echo[(first as usize + n + STEP) % echo.len()]),
                };
                let Some(transmitter) = &mut sender.transmitter else {
                    self.received.voice[n] += voice;
                    continue;
                };
                for (sum, sample) in self.iq[n * VOICE_STEP..]
                    .iter_mut()
                    .zip(transmitter.modulate(voice))
                {
                    *sum += sample * sender.phase * sender.level;
                    sender.phase *= sender.turn;
                }
            }
            sender.phase /= sender.phase.norm();
        }
        self.senders.retain(|_, sender| match &sender.transmitter {
            Some(transmitter) => transmitter.radiating(),
            None => !matches!(sender.voice, Voice::Silence),
        });
        if self.keyed() {
            self.quiet_from = self.quiet_from.max(first + AFTERGLOW);
        }
    }

    pub fn add_noise(&mut self) {
        if let Endpoint::Radio(_, noise) = &mut self.endpoint {
            for (sample, noise) in self.iq.iter_mut().zip(noise) {
                *sample += Iq::new(noise.re as f32, noise.im as f32);
            }
        }
    }

    /// Receives the step, which ends at `now`.
    pub fn listen(&mut self, now: Duration, mut report: impl FnMut(Heard)) {
        match &mut self.endpoint {
            Endpoint::Radio(receiver, _) => receiver.feed(Block::Iq(&self.iq), &mut self.received),
            Endpoint::Line(keys) => {
                let voice = self.received.voice.iter();
                voice
                    .filter_map(|&sample| keys.push(sample))
                    .for_each(|key| report(Heard::Key(key)));
            }
        }
        let as_sent = self.settings.inverts_inbound || self.path != Path::Uplink;
        // The receiver's own clock stands still while the link is quiet.
        for (known, reception) in self.received.events.drain(..) {
            report(match reception {
                // In the other polarity, a repeater's COL would pass for a radio's REQ.
                Reception::Word(heard) if (heard.polarity == Polarity::Normal) != as_sent => {
                    continue;
                }
                Reception::Word(heard) => Heard::Word {
                    word: heard.word,
                    start: now.saturating_sub(Duration::from_secs_f64(known - heard.start)),
                },
                Reception::Carrier(on) => Heard::Carrier(on),
                Reception::Squelch(squelch) => Heard::Squelch(squelch),
                Reception::Key(key) => Heard::Key(key),
                _ => continue,
            });
        }
    }
}
