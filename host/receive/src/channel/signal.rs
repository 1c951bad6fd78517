//! What the search among modes asks of the decoder of one kind of signal.

use std::time::Duration;

use twoslot_device::DeviceError;
use twoslot_dsp::Block;
use twoslot_trunking::p25::Message;

use crate::Event;

/// What a decoder made of some samples.
#[derive(Default)]
pub struct Decoding {
    pub events: Vec<Event>,
    /// P25's messages and voice, in order, each with its logical channel in Phase 2.
    pub messages: Vec<(Duration, Option<u8>, Message)>,
}

/// A decoder of one kind of signal.
///
/// Several may run at once, and a message claims the channel for its decoder. So one gives no
/// message until it is sure of its signal.
pub trait SignalDecoder {
    /// Takes the next samples, or `None` at the end.
    fn decode(&mut self, block: Option<Block<'_>>, out: &mut Decoding) -> Result<(), DeviceError>;

    /// The time before which every message has been given out, if it can lag by over half a second.
    fn settled(&self) -> Option<Duration> {
        None
    }
}
