//! The events that `rx` prints, or that people write, as Phase 1 frames in order.

use std::path::PathBuf;

use anyhow::{Context, Result, bail, ensure};
use twoslot_protocol::ids::Nac;
use twoslot_protocol::lc::{Link, LinkControl};
use twoslot_protocol::message::{Object, from_hex};
use twoslot_protocol::p1::data::Packet;
use twoslot_protocol::p1::{Direction, EncryptionSync, Frame, Header, Multiblock, Tsbk};
use twoslot_trunking::p25::Supplement;

use super::call::Call;
use super::strip_measured;
use crate::terminal::note;
use crate::tx::call_spec::{member, seconds};
use crate::{lc, text};

enum Part {
    Call(Box<Call>),
    /// A frame outside the voice.
    Frame(Frame),
    Packet(Packet),
}

/// What goes on the air in one piece.
pub enum DataUnit {
    Frame(Frame),
    Packet(Packet),
}

/// Something to send, with the NAC and the time that its events had.
pub struct Item<T> {
    pub what: T,
    pub nac: Option<Nac>,
    pub t: Option<f64>,
}

pub struct Script {
    direction: Direction,
    link: Link,
    items: Vec<Item<Part>>,
    /// Those of the event being added. A NAC holds until another is given.
    nac: Option<Nac>,
    t: Option<f64>,
    skipped: usize,
}

/// Reads a trunking block in hex, with or without its CRC.
fn parse_block(hex: &str, direction: Direction) -> Result<Tsbk> {
    let (octets, name) = (from_hex(hex).unwrap_or_default(), text::quoted(hex));
    match (octets[..].try_into(), octets[..].try_into()) {
        (Ok(bare), _) => Ok(Tsbk::with_crc(bare, direction)),
        (_, Ok(whole)) => {
            Tsbk::parse(whole, direction).with_context(|| format!("the CRC of {name} is wrong"))
        }
        _ => bail!("{name} is not a TSBK, which is 20 hex digits, or 24 with its CRC"),
    }
}

impl Script {
    pub fn new(direction: Direction, link: Link) -> Self {
        Self {
            direction,
            link,
            items: Vec::new(),
            nac: None,
            t: None,
            skipped: 0,
        }
    }

    /// Adds a Link Control word or a trunking block, told apart by their length.
    pub fn add_hex(&mut self, hex: &str) -> Result<()> {
        self.t = None;
        match from_hex(hex).map(|octets| octets.len()) {
            Some(9) => self.add_word(lc::parse_word(hex)?, None),
            Some(10 | 12) => self.add_block_hex(hex),
            _ => bail!(
                "{} is not JSON, a Link Control word (18 hex digits) or a TSBK (20, or 24 with its CRC)",
                text::quoted(hex)
            ),
        }
    }

    pub fn add_block_hex(&mut self, hex: &str) -> Result<()> {
        self.add_block(parse_block(hex, self.direction)?)
    }

    /// Adds a word for the `frame` ldu1 or tdulc. Without one, it takes turns with the talker's.
    pub fn add_word(&mut self, word: LinkControl, frame: Option<&str>) -> Result<()> {
        let link = self.link;
        ensure!(
            link.allows(&word),
            "{} (LCO {}) may not be sent on a {link} channel",
            word.name(),
            word.lco()
        );
        match frame {
            Some("tdulc") => self.push(Part::Frame(Frame::Tdulc(word))),
            None | Some("ldu1") => {
                let talker = word.message().and_then(|message| message.talker());
                let other = |call: &Call| {
                    let both = call.talker().zip(talker).filter(|_| frame.is_some());
                    both.is_some_and(|(a, b)| {
                        a.destination != b.destination
                            || a.source != b.source && a.source.special().is_none()
                    })
                };
                let call = self.call(other);
                call.recorded |= frame.is_some();
                call.words.push(word);
            }
            Some(other) => bail!("frame is {other:?}, but must be ldu1 or tdulc"),
        }
        Ok(())
    }

    fn add_block(&mut self, block: Tsbk) -> Result<()> {
        self.check(block.direction(), block.name())?;
        let nac = self.nac;
        match self
            .items
            .last_mut()
            .filter(|item| item.nac == nac)
            .map(|item| &mut item.what)
        {
            // A radio sends each request in a burst of its own.
            Some(Part::Frame(Frame::Tsdu(blocks)))
                if self.direction == Direction::Outbound
                    && blocks.len() < 3
                    && !blocks.iter().any(Tsbk::is_last) =>
            {
                blocks.push(block);
            }
            _ => self.push(Part::Frame(Frame::Tsdu(vec![block]))),
        }
        Ok(())
    }

    fn check(&self, direction: Direction, name: &str) -> Result<()> {
        let (sender, command) = match direction {
            Direction::Outbound => ("site", "p25p1"),
            Direction::Inbound => ("radio", "p25p1-in"),
        };
        ensure!(
            direction == self.direction,
            "{name} comes from a {sender}; send it with `tx {command}`"
        );
        Ok(())
    }

    fn push(&mut self, what: Part) {
        self.items.push(Item {
            what,
            nac: self.nac,
            t: self.t,
        });
    }

    /// The call in progress, or a new one if there is none or it `is_over`.
    fn call(&mut self, is_over: impl Fn(&Call) -> bool) -> &mut Call {
        let last = self.items.last().filter(|item| item.nac == self.nac);
        let ended = |call: &Call| call.recorded && call.spec.is_some() && !call.awaits_end;
        if !matches!(last, Some(Item { what: Part::Call(call), .. }) if !ended(call) && !is_over(call))
        {
            self.push(Part::Call(Box::default()));
        }
        match self.items.last_mut().map(|item| &mut item.what) {
            Some(Part::Call(call)) => call,
            _ => unreachable!("a call was found or added"),
        }
    }

    /// Adds an event. `origin` says where it was written.
    pub fn add(&mut self, origin: String, object: Object) -> Result<()> {
        self.try_add(&origin, object).context(origin)
    }

    fn try_add(&mut self, origin: &str, mut object: Object) -> Result<()> {
        strip_measured(&mut object);
        self.nac = member(&object, "nac")?.or(self.nac);
        self.t = seconds(&object, "t")?;
        let has = |key| object.get(key).is_some_and(|value| !value.is_null());
        let text = |key| {
            member::<String>(&object, key).map(|text| text.map(|text| text.trim().to_lowercase()))
        };
        let bare = text("hex")?.filter(|_| !(has("name") || has("lco") || has("opcode")));
        let kind = match text("type")? {
            Some(kind) => kind,
            None if has("lco") => "lc".into(),
            None if has("opcode") => "tsbk".into(),
            None if has("name") => bail!("a message needs its \"type\": lc, tsbk, mbt or packet"),
            None => {
                return match bare {
                    Some(hex) => self.add_hex(&hex),
                    None => self.add_call(origin, object, "call"),
                };
            }
        };
        match (kind.as_str(), bare) {
            ("system", _) => {}
            ("lc", Some(hex)) => self.add_word(lc::parse_word(&hex)?, text("frame")?.as_deref())?,
            ("lc", None) => {
                self.add_word(LinkControl::from_json(&object)?, text("frame")?.as_deref())?
            }
            ("tsbk", Some(hex)) => self.add_block_hex(&hex)?,
            ("tsbk", None) => self.add_block(Tsbk::from_json(&object)?)?,
            ("mbt", _) => {
                let message = Multiblock::from_json(&object)?;
                self.check(message.direction(), "this message")?;
                self.push(Part::Frame(Frame::Pdu(message)));
            }
            // One whose data was lost cannot be sent again.
            ("packet", _) if object.get("data").is_some_and(|data| data.is_null()) => {
                self.skipped += 1
            }
            ("packet", _) => {
                let packet = Packet::from_json(&object)?;
                self.check(packet.direction(), "this packet")?;
                self.push(Part::Packet(packet));
            }
            (kind, _) if Supplement::DERIVED.contains(&kind) => {}
            ("header", _) => self.call(|_| true).header = Some(Header::from_json(&object)?),
            ("ess", _) if !has("lch") => {
                let sync = EncryptionSync::from_json(&object)?;
                self.call(|_| false).syncs.push(sync);
            }
            ("lsd", hex) => {
                let data = hex.and_then(|hex| from_hex(&hex)?.try_into().ok());
                let data = data.context("the hex of low-speed data must be 4 digits")?;
                let call = self.call(|_| false);
                let free = call.data.last().map_or(0, |(ldu, _)| ldu + 1);
                call.data
                    .push((free.max(call.ldus().saturating_sub(1)), data));
            }
            ("call" | "call_start" | "call_end", _) => self.add_call(origin, object, &kind)?,
            _ => self.skipped += 1,
        }
        Ok(())
    }

    fn add_call(&mut self, origin: &str, object: Object, kind: &str) -> Result<()> {
        // A call's events can follow its terminator, and the next call's header.
        let mut recent =
            (self.items.iter_mut().rev().take(4)).filter_map(|item| match &mut item.what {
                Part::Call(call) => Some(call),
                Part::Frame(_) | Part::Packet(_) => None,
            });
        let call = match kind {
            "call_end" => recent.find(|call| call.awaits_end),
            "call_start" => recent.next().filter(|call| call.spec.is_none()),
            _ => None,
        };
        let call = match call {
            Some(call) => call,
            None => {
                self.t = seconds(&object, "start")?.or(self.t);
                self.call(|call| call.spec.is_some() || call.ldus() > 0)
            }
        };
        call.awaits_end = kind == "call_start";
        let (_, spec) = call.spec.get_or_insert((origin.into(), Object::new()));
        if object.contains_key("group") {
            spec.remove("target");
        }
        spec.extend(object);
        Ok(())
    }

    /// The frames, and the voice files that were read for them.
    pub fn frames(self) -> Result<(Vec<Item<DataUnit>>, Vec<PathBuf>)> {
        let (mut frames, mut files) = (Vec::new(), Vec::new());
        let mut skipped = self.skipped;
        let mut items = self.items.into_iter().peekable();
        while let Some(Item { what, nac, t }) = items.next() {
            let parts = match what {
                Part::Frame(frame) => vec![DataUnit::Frame(frame)],
                Part::Packet(packet) => vec![DataUnit::Packet(packet)],
                // A recording can start or end on the scraps of a call.
                Part::Call(call) if call.spec.is_none() && call.words.is_empty() && t.is_some() => {
                    skipped += call.syncs.len() + usize::from(call.header.is_some());
                    continue;
                }
                Part::Call(call) => {
                    let (mut parts, file) = call.frames()?;
                    files.extend(file);
                    if !matches!(
                        items.peek(),
                        Some(Item {
                            what: Part::Frame(Frame::Tdulc(_)),
                            ..
                        })
                    ) {
                        parts.push(Frame::Tdu);
                    }
                    parts.into_iter().map(DataUnit::Frame).collect()
                }
            };
            let times = std::iter::once(t).chain(std::iter::repeat(None));
            frames.extend(
                parts
                    .into_iter()
                    .zip(times)
                    .map(|(what, t)| Item { what, nac, t }),
            );
        }
        ensure!(!frames.is_empty(), "no event is a call or a Phase 1 word");
        if skipped > 0 {
            note(format_args!(
                "{skipped} events are no part of a Phase 1 call or message, and are left out"
            ));
        }
        Ok((frames, files))
    }
}
