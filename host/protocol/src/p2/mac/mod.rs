//! MAC PDUs and the messages in them. Any octets are a PDU, and are emitted as they were parsed.

mod calls;
mod fields;
mod layouts;
mod lengths;
mod message;
mod pdu;
#[cfg(test)]
mod tests;

pub use fields::{Alias, DataChannels, Filler, Octets, Page, Patched, Regroup, Text};
pub use layouts::{PushToTalk, Tdma};
pub use message::MacMessage;
pub use pdu::{Contents, NO_VOICE, Pdu, PduKind};
