//! What a controller sends: the order of its words, and the audio over them.

use std::time::Duration;

use twoslot_protocol::ltr::{Group, Packet, Repeater, Squelch};

use super::{Controller, Output, State};
use crate::ltr::bus::Slot;
use crate::ltr::{Emission, Event, Sound};

const IDLE_INTERVAL: Duration = Duration::from_secs(10);
/// EOT words after a call, in case one is lost.
const END_WORDS: u8 = 2;
/// A busy repeater gives every third word to its own call.
const OWN_TURN: u8 = 3;
/// From the end of a call's first word to its audio. Radios of the previous group mute meanwhile.
const AUDIO_GUARD: Duration = Duration::from_millis(40);

pub struct Transmitter {
    pub word_end: Option<Duration>,
    /// When the present user's latest REQ was heard.
    pub last_request: Duration,
    call_began: Duration,
    /// Words since the last one about the repeater's own call.
    turn: u8,
    /// A call that has ended, with the EOT words still owed to it.
    ending: Option<(Group, u8)>,
    idle_due: Duration,
    keyed: bool,
    squelch: Option<Squelch>,
    sound: Sound,
    line_sound: Sound,
}

impl Transmitter {
    pub fn new(now: Duration) -> Self {
        Self {
            word_end: None,
            last_request: Duration::ZERO,
            call_began: now,
            turn: 0,
            ending: None,
            idle_due: now + IDLE_INTERVAL,
            keyed: false,
            squelch: None,
            sound: Sound::Silence,
            line_sound: Sound::Silence,
        }
    }

    pub fn is_on(&self) -> bool {
        self.keyed
    }

    /// Breaks off the word being sent, so that a handshake always takes the same time.
    pub fn restart(&mut self) {
        (self.word_end, self.turn) = (None, 0);
    }

    pub fn begin_call(&mut self, now: Duration) {
        (self.call_began, self.last_request, self.ending) = (now, now, None);
    }

    pub fn end_call(&mut self, group: Group) {
        self.ending = Some((group, END_WORDS));
    }
}

impl Controller {
    pub(super) fn transmit(&mut self, now: Duration, out: &mut Vec<Output>) {
        if let State::Conventional(squelch) = self.state {
            (
                self.transmitter.word_end,
                self.transmitter.ending,
                self.transmitter.keyed,
            ) = (None, None, true);
            self.transmitter.idle_due = now + IDLE_INTERVAL;
            if self.transmitter.squelch.replace(squelch) != Some(squelch) {
                out.push(Output::Air(Emission::Carrier(Some(squelch))));
            }
        } else if self.transmitter.word_end.is_none_or(|end| now >= end) {
            let packet = self.next_packet(now);
            let transmitter = &mut self.transmitter;
            transmitter.word_end = packet.map(|_| now + self.word_time);
            transmitter.squelch = None;
            if let Some(packet) = packet {
                transmitter.idle_due = now + IDLE_INTERVAL;
                out.push(Output::Air(Emission::Word(
                    packet.emit(self.site.area.0 == 1),
                )));
            } else if transmitter.keyed {
                out.push(Output::Air(Emission::Off));
            }
            transmitter.keyed = packet.is_some();
        }
        self.route_audio(now, out);
    }

    fn next_packet(&mut self, now: Duration) -> Option<Packet> {
        if let Some((group, owed)) = self.transmitter.ending.take() {
            self.transmitter.ending = (owed > 1).then_some((group, owed - 1));
            return Some(Packet::End {
                group,
                free: self.free_repeater(),
            });
        }
        let own_turn = self.transmitter.turn == 0;
        self.transmitter.turn = (self.transmitter.turn + 1) % OWN_TURN;
        let busy = !matches!(self.state, State::Free);
        if !(busy && own_turn)
            && let Some((goto, group)) = self.bus.next_trunked()
        {
            return Some(Packet::Collect {
                group,
                goto,
                free: self.free_repeater(),
            });
        }
        let idle = self.site.idle_words && !self.held && now >= self.transmitter.idle_due;
        (busy || idle).then(|| self.own_packet(now))
    }

    fn own_packet(&self, now: Duration) -> Packet {
        let (repeater, free) = (self.plan.number, self.free_repeater());
        match (&self.state, self.group()) {
            // An invalid radio gets its handshake, and nothing more.
            (State::Dispatch(call), Some(group))
                if call.invalid && now > self.transmitter.call_began =>
            {
                Packet::End { group, free }
            }
            (_, Some(group)) => Packet::Collect {
                group,
                goto: repeater,
                free,
            },
            (State::Identifying { .. }, _) => Packet::Identify {
                repeater,
                id: self.protocol.identify_id.0,
                free,
            },
            _ => Packet::Idle { repeater, free },
        }
    }

    /// Where callers should go: here if possible, and to a shared channel last.
    fn free_repeater(&self) -> Option<Repeater> {
        if self.slot() == Slot::Free {
            return Some(self.plan.number);
        }
        let exclusive =
            |&other: &Repeater| self.site.plan(other).is_some_and(|plan| plan.exclusive());
        // Each repeater names another of them, or the callers of a whole run of busy homes collide.
        let count = self.bus.free().filter(exclusive).count();
        let place = self.plan.number.index().checked_rem(count);
        place
            .and_then(|place| self.bus.free().filter(exclusive).nth(place))
            .or_else(|| self.bus.free().next())
    }

    fn route_audio(&mut self, now: Duration, out: &mut Vec<Output>) {
        let settled = now >= self.transmitter.call_began + self.word_time + AUDIO_GUARD;
        let repeat = Sound::Relay(self.inputs.uplink);
        let (sound, line_sound) = match (&self.state, &self.site.call_sign) {
            (State::Dispatch(call), _) if settled && call.talking && !call.invalid => {
                (repeat.clone(), Sound::Silence)
            }
            (State::Conventional(_), _) => (repeat.clone(), Sound::Silence),
            (State::Identifying { .. }, Some(sign)) => (Sound::Morse(sign.clone()), Sound::Silence),
            (State::Telephone(session), _) => {
                let (to_radio, to_line) = session.sounds(now, self.inputs);
                (if settled { to_radio } else { Sound::Silence }, to_line)
            }
            _ => (Sound::Silence, Sound::Silence),
        };
        let prompt = |sound: &Sound, to_line| match *sound {
            Sound::Prompt(prompt) => Some(Output::Event(Event::Prompt { prompt, to_line })),
            _ => None,
        };
        if sound != self.transmitter.sound {
            if sound == repeat || self.transmitter.sound == repeat {
                out.push(Output::Event(Event::Repeating {
                    on: sound == repeat,
                }));
            }
            out.extend(prompt(&sound, false));
            out.push(Output::Air(Emission::Sound(sound.clone())));
            self.transmitter.sound = sound;
        }
        if line_sound != self.transmitter.line_sound {
            out.extend(prompt(&line_sound, true));
            out.push(Output::LineSound(line_sound.clone()));
            self.transmitter.line_sound = line_sound;
        }
    }
}
