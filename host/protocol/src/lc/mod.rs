//! Link Control words (TIA-102.AABF): 72 bits that say who is talking, and what else goes on.
//!
//! ```
//! use twoslot_protocol::lc::{Lc, LinkControl};
//!
//! let word = LinkControl::parse([0x00, 0x00, 0x04, 0x00, 0x28, 0x90, 0x00, 0xA0, 0xDF]);
//! let Some(Lc::GroupVoiceUser { group, source, .. }) = word.message() else { panic!() };
//! assert_eq!((group.get(), source.get()), (10384, 41183));
//! ```

mod messages;
mod talker;
mod usage;
mod word;

pub use messages::Lc;
pub use usage::Link;
pub use word::LinkControl;
