//! Soft bits to PDUs and voice, in order of time.
//!
//! A burst that cannot be read waits, and those behind it too, until a later burst either proves
//! the seed or gives away another. Then all are read again.

use std::collections::VecDeque;
use std::time::Duration;

use super::bearer::Word;
use super::burst::{Burst, Reading};
use super::inbound_clock::InboundClock;
use super::mac::Pdu;
use super::outbound_clock::OutboundClock;
use super::scrambler::{Scrambler, State};
use super::voice::{EssCollector, Voice};
use super::{Content, Direction, Event, Mac, Seed};
use crate::codes::Decoded;
use crate::ids::Nac;

/// How long a burst waits when there is a seed: a little over two superframes.
const SEED_TIMEOUT: Duration = Duration::from_millis(800);
/// How long an unread burst waits for the first seed.
const FIRST_SEED_TIMEOUT: Duration = Duration::from_secs(15);
/// The most bursts that wait.
const MOST_WAITING: usize = 512;
/// Damaged voice is passed on if the channel had good voice within this many slots.
const FADE: i64 = 12;

/// The voice of one logical channel.
#[derive(Debug, Default)]
struct VoiceChannel {
    ess: EssCollector,
    /// The count of the last burst that was plainly voice.
    last_good: Option<i64>,
}

/// The receiver of one carrier, behind its modem.
#[derive(Debug)]
pub struct Deframer {
    direction: Direction,
    outbound: OutboundClock,
    inbound: InboundClock,
    expected_nac: Option<Nac>,
    scrambler: Option<Scrambler>,
    /// Whether the signal has borne out the scrambler since its last break.
    proven: bool,
    announced: Option<Seed>,
    /// Each with the time at which it stops waiting.
    waiting: VecDeque<(Burst, Duration)>,
    voice: [VoiceChannel; 2],
}

impl Deframer {
    /// A deframer that finds the seed by itself.
    pub fn new(direction: Direction) -> Self {
        Self {
            direction,
            outbound: OutboundClock::default(),
            inbound: InboundClock::default(),
            expected_nac: None,
            scrambler: None,
            proven: false,
            announced: None,
            waiting: VecDeque::new(),
            voice: Default::default(),
        }
    }

    /// Which end's signal it reads.
    pub fn direction(&self) -> Direction {
        self.direction
    }

    /// Tries `seed` first, which reads weaker signals. If it is wrong, the right one is still found.
    pub fn expect_seed(&mut self, seed: Seed) {
        self.scrambler = Some(Scrambler::new(seed, self.direction));
        self.proven = false;
    }

    /// Names the likely NAC, which lets an uplink's first burst be given its logical channel.
    pub fn expect_nac(&mut self, nac: Nac) {
        self.expected_nac = Some(nac);
    }

    /// Takes the soft bits of the slot that began at `time`: 360 outbound, or the 336 of an inbound
    /// burst. Any other number is ignored.
    pub fn push(&mut self, time: Duration, soft: &[i8], events: &mut Vec<Event>) {
        let Some(burst) = Burst::new(self.direction, time, soft) else {
            return;
        };
        let mut numbered = Vec::new();
        match self.direction {
            Direction::Outbound => self.outbound.push(burst, &mut numbered),
            Direction::Inbound => {
                let (scrambler, nac) = (self.scrambler.as_ref(), self.expected_nac);
                self.inbound.push(burst, scrambler, nac, &mut numbered);
            }
        }
        numbered
            .into_iter()
            .for_each(|burst| self.take(burst, events));
    }

    /// Tells it that no slot before `now` is still to come, so that it need not wait for ever.
    pub fn tick(&mut self, now: Duration, events: &mut Vec<Event>) {
        let newest = self.outbound.held.back().or(self.inbound.held.back());
        if newest.is_some_and(|burst| now > burst.time + SEED_TIMEOUT) {
            self.flush_clock(events);
        }
        self.expire(now, events);
    }

    /// Gives out what still waits, at the end of the signal.
    pub fn finish(&mut self, events: &mut Vec<Event>) {
        self.flush_clock(events);
        self.expire(Duration::MAX, events);
    }

    /// The time of the oldest burst that may yet give an event.
    pub fn waiting_since(&self) -> Option<Duration> {
        let waiting = self.waiting.front().map(|(burst, _)| burst);
        let oldest = waiting
            .or(self.outbound.held.front())
            .or(self.inbound.held.front());
        oldest.map(|burst| burst.time)
    }

    fn flush_clock(&mut self, events: &mut Vec<Event>) {
        let mut numbered = Vec::new();
        self.outbound.flush(&mut numbered);
        self.inbound.flush(&mut numbered);
        numbered
            .into_iter()
            .for_each(|burst| self.take(burst, events));
    }

    fn state(&self, burst: &Burst) -> Option<State> {
        Some(self.scrambler.as_ref()?.state(burst.slot?))
    }

    fn take(&mut self, burst: Burst, events: &mut Vec<Event>) {
        self.expire(burst.time, events);
        if burst.after_break && self.proven {
            // What waits is from before the break.
            self.expire(Duration::MAX, events);
            self.proven = false;
        }
        let current = self.scrambler.as_ref().map(|scrambler| scrambler.seed);
        let reading = burst.read(self.state(&burst));
        let mut patience = SEED_TIMEOUT;
        let shown = match &reading {
            Reading::Other => return,
            Reading::Signalling {
                scrambled: true, ..
            } => current,
            Reading::Signalling { word, .. } => {
                let (pdu, colour) = self.parse(&word.data);
                if colour.is_some() && colour != current.map(|seed| seed.nac) {
                    self.proven = false;
                }
                let shown = pdu.seed();
                if shown.is_none() && self.waiting.is_empty() && (self.proven || colour.is_some()) {
                    return self.emit(&burst, reading, false, events);
                }
                shown
            }
            Reading::Voice(voice) if voice.is_plausible() => {
                current.filter(|_| self.proven && voice.frames.len() == 4 || self.flowing())
            }
            Reading::Voice(_) | Reading::Unread => {
                if current.is_none() && burst.slot.is_some() {
                    patience = FIRST_SEED_TIMEOUT;
                }
                self.discover(&burst)
            }
        };
        let Some(seed) = shown else {
            let deadline = burst.time + patience;
            return self.waiting.push_back((burst, deadline));
        };

        let unchanged = shown == current;
        if !unchanged {
            self.scrambler = Some(Scrambler::new(seed, self.direction));
        }
        self.proven = true;
        if self.announced.replace(seed) != Some(seed) {
            let first = self.waiting.front().map_or(&burst, |(first, _)| first);
            events.push(self.event(first, Content::System(seed)));
        }
        while let Some((earlier, _)) = self.waiting.pop_front() {
            self.emit(&earlier, self.reread(&earlier), unchanged, events);
        }
        let reading = if unchanged {
            reading
        } else {
            self.reread(&burst)
        };
        self.emit(&burst, reading, false, events);
    }

    fn flowing(&self) -> bool {
        self.proven && self.waiting.is_empty()
    }

    /// The seed that a burst gives away.
    fn discover(&self, burst: &Burst) -> Option<Seed> {
        let (slot, state) = (burst.slot?, burst.recover_state()?);
        // The old seed in another slot means a miscount, not a new system.
        let miscounted = self
            .scrambler
            .as_ref()
            .and_then(|s| s.slot_of(state))
            .is_some();
        let sound = matches!(
            burst.read(Some(state)),
            Reading::Signalling {
                scrambled: true,
                ..
            }
        );
        (sound && !miscounted).then(|| Seed::behind(state, slot, self.direction))
    }

    /// Reads a burst for the last time. One without a number may still descramble itself.
    fn reread(&self, burst: &Burst) -> Reading {
        match burst.slot {
            Some(_) => burst.read(self.state(burst)),
            None => burst.read(burst.recover_state()),
        }
    }

    fn expire(&mut self, now: Duration, events: &mut Vec<Event>) {
        while (self.waiting.front())
            .is_some_and(|&(_, deadline)| deadline <= now || self.waiting.len() >= MOST_WAITING)
        {
            let Some((burst, _)) = self.waiting.pop_front() else {
                break;
            };
            self.emit(&burst, self.reread(&burst), false, events);
        }
    }

    /// The PDU, and the colour code that came with it.
    fn parse(&self, word: &Word) -> (Pdu, Option<Nac>) {
        let pdu = Pdu::parse(&word.octets, self.direction);
        let colour = word.colour.or(pdu.colour());
        (pdu, colour)
    }

    fn event(&self, burst: &Burst, content: Content) -> Event {
        let seed = self
            .scrambler
            .as_ref()
            .filter(|_| self.proven)
            .map(|s| s.seed);
        Event {
            time: burst.time,
            slot: burst.slot,
            lch: burst.slot.map(|slot| slot.lch(self.direction)),
            nac: seed.map(|seed| seed.nac),
            content,
            confidence: None,
        }
    }

    /// `faded` says that the signal came back afterwards under the same seed.
    fn emit(&mut self, burst: &Burst, reading: Reading, faded: bool, events: &mut Vec<Event>) {
        match reading {
            Reading::Signalling {
                bearer,
                scrambled,
                word: Decoded { data, corrected },
            } => {
                let (pdu, colour) = self.parse(&data);
                let mac = Mac {
                    bearer,
                    scrambled,
                    octets: data.octets,
                    pdu,
                    corrected,
                };
                let mut event = self.event(burst, Content::Mac(mac));
                event.nac = colour.or(event.nac);
                events.push(event);
            }
            Reading::Voice(voice) => self.emit_voice(burst, &voice, faded, events),
            Reading::Other | Reading::Unread => {}
        }
    }

    fn emit_voice(&mut self, burst: &Burst, voice: &Voice, faded: bool, events: &mut Vec<Event>) {
        let Some(slot) = burst.slot else { return };
        let channel = &mut self.voice[slot.lch(self.direction) as usize];
        let recent = channel
            .last_good
            .is_some_and(|last| burst.count - last <= FADE);
        let plain = voice.is_plausible() && (recent || voice.frames.len() == 4 || self.proven);
        if plain {
            channel.last_good = Some(burst.count);
        }
        let ess = channel.ess.push(burst.turn(slot), voice);
        if plain || faded && recent {
            events.extend(voice.frames.iter().zip(&voice.confidence).map(
                |(&frame, &confidence)| Event {
                    confidence: Some(confidence),
                    ..self.event(burst, Content::Voice(frame))
                },
            ));
        }
        events.extend(ess.map(|ess| self.event(burst, Content::Ess(ess))));
    }
}
