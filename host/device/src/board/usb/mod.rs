//! USB transfers with an FTDI bridge, and the serial port that they make.

mod libusb;
#[cfg(feature = "sim")]
mod simulated;

use std::time::Duration;

use twoslot_model::board::Bridge;

pub use libusb::{Found, Libusb, list};
#[cfg(feature = "sim")]
pub use simulated::Simulated;

use super::Error;

/// In a packet's second status byte: overrun, parity error, framing error, FIFO error.
const LINE_ERRORS: u8 = 0x8E;

/// Bytes asked for in one read: whole packets, and at most 7 ms of the line, as a busy line sends no
/// short packet to end a transfer.
fn read_length(packet_size: usize) -> usize {
    2048_usize.next_multiple_of(packet_size)
}

/// The bridge's channel that the FPGA is on.
#[derive(Clone, Copy)]
struct Channel {
    interface: u8,
    endpoint_in: u8,
    endpoint_out: u8,
}

impl Channel {
    fn of(bridge: Bridge) -> Self {
        let interface = u8::from(bridge == Bridge::Ft2232h);
        Self {
            interface,
            endpoint_in: 0x81 + 2 * interface,
            endpoint_out: 0x02 + 2 * interface,
        }
    }
}

/// The transfers. A stalled endpoint is [`Error::Stalled`], and has been cleared by then.
pub trait Transport: Send {
    fn name(&self) -> String;
    fn bridge(&self) -> Bridge;
    fn packet_size(&self) -> usize;
    /// The board's time, from any origin.
    fn now(&self) -> Duration;
    /// How much of that time may pass without a good status, which comes every 2.7 ms.
    fn patience(&self) -> Duration;
    /// A vendor request without data.
    fn request(&mut self, request: u8, value: u16, index: u16) -> Result<(), Error>;
    fn write(&mut self, bytes: &[u8]) -> Result<(), Error>;
    /// Appends the transfers that have completed, after waiting a moment for the first.
    fn read(&mut self, transfers: &mut Vec<Vec<u8>>) -> Result<(), Error>;
}

/// The requests, as number, value and index, that make a bridge a bare UART at 3 Mbaud.
fn setup_requests(bridge: Bridge) -> [(u8, u16, u16); 10] {
    let port = u16::from(Channel::of(bridge).interface) + 1;
    // A quarter of the 12 MHz base, which bit 17 selects; or all of 3 MHz, which is sent as 0.
    let (divisor, high_bits) = if bridge == Bridge::Ft2232h {
        (4, 2 << 8)
    } else {
        (0, 0)
    };
    [
        (0x00, 0, port),                   // reset
        (0x0B, 0, port),                   // no bit mode
        (0x03, divisor, high_bits | port), // baud rate
        (0x04, 8, port),                   // 8N1
        (0x02, 0, port),                   // no flow control
        (0x06, 0, port),                   // no event character
        (0x07, 0, port),                   // no error character
        (0x09, 2, port),                   // latency of 2 ms
        (0x00, 1, port),                   // discard both ways
        (0x00, 2, port),
    ]
}

/// A bridge, set up as a serial port.
pub struct Serial {
    pub transport: Box<dyn Transport>,
    /// Packets in which the bridge reported an overrun or a bad byte.
    pub line_errors: u64,
    pub stalls: u64,
    /// Stalls since a transfer last worked, in and out.
    stalls_in_a_row: [u8; 2],
}

impl Serial {
    pub fn open(mut transport: Box<dyn Transport>) -> Result<Self, Error> {
        for (request, value, index) in setup_requests(transport.bridge()) {
            transport.request(request, value, index)?;
        }
        Ok(Self {
            transport,
            line_errors: 0,
            stalls: 0,
            stalls_in_a_row: [0; 2],
        })
    }

    /// Bytes that a stall swallows are lost like any others.
    pub fn write(&mut self, bytes: &[u8]) -> Result<(), Error> {
        let result = self.transport.write(bytes);
        self.forgive(1, result)
    }

    /// Appends what has come, without the status bytes that begin every packet.
    pub fn read(&mut self, bytes: &mut Vec<u8>) -> Result<(), Error> {
        let mut transfers = Vec::new();
        let result = self.transport.read(&mut transfers);
        for packet in transfers
            .iter()
            .flat_map(|transfer| transfer.chunks(self.transport.packet_size()))
        {
            if let [_, status, data @ ..] = packet {
                self.line_errors += u64::from(status & LINE_ERRORS != 0 && !data.is_empty());
                bytes.extend(data);
            }
        }
        self.forgive(0, result)
    }

    fn forgive(&mut self, direction: usize, result: Result<(), Error>) -> Result<(), Error> {
        let in_a_row = &mut self.stalls_in_a_row[direction];
        if matches!(result, Err(Error::Stalled)) && *in_a_row < 5 {
            (self.stalls, *in_a_row) = (self.stalls + 1, *in_a_row + 1);
            return Ok(());
        }
        *in_a_row = 0;
        result
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn baud_requests_are_the_published_ones_for_3_mbaud() {
        assert!(setup_requests(Bridge::Ft2232h).contains(&(0x03, 0x0004, 0x0202)));
        assert!(setup_requests(Bridge::Ft231x).contains(&(0x03, 0x0000, 0x0001)));
    }
}
