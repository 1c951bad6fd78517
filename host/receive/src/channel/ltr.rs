//! One LTR channel's words, tones, calls and sound, as events.

use std::collections::VecDeque;
use std::time::Duration;

use twoslot_device::DeviceError;
use twoslot_dsp::{Block, Kind, SAMPLE_RATE};
use twoslot_phy::ltr::{FULL_SCALE, Received, ReceivedWord, Receiver, Reception, VOICE_RATE};
use twoslot_protocol::Direction;
use twoslot_protocol::ltr::{Net, NetFrequencies};
use twoslot_protocol::message::Frequency;
use twoslot_trunking::calls::Ending;
use twoslot_trunking::ltr::{self, CallChange, Monitor};

use super::signal::{Decoding, SignalDecoder};
use super::{Settings, emphasis};
use crate::worker::ChannelDecoder;
use crate::{Address, Air, Call, Content, Event, Unheard};

/// Voice samples kept: more than a call takes to be confirmed, or to be given up.
const VOICE_MEMORY: usize = 15 * VOICE_RATE as usize;
const DIRECTIONS: [Direction; 2] = [Direction::Outbound, Direction::Inbound];

struct OpenCall {
    side: usize,
    call: ltr::Call,
    number: u64,
    /// The number of its next voice sample, if its voice may be on this channel.
    next: Option<u64>,
}

pub struct LtrDecoder {
    receiver: Receiver,
    kind: Kind,
    area: Option<u8>,
    /// One for each of the directions.
    monitors: [Monitor; 2],
    open: Vec<OpenCall>,
    net_frequencies: NetFrequencies,
    /// The latest voice, and the count of all so far.
    voice: VecDeque<f32>,
    voiced: u64,
    /// Whether this is known to be an LTR channel. Until then a tone may be part of anything.
    sure: bool,
    samples: u64,
}

impl LtrDecoder {
    /// A decoder for one `direction`, or for both.
    pub fn new(settings: &Settings, kind: Kind, direction: Option<Direction>) -> Self {
        Self {
            receiver: Receiver::new(direction, settings.polarity, emphasis(settings.flat)),
            kind,
            area: settings.area,
            monitors: DIRECTIONS.map(Monitor::new),
            open: Vec::new(),
            net_frequencies: NetFrequencies::default(),
            voice: VecDeque::new(),
            voiced: 0,
            sure: direction.is_some(),
            samples: 0,
        }
    }

    fn run(&mut self, block: Option<Block<'_>>, events: &mut Vec<Event>) {
        let mut received = Received::default();
        match block {
            Some(block) => self.receiver.feed(block, &mut received),
            None => self.receiver.finish(&mut received),
        }
        self.samples += block.map_or(0, |block| block.len() as u64);
        self.voice
            .drain(..self.voice.len().saturating_sub(VOICE_MEMORY));
        self.voice
            .extend(received.voice.iter().map(|hertz| hertz / FULL_SCALE));
        self.voiced += received.voice.len() as u64;

        for (seconds, reception) in received.events {
            let content = match reception {
                Reception::Word(word)
                    if self.area.is_none_or(|area| area == word.word.fields().area) =>
                {
                    self.hear(word, events);
                    continue;
                }
                Reception::PassPort(word) => {
                    events.push(Event::new(
                        Duration::from_secs_f64(word.start),
                        Content::PassPort(word),
                    ));
                    continue;
                }
                Reception::Squelch(Some(squelch)) if self.sure => Content::Squelch(squelch),
                Reception::Key(key) if self.sure => Content::Key(key),
                _ => continue,
            };
            events.push(Event::new(Duration::from_secs_f64(seconds), content));
        }
        let now = Duration::from_secs(self.samples) / SAMPLE_RATE;
        for side in 0..DIRECTIONS.len() {
            let changes = self.monitors[side].expire(now);
            self.report(side, changes, now, Ending::Lost, events);
            if block.is_none() {
                let changes = self.monitors[side].finish();
                self.report(side, changes, now, Ending::Cut, events);
            }
        }
    }

    fn hear(&mut self, word: ReceivedWord, events: &mut Vec<Event>) {
        self.sure = true;
        let (side, start) = (
            usize::from(word.direction == Direction::Inbound),
            Duration::from_secs_f64(word.start),
        );
        events.push(Event::new(start, Content::Ltr(word, self.kind == Kind::Iq)));
        if let Some(
            net @ Net::Frequency {
                repeater, uplink, ..
            },
        ) = Net::parse(word.word, word.direction)
            && let Some(hertz) = self.net_frequencies.push(net)
        {
            let link = DIRECTIONS[usize::from(uplink)];
            events.push(Event::new(
                start,
                Content::NetFrequency(repeater, link, Frequency(hertz as i64)),
            ));
        }
        let changes = self.monitors[side].hear(start, word.word);
        self.report(side, changes, start, Ending::Lost, events);

        // Each word vouches for the voice so far. The noise after a call that fades is left out.
        let fields = word.word.fields();
        for OpenCall {
            call, number, next, ..
        } in &mut self.open
        {
            if let Some(next) = next.as_mut().filter(|_| {
                (call.group.home().number(), call.group.id()) == (fields.home, fields.id)
            }) {
                let owed = self
                    .voiced
                    .saturating_sub(*next)
                    .min(self.voice.len() as u64) as usize;
                let sound = self
                    .voice
                    .range(self.voice.len() - owed..)
                    .copied()
                    .collect();
                events.push(Event::new(start, Content::Sound(*number, sound)));
                *next = self.voiced;
            }
        }
    }

    /// `unended` is the ending of a call that had no EOT.
    fn report(
        &mut self,
        side: usize,
        changes: Vec<CallChange>,
        now: Duration,
        unended: Ending,
        events: &mut Vec<Event>,
    ) {
        for change in changes {
            let (heard, ending) = match change {
                CallChange::Started(call) => (call, None),
                CallChange::Ended(call) => (call, Some(Ending::Released)),
                CallChange::Lost(call) => (call, Some(unended)),
            };
            let air = Air::Ltr {
                area: heard.area,
                repeater: heard.repeater,
                direction: DIRECTIONS[side],
            };
            let mut here = self.monitors[side].may_carry(&heard);
            let mut call = Call {
                destination: Some(Address::Ltr(heard.group)),
                duration: heard.last - heard.first,
                ending,
                ..Call::new(air, heard.first)
            };
            if ending.is_none() {
                let next = here.then(|| (heard.first * VOICE_RATE).as_secs());
                self.open.push(OpenCall {
                    side,
                    call: heard,
                    number: call.number,
                    next,
                });
            } else {
                let is_it = |open: &mut OpenCall| {
                    (open.side, open.call.group, open.call.first)
                        == (side, heard.group, heard.first)
                };
                let open = self.open.extract_if(.., is_it).next();
                call.number = open.as_ref().map_or(call.number, |open| open.number);
                here &= open.is_some_and(|open| open.next.is_some());
            }
            call.unheard = (!here).then_some(Unheard::OutsideInput);
            let call = Box::new(call);
            events.push(Event::new(
                now,
                if ending.is_none() {
                    Content::CallStart(call)
                } else {
                    Content::CallEnd(call)
                },
            ));
        }
    }
}

impl SignalDecoder for LtrDecoder {
    fn decode(&mut self, block: Option<Block<'_>>, out: &mut Decoding) -> Result<(), DeviceError> {
        self.run(block, &mut out.events);
        Ok(())
    }
}

impl ChannelDecoder<Event> for LtrDecoder {
    fn feed(&mut self, block: Block<'_>, out: &mut Vec<Event>) -> Result<(), DeviceError> {
        self.run(Some(block), out);
        Ok(())
    }

    fn finish(mut self: Box<Self>, out: &mut Vec<Event>) -> Result<(), DeviceError> {
        self.run(None, out);
        Ok(())
    }
}
