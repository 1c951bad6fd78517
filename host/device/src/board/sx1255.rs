//! The SX1255 behind a board's SPI port. Each failure names the wire that is most likely at fault.

use std::time::Duration;

use twoslot_model::Hertz;
use twoslot_model::blocks::front_end::Reference;
use twoslot_model::board::link::{Address, Status, flag, setup};

use super::{Error, Link, Tuning};

const MODE: u8 = 0x00;
const RX_FREQUENCY: u8 = 0x01;
const TX_FREQUENCY: u8 = 0x04;
const VERSION: u8 = 0x07;
const TX_GAIN: u8 = 0x08;
const RX_GAIN: u8 = 0x0C;
const LOOP_BACK: u8 = 0x10;
const LOCKS: u8 = 0x11;
const RATIO: u8 = 0x13;

const STANDBY: u8 = 0x01;
const RECEIVING: u8 = 0x03;
/// The output driver is not among these: only the gateware turns it on.
const BOTH_WAYS: u8 = 0x07;
/// Filters, trims, and I2S mode B2 at a 256th of the reference.
const FIXED: [(u8, u8); 9] = [
    (0x09, 0x24),
    (0x0A, 0x30),
    (0x0B, 0x05),
    (0x0D, 0x3B),
    (0x0E, 0x06),
    (0x0F, 0),
    (LOOP_BACK, 0x02),
    (RATIO, 0x2C),
    (0x12, 0x22),
];
/// An eighth of the chip's sample rate, in steps of its synthesizer.
const OFF_CENTRE: u32 = 512;

fn fault<T>(text: &str) -> Result<T, Error> {
    Err(Error::Radio(text.into()))
}

fn frequency_word(frequency: f64, reference: f64) -> u32 {
    (frequency * f64::from(1 << 20) / reference).round() as u32
}

/// The LNA's step and the baseband gain that give a gain, or up to 1 dB less.
fn rx_gain(db: u8) -> u8 {
    // The LNA takes as much as it can, while the baseband keeps room to make up the rest.
    let (step, lna) = [(1, 48), (2, 42), (3, 36), (4, 24), (5, 12)]
        .into_iter()
        .find(|&(_, lna)| db >= lna + 12)
        .unwrap_or((6, 0));
    step << 5 | ((db - lna) / 2) << 1 | 1
}

/// The DAC's gain and the mixer's that give an attenuation, or up to 1 dB more.
fn tx_gain(db: u8) -> u8 {
    let dac = if db < 5 {
        0
    } else {
        db.saturating_sub(30).div_ceil(3).max(1)
    };
    (3 - dac) << 4 | (15 - (db - 3 * dac).div_ceil(2))
}

pub struct Chip<'a>(pub &'a mut Link);

impl Chip<'_> {
    fn transfer(&mut self, first: u8, second: u8) -> Result<(), Error> {
        self.0
            .command(Address::Spi, u16::from_be_bytes([first, second]))?;
        // The board holds one transfer back. These frames last as long as that and a change of mode.
        (0..2).try_for_each(|_| self.0.command(Address::Nothing, 0))
    }

    fn write(&mut self, register: u8, value: u8) -> Result<(), Error> {
        self.transfer(0x80 | register, value)
    }

    fn read(&mut self, register: u8) -> Result<u8, Error> {
        self.transfer(register, 0)?;
        self.0.wait("its SPI port", |link| {
            link.is_current() && !link.has(flag::SPI_BUSY)
        })?;
        Ok(self.0.status(Status::Answer) as u8)
    }

    fn write_frequency(&mut self, register: u8, word: u32) -> Result<(), Error> {
        (register..)
            .zip(&word.to_be_bytes()[1..])
            .try_for_each(|(register, &byte)| self.write(register, byte))
    }

    fn pulse_reset(&mut self) -> Result<(), Error> {
        for (pins, time) in [(setup::RADIO_RESET, 1), (0, 6)] {
            self.0.command(Address::Setup, pins)?;
            self.0.settle()?;
            self.0.pause(Duration::from_millis(time))?;
        }
        Ok(())
    }

    /// Resets the chip, and checks that it answers.
    pub fn find(&mut self) -> Result<(), Error> {
        self.0.restart(0)?;
        self.pulse_reset()?;
        match self.read(VERSION)? {
            0x11 => self.write(MODE, STANDBY),
            0xFF => fault(
                "no radio chip answers (it reads FF); check the module's power and ground, then NSS and MISO",
            ),
            0x00 => {
                fault("the radio chip reads 00; check SCK, and then MISO and the module's power")
            }
            0x01 => fault("the radio chip gives register 0 for every address; check MOSI"),
            other => fault(&format!(
                "the radio chip reads {other:02X}, not 11; check that it is an SX1255, and shorten the SPI wires"
            )),
        }
    }

    /// Checks that patterns can be written, and that the reset pin clears them.
    pub fn check_registers(&mut self) -> Result<(), Error> {
        for pattern in [0xA5, 0x5A] {
            self.write(RX_FREQUENCY, pattern)?;
            if self.read(RX_FREQUENCY)? != pattern {
                return fault(
                    "the radio chip does not keep what is written; check MOSI and SCK, and shorten the SPI wires",
                );
            }
        }
        self.pulse_reset()?;
        if self.read(RX_FREQUENCY)? == 0x5A {
            return fault(
                "the radio chip does not reset; check RESET: header pin 22 on an M17 HAT, 29 on the others",
            );
        }
        Ok(())
    }

    /// Starts the sample stream, and tells the reference from its rate.
    pub fn start(&mut self) -> Result<Reference, Error> {
        self.write(MODE, STANDBY)?;
        if self.await_locks(0b100, STANDBY)? == 0 {
            return fault("the radio's oscillator does not start; check the module's supply");
        }
        FIXED
            .into_iter()
            .try_for_each(|(register, value)| self.write(register, value))?;
        if self.read(RATIO)? != 0x2C {
            return fault(
                "the radio chip refuses its sample rate; check RESET, and that it is an SX1255",
            );
        }
        // This word is in range with either reference.
        self.write_frequency(RX_FREQUENCY, 0xD0_0000)?;
        self.write(MODE, RECEIVING)?;
        self.0.command(Address::Setup, setup::RADIO)?;
        self.0.settle()?;
        for _ in 0..4 {
            self.0.pause(Duration::ZERO)?;
            let mark = |link: &Link| {
                (
                    link.time(),
                    link.status(Status::RadioWords),
                    link.losses.frames,
                )
            };
            let (began, words, lost) = mark(self.0);
            self.0.pause(Duration::from_millis(8))?;
            let (ended, more_words, more_lost) = mark(self.0);
            let rate =
                f64::from(more_words.wrapping_sub(words)) / 2.0 / (ended - began).as_secs_f64();
            let fits =
                |reference: &Reference| (rate / f64::from(reference.rate()) - 1.0).abs() < 0.03;
            match Reference::ALL.into_iter().find(fits) {
                _ if more_lost != lost => {}
                Some(reference) => return Ok(reference),
                None if !self.0.has(flag::BIT_CLOCK) => {
                    return fault("the radio sends no bit clock; check CLK_OUT");
                }
                None if rate == 0.0 => {
                    return fault(
                        "the radio's bit clock runs but no word starts; check DIO2, the word select",
                    );
                }
                None => {}
            }
        }
        fault(
            "the radio's sample rate fits neither a 32 nor a 38.4 MHz reference; keep CLK_OUT and DIO2 short, with ground beside them",
        )
    }

    /// Those of the `wanted` status bits that come up. The synthesizers get a few tries.
    fn await_locks(&mut self, wanted: u8, mode: u8) -> Result<u8, Error> {
        for _ in 0..3 {
            self.0.settle()?;
            if self.read(LOCKS)? & wanted == wanted {
                return Ok(wanted);
            }
            self.write(MODE, STANDBY)?;
            self.write(MODE, mode)?;
        }
        self.0.pause(Duration::from_millis(1))?;
        Ok(self.read(LOCKS)? & wanted)
    }

    /// Moves the receiver, which stays an eighth of the sample rate below the channel.
    pub fn tune_receiver(
        &mut self,
        channel: Hertz,
        reference: Reference,
        ppm: f64,
    ) -> Result<(), Error> {
        let word = frequency_word(channel.0, f64::from(reference.hertz()) * (1.0 + 1e-6 * ppm));
        self.write_frequency(RX_FREQUENCY, word - OFF_CENTRE)
    }

    /// Sets the gains and the frequencies, and waits for the synthesizers.
    pub fn tune(
        &mut self,
        tuning: &Tuning,
        reference: Reference,
        loop_back: bool,
    ) -> Result<(), Error> {
        self.write(RX_GAIN, rx_gain(tuning.gain_db))?;
        self.write(TX_GAIN, tx_gain(tuning.attenuation_db))?;
        self.write(LOOP_BACK, if loop_back { 0x06 } else { 0x02 })?;
        self.tune_receiver(tuning.receive, reference, tuning.ppm)?;
        let transmit = if loop_back {
            Some(tuning.receive)
        } else {
            tuning.transmit
        };
        if let Some(channel) = transmit {
            let reference = f64::from(reference.hertz()) * (1.0 + 1e-6 * tuning.ppm);
            self.write_frequency(TX_FREQUENCY, frequency_word(channel.0, reference))?;
        }
        let (mode, wanted) = if transmit.is_some() {
            (BOTH_WAYS, 0b11)
        } else {
            (RECEIVING, 0b10)
        };
        self.write(MODE, mode)?;
        match wanted & !self.await_locks(wanted, mode)? {
            0 => Ok(()),
            1 => fault(
                "the radio's transmitter does not lock; check the frequency and the module's supply",
            ),
            _ => fault(
                "the radio's receiver does not lock; check the frequency and the module's supply",
            ),
        }
    }

    /// Unkeys, and turns the receiver and the transmitter off.
    pub fn stop(&mut self) -> Result<(), Error> {
        self.0.command(Address::Restart, 0)?;
        self.write(MODE, STANDBY)?;
        self.0.wait("its SPI port", |link| {
            link.is_current() && !link.has(flag::SPI_BUSY)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn frequency_words_are_the_published_ones() {
        assert_eq!(frequency_word(433.92e6, 32e6), 0xD8_F5C3);
        assert_eq!(frequency_word(446e6, 32e6), 0xDF_0000);
        assert_eq!(frequency_word(433.92e6, 38.4e6), 0xB4_CCCD);
        assert_eq!(frequency_word(460.0125e6, 38.4e6), 0xBF_AC00);
    }

    #[test]
    fn gains_span_the_registers_and_default_to_the_suggested_ones() {
        assert_eq!([0, 58, 78].map(rx_gain), [0xC1, 0x51, 0x3F]);
        assert_eq!([0, 5, 39].map(tx_gain), [0x3F, 0x2E, 0x00]);
        for db in 0..=39 {
            let register = tx_gain(db);
            let made = 3 * (3 - (register >> 4)) + 2 * (15 - (register & 15));
            assert!(made == db || made == db + 1, "{db}");
        }
    }
}
