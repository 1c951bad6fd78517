//! What `rx` asks of the receiver for one kind of signal.

use anyhow::Result;
use serde_json::Value;
use twoslot_dsp::Block;
use twoslot_protocol::call::CallIndication;

/// One line of output.
pub struct Event {
    /// Seconds into the input.
    pub t: f64,
    /// The JSON `type`.
    pub kind: &'static str,
    /// An object with the other JSON fields.
    pub fields: Value,
    /// The line for people, without the time. Lines that repeat are folded.
    pub line: String,
}

/// What a receiver made of some samples.
#[derive(Default)]
pub struct Heard {
    pub events: Vec<Event>,
    /// What P25 says about its calls, in order: seconds into the input, the logical channel in
    /// Phase 2, and the sign.
    pub signs: Vec<(f64, Option<u8>, CallIndication)>,
}

/// A receiver for one kind of signal.
///
/// With `--mode auto` several listen at once, and an event claims the input for its receiver. So
/// a receiver gives no event, and creates no file, until it is sure of its signal.
pub trait Listener {
    /// Takes the next samples, at 48 kS/s. All blocks are of one kind.
    fn feed(&mut self, block: Block<'_>, heard: &mut Heard) -> Result<()>;

    /// Gives out what is left when the input has ended.
    fn finish(&mut self, heard: &mut Heard) -> Result<()>;

    /// The time before which every sign has been given out, if it can lag by over half a second.
    fn settled(&self) -> Option<f64> {
        None
    }
}
