//! The blocks of the compact build.

use fearless_simd::Level;

use super::Blocks;
use super::detector::Detector;
use crate::blocks::reader::Reader;
use crate::blocks::ring::Ring;
use crate::blocks::{pack, unpack};
use crate::control::ports::{COUNT_MASK, Input, Output};
use crate::{Build, Role, Sample};

pub struct Compact {
    vectors: Option<Level>,
    reader: Reader,
    /// What the last read gave, before the gain and after.
    filtered: Vec<Sample>,
    scaled: Vec<Sample>,
    detector: Option<Detector>,
}

impl Compact {
    pub fn new(role: Role, vectors: Option<Level>) -> Self {
        Self {
            vectors,
            reader: Reader::new(role),
            filtered: Vec::new(),
            scaled: Vec::new(),
            detector: role.link().map(|link| Detector::new(link, vectors)),
        }
    }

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

impl Blocks for Compact {
    const BUILD: Build = Build::Compact;

    fn ring(&mut self) -> &mut Ring {
        &mut self.reader.ring
    }

    #[inline]
    fn input(&mut self, port: Input) -> i32 {
        match (port, &mut self.detector) {
            (Input::Sample, _) => self.scaled.last().copied().map_or(0, pack),
            (Input::Level, _) => self.reader.level(),
            (_, detector) => detector.as_mut().map_or(0, |detector| detector.input(port)),
        }
    }

    #[inline]
    fn output(&mut self, port: Output, value: i32) -> bool {
        match port {
            Output::Phase => self.reader.phase = value as u16,
            Output::Frequency => self.reader.frequency = value as u16,
            Output::Gain => self.reader.gain = unpack(value),
            Output::Seek => self.reader.seek(value),
            Output::Read => return self.read(value),
            port => self
                .detector
                .iter_mut()
                .for_each(|detector| detector.output(port, value)),
        }
        true
    }

    fn margins(&self) -> &[i16] {
        self.detector.as_ref().map_or(&[], Detector::margins)
    }
}
