//! H-DQPSK modulator.
//!
//! In: symbols. Out: eight samples for each, I in the low half, 33 clocks apart at best. `idle`
//! says that it waits for a symbol. Model: `blocks::dqpsk_modulator`.

use twoslot_model::blocks::dqpsk_modulator::PULSE;

use crate::parts::*;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Stage {
    Idle,
    Fetch,
    Add,
    Offer,
}

#[derive(LogicBlock, Default)]
pub struct DqpskModulator {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    /// Unused: H-DQPSK has none.
    pub settings: Signal<In, Bits<12>>,
    pub symbol_data: Signal<In, Bits<3>>,
    pub symbol_valid: Signal<In, Bit>,
    pub symbol_ready: Signal<Out, Bit>,
    pub sample_data: Signal<Out, Bits<32>>,
    pub sample_valid: Signal<Out, Bit>,
    pub sample_ready: Signal<In, Bit>,
    pub idle: Signal<Out, Bit>,
    pulse: Rom<16, 7>,
    adder: AddSubtract<16, 17>,
    stage: DFF<Stage>,
    phase: DFF<Bits<3>>,
    /// Eight impulses, newest lowest: a phase and, above it, a bit that is clear for a blank.
    /// They rotate once for each half of a sample.
    impulses: DFF<Bits<32>>,
    /// The impulse's age (bits 0 to 2), the half (3) and the sample (4 to 6).
    count: DFF<Bits<7>>,
    re: DFF<Bits<16>>,
    sum: DFF<Bits<16>>,
    level: Signal<Local, Bits<3>>,
    turned: Signal<Local, Bits<3>>,
}

impl DqpskModulator {
    pub fn new() -> Self {
        Self {
            pulse: Rom::new(*PULSE),
            ..Self::default()
        }
    }
}

impl Logic for DqpskModulator {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, stage, phase, impulses, count, re, sum);
        clock!(self, clock, pulse);
        match self.symbol_data.val().index() {
            0 => self.level.next = 1.into(),
            1 => self.level.next = 3.into(),
            2 => self.level.next = 7.into(),
            3 => self.level.next = 5.into(),
            _ => self.level.next = 0.into(),
        }

        // One eighth on, the cosine is zero where the low bits are set, and negative from 4.
        self.turned.next = self.impulses.q.val().get_bits::<3>(0) + 1;
        if self.count.q.val().get_bit(3) {
            self.turned.next = self.impulses.q.val().get_bits::<3>(0) - 1;
        }
        self.pulse.enable.next = true;
        self.pulse.address.next = (bit_cast::<7, 1>(self.impulses.q.val().get_bits::<1>(0)) << 6)
            | (bit_cast::<7, 3>(self.count.q.val().get_bits::<3>(0)) << 3)
            | bit_cast::<7, 3>(self.count.q.val().get_bits::<3>(4));
        self.adder.a.next = self.sum.q.val();
        self.adder.b.next = self.pulse.data.val();
        self.adder.subtract.next = self.turned.val().get_bit(2);

        match self.stage.q.val() {
            Stage::Idle => {
                if self.symbol_valid.val() {
                    self.phase.d.next = self.phase.q.val() + self.level.val();
                    self.impulses.d.next = (self.impulses.q.val() << 4)
                        | (bit_cast::<32, 1>(self.level.val().get_bits::<1>(0)) << 3)
                        | bit_cast::<32, 3>(self.phase.d.val());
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
                if self.impulses.q.val().get_bit(3) & !self.turned.val().get_bits::<2>(0).all() {
                    self.sum.d.next = self.adder.result.val();
                }
                self.impulses.d.next = (self.impulses.q.val() >> 4) | (self.impulses.q.val() << 28);
                self.count.d.next = self.count.q.val() + 1;
                self.stage.d.next = Stage::Fetch;
                if self.count.q.val().get_bits::<4>(0).all() {
                    self.stage.d.next = Stage::Offer;
                }
            }
            Stage::Offer => {
                if self.sample_ready.val() {
                    self.stage.d.next = Stage::Fetch;
                    if !self.count.q.val().any() {
                        self.stage.d.next = Stage::Idle;
                    }
                }
            }
        }

        self.idle.next = self.stage.q.val() == Stage::Idle;
        self.symbol_ready.next = self.stage.q.val() == Stage::Idle;
        self.sample_valid.next = self.stage.q.val() == Stage::Offer;
        self.sample_data.next =
            (bit_cast::<32, 16>(self.sum.q.val()) << 16) | bit_cast::<32, 16>(self.re.q.val());
        if self.reset.val() {
            self.stage.d.next = Stage::Idle;
            self.phase.d.next = 0.into();
            self.impulses.d.next = 0.into();
            self.count.d.next = 0.into();
        }
    }
}
