//! The radio chip's sample port, I2S mode B2, on the chip's own bit clock.
//!
//! Both streams are on the board's clock. A word is the top 16 bits of a part, and above them a bit
//! that is set for Q. A received word that finds the stream full is lost. Where no word is there to
//! send, zero goes out. While `keyed`, the two lowest bits of each I are set, which turns the
//! antenna switch of an SXceiver.

use crate::parts::*;

#[derive(LogicBlock, Default)]
pub struct I2s {
    pub clock: Signal<In, Clock>,
    pub enable: Signal<In, Bit>,
    pub keyed: Signal<In, Bit>,
    pub heard_data: Signal<Out, Bits<17>>,
    pub heard_valid: Signal<Out, Bit>,
    pub heard_ready: Signal<In, Bit>,
    pub sent_data: Signal<In, Bits<17>>,
    pub sent_valid: Signal<In, Bit>,
    pub sent_ready: Signal<Out, Bit>,
    /// Changes every eight bit clocks, enabled or not.
    pub heartbeat: Signal<Out, Bit>,
    pub bit_clock: Signal<In, Clock>,
    pub word_select: Signal<In, Bit>,
    pub from_radio: Signal<In, Bit>,
    pub to_radio: Signal<Out, Bit>,
    heard: CrossingFifo<17>,
    sent: CrossingFifo<17>,
    enabled: Synchronizer<Bit>,
    switching: Synchronizer<Bit>,
    beat: Synchronizer<Bit>,
    beats: DFF<Bits<4>>,
    is_q: DFF<Bit>,
    /// Bits since the word began. It stops at 31.
    place: DFF<Bits<5>>,
    /// Bits leave at the top as others come in below.
    shifted: DFF<Bits<16>>,
    launch: FallingDff,
    starting: Signal<Local, Bit>,
}

impl Logic for I2s {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, bit_clock, beats, is_q, place, shifted);
        self.enabled.clock.next = self.bit_clock.val();
        self.switching.clock.next = self.bit_clock.val();
        self.launch.clock.next = self.bit_clock.val();
        self.heard.in_clock.next = self.bit_clock.val();
        self.sent.out_clock.next = self.bit_clock.val();
        self.beat.clock.next = self.clock.val();
        self.heard.out_clock.next = self.clock.val();
        self.sent.in_clock.next = self.clock.val();
        self.enabled.d.next = self.enable.val();
        self.switching.d.next = self.keyed.val();
        self.beats.d.next = self.beats.q.val() + 1;
        self.beat.d.next = self.beats.q.val().get_bit(3);
        self.heartbeat.next = self.beat.q.val();

        self.heard_data.next = self.heard.out_data.val();
        self.heard_valid.next = self.heard.out_valid.val();
        self.heard.out_ready.next = self.heard_ready.val();
        self.sent.in_data.next = self.sent_data.val();
        self.sent.in_valid.next = self.sent_valid.val();
        self.sent_ready.next = self.sent.in_ready.val();

        // Word select changes a bit before the word does.
        self.is_q.d.next = self.word_select.val();
        self.starting.next = self.word_select.val() != self.is_q.q.val();
        self.shifted.d.next =
            (self.shifted.q.val() << 1) | bit_cast::<16, 1>(self.from_radio.val().into());
        self.sent.out_ready.next = !self.enabled.q.val();
        if self.starting.val() {
            self.place.d.next = 0.into();
            self.shifted.d.next = 0.into();
            if self.sent.out_valid.val()
                & (self.sent.out_data.val().get_bit(16) == self.word_select.val())
            {
                self.shifted.d.next = self.sent.out_data.val().get_bits::<16>(0);
                self.sent.out_ready.next = true;
            }
        } else if !self.place.q.val().all() {
            self.place.d.next = self.place.q.val() + 1;
        }
        self.heard.in_data.next = (bit_cast::<17, 1>(self.is_q.q.val().into()) << 16)
            | bit_cast::<17, 16>(self.shifted.q.val());
        self.heard.in_valid.next = self.enabled.q.val() & (self.place.q.val() == 16);

        self.launch.d.next = self.enabled.q.val() & self.shifted.q.val().get_bit(15);
        if self.place.q.val().get_bit(4) {
            self.launch.d.next = self.switching.q.val()
                & !self.is_q.q.val()
                & self.place.q.val().get_bits::<3>(1).all();
        }
        self.to_radio.next = self.launch.q.val();
    }
}
