//! Sound on the sound card.

mod alsa;
mod speaker;

pub use speaker::Speaker;
