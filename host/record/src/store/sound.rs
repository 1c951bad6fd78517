//! A call's sound, as WAV and as MP3.

use std::io;
use std::sync::OnceLock;
use std::time::Duration;

use hound::WavReader;
use rusty_mp3::{Mp3Encoder, Mp3EncoderConfig};
use twoslot_dsp::Resampler;

use crate::calls::wav_header;

/// Samples a second.
pub const RATE: u32 = 8000;
const MP3_KBPS: u32 = 16;

/// How long so many samples last.
pub fn duration(samples: usize) -> Duration {
    Duration::from_secs(samples as u64) / RATE
}

/// How many samples last so long.
pub fn samples(duration: Duration) -> usize {
    (duration * RATE).as_secs() as usize
}

/// A call's samples, and their files, each made when it is first wanted.
#[derive(Debug, Default)]
pub struct Sound {
    samples: Vec<i16>,
    wav: OnceLock<Vec<u8>>,
    mp3: OnceLock<Vec<u8>>,
}

impl Sound {
    pub fn new(samples: Vec<i16>) -> Self {
        Self {
            samples,
            ..Self::default()
        }
    }

    pub fn from_wav(bytes: &[u8]) -> io::Result<Self> {
        let samples = WavReader::new(bytes).and_then(|reader| reader.into_samples().collect());
        samples.map(Self::new).map_err(io::Error::other)
    }

    pub fn is_empty(&self) -> bool {
        self.samples.is_empty()
    }

    pub fn wav(&self) -> &[u8] {
        self.wav.get_or_init(|| {
            let mut bytes =
                wav_header(2 * self.samples.len() as u64).expect("a call lasts an hour at most");
            bytes.extend(self.samples.iter().flat_map(|sample| sample.to_le_bytes()));
            bytes
        })
    }

    pub fn mp3(&self) -> &[u8] {
        self.mp3.get_or_init(|| self.mp3_at(RATE))
    }

    /// `rate` must be one of MP3's.
    pub fn mp3_at(&self, rate: u32) -> Vec<u8> {
        let mut resampler = Resampler::new(RATE, rate);
        let mut encoder = Mp3Encoder::new(Mp3EncoderConfig {
            bitrate_kbps: MP3_KBPS,
            vbr_quality: None,
        });
        for second in self.samples.chunks(RATE as usize).chain([&[][..]]) {
            let mut samples = Vec::from_iter(second.iter().map(|&x| f32::from(x) / 32_768.0));
            resampler.run(&mut samples, second.is_empty());
            encoder
                .push_pcm_f32(&samples, 1, rate)
                .expect("MP3 has this rate");
        }
        encoder.finish();
        std::iter::from_fn(|| encoder.next_packet().ok())
            .flatten()
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn mp3_has_the_standard_header_and_the_length_of_the_sound() {
        let sound = Sound::from_wav(Sound::new(crate::testing::tone(5.0)).wav()).unwrap();
        // MPEG 2.5 at 8000 Hz and MPEG 2 at 22050 Hz: Layer III, 16 kb/s, mono.
        for (mp3, header) in [
            (sound.mp3().to_vec(), [0xFF, 0xE3, 0x28]),
            (sound.mp3_at(22_050), [0xFF, 0xF3, 0x20]),
        ] {
            let frames = mp3
                .windows(3)
                .filter(|bytes| [bytes[0], bytes[1], bytes[2] & 0xFC] == header);
            assert!(frames.count() > 60);
            assert!((10_000..11_000).contains(&mp3.len()), "{}", mp3.len());
        }
    }
}
