//! Frames to the host.
//!
//! In: status words by `status_number`, after `status_due`; the slots of the core whose role is
//! `source`; and a queue of samples, after `samples_due`. Out: a stream of bytes. `cut` ends the
//! frame under way, with a good CRC.

use twoslot_model::SlotReport;
use twoslot_model::board::link::{ESCAPE, FLAG, FLIP, Status, kind};

use super::crc::Crc;
use crate::parts::*;

/// What is loaded next.
#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Stage {
    Kind,
    Number,
    Index,
    Body,
    Check,
    Flag,
}

#[derive(LogicBlock)]
pub struct Framer {
    pub clock: Signal<In, Clock>,
    pub cut: Signal<In, Bit>,
    pub status_due: Signal<In, Bit>,
    pub status_number: Signal<Out, Bits<4>>,
    pub status_word: Signal<In, Bits<16>>,
    /// A whole status has been read.
    pub status_read: Signal<Out, Bit>,
    pub source: Signal<Out, Bits<2>>,
    pub slot_index: Signal<In, Bits<16>>,
    /// A soft bit in the low half, or a word of the report.
    pub slot_data: Signal<In, Bits<16>>,
    pub soft_valid: Signal<In, Bit>,
    pub report_valid: Signal<In, Bit>,
    pub slot_ready: Signal<Out, Bit>,
    pub samples_due: Signal<In, Bit>,
    pub sample_index: Signal<In, Bits<16>>,
    pub sample_data: Signal<In, Bits<16>>,
    pub sample_valid: Signal<In, Bit>,
    pub sample_ready: Signal<Out, Bit>,
    pub out_data: Signal<Out, Bits<8>>,
    pub out_valid: Signal<Out, Bit>,
    pub out_ready: Signal<In, Bit>,
    crc: Crc,
    stage: DFF<Stage>,
    kind: DFF<Bits<3>>,
    role: DFF<Bits<2>>,
    number: DFF<Bits<16>>,
    words: DFF<Bits<4>>,
    wants_status: DFF<Bit>,
    wants_samples: DFF<Bit>,
    cutting: DFF<Bit>,
    /// What is being sent, and which of its bytes are left.
    held: DFF<Bits<16>>,
    high_left: DFF<Bit>,
    low_left: DFF<Bit>,
    flag_left: DFF<Bit>,
    escaped: DFF<Bit>,
    flag: Constant<Bits<8>>,
    escape: Constant<Bits<8>>,
    flip: Constant<Bits<8>>,
    status_kind: Constant<Bits<3>>,
    samples_kind: Constant<Bits<3>>,
    last_status: Constant<Bits<4>>,
    last_report: Constant<Bits<4>>,
    octet: Signal<Local, Bits<8>>,
    loading: Signal<Local, Bit>,
}

impl Framer {
    pub fn new() -> Self {
        with_defaults!(Self {
            flag: constant(FLAG.into()),
            escape: constant(ESCAPE.into()),
            flip: constant(FLIP.into()),
            status_kind: constant(kind::STATUS.into()),
            samples_kind: constant(kind::SAMPLES.into()),
            last_status: constant(Status::WORDS - 1),
            last_report: constant(SlotReport::WORDS - 1);
            clock, cut, status_due, status_number, status_word, status_read, source, slot_index,
            slot_data, soft_valid, report_valid, slot_ready, samples_due, sample_index, sample_data,
            sample_valid, sample_ready, out_data, out_valid, out_ready, crc, stage, kind, role,
            number, words, wants_status, wants_samples, held, high_left, low_left, flag_left,
            escaped, cutting, octet, loading
        })
    }
}

impl Logic for Framer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clock,
            stage,
            kind,
            role,
            number,
            words,
            wants_status,
            wants_samples
        );
        dff_setup!(
            self, clock, held, high_left, low_left, flag_left, escaped, cutting
        );
        clock!(self, clock, crc);

        // Send what is held.
        self.octet.next = self.held.q.val().get_bits::<8>(0);
        if self.high_left.q.val() {
            self.octet.next = self.held.q.val().get_bits::<8>(8);
        }
        self.out_valid.next = self.low_left.q.val() | self.flag_left.q.val();
        self.out_data.next = self.octet.val();
        self.crc.data.next = self.octet.val();
        self.crc.add.next = false;
        if !self.low_left.q.val() {
            self.out_data.next = self.flag.val();
            self.flag_left.d.next = self.flag_left.q.val() & !self.out_ready.val();
        } else if !self.escaped.q.val()
            & ((self.octet.val() == self.flag.val()) | (self.octet.val() == self.escape.val()))
        {
            self.out_data.next = self.escape.val();
            self.escaped.d.next = self.out_ready.val();
        } else {
            if self.escaped.q.val() {
                self.out_data.next = self.octet.val() ^ self.flip.val();
            }
            if self.out_ready.val() {
                self.crc.add.next = true;
                self.escaped.d.next = false;
                self.high_left.d.next = false;
                self.low_left.d.next = self.high_left.q.val();
            }
        }

        // Load the next word or byte.
        self.crc.clear.next = self.stage.q.val() == Stage::Kind;
        self.source.next = self.role.q.val();
        self.status_number.next = self.words.q.val();
        self.status_read.next = false;
        self.slot_ready.next = false;
        self.sample_ready.next = false;
        self.loading.next = true;
        if !self.out_valid.val() {
            match self.stage.q.val() {
                Stage::Kind => {
                    self.words.d.next = 0.into();
                    self.cutting.d.next = false;
                    if self.wants_status.q.val() {
                        self.wants_status.d.next = false;
                        self.kind.d.next = self.status_kind.val();
                    } else if self.soft_valid.val() {
                        self.kind.d.next = bit_cast::<3, 2>(self.role.q.val());
                    } else if self.wants_samples.q.val() & self.sample_valid.val() {
                        self.wants_samples.d.next = false;
                        self.kind.d.next = self.samples_kind.val();
                    } else {
                        self.loading.next = false;
                        self.role.d.next = self.role.q.val() + 1;
                    }
                    self.held.d.next = bit_cast::<16, 3>(self.kind.d.val());
                    if self.loading.val() {
                        self.stage.d.next = Stage::Number;
                    }
                }
                Stage::Number => {
                    self.held.d.next = self.number.q.val();
                    self.number.d.next = self.number.q.val() + 1;
                    self.stage.d.next = Stage::Index;
                }
                Stage::Index => {
                    self.held.d.next = self.slot_index.val();
                    if self.kind.q.val() == self.samples_kind.val() {
                        self.held.d.next = self.sample_index.val();
                    }
                    self.stage.d.next = Stage::Body;
                }
                Stage::Body => {
                    if self.kind.q.val() == self.status_kind.val() {
                        self.held.d.next = self.status_word.val();
                        self.words.d.next = self.words.q.val() + 1;
                        if self.words.q.val() == self.last_status.val() {
                            self.status_read.next = true;
                            self.stage.d.next = Stage::Check;
                        }
                    } else if self.cutting.q.val() {
                        self.loading.next = false;
                        self.stage.d.next = Stage::Check;
                    } else if self.kind.q.val() == self.samples_kind.val() {
                        // The frame ends with the queue, but never between an I and its Q, or after
                        // 64 samples.
                        self.held.d.next = self.sample_data.val();
                        self.sample_ready.next = true;
                        self.loading.next = self.sample_valid.val();
                        if !self.sample_valid.val() {
                            if !self.sample_index.val().get_bit(0) {
                                self.stage.d.next = Stage::Check;
                            }
                        } else if self.sample_index.val().get_bits::<7>(0).all() {
                            self.wants_samples.d.next = true;
                            self.stage.d.next = Stage::Check;
                        }
                    } else {
                        self.held.d.next = self.slot_data.val();
                        self.slot_ready.next = true;
                        self.loading.next = self.soft_valid.val() | self.report_valid.val();
                        if self.report_valid.val() {
                            self.words.d.next = self.words.q.val() + 1;
                            if self.words.q.val() == self.last_report.val() {
                                self.stage.d.next = Stage::Check;
                            }
                        }
                    }
                }
                Stage::Check => {
                    self.held.d.next = self.crc.value.val();
                    self.stage.d.next = Stage::Flag;
                }
                Stage::Flag => {
                    self.loading.next = false;
                    self.flag_left.d.next = true;
                    self.stage.d.next = Stage::Kind;
                }
            }
            self.low_left.d.next = self.loading.val();
            self.high_left.d.next = self.loading.val()
                & (self.stage.q.val() != Stage::Kind)
                & !(self.slot_ready.val() & self.soft_valid.val());
        }

        if self.status_due.val() {
            self.wants_status.d.next = true;
        }
        if self.samples_due.val() {
            self.wants_samples.d.next = true;
        }
        if self.cut.val() {
            self.cutting.d.next = true;
        }
    }
}
