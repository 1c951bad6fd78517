//! A core behind three pins, so that it can be placed and routed alone.
//!
//! Every input of the core has a flip-flop of its own in a shift register, and every output is
//! folded into one pin, so that synthesis can drop nothing.

use twoslot_model::{Build, Role};

use crate::modem::Modem;
use crate::parts::*;

#[derive(LogicBlock)]
pub struct OnPins {
    pub clock: Signal<In, Clock>,
    pub serial: Signal<In, Bit>,
    pub parity: Signal<Out, Bit>,
    core: Modem,
    inputs: DFF<Bits<67>>,
    words: DFF<Bit>,
    handshakes: DFF<Bit>,
}

impl OnPins {
    pub fn new(role: Role) -> Self {
        with_defaults!(Self { core: Modem::new(role, Build::Compact, false); clock, serial, parity, inputs, words, handshakes })
    }
}

impl Logic for OnPins {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, core, inputs, words, handshakes);
        self.inputs.d.next =
            (self.inputs.q.val() << 1) | bit_cast::<67, 1>(self.serial.val().into());
        self.core.rx_data.next = self.inputs.q.val().get_bits::<32>(0);
        self.core.register_write_data.next = self.inputs.q.val().get_bits::<16>(32);
        self.core.register_address.next = self.inputs.q.val().get_bits::<8>(48);
        self.core.symbol_data.next = self.inputs.q.val().get_bits::<4>(56);
        self.core.reset.next = self.inputs.q.val().get_bit(60);
        self.core.register_write.next = self.inputs.q.val().get_bit(61);
        self.core.symbol_valid.next = self.inputs.q.val().get_bit(62);
        self.core.tx_ready.next = self.inputs.q.val().get_bit(63);
        self.core.rx_valid.next = self.inputs.q.val().get_bit(64);
        self.core.soft_ready.next = self.inputs.q.val().get_bit(65);
        self.core.report_ready.next = self.inputs.q.val().get_bit(66);
        // The soft bits share their wires with the report's words.
        self.words.d.next = self.core.register_read_data.val().xor()
            ^ self.core.tx_data.val().xor()
            ^ self.core.report_data.val().xor();
        self.handshakes.d.next = self.core.symbol_ready.val()
            ^ self.core.tx_valid.val()
            ^ (self.core.tx_idle.val() & self.core.rx_ready.val())
            ^ self.core.soft_valid.val()
            ^ self.core.report_valid.val()
            ^ self.core.rx_idle.val();
        self.parity.next = self.words.q.val() ^ self.handshakes.q.val();
    }
}
