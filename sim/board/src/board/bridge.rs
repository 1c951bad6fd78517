//! An FTDI bridge's UART channel, as USB sees it.
//!
//! It starts as a programmer may leave it: in bit-bang mode, at 9600 baud, with RTS/CTS flow control
//! on and nothing wired to CTS.

use std::collections::VecDeque;

use twoslot_model::board::Bridge as Chip;

use super::uart::{Receiver, Sender};

const OVERRUN: u8 = 1 << 1;
const FRAMING_ERROR: u8 = 1 << 3;

/// How a transfer fails.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UsbError {
    /// The request or the endpoint is refused, or the endpoint is halted.
    Stall,
    /// A packet did not fit the buffer.
    Overflow,
    /// The chip took no data for a second.
    Timeout,
    /// The cable is out.
    NoDevice,
}

/// Changes the bytes that pass one way. It gives what arrives in each byte's place.
pub type Damage = Box<dyn FnMut(u8) -> Option<u8> + Send>;

/// The bridge.
pub struct Bridge {
    chip: Chip,
    bit_time: f64,
    uart_mode: bool,
    eight_bits: bool,
    flow_control: bool,
    latency: f64,
    sender: Sender,
    receiver: Receiver,
    outgoing: VecDeque<u8>,
    incoming: VecDeque<u8>,
    errors: u8,
    last_packet: f64,
    /// Packets that have reached the host.
    packets: VecDeque<Vec<u8>>,
    /// Whether the IN and the OUT endpoint are halted.
    pub halted: [bool; 2],
    /// Whether the cable is out.
    pub unplugged: bool,
    /// Applied to bytes on their way to the host.
    pub damage_in: Option<Damage>,
    /// Applied to bytes on their way to the FPGA.
    pub damage_out: Option<Damage>,
}

fn damaged(damage: &mut Option<Damage>, byte: u8) -> Option<u8> {
    damage.as_mut().map_or(Some(byte), |damage| damage(byte))
}

impl Bridge {
    pub(super) fn new(chip: Chip) -> Self {
        Self {
            chip,
            bit_time: 1.0 / 9600.0,
            uart_mode: false,
            eight_bits: false,
            flow_control: true,
            latency: 0.016,
            sender: Sender::default(),
            receiver: Receiver::default(),
            outgoing: VecDeque::new(),
            incoming: VecDeque::new(),
            errors: 0,
            last_packet: 0.0,
            packets: VecDeque::new(),
            halted: [false; 2],
            unplugged: false,
            damage_in: None,
            damage_out: None,
        }
    }

    /// Which chip it is.
    pub fn chip(&self) -> Chip {
        self.chip
    }

    /// The length of its bulk packets.
    pub fn packet_size(&self) -> usize {
        if self.chip == Chip::Ft2232h {
            512
        } else {
            64
        }
    }

    fn buffer_size(&self) -> usize {
        8 * self.packet_size()
    }

    /// The FPGA's port, and its IN and OUT endpoints.
    fn channel(&self) -> (u8, [u8; 2]) {
        if self.chip == Chip::Ft2232h {
            (2, [0x83, 0x04])
        } else {
            (1, [0x81, 0x02])
        }
    }

    fn check(&self, direction: usize, endpoint: u8) -> Result<(), UsbError> {
        if self.unplugged {
            Err(UsbError::NoDevice)
        } else if self.halted[direction] || endpoint != self.channel().1[direction] {
            Err(UsbError::Stall)
        } else {
            Ok(())
        }
    }

    /// A control transfer without data.
    pub fn control(
        &mut self,
        request_type: u8,
        request: u8,
        value: u16,
        index: u16,
    ) -> Result<(), UsbError> {
        let [high, port] = index.to_be_bytes();
        if self.unplugged {
            return Err(UsbError::NoDevice);
        }
        if request_type != 0x40 || port != self.channel().0 {
            return Err(UsbError::Stall);
        }
        match (request, value) {
            (0x00, 0) | (0x01 | 0x06 | 0x07, _) => {}
            (0x00, 1) => self.outgoing.clear(),
            (0x00, 2) => self.incoming.clear(),
            (0x02, 0) => self.flow_control = high != 0,
            (0x03, _) => self.bit_time = self.bit_time(u32::from(high) << 16 | u32::from(value))?,
            (0x04, _) => self.eight_bits = value == 0x0008,
            (0x09, 1..=255) => self.latency = f64::from(value) / 1000.0,
            (0x0B, _) => self.uart_mode = value >> 8 == 0,
            // The requests that write the EEPROM are among these.
            _ => return Err(UsbError::Stall),
        }
        Ok(())
    }

    fn bit_time(&self, divisor: u32) -> Result<f64, UsbError> {
        const EIGHTHS: [u32; 8] = [0, 4, 2, 1, 3, 5, 6, 7];
        let base = match (divisor >> 17, self.chip) {
            (0, _) => 3e6,
            (1, Chip::Ft2232h) => 12e6,
            _ => return Err(UsbError::Stall),
        };
        let eighths = match (divisor & 0x3FFF, divisor >> 14 & 7) {
            (0, 0) => 8,
            (1, 0) => 12,
            (0 | 1, _) => return Err(UsbError::Stall),
            (whole, fraction) => 8 * whole + EIGHTHS[fraction as usize],
        };
        Ok(f64::from(eighths) / 8.0 / base)
    }

    /// The standard request that clears an endpoint's halt.
    pub fn clear_halt(&mut self, endpoint: u8) -> Result<(), UsbError> {
        let direction = usize::from(endpoint < 0x80);
        self.halted[direction] = false;
        self.check(direction, endpoint)
    }

    /// Takes as many bytes as there is room for.
    pub(super) fn accept(&mut self, endpoint: u8, bytes: &[u8]) -> Result<usize, UsbError> {
        self.check(1, endpoint)?;
        let taken = bytes.len().min(self.buffer_size() - self.outgoing.len());
        self.outgoing.extend(
            bytes[..taken]
                .iter()
                .filter_map(|&byte| damaged(&mut self.damage_out, byte)),
        );
        Ok(taken)
    }

    /// Moves on to `now`, with the FPGA's line as given, and gives the line to the FPGA.
    #[inline]
    pub(super) fn uart(&mut self, now: f64, line: bool) -> bool {
        if !self.uart_mode || !self.eight_bits {
            return true;
        }
        if let Some((byte, stopped)) = self.receiver.watch(now, self.bit_time, line) {
            self.errors |= if stopped { 0 } else { FRAMING_ERROR };
            if self.incoming.len() < self.buffer_size() {
                self.incoming.extend(damaged(&mut self.damage_in, byte));
            } else {
                self.errors |= OVERRUN;
            }
        }
        let next = || {
            if self.flow_control {
                None
            } else {
                self.outgoing.pop_front()
            }
        };
        self.sender.line(now, self.bit_time, next)
    }

    /// Answers a pending read with full packets, and with a short one when the latency is over.
    pub(super) fn poll(&mut self, now: f64) {
        let room = self.packet_size() - 2;
        while !self.halted[0]
            && (self.incoming.len() >= room || now - self.last_packet >= self.latency)
        {
            let mut packet = vec![0x01, 0x60 | std::mem::take(&mut self.errors)];
            packet.extend(self.incoming.drain(..room.min(self.incoming.len())));
            self.packets.push_back(packet);
            self.last_packet = now;
        }
    }

    /// Whether a read of this length would end at once.
    pub fn has_transfer(&self, length: usize) -> bool {
        let short = self
            .packets
            .iter()
            .any(|packet| packet.len() < self.packet_size());
        short || self.packets.len() * self.packet_size() >= length
    }

    /// The next transfer, if a short packet or its length has ended it.
    pub(super) fn complete(
        &mut self,
        endpoint: u8,
        length: usize,
    ) -> Result<Option<Vec<u8>>, UsbError> {
        self.check(0, endpoint)?;
        let mut total = 0;
        let last = self.packets.iter().position(|packet| {
            total += packet.len();
            packet.len() < self.packet_size() || total >= length
        });
        let transfer = last.map(|last| Vec::from_iter(self.packets.drain(..=last).flatten()));
        if total > length {
            return Err(UsbError::Overflow);
        }
        Ok(transfer)
    }
}
