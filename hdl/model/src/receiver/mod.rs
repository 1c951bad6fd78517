//! The receiver: its blocks, joined to the sequencer's ports.

mod compact;
mod detector;
mod full;

use fearless_simd::Level;

use crate::blocks::blanker::Blanker;
use crate::blocks::dc_block::DcBlock;
use crate::blocks::ring::{RING, Ring};
use crate::blocks::sequencer::{Ports, Sequencer};
use crate::blocks::unpack;
use crate::control::ports::{Input, Output};
use crate::control::{self, Scaling};
use crate::slot::SlotAssembler;
use crate::{Build, Role, Sample, Slot};

/// What a build has between the ring and the soft bits.
trait Blocks {
    const BUILD: Build;

    fn ring(&mut self) -> &mut Ring;
    fn input(&mut self, port: Input) -> i32;
    /// Gives `false` if the sequencer has to wait for samples.
    fn output(&mut self, port: Output, value: i32) -> bool;
    /// The margins of a slot's bits.
    fn margins(&self) -> &[i16];
}

/// The blocks, and the ports that lead out of the receiver.
struct Wiring<B> {
    blocks: B,
    center: i16,
    assembler: SlotAssembler,
    slots: Vec<Slot>,
}

enum Built {
    Compact(Box<Wiring<compact::Compact>>),
    Full(Box<Wiring<full::Full>>),
}

pub struct Receiver {
    vectors: Option<Level>,
    dc_block: DcBlock,
    blanker: Blanker,
    /// The last chunk, as it goes into the ring.
    cleaned: Vec<Sample>,
    sequencer: Sequencer,
    built: Built,
}

impl Receiver {
    pub fn new(role: Role, build: Build, vectors: Option<Level>) -> Self {
        let scaling = vectors.map_or(Scaling::Microcode, |_| Scaling::Port);
        Self {
            vectors,
            dc_block: DcBlock::default(),
            blanker: Blanker::default(),
            cleaned: Vec::new(),
            sequencer: Sequencer::new(control::program_with(role, build, scaling)),
            built: match build {
                Build::Compact => Built::Compact(Wiring::new(compact::Compact::new(role, vectors))),
                Build::Full => Built::Full(Wiring::new(full::Full::new(role, vectors))),
            },
        }
    }

    pub fn receive(&mut self, samples: &[Sample], center: i16, slots: &mut Vec<Slot>) {
        // A chunk must leave the ring's last slots for the program to read again.
        for chunk in samples.chunks(RING / 4) {
            self.cleaned.clear();
            match self.vectors {
                Some(_) => self.dc_block.run(chunk, &mut self.cleaned),
                None => self
                    .cleaned
                    .extend(chunk.iter().map(|&sample| self.dc_block.push(sample))),
            }
            self.blanker.run(&mut self.cleaned);
            let (sequencer, samples) = (&mut self.sequencer, &self.cleaned);
            match &mut self.built {
                Built::Compact(wiring) => wiring.run(sequencer, samples, center, slots),
                Built::Full(wiring) => wiring.run(sequencer, samples, center, slots),
            }
        }
    }
}

impl<B: Blocks> Wiring<B> {
    fn new(blocks: B) -> Box<Self> {
        Box::new(Self {
            blocks,
            center: 0,
            assembler: SlotAssembler::default(),
            slots: Vec::new(),
        })
    }

    fn run(
        &mut self,
        sequencer: &mut Sequencer,
        samples: &[Sample],
        center: i16,
        slots: &mut Vec<Slot>,
    ) {
        self.center = center;
        self.blocks.ring().write(samples);
        sequencer.run(self);
        slots.append(&mut self.slots);
    }
}

impl<B: Blocks> Ports for Wiring<B> {
    #[inline]
    fn input(&mut self, port: u8) -> i32 {
        match Input::ALL[usize::from(port)] {
            Input::Center => self.center.into(),
            port => self.blocks.input(port),
        }
    }

    #[inline]
    fn output(&mut self, port: u8, value: i32) -> bool {
        match Output::ALL[usize::from(port)] {
            Output::Soft => self.assembler.soft_bit(value as i8),
            Output::SoftSlot => {
                let (scale, bend) = (unpack(value).re, unpack(value).im);
                let margins = self.blocks.margins().iter();
                self.assembler.soft_bits(
                    margins.map(|&margin| control::soft_bit(margin, scale, bend, B::BUILD)),
                );
            }
            Output::Report => self.slots.extend(self.assembler.report_word(value as u16)),
            port => return self.blocks.output(port, value),
        }
        true
    }
}
