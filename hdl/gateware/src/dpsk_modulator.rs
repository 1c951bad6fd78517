//! H-DQPSK and H-D8PSK modulator.
//!
//! In: symbols, and `settings` from the registers. Out: eight or twelve samples for each symbol, I
//! in the low half, 33 clocks apart at best. `idle` says that it waits for a symbol. Model:
//! `blocks::dpsk_modulator`.

use twoslot_model::Role;
use twoslot_model::blocks::dpsk_modulator::{symbol_samples, table};

use crate::parts::*;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Stage {
    Idle,
    Fetch,
    Add,
    Offer,
}

#[derive(LogicBlock)]
pub struct DpskModulator {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub settings: Signal<In, Bits<13>>,
    pub symbol_data: Signal<In, Bits<4>>,
    pub symbol_valid: Signal<In, Bit>,
    pub symbol_ready: Signal<Out, Bit>,
    pub sample_data: Signal<Out, Bits<32>>,
    pub sample_valid: Signal<Out, Bit>,
    pub sample_ready: Signal<In, Bit>,
    pub idle: Signal<Out, Bit>,
    pulse: Rom<16, 10>,
    adder: AddSubtract<16, 17>,
    stage: DFF<Stage>,
    phase: DFF<Bits<4>>,
    /// Eight impulses, newest lowest: a phase and, above it, a bit that is clear for a blank.
    /// They rotate once for each half of a sample.
    impulses: DFF<Bits<40>>,
    /// The impulse's age (bits 0 to 2), the half (3) and the sample (4 to 7).
    count: DFF<Bits<8>>,
    re: DFF<Bits<16>>,
    sum: DFF<Bits<16>>,
    eight_levels: Constant<Bit>,
    /// The bits of `impulses` that can be set.
    used: Constant<Bits<40>>,
    last_count: Constant<Bits<8>>,
    step: Signal<Local, Bits<4>>,
    turned: Signal<Local, Bits<4>>,
    from_axis: Signal<Local, Bits<2>>,
}

impl DpskModulator {
    pub fn new(role: Role) -> Self {
        let unused = if role == Role::D8psk {
            0
        } else {
            0x08_4210_8421
        };
        with_defaults!(Self {
            pulse: Rom::new(table(role)),
            eight_levels: Constant::new(role == Role::D8psk),
            used: Constant::new(!bits::<40>(unused)),
            last_count: constant(16 * symbol_samples(role));
            clock, reset, settings, symbol_data, symbol_valid, symbol_ready, sample_data,
            sample_valid, sample_ready, idle, adder, stage, phase, impulses, count, re, sum, step,
            turned, from_axis
        })
    }
}

impl Logic for DpskModulator {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, stage, phase, impulses, count, re, sum);
        clock!(self, clock, pulse);
        match self.symbol_data.val().index() {
            0 => self.step.next = 1.into(),
            1 => self.step.next = 3.into(),
            2 => self.step.next = 15.into(),
            3 => self.step.next = 13.into(),
            8 => self.step.next = 7.into(),
            9 => self.step.next = 5.into(),
            10 => self.step.next = 9.into(),
            11 => self.step.next = 11.into(),
            _ => self.step.next = 0.into(),
        }
        if !self.eight_levels.val() {
            self.step.next = self.step.val() << 1;
            if self.symbol_data.val().get_bit(3) {
                self.step.next = 0.into();
            }
        }

        // A quarter turn on, the cosine is the sine: zero at 0 and 8, and negative from 8.
        self.turned.next = self.impulses.q.val().get_bits::<4>(0);
        if !self.count.q.val().get_bit(3) {
            self.turned.next = self.impulses.q.val().get_bits::<4>(0) + 4;
        }
        self.from_axis.next = self.turned.val().get_bits::<2>(0);
        if !self.turned.val().get_bit(2) {
            self.from_axis.next = !self.from_axis.val();
            self.from_axis.next = self.from_axis.val() + 1;
        }
        self.pulse.enable.next = true;
        self.pulse.address.next = (bit_cast::<10, 1>(self.settings.val().get_bits::<1>(12)) << 9)
            | (bit_cast::<10, 1>(self.from_axis.val().get_bits::<1>(0)) << 8)
            | (bit_cast::<10, 1>(self.count.q.val().get_bits::<1>(7)) << 7)
            | (bit_cast::<10, 1>(self.from_axis.val().get_bits::<1>(1)) << 6)
            | (bit_cast::<10, 3>(self.count.q.val().get_bits::<3>(0)) << 3)
            | bit_cast::<10, 3>(self.count.q.val().get_bits::<3>(4));
        self.adder.a.next = self.sum.q.val();
        self.adder.b.next = self.pulse.data.val();
        self.adder.subtract.next = self.turned.val().get_bit(3);

        match self.stage.q.val() {
            Stage::Idle => {
                self.count.d.next = 0.into();
                if self.symbol_valid.val() {
                    self.phase.d.next = self.phase.q.val() + self.step.val();
                    self.impulses.d.next = (self.impulses.q.val() << 5)
                        | (bit_cast::<40, 1>(self.step.val().any().into()) << 4)
                        | bit_cast::<40, 4>(self.phase.d.val());
                    self.stage.d.next = Stage::Fetch;
                }
            }
            Stage::Fetch => {
                if !self.count.q.val().get_bits::<3>(0).any() {
                    self.re.d.next = self.sum.q.val();
                    self.sum.d.next = 0.into();
                }
                self.stage.d.next = Stage::Add;
            }
            Stage::Add => {
                if self.impulses.q.val().get_bit(4) & self.turned.val().get_bits::<3>(0).any() {
                    self.sum.d.next = self.adder.result.val();
                }
                self.impulses.d.next = (self.impulses.q.val() >> 5) | (self.impulses.q.val() << 35);
                self.count.d.next = self.count.q.val() + 1;
                self.stage.d.next = Stage::Fetch;
                if self.count.q.val().get_bits::<4>(0).all() {
                    self.stage.d.next = Stage::Offer;
                }
            }
            Stage::Offer => {
                if self.sample_ready.val() {
                    self.stage.d.next = Stage::Fetch;
                    if self.count.q.val() == self.last_count.val() {
                        self.stage.d.next = Stage::Idle;
                    }
                }
            }
        }
        self.impulses.d.next = self.impulses.d.val() & self.used.val();

        self.idle.next = self.stage.q.val() == Stage::Idle;
        self.symbol_ready.next = self.stage.q.val() == Stage::Idle;
        self.sample_valid.next = self.stage.q.val() == Stage::Offer;
        self.sample_data.next =
            (bit_cast::<32, 16>(self.sum.q.val()) << 16) | bit_cast::<32, 16>(self.re.q.val());
        if self.reset.val() {
            self.stage.d.next = Stage::Idle;
            self.phase.d.next = 0.into();
            self.impulses.d.next = 0.into();
        }
    }
}
