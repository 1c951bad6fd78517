//! Saves each LTR call's voice as a WAV file, which gets its name when it is whole.

use std::collections::VecDeque;
use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result};
use twoslot_dsp::{Block, Kind};
use twoslot_phy::ltr::{FULL_SCALE, VOICE_RATE};
use twoslot_protocol::ltr::Word;
use twoslot_source::files::{Format, Sink};
use twoslot_trunking::ltr::Call;

use crate::rx::create_unique;

/// Voice samples kept: more than a call takes to be confirmed, or to be given up.
const MEMORY: usize = 15 * VOICE_RATE as usize;

struct Take {
    call: Call,
    part: PathBuf,
    sink: Sink,
    /// The number of the next voice sample for the file.
    next: u64,
}

pub struct Recorder {
    folder: PathBuf,
    /// Seconds into the input of the first sample.
    origin: f64,
    voice: VecDeque<f32>,
    count: u64,
    takes: Vec<Take>,
}

impl Recorder {
    pub fn new(folder: PathBuf, origin: f64) -> Self {
        Self {
            folder,
            origin,
            voice: VecDeque::new(),
            count: 0,
            takes: Vec::new(),
        }
    }

    pub fn feed(&mut self, voice: &[f32]) {
        self.voice.drain(..self.voice.len().saturating_sub(MEMORY));
        self.voice
            .extend(voice.iter().map(|hertz| hertz / FULL_SCALE));
        self.count += voice.len() as u64;
    }

    pub fn begin(&mut self, call: &Call) -> Result<()> {
        let (part, _) = create_unique(&self.folder, "call", ".wav.part")?;
        let sink = Sink::create_for(&part, Some(Format::Wav), Kind::Audio, VOICE_RATE, None)?;
        let next = (call.first.as_secs_f64() * f64::from(VOICE_RATE)) as u64;
        self.takes.push(Take {
            call: *call,
            part,
            sink,
            next,
        });
        Ok(())
    }

    /// Writes the voice so far for the call that a word is about. The noise after a call that
    /// fades away is never written.
    pub fn confirm(&mut self, word: Word) -> Result<()> {
        let fields = word.fields();
        for take in &mut self.takes {
            if (take.call.group.home().number(), take.call.group.id()) == (fields.home, fields.id) {
                let owed = self
                    .count
                    .saturating_sub(take.next)
                    .min(self.voice.len() as u64) as usize;
                let voice: Vec<f32> = self
                    .voice
                    .range(self.voice.len() - owed..)
                    .copied()
                    .collect();
                take.sink.write(Block::Audio(&voice))?;
                take.next = self.count;
            }
        }
        Ok(())
    }

    /// Completes a call's file and gives its path, unless the call proved not to be `here`.
    pub fn end(&mut self, call: &Call, here: bool) -> Result<Option<PathBuf>> {
        let same = |take: &mut Take| (take.call.group, take.call.first) == (call.group, call.first);
        let Some(Take { part, sink, .. }) = self.takes.extract_if(.., same).next() else {
            return Ok(None);
        };
        sink.finish()?;
        if !here {
            return fs::remove_file(&part)
                .map(|()| None)
                .with_context(|| part.display().to_string());
        }
        let stem = format!(
            "{:010.3}-group{}",
            self.origin + call.first.as_secs_f64(),
            call.group
        );
        let (path, _) = create_unique(&self.folder, &stem, ".wav")?;
        fs::rename(&part, &path).with_context(|| path.display().to_string())?;
        Ok(Some(path))
    }
}
