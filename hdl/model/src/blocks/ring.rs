//! The sample ring. Samples wait in it at 48 kS/s, so that a stretch can be read again with other
//! timing or another carrier.

use crate::Sample;

/// Samples in the ring.
pub const RING: usize = 8192;
/// Samples before the first that read as zero.
pub const PRIMED: usize = 512;

/// The ring's state. Samples are numbered from reset, modulo 2^16.
pub struct Ring {
    samples: Box<[Sample; RING]>,
    written: u16,
}

impl Default for Ring {
    fn default() -> Self {
        Self {
            samples: Box::new([Sample::ZERO; RING]),
            written: 0,
        }
    }
}

impl Ring {
    /// Adds samples.
    #[inline(always)]
    pub fn write(&mut self, mut samples: &[Sample]) {
        while !samples.is_empty() {
            let room = &mut self.samples[usize::from(self.written) % RING..RING];
            let count = room.len().min(samples.len());
            room[..count].copy_from_slice(&samples[..count]);
            self.written = self.written.wrapping_add(count as u16);
            samples = &samples[count..];
        }
    }

    /// Whether `count` samples from number `first` on have come.
    pub fn has(&self, first: u16, count: usize) -> bool {
        isize::from(self.written.wrapping_sub(first) as i16) >= count as isize
    }

    /// The sample of that number.
    #[inline(always)]
    pub fn at(&self, number: u16) -> Sample {
        self.samples[usize::from(number) % RING]
    }

    /// `count` samples from number `first` on, in two pieces.
    #[inline(always)]
    pub fn stretch(&self, first: u16, count: usize) -> [&[Sample]; 2] {
        let (earlier, later) = self.samples.split_at(usize::from(first) % RING);
        let before_the_end = count.min(later.len());
        [&later[..before_the_end], &earlier[..count - before_the_end]]
    }
}
