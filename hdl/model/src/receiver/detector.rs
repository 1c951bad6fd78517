//! What the compact H-DQPSK and H-CPM have behind the reader: search, trellis and soft output.

use fearless_simd::Level;

use crate::blocks::search::Search;
use crate::blocks::soft_output::{Pass, SoftOutput};
use crate::blocks::trellis::Trellis;
use crate::blocks::{pack, unpack};
use crate::control::ports::{Input, Output, TO_SEARCH, TO_TRELLIS};
use crate::{Link, Sample};

pub struct Detector {
    vectors: Option<Level>,
    search: Search,
    trellis: Trellis,
    soft_output: SoftOutput,
    address: u8,
}

impl Detector {
    pub fn new(link: Link, vectors: Option<Level>) -> Self {
        Self {
            vectors,
            search: Search::new(link),
            trellis: Trellis::new(link),
            soft_output: SoftOutput::new(link),
            address: 0,
        }
    }

    /// Takes what the reader gave for an [`Output::Read`].
    #[inline]
    pub fn take(&mut self, command: i32, filtered: &[Sample], scaled: &[Sample]) {
        if command & TO_SEARCH != 0 {
            self.search.start(self.vectors, filtered);
        }
        if command & TO_TRELLIS != 0 {
            let symbols = scaled.as_chunks().0;
            match self.vectors {
                Some(level) => self.trellis.run(level, symbols, &mut self.soft_output),
                None => symbols
                    .iter()
                    .for_each(|&samples| self.soft_output.push(&self.trellis.step(samples))),
            }
        }
    }

    /// The margins of a slot's bits.
    pub fn margins(&self) -> &[i16] {
        self.soft_output.margins()
    }

    #[inline]
    pub fn input(&mut self, port: Input) -> i32 {
        match port {
            Input::MatchEnd => self.search.best().end_word(),
            Input::MatchSum => pack(self.search.best().sum),
            Input::Trellis => pack(self.trellis.memory[usize::from(self.address)]),
            Input::Cost => self.trellis.take_cost(),
            Input::Margin => self.soft_output.next_margin().into(),
            _ => 0,
        }
    }

    #[inline]
    pub fn output(&mut self, port: Output, value: i32) {
        match (port, self.vectors) {
            (Output::Address, _) => self.address = value as u8,
            (Output::Trellis, _) => self.trellis.memory[usize::from(self.address)] = unpack(value),
            (Output::Cursor, _) => self.soft_output.cursor = value as u16,
            (Output::Pass, Some(level)) => {
                self.soft_output.vector_pass(level, Pass::from_word(value))
            }
            (Output::Pass, None) => self.soft_output.pass(Pass::from_word(value)),
            _ => {}
        }
    }
}
