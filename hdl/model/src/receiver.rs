//! The receiver: its blocks, joined to the sequencer's ports.

use crate::blocks::dc_block::DcBlock;
use crate::blocks::reader::{RING, Reader};
use crate::blocks::search::Search;
use crate::blocks::sequencer::{Ports, Sequencer};
use crate::blocks::soft_output::{Pass, SoftOutput};
use crate::blocks::trellis::Trellis;
use crate::blocks::{pack, unpack};
use crate::control::ports::{COUNT_MASK, Input, Output, TO_SEARCH, TO_TRELLIS};
use crate::slot::SlotAssembler;
use crate::{Role, Sample, Slot, control};

pub struct Receiver {
    dc_block: DcBlock,
    sequencer: Sequencer<'static>,
    blocks: Box<Blocks>,
}

struct Blocks {
    reader: Reader,
    search: Search,
    trellis: Trellis,
    soft_output: SoftOutput,
    sample: Sample,
    address: u8,
    center: i16,
    assembler: SlotAssembler,
    slots: Vec<Slot>,
}

impl Receiver {
    pub fn new(role: Role) -> Self {
        let blocks = Blocks {
            reader: Reader::default(),
            search: Search::new(role),
            trellis: Trellis::new(role),
            soft_output: SoftOutput::new(role),
            sample: Sample::ZERO,
            address: 0,
            center: 0,
            assembler: SlotAssembler::default(),
            slots: Vec::new(),
        };
        Self {
            dc_block: DcBlock::default(),
            sequencer: Sequencer::new(control::program(role)),
            blocks: Box::new(blocks),
        }
    }

    pub fn receive(&mut self, samples: &[Sample], center: i16, slots: &mut Vec<Slot>) {
        self.blocks.center = center;
        // A chunk must leave the ring's last slots for the program to read again.
        for chunk in samples.chunks(RING / 4) {
            for &sample in chunk {
                self.blocks.reader.write(self.dc_block.push(sample));
            }
            self.sequencer.run(&mut *self.blocks);
        }
        slots.append(&mut self.blocks.slots);
    }
}

impl Blocks {
    fn read(&mut self, command: i32) -> bool {
        let count = (command & COUNT_MASK) as usize;
        if !self.reader.can_read(count) {
            return false;
        }
        for n in 0..count {
            let output = self.reader.read();
            if command & TO_SEARCH != 0 {
                self.search.push(output.filtered);
            }
            if command & TO_TRELLIS != 0 && n % 2 == 1 {
                self.soft_output
                    .push(&self.trellis.step([self.sample, output.scaled]));
            }
            self.sample = output.scaled;
        }
        true
    }
}

impl Ports for Blocks {
    #[inline]
    fn input(&mut self, port: u8) -> i32 {
        match Input::ALL[usize::from(port)] {
            Input::Sample => pack(self.sample),
            Input::Level => self.reader.level(),
            Input::MatchEnd => {
                let best = self.search.best();
                i32::from(best.end) << 1 | i32::from(best.mirrored)
            }
            Input::MatchSum => pack(self.search.best().sum),
            Input::Trellis => pack(self.trellis.memory[usize::from(self.address)]),
            Input::Cost => self.trellis.take_cost(),
            Input::Margin => self.soft_output.next_margin().into(),
            Input::Center => self.center.into(),
        }
    }

    #[inline]
    fn output(&mut self, port: u8, value: i32) -> bool {
        match Output::ALL[usize::from(port)] {
            Output::Phase => self.reader.phase = value as u16,
            Output::Frequency => self.reader.frequency = value as u16,
            Output::Gain => self.reader.gain = unpack(value),
            Output::Seek => {
                self.reader.seek(value);
                self.search.clear();
            }
            Output::Read => return self.read(value),
            Output::Address => self.address = value as u8,
            Output::Trellis => self.trellis.memory[usize::from(self.address)] = unpack(value),
            Output::Cursor => self.soft_output.cursor = value as u16,
            Output::Pass => self.soft_output.pass(Pass::from_word(value)),
            Output::Soft => self.assembler.soft_bit(value as i8),
            Output::Report => self.slots.extend(self.assembler.report_word(value as u16)),
        }
        true
    }
}
