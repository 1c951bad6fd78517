//! Repeats a block to a radio until it answers.

use std::time::Duration;

use twoslot_protocol::ids::UnitId;
use twoslot_protocol::message::{ExtendedFunction, Opaque};
use twoslot_protocol::p1::Outbound;

use super::allocator::{Outbox, options};
use super::repeater::Request;
use super::{Event, Reason, Service};

const TRIES: u8 = 5;
const INTERVAL: Duration = Duration::from_secs(1);
/// The most blocks under way. A radio whose request is dropped asks again.
const MOST: usize = 256;

impl Service {
    /// The opcode of its request and of the site's block, which an answer names.
    pub(super) fn opcode(self) -> u8 {
        match self {
            Self::Status(_) => 0x18,
            Self::Message(_) => 0x1C,
            Self::CallAlert => 0x1F,
            Self::RadioCheck | Self::Inhibit | Self::Uninhibit => 0x24,
        }
    }

    /// The function that answers it, if it is an extended function.
    pub(super) fn answer(self) -> Option<ExtendedFunction> {
        match self {
            Self::RadioCheck => Some(ExtendedFunction::RADIO_CHECK_ACK),
            Self::Inhibit => Some(ExtendedFunction::INHIBIT_ACK),
            Self::Uninhibit => Some(ExtendedFunction::UNINHIBIT_ACK),
            _ => None,
        }
    }

    fn block(self, source: UnitId, target: UnitId) -> Outbound {
        let function = |function| Outbound::ExtendedFunction {
            function,
            argument: source,
            target,
        };
        match self {
            Self::CallAlert => Outbound::CallAlert { target, source },
            Self::Status(user_status) => Outbound::StatusUpdate {
                unit_status: 0,
                user_status,
                target,
                source,
            },
            Self::Message(message) => Outbound::MessageUpdate {
                message,
                target,
                source,
            },
            Self::RadioCheck => function(ExtendedFunction::RADIO_CHECK),
            Self::Inhibit => function(ExtendedFunction::INHIBIT),
            Self::Uninhibit => function(ExtendedFunction::UNINHIBIT),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Errand {
    Service(Service),
    /// Asks the target whether it takes a unit call.
    Ring(Request),
}

#[derive(Debug)]
struct Parcel {
    errand: Errand,
    source: UnitId,
    target: UnitId,
    due: Duration,
    tries: u8,
}

#[derive(Debug, Default)]
pub(super) struct RetryQueue(Vec<Parcel>);

/// Tells `target` that its request with the opcode `service` is done.
pub(super) fn acknowledge(service: u8, source: UnitId, target: UnitId) -> Outbound {
    let info = Opaque(source.get().into());
    Outbound::Acknowledge {
        info_valid: true,
        extended: false,
        service,
        info,
        target,
    }
}

/// Tells the sender of a service, and the diary, how it went.
pub(super) fn conclude(
    service: Service,
    source: UnitId,
    target: UnitId,
    confirmed: bool,
    out: &mut Outbox,
) {
    let (opcode, reason) = (service.opcode(), Reason::TargetAbsent.code());
    match confirmed {
        _ if source == UnitId::SYSTEM => {}
        true => out.send(acknowledge(opcode, target, source)),
        false => out.send(Outbound::Deny {
            info_valid: false,
            service: opcode,
            reason,
            info: Opaque(0),
            target: source,
        }),
    }
    out.diary.note(Event::Delivery {
        service,
        source,
        target,
        confirmed,
    });
}

impl RetryQueue {
    pub fn is_idle(&self) -> bool {
        self.0.is_empty()
    }

    /// Starts an errand, unless the same is under way.
    pub fn send(&mut self, errand: Errand, source: UnitId, target: UnitId) {
        let is_same = |parcel: &Parcel| {
            (parcel.source, parcel.target) == (source, target)
                && match (parcel.errand, errand) {
                    (Errand::Service(a), Errand::Service(b)) => a == b,
                    (a, b) => matches!((a, b), (Errand::Ring(_), Errand::Ring(_))),
                }
        };
        if !self.0.iter().any(is_same) && self.0.len() < MOST {
            self.0.push(Parcel {
                errand,
                source,
                target,
                due: Duration::ZERO,
                tries: 0,
            });
        }
    }

    /// Ends the errand from `source` to `target` that an answer `fits`.
    pub fn answered(
        &mut self,
        source: UnitId,
        target: UnitId,
        fits: impl Fn(&Errand) -> bool,
    ) -> Option<Errand> {
        let is_it = |parcel: &Parcel| {
            (parcel.source, parcel.target) == (source, target) && fits(&parcel.errand)
        };
        let place = self.0.iter().position(is_it)?;
        Some(self.0.remove(place).errand)
    }

    pub fn tick(&mut self, out: &mut Outbox) {
        let now = out.diary.now;
        self.0.retain_mut(|parcel| {
            let Parcel {
                errand,
                source,
                target,
                due,
                tries,
            } = *parcel;
            if now < due {
                return true;
            }
            match errand {
                Errand::Service(service) if tries < TRIES => {
                    out.send(service.block(source, target))
                }
                Errand::Ring(request) if tries < TRIES => out.send(Outbound::UnitAnswerRequest {
                    options: options(&request),
                    target,
                    source,
                }),
                Errand::Service(service) => conclude(service, source, target, false, out),
                Errand::Ring(request) => out.deny(request.talker, Reason::TargetAbsent),
            }
            (parcel.due, parcel.tries) = (now + INTERVAL, tries + 1);
            tries < TRIES
        });
    }
}
