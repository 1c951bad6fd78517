//! Signed arithmetic on plain bits.

use rust_hdl_core::prelude::*;

/// Sign extension. It has to have this name, and to be the whole right side of an assignment.
pub fn signed_bit_cast<const TO: usize, const FROM: usize>(value: Bits<FROM>) -> Bits<TO> {
    let sign = 1 << (FROM - 1);
    bits((value.to_u64() ^ sign).wrapping_sub(sign) & ((1 << TO) - 1))
}

/// A signed 16 by 16 multiplier. The product comes a clock later.
///
/// It is Verilog only, because a register with a first value would not go inside the DSP block.
#[derive(LogicBlock, Default)]
pub struct Multiplier {
    pub clock: Signal<In, Clock>,
    pub a: Signal<In, Bits<16>>,
    pub b: Signal<In, Bits<16>>,
    pub product: Signal<Out, Bits<32>>,
}

impl Logic for Multiplier {
    fn update(&mut self) {}

    fn connect(&mut self) {
        self.product.connect();
    }

    fn hdl(&self) -> Verilog {
        Verilog::Custom("always @(posedge clock) product <= $signed(a) * $signed(b);".into())
    }
}

/// The same without the clock's delay.
#[derive(LogicBlock, Default)]
pub struct InstantMultiplier {
    pub a: Signal<In, Bits<16>>,
    pub b: Signal<In, Bits<16>>,
    pub product: Signal<Out, Bits<32>>,
}

impl Logic for InstantMultiplier {
    fn update(&mut self) {}

    fn connect(&mut self) {
        self.product.connect();
    }

    fn hdl(&self) -> Verilog {
        Verilog::Custom("always @* product = $signed(a) * $signed(b);".into())
    }
}

/// `a + b` or `a - b` on one carry chain. `WIDER` is `N + 1`.
#[derive(LogicBlock, Default)]
pub struct AddSubtract<const N: usize, const WIDER: usize> {
    pub a: Signal<In, Bits<N>>,
    pub b: Signal<In, Bits<N>>,
    pub subtract: Signal<In, Bit>,
    pub result: Signal<Out, Bits<N>>,
    addend: Signal<Local, Bits<WIDER>>,
    sum: Signal<Local, Bits<WIDER>>,
}

impl<const N: usize, const WIDER: usize> Logic for AddSubtract<N, WIDER> {
    #[hdl_gen]
    fn update(&mut self) {
        // The extra low bit brings in the carry of a subtraction.
        self.addend.next = bit_cast::<WIDER, N>(self.b.val()) << 1;
        if self.subtract.val() {
            self.addend.next = !self.addend.val();
        }
        self.sum.next = ((bit_cast::<WIDER, N>(self.a.val()) << 1) | 1) + self.addend.val();
        self.result.next = self.sum.val().get_bits::<N>(1);
    }
}

/// The nearest signed value of `TO` bits.
#[derive(LogicBlock)]
pub struct Saturate<const FROM: usize, const TO: usize> {
    pub value: Signal<In, Bits<FROM>>,
    pub result: Signal<Out, Bits<TO>>,
    extended: Signal<Local, Bits<FROM>>,
    largest: Constant<Bits<TO>>,
    sign: Constant<Bits<FROM>>,
}

impl<const FROM: usize, const TO: usize> Default for Saturate<FROM, TO> {
    fn default() -> Self {
        Self {
            value: Signal::default(),
            result: Signal::default(),
            extended: Signal::default(),
            largest: super::constant((1 << (TO - 1)) - 1),
            sign: super::constant(1 << (FROM - 1)),
        }
    }
}

impl<const FROM: usize, const TO: usize> Logic for Saturate<FROM, TO> {
    #[hdl_gen]
    fn update(&mut self) {
        self.result.next = self.value.val().get_bits::<TO>(0);
        self.extended.next = signed_bit_cast::<FROM, TO>(self.value.val().get_bits::<TO>(0));
        if self.extended.val() != self.value.val() {
            self.result.next = self.largest.val();
            if (self.value.val() & self.sign.val()).any() {
                self.result.next = !self.largest.val();
            }
        }
    }
}
