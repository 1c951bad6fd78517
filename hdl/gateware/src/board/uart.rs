//! The serial port, 8N1. Its bit timers count fractions, so any clock from 24 MHz serves.

use twoslot_model::board::link::MEGABAUD;

use crate::parts::*;

/// Says when a bit time is over.
#[derive(LogicBlock)]
struct BitTimer {
    pub clock: Signal<In, Clock>,
    /// While low, the timer stays at its start.
    pub run: Signal<In, Bit>,
    pub due: Signal<Out, Bit>,
    count: DFF<Bits<5>>,
    start: Constant<Bits<5>>,
    step: Constant<Bits<5>>,
    last: Constant<Bits<5>>,
}

impl BitTimer {
    fn new(clock_mhz: u32, start: u32) -> Self {
        with_defaults!(Self {
            start: constant(start as usize),
            step: constant(MEGABAUD as usize),
            last: constant((clock_mhz - MEGABAUD) as usize);
            clock, run, due, count
        })
    }
}

impl Logic for BitTimer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, count);
        self.due.next = self.run.val() & (self.count.q.val() >= self.last.val());
        if !self.run.val() {
            self.count.d.next = self.start.val();
        } else if self.due.val() {
            self.count.d.next = self.count.q.val() - self.last.val();
        } else {
            self.count.d.next = self.count.q.val() + self.step.val();
        }
    }
}

/// Gives each byte for one clock.
#[derive(LogicBlock)]
pub struct UartReceiver {
    pub clock: Signal<In, Clock>,
    pub line: Signal<In, Bit>,
    pub data: Signal<Out, Bits<8>>,
    pub valid: Signal<Out, Bit>,
    low: Synchronizer<Bit>,
    timer: BitTimer,
    bits_left: DFF<Bits<4>>,
    shifted: DFF<Bits<8>>,
}

impl UartReceiver {
    pub fn new(clock_mhz: u32) -> Self {
        with_defaults!(Self {
            timer: BitTimer::new(clock_mhz, clock_mhz / 2 + MEGABAUD);
            clock, line, data, valid, low, bits_left, shifted
        })
    }
}

impl Logic for UartReceiver {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, bits_left, shifted);
        clock!(self, clock, low, timer);
        self.low.d.next = !self.line.val();
        self.timer.run.next = self.bits_left.q.val().any();
        self.data.next = self.shifted.q.val();
        self.valid.next = self.timer.due.val() & (self.bits_left.q.val() == 1);
        if self.timer.due.val() {
            self.bits_left.d.next = self.bits_left.q.val() - 1;
            self.shifted.d.next =
                (self.shifted.q.val() >> 1) | (bit_cast::<8, 1>((!self.low.q.val()).into()) << 7);
        } else if !self.bits_left.q.val().any() & self.low.q.val() {
            self.bits_left.d.next = 10.into();
        }
    }
}

/// Sends a stream of bytes.
#[derive(LogicBlock)]
pub struct UartSender {
    pub clock: Signal<In, Clock>,
    pub data: Signal<In, Bits<8>>,
    pub valid: Signal<In, Bit>,
    pub ready: Signal<Out, Bit>,
    pub line: Signal<Out, Bit>,
    timer: BitTimer,
    bits_left: DFF<Bits<4>>,
    /// Inverted, so that the line is high from the start.
    shifted: DFF<Bits<9>>,
}

impl UartSender {
    pub fn new(clock_mhz: u32) -> Self {
        with_defaults!(Self {
            timer: BitTimer::new(clock_mhz, 0);
            clock, data, valid, ready, line, bits_left, shifted
        })
    }
}

impl Logic for UartSender {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, bits_left, shifted);
        clock!(self, clock, timer);
        self.timer.run.next = self.bits_left.q.val().any();
        self.ready.next = !self.bits_left.q.val().any();
        self.line.next = !self.shifted.q.val().get_bit(0);
        if self.timer.due.val() {
            self.bits_left.d.next = self.bits_left.q.val() - 1;
            self.shifted.d.next = self.shifted.q.val() >> 1;
        } else if self.ready.val() & self.valid.val() {
            self.bits_left.d.next = 10.into();
            self.shifted.d.next = !(bit_cast::<9, 8>(self.data.val()) << 1);
        }
    }
}
