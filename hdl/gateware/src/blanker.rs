//! The impulse blanker.
//!
//! In and out: I and then Q of each sample. Takes 5 clocks a sample, and accepts its Q as that
//! leaves. Model: `blocks::blanker`.

use crate::parts::*;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Stage {
    TakeI,
    Measure,
    Judge,
    OfferI,
    OfferQ,
}

#[derive(LogicBlock, Default)]
pub struct Blanker {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub in_data: Signal<In, Bits<16>>,
    pub in_valid: Signal<In, Bit>,
    pub in_ready: Signal<Out, Bit>,
    pub out_data: Signal<Out, Bits<16>>,
    pub out_valid: Signal<Out, Bit>,
    pub out_ready: Signal<In, Bit>,
    stage: DFF<Stage>,
    /// The half that leaves next.
    held: DFF<Bits<16>>,
    size: DFF<Bits<16>>,
    sum: DFF<Bits<19>>,
    click: DFF<Bit>,
    of_i: Signal<Local, Bits<15>>,
    of_q: Signal<Local, Bits<15>>,
    limit: Signal<Local, Bits<18>>,
}

impl Logic for Blanker {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, stage, held, size, sum, click);
        self.of_i.next = self.held.q.val().get_bits::<15>(0);
        if self.held.q.val().get_bit(15) {
            self.of_i.next = !self.of_i.val();
        }
        self.of_q.next = self.in_data.val().get_bits::<15>(0);
        if self.in_data.val().get_bit(15) {
            self.of_q.next = !self.of_q.val();
        }
        self.size.d.next =
            bit_cast::<16, 15>(self.of_i.val()) + bit_cast::<16, 15>(self.of_q.val());
        self.limit.next = self.sum.q.val().get_bits::<18>(1) | 3;

        self.in_ready.next = false;
        self.out_valid.next = false;
        self.out_data.next = self.held.q.val();
        if self.click.q.val() {
            self.out_data.next = 0.into();
        }
        match self.stage.q.val() {
            Stage::TakeI => {
                self.in_ready.next = true;
                self.held.d.next = self.in_data.val();
                if self.in_valid.val() {
                    self.stage.d.next = Stage::Measure;
                }
            }
            Stage::Measure => {
                if self.in_valid.val() {
                    self.stage.d.next = Stage::Judge;
                }
            }
            Stage::Judge => {
                self.click.d.next = bit_cast::<18, 16>(self.size.q.val()) > self.limit.val();
                self.sum.d.next = self.sum.q.val() - (self.sum.q.val() >> 3)
                    + bit_cast::<19, 16>(self.size.q.val());
                self.stage.d.next = Stage::OfferI;
            }
            Stage::OfferI => {
                self.out_valid.next = true;
                if self.out_ready.val() {
                    self.held.d.next = self.in_data.val();
                    self.stage.d.next = Stage::OfferQ;
                }
            }
            Stage::OfferQ => {
                self.out_valid.next = true;
                self.in_ready.next = self.out_ready.val();
                if self.out_ready.val() {
                    self.stage.d.next = Stage::TakeI;
                }
            }
        }
        if self.reset.val() {
            self.stage.d.next = Stage::TakeI;
            self.sum.d.next = 0.into();
        }
    }
}
