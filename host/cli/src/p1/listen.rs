//! The Phase 1 receiver of `rx`.

use std::collections::HashMap;
use std::time::Duration;

use anyhow::Result;
use serde_json::{Value, json};
use twoslot_dsp::{Block, Kind};
use twoslot_phy::p1::{Receiver, Reception};
use twoslot_protocol::ids::{Nac, SystemId, Wacn};
use twoslot_protocol::lc::Lc;
use twoslot_protocol::p1::{Direction, Explicit, FrameReader, Outbound, Word};

use super::events::{add_measured, report};
use crate::failure::note;
use crate::rx::{self, Event, Heard, Listener};

/// How long the `system` event of a control channel waits for its network status.
const PATIENCE: Duration = Duration::from_secs(3);

struct Phase1 {
    /// Gone once the input has ended.
    receiver: Option<Receiver>,
    wanted: Option<Nac>,
    left_out: Vec<Nac>,
    networks: HashMap<Nac, (Wacn, SystemId)>,
    announced: Option<(Nac, Option<(Wacn, SystemId)>)>,
    /// When the wait for a network status began, and the latest frame since.
    waiting: Option<(Duration, Reception)>,
}

pub fn listener(args: &rx::Args, kind: Kind, direction: Direction) -> Box<dyn Listener> {
    Box::new(Phase1 {
        receiver: Some(Receiver::new(kind, FrameReader::new(direction))),
        wanted: args.nac.filter(|nac| nac.is_sendable()),
        left_out: Vec::new(),
        networks: HashMap::new(),
        announced: None,
        waiting: None,
    })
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

impl Phase1 {
    fn pass_on(&mut self, frame: Reception, heard: &mut Heard) {
        let nac = frame.contents.nid.nac;
        let words = || frame.contents.words.iter().map(|(_, word)| word);
        // A NID alone is too short to be sure of a NAC by.
        let checked = words().any(|word| !matches!(word, Word::Voice(_) | Word::LowSpeedData(_)));
        if let Some(wanted) = self.wanted.filter(|&wanted| wanted != nac) {
            if checked && !self.left_out.contains(&nac) {
                note(format_args!(
                    "frames of NAC {nac} do not match --nac {wanted}, and are left out"
                ));
                self.left_out.push(nac);
            }
            return;
        }
        let current = self
            .announced
            .is_some_and(|(announced, _)| announced == nac);
        if !checked {
            if current {
                report(&frame, heard);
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
        let wait = nameless && words().any(outbound) && frame.start < since + PATIENCE;
        if !wait {
            self.announce(&frame, heard);
        }
        report(&frame, heard);
        self.waiting = wait.then_some((since, frame));
    }

    fn announce(&mut self, frame: &Reception, heard: &mut Heard) {
        let nac = frame.contents.nid.nac;
        let network = self.networks.get(&nac).copied();
        if self.announced.replace((nac, network)) == Some((nac, network)) {
            return;
        }
        let (wacn, sysid) = network.unzip();
        let mut fields = json!({"wacn": wacn, "sysid": sysid, "nac": nac});
        if let Value::Object(fields) = &mut fields {
            add_measured(frame, fields);
        }
        let name = network.map(|(wacn, sysid)| format!("WACN {wacn}, system {sysid}, "));
        let signal = match frame.modulation {
            Some(modulation) => format!(" {modulation}, carrier {:+.0} Hz", frame.carrier_offset.0),
            None => String::new(),
        };
        let mirrored = if frame.mirrored { ", mirrored" } else { "" };
        heard.events.push(Event {
            t: frame.start.as_secs_f64(),
            kind: "system",
            fields,
            line: format!(
                "{}NAC {nac}: Phase 1{signal}{mirrored}",
                name.unwrap_or_default()
            ),
        });
    }
}

impl Listener for Phase1 {
    fn feed(&mut self, block: Block<'_>, heard: &mut Heard) -> Result<()> {
        let mut frames = Vec::new();
        if let Some(receiver) = &mut self.receiver {
            receiver.feed(block, &mut frames);
        }
        frames
            .into_iter()
            .for_each(|frame| self.pass_on(frame, heard));
        Ok(())
    }

    fn finish(&mut self, heard: &mut Heard) -> Result<()> {
        let mut frames = Vec::new();
        if let Some(receiver) = self.receiver.take() {
            receiver.finish(&mut frames);
        }
        frames
            .into_iter()
            .for_each(|frame| self.pass_on(frame, heard));
        if let Some((_, mut frame)) = self.waiting.take() {
            // Events are in order of time, and the frame's own have gone out.
            frame.start = frame.time_of(frame.contents.symbols);
            self.announce(&frame, heard);
        }
        Ok(())
    }
}
