//! Air that carries samples: every word, key and tone of a site goes through the modem.

use std::collections::{BTreeMap, VecDeque};
use std::io;
use std::time::Duration;

use twoslot_trunking::ltr::{Air, Emission, Heard, Link, Path, Scenario};

use super::medium::{Echo, Medium, STEP, Settings, time};
use twoslot_device::Duplex;
use twoslot_dsp::{Block, Iq};
use twoslot_phy::ltr::{FULL_SCALE, VOICE_RATE, VOICE_STEP};

/// IQ samples in one exchange with a radio: 10 ms.
const EXCHANGE: usize = 480;

/// A radio that stands for the first channel.
struct Live {
    radio: Box<dyn Duplex>,
    sent: Vec<Iq>,
    keyed: bool,
    /// What arrived in the last exchange. It is used up as `sent` fills.
    received: [Iq; EXCHANGE],
}

/// What has passed on a link since the caller last looked.
#[derive(Default)]
struct Tap {
    iq: Vec<Iq>,
    voice: Vec<f32>,
}

/// Joins a [`Simulation`](twoslot_trunking::ltr::Simulation)'s stations through FM and noise, or
/// one repeater to a real radio.
pub struct SampleAir {
    settings: Settings,
    /// Voice samples so far.
    count: u64,
    media: BTreeMap<Link, Medium>,
    echoes: BTreeMap<Link, Echo>,
    taps: BTreeMap<Link, Tap>,
    /// What the links that are recorded have sent, before any noise.
    sent: BTreeMap<Link, Vec<Iq>>,
    heard: VecDeque<(Link, Heard)>,
    live: Option<Live>,
    end: Option<io::Result<()>>,
}

impl SampleAir {
    /// Air whose noise, within the channel's width, is this far below the weakest carrier.
    pub fn new(scenario: &Scenario, carrier_to_noise_db: f64) -> Self {
        Self {
            settings: Settings {
                deviation: scenario.deviation(),
                bit_rate: scenario.bit_rate(),
                inverts_inbound: scenario.inverts_inbound(),
                carrier_to_noise_db,
                seed: scenario.seed(),
            },
            count: 0,
            media: BTreeMap::new(),
            echoes: BTreeMap::new(),
            taps: BTreeMap::new(),
            sent: BTreeMap::new(),
            heard: VecDeque::new(),
            live: None,
            end: None,
        }
    }

    /// Air for a scenario of one repeater, from [`Scenario::alone`], whose channel is `radio`.
    pub fn live(scenario: &Scenario, radio: Box<dyn Duplex>) -> Self {
        let mut air = Self::new(scenario, f64::INFINITY);
        for path in [Path::Uplink, Path::Downlink] {
            air.medium(Link { index: 0, path }).quiet_from = u64::MAX;
        }
        air.live = Some(Live {
            radio,
            sent: Vec::new(),
            keyed: false,
            received: [Iq::ZERO; EXCHANGE],
        });
        air
    }

    /// Whether the radio has stopped. Nothing is heard from then on.
    pub fn has_ended(&self) -> bool {
        self.end.is_some()
    }

    /// Lets go of the radio, and gives the error that stopped it, if one did.
    pub fn hang_up(&mut self) -> io::Result<()> {
        self.live = None;
        self.end.replace(Ok(())).unwrap_or(Ok(()))
    }

    /// Starts keeping what passes on a link.
    pub fn tap(&mut self, link: Link) {
        self.medium(link).quiet_from = u64::MAX;
        self.taps.entry(link).or_default();
    }

    /// Hands over what a tap has kept: IQ for a radio channel, and for a telephone line audio at
    /// [`VOICE_RATE`].
    pub fn drain<T>(&mut self, link: Link, take: impl FnOnce(Block<'_>) -> T) -> T {
        let tap = self
            .taps
            .get_mut(&link)
            .map(std::mem::take)
            .unwrap_or_default();
        take(match link.path {
            Path::Uplink | Path::Downlink => Block::Iq(&tap.iq),
            Path::FromLine | Path::ToLine => Block::Audio(&tap.voice),
        })
    }

    pub(super) fn keep_sent(&mut self, link: Link) {
        self.medium(link).quiet_from = u64::MAX;
        self.sent.entry(link).or_default();
    }

    pub(super) fn take_sent(&mut self, link: Link) -> Vec<Iq> {
        self.sent
            .get_mut(&link)
            .map(std::mem::take)
            .unwrap_or_default()
    }

    fn medium(&mut self, link: Link) -> &mut Medium {
        self.media
            .entry(link)
            .or_insert_with(|| Medium::new(link, self.settings))
    }

    /// Simulates `count` voice samples, which stay within one of the steps that time is cut into.
    fn step(&mut self, count: usize) {
        let first = self.count;
        self.count += count as u64;
        for (&link, medium) in &mut self.media {
            if first >= medium.quiet_from {
                self.echoes.remove(&link);
                continue;
            }
            medium.send(first, count, &self.echoes);
            self.sent
                .get_mut(&link)
                .into_iter()
                .for_each(|sent| sent.extend(&medium.iq));
            match (&mut self.live, link.path) {
                (Some(live), Path::Uplink) => {
                    medium
                        .iq
                        .copy_from_slice(&live.received[live.sent.len()..][..count * VOICE_STEP]);
                }
                (Some(live), Path::Downlink) => {
                    live.sent.extend(&medium.iq);
                    live.keyed |= medium.keyed();
                    continue;
                }
                _ => medium.add_noise(),
            }
            medium.listen(time(self.count), |heard| {
                self.heard.push_back((link, heard))
            });
            let echo = self.echoes.entry(link).or_default();
            for (n, &voice) in medium.received.voice.iter().enumerate() {
                echo[(first as usize + n) % (2 * STEP)] = voice;
            }
            match self.taps.get_mut(&link) {
                Some(tap) if medium.is_radio() => tap.iq.extend(&medium.iq),
                Some(tap) => tap
                    .voice
                    .extend(medium.received.voice.iter().map(|voice| voice / FULL_SCALE)),
                None => {}
            }
        }
        if let Some(live) = self
            .live
            .as_mut()
            .filter(|live| live.sent.len() == EXCHANGE)
        {
            let outcome = live.radio.exchange(
                &live.sent,
                std::mem::take(&mut live.keyed),
                &mut live.received,
            );
            live.sent.clear();
            if !matches!(outcome, Ok(true)) {
                (self.live, self.end) = (None, Some(outcome.map(drop)));
            }
        }
    }
}

impl Air for SampleAir {
    fn emit(&mut self, _now: Duration, station: usize, link: Link, emission: Emission) {
        let now = self.count;
        self.medium(link).emit(now, station, emission);
    }

    fn advance(&mut self, limit: Duration) -> Option<(Duration, Link, Heard)> {
        let last = (limit.as_micros() * u128::from(VOICE_RATE) / 1_000_000) as u64;
        while self.heard.is_empty() && self.count < last && self.end.is_none() {
            let in_step = STEP as u64 - self.count % STEP as u64;
            self.step(in_step.min(last - self.count) as usize);
        }
        let (link, heard) = self.heard.pop_front()?;
        Some((time(self.count), link, heard))
    }
}
