//! DC removal.
//!
//! In: samples, I in the low half. Out: I and then Q, as separate words. Takes 4 clocks a sample,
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
    offering: DFF<Bit>,
    second_half: DFF<Bit>,
    count: DFF<Bits<15>>,
    limit: Saturate<17, 16>,
    clip: Saturate<16, 9>,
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
            offering,
            second_half,
            count
        );
        self.value.next = signed_bit_cast::<17, 16>(self.in_data.val().get_bits::<16>(0));
        if self.second_half.q.val() {
            self.value.next = signed_bit_cast::<17, 16>(self.in_data.val().get_bits::<16>(16));
        }
        self.offset.next = signed_bit_cast::<17, 16>(self.mean.q.val().get_bits::<16>(14));
        self.limit.value.next = self.value.val() - self.offset.val();
        self.clip.value.next = self.error.q.val();

        if self.count.q.val().get_bits::<3>(12).any() {
            self.step.next = signed_bit_cast::<30, 9>(self.clip.result.val());
            if !self.count.q.val().get_bit(14) {
                self.step.next = self.step.val() << 2;
            }
        } else {
            self.step.next = signed_bit_cast::<30, 16>(self.error.q.val());
            self.step.next = self.step.val() << 4;
            if !self.count.q.val().get_bits::<2>(10).any() {
                self.step.next = self.step.val() << 2;
            }
        }

        self.out_data.next = self.error.q.val();
        self.out_valid.next = self.offering.q.val();
        self.in_ready.next = false;
        if !self.offering.q.val() {
            self.error.d.next = self.limit.result.val();
            self.offering.d.next = self.in_valid.val();
        } else if self.out_ready.val() {
            self.offering.d.next = false;
            self.mean.d.next = self.other_mean.q.val();
            self.other_mean.d.next = self.mean.q.val() + self.step.val();
            self.second_half.d.next = !self.second_half.q.val();
            self.in_ready.next = self.second_half.q.val();
            if self.second_half.q.val() & !self.count.q.val().get_bit(14) {
                self.count.d.next = self.count.q.val() + 1;
            }
        }

        if self.reset.val() {
            self.mean.d.next = 0.into();
            self.other_mean.d.next = 0.into();
            self.offering.d.next = false;
            self.second_half.d.next = false;
            self.count.d.next = 0.into();
        }
    }
}
