//! Phase 1 frames as events.

use std::collections::HashMap;
use std::time::Duration;

use twoslot_device::DeviceError;
use twoslot_dsp::{Block, Kind};
use twoslot_phy::p1::{Receiver, Reception};
use twoslot_protocol::ids::{Nac, SystemId, Wacn};
use twoslot_protocol::lc::Lc;
use twoslot_protocol::p1::{Direction, Explicit, FrameReader, Outbound, Status, Word};
use twoslot_trunking::p25::Message;

use super::Settings;
use super::signal::{Decoding, SignalDecoder};
use crate::{Content, Event, FrameQuality, Phase1Word};

/// How long the `system` event of a control channel waits for its network status.
const NETWORK_TIMEOUT: Duration = Duration::from_secs(3);

pub struct Phase1Decoder {
    /// Gone once the input has ended.
    receiver: Option<Receiver>,
    wanted: Option<Nac>,
    left_out: Vec<Nac>,
    networks: HashMap<Nac, (Wacn, SystemId)>,
    announced: Option<(Nac, Option<(Wacn, SystemId)>)>,
    /// When the wait for a network status began, and the latest frame since.
    waiting: Option<(Duration, Reception)>,
}

/// What a frame's status symbols say together. A control channel speaks in only one of five.
fn inbound_status(symbols: &[Status]) -> Status {
    let count = |status| symbols.iter().filter(|&&symbol| symbol == status).count();
    let (busy, idle) = (count(Status::Busy), count(Status::Idle));
    match 10 * busy.max(idle) > symbols.len() {
        true if busy > idle => Status::Busy,
        true => Status::Idle,
        false if count(Status::TalkAround) > count(Status::Unknown) => Status::TalkAround,
        false => Status::Unknown,
    }
}

fn quality(frame: &Reception) -> FrameQuality {
    FrameQuality {
        inbound: inbound_status(&frame.contents.status),
        modulation: frame.modulation,
        carrier_offset: frame.carrier_offset,
        mirrored: frame.mirrored,
        quality_db: frame.quality_db,
    }
}

/// The events of a frame's words.
pub fn words(frame: &Reception) -> impl Iterator<Item = Event> {
    let quality = quality(frame);
    // Zeros stand for no data.
    let is_message = |word: &Word| {
        matches!(
            word,
            Word::Header(_)
                | Word::LinkControl(_)
                | Word::EncryptionSync(_)
                | Word::Tsbk(_)
                | Word::Multiblock(_)
                | Word::Packet(_)
        ) || matches!(word, Word::LowSpeedData(data) if *data != [0; 2])
    };
    frame
        .contents
        .words
        .iter()
        .filter(move |(_, word)| is_message(word))
        .map(move |(symbol, word)| {
            let word = Phase1Word {
                word: word.clone(),
                nid: frame.contents.nid,
                quality,
            };
            Event::new(frame.time_of(*symbol), Content::Phase1(Box::new(word)))
        })
}

fn report(frame: &Reception, out: &mut Decoding) {
    out.events.extend(words(frame));
    let messages = Message::all_of_frame(&frame.contents).into_iter();
    out.messages
        .extend(messages.map(|(symbol, message)| (frame.time_of(symbol), None, message)));
}

fn network(word: &Word) -> Option<(Wacn, SystemId)> {
    match word {
        Word::Tsbk(block) => match *block.outbound_message()? {
            Outbound::NetworkStatus { wacn, sysid, .. } => Some((wacn, sysid)),
            _ => None,
        },
        Word::Multiblock(message) => match *message.message()? {
            Explicit::NetworkStatus { wacn, sysid, .. } => Some((wacn, sysid)),
            _ => None,
        },
        Word::LinkControl(word) => match *word.message()? {
            Lc::NetworkStatus { wacn, sysid, .. }
            | Lc::NetworkStatusExplicit { wacn, sysid, .. } => Some((wacn, sysid)),
            _ => None,
        },
        _ => None,
    }
}

impl Phase1Decoder {
    pub fn new(settings: &Settings, kind: Kind, direction: Direction) -> Self {
        Self {
            receiver: Some(Receiver::new(kind, FrameReader::new(direction))),
            wanted: settings.nac.filter(|nac| nac.is_sendable()),
            left_out: Vec::new(),
            networks: HashMap::new(),
            announced: None,
            waiting: None,
        }
    }

    fn pass_on(&mut self, frame: Reception, out: &mut Decoding) {
        let nac = frame.contents.nid.nac;
        let words = || frame.contents.words.iter().map(|(_, word)| word);
        // A NID alone is too short to be sure of a NAC by.
        let checked = words().any(|word| !matches!(word, Word::Voice(_) | Word::LowSpeedData(_)));
        if let Some(wanted) = self.wanted.filter(|&wanted| wanted != nac) {
            if checked && !self.left_out.contains(&nac) {
                let text =
                    format!("frames of NAC {nac} do not match --nac {wanted}, and are left out");
                out.events
                    .push(Event::new(frame.start, Content::Warning(text)));
                self.left_out.push(nac);
            }
            return;
        }
        let current = self
            .announced
            .is_some_and(|(announced, _)| announced == nac);
        if !checked {
            if current {
                report(&frame, out);
            }
            return;
        }
        self.networks
            .extend(words().filter_map(network).map(|network| (nac, network)));
        let since = match self.waiting.take() {
            Some((since, earlier)) if earlier.contents.nid.nac == nac => since,
            _ => frame.start,
        };
        let outbound =
            |word: &Word| matches!(word, Word::Tsbk(b) if b.direction() == Direction::Outbound);
        let nameless = !current && !self.networks.contains_key(&nac);
        let wait = nameless && words().any(outbound) && frame.start < since + NETWORK_TIMEOUT;
        if !wait {
            self.announce(&frame, out);
        }
        report(&frame, out);
        self.waiting = wait.then_some((since, frame));
    }

    fn announce(&mut self, frame: &Reception, out: &mut Decoding) {
        let nac = frame.contents.nid.nac;
        let network = self.networks.get(&nac).copied();
        if self.announced.replace((nac, network)) == Some((nac, network)) {
            return;
        }
        let system = Content::Phase1System(nac, network, quality(frame));
        out.events.push(Event::new(frame.start, system));
    }
}

impl SignalDecoder for Phase1Decoder {
    fn decode(&mut self, block: Option<Block<'_>>, out: &mut Decoding) -> Result<(), DeviceError> {
        let mut frames = Vec::new();
        match block {
            Some(block) => self
                .receiver
                .iter_mut()
                .for_each(|receiver| receiver.feed(block, &mut frames)),
            None => self
                .receiver
                .take()
                .into_iter()
                .for_each(|receiver| receiver.finish(&mut frames)),
        }
        frames
            .into_iter()
            .for_each(|frame| self.pass_on(frame, out));
        if let Some((_, mut frame)) = self.waiting.take_if(|_| block.is_none()) {
            // Events are in order of time, and the frame's own have gone out.
            frame.start = frame.time_of(frame.contents.symbols);
            self.announce(&frame, out);
        }
        Ok(())
    }
}
