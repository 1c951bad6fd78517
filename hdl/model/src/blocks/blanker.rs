//! The impulse blanker. It zeroes a sample that is over four times the running mean of |I| + |Q|,
//! before any filter can smear it.
//!
//! The mean is over about eight samples and includes those zeroed, so a signal that starts
//! abruptly loses only its first three.

use crate::Sample;

/// The blanker's state.
#[derive(Clone, Copy, Default)]
pub struct Blanker {
    /// Eight times the mean.
    sum: u32,
}

impl Blanker {
    /// Takes a sample, and gives it back or zero.
    #[inline(always)]
    pub fn push(&mut self, sample: Sample) -> Sample {
        // One's complement magnitudes, which need no carry.
        let size = (sample.re ^ (sample.re >> 15)) as u32 + (sample.im ^ (sample.im >> 15)) as u32;
        // The sum never falls below seven, so the faintest signals pass.
        let click = size > (self.sum >> 1 | 3);
        self.sum = (self.sum + size) - (self.sum >> 3);
        if click { Sample::ZERO } else { sample }
    }

    /// The same for many samples.
    pub fn run(&mut self, samples: &mut [Sample]) {
        let mut state = *self;
        samples
            .iter_mut()
            .for_each(|sample| *sample = state.push(*sample));
        *self = state;
    }
}
