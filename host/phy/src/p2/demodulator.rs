//! Samples to slots of soft bits.

use std::time::Duration;

use twoslot_model::{Role, SLOT_SAMPLES, Sample, Slot};
use twoslot_protocol::p2::Direction;

use super::remodulator::Remodulator;
use twoslot_device::{Backend, Device, DeviceError};
use twoslot_dsp::samples::to_fixed;
use twoslot_dsp::{Block, Iq, SAMPLE_RATE};

/// The most samples by which the modem lags.
const LATENCY: usize = 2 * SLOT_SAMPLES;

/// A slot, and when it began.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TimedSlot {
    /// From the first sample. A slot that began before it has zero.
    pub time: Duration,
    /// The soft bits and the measurements.
    pub slot: Slot,
}

/// The receiving half of a modem.
pub struct Demodulator {
    device: Device,
    remodulator: Remodulator,
    received: u64,
    /// A failure that waits until the slots before it have been taken, and whether there was one.
    fault: Option<DeviceError>,
    failed: bool,
    samples: Vec<Sample>,
}

fn time(samples: f64) -> Duration {
    Duration::from_secs_f64(samples.max(0.0) / f64::from(SAMPLE_RATE))
}

impl Demodulator {
    /// Opens a receiver for H-DQPSK (outbound) or H-CPM (inbound).
    pub fn open(backend: &Backend, direction: Direction) -> Result<Self, DeviceError> {
        let role = match direction {
            Direction::Outbound => Role::Subscriber,
            Direction::Inbound => Role::Base,
        };
        Self::of(backend, role, direction)
    }

    /// Opens a receiver for H-D8PSK of either filter width. It takes IQ only.
    pub fn hd8psk(backend: &Backend) -> Result<Self, DeviceError> {
        Self::of(backend, Role::D8psk, Direction::Outbound)
    }

    fn of(backend: &Backend, role: Role, direction: Direction) -> Result<Self, DeviceError> {
        Ok(Self {
            device: Device::open(backend, role)?,
            remodulator: Remodulator::new(direction),
            received: 0,
            fault: None,
            failed: false,
            samples: Vec::new(),
        })
    }

    /// Takes the next samples, and appends the slots that they complete.
    ///
    /// If the device fails after completing a slot, the error comes with the next call.
    pub fn feed(
        &mut self,
        block: Block<'_>,
        slots: &mut Vec<TimedSlot>,
    ) -> Result<(), DeviceError> {
        match block {
            Block::Iq(iq) => self.feed_iq(iq, slots),
            Block::Audio(audio) => {
                let mut iq = Vec::new();
                self.remodulator.feed(audio, &mut iq);
                self.feed_iq(&iq, slots)
            }
        }
    }

    /// Appends the slots that are still inside the modem at the end of the input.
    pub fn finish(&mut self, slots: &mut Vec<TimedSlot>) -> Result<(), DeviceError> {
        if self.failed {
            return self.fault.take().map_or(Ok(()), Err);
        }
        let mut rest = Vec::new();
        self.remodulator.finish(&mut rest);
        // A slot of which only a few samples arrived is not one.
        let end = time((self.received + rest.len() as u64) as f64 - SLOT_SAMPLES as f64 / 2.0);
        rest.resize(rest.len() + LATENCY, Iq::ZERO);
        let mut last = Vec::new();
        self.feed_iq(&rest, &mut last)?;
        slots.extend(last.into_iter().filter(|slot| slot.time < end));
        self.fault.take().map_or(Ok(()), Err)
    }

    /// The time before which every slot has been given out.
    pub fn settled(&self) -> Duration {
        time(self.received as f64 - (LATENCY + SLOT_SAMPLES) as f64)
    }

    fn feed_iq(&mut self, iq: &[Iq], slots: &mut Vec<TimedSlot>) -> Result<(), DeviceError> {
        self.fault.take().map_or(Ok(()), Err)?;
        let before = slots.len();
        // A report's time is told from a count that wraps, so the count must stay close.
        for second in iq.chunks(SAMPLE_RATE as usize) {
            self.samples.clear();
            self.samples.extend(second.iter().copied().map(to_fixed));
            let mut completed = Vec::new();
            let result = self.device.receive(&self.samples, &mut completed);
            self.received += second.len() as u64;
            let timed = |slot: Slot| TimedSlot {
                time: time(slot.report.start(self.received)),
                slot,
            };
            slots.extend(completed.into_iter().map(timed));
            self.failed = result.is_err();
            if self.failed && slots.len() > before {
                self.fault = result.err();
                break;
            }
            result?;
        }
        Ok(())
    }
}
