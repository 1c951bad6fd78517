//! Samples to PDUs and voice.

use std::collections::VecDeque;
use std::time::Duration;

use twoslot_model::SlotReport;
use twoslot_protocol::p2::{Deframer, Event};

use super::{Demodulator, TimedSlot};
use twoslot_device::{Backend, DeviceError};
use twoslot_dsp::Block;

/// An event, with what the modem measured in its slot.
#[derive(Clone, Debug, PartialEq)]
pub struct Received {
    /// What was read.
    pub event: Event,
    /// Level, carrier offset, mirroring and quality.
    pub report: SlotReport,
}

/// A modem and the deframer behind it.
pub struct Receiver {
    demodulator: Demodulator,
    deframer: Deframer,
    /// Those of the slots that wait in the deframer.
    reports: VecDeque<(Duration, SlotReport)>,
}

impl Receiver {
    /// Opens a modem for the deframer's direction.
    pub fn open(backend: &Backend, deframer: Deframer) -> Result<Self, DeviceError> {
        let demodulator = Demodulator::open(backend, deframer.direction())?;
        Ok(Self {
            demodulator,
            deframer,
            reports: VecDeque::new(),
        })
    }

    /// Takes the next samples, and appends what they complete.
    pub fn feed(&mut self, block: Block<'_>, out: &mut Vec<Received>) -> Result<(), DeviceError> {
        let mut slots = Vec::new();
        self.demodulator.feed(block, &mut slots)?;
        let mut events = self.deframe(slots);
        self.deframer.tick(self.demodulator.settled(), &mut events);
        self.report(events, out);
        Ok(())
    }

    /// Appends what is left at the end of the input.
    pub fn finish(&mut self, out: &mut Vec<Received>) -> Result<(), DeviceError> {
        let mut slots = Vec::new();
        self.demodulator.finish(&mut slots)?;
        let mut events = self.deframe(slots);
        self.deframer.finish(&mut events);
        self.report(events, out);
        Ok(())
    }

    /// The time before which every event has been given out.
    pub fn settled(&self) -> Duration {
        self.deframer
            .waiting_since()
            .unwrap_or(self.demodulator.settled())
    }

    fn deframe(&mut self, slots: Vec<TimedSlot>) -> Vec<Event> {
        let mut events = Vec::new();
        for TimedSlot { time, slot } in slots {
            if slot.report.locked() {
                self.reports.push_back((time, slot.report));
                self.deframer.push(time, &slot.soft, &mut events);
            }
        }
        events
    }

    fn report(&mut self, events: Vec<Event>, out: &mut Vec<Received>) {
        out.extend(events.into_iter().filter_map(|event| {
            let &(_, report) = self.reports.iter().find(|&&(time, _)| time == event.time)?;
            Some(Received { event, report })
        }));
        let oldest = self.deframer.waiting_since().unwrap_or(Duration::MAX);
        self.reports.retain(|&(time, _)| time >= oldest);
    }
}
