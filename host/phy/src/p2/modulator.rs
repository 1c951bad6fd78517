//! Symbols to samples, with the modem's delay taken out.

use twoslot_model::{BURST_SYMBOLS, Register, Role, SLOT_SAMPLES, SYMBOL_SAMPLES, Symbol};
use twoslot_protocol::p2::Direction;

use twoslot_device::{Backend, Device, DeviceError};
use twoslot_dsp::Iq;
use twoslot_dsp::samples::to_float;

/// The sending half of a modem.
pub struct Modulator {
    device: Device,
    /// Samples by which the device lags, and how many of them are still to be dropped.
    delay: usize,
    to_drop: usize,
    /// The sample of its slot on which a burst starts; `None` for a continuous signal.
    burst_start: Option<u16>,
    /// Whether the last slot held a burst.
    after_burst: bool,
}

impl Modulator {
    /// Opens a modulator for continuous H-DQPSK (outbound) or H-CPM (inbound).
    ///
    /// Symbol `k` of H-DQPSK peaks on sample `8 k`, and that of H-CPM is centred on `8 k + 4`.
    pub fn continuous(backend: &Backend, direction: Direction) -> Result<Self, DeviceError> {
        let role = match direction {
            Direction::Outbound => Role::Base,
            Direction::Inbound => Role::Subscriber,
        };
        Ok(Self::of(Device::open(backend, role)?))
    }

    /// Opens a modulator for H-D8PSK, whose filter is 3.6 kHz `wide` or else 2.5 kHz.
    ///
    /// Symbol `k` peaks on sample `12 k`.
    pub fn hd8psk(backend: &Backend, wide: bool) -> Result<Self, DeviceError> {
        let mut device = Device::open(backend, Role::D8psk)?;
        device.write(Register::TxWide, wide.into())?;
        Ok(Self::of(device))
    }

    fn of(device: Device) -> Self {
        let delay = device.role().transmit_delay();
        Self {
            device,
            delay,
            to_drop: delay,
            burst_start: None,
            after_burst: false,
        }
    }

    /// Opens a modulator for H-CPM bursts that begin `start` samples into their slot, or on its
    /// last sample if `start` is beyond it.
    pub fn bursts(backend: &Backend, start: u16) -> Result<Self, DeviceError> {
        let start = start.min(SLOT_SAMPLES as u16 - 1);
        let mut device = Device::open(backend, Role::Subscriber)?;
        device.write(Register::TxBurst, 1)?;
        device.write(Register::TxStart, start)?;
        Ok(Self {
            device,
            delay: 0,
            to_drop: 0,
            burst_start: Some(start),
            after_burst: false,
        })
    }

    /// Modulates the low two bits of each byte, or three for H-D8PSK. For bursts, every 168 fill a slot.
    pub fn feed(&mut self, dibits: &[u8], out: &mut Vec<Iq>) -> Result<(), DeviceError> {
        let symbol = |bits: &u8| match self.device.role() {
            Role::D8psk => Symbol::from_tribit(bits & 7),
            _ => Symbol::from_dibit(bits & 3),
        };
        let symbols = Vec::from_iter(dibits.iter().filter_map(symbol));
        self.after_burst |= symbols.len() >= BURST_SYMBOLS;
        self.send(&symbols, out)
    }

    /// Between bursts, leaves one slot silent.
    pub fn rest(&mut self, out: &mut Vec<Iq>) -> Result<(), DeviceError> {
        self.after_burst = false;
        self.send(&[Symbol::Blank], out)
    }

    /// Appends the samples that are still inside the modem.
    pub fn finish(mut self, out: &mut Vec<Iq>) -> Result<(), DeviceError> {
        match self.burst_start {
            Some(1..) if self.after_burst => self.rest(out),
            Some(_) => Ok(()),
            None => {
                let end = out.len() + self.delay - self.to_drop;
                self.send(
                    &vec![Symbol::Blank; self.delay.div_ceil(SYMBOL_SAMPLES)],
                    out,
                )?;
                out.truncate(end);
                Ok(())
            }
        }
    }

    fn send(&mut self, symbols: &[Symbol], out: &mut Vec<Iq>) -> Result<(), DeviceError> {
        let mut samples = Vec::new();
        self.device.transmit(symbols, &mut samples)?;
        let dropped = self.to_drop.min(samples.len());
        self.to_drop -= dropped;
        out.extend(samples[dropped..].iter().copied().map(to_float));
        Ok(())
    }
}
