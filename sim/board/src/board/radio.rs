//! The SX1255: registers, reset, synthesizers, and the paths of the samples.
//!
//! It has a DC offset, noise and carrier leakage, but no delay, droop or IQ mismatch. What the real
//! chip would not stand for goes into [`Radio::complaints`], and mostly stops it working too.

use std::f64::consts::TAU;

use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};
use twoslot_model::blocks::front_end::Reference;

use super::air::{Air, Iq};
use super::i2s::{self, I2s};
use super::spi::{Event, Spi};

const AFTER_RESET: [u8; 0x14] = [
    0x01, 0xC0, 0xE3, 0x8E, 0xC0, 0xE3, 0x8E, 0x11, 0x2E, 0x24, 0x60, 0x02, 0x3F, 0xF5, 0x06, 0x00,
    0x02, 0x00, 0x00, 0x00,
];
const RECEIVE: u8 = 1 << 1;
const TRANSMIT: u8 = 1 << 2;
const DRIVER: u8 = 1 << 3;
const DC_OFFSET: Iq = Iq::new(0.02, -0.015);

/// The pins that the FPGA drives.
pub struct Inputs {
    pub reset: bool,
    pub nss: bool,
    pub sck: bool,
    pub mosi: bool,
    pub data: bool,
}

/// The chip.
pub struct Radio {
    /// The reference's true frequency.
    reference: f64,
    registers: [u8; AFTER_RESET.len()],
    /// The receiver's and the transmitter's frequency word, and when each was last disturbed.
    words: [(u32, f64); 2],
    reset_since: Option<f64>,
    /// When the chip begins to listen.
    awake: f64,
    spi: Spi,
    events: Vec<Event>,
    i2s: I2s,
    noise: SmallRng,
    /// What leaks into everything sent.
    pub leakage: Iq,
    /// The antenna.
    pub air: Air,
    /// The rules that have been broken.
    pub complaints: Vec<&'static str>,
}

impl Radio {
    pub(super) fn new(reference: Reference, ppm: f64) -> Self {
        Self {
            reference: f64::from(reference.hertz()) * (1.0 + 1e-6 * ppm),
            registers: AFTER_RESET,
            words: [(0xC0_E38E, 0.0); 2],
            reset_since: None,
            awake: 0.0,
            spi: Spi::default(),
            events: Vec::new(),
            i2s: I2s::default(),
            noise: SmallRng::seed_from_u64(1255),
            leakage: Iq::new(0.05, -0.03),
            air: Air::default(),
            complaints: Vec::new(),
        }
    }

    /// Turns the transmitter and its driver on, as an earlier bitstream might have left them.
    pub fn leave_keyed(&mut self) {
        self.registers[0] = 0x0F;
    }

    /// Whether the output driver is on.
    pub fn keyed(&self) -> bool {
        self.registers[0] & DRIVER != 0
    }

    fn complain(&mut self, rule: &'static str) {
        if !self.complaints.contains(&rule) {
            self.complaints.push(rule);
        }
    }

    /// The frequency of the receiver's (0) or the transmitter's (1) synthesizer, if it is locked.
    fn frequency(&self, side: usize, now: f64) -> Option<f64> {
        let (word, since) = self.words[side];
        let frequency = f64::from(word) * self.reference / f64::from(1 << 20);
        let on = self.registers[0] & 1 != 0 && self.registers[0] & RECEIVE << side != 0;
        (on && now - since > 150e-6 && (399e6..=511e6).contains(&frequency)).then_some(frequency)
    }

    fn streaming(&self) -> bool {
        self.registers[0x12..] == [0x22, 0x2C] && self.registers[0] & (RECEIVE | TRANSMIT) != 0
    }

    fn read(&self, address: u8, now: f64) -> u8 {
        let locked = |side| u8::from(self.frequency(side, now).is_some());
        match address {
            0x11 => (self.registers[0] & 1) << 2 | locked(0) << 1 | locked(1),
            _ => self
                .registers
                .get(usize::from(address))
                .copied()
                .unwrap_or(0),
        }
    }

    fn write(&mut self, address: u8, value: u8, now: f64) {
        let (was_streaming, mode) = (self.streaming(), self.registers[0]);
        match address {
            0x07 | 0x11 | 0x14.. => {
                return self.complain("a write to a register that cannot be written")
            }
            0x08 if value & 0x40 != 0 => self.complain("a test mode of the DAC"),
            0x10 if value & 1 != 0 => {
                self.complain("the DAC clocked from CLK_IN, which is not wired")
            }
            0x12 | 0x13 if mode & (RECEIVE | TRANSMIT) != 0 => {
                return self.complain("a change of rate while running")
            }
            0x00 if value & DRIVER != 0 && self.frequency(1, now).is_none() => {
                self.complain("the driver on while the transmitter is not locked");
            }
            _ => {}
        }
        self.registers[usize::from(address)] = value;
        for side in 0..2 {
            let low = 3 + 3 * side;
            if usize::from(address) == low {
                let [high, middle, low] = [2, 1, 0].map(|back| self.registers[low - back]);
                self.words[side] = (u32::from_be_bytes([0, high, middle, low]), now);
            } else if (mode ^ self.registers[0]) & RECEIVE << side != 0 {
                self.words[side].1 = now;
            }
        }
        if self.streaming() && !was_streaming {
            self.i2s.restart(now);
        }
    }

    /// Follows the FPGA's pins, and gives MISO and the sample port's.
    #[inline]
    pub(super) fn step(&mut self, now: f64, inputs: Inputs) -> (Option<bool>, i2s::Pins) {
        if inputs.reset {
            self.reset_since.get_or_insert(now);
        } else if let Some(since) = self.reset_since.take() {
            if now - since > 100e-6 {
                (self.registers, self.awake) = (AFTER_RESET, now + 5e-3);
            } else {
                self.complain("a reset pulse shorter than 100 us");
            }
        }
        self.spi
            .step(now, inputs.nss, inputs.sck, inputs.mosi, &mut self.events);
        if !self.events.is_empty() {
            self.serve_spi(now);
        }

        if self.streaming() {
            let mut i2s = std::mem::take(&mut self.i2s);
            i2s.step(now, 4.0 / self.reference, inputs.data, |time, frame| {
                self.exchange(time, frame)
            });
            self.i2s = i2s;
        } else {
            // In mode A the clock runs at the full reference, and the data is a 1-bit stream.
            let clock = (2.0 * now * self.reference) as u64 % 2 == 1;
            self.i2s.pins = i2s::Pins {
                clock,
                word_select: false,
                data: self.noise.random(),
            };
        }
        self.i2s.pins.clock &= self.registers[0x10] & 2 != 0;
        (self.spi.miso(), self.i2s.pins)
    }

    fn serve_spi(&mut self, now: f64) {
        for event in std::mem::take(&mut self.events) {
            match event {
                _ if now < self.awake || self.reset_since.is_some() => {
                    self.complain("SPI within 5 ms of a reset")
                }
                Event::Fetch(address) => self.spi.answer = self.read(address, now),
                Event::Write(address, value) => self.write(address, value, now),
                Event::Violation(rule) => self.complain(rule),
            }
        }
    }

    /// Sends the frame that ends at `time`, and gives the one that starts then.
    fn exchange(&mut self, time: f64, frame: u64) -> u64 {
        let decibels = |db: i32| 10_f64.powf(f64::from(db) / 20.0);
        let rate = self.reference / 256.0;
        let part = |word: u64| f64::from(word as i32) / f64::from(1 << 30);
        let gains = i32::from(self.registers[0x08]);
        let sent = (Iq::new(part(frame >> 32), part(frame)) + self.leakage)
            * decibels(3 * ((gains >> 4) - 2) + 2 * ((gains & 15) - 14));
        let transmitter = self.frequency(1, time);
        let radiated = transmitter.filter(|_| self.keyed()).map(|_| sent);
        self.air
            .send(time - 1.0 / rate, transmitter.unwrap_or(0.0), radiated);

        let heard = match (self.frequency(0, time), transmitter) {
            (Some(receiver), Some(transmitter)) if self.registers[0x10] & 4 != 0 => {
                sent * Iq::from_polar(0.4, 1.0 + TAU * (transmitter - receiver) * time)
            }
            (Some(receiver), _) => self.air.heard(time, receiver, rate),
            (None, _) => Iq::ZERO,
        };
        let gains = usize::from(self.registers[0x0C]);
        let gain =
            decibels([0, 48, 42, 36, 24, 12, 0, 0][gains >> 5] + 2 * (gains >> 1 & 15) as i32 - 58);
        let mut noise = || self.noise.random_range(-2e-4..2e-4);
        let value = heard * gain + DC_OFFSET + Iq::new(noise(), noise());
        let word = |part: f64| u64::from((part * f64::from(1 << 30)) as i32 as u32);
        word(value.re) << 32 | word(value.im)
    }
}
