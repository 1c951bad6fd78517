//! The board's own registers: what the host's commands set, and the words of the status.
//!
//! A command takes effect a clock after `accept`. Model: `board::link`.

use twoslot_model::board::Target;
use twoslot_model::board::link::{Address, MAGIC};

use crate::parts::*;

/// The addresses that `commands` has a strobe for.
const ADDRESSES: [Address; 6] = [
    Address::Restart,
    Address::Setup,
    Address::Spi,
    Address::Key,
    Address::OffsetI,
    Address::OffsetQ,
];

#[derive(LogicBlock)]
pub struct Control {
    pub clock: Signal<In, Clock>,
    /// The clock is steady.
    pub clock_ready: Signal<In, Bit>,
    pub accept: Signal<In, Bit>,
    pub address: Signal<In, Bits<8>>,
    pub word: Signal<In, Bits<16>>,
    /// High at power-up too.
    pub restart: Signal<Out, Bit>,
    pub transfer: Signal<Out, Bit>,
    pub key: Signal<Out, Bit>,
    pub setup: Signal<Out, Bits<14>>,
    pub offset: Signal<Out, Bits<32>>,
    pub core_address: Signal<Out, Bits<4>>,
    pub core_write: Signal<Out, Bit>,
    /// Strobes that are counted.
    pub refuse: Signal<In, Bit>,
    pub dropped: Signal<In, Bit>,
    pub ran_out: Signal<In, Bit>,
    pub radio_word: Signal<In, Bit>,
    pub progress: Signal<In, Bits<16>>,
    pub taken: Signal<In, Bits<16>>,
    pub answer: Signal<In, Bits<8>>,
    pub core_register: Signal<In, Bits<16>>,
    pub slot: Signal<In, Bits<12>>,
    pub status_number: Signal<In, Bits<4>>,
    /// A clock after `status_number`.
    pub status_word: Signal<Out, Bits<16>>,
    commands: [DFF<Bit>; ADDRESSES.len()],
    addresses: [Constant<Bits<8>>; ADDRESSES.len()],
    powered: Synchronizer<Bit>,
    /// Low from the first clock on. A block RAM's output is undefined until it is read, and a core
    /// that ran for one clock would execute it.
    running: DFF<Bit>,
    settings: DFF<Bits<14>>,
    offset_i: DFF<Bits<16>>,
    offset_q: DFF<Bits<16>>,
    shown: DFF<Bits<4>>,
    writing: DFF<Bit>,
    refusals: DFF<Bits<8>>,
    drops: DFF<Bits<8>>,
    gaps: DFF<Bits<8>>,
    radio_words: DFF<Bits<16>>,
    picked: DFF<Bits<16>>,
    queue_size: Constant<Bits<16>>,
    magic: Constant<Bits<16>>,
    identity: Constant<Bits<16>>,
}

impl Control {
    pub fn new(target: &Target) -> Self {
        with_defaults!(Self {
            addresses: ADDRESSES.map(|address| constant(address as usize)),
            queue_size: constant((target.queue_words.0.ilog2() as usize) << 12),
            magic: constant(MAGIC.into()),
            identity: constant(target.identity().into());
            clock, clock_ready, accept, address, word, restart, transfer, key, setup, offset,
            core_address, core_write, refuse, dropped, ran_out, radio_word, progress, taken, answer,
            core_register, slot, status_number, status_word, commands, powered, running, settings,
            offset_i, offset_q, shown, writing, refusals, drops, gaps, radio_words, picked
        })
    }
}

impl Logic for Control {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self, clock, running, settings, offset_i, offset_q, shown, writing, refusals
        );
        dff_setup!(self, clock, drops, gaps, radio_words, picked);
        clock!(self, clock, powered);
        for n in 0..self.commands.len() {
            self.commands[n].clock.next = self.clock.val();
            self.commands[n].d.next =
                self.accept.val() & (self.address.val() == self.addresses[n].val());
        }
        self.powered.d.next = self.clock_ready.val();
        self.running.d.next = !self.commands[0].q.val() & self.powered.q.val();
        self.restart.next = !self.running.q.val();
        if !self.running.q.val() {
            self.settings.d.next = 0.into();
        } else if self.commands[1].q.val() {
            self.settings.d.next = self.word.val().get_bits::<14>(0);
        }
        self.setup.next = self.settings.q.val();
        self.transfer.next = self.commands[2].q.val();
        self.key.next = self.commands[3].q.val();
        if self.commands[4].q.val() {
            self.offset_i.d.next = self.word.val();
        }
        if self.commands[5].q.val() {
            self.offset_q.d.next = self.word.val();
        }
        self.offset.next = (bit_cast::<32, 16>(self.offset_q.q.val()) << 16)
            | bit_cast::<32, 16>(self.offset_i.q.val());
        self.writing.d.next = false;
        if self.accept.val() & (self.address.val().get_bits::<3>(5) == 1) {
            self.shown.d.next = self.address.val().get_bits::<4>(0);
            self.writing.d.next = self.address.val().get_bit(4);
        }
        self.core_address.next = self.shown.q.val();
        self.core_write.next = self.writing.q.val();

        if self.refuse.val() {
            self.refusals.d.next = self.refusals.q.val() + 1;
        }
        if self.dropped.val() {
            self.drops.d.next = self.drops.q.val() + 1;
        }
        if self.ran_out.val() {
            self.gaps.d.next = self.gaps.q.val() + 1;
        }
        if self.radio_word.val() {
            self.radio_words.d.next = self.radio_words.q.val() + 1;
        }
        match self.status_number.val().index() {
            0 => self.picked.d.next = self.magic.val(),
            1 => self.picked.d.next = self.identity.val(),
            2 => self.picked.d.next = self.progress.val(),
            3 => self.picked.d.next = self.taken.val(),
            4 => {
                self.picked.d.next = (bit_cast::<16, 8>(self.refusals.q.val()) << 8)
                    | bit_cast::<16, 8>(self.answer.val());
            }
            5 => self.picked.d.next = self.core_register.val(),
            6 => self.picked.d.next = bit_cast::<16, 14>(self.settings.q.val()),
            7 => self.picked.d.next = self.queue_size.val() | bit_cast::<16, 12>(self.slot.val()),
            8 => {
                self.picked.d.next = (bit_cast::<16, 8>(self.drops.q.val()) << 8)
                    | bit_cast::<16, 8>(self.gaps.q.val());
            }
            _ => self.picked.d.next = self.radio_words.q.val(),
        }
        self.status_word.next = self.picked.q.val();
    }
}
