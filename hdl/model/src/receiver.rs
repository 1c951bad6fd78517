//! The receiver: its blocks, joined to the sequencer's ports.

use fearless_simd::Level;

use crate::blocks::dc_block::DcBlock;
use crate::blocks::reader::{RING, Reader};
use crate::blocks::sequencer::{Ports, Sequencer};
use crate::blocks::{pack, unpack};
use crate::control::ports::{COUNT_MASK, Input, Output};
use crate::detector::Detector;
use crate::slot::SlotAssembler;
use crate::{Role, Sample, Slot, control};

pub struct Receiver {
    dc_block: DcBlock,
    /// The last chunk without its offset.
    centred: Vec<Sample>,
    sequencer: Sequencer,
    blocks: Box<Blocks>,
}

struct Blocks {
    vectors: Option<Level>,
    reader: Reader,
    /// What the last read gave, before the gain and after.
    filtered: Vec<Sample>,
    scaled: Vec<Sample>,
    detector: Option<Detector>,
    center: i16,
    assembler: SlotAssembler,
    slots: Vec<Slot>,
}

impl Receiver {
    pub fn new(role: Role, vectors: Option<Level>) -> Self {
        let blocks = Blocks {
            vectors,
            reader: Reader::new(role),
            filtered: Vec::new(),
            scaled: Vec::new(),
            detector: role.link().map(|link| Detector::new(link, vectors)),
            center: 0,
            assembler: SlotAssembler::default(),
            slots: Vec::new(),
        };
        Self {
            dc_block: DcBlock::default(),
            centred: Vec::new(),
            sequencer: Sequencer::new(match vectors {
                Some(_) => control::vector_program(role),
                None => control::program(role),
            }),
            blocks: Box::new(blocks),
        }
    }

    pub fn receive(&mut self, samples: &[Sample], center: i16, slots: &mut Vec<Slot>) {
        self.blocks.center = center;
        // A chunk must leave the ring's last slots for the program to read again.
        for chunk in samples.chunks(RING / 4) {
            self.centred.clear();
            match self.blocks.vectors {
                Some(_) => self.dc_block.run(chunk, &mut self.centred),
                None => self
                    .centred
                    .extend(chunk.iter().map(|&sample| self.dc_block.push(sample))),
            }
            self.blocks.reader.write(&self.centred);
            self.sequencer.run(&mut *self.blocks);
        }
        slots.append(&mut self.blocks.slots);
    }
}

impl Blocks {
    fn read(&mut self, command: i32) -> bool {
        let Self {
            reader,
            filtered,
            scaled,
            ..
        } = self;
        let count = (command & COUNT_MASK) as usize;
        if !reader.can_read(count) {
            return false;
        }
        filtered.clear();
        scaled.clear();
        match self.vectors.filter(|_| reader.suits_vectors(count)) {
            Some(level) => reader.read_run(level, count, filtered, scaled),
            None => {
                for output in (0..count).map(|_| reader.read()) {
                    filtered.push(output.filtered);
                    scaled.push(output.scaled);
                }
            }
        }
        if let Some(detector) = &mut self.detector {
            detector.take(command, filtered, scaled);
        }
        true
    }
}

impl Ports for Blocks {
    #[inline]
    fn input(&mut self, port: u8) -> i32 {
        let port = Input::ALL[usize::from(port)];
        match (port, &mut self.detector) {
            (Input::Sample, _) => self.scaled.last().copied().map_or(0, pack),
            (Input::Level, _) => self.reader.level(),
            (Input::Center, _) => self.center.into(),
            (_, detector) => detector.as_mut().map_or(0, |detector| detector.input(port)),
        }
    }

    #[inline]
    fn output(&mut self, port: u8, value: i32) -> bool {
        match Output::ALL[usize::from(port)] {
            Output::Phase => self.reader.phase = value as u16,
            Output::Frequency => self.reader.frequency = value as u16,
            Output::Gain => self.reader.gain = unpack(value),
            Output::Seek => self.reader.seek(value),
            Output::Read => return self.read(value),
            Output::Soft => self.assembler.soft_bit(value as i8),
            Output::SoftSlot => {
                let (
                    Sample {
                        re: scale,
                        im: bend,
                    },
                    detector,
                ) = (unpack(value), self.detector.as_ref());
                let margins = detector.map_or(&[][..], Detector::margins);
                self.assembler.soft_bits(
                    margins
                        .iter()
                        .map(|&margin| control::soft_bit(margin, scale, bend)),
                );
            }
            Output::Report => self.slots.extend(self.assembler.report_word(value as u16)),
            port => self
                .detector
                .iter_mut()
                .for_each(|detector| detector.output(port, value)),
        }
        true
    }
}
