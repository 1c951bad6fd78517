//! `twoslot voice`: saved frames to sound.

use std::fs;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use serde_json::Value;
use twoslot_protocol::call::{Codec, Privacy, TimedFrame, VoiceFileError, VoiceFrame};
use twoslot_record::calls::wav_header;
use twoslot_record::play::Speaker;
use twoslot_source::files;
use twoslot_vocoder::{CallSound, FRAME_SAMPLES, looks_encrypted};

use crate::args::keep_inputs;
use crate::failure::Usage;
use crate::terminal::note;

/// The longest file, in bytes: over seven hours.
const LARGEST: u64 = 16 << 20;
const CODECS: [Codec; 2] = [Codec::FullRate, Codec::HalfRate];

#[derive(clap::Args)]
#[command(after_help = "Examples:
  twoslot voice call.imb -o call.wav
  twoslot voice calls
  twoslot voice call.amb --play
  twoslot voice call.amb -o - | aplay -f S16_LE -r 8000")]
pub struct Args {
    /// .imb or .amb files, or folders to search for them; - is standard input
    #[arg(value_name = "IN", required = true)]
    inputs: Vec<PathBuf>,
    /// A WAV file, a folder for several, or - for raw 16-bit samples at 8 kHz on standard output
    /// [default: beside each input]
    #[arg(short, long, value_name = "OUT", visible_alias = "out")]
    output: Option<PathBuf>,
    /// Play the sound. Files are then written only with --output
    #[arg(long)]
    play: bool,
    /// Leave the level as it was sent
    #[arg(long)]
    no_level: bool,
    /// Replace WAV files that exist, and decode frames that seem to be encrypted
    #[arg(long)]
    force: bool,
}

/// An input, and its name below the folder that it was found in.
type Found = (PathBuf, PathBuf);

fn is_standard(path: &Path) -> bool {
    path == Path::new("-")
}

fn has_suffix(path: &Path, suffix: &str) -> bool {
    path.extension()
        .is_some_and(|own| own.eq_ignore_ascii_case(suffix))
}

/// Links to folders are not followed, since they can make a loop.
fn search(folder: &Path, below: &Path, found: &mut Vec<Found>) -> Result<()> {
    let entries = fs::read_dir(folder).and_then(Iterator::collect::<Result<Vec<_>, _>>);
    let mut entries = entries.with_context(|| folder.display().to_string())?;
    entries.sort_by_key(fs::DirEntry::file_name);
    for entry in entries {
        let (path, name) = (entry.path(), below.join(entry.file_name()));
        if entry.file_type()?.is_dir() {
            search(&path, &name, found)?;
        } else if path.is_file() && (has_suffix(&path, "imb") || has_suffix(&path, "amb")) {
            found.push((path, name));
        }
    }
    Ok(())
}

pub fn run(args: &Args) -> Result<()> {
    let mut found = Vec::new();
    for input in &args.inputs {
        let known = found.len();
        match input.is_dir() {
            true => search(input, Path::new(""), &mut found)?,
            false => found.push((input.clone(), input.file_name().unwrap_or_default().into())),
        }
        ensure!(
            found.len() > known,
            "{}: there is no .imb or .amb file in it",
            input.display()
        );
    }
    let is_one = args.inputs.len() == 1 && !args.inputs[0].is_dir();
    match &args.output {
        Some(output) if !is_one && has_suffix(output, "wav") && !output.is_dir() => {
            bail!(Usage(
                "for several files, --output must be a folder or -".into()
            ))
        }
        None if !args.play && args.inputs.iter().any(|input| is_standard(input)) => {
            bail!(Usage("standard input needs --output or --play".into()))
        }
        _ => {}
    }
    let opened = args.play.then(Speaker::open).transpose();
    let mut speaker = opened.unwrap_or_else(|error| {
        note(format_args!("{error}, so nothing is played"));
        None
    });

    let (mut failed, mut written) = (0, Vec::new());
    for (input, name) in &found {
        let target = match &args.output {
            Some(output) if is_standard(output) || is_one && !is_folder(output) => {
                Some(output.clone())
            }
            Some(folder) => Some(folder.join(name).with_extension("wav")),
            None => (!args.play).then(|| input.with_extension("wav")),
        };
        // X.amb and X.imb would both be X.wav.
        let target = target.map(|target| match input.extension() {
            Some(suffix) if written.contains(&target) && !is_standard(&target) => {
                target.with_extension(format!("{}.wav", suffix.display()))
            }
            _ => target,
        });
        written.extend(target.clone());
        match convert(args, input, target.as_deref(), &mut speaker) {
            Err(error) if !is_one && !error.is::<std::io::Error>() => {
                note(format_args!("{error:#}"));
                failed += 1;
            }
            outcome => outcome?,
        }
    }
    ensure!(failed == 0, "{failed} of {} files failed", found.len());
    Ok(())
}

fn is_folder(path: &Path) -> bool {
    path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator)
}

fn convert(
    args: &Args,
    input: &Path,
    target: Option<&Path>,
    speaker: &mut Option<Speaker>,
) -> Result<()> {
    let name = input.display();
    if let Some(target) = target {
        keep_inputs(target, &[input])?;
        // The WAV that a receiver saved keeps the call's time, which this one could not.
        if target.exists() && !args.force && args.output.as_deref() != Some(target) {
            note(format_args!(
                "{} exists, and is kept; --force replaces it",
                target.display()
            ));
            return Ok(());
        }
    }
    let (codec, frames, damage) = read(input)?;
    let sound = if !args.force && (is_recorded_as_encrypted(input) || looks_encrypted(&frames)) {
        note(format_args!(
            "{name} seems to be encrypted, so its sound is silence; --force decodes it"
        ));
        vec![0; FRAME_SAMPLES * frames.len()]
    } else {
        decode(codec, &frames, args.no_level).with_context(|| name.to_string())?
    };
    target.map_or(Ok(()), |target| write(target, &sound))?;
    if let Some(Err(error)) = speaker.as_mut().map(|speaker| speaker.play(&sound)) {
        note(error);
        *speaker = None;
    }
    damage.map_or(Ok(()), |damage| {
        bail!("{name}: {damage}; the frames before it were decoded")
    })
}

/// The frames that are whole, and what is wrong with the rest.
fn read(path: &Path) -> Result<(Codec, Vec<VoiceFrame>, Option<VoiceFileError>)> {
    let (name, mut bytes) = (path.display(), Vec::new());
    let read = files::open(path)?.take(LARGEST + 1).read_to_end(&mut bytes);
    read.or_else(|error| bail!("{name}: {error}"))?;
    let codec = CODECS
        .into_iter()
        .find(|codec| bytes.starts_with(codec.file_header().as_bytes()));
    let codec = codec.with_context(|| {
        format!("{name}: not a voice file, which starts with \".imb\" or \".amb\"")
    })?;
    ensure!(
        bytes.len() as u64 <= LARGEST,
        "{name}: larger than {} MiB",
        LARGEST >> 20
    );
    let damage = codec.parse_file(&bytes).err();
    let frames = (0..=bytes.len())
        .rev()
        .find_map(|length| codec.parse_file(&bytes[..length]).ok());
    Ok((codec, frames.unwrap_or_default(), damage))
}

/// Whether its name says so, as `rx` names it, or the call's record beside it.
fn is_recorded_as_encrypted(input: &Path) -> bool {
    if input
        .file_stem()
        .is_some_and(|stem| stem.to_string_lossy().contains("-encrypted"))
    {
        return true;
    }
    let path = input.with_extension("json");
    let text = path.is_file().then(|| fs::read(path).ok()).flatten();
    let record = text.and_then(|text| serde_json::from_slice::<Value>(&text).ok());
    record.is_some_and(|record| record["encrypted"] == true || record["encrypted"] == 1)
}

fn decode(codec: Codec, frames: &[VoiceFrame], as_sent: bool) -> Result<Vec<i16>> {
    let (mut call, mut sound) = (CallSound::new(codec)?, Vec::new());
    if as_sent {
        call = call.without_levelling();
    }
    for &frame in frames {
        let (time, confidence, privacy) = (Duration::ZERO, None, Privacy::Clear);
        call.push(
            &TimedFrame {
                time,
                frame,
                confidence,
                privacy,
            },
            &mut sound,
        );
    }
    call.finish(true, &mut sound);
    Ok(sound)
}

/// Only standard output gives a bare I/O error, which ends the whole run.
fn write(target: &Path, sound: &[i16]) -> Result<()> {
    let bytes = Vec::from_iter(sound.iter().flat_map(|sample| sample.to_le_bytes()));
    if is_standard(target) {
        let mut output = std::io::stdout().lock();
        return Ok(output.write_all(&bytes).and_then(|()| output.flush())?);
    }
    let (folder, bytes) = (
        target.parent().unwrap_or(Path::new("")),
        [wav_header(bytes.len() as u64)?, bytes].concat(),
    );
    let written = fs::create_dir_all(folder).and_then(|()| fs::write(target, bytes));
    written.or_else(|error| bail!("{}: {error}", target.display()))
}
