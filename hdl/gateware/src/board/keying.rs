//! All that decides whether the radio radiates: the watchdog, and the SPI port that it guards.
//!
//! The driver bit of the chip's mode register is this block's alone. It is set while transmission
//! is allowed and samples are flowing, and the block writes the register whenever that changes, and
//! once at power-up. Commands are strobes with `word`.

use twoslot_model::board::link::QUIET_CLOCKS;

use crate::parts::*;

const QUIET_BITS: usize = QUIET_CLOCKS.ilog2() as usize;

#[derive(LogicBlock, Default)]
pub struct Keying {
    pub clock: Signal<In, Clock>,
    /// Unkeys.
    pub reset: Signal<In, Bit>,
    pub word: Signal<In, Bits<16>>,
    pub key: Signal<In, Bit>,
    pub transfer: Signal<In, Bit>,
    /// A good frame came from the host.
    pub heard_host: Signal<In, Bit>,
    /// A unit of the time limit has passed.
    pub tick: Signal<In, Bit>,
    pub sending: Signal<In, Bit>,
    pub keyed: Signal<Out, Bit>,
    pub radiating: Signal<Out, Bit>,
    pub host_was_quiet: Signal<Out, Bit>,
    pub time_was_up: Signal<Out, Bit>,
    pub busy: Signal<Out, Bit>,
    /// The second byte that the chip gave in the host's last transfer.
    pub answer: Signal<Out, Bits<8>>,
    pub spi_select: Signal<Out, Bit>,
    pub spi_clock: Signal<Out, Bit>,
    pub spi_out: Signal<Out, Bit>,
    pub spi_in: Signal<In, Bit>,
    allowed: DFF<Bit>,
    quiet: DFF<Bits<QUIET_BITS>>,
    time_left: DFF<Bits<16>>,
    was_quiet: DFF<Bit>,
    was_up: DFF<Bit>,
    /// The mode register's other bits, with the oscillator's inverted.
    mode: DFF<Bits<3>>,
    /// The driver bit as last written, and whether the rest is up to date.
    driver: DFF<Bit>,
    current: DFF<Bit>,
    request: DFF<Bits<16>>,
    requested: DFF<Bit>,
    for_host: DFF<Bit>,
    /// Clocks into a transfer: 32 for each of 16 bits, then the hold time and the gap.
    running: DFF<Bit>,
    count: DFF<Bits<10>>,
    shifted: DFF<Bits<16>>,
    selected: DFF<Bit>,
    clock_high: DFF<Bit>,
    answered: DFF<Bits<8>>,
    seen_in: Synchronizer<Bit>,
}

impl Logic for Keying {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self, clock, allowed, quiet, time_left, was_quiet, was_up, mode, driver, current
        );
        dff_setup!(
            self, clock, request, requested, for_host, running, count, shifted, selected
        );
        dff_setup!(self, clock, clock_high, answered);
        clock!(self, clock, seen_in);

        // The watchdog.
        self.quiet.d.next = self.quiet.q.val() + 1;
        if self.heard_host.val() | !self.allowed.q.val() {
            self.quiet.d.next = 0.into();
        }
        if !self.allowed.q.val() {
            self.time_left.d.next = self.word.val();
            if self.key.val() & self.word.val().any() {
                self.allowed.d.next = true;
                self.was_quiet.d.next = false;
                self.was_up.d.next = false;
            }
        } else if self.quiet.q.val().all() {
            self.allowed.d.next = false;
            self.was_quiet.d.next = true;
        } else if self.tick.val() {
            self.time_left.d.next = self.time_left.q.val() - 1;
            if self.time_left.q.val() < 2 {
                self.allowed.d.next = false;
                self.was_up.d.next = true;
            }
        }
        if self.reset.val() | (self.key.val() & !self.word.val().any()) {
            self.allowed.d.next = false;
            self.was_quiet.d.next = false;
            self.was_up.d.next = false;
        }
        self.keyed.next = self.allowed.q.val();
        self.radiating.next = self.driver.q.val();
        self.host_was_quiet.next = self.was_quiet.q.val();
        self.time_was_up.next = self.was_up.q.val();

        // The SPI port.
        self.seen_in.d.next = self.spi_in.val();
        self.count.d.next = 0.into();
        if self.running.q.val() {
            self.count.d.next = self.count.q.val() + 1;
            if self.count.q.val().get_bits::<5>(0).all() {
                self.shifted.d.next = self.shifted.q.val() << 1;
                self.running.d.next = !self.count.q.val().get_bit(9);
            }
            if self.for_host.q.val()
                & !self.count.q.val().get_bit(9)
                & (self.count.q.val().get_bits::<5>(0) == 20)
            {
                self.answered.d.next =
                    (self.answered.q.val() << 1) | bit_cast::<8, 1>(self.seen_in.q.val().into());
            }
        } else if !self.current.q.val()
            | (self.driver.q.val() != (self.allowed.q.val() & self.sending.val()))
        {
            self.running.d.next = true;
            self.for_host.d.next = false;
            self.current.d.next = true;
            self.driver.d.next = self.allowed.q.val() & self.sending.val();
            self.shifted.d.next = (bit_cast::<16, 1>(self.driver.d.val().into()) << 3)
                | bit_cast::<16, 3>(self.mode.q.val() ^ 1)
                | 0x8000;
        } else if self.requested.q.val() {
            self.running.d.next = true;
            self.for_host.d.next = true;
            self.requested.d.next = false;
            self.shifted.d.next = self.request.q.val();
        }
        if self.transfer.val() {
            if self.word.val().get_bits::<8>(8) == 0x80 {
                self.mode.d.next = self.word.val().get_bits::<3>(0) ^ 1;
                self.current.d.next = false;
            } else {
                self.request.d.next = self.word.val();
                self.requested.d.next = true;
            }
        }
        self.selected.d.next =
            self.running.q.val() & !(self.count.q.val().get_bit(9) & self.count.q.val().get_bit(4));
        self.clock_high.d.next =
            self.running.q.val() & !self.count.q.val().get_bit(9) & self.count.q.val().get_bit(4);
        self.spi_select.next = !self.selected.q.val();
        self.spi_clock.next = self.clock_high.q.val();
        self.spi_out.next = self.shifted.q.val().get_bit(15);
        self.busy.next = self.running.q.val() | self.requested.q.val() | !self.current.q.val();
        self.answer.next = self.answered.q.val();
    }
}
