//! Finds the supplements in one channel's messages.

use std::collections::VecDeque;
use std::time::Duration;

use chrono::NaiveDate;
use twoslot_protocol::call::CallIndication;
use twoslot_protocol::ids::{GroupId, UnitId};
use twoslot_protocol::lc::Lc;
use twoslot_protocol::message::Opaque;
use twoslot_protocol::p1::{Inbound, Outbound};
use twoslot_protocol::p2::mac::Tdma;
use twoslot_protocol::talker::{self, AliasAssembler, AliasTable, Fix, ScrambledAlias, Suid};

use super::names::{HarrisAlias, SoftId};
use super::{Alias, Supplement};
use crate::calls::{differ, real};
use crate::p25::Message;
use crate::p25::follow::Name;

/// After this long without a message, the channel's last talker is forgotten.
const TALKER_TIMEOUT: Duration = Duration::from_secs(2);
/// A supplement that comes again within this of its last repeat is not reported again.
const REPEAT_TIMEOUT: Duration = Duration::from_secs(10);
/// The supplements remembered for that.
const MOST_RECENT: usize = 16;
/// The site's clock is reported this often.
const CLOCK_INTERVAL: Duration = Duration::from_secs(60);
/// The two halves of a position come within this of each other.
const HALF_TIMEOUT: Duration = Duration::from_millis(1500);
/// The opcode of a radio's emergency alarm, which a site's acknowledgement quotes.
const EMERGENCY_ALARM: u8 = 0x27;

/// Finds the supplements in the messages of one Phase 1 channel, or of one Phase 2 logical
/// channel. Its size is bounded.
#[derive(Debug, Default)]
pub struct SupplementReader {
    last_message: Duration,
    transmission: Transmission,
    motorola: AliasAssembler,
    recent: VecDeque<(Duration, Supplement)>,
    next_clock: Duration,
}

/// What holds for one talker's transmission, and through the hang time after it.
#[derive(Debug, Default)]
struct Transmission {
    talker: Option<UnitId>,
    home: Option<Suid>,
    encrypted: bool,
    ended: bool,
    harris: HarrisAlias,
    soft_id: SoftId,
    half_position: Option<(Duration, [u8; 7])>,
}

impl SupplementReader {
    /// Takes a message, and gives what it completes, repeats left out.
    pub fn push(
        &mut self,
        time: Duration,
        message: &Message,
        table: Option<&AliasTable>,
    ) -> Vec<Supplement> {
        self.follow_talker(time, message);
        let mut found =
            match message {
                Message::Packet(packet) => return vec![Supplement::Packet(packet.clone())],
                Message::Outbound(block) => Vec::from_iter(of_block(block)),
                &Message::Inbound(Inbound::EmergencyAlarm { group, source, .. }) => {
                    Vec::from_iter(emergency(source, group))
                }
                &Message::LowSpeedData(data) if !self.transmission.encrypted => {
                    let text = self.transmission.soft_id.push(time, data);
                    Vec::from_iter(
                        text.and_then(|text| self.transmission.plain(&text, "low_speed_data")),
                    )
                }
                Message::Pdu(pdu) => {
                    Vec::from_iter(pdu.messages().iter().filter_map(
                        |message| match message.block() {
                            Some(block) => of_block(block),
                            None => self.read_mac(message.tdma()?, table),
                        },
                    ))
                }
                _ => Vec::from_iter(
                    message
                        .lc()
                        .and_then(|word| self.read_link_control(time, word, table)),
                ),
            };
        found.retain(|supplement| self.is_news(time, supplement));
        found
    }

    fn follow_talker(&mut self, time: Duration, message: &Message) {
        let quiet = time > std::mem::replace(&mut self.last_message, time) + TALKER_TIMEOUT;
        let (sign, current) = (message.sign(), &mut self.transmission);
        let (source, encrypted) = match sign {
            Some(CallIndication::Start(start)) => {
                (real(start.source), start.encryption.is_encrypted())
            }
            Some(CallIndication::Encryption(encryption)) => (None, encryption.is_encrypted()),
            _ => message
                .user()
                .map_or((None, false), |user| (real(user.source), user.encrypted)),
        };
        let talks = sign.is_some_and(|sign| sign != CallIndication::End)
            || matches!(message, Message::Lc(_));
        let starts = matches!(sign, Some(CallIndication::Start(_)));
        if quiet || starts || talks && current.ended || differ(current.talker, source) {
            *current = Transmission::default();
        }
        current.talker = source.or(current.talker);
        current.encrypted |= encrypted;
        current.ended |= sign == Some(CallIndication::End);
    }

    fn read_link_control(
        &mut self,
        time: Duration,
        word: &Lc,
        table: Option<&AliasTable>,
    ) -> Option<Supplement> {
        let current = &mut self.transmission;
        let (part, text) = match *word {
            Lc::HarrisAlias1 { text } => (0, text),
            Lc::HarrisAlias2 { text } => (1, text),
            Lc::HarrisAlias3 { text } => (2, text),
            Lc::HarrisAlias4 { text } => (3, text),
            Lc::TaitAlias { text } => return current.plain(text.text().as_bytes(), "tait"),
            Lc::TaitSourceId {
                wacn,
                sysid,
                source: unit,
            } => {
                current.home = Some(Suid { wacn, sysid, unit });
                return None;
            }
            Lc::HarrisTalkerGps1 { payload } => {
                current.half_position = Some((time, payload));
                return None;
            }
            Lc::HarrisTalkerGps2 { payload } => {
                let (since, first) = current.half_position.take()?;
                let fix = Fix::from_harris(&[first, payload].concat());
                return current.position(fix.filter(|_| time <= since + HALF_TIMEOUT));
            }
            Lc::MotorolaUnitGps { position } => return current.position(Some(position.into())),
            Lc::MotorolaEmergencyAlarm { group, source } => return emergency(source, group),
            Lc::MotorolaStationId { characters } => return call_sign(characters),
            _ => return Some(current.scrambled(self.motorola.push_link_control(word)?, table)),
        };
        let text = current.harris.push(part, text.0)?;
        current.plain(&text, "harris")
    }

    fn read_mac(&mut self, message: &Tdma, table: Option<&AliasTable>) -> Option<Supplement> {
        let current = &self.transmission;
        match message {
            Tdma::HarrisAlias { text } => current.plain(&text.0, "harris"),
            Tdma::HarrisAliasOtherLength { text } => current.plain(&text.0, "harris"),
            Tdma::HarrisTalkerGps { payload } => current.position(Fix::from_harris(&payload.0)),
            Tdma::MotorolaStationId { characters } => call_sign(*characters),
            _ => Some(current.scrambled(self.motorola.push_mac(message)?, table)),
        }
    }

    fn is_news(&mut self, time: Duration, supplement: &Supplement) -> bool {
        if let Supplement::Clock(..) = supplement {
            let due = time >= self.next_clock;
            if due {
                self.next_clock = time + CLOCK_INTERVAL;
            }
            return due;
        }
        let repeats = |earlier: &Supplement| match (earlier, supplement) {
            (Supplement::Emergency(earlier, _), Supplement::Emergency(unit, None)) => {
                earlier == unit
            }
            _ => earlier == supplement,
        };
        self.recent
            .retain(|(heard, _)| time <= *heard + REPEAT_TIMEOUT);
        if let Some((heard, _)) = self.recent.iter_mut().find(|(_, earlier)| repeats(earlier)) {
            *heard = time;
            return false;
        }
        self.recent.truncate(MOST_RECENT - 1);
        self.recent.push_front((time, supplement.clone()));
        true
    }
}

impl Transmission {
    fn plain(&self, text: &[u8], via: &'static str) -> Option<Supplement> {
        let name = Name::new(&String::from_iter(text.iter().copied().map(char::from)));
        (!name.as_str().is_empty()).then_some(Supplement::Alias(Alias {
            source: self.talker,
            text: Some(name),
            via,
            home: self.home,
            scrambled: Vec::new(),
            talker: self.talker,
        }))
    }

    fn scrambled(&self, alias: ScrambledAlias, table: Option<&AliasTable>) -> Supplement {
        let text = table.map(|table| Name::new(&table.unscramble(&alias)));
        Supplement::Alias(Alias {
            source: Some(alias.home.unit),
            text: text.filter(|name| !name.as_str().is_empty()),
            via: "motorola",
            home: Some(alias.home),
            scrambled: alias.octets,
            talker: self.talker,
        })
    }

    fn position(&self, fix: Option<Fix>) -> Option<Supplement> {
        fix.map(|fix| Supplement::Position(self.talker, fix))
    }
}

fn emergency(source: UnitId, group: GroupId) -> Option<Supplement> {
    let group = (group != GroupId::NONE).then_some(group);
    real(source).map(|source| Supplement::Emergency(source, group))
}

fn call_sign(characters: Opaque<12>) -> Option<Supplement> {
    let name = Name::new(&talker::call_sign(characters));
    (!name.as_str().is_empty()).then_some(Supplement::CallSign(name))
}

fn of_block(block: &Outbound) -> Option<Supplement> {
    match *block {
        Outbound::MotorolaEmergencyAlarm { group, source } => emergency(source, group),
        Outbound::Acknowledge {
            service: EMERGENCY_ALARM,
            target,
            ..
        } => emergency(target, GroupId::NONE),
        Outbound::MotorolaStationId { characters, .. } => call_sign(characters),
        Outbound::DateTime {
            date_valid: true,
            time_valid: true,
            zone_valid,
            zone_negative,
            zone_minutes,
            month,
            day,
            year,
            hour,
            minute,
            second,
        } => {
            let date = NaiveDate::from_ymd_opt(year.into(), month.into(), day.into())?;
            let time = date.and_hms_opt(hour.into(), minute.into(), second.into())?;
            let zone = zone_minutes as i16 * if zone_negative { -1 } else { 1 };
            Some(Supplement::Clock(time, zone_valid.then_some(zone)))
        }
        _ => None,
    }
}
