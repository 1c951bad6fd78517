//! The blocks of the full build.

use fearless_simd::Level;

use super::Blocks;
use crate::blocks::downconverter::{Downconverter, Scratch};
use crate::blocks::engine::Engine;
use crate::blocks::ring::Ring;
use crate::blocks::search::Search;
use crate::blocks::{pack, unpack};
use crate::control::ports::{COUNT_MASK, Input, Output, TO_SEARCH, TO_TRELLIS};
use crate::{Build, Role, Sample, kernels};

/// Outputs from which a read is worth doing on vectors.
const LONG_READ: usize = 6;

pub struct Full {
    vectors: Option<Level>,
    downconverter: Downconverter,
    scratch: Scratch,
    /// What the last read gave, before the gain and after.
    filtered: Vec<Sample>,
    scaled: Vec<Sample>,
    /// None for H-D8PSK.
    search: Option<Search>,
    engine: Engine,
    bits: usize,
}

impl Full {
    pub fn new(role: Role, vectors: Option<Level>) -> Self {
        Self {
            vectors,
            downconverter: Downconverter::new(role),
            scratch: Scratch::default(),
            filtered: Vec::new(),
            scaled: Vec::new(),
            search: role.link().map(Search::new),
            engine: Engine::new(kernels::firmware(role), vectors),
            bits: role.slot_bits(),
        }
    }

    fn read(&mut self, command: i32) -> bool {
        let Self {
            downconverter,
            filtered,
            scaled,
            ..
        } = self;
        let count = (command & COUNT_MASK) as usize;
        if !downconverter.can_read(count) {
            return false;
        }
        filtered.clear();
        scaled.clear();
        match self.vectors.filter(|_| count >= LONG_READ) {
            Some(level) => {
                downconverter.read_run(level, &mut self.scratch, count, [filtered, scaled])
            }
            None => {
                for output in (0..count).map(|_| downconverter.read()) {
                    filtered.push(output.filtered);
                    scaled.push(output.scaled);
                }
            }
        }
        if let Some(search) = self.search.as_mut().filter(|_| command & TO_SEARCH != 0) {
            search.start(self.vectors, filtered);
        }
        if command & TO_TRELLIS != 0 {
            self.engine.take(scaled.as_chunks().0);
        }
        true
    }
}

impl Blocks for Full {
    const BUILD: Build = Build::Full;

    fn ring(&mut self) -> &mut Ring {
        &mut self.downconverter.ring
    }

    #[inline]
    fn input(&mut self, port: Input) -> i32 {
        match port {
            Input::Sample => self.scaled.last().copied().map_or(0, pack),
            Input::Level => self.downconverter.level,
            Input::MatchEnd => self
                .search
                .as_ref()
                .map_or(0, |search| search.best().end_word()),
            Input::MatchSum => self
                .search
                .as_ref()
                .map_or(0, |search| pack(search.best().sum)),
            Input::Trellis => self.engine.read().into(),
            Input::Margin => self.engine.next_margin().into(),
            Input::SumI => self.downconverter.sums[0],
            Input::SumQ => self.downconverter.sums[1],
            Input::Cost | Input::Center => 0,
        }
    }

    #[inline]
    fn output(&mut self, port: Output, value: i32) -> bool {
        match port {
            Output::Phase => self.downconverter.phase = value as u16,
            Output::Frequency => self.downconverter.frequency = value as u16,
            Output::Gain => self.downconverter.gain = unpack(value),
            Output::Seek => self.downconverter.seek(value),
            Output::Read => return self.read(value),
            Output::Tone => self.downconverter.tone = unpack(value),
            Output::ToneFrequency => self.downconverter.tone_frequency = value as u16,
            Output::Address => self.engine.set_address(value),
            Output::Trellis => self.engine.write(value as i16),
            Output::Cursor => self.engine.set_cursor(value as u16),
            Output::Pass => self.engine.command(value),
            Output::Soft | Output::Report | Output::SoftSlot => {}
        }
        true
    }

    fn margins(&self) -> &[i16] {
        &self.engine.margins()[..self.bits]
    }
}
