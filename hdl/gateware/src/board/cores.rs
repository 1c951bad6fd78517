//! A board's cores, behind streams of 16-bit words that carry I and Q by turns.
//!
//! Samples go to every core in `listeners`. The modulator and the registers are those of `sender`,
//! and the slots those of `source`. All three go by the numbers of the roles.
//!
//! Several cores share one ring of samples, which has two ports. So of the cores after the first,
//! only one can listen at a time.

use twoslot_model::{Build, Role};

use super::shared_ring::SharedRing;
use crate::modem::Modem;
use crate::parts::*;

#[derive(LogicBlock)]
pub struct Cores {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub listeners: Signal<In, Bits<3>>,
    pub sender: Signal<In, Bits<2>>,
    pub source: Signal<In, Bits<2>>,
    pub register_address: Signal<In, Bits<4>>,
    pub register_write: Signal<In, Bit>,
    pub register_write_data: Signal<In, Bits<16>>,
    pub register_read_data: Signal<Out, Bits<16>>,
    pub symbol_data: Signal<In, Bits<4>>,
    pub symbol_valid: Signal<In, Bit>,
    pub symbol_ready: Signal<Out, Bit>,
    pub tx_data: Signal<Out, Bits<16>>,
    pub tx_valid: Signal<Out, Bit>,
    pub tx_ready: Signal<In, Bit>,
    /// Throws the modulator's samples away.
    pub tx_flush: Signal<In, Bit>,
    pub tx_idle: Signal<Out, Bit>,
    pub rx_data: Signal<In, Bits<16>>,
    pub rx_valid: Signal<In, Bit>,
    pub rx_ready: Signal<Out, Bit>,
    pub rx_idle: Signal<Out, Bit>,
    pub slot_data: Signal<Out, Bits<16>>,
    pub soft_valid: Signal<Out, Bit>,
    pub report_valid: Signal<Out, Bit>,
    pub slot_ready: Signal<In, Bit>,
    cores: Vec<Modem>,
    ring: Vec<SharedRing>,
    /// How many cores share it.
    _sharing: usize,
    numbers: Vec<Constant<Bits<2>>>,
    masks: Vec<Constant<Bits<3>>>,
    /// The core has yet to take `sample`.
    pending: Vec<DFF<Bit>>,
    sample: DFF<Bits<32>>,
    rx_has_i: DFF<Bit>,
    tx_gave_i: DFF<Bit>,
    modulated: Signal<Local, Bits<32>>,
    sends: Signal<Local, Bit>,
    reports: Signal<Local, Bit>,
}

impl Cores {
    pub fn new(roles: &[Role], build: Build) -> Self {
        let shared = roles.len() > 1;
        with_defaults!(Self {
            ring: Vec::from_iter(shared.then(SharedRing::new)),
            _sharing: if shared { roles.len() } else { 0 },
            cores: roles.iter().map(|&role| Modem::new(role, build, shared)).collect(),
            numbers: roles.iter().map(|&role| constant(role as usize)).collect(),
            masks: roles.iter().map(|&role| constant(1 << role as usize)).collect(),
            pending: roles.iter().map(|_| DFF::default()).collect();
            clock, reset, listeners, sender, source, register_address, register_write,
            register_write_data, register_read_data, symbol_data, symbol_valid, symbol_ready,
            tx_data, tx_valid, tx_ready, tx_flush, tx_idle, rx_data, rx_valid, rx_ready, rx_idle,
            slot_data, soft_valid, report_valid, slot_ready, sample, rx_has_i, tx_gave_i, modulated,
            sends, reports
        })
    }
}

impl Logic for Cores {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, sample, rx_has_i, tx_gave_i);
        self.rx_ready.next = true;
        for n in 0..self.cores.len() {
            if self.pending[n].q.val() {
                self.rx_ready.next = false;
            }
        }
        if self.rx_valid.val() & self.rx_ready.val() {
            self.sample.d.next =
                (self.sample.q.val() >> 16) | (bit_cast::<32, 16>(self.rx_data.val()) << 16);
            self.rx_has_i.d.next = !self.rx_has_i.q.val();
        }

        // Words that no handshake guards come from the first core unless another is picked.
        self.register_read_data.next = self.cores[0].register_read_data.val();
        self.modulated.next = self.cores[0].tx_data.val();
        self.slot_data.next = self.cores[0].report_data.val();
        self.symbol_ready.next = true;
        self.tx_valid.next = false;
        self.tx_idle.next = true;
        self.rx_idle.next = self.rx_ready.val();
        self.soft_valid.next = false;
        self.report_valid.next = false;
        for n in 0..self.cores.len() {
            self.sends.next = self.sender.val() == self.numbers[n].val();
            self.reports.next = self.source.val() == self.numbers[n].val();
            self.cores[n].clock.next = self.clock.val();
            self.cores[n].reset.next = self.reset.val();
            self.cores[n].register_address.next = bit_cast::<8, 4>(self.register_address.val());
            self.cores[n].register_write.next = self.register_write.val() & self.sends.val();
            self.cores[n].register_write_data.next = self.register_write_data.val();
            self.cores[n].symbol_data.next = self.symbol_data.val();
            self.cores[n].symbol_valid.next = self.symbol_valid.val() & self.sends.val();
            self.cores[n].tx_ready.next =
                self.tx_flush.val() | (self.tx_ready.val() & self.tx_gave_i.q.val());
            self.cores[n].rx_data.next = self.sample.q.val();
            self.cores[n].rx_valid.next = self.pending[n].q.val();
            self.cores[n].soft_ready.next = self.slot_ready.val() & self.reports.val();
            self.cores[n].report_ready.next = self.slot_ready.val() & self.reports.val();

            self.pending[n].clock.next = self.clock.val();
            self.pending[n].d.next = self.pending[n].q.val() & !self.cores[n].rx_ready.val();
            if self.rx_valid.val() & self.rx_ready.val() & self.rx_has_i.q.val() {
                self.pending[n].d.next = (self.listeners.val() & self.masks[n].val()).any();
            }
            if self.reset.val() {
                self.pending[n].d.next = false;
            }

            self.rx_idle.next = self.rx_idle.val() & self.cores[n].rx_idle.val();
            if self.sends.val() {
                self.register_read_data.next = self.cores[n].register_read_data.val();
                self.symbol_ready.next = self.cores[n].symbol_ready.val();
                self.modulated.next = self.cores[n].tx_data.val();
                self.tx_valid.next = self.cores[n].tx_valid.val() & !self.tx_flush.val();
                self.tx_idle.next = self.cores[n].tx_idle.val();
            }
            if self.reports.val() {
                // A soft bit is on the low wires of a report's word.
                self.slot_data.next = self.cores[n].report_data.val();
                self.soft_valid.next = self.cores[n].soft_valid.val();
                self.report_valid.next = self.cores[n].report_valid.val();
            }
        }

        for n in 0..self.ring.len() {
            self.ring[n].clock.next = self.clock.val();
            self.ring[n].reset.next = self.reset.val();
            self.ring[n].first_request.next = self.cores[0].ring_request[0].val();
            self.ring[n].second_request.next = self.cores[1].ring_request[0].val();
            self.cores[0].ring_answer[0].next = self.ring[n].first_word.val();
        }
        for n in 1..self._sharing {
            self.cores[n].ring_answer[0].next = self.ring[0].second_word.val();
            if (self.listeners.val() & self.masks[n].val()).any() {
                self.ring[0].second_request.next = self.cores[n].ring_request[0].val();
            }
        }

        self.tx_data.next = self.modulated.val().get_bits::<16>(0);
        if self.tx_gave_i.q.val() {
            self.tx_data.next = self.modulated.val().get_bits::<16>(16);
        }
        if self.tx_valid.val() & self.tx_ready.val() {
            self.tx_gave_i.d.next = !self.tx_gave_i.q.val();
        }
        if self.reset.val() {
            self.rx_has_i.d.next = false;
            self.tx_gave_i.d.next = false;
        }
    }
}
