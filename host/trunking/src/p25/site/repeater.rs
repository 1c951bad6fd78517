//! One traffic channel of the site: a Phase 1 carrier, or a Phase 2 logical channel.

use std::time::Duration;

use twoslot_protocol::call::{CallIndication, Start, Talker};
use twoslot_protocol::ids::{Channel, Nac, UnitId};
use twoslot_protocol::lc::Lc;
use twoslot_protocol::p1::Frame;
use twoslot_protocol::p2::mac::{MacMessage, NO_VOICE, Pdu, PduKind, Tdma};
use twoslot_protocol::p2::{Bearer, CYCLE_FRAMES, Direction, Ess, SlotNumber};

use super::Burst;
use super::scenario::Timers;
use super::speaker::{Speaker, link_control};
use crate::calls::{differ, real};
use crate::p25::party::Party;
use crate::p25::{Message, Phase, Place};

/// How long a granted radio has to start talking.
const KEY_UP: Duration = Duration::from_millis(2500);
/// A talker that is not heard for this long has gone.
const DROP_OUT: Duration = Duration::from_secs(1);
/// The most voice frames that wait to be repeated.
const BACKLOG: usize = 100;
/// How often the end of a call is sent.
const RELEASES: u8 = 3;

/// A call that has, or wants, a channel.
#[derive(Clone, Copy, Debug)]
pub(super) struct Request {
    pub talker: Talker,
    pub priority: u8,
    /// When it was asked for.
    pub since: Duration,
}

#[derive(Debug)]
enum Stage {
    /// With when the uplink was last heard.
    Talk(Speaker, Option<Duration>),
    Hang,
    /// `left` bursts are still to say so.
    Releasing {
        left: u8,
        forced: bool,
    },
}

#[derive(Debug)]
struct Tenancy {
    request: Request,
    stage: Stage,
    /// When the stage began.
    since: Duration,
}

#[derive(Debug)]
pub(super) struct Repeater {
    pub channel: Channel,
    pub place: Place,
    tenancy: Option<Tenancy>,
    /// Counts the terminators sent.
    turn: usize,
}

impl Repeater {
    pub fn new(channel: Channel, place: Place) -> Self {
        Self {
            channel,
            place,
            tenancy: None,
            turn: 0,
        }
    }

    pub fn is_free(&self) -> bool {
        self.tenancy.is_none()
    }

    /// Its call, unless that is being released.
    pub fn call(&self) -> Option<&Request> {
        let tenancy = self.tenancy.as_ref()?;
        (!matches!(tenancy.stage, Stage::Releasing { .. })).then_some(&tenancy.request)
    }

    pub fn serves(&self, party: Party) -> bool {
        self.call()
            .is_some_and(|call| Party::of(&call.talker) == party)
    }

    pub fn is_hanging(&self) -> bool {
        matches!(
            self.tenancy,
            Some(Tenancy {
                stage: Stage::Hang,
                ..
            })
        )
    }

    /// Whether it is granted to `unit`, who has not been heard yet.
    pub fn awaits(&self, unit: UnitId) -> bool {
        matches!(&self.tenancy, Some(Tenancy { stage: Stage::Talk(speaker, None), .. }) if speaker.talker.source == unit)
    }

    pub fn grant(&mut self, now: Duration, request: Request) {
        let stage = Stage::Talk(Speaker::new(request.talker, Ess::CLEAR), None);
        self.tenancy = Some(Tenancy {
            request,
            stage,
            since: now,
        });
    }

    /// Starts to clear the channel. `forced` also tells its talker to stop.
    pub fn release(&mut self, forced: bool) {
        if let Some(tenancy) = &mut self.tenancy {
            tenancy.stage = Stage::Releasing {
                left: RELEASES,
                forced,
            };
        }
    }

    /// Takes a message of the uplink. During hang time, a radio that `may_talk` need not ask first.
    pub fn uplink(&mut self, now: Duration, message: &Message, may_talk: impl Fn(UnitId) -> bool) {
        let Some((sign, request)) = message.sign().zip(self.call().copied()) else {
            return;
        };
        if let CallIndication::Start(Start { source, .. })
        | CallIndication::Talker(Talker { source, .. }) = sign
            && self.is_hanging()
            && real(source).is_some_and(may_talk)
            && let Some(talker) = reply(request.talker, source)
        {
            self.grant(now, Request { talker, ..request });
        }
        let Some(Tenancy {
            stage: Stage::Talk(speaker, heard),
            ..
        }) = &mut self.tenancy
        else {
            return;
        };
        // The last talker may still be heard, until this one has shown itself.
        let is_its_own = match sign {
            CallIndication::Start(Start { source, .. })
            | CallIndication::Talker(Talker { source, .. }) => {
                !differ(real(source), Some(speaker.talker.source))
            }
            _ => heard.is_some(),
        };
        if speaker.closed || !is_its_own {
            return;
        }
        *heard = Some(now);
        speaker.closed = sign == CallIndication::End;
        match *message {
            Message::Voice(frame) if speaker.frames.len() < BACKLOG => {
                speaker.frames.push_back(frame)
            }
            Message::Sync(sync) if speaker.syncs.len() < BACKLOG => speaker.syncs.push_back(sync),
            _ if speaker.has_begun() => {}
            _ => speaker.sync = message.first_sync().unwrap_or(speaker.sync),
        }
        speaker.talker.encrypted |= speaker.sync.encryption.is_encrypted();
    }

    /// Runs its timers, and tells whether it has just become free.
    pub fn tick(&mut self, now: Duration, timers: &Timers) -> bool {
        let Some(Tenancy { stage, since, .. }) = &mut self.tenancy else {
            return false;
        };
        match stage {
            Stage::Talk(..) if now >= *since + timers.longest_call => self.release(true),
            Stage::Talk(speaker, heard) => {
                speaker.closed |= now >= heard.map_or(*since + KEY_UP, |heard| heard + DROP_OUT);
                if speaker.is_done() {
                    (*stage, *since) = (Stage::Hang, now);
                }
            }
            Stage::Hang if now >= *since + timers.hang_time => self.release(false),
            Stage::Releasing { left: 0, .. } => self.tenancy = None,
            Stage::Hang | Stage::Releasing { .. } => {}
        }
        self.is_free()
    }

    /// The Phase 2 burst for `slot`.
    pub fn burst(&mut self, slot: SlotNumber, colour: Nac) -> Burst {
        const OUT: Direction = Direction::Outbound;
        let bearer = if slot.is_sacch() {
            Bearer::Sacch
        } else {
            Bearer::Facch
        };
        let Some(Tenancy { request, stage, .. }) = &mut self.tenancy else {
            return Burst::Pdu(bearer, Pdu::idle(bearer));
        };
        let talker = &request.talker;
        let pdu = match stage {
            Stage::Talk(speaker, _) if is_ready(speaker, Phase::Two) => {
                return speaker.burst(slot, OUT);
            }
            Stage::Talk(..) => Pdu::active(talker, OUT, NO_VOICE),
            Stage::Releasing { left, forced } if !slot.is_sacch() && *left > 0 => {
                *left -= 1;
                match std::mem::take(forced) {
                    false => Pdu::end(talker, OUT, colour),
                    true => {
                        let release = Tdma::Release {
                            forced: true,
                            call_or_audio: false,
                            target: talker.source,
                            colour,
                        };
                        Pdu::new(
                            PduKind::Active,
                            NO_VOICE,
                            Vec::from_iter(MacMessage::new(release, OUT)),
                        )
                    }
                }
            }
            Stage::Hang | Stage::Releasing { .. } => Pdu::hang_time(talker, OUT),
        };
        Burst::Pdu(bearer, pdu)
    }

    /// The next Phase 1 frame, if it is in use. `aside` gives a word about the rest of the site.
    pub fn frame(&mut self, mut aside: impl FnMut() -> Option<Lc>) -> Option<Frame> {
        let Tenancy { request, stage, .. } = self.tenancy.as_mut()?;
        self.turn += 1;
        let word = match stage {
            Stage::Talk(speaker, _) if is_ready(speaker, Phase::One) => {
                return Some(speaker.frame(aside));
            }
            Stage::Releasing { left, .. } => {
                *left = left.checked_sub(1)?;
                Lc::CallTermination {
                    address: UnitId::SYSTEM,
                }
            }
            Stage::Talk(..) | Stage::Hang => {
                let aside = self.turn.is_multiple_of(2).then(&mut aside).flatten();
                aside.unwrap_or(request.talker.into())
            }
        };
        Some(Frame::Tdulc(link_control(word)))
    }
}

/// Whether there is voice to repeat. A Phase 2 cycle spreads its encryption sync over all its
/// bursts, so encrypted voice is held back until the first one is known.
fn is_ready(speaker: &Speaker, phase: Phase) -> bool {
    let held = if speaker.talker.encrypted && phase == Phase::Two {
        CYCLE_FRAMES
    } else {
        1
    };
    !speaker.is_done() && (speaker.has_begun() || speaker.closed || speaker.frames.len() >= held)
}

/// The talker when `source` answers `last`, if it is a party to that call.
fn reply(last: Talker, source: UnitId) -> Option<Talker> {
    use twoslot_protocol::call::Destination::{Group, Unit};
    let destination = match last.destination {
        Unit(target) if target == source => Unit(last.source),
        destination if last.source == source => destination,
        Group(group) => Group(group),
        _ => return None,
    };
    Some(Talker {
        destination,
        source,
        encrypted: false,
        ..last
    })
}
