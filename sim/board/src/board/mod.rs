//! A whole board: its Verilog at the pins, between models of the USB bridge and the radio chip.
//!
//! The host sees only USB transfers, and the air only samples. This module serves
//! `--device sim-board` and the tests, and is not a stable interface.

mod air;
mod bridge;
mod i2s;
mod radio;
mod spi;
mod uart;

use std::time::Duration;

use twoslot_model::blocks::front_end::Reference;
use twoslot_model::board::Target;

use crate::simulation::{Port, Simulation};
use crate::Error;
pub use air::{Air, Iq};
pub use bridge::{Bridge, UsbError};
pub use radio::Radio;

/// A wire between the FPGA and its neighbours.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "named as in the wiring table")]
pub enum Wire {
    FromHost,
    ToHost,
    Nss,
    Sck,
    Mosi,
    Miso,
    BitClock,
    WordSelect,
    RxData,
    TxData,
    Reset,
}

/// How a board is built.
#[derive(Clone, Debug)]
pub struct Build {
    /// Its bitstream.
    pub target: &'static Target,
    /// The error of its oscillator.
    pub clock_ppm: f64,
    /// The radio module's reference, if there is a module.
    pub radio: Option<Reference>,
    /// The error of that reference.
    pub reference_ppm: f64,
    /// A wire that is not connected.
    pub cut: Option<Wire>,
}

impl Build {
    /// A sound board with a 32 MHz module.
    pub fn of(target: &'static Target) -> Self {
        Self {
            target,
            clock_ppm: 0.0,
            radio: Some(Reference::Slow),
            reference_ppm: 0.0,
            cut: None,
        }
    }
}

/// A board that has just been powered.
pub struct SimBoard {
    pins: Simulation,
    cut: Option<Wire>,
    /// Seconds in a clock.
    period: f64,
    /// The USB bridge.
    pub bridge: Bridge,
    /// The radio chip.
    pub radio: Option<Radio>,
}

impl SimBoard {
    /// Builds and powers it.
    pub fn new(build: &Build) -> Result<Self, Error> {
        let mut pins = Simulation::new(&build.target.name.replace('-', "_"))?;
        // The FPGA pulls its inputs up.
        for port in [
            Port::FromHost,
            Port::SpiIn,
            Port::BitClock,
            Port::WordSelect,
            Port::FromRadio,
        ] {
            pins.set(port, true);
        }
        (0..8).for_each(|_| pins.tick());
        pins.set(Port::ClockReady, true);
        let period = 1e-6 / f64::from(build.target.clock_mhz) / (1.0 + 1e-6 * build.clock_ppm);
        Ok(Self {
            pins,
            cut: build.cut,
            period,
            bridge: Bridge::new(build.target.bridge),
            radio: build
                .radio
                .map(|reference| Radio::new(reference, build.reference_ppm)),
        })
    }

    /// True time since power-up.
    pub fn now(&self) -> Duration {
        Duration::from_secs_f64(self.seconds())
    }

    /// Whether the LEDs for lock and for transmit are lit.
    pub fn lights(&self) -> (bool, bool) {
        (
            self.pins.is(Port::LockLight),
            self.pins.is(Port::TransmitLight),
        )
    }

    /// Lets time pass with no read pending, as when the host has stalled.
    pub fn run_unattended(&mut self, time: Duration) {
        let end = self.seconds() + time.as_secs_f64();
        while self.seconds() < end {
            self.run(false);
        }
    }

    /// A bulk OUT transfer. A read is pending meanwhile.
    pub fn write(&mut self, endpoint: u8, mut bytes: &[u8]) -> Result<(), UsbError> {
        let deadline = self.seconds() + 1.0;
        loop {
            bytes = &bytes[self.bridge.accept(endpoint, bytes)?..];
            if bytes.is_empty() {
                return Ok(());
            }
            if self.seconds() > deadline {
                return Err(UsbError::Timeout);
            }
            self.run(true);
        }
    }

    /// A bulk IN transfer of at most `length` bytes, status bytes included.
    pub fn read(&mut self, endpoint: u8, length: usize) -> Result<Vec<u8>, UsbError> {
        loop {
            if let Some(transfer) = self.bridge.complete(endpoint, length)? {
                return Ok(transfer);
            }
            self.run(true);
        }
    }

    fn seconds(&self) -> f64 {
        self.pins.clocks() as f64 * self.period
    }

    /// Runs for about a USB microframe.
    fn run(&mut self, read_pending: bool) {
        let cut = self.cut;
        let whole = |wire| cut != Some(wire);
        for _ in 0..3000 {
            let now = self.seconds();
            let pins = &mut self.pins;
            let line = self
                .bridge
                .uart(now, !whole(Wire::ToHost) || pins.is(Port::ToHost));
            pins.set(Port::FromHost, line || !whole(Wire::FromHost));
            if let Some(radio) = &mut self.radio {
                let inputs = radio::Inputs {
                    reset: whole(Wire::Reset) && pins.is(Port::RadioReset),
                    nss: !whole(Wire::Nss) || pins.is(Port::SpiSelect),
                    sck: whole(Wire::Sck) && pins.is(Port::SpiClock),
                    mosi: whole(Wire::Mosi) && pins.is(Port::SpiOut),
                    data: whole(Wire::TxData) && pins.is(Port::ToRadio),
                };
                let (miso, i2s) = radio.step(now, inputs);
                pins.set(Port::SpiIn, miso.unwrap_or(true) || !whole(Wire::Miso));
                pins.set(Port::BitClock, i2s.clock || !whole(Wire::BitClock));
                pins.set(
                    Port::WordSelect,
                    i2s.word_select || !whole(Wire::WordSelect),
                );
                pins.set(Port::FromRadio, i2s.data || !whole(Wire::RxData));
            }
            pins.tick();
        }
        if read_pending {
            self.bridge.poll(self.seconds());
        }
    }
}
