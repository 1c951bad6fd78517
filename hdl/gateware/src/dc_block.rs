//! DC removal.
//!
//! In: samples, I in the low half. Out: I and then Q, as separate words. Takes 6 clocks a sample,
//! and accepts it as its Q leaves. Model: `blocks::dc_block`.

use crate::parts::*;

#[derive(LogicBlock, Default)]
pub struct DcBlock {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub in_data: Signal<In, Bits<32>>,
    pub in_valid: Signal<In, Bit>,
    pub in_ready: Signal<Out, Bit>,
    pub out_data: Signal<Out, Bits<16>>,
    pub out_valid: Signal<Out, Bit>,
    pub out_ready: Signal<In, Bit>,
    /// The mean of the half under way, and that of the other.
    mean: DFF<Bits<30>>,
    other_mean: DFF<Bits<30>>,
    error: DFF<Bits<16>>,
    /// `error` is being judged for loudness.
    judging: DFF<Bit>,
    offering: DFF<Bit>,
    second_half: DFF<Bit>,
    /// Blocks averaged, and samples into this one.
    averaged: DFF<Bits<7>>,
    in_block: DFF<Bits<8>>,
    /// The bits that a magnitude must not have. It is the model's limit, inverted.
    too_high: DFF<Bits<15>>,
    /// This block has been above the limit, and above half of it.
    loud: DFF<Bit>,
    lively: DFF<Bit>,
    loud_blocks: DFF<Bits<4>>,
    clip: Saturate<17, 16>,
    magnitude: Signal<Local, Bits<15>>,
    above_half: Signal<Local, Bits<15>>,
    value: Signal<Local, Bits<17>>,
    offset: Signal<Local, Bits<17>>,
    step: Signal<Local, Bits<30>>,
}

impl Logic for DcBlock {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clock,
            mean,
            other_mean,
            error,
            judging,
            offering,
            second_half
        );
        dff_setup!(
            self,
            clock,
            averaged,
            in_block,
            too_high,
            loud,
            lively,
            loud_blocks
        );
        self.value.next = signed_bit_cast::<17, 16>(self.in_data.val().get_bits::<16>(0));
        if self.second_half.q.val() {
            self.value.next = signed_bit_cast::<17, 16>(self.in_data.val().get_bits::<16>(16));
        }
        self.offset.next = signed_bit_cast::<17, 16>(self.mean.q.val().get_bits::<16>(14));
        self.clip.value.next = self.value.val() - self.offset.val();
        self.magnitude.next = self.error.q.val().get_bits::<15>(0);
        if self.error.q.val().get_bit(15) {
            self.magnitude.next = !self.magnitude.val();
        }
        self.above_half.next = (self.too_high.q.val() >> 1) | 0x4000;

        self.step.next = signed_bit_cast::<30, 16>(self.error.q.val());
        if self.loud.q.val() {
            self.step.next = 0.into();
        } else if self.averaged.q.val() < 4 {
            self.step.next = self.step.val() << 6;
        } else if self.averaged.q.val() < 16 {
            self.step.next = self.step.val() << 4;
        } else if self.averaged.q.val() < 64 {
            self.step.next = self.step.val() << 2;
        }

        self.out_data.next = self.error.q.val();
        self.out_valid.next = self.offering.q.val();
        self.in_ready.next = false;
        if !self.offering.q.val() & !self.judging.q.val() {
            self.error.d.next = self.clip.result.val();
            self.judging.d.next = self.in_valid.val();
        } else if !self.offering.q.val() {
            self.loud.d.next =
                self.loud.q.val() | (self.magnitude.val() & self.too_high.q.val()).any();
            self.lively.d.next =
                self.lively.q.val() | (self.magnitude.val() & self.above_half.val()).any();
            self.judging.d.next = false;
            self.offering.d.next = true;
        } else if self.out_ready.val() {
            self.offering.d.next = false;
            self.mean.d.next = self.other_mean.q.val();
            self.other_mean.d.next = self.mean.q.val() + self.step.val();
            self.second_half.d.next = !self.second_half.q.val();
            self.in_ready.next = self.second_half.q.val();
            if self.second_half.q.val() {
                self.in_block.d.next = self.in_block.q.val() + 1;
            }
            if self.second_half.q.val() & self.in_block.q.val().all() {
                self.loud.d.next = false;
                self.lively.d.next = false;
                self.loud_blocks.d.next = 0.into();
                if self.loud.q.val() {
                    self.loud_blocks.d.next = self.loud_blocks.q.val() + 1;
                    if self.loud_blocks.q.val().all() {
                        self.too_high.d.next = self.too_high.q.val() << 1;
                    }
                } else if !self.averaged.q.val().get_bit(6) {
                    self.averaged.d.next = self.averaged.q.val() + 1;
                }
                if !self.lively.q.val() {
                    self.too_high.d.next = self.above_half.val();
                }
            }
        }

        if self.reset.val() {
            self.mean.d.next = 0.into();
            self.other_mean.d.next = 0.into();
            self.offering.d.next = false;
            self.second_half.d.next = false;
            self.judging.d.next = false;
            self.averaged.d.next = 0.into();
            self.in_block.d.next = 0.into();
            self.too_high.d.next = 0.into();
            self.loud.d.next = false;
            self.lively.d.next = false;
            self.loud_blocks.d.next = 0.into();
        }
    }
}
