//! The trellis's memory and its complex multiply-accumulate, on two multipliers.
//!
//! In: a term every two clocks, held for both; `second` marks the later one. Out: the sum's real
//! part on `result` four clocks after its last term began, and its imaginary part a clock later.
//! While no term is given, `read_data` is the word at `x`, a clock later. Model: `trellis::sum`.

use twoslot_model::blocks::trellis::Memory;

use crate::parts::*;

#[derive(LogicBlock, Default)]
pub struct Datapath {
    pub clock: Signal<In, Clock>,
    pub second: Signal<In, Bit>,
    pub x: Signal<In, Bits<8>>,
    pub y: Signal<In, Bits<8>>,
    pub conjugate: Signal<In, Bit>,
    /// The term begins a sum.
    pub first: Signal<In, Bit>,
    /// The sum drops 10 bits instead of 14.
    pub fine: Signal<In, Bit>,
    pub result: Signal<Out, Bits<16>>,
    pub read_data: Signal<Out, Bits<32>>,
    pub write_address: Signal<In, Bits<8>>,
    pub write_re: Signal<In, Bit>,
    pub write_im: Signal<In, Bit>,
    pub re_data: Signal<In, Bits<16>>,
    pub im_data: Signal<In, Bits<16>>,
    /// The memory twice, so that it gives both factors at once: real parts, then imaginary.
    x_memory: [Ram<16, 8>; 2],
    y_memory: [Ram<16, 8>; 2],
    by_re: Multiplier,
    by_im: Multiplier,
    combine: AddSubtract<32, 33>,
    limit: Saturate<22, 16>,
    /// Flags by the clocks that they have been under way.
    subtracts: DFF<Bits<2>>,
    firsts: DFF<Bits<2>>,
    fines: DFF<Bits<4>>,
    crossed: DFF<Bit>,
    product: DFF<Bits<32>>,
    /// The part just summed, and the other, which is next.
    sum: DFF<Bits<32>>,
    other_sum: DFF<Bits<32>>,
}

impl Datapath {
    pub fn new(memory: &Memory) -> Self {
        let parts = || {
            [
                Ram::new(memory.map(|word| word.re)),
                Ram::new(memory.map(|word| word.im)),
            ]
        };
        Self {
            x_memory: parts(),
            y_memory: parts(),
            ..Self::default()
        }
    }
}

impl Logic for Datapath {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self, clock, subtracts, firsts, fines, crossed, product, sum, other_sum
        );
        clock!(self, clock, by_re, by_im);
        for part in 0..2 {
            self.x_memory[part].clock.next = self.clock.val();
            self.y_memory[part].clock.next = self.clock.val();
            self.x_memory[part].read_address.next = self.x.val();
            self.y_memory[part].read_address.next = self.y.val();
            self.x_memory[part].write_address.next = self.write_address.val();
            self.y_memory[part].write_address.next = self.write_address.val();
        }
        self.x_memory[0].write.next = self.write_re.val();
        self.y_memory[0].write.next = self.write_re.val();
        self.x_memory[0].write_data.next = self.re_data.val();
        self.y_memory[0].write_data.next = self.re_data.val();
        self.x_memory[1].write.next = self.write_im.val();
        self.y_memory[1].write.next = self.write_im.val();
        self.x_memory[1].write_data.next = self.im_data.val();
        self.y_memory[1].write_data.next = self.im_data.val();
        self.read_data.next = (bit_cast::<32, 16>(self.x_memory[1].read_data.val()) << 16)
            | bit_cast::<32, 16>(self.x_memory[0].read_data.val());

        self.crossed.d.next = self.second.val();
        self.subtracts.d.next = (self.subtracts.q.val() << 1)
            | bit_cast::<2, 1>((self.conjugate.val() == self.second.val()).into());
        self.firsts.d.next = (self.firsts.q.val() << 1) | bit_cast::<2, 1>(self.first.val().into());
        self.fines.d.next = (self.fines.q.val() << 1) | bit_cast::<4, 1>(self.fine.val().into());

        self.by_re.a.next = self.x_memory[0].read_data.val();
        self.by_im.a.next = self.x_memory[1].read_data.val();
        if self.crossed.q.val() {
            self.by_re.a.next = self.x_memory[1].read_data.val();
            self.by_im.a.next = self.x_memory[0].read_data.val();
        }
        self.by_re.b.next = self.y_memory[0].read_data.val();
        self.by_im.b.next = self.y_memory[1].read_data.val();
        self.combine.a.next = self.by_re.product.val();
        self.combine.b.next = self.by_im.product.val();
        self.combine.subtract.next = self.subtracts.q.val().get_bit(1);
        self.product.d.next = self.combine.result.val();

        // A sum starts from half of its last place, which rounds it.
        self.other_sum.d.next = self.sum.q.val();
        if self.firsts.q.val().get_bit(1) {
            self.other_sum.d.next = 0x2000.into();
            if self.fines.q.val().get_bit(1) {
                self.other_sum.d.next = 0x200.into();
            }
        }
        self.sum.d.next = self.other_sum.q.val() + self.product.q.val();

        self.limit.value.next = signed_bit_cast::<22, 18>(self.sum.q.val().get_bits::<18>(14));
        if self.fines.q.val().get_bit(3) {
            self.limit.value.next = self.sum.q.val().get_bits::<22>(10);
        }
        self.result.next = self.limit.result.val();
    }
}
