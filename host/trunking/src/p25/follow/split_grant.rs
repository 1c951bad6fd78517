//! The unit grants of a TDMA control channel, whose target comes in the PDU after the rest.

use std::time::Duration;

use twoslot_protocol::call::Destination;
use twoslot_protocol::ids::{Channel, UnitId};
use twoslot_protocol::p2::mac::{MacMessage, Octets, Tdma};

use super::notice::Grant;
use super::table::Table;
use crate::p25::Message;

/// How long a first piece waits for its second: two slots of its logical channel.
const PIECE_TIMEOUT: Duration = Duration::from_millis(150);
/// A call whose grant is not repeated for this long is forgotten.
const CALL_TIMEOUT: Duration = Duration::from_secs(3);

#[derive(Debug, Default)]
pub(super) struct SplitGrants {
    first: Option<(Duration, Grant)>,
    /// For each channel: when its grant was last given out, its source and its target.
    given: Table<Channel, (Duration, UnitId, UnitId), 64>,
}

impl SplitGrants {
    /// The grants that `message` completes, or that have waited in vain. Those have no target, but
    /// their call can be followed all the same.
    pub fn push(&mut self, time: Duration, message: &Message) -> Vec<Grant> {
        let Message::Pdu(pdu) = message else {
            return Vec::new();
        };
        let mut grants = Vec::new();
        if self
            .first
            .is_some_and(|(since, _)| time > since + PIECE_TIMEOUT)
        {
            grants.extend(self.complete(time, UnitId::NONE));
        }
        for message in pdu.messages().iter().filter_map(MacMessage::tdma) {
            match *message {
                Tdma::UnitVoiceGrantFirst {
                    options,
                    source,
                    downlink,
                    ..
                }
                | Tdma::UnitVoiceUpdateFirst {
                    options,
                    source,
                    downlink,
                    ..
                } => {
                    grants.extend(self.complete(time, UnitId::NONE));
                    let grant = Grant {
                        channel: downlink,
                        destination: Destination::Unit(UnitId::NONE),
                        source,
                        options: Some(options),
                        fresh: matches!(message, Tdma::UnitVoiceGrantFirst { .. }),
                    };
                    self.first = (downlink != Channel::NONE).then_some((time, grant));
                }
                Tdma::Continuation {
                    payload: Octets(ref octets),
                } => {
                    if let [high, middle, low, ..] = octets[..] {
                        let target = u32::from_be_bytes([0, high, middle, low]);
                        grants.extend(self.complete(time, UnitId::masked(target.into())));
                    }
                }
                _ => {}
            }
        }
        grants
    }

    /// A call keeps the target that it was first given, known or not, or it would be logged twice.
    fn complete(&mut self, time: Duration, mut target: UnitId) -> Option<Grant> {
        let (_, grant) = self.first.take()?;
        let given = self.given.touch(grant.channel, time);
        let (last, source, earlier) = *given;
        let unknown = target == UnitId::NONE || earlier == UnitId::NONE;
        if unknown && source == grant.source && time < last + CALL_TIMEOUT {
            target = earlier;
        }
        *given = (time, grant.source, target);
        Some(Grant {
            destination: Destination::Unit(target),
            ..grant
        })
    }
}
