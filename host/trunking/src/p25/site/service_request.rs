//! What the user of a simulated radio wants, and the voice of their calls.

use std::collections::VecDeque;
use std::sync::Arc;

use rand::Rng;
use twoslot_protocol::call::{Codec, Destination, Talker, VoiceFrame};
use twoslot_protocol::ids::{GroupId, SystemId, UnitId, Wacn};
use twoslot_protocol::message::{Message as _, Opaque, Outcome, ServiceOptions};
use twoslot_protocol::p1::{self, Inbound, Outbound};
use twoslot_protocol::p2::{self, CYCLE_FRAMES, Ess};

use super::Service;

#[derive(Clone, Debug)]
pub(super) enum Voice {
    /// Each with its number of frames.
    Tone(usize),
    Silence(usize),
    /// The example speech, repeated if need be. `None` is all of it once.
    Speech(Option<usize>),
    /// Frames that all differ, so that a receiver's can be checked against them.
    Random(usize),
    Recorded(Arc<[VoiceFrame]>),
}

impl Voice {
    /// Whole cycles of frames, filled with silence. `None` if it was recorded for the other codec.
    pub fn frames(&self, codec: Codec, random: &mut impl Rng) -> Option<VecDeque<VoiceFrame>> {
        let pattern = |full, half, n| match codec {
            Codec::FullRate => VoiceFrame::FullRate {
                bits: p1::nth_repeat(full, n),
                errors: 0,
            },
            Codec::HalfRate => half,
        };
        let mut frames: VecDeque<VoiceFrame> = match self {
            Self::Tone(count) => (0..*count)
                .map(|n| pattern(p1::TONE, p2::TONE, n))
                .collect(),
            Self::Silence(count) => (0..*count)
                .map(|n| pattern(p1::SILENCE, p2::SILENCE, n))
                .collect(),
            Self::Speech(count) => {
                let speech = codec.example_speech();
                let count = count.unwrap_or(speech.len());
                speech.into_iter().cycle().take(count).collect()
            }
            Self::Random(count) => {
                let half = |bits| VoiceFrame::HalfRate { bits, errors: 0 };
                let frame = |n| pattern(random.random(), half(random.random_range(0..1 << 49)), n);
                (0..*count).map(frame).collect()
            }
            Self::Recorded(frames) if frames.iter().any(|frame| frame.codec() != codec) => {
                return None;
            }
            Self::Recorded(frames) => frames.iter().copied().collect(),
        };
        let fill = frames.len()..frames.len().next_multiple_of(CYCLE_FRAMES);
        frames.extend(fill.map(|n| pattern(p1::SILENCE, p2::SILENCE, n)));
        Some(frames)
    }
}

#[derive(Clone, Debug)]
pub(super) struct Talk {
    /// `None` stands for the radio's own group.
    pub destination: Option<Destination>,
    pub emergency: bool,
    pub sync: Ess,
    pub voice: Voice,
}

#[derive(Clone, Debug)]
pub(super) enum ServiceRequest {
    /// Switches the radio on.
    Register,
    /// Switches it off.
    Deregister,
    Affiliate(GroupId),
    Call(Talk),
    Alarm,
    /// With its target.
    Send(Service, UnitId),
}

/// Who a radio is, as its requests say.
#[derive(Clone, Copy, Debug)]
pub(super) struct Asker {
    pub unit: UnitId,
    pub group: GroupId,
    pub wacn: Wacn,
    pub sysid: SystemId,
}

/// What the site says to a request.
pub(super) enum Verdict {
    Done,
    Queued,
    Denied,
}

impl Talk {
    pub fn talker(&self, source: UnitId, own: GroupId) -> Talker {
        Talker {
            destination: self.destination.unwrap_or(Destination::Group(own)),
            source,
            emergency: self.emergency,
            encrypted: self.sync.encryption.is_encrypted(),
        }
    }
}

impl ServiceRequest {
    /// Its `action` in a site file.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Register => "on",
            Self::Deregister => "off",
            Self::Affiliate(_) => "affiliate",
            Self::Call(_) => "call",
            Self::Alarm => "alarm",
            Self::Send(Service::Status(_), _) => "status",
            Self::Send(Service::Message(_), _) => "message",
            Self::Send(..) => "call_alert",
        }
    }

    /// Whether its user does not wait for a call to end.
    pub fn is_urgent(&self) -> bool {
        matches!(
            self,
            Self::Alarm
                | Self::Deregister
                | Self::Call(Talk {
                    emergency: true,
                    ..
                })
        )
    }

    pub fn request(
        &self,
        Asker {
            unit,
            group,
            wacn,
            sysid,
        }: Asker,
    ) -> Inbound {
        let source = unit;
        match *self {
            Self::Register => Inbound::UnitRegistrationRequest {
                emergency: false,
                capabilities: 0,
                wacn,
                sysid,
                unit,
            },
            Self::Deregister => Inbound::DeregistrationRequest { wacn, sysid, unit },
            Self::Affiliate(group) => Inbound::GroupAffiliationRequest {
                sysid,
                group,
                source,
            },
            Self::Alarm => Inbound::EmergencyAlarm {
                info: Opaque(0),
                group,
                source,
            },
            Self::Send(Service::Status(user_status), target) => Inbound::StatusUpdateRequest {
                unit_status: 0,
                user_status,
                target,
                source,
            },
            Self::Send(Service::Message(message), target) => Inbound::MessageUpdateRequest {
                message,
                target,
                source,
            },
            Self::Send(_, target) => Inbound::CallAlertRequest { target, source },
            Self::Call(ref talk) => {
                let Talker {
                    destination,
                    emergency,
                    encrypted,
                    ..
                } = talk.talker(source, group);
                let options = ServiceOptions {
                    emergency,
                    encrypted,
                    ..ServiceOptions::default()
                };
                match destination {
                    Destination::Group(group) => Inbound::GroupVoiceRequest {
                        options,
                        group,
                        source,
                    },
                    Destination::Unit(target) | Destination::Telephone(target) => {
                        Inbound::UnitVoiceRequest {
                            options,
                            target,
                            source,
                        }
                    }
                }
            }
        }
    }

    /// What `block` says to it, if anything. A call is done by its grant, which is not judged here.
    pub fn verdict(&self, asker: Asker, block: &Outbound) -> Option<Verdict> {
        let is_mine = |service: u8, target| {
            target == asker.unit && u32::from(service) == self.request(asker).key()
        };
        let of = |result| {
            if result == Outcome::ACCEPTED {
                Verdict::Done
            } else {
                Verdict::Denied
            }
        };
        match (self, block) {
            (Self::Register, &Outbound::UnitRegistrationResponse { result, unit, .. })
                if unit == asker.unit =>
            {
                Some(of(result))
            }
            (Self::Deregister, &Outbound::DeregistrationAck { unit, .. }) if unit == asker.unit => {
                Some(Verdict::Done)
            }
            (
                &Self::Affiliate(wanted),
                &Outbound::GroupAffiliationResponse {
                    result,
                    group,
                    target,
                    ..
                },
            ) if (group, target) == (wanted, asker.unit) => Some(of(result)),
            (
                _,
                &Outbound::Acknowledge {
                    service, target, ..
                },
            ) if is_mine(service, target) => Some(Verdict::Done),
            (
                _,
                &Outbound::Queued {
                    service, target, ..
                },
            ) if is_mine(service, target) => Some(Verdict::Queued),
            (
                _,
                &Outbound::Deny {
                    service, target, ..
                },
            ) if is_mine(service, target) => Some(Verdict::Denied),
            _ => None,
        }
    }
}
