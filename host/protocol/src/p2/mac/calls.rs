//! What a PDU says about its call and its system, and the PDUs that a call is made of.

use super::super::{Bearer, Direction, Ess, Seed};
use super::{Contents, Filler, MacMessage, NO_VOICE, Pdu, PduKind, PushToTalk, Tdma};
use crate::call::{CallIndication, Destination, Encryption, Start, Talker};
use crate::ids::{GroupId, Nac, UnitId};
use crate::message::{CallTimer, ServiceOptions};

fn talker(message: &Tdma) -> Option<Talker> {
    let (options, destination, source) = match *message {
        Tdma::GroupVoiceUser {
            options,
            group,
            source,
        }
        | Tdma::GroupVoiceUserExtended {
            options,
            group,
            source,
            ..
        }
        | Tdma::MotorolaPatchVoiceUserExtended {
            options,
            group,
            source,
            ..
        }
        | Tdma::MotorolaPatchVoiceUser {
            options,
            group,
            source,
        } => (options, Destination::Group(group), source),
        Tdma::PatchVoiceUser { group, source } => {
            (ServiceOptions::default(), Destination::Group(group), source)
        }
        Tdma::UnitVoiceUser {
            options,
            target,
            source,
        }
        | Tdma::UnitVoiceUserExtended {
            options,
            target,
            source,
            ..
        } => (options, Destination::Unit(target), source),
        Tdma::TelephoneVoiceUser {
            options, address, ..
        } => (options, Destination::Telephone(address), UnitId::NONE),
        _ => return None,
    };
    let ServiceOptions {
        emergency,
        encrypted,
        ..
    } = options;
    // Sites fill the SACCH with such a message of zeros.
    let nobody = matches!(
        destination,
        Destination::Group(GroupId::NONE) | Destination::Unit(UnitId::NONE)
    );
    (!nobody).then_some(Talker {
        destination,
        source,
        emergency,
        encrypted,
    })
}

fn voice_user(talker: &Talker, direction: Direction) -> Vec<MacMessage> {
    let Talker {
        destination,
        source,
        emergency,
        encrypted,
    } = *talker;
    let options = ServiceOptions {
        emergency,
        encrypted,
        ..ServiceOptions::default()
    };
    let message = match destination {
        Destination::Group(group) => Tdma::GroupVoiceUser {
            options,
            group,
            source,
        },
        Destination::Unit(target) => Tdma::UnitVoiceUser {
            options,
            target,
            source,
        },
        Destination::Telephone(address) => Tdma::TelephoneVoiceUser {
            options,
            timer: CallTimer(0),
            address,
        },
    };
    Vec::from_iter(MacMessage::new(message, direction))
}

fn group(talker: &Talker) -> GroupId {
    match talker.destination {
        Destination::Group(group) => group,
        _ => GroupId::NONE,
    }
}

impl Pdu {
    fn tdma(&self) -> impl Iterator<Item = &Tdma> {
        self.messages().iter().filter_map(MacMessage::tdma)
    }

    fn fields(&self) -> Option<&PushToTalk> {
        match &self.contents {
            Contents::Fields(body) => body.message(),
            Contents::Messages(_) => None,
        }
    }

    /// What it says about the call on its logical channel.
    pub fn sign(&self) -> Option<CallIndication> {
        match (self.kind, self.fields()) {
            (PduKind::EndPtt | PduKind::HangTime, _) => Some(CallIndication::End),
            (PduKind::Active, _) => self.tdma().find_map(talker).map(CallIndication::Talker),
            (
                _,
                Some(&PushToTalk::Start {
                    algorithm,
                    key_id: key,
                    source,
                    group,
                    ..
                }),
            ) => Some(CallIndication::Start(Start {
                group,
                source,
                encryption: Encryption { algorithm, key },
            })),
            _ => None,
        }
    }

    /// The seed, if it holds the network status.
    pub fn seed(&self) -> Option<Seed> {
        self.tdma().find_map(|message| match *message {
            Tdma::NetworkStatus {
                wacn,
                sysid: system,
                colour: nac,
                ..
            }
            | Tdma::NetworkStatusExplicit {
                wacn,
                sysid: system,
                colour: nac,
                ..
            } => Some(Seed { wacn, system, nac }),
            _ => None,
        })
    }

    /// The colour code, if it ends a transmission.
    pub(in crate::p2) fn colour(&self) -> Option<Nac> {
        match self.fields() {
            Some(&PushToTalk::End { colour, .. }) => Some(colour),
            _ => None,
        }
    }

    fn of_fields(kind: PduKind, offset: u8, fields: PushToTalk) -> Self {
        Self {
            contents: Contents::Fields(fields.into()),
            ..Self::new(kind, offset, Vec::new())
        }
    }

    /// What a site sends in `bearer` when it has nothing to say.
    pub fn idle(bearer: Bearer) -> Self {
        if bearer != Bearer::Lcch {
            return Self::new(PduKind::Idle, NO_VOICE, Vec::new());
        }
        let count = Filler(bearer.octets(Direction::Outbound) as u8 - 3);
        let fill = MacMessage::new(Tdma::Fill { count }, Direction::Outbound);
        Self::new(PduKind::Signal, NO_VOICE, Vec::from_iter(fill))
    }

    /// The start of a transmission.
    pub fn push_to_talk(talker: &Talker, ess: &Ess, offset: u8) -> Self {
        let Ess {
            encryption:
                Encryption {
                    algorithm,
                    key: key_id,
                },
            indicator: mi,
        } = *ess;
        let (source, group) = (talker.source, group(talker));
        Self::of_fields(
            PduKind::Ptt,
            offset,
            PushToTalk::Start {
                mi,
                algorithm,
                key_id,
                source,
                group,
            },
        )
    }

    /// Names the talker during a transmission.
    pub fn active(talker: &Talker, direction: Direction, offset: u8) -> Self {
        Self::new(PduKind::Active, offset, voice_user(talker, direction))
    }

    /// Names the last talker while the channel waits for a reply.
    pub fn hang_time(talker: &Talker, direction: Direction) -> Self {
        Self::new(PduKind::HangTime, NO_VOICE, voice_user(talker, direction))
    }

    /// The end of a transmission.
    pub fn end(talker: &Talker, direction: Direction, colour: Nac) -> Self {
        let source = match direction {
            Direction::Outbound => UnitId::ALL,
            Direction::Inbound => talker.source,
        };
        Self::of_fields(
            PduKind::EndPtt,
            NO_VOICE,
            PushToTalk::End {
                colour,
                source,
                group: group(talker),
            },
        )
    }
}
