//! Phase 2 bursts as events.

use std::time::Duration;

use twoslot_device::DeviceError;
use twoslot_dsp::Block;
use twoslot_phy::p2::{Received, Receiver};
use twoslot_protocol::ids::{Nac, SystemId, Wacn};
use twoslot_protocol::p2::{self, Deframer, Direction, Lch, Seed};
use twoslot_trunking::p25::Message;

use super::Settings;
use super::signal::{Decoding, SignalDecoder};
use crate::{Content, Event};

pub struct Phase2Decoder {
    receiver: Receiver,
    direction: Direction,
    wacn: Option<Wacn>,
    sysid: Option<SystemId>,
    nac: Option<Nac>,
    /// The last few unexpected systems, so that each is mentioned once.
    mentioned: Vec<Seed>,
}

/// The event of what was read in a burst, unless that is voice.
pub fn word(received: Received, direction: Direction) -> Option<Event> {
    let is_message = matches!(
        received.event.content,
        p2::Content::System(_) | p2::Content::Mac(_) | p2::Content::Ess(_)
    );
    is_message.then(|| {
        Event::new(
            received.event.time,
            Content::Phase2(Box::new(received), direction),
        )
    })
}

impl Phase2Decoder {
    pub fn open(settings: &Settings, direction: Direction) -> Result<Self, DeviceError> {
        let (wacn, sysid, nac) = (
            settings.wacn,
            settings.sysid,
            settings.nac.filter(|nac| nac.is_sendable()),
        );
        let mut deframer = Deframer::new(direction);
        if let Some(nac) = nac {
            deframer.expect_nac(nac);
            if let (Some(wacn), Some(system)) = (wacn, sysid) {
                deframer.expect_seed(Seed { wacn, system, nac });
            }
        }
        let receiver = Receiver::open(&settings.device, deframer)?;
        Ok(Self {
            receiver,
            direction,
            wacn,
            sysid,
            nac,
            mentioned: Vec::new(),
        })
    }

    /// What to say of a system that is not the one expected.
    fn check(&mut self, seed: Seed) -> Option<String> {
        let wrong = [
            self.wacn
                .filter(|&wacn| wacn != seed.wacn)
                .map(|wacn| format!("--wacn {wacn}")),
            self.sysid
                .filter(|&id| id != seed.system)
                .map(|id| format!("--sysid {id}")),
            self.nac
                .filter(|&nac| nac != seed.nac)
                .map(|nac| format!("--nac {nac}")),
        ];
        let action = if wrong[2].is_some() {
            "it is left out"
        } else {
            "it is decoded with its own seed"
        };
        let wrong = Vec::from_iter(wrong.into_iter().flatten()).join(" ");
        if wrong.is_empty() || self.mentioned.contains(&seed) {
            return None;
        }
        self.mentioned.truncate(15);
        self.mentioned.insert(0, seed);
        Some(format!(
            "the signal is from system {seed}, which does not match {wrong}; {action}"
        ))
    }
}

impl SignalDecoder for Phase2Decoder {
    fn decode(&mut self, block: Option<Block<'_>>, out: &mut Decoding) -> Result<(), DeviceError> {
        let mut all = Vec::new();
        let decoded = match block {
            Some(block) => self.receiver.feed(block, &mut all),
            None => self.receiver.finish(&mut all),
        };
        for received in all {
            let event = &received.event;
            if let p2::Content::System(seed) = event.content {
                out.events.extend(
                    self.check(seed)
                        .map(|text| Event::new(event.time, Content::Warning(text))),
                );
            }
            if self.nac.is_none() || self.nac == event.nac {
                let lch = event.lch.map(Lch::get);
                let messages = Message::all_of_burst(event).filter(|_| lch.is_some());
                out.messages
                    .extend(messages.map(|message| (event.time, lch, message)));
                out.events.extend(word(received, self.direction));
            }
        }
        decoded
    }

    fn settled(&self) -> Option<Duration> {
        Some(self.receiver.settled())
    }
}
