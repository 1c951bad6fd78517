//! P25 Phase 2 (two-slot TDMA), in both directions: bursts, scrambling, voice and MAC PDUs.
//!
//! A [`Deframer`] turns a modem's soft bits into [`Event`]s. A [`Schedule`] plans a whole
//! transmission, and a [`Framer`] builds it slot by slot.
//!
//! ```
//! use twoslot_protocol::codes::soft;
//! use twoslot_protocol::p2::{Content, Deframer, Direction, SLOT, Schedule, Seed};
//!
//! let idle = Schedule::new(Direction::Outbound, Seed::TEST).into_slots();
//! let (mut deframer, mut events) = (Deframer::new(Direction::Outbound), Vec::new());
//! for (count, dibits) in (0..12).zip(idle.flatten()) {
//!     let bits: Vec<i8> = dibits.iter().flat_map(|&d| soft::sure(d.into(), 2)).collect();
//!     deframer.push(SLOT * count, &bits, &mut events);
//! }
//! assert_eq!(events[0].content, Content::System(Seed::TEST));
//! ```

mod bearer;
mod burst;
#[cfg(test)]
mod capture_tests;
mod deframer;
mod duid;
mod ess;
mod event;
mod framer;
mod half_rate;
mod inbound_clock;
mod isch;
mod layout;
pub mod mac;
mod outbound_clock;
mod pattern;
mod schedule;
mod scrambler;
mod seed_search;
#[cfg(test)]
mod testing;
#[cfg(test)]
mod tests;
mod timing;
mod voice;

pub use bearer::Bearer;
pub use deframer::Deframer;
pub use ess::Ess;
pub use event::{Content, Event, Mac};
pub use framer::{Framer, Payload};
pub use half_rate::{SILENCE, TONE};
pub use isch::Usage;
pub use pattern::Pattern;
pub use schedule::{Schedule, Transmission};
pub use scrambler::Seed;
pub use timing::{Direction, Lch, SLOT, SlotNumber};
pub use voice::{CYCLE_BURSTS, CYCLE_FRAMES, VoiceBurst};
