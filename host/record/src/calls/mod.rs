//! The recorder: each call's voice and record, as files.
//!
//! No name from a file or from the air goes into a path.

mod record;
mod summary;
mod voice_file;
mod whole_file;

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use chrono::{DateTime, Datelike, Utc};
use summary::Summary;
use twoslot_receive::{Call, Content, Event, Output};
use voice_file::VoiceFile;
pub use voice_file::wav_header;
pub(crate) use whole_file::draft;
pub use whole_file::{replace_whole, write_whole};

use crate::talkgroups::Talkgroups;

/// Checks that a system's short name can be a folder's.
pub fn parse_name(text: &str) -> Result<String, String> {
    let plain = text
        .bytes()
        .all(|byte| byte.is_ascii_alphanumeric() || b"-_".contains(&byte));
    match plain && (1..=64).contains(&text.len()) {
        true => Ok(text.into()),
        false => Err("a name has 1 to 64 letters, digits, - and _".into()),
    }
}

/// What a site's files need beside its calls.
struct Site {
    name: String,
    /// When the input began: as its first event says, or else when the run did.
    start: Option<DateTime<Utc>>,
    summary: Summary,
}

/// A call's voice as it came, and for P25 the sound that was made of that.
#[derive(Default)]
struct Voice {
    received: VoiceFile,
    decoded: VoiceFile,
}

impl Voice {
    fn finish(self, call: &mut Call, folder: &Path, stem: &str) -> Result<()> {
        let path = call.files.voice.insert(self.received.finish(folder, stem)?);
        // The name may have been numbered.
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        if !call.encrypted && !self.decoded.is_empty() {
            call.files.sound = Some(self.decoded.finish(folder, &stem)?);
        }
        Ok(())
    }
}

/// Saves calls, adds their files to their ends, and passes all events on to the next output.
/// Behind [`Speech`](twoslot_receive::Speech), it saves a WAV file beside each clear call's frames.
///
/// A call's files are in place before it is said to have ended. One that cannot be saved is
/// reported as a fault, and fails the run at its end.
pub struct Recorder<O> {
    folder: PathBuf,
    site: Option<Site>,
    /// By system and number. An error is kept until the call ends.
    voices: HashMap<(Option<Arc<str>>, u64), Result<Voice>>,
    failures: u64,
    next: O,
}

impl<O: Output> Recorder<O> {
    /// Saves only the voice, in `folder` itself, under the call's time into the input.
    pub fn of_voice(folder: &Path, next: O) -> Result<Self> {
        fs::create_dir_all(folder).with_context(|| folder.display().to_string())?;
        Ok(Self {
            folder: folder.into(),
            site: None,
            voices: HashMap::new(),
            failures: 0,
            next,
        })
    }

    /// Saves voice and records in `out/name/YEAR/MONTH/DAY`, and keeps a summary of the site.
    pub fn of_site(out: &Path, name: &str, talkgroups: Talkgroups, next: O) -> Result<Self> {
        let name = parse_name(name).map_err(anyhow::Error::msg)?;
        let recorder = Self::of_voice(&out.join(&name), next)?;
        Ok(Self {
            site: Some(Site {
                name,
                start: None,
                summary: Summary::new(talkgroups),
            }),
            ..recorder
        })
    }

    fn add(&mut self, event: &Event, number: u64, add: impl FnOnce(&mut Voice) -> Result<()>) {
        let voice = self
            .voices
            .entry((event.system.clone(), number))
            .or_insert_with(|| Ok(Voice::default()));
        if let Ok(Err(error)) = voice.as_mut().map(add) {
            *voice = Err(error);
        }
    }

    fn save(&self, call: &mut Call, voice: Option<Result<Voice>>) -> Result<()> {
        // An LTR channel that turns out not to have carried the call had someone else's voice.
        let voice = voice.filter(|_| call.unheard.is_none()).transpose()?;
        let Some(site) = &self.site else {
            let stem = plain_stem(call);
            return voice.map_or(Ok(()), |voice| voice.finish(call, &self.folder, &stem));
        };
        let start = call
            .utc
            .unwrap_or(site.start.unwrap_or_default() + call.start);
        let folder = self.folder.join(format!(
            "{}/{}/{}",
            start.year(),
            start.month(),
            start.day()
        ));
        fs::create_dir_all(&folder).with_context(|| folder.display().to_string())?;
        let record = record::of(call, start, &site.name);
        let stem = record.stem();
        // The record comes last, so that whoever waits for it finds the voice there.
        voice.map_or(Ok(()), |voice| voice.finish(call, &folder, &stem))?;
        let record = record::text(&record, call);
        call.files.record = Some(write_whole(&folder, &stem, ".json", record.as_bytes())?);
        Ok(())
    }

    fn keep(&mut self, event: &mut Event) -> Result<()> {
        if let Some(site) = self.site.as_mut().filter(|site| site.start.is_none()) {
            site.start = Some(event.utc.map_or_else(Utc::now, |utc| utc - event.t));
        }
        match &mut event.content {
            &mut Content::Voice(number, frame) => self.add(event, number, |voice| {
                voice.received.add_frame(&frame.frame)
            }),
            Content::Sound(number, sound) => {
                let (number, sound) = (
                    *number,
                    Vec::from_iter(sound.iter().map(|value| (value * 32_768.0).round() as i16)),
                );
                self.add(event, number, |voice| voice.received.add_sound(sound));
            }
            Content::Audio(number, sound) => {
                let (number, sound) = (*number, sound.clone());
                self.add(event, number, |voice| match voice.received.is_sound() {
                    true => Ok(()),
                    false => voice.decoded.add_sound(sound),
                });
            }
            Content::CallEnd(call) => {
                let voice = self.voices.remove(&(event.system.clone(), call.number));
                self.save(call, voice).with_context(|| {
                    format!(
                        "the call at {:.3} s could not be saved",
                        call.start.as_secs_f64()
                    )
                })?;
            }
            Content::Summary(state) => {
                if let Some(Site {
                    name,
                    start: Some(start),
                    summary,
                }) = &mut self.site
                {
                    summary
                        .write(&self.folder, name, *start, event.t, state)
                        .context("the site's summary could not be saved")?;
                }
            }
            _ => {}
        }
        Ok(())
    }
}

fn plain_stem(call: &Call) -> String {
    let start = Some(format!("{:010.3}", call.start.as_secs_f64()));
    let to = call.destination.map(|to| format!("{}{to}", to.kind()));
    let from = call.source.map(|source| format!("from{source}"));
    let lch = call.lch.map(|lch| format!("lch{lch}"));
    let encrypted = call.encrypted.then(|| "encrypted".into());
    Vec::from_iter([start, to, from, lch, encrypted].into_iter().flatten()).join("-")
}

impl<O: Output> Output for Recorder<O> {
    fn take(&mut self, events: Vec<Event>) -> Result<()> {
        let mut kept = Vec::with_capacity(events.len());
        for mut event in events {
            if let Err(error) = self.keep(&mut event) {
                self.failures += 1;
                let mut fault = Event::new(event.t, Content::Fault(format!("{error:#}")));
                (fault.utc, fault.system) = (event.utc, event.system.clone());
                kept.push(fault);
            }
            kept.push(event);
        }
        self.next.take(kept)
    }

    fn finish(&mut self) -> Result<()> {
        let finished = self.next.finish();
        ensure!(
            self.failures == 0,
            "{} call(s) or summaries could not be saved in {}",
            self.failures,
            self.folder.display()
        );
        finished
    }
}
