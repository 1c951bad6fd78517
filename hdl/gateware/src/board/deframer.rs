//! Frames from the host.
//!
//! In: bytes, at least four clocks apart. Out: `write` for each word of a data frame, before it is
//! known to be good; and at the end of any frame `accept`, with `address` and `word`, or `refuse`.

use twoslot_model::board::link::{ESCAPE, FLAG, FLIP};

use super::crc::Crc;
use crate::parts::*;

#[derive(LogicBlock)]
pub struct Deframer {
    pub clock: Signal<In, Clock>,
    pub data: Signal<In, Bits<8>>,
    pub valid: Signal<In, Bit>,
    /// The queue has no room.
    pub full: Signal<In, Bit>,
    pub address: Signal<Out, Bits<8>>,
    pub word: Signal<Out, Bits<16>>,
    pub write: Signal<Out, Bit>,
    pub accept: Signal<Out, Bit>,
    pub refuse: Signal<Out, Bit>,
    /// The sequence number that the next frame must have. It moves on after `accept`.
    pub expected: Signal<Out, Bits<8>>,
    crc: Crc,
    /// A byte, with its escape undone, and whether it is part of a frame or ends one.
    octet: DFF<Bits<8>>,
    inside_frame: DFF<Bit>,
    ending: DFF<Bit>,
    escaped: DFF<Bit>,
    /// Bytes so far. From 8 it only tells odd from even.
    length: DFF<Bits<4>>,
    spoilt: DFF<Bit>,
    target: DFF<Bits<8>>,
    shifted: DFF<Bits<16>>,
    number: DFF<Bits<8>>,
    accepted: DFF<Bit>,
    refused: DFF<Bit>,
    flag: Constant<Bits<8>>,
    escape: Constant<Bits<8>>,
    flip: Constant<Bits<8>>,
    is_data: Signal<Local, Bit>,
    word_is_whole: Signal<Local, Bit>,
}

impl Deframer {
    pub fn new() -> Self {
        with_defaults!(Self {
            flag: constant(FLAG.into()),
            escape: constant(ESCAPE.into()),
            flip: constant(FLIP.into());
            clock, data, valid, full, address, word, write, accept, refuse, expected, crc, octet,
            inside_frame, ending, escaped, length, spoilt, target, shifted, number, accepted,
            refused, is_data, word_is_whole
        })
    }
}

impl Logic for Deframer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clock,
            octet,
            inside_frame,
            ending,
            escaped,
            length,
            spoilt,
            target
        );
        dff_setup!(self, clock, shifted, number, accepted, refused);
        clock!(self, clock, crc);
        self.octet.d.next = self.data.val();
        if self.escaped.q.val() {
            self.octet.d.next = self.data.val() ^ self.flip.val();
        }
        if self.valid.val() {
            self.escaped.d.next = self.data.val() == self.escape.val();
        }
        self.ending.d.next = self.valid.val() & (self.data.val() == self.flag.val());
        self.inside_frame.d.next = self.valid.val()
            & (self.data.val() != self.flag.val())
            & (self.data.val() != self.escape.val());

        self.crc.data.next = self.octet.q.val();
        self.crc.add.next = self.inside_frame.q.val();
        self.crc.clear.next = !self.length.q.val().any() & !self.inside_frame.q.val();
        self.is_data.next = self.target.q.val().get_bit(7);
        // A word is written when a byte follows it, so the CRC never is.
        self.word_is_whole.next = (self.length.q.val() > 3) & !self.length.q.val().get_bit(0);
        self.write.next = false;
        if self.inside_frame.q.val() {
            self.length.d.next = self.length.q.val() + 1;
            if self.length.q.val().get_bit(3) {
                self.length.d.next = self.length.q.val() ^ 1;
            }
            if self.length.q.val() == 0 {
                self.spoilt.d.next = self.octet.q.val() != self.number.q.val();
            } else if self.length.q.val() == 1 {
                self.target.d.next = self.octet.q.val();
            } else if self.is_data.val() | (self.length.q.val() < 4) {
                self.shifted.d.next =
                    (self.shifted.q.val() << 8) | bit_cast::<16, 8>(self.octet.q.val());
            }
            if self.is_data.val() & self.word_is_whole.val() {
                self.write.next = !self.full.val();
                self.spoilt.d.next = self.spoilt.q.val() | self.full.val();
            }
        }

        self.accepted.d.next = self.ending.q.val()
            & !self.spoilt.q.val()
            & !self.crc.value.val().any()
            & ((self.length.q.val() == 6) | (self.is_data.val() & (self.length.q.val() == 8)));
        self.refused.d.next =
            self.ending.q.val() & self.length.q.val().any() & !self.accepted.d.val();
        if self.ending.q.val() {
            self.length.d.next = 0.into();
        }
        if self.accepted.q.val() {
            self.number.d.next = self.number.q.val() + 1;
        }
        self.accept.next = self.accepted.q.val();
        self.refuse.next = self.refused.q.val();
        self.address.next = self.target.q.val();
        self.word.next = self.shifted.q.val();
        self.expected.next = self.number.q.val();
    }
}
