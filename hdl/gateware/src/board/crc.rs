//! CRC-16/IBM-3740, a byte on each clock with `add`. It is zero after a frame and its CRC.

use crate::parts::*;

#[derive(LogicBlock, Default)]
pub struct Crc {
    pub clock: Signal<In, Clock>,
    pub clear: Signal<In, Bit>,
    pub add: Signal<In, Bit>,
    pub data: Signal<In, Bits<8>>,
    pub value: Signal<Out, Bits<16>>,
    state: DFF<Bits<16>>,
    top: Signal<Local, Bits<16>>,
}

impl Logic for Crc {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, state);
        self.top.next = bit_cast::<16, 8>(self.state.q.val().get_bits::<8>(8) ^ self.data.val());
        self.top.next = self.top.val() ^ (self.top.val() >> 4);
        if self.clear.val() {
            self.state.d.next = 0xFFFF.into();
        } else if self.add.val() {
            self.state.d.next = (self.state.q.val() << 8)
                ^ (self.top.val() << 12)
                ^ (self.top.val() << 5)
                ^ self.top.val();
        }
        self.value.next = self.state.q.val();
    }
}
