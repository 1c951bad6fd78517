//! A radio that sends and receives at once.

use std::io;

use twoslot_dsp::Iq;

/// A full-duplex stream of IQ at 48 kS/s: a board, a pair of pipes or a mock.
///
/// The received samples are the clock. Dropping the stream must unkey its transmitter.
pub trait Duplex {
    /// Queues `sent`, to be radiated only if `keyed`, and waits until `received` is full.
    ///
    /// The two are equally long. `false` means that the stream has ended.
    fn exchange(&mut self, sent: &[Iq], keyed: bool, received: &mut [Iq]) -> io::Result<bool>;
}
