//! A core, whose ports `docs/modem.md` describes. Model: `Core`.

use twoslot_model::{Build, Role};

use crate::cpm_modulator::CpmModulator;
use crate::dpsk_modulator::DpskModulator;
use crate::parts::*;
use crate::receiver::Receiver;
use crate::registers::Registers;

#[derive(LogicBlock)]
pub struct Modem {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub register_address: Signal<In, Bits<8>>,
    pub register_write: Signal<In, Bit>,
    pub register_write_data: Signal<In, Bits<16>>,
    pub register_read_data: Signal<Out, Bits<16>>,
    pub symbol_data: Signal<In, Bits<4>>,
    pub symbol_valid: Signal<In, Bit>,
    pub symbol_ready: Signal<Out, Bit>,
    pub tx_data: Signal<Out, Bits<32>>,
    pub tx_valid: Signal<Out, Bit>,
    pub tx_ready: Signal<In, Bit>,
    pub tx_idle: Signal<Out, Bit>,
    pub rx_data: Signal<In, Bits<32>>,
    pub rx_valid: Signal<In, Bit>,
    pub rx_ready: Signal<Out, Bit>,
    pub soft_data: Signal<Out, Bits<8>>,
    pub soft_valid: Signal<Out, Bit>,
    pub soft_ready: Signal<In, Bit>,
    pub report_data: Signal<Out, Bits<16>>,
    pub report_valid: Signal<Out, Bit>,
    pub report_ready: Signal<In, Bit>,
    pub rx_idle: Signal<Out, Bit>,
    /// Only a core whose ring is shared has these ports.
    pub ring_request: Vec<Signal<Out, Bits<31>>>,
    pub ring_answer: Vec<Signal<In, Bits<16>>>,
    registers: Registers,
    /// There is one modulator, of either kind.
    cpm: Vec<CpmModulator>,
    dpsk: Vec<DpskModulator>,
    receiver: Receiver,
}

impl Modem {
    pub fn new(role: Role, build: Build, shared_ring: bool) -> Self {
        with_defaults!(Self {
            ring_request: Vec::from_iter(shared_ring.then(Signal::default)),
            ring_answer: Vec::from_iter(shared_ring.then(Signal::default)),
            registers: Registers::new(role, build),
            cpm: Vec::from_iter((role == Role::Subscriber).then(CpmModulator::new)),
            dpsk: Vec::from_iter((role != Role::Subscriber).then(|| DpskModulator::new(role))),
            receiver: Receiver::new(role, build, shared_ring);
            clock, reset, register_address, register_write, register_write_data,
            register_read_data, symbol_data, symbol_valid, symbol_ready, tx_data, tx_valid,
            tx_ready, tx_idle, rx_data, rx_valid, rx_ready, soft_data, soft_valid, soft_ready,
            report_data, report_valid, report_ready, rx_idle
        })
    }
}

impl Logic for Modem {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, registers, receiver);
        self.registers.reset.next = self.reset.val();
        self.registers.address.next = self.register_address.val();
        self.registers.write.next = self.register_write.val();
        self.registers.write_data.next = self.register_write_data.val();
        self.register_read_data.next = self.registers.read_data.val();

        for n in 0..self.cpm.len() {
            self.cpm[n].clock.next = self.clock.val();
            self.cpm[n].reset.next = self.reset.val();
            self.cpm[n].settings.next = self.registers.tx_settings.val();
            self.cpm[n].symbol_data.next = self.symbol_data.val();
            self.cpm[n].symbol_valid.next = self.symbol_valid.val();
            self.cpm[n].sample_ready.next = self.tx_ready.val();
            self.symbol_ready.next = self.cpm[n].symbol_ready.val();
            self.tx_data.next = self.cpm[n].sample_data.val();
            self.tx_valid.next = self.cpm[n].sample_valid.val();
            self.tx_idle.next = self.cpm[n].idle.val();
        }
        for n in 0..self.dpsk.len() {
            self.dpsk[n].clock.next = self.clock.val();
            self.dpsk[n].reset.next = self.reset.val();
            self.dpsk[n].settings.next = self.registers.tx_settings.val();
            self.dpsk[n].symbol_data.next = self.symbol_data.val();
            self.dpsk[n].symbol_valid.next = self.symbol_valid.val();
            self.dpsk[n].sample_ready.next = self.tx_ready.val();
            self.symbol_ready.next = self.dpsk[n].symbol_ready.val();
            self.tx_data.next = self.dpsk[n].sample_data.val();
            self.tx_valid.next = self.dpsk[n].sample_valid.val();
            self.tx_idle.next = self.dpsk[n].idle.val();
        }

        self.receiver.ring_answer.next = 0.into();
        for n in 0..self.ring_request.len() {
            self.ring_request[n].next = self.receiver.ring_request.val();
            self.receiver.ring_answer.next = self.ring_answer[n].val();
        }
        self.receiver.reset.next = self.reset.val();
        self.receiver.center.next = self.registers.rx_center.val();
        self.receiver.sample_data.next = self.rx_data.val();
        self.receiver.sample_valid.next = self.rx_valid.val();
        self.rx_ready.next = self.receiver.sample_ready.val();
        self.soft_data.next = self.receiver.soft_data.val();
        self.soft_valid.next = self.receiver.soft_valid.val();
        self.receiver.soft_ready.next = self.soft_ready.val();
        self.report_data.next = self.receiver.report_data.val();
        self.report_valid.next = self.receiver.report_valid.val();
        self.receiver.report_ready.next = self.report_ready.val();
        self.rx_idle.next = self.receiver.idle.val();
    }
}
