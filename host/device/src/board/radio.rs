//! A board on the air.

use std::time::Duration;

use twoslot_model::blocks::front_end::{LOOP_DELAY, Reference};
use twoslot_model::board::link::{AT_SLOT, Address, SLOT_NUMBERS, Status, flag, setup};
use twoslot_model::{
    BURST_SYMBOLS, Hertz, Register, Role, SAMPLE_RATE, SLOT_SAMPLES, SLOT_SYMBOLS, SYMBOL_SAMPLES,
    Sample, Slot, Symbol,
};

use super::sx1255::Chip;
use super::tuning::check_frequency;
use super::{Board, Error, Link, Losses, Tuning};

/// Slots by which a burst may be queued ahead: a second.
const AHEAD: u64 = 33;

/// Where the samples go on a board.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Paths {
    /// The cores that hear the radio.
    pub listeners: Vec<Role>,
    /// Whether the host gets the radio's samples too.
    pub samples_to_host: bool,
    /// The core whose modulator feeds the radio with bursts. Without one, the host sends samples.
    pub sender: Option<Role>,
}

impl Paths {
    /// One core, receiving and sending.
    pub fn core(role: Role) -> Self {
        Self {
            listeners: vec![role],
            samples_to_host: false,
            sender: Some(role),
        }
    }

    /// Samples to the host, and from it.
    pub fn host() -> Self {
        Self {
            samples_to_host: true,
            ..Self::default()
        }
    }
}

/// A slot from the air.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct NumberedSlot {
    /// The core that received it.
    pub role: Role,
    /// A subscriber counts the slots that it receives. Other roles count from the radio's start.
    pub number: u64,
    /// The soft bits and the measurements.
    pub slot: Slot,
}

/// A board whose radio is running. Dropping it unkeys.
///
/// While it is keyed, some method that waits, such as [`Radio::poll`], must be called every 100 ms.
pub struct Radio {
    pub(super) link: Link,
    tuning: Tuning,
    reference: Reference,
    sender: Option<Role>,
    keyed: bool,
    next_slot: u64,
    /// The link's count of gaps that are not underruns, and whether samples are being sent.
    gaps_allowed: u64,
    streaming: bool,
}

/// The number nearest to `near` that ends in `low`.
fn unwrap_slot(low: u16, near: u64) -> u64 {
    let ahead = (low.wrapping_sub(near as u16) << 4) as i16 >> 4;
    near.saturating_add_signed(ahead.into())
}

/// How far the slot timer runs ahead of the received samples, in quarters of one.
///
/// A slot begins half a symbol before its first H-DQPSK symbol peaks, so that the symbols of both
/// directions have the same middles.
fn lead(sender: Option<Role>, delay: Duration) -> u16 {
    let half_symbol = SYMBOL_SAMPLES / 2;
    let samples = match sender {
        Some(Role::Subscriber) => half_symbol,
        Some(role) => role.transmit_delay() - half_symbol,
        None => 0,
    };
    // The half rounds to the nearest sample.
    (4.0 * ((LOOP_DELAY + samples) as f64 + 0.5 + delay.as_secs_f64() * f64::from(SAMPLE_RATE)))
        .round() as u16
}

impl Board {
    /// Starts the radio, unkeyed.
    pub fn into_radio(self, tuning: &Tuning, paths: &Paths) -> Result<Radio, Error> {
        tuning.check()?;
        paths
            .listeners
            .iter()
            .chain(&paths.sender)
            .try_for_each(|&role| self.require(role))?;
        if [Role::Base, Role::D8psk]
            .iter()
            .all(|role| paths.listeners.contains(role))
        {
            return Err(Error::Setting(
                "the base and the H-D8PSK core cannot listen at once",
            ));
        }
        let mut link = self.link;
        Chip(&mut link).find()?;
        let reference = Chip(&mut link).start()?;
        Radio::start(link, reference, tuning, paths, false)
    }
}

impl Radio {
    pub(super) fn start(
        mut link: Link,
        reference: Reference,
        tuning: &Tuning,
        paths: &Paths,
        loop_back: bool,
    ) -> Result<Self, Error> {
        Chip(&mut link).tune(tuning, reference, loop_back)?;
        link.restart(lead(paths.sender, tuning.delay))?;
        let mut radio = Self {
            gaps_allowed: link.gaps,
            link,
            tuning: tuning.clone(),
            reference,
            sender: paths.sender,
            keyed: false,
            next_slot: 0,
            streaming: false,
        };
        radio.set_offset(tuning.offset)?;
        let bits = [
            (setup::FAST_REFERENCE, reference == Reference::Fast),
            (setup::SWAP, tuning.swap),
            (setup::LOOP_BACK, loop_back),
            (setup::RADIO_TO_HOST, paths.samples_to_host),
            (setup::HOST_TO_RADIO, paths.sender.is_none()),
        ];
        let mut word = (paths.sender.unwrap_or(Role::Base) as u16) << setup::SENDER_SHIFT;
        word |= bits
            .iter()
            .filter(|(_, set)| *set)
            .map(|(bit, _)| bit)
            .sum::<u16>();
        // A subscriber cannot send without the grid that it receives.
        for &role in paths.listeners.iter().chain(
            paths
                .sender
                .iter()
                .filter(|&&role| role == Role::Subscriber),
        ) {
            word |= 1 << (setup::LISTENERS_SHIFT + role as u32);
        }
        radio.link.command(Address::Setup, word)?;
        radio
            .link
            .send(Address::WriteCore as u8 + Register::TxBurst as u8, &[1])?;
        radio.link.command(Address::Setup, word | setup::RADIO)?;
        radio.link.settle()?;
        Ok(radio)
    }

    /// The frequency of the module's oscillator.
    pub fn reference(&self) -> Hertz {
        Hertz(self.reference.hertz().into())
    }

    /// What has gone missing so far.
    pub fn losses(&self) -> Losses {
        self.link.losses
    }

    /// Moves the receiver to another channel. The samples and the slots go on.
    pub fn retune(&mut self, frequency: Hertz) -> Result<(), Error> {
        check_frequency(frequency)?;
        Chip(&mut self.link).tune_receiver(frequency, self.reference, self.tuning.ppm)?;
        self.link.settle()
    }

    pub(super) fn set_offset(&mut self, offset: Sample) -> Result<(), Error> {
        // The board adds the offsets after it has exchanged the parts.
        let (i, q) = if self.tuning.swap {
            (offset.im, offset.re)
        } else {
            (offset.re, offset.im)
        };
        self.link.command(Address::OffsetI, i as u16)?;
        self.link.command(Address::OffsetQ, q as u16)
    }

    /// Waits a few milliseconds for the board, and takes in what it has sent.
    pub fn poll(&mut self) -> Result<(), Error> {
        self.link.poll()?;
        self.next_slot = self.next_slot();
        Ok(())
    }

    /// Waits until `count` samples have been received, and appends all that there are.
    pub fn receive(&mut self, count: usize, samples: &mut Vec<Sample>) -> Result<(), Error> {
        self.link
            .wait("sending samples", |link| link.samples.len() >= count)?;
        samples.extend(self.link.samples.drain(..));
        Ok(())
    }

    /// The slots received since the last call.
    pub fn slots(&mut self) -> Vec<NumberedSlot> {
        let now = self.next_slot();
        let numbered = |(role, index, slot): (Role, u16, Slot)| {
            let start = slot.report.start(now * SLOT_SAMPLES as u64) / SLOT_SAMPLES as f64;
            let number = if role == Role::Subscriber {
                unwrap_slot(index, now)
            } else {
                start.round() as u64
            };
            NumberedSlot { role, number, slot }
        };
        self.link.slots.drain(..).map(numbered).collect()
    }

    /// The number of the next slot to start, as of a few milliseconds ago.
    pub fn next_slot(&self) -> u64 {
        unwrap_slot(self.link.status(Status::Slot), self.next_slot)
    }

    /// Whether there is a slot grid to send on. A subscriber has one while it is locked.
    pub fn has_grid(&self) -> bool {
        self.link.has(flag::GRID)
    }

    /// Allows transmission. The radio then radiates whenever it has something to send.
    pub fn key(&mut self) -> Result<(), Error> {
        if self.tuning.transmit.is_none() {
            return Err(Error::Setting("there is no frequency to transmit on"));
        }
        self.link
            .command(Address::Key, self.tuning.key_word(self.link.clock_mhz()))?;
        self.link.settle()?;
        self.keyed = true;
        Ok(())
    }

    /// Stops transmission at once. What is still queued is not sent.
    pub fn unkey(&mut self) -> Result<(), Error> {
        self.keyed = false;
        self.link.command(Address::Key, 0)
    }

    fn check_keyed(&self) -> Result<(), Error> {
        let causes = [
            (
                flag::HOST_WAS_QUIET,
                "the host did not speak to it for 175 ms; is the computer overloaded?",
            ),
            (
                flag::TIME_WAS_UP,
                "the longest transmission allowed is over",
            ),
        ];
        let cause = causes
            .into_iter()
            .find(|&(flag, _)| self.keyed && self.link.has(flag));
        cause.map_or(Ok(()), |(_, cause)| Err(Error::Unkeyed(cause)))
    }

    /// Queues the symbols of a slot: 168 of a subscriber, 180 of a base, or 120 of H-D8PSK. Slots must
    /// be queued in order, and this waits while the slot is more than a second away.
    ///
    /// A burst that is late is dropped, and counted in [`Losses::bursts`].
    pub fn queue(&mut self, slot: u64, symbols: &[Symbol]) -> Result<(), Error> {
        let length = match self.sender {
            Some(Role::Subscriber) => BURST_SYMBOLS,
            Some(Role::Base) => SLOT_SYMBOLS,
            Some(Role::D8psk) => SLOT_SAMPLES / twoslot_model::D8PSK_SYMBOL_SAMPLES,
            None => return Err(Error::Setting("no core is set to send bursts")),
        };
        if symbols.len() != length
            || self.sender == Some(Role::Subscriber) && symbols[0] == Symbol::Blank
        {
            return Err(Error::Setting("the symbols do not fill a slot"));
        }
        self.await_slot(slot.saturating_sub(AHEAD))?;
        self.check_keyed()?;
        if slot < self.next_slot() {
            self.link.losses.bursts += 1;
            return Ok(());
        }
        let head = AT_SLOT | (slot % u64::from(SLOT_NUMBERS)) as u16;
        self.link.queue(&Vec::from_iter(
            [head]
                .into_iter()
                .chain(symbols.iter().map(|&symbol| symbol as u16)),
        ))
    }

    /// Waits until `slot` is the next to start, or has started.
    pub fn await_slot(&mut self, slot: u64) -> Result<(), Error> {
        self.next_slot = self.next_slot();
        while self.next_slot < slot {
            let last = self.link.status(Status::Slot);
            self.link
                .wait("counting slots", |link| link.status(Status::Slot) != last)?;
            self.next_slot = self.next_slot();
        }
        Ok(())
    }

    /// Queues samples at 48 kS/s, waiting while the board's queue is full: 117 ms, or 29 on a ULX3S. They leave as soon as they can.
    pub fn send(&mut self, samples: &[Sample]) -> Result<(), Error> {
        if self.sender.is_some() {
            return Err(Error::Setting("a core is set to feed the radio"));
        }
        self.check_keyed()?;
        if self.streaming {
            self.link.losses.underruns += self.link.gaps.saturating_sub(self.gaps_allowed);
        }
        (self.gaps_allowed, self.streaming) = (self.link.gaps.max(self.gaps_allowed), true);
        self.link.queue_samples(samples)
    }

    /// Queues samples as [`Radio::send`] does. What does not fit the modem's range saturates.
    pub fn send_iq(&mut self, samples: &[twoslot_dsp::Iq]) -> Result<(), Error> {
        self.send(&Vec::from_iter(
            samples.iter().copied().map(twoslot_dsp::samples::to_fixed),
        ))
    }

    /// Says that no more samples follow for now, so that running out is no underrun.
    pub fn end_stream(&mut self) {
        self.gaps_allowed += u64::from(std::mem::take(&mut self.streaming));
    }

    /// Whether everything queued has left.
    pub fn is_done(&self) -> bool {
        self.link.queued() == 0 && !self.link.has(flag::SENDING)
    }

    /// Waits until everything queued has left, and unkeys.
    pub fn finish(&mut self) -> Result<(), Error> {
        self.end_stream();
        self.link.wait("sending", |link| link.queued() == 0)?;
        // That status may have been read before the last word left the queue.
        self.link.pause(Duration::ZERO)?;
        self.link.wait("sending", |link| !link.has(flag::SENDING))?;
        self.check_keyed()?;
        self.unkey()
    }
}

impl Drop for Radio {
    fn drop(&mut self) {
        // If this fails the board cannot hear the host, and its watchdog unkeys it.
        let _ = Chip(&mut self.link).stop();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn slot_numbers_unwrap_either_way() {
        assert_eq!(unwrap_slot(2, 4094), 4098);
        assert_eq!(unwrap_slot(4095, 8193), 8191);
        assert_eq!(unwrap_slot(4095, 0), 0);
    }
}
