//! The receive pipeline: samples to typed events and calls.
//!
//! ```text
//! source -> channel bank -> channel decoders -> system follower -> events -> outputs
//! ```
//!
//! Give a [`Receiver`] its sources and systems, and take its [`Event`]s: from
//! [`Receiver::next_events`], or through an [`Output`]. `examples/follow.rs` does so.

mod bank;
mod call;
pub mod channel;
mod event;
pub mod ltr;
mod output;
pub mod p25;
mod receiver;
mod render;
mod speech;
mod system;
mod unheard;
mod worker;

pub use call::{Address, Air, Call, Files, Talkgroup};
pub use event::{Content, Event, FrameQuality, Health, Phase1Word, Signal, Status};
pub use output::{Output, Pace, Queue};
pub use receiver::{Receiver, SourceId, System};
#[doc(hidden)]
pub use render::{
    PHASE1_MEASURED, PHASE2_MEASURED, describe_fact, describe_ltr_word, megahertz, rounded,
};
pub use speech::Speech;
pub use twoslot_trunking::calls::Ending;
pub use twoslot_trunking::p25::follow::Unheard;
