//! Tells a channel that holds only white noise from one that is worth a receiver's time.

use std::sync::Arc;

use rustfft::{Fft, FftPlanner};

use crate::{Block, Iq};

/// Bands of 3 kHz.
const BANDS: usize = 16;
/// Those on each side of the centre that are compared. A resampler's filter falls beyond them.
const COMPARED: usize = 5;
/// Transforms in a window of 0.1 s. The power of noise in a band then varies by 5.8 %.
const TRANSFORMS: usize = 300;
/// Noise has a band this far above the mean about once a day. A signal at an Eb/N0 of 0 dB, which
/// no receiver reads, has one about twice the mean.
const UNEVEN: f32 = 1.33;

/// Watches whether the spectrum is flat.
///
/// Anything else counts as a signal, such as a neighbour or noise behind a channel filter.
pub struct Occupancy {
    transform: Arc<dyn Fft<f32>>,
    window: Vec<Iq>,
}

impl Default for Occupancy {
    fn default() -> Self {
        Self {
            transform: FftPlanner::new().plan_fft_forward(BANDS),
            window: Vec::new(),
        }
    }
}

impl Occupancy {
    /// Takes the next samples, and says whether they complete a tenth of a second that may hold a
    /// signal. Audio always may.
    pub fn feed(&mut self, block: Block<'_>) -> bool {
        let Block::Iq(mut samples) = block else {
            return true;
        };
        let mut occupied = false;
        while let Some((now, later)) =
            samples.split_at_checked(BANDS * TRANSFORMS - self.window.len())
        {
            self.window.extend(now);
            occupied |= self.is_uneven();
            self.window.clear();
            samples = later;
        }
        self.window.extend(samples);
        occupied
    }

    fn is_uneven(&mut self) -> bool {
        self.transform.process(&mut self.window);
        let (mut powers, mut steady) = ([0.0; BANDS], Iq::ZERO);
        for bands in self.window.as_chunks::<BANDS>().0 {
            (powers.iter_mut().zip(bands)).for_each(|(power, band)| *power += band.norm_sqr());
            steady += bands[0];
        }
        // Many tuners add a constant.
        powers[0] -= steady.norm_sqr() / TRANSFORMS as f32;
        powers.rotate_right(COMPARED);
        let compared = &powers[..=2 * COMPARED];
        let mean = compared.iter().sum::<f32>() / compared.len() as f32;
        !compared.iter().all(|&power| power <= UNEVEN * mean)
    }
}

#[cfg(test)]
mod tests {
    use twoslot_channel::{Channel, LogicalChannel, downlink, uplink};

    use super::*;
    use crate::Hertz;

    /// The share of the tenths of a second that are occupied.
    fn occupied(channel: Channel, signal: &[twoslot_channel::Iq]) -> f64 {
        let received = channel.eb_n0_db(0.0).apply(signal).into_iter();
        let samples = Vec::from_iter(received.map(|s| Iq::new(s.re as f32, s.im as f32)));
        let mut occupancy = Occupancy::default();
        let count = samples
            .chunks(1000)
            .filter(|block| occupancy.feed(Block::Iq(block)))
            .count();
        count as f64 / (samples.len() / 4800) as f64
    }

    #[test]
    fn noise_with_a_constant_is_no_signal() {
        let channel = Channel::new(1).dc_offset(twoslot_channel::Iq::new(3.0, -2.0));
        assert_eq!(
            occupied(channel, &vec![Default::default(); 20 * 48_000]),
            0.0
        );
    }

    #[test]
    fn a_signal_too_weak_to_read_is_still_noticed() {
        let channel = || Channel::new(1).carrier_offset(Hertz(1500.0));
        assert_eq!(occupied(channel(), &downlink(100, 1).samples), 1.0);
        assert!(occupied(channel(), &uplink(100, LogicalChannel::Zero, 1).samples) > 0.8);
    }
}
