//! Packet data: the packets of a data channel, and the protocols in them.

mod ars;
mod layers;
mod lrrp;
mod packet;

pub use ars::Ars;
pub use layers::{Ip, Layers, Sndcp};
pub use lrrp::Lrrp;
pub(super) use packet::BlockRate;
pub use packet::{Format, Packet};
