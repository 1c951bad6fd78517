//! The registers.
//!
//! `write` stores `write_data` at `address` on the clock edge. `read_data` is the addressed
//! register without delay, and zero where there is none. Model: `Register`.

use twoslot_model::{Build, Register, Role};

use crate::parts::*;

const COUNT: usize = Register::MAP.len();

#[derive(LogicBlock)]
pub struct Registers {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub address: Signal<In, Bits<8>>,
    pub write: Signal<In, Bit>,
    pub write_data: Signal<In, Bits<16>>,
    pub read_data: Signal<Out, Bits<16>>,
    /// `TxStart`, and above it `TxBurst` and `TxWide`.
    pub tx_settings: Signal<Out, Bits<13>>,
    pub rx_center: Signal<Out, Bits<16>>,
    words: [DFF<Bits<16>>; COUNT],
    addresses: [Constant<Bits<8>>; COUNT],
    writable: [Constant<Bits<16>>; COUNT],
    fixed: [Constant<Bits<16>>; COUNT],
}

impl Registers {
    pub fn new(role: Role, build: Build) -> Self {
        let fixed = |register: Register| register.after_reset(role, build);
        with_defaults!(Self {
            addresses: Register::MAP.map(|register| constant(register as usize)),
            writable: Register::MAP.map(|register| constant(register.writable_bits().into())),
            fixed: Register::MAP.map(|register| constant(fixed(register).into()));
            clock, reset, address, write, write_data, read_data, tx_settings, rx_center, words
        })
    }
}

impl Logic for Registers {
    #[hdl_gen]
    fn update(&mut self) {
        self.read_data.next = 0.into();
        for n in 0..COUNT {
            self.words[n].clock.next = self.clock.val();
            self.words[n].d.next = self.words[n].q.val() & self.writable[n].val();
            if self.address.val() == self.addresses[n].val() {
                self.read_data.next = self.words[n].q.val() | self.fixed[n].val();
                if self.write.val() {
                    self.words[n].d.next = self.write_data.val() & self.writable[n].val();
                }
            }
            if self.reset.val() {
                self.words[n].d.next = 0.into();
            }
        }
        self.tx_settings.next = (bit_cast::<13, 1>(self.words[4].q.val().get_bits::<1>(0)) << 12)
            | (bit_cast::<13, 1>(self.words[1].q.val().get_bits::<1>(0)) << 11)
            | self.words[2].q.val().get_bits::<13>(0);
        self.rx_center.next = self.words[3].q.val();
    }
}
