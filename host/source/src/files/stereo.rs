//! Tells IQ from discriminator audio in a file of two channels.
//!
//! I and Q are equally strong and unrelated. Audio is in one channel, or the same in both.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;

use super::Channels;
use super::decoder::Decoder;
use super::wav::Header;
use super::{Cause, stream};

/// The places at which a file is looked at, and the samples at each.
const PLACES: u64 = 64;
const WINDOW: u64 = 4096;
/// The samples of a FLAC file that are looked at. It cannot be read in places.
const FLAC_SAMPLES: u64 = 1 << 24;
/// The ratio of powers from which one channel counts as empty.
const LOPSIDED: f64 = 10.0;
/// The correlation from which the channels count as the same.
const ALIKE: f64 = 0.9;

#[derive(Default)]
pub(super) struct Comparison {
    left: f64,
    right: f64,
    product: f64,
}

impl Comparison {
    /// Takes a stretch of interleaved samples.
    pub fn add(&mut self, numbers: &[f32]) {
        let pairs = numbers
            .as_chunks::<2>()
            .0
            .iter()
            .map(|pair| pair.map(f64::from));
        let pairs = pairs.filter(|[left, right]| (left + right).is_finite());
        let count = pairs.clone().count() as f64;
        let mean = [0, 1].map(|side| pairs.clone().map(|pair| pair[side]).sum::<f64>() / count);
        for [left, right] in pairs.map(|[left, right]| [left - mean[0], right - mean[1]]) {
            self.left += left * left;
            self.right += right * right;
            self.product += left * right;
        }
    }

    /// Takes stretches from all over a WAV file, which may begin with silence.
    pub fn add_file(&mut self, path: &Path, header: &Header) -> io::Result<()> {
        let mut file = File::open(path)?;
        let size = header.layout.size() as u64;
        let samples = file.metadata()?.len().saturating_sub(header.start) / size;
        for first in (0..samples).step_by((samples / PLACES).max(WINDOW) as usize) {
            let (mut bytes, mut numbers) = (Vec::new(), Vec::new());
            file.seek(SeekFrom::Start(header.start + first * size))?;
            (&mut file).take(WINDOW * size).read_to_end(&mut bytes)?;
            header.layout.number.parse(&bytes, &mut numbers);
            // The last stretch may run into another chunk.
            if first == 0 || first + 2 * WINDOW < samples {
                self.add(&numbers);
            }
        }
        Ok(())
    }

    /// Takes the first minutes of a FLAC file. Damage is left for the reader to report.
    pub fn add_flac(&mut self, path: &Path) -> Result<(), Cause> {
        let (mut decoder, ..) = Decoder::flac(stream::buffered(File::open(path)?))?;
        let (mut numbers, mut done) = (Vec::new(), 0);
        while done < FLAC_SAMPLES
            && decoder.read(0, done, &mut numbers).is_ok()
            && !numbers.is_empty()
        {
            self.add(&numbers);
            done += numbers.len() as u64 / 2;
            numbers.clear();
        }
        Ok(())
    }

    pub fn is_silent(&self) -> bool {
        self.left + self.right == 0.0
    }

    pub fn verdict(&self) -> Channels {
        let (weaker, stronger) = (self.left.min(self.right), self.left.max(self.right));
        let audio =
            stronger > LOPSIDED * weaker || self.product.abs() > ALIKE * (weaker * stronger).sqrt();
        match audio {
            false => Channels::Iq,
            true if self.right > 2.0 * self.left => Channels::Right,
            true => Channels::Left,
        }
    }
}
