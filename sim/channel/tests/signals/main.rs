//! The waveforms, the channel and the reference receivers.

mod channel;
mod reference;
mod waveforms;
