//! One-channel WAV and FLAC files, read.

use std::io::BufRead;

use super::Cause;

type Input = Box<dyn BufRead + Send>;

pub(super) enum Sound {
    Wav(hound::WavReader<Input>),
    Flac(claxon::FlacReader<Input>),
}

fn full_scale(bits: u32) -> f32 {
    (bits as f32 - 1.0).exp2()
}

impl Sound {
    pub fn wav(input: Input) -> Result<Self, Cause> {
        Ok(Self::Wav(hound::WavReader::new(input)?))
    }

    pub fn flac(input: Input) -> Result<Self, Cause> {
        Ok(Self::Flac(claxon::FlacReader::new(input)?))
    }

    /// The rate in the header, if the file has one channel.
    pub fn rate(&self) -> Result<u32, Cause> {
        let (channels, rate) = match self {
            Self::Wav(wav) => (wav.spec().channels.into(), wav.spec().sample_rate),
            Self::Flac(flac) => (flac.streaminfo().channels, flac.streaminfo().sample_rate),
        };
        match channels {
            1 => Ok(rate),
            _ => Err(Cause::Channels(channels)),
        }
    }

    /// Appends about `count` samples, none at the end. Those before a fault are appended too.
    pub fn read(&mut self, count: usize, out: &mut Vec<f32>) -> Result<(), Cause> {
        match self {
            Self::Wav(wav) if wav.spec().sample_format == hound::SampleFormat::Float => {
                for sample in wav.samples::<f32>().take(count) {
                    out.push(sample?);
                }
            }
            Self::Wav(wav) => {
                let scale = full_scale(wav.spec().bits_per_sample.into());
                for sample in wav.samples::<i32>().take(count) {
                    out.push(sample? as f32 / scale);
                }
            }
            Self::Flac(flac) => {
                let scale = full_scale(flac.streaminfo().bits_per_sample);
                if let Some(block) = flac.blocks().read_next_or_eof(Vec::new())? {
                    out.extend(block.channel(0).iter().map(|&s| s as f32 / scale));
                }
            }
        }
        Ok(())
    }
}
