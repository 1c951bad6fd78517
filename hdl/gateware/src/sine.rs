//! Sine of a phase, from a quarter wave.
//!
//! In: the top 10 bits of a phase. Out: Q15, a clock later. Model: `blocks::sine`.

use twoslot_model::blocks::sine::quarter_wave;

use crate::parts::*;

#[derive(LogicBlock, Default)]
pub struct Sine {
    pub clock: Signal<In, Clock>,
    pub phase: Signal<In, Bits<10>>,
    pub value: Signal<Out, Bits<16>>,
    quarter: Rom<16, 8>,
    negative: DFF<Bit>,
}

impl Sine {
    pub fn new() -> Self {
        Self {
            quarter: Rom::new(quarter_wave()),
            ..Self::default()
        }
    }
}

impl Logic for Sine {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, negative);
        clock!(self, clock, quarter);
        self.quarter.enable.next = true;
        self.quarter.address.next = self.phase.val().get_bits::<8>(0);
        if self.phase.val().get_bit(8) {
            self.quarter.address.next = !self.phase.val().get_bits::<8>(0);
        }
        self.negative.d.next = self.phase.val().get_bit(9);
        self.value.next = self.quarter.data.val();
        if self.negative.q.val() {
            self.value.next = !self.quarter.data.val();
        }
    }
}
