//! Where the sound of calls goes, beside their files.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use twoslot_receive::{Output, Pace, Queue, Speech};
use twoslot_record::play::{Player, RawSound};
use twoslot_source::files;

use super::Printer;
use crate::args::keep_inputs;
use crate::failure::Usage;
use crate::terminal;

#[derive(clap::Args)]
#[group(id = "sound output")]
pub struct SoundOutput {
    /// Play the calls on the sound card, one at a time: an emergency first, and then by priority
    #[arg(long)]
    play: bool,
    /// Write that sound as raw 16-bit samples at 8 kHz; - is standard output, and then no event is
    /// printed
    #[arg(long, value_name = "FILE")]
    pcm: Option<PathBuf>,
}

impl SoundOutput {
    /// Whether any sound is asked for.
    pub fn is_wanted(&self) -> bool {
        self.play || self.pcm.is_some()
    }

    /// The printer of events, which gives only warnings if the sound has standard output. It is
    /// `insisted` on by an option that asks for a form of output.
    pub fn printer(&self, printer: Printer, insisted: bool) -> Result<Printer> {
        if self.pcm.as_deref() != Some(Path::new("-")) {
            return Ok(printer);
        }
        ensure!(
            !insisted,
            Usage("--pcm - takes standard output, so nothing else can be shown there".into())
        );
        Ok(printer.only_warnings())
    }

    /// Puts the voice decoder before `output`, if that `saves` calls or sound is asked for.
    pub fn around(
        &self,
        output: Box<dyn Output>,
        saves: bool,
        input: &Path,
        pace: &Pace,
    ) -> Result<Box<dyn Output>> {
        let mut outputs: Vec<Box<dyn Output>> = Vec::new();
        if let Some(path) = &self.pcm {
            keep_inputs(path, &[input])?;
            let raw = RawSound::new(files::create(path)?);
            outputs.push(Box::new(Queue::new("the raw sound", raw, pace.clone())));
        }
        if self.play {
            let player = Player::open(pace.clone(), terminal::interrupted);
            outputs.push(Box::new(Queue::new("the sound card", player, pace.clone())));
        }
        if outputs.is_empty() && !saves {
            return Ok(output);
        }
        outputs.push(output);
        Ok(Box::new(Speech::new(outputs)))
    }
}
