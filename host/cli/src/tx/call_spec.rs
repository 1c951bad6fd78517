//! A call to send, from `--call` or from a JSON event.

use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use serde::de::DeserializeOwned;
use serde_json::Value;
use twoslot_protocol::call::{Codec, Destination, Encryption, Talker, VoiceFrame};
use twoslot_protocol::ids::{AlgorithmId, GroupId, KeyId, UnitId};
use twoslot_protocol::message::{Object, from_hex};
use twoslot_protocol::p2::{Ess, Lch, SILENCE, TONE, Transmission};
use twoslot_source::files;

/// The latest time and the longest call, in seconds.
pub const LONGEST: f64 = 3600.0;
const FRAMES_A_SECOND: f64 = 50.0;
/// Three voice cycles.
const DEFAULT_FRAMES: f64 = 54.0;

const KEYS: &str = "group, target, telephone, source, lch, emergency, encrypted, algorithm, key_id, \
                    mi, start, duration, frames, file, voice";
/// What `rx` prints beside those.
const IGNORED: [&str; 10] = [
    "sound",
    "utc",
    "start_utc",
    "type",
    "t",
    "errors",
    "reason",
    "frequency",
    "nac",
    "comment",
];

/// Reads `KEY=VALUE,...` as the JSON object of a call. A key alone is a flag that is set.
pub fn parse_option(text: &str) -> Result<Object, String> {
    let member = |item: &str| {
        let (key, value) = item.split_once('=').unwrap_or((item, "true"));
        let (key, value) = (key.trim(), value.trim());
        // These stay text, so that digits in them are read as hex or as a name.
        let is_text = ["algorithm", "key_id", "mi", "file", "voice"].contains(&key);
        let parsed = serde_json::from_str(value).ok().filter(|_| !is_text);
        (key.to_owned(), parsed.unwrap_or(Value::from(value)))
    };
    let object: Object = text.split(',').map(member).collect();
    check_keys(&object).map_err(|error| error.to_string())?;
    Ok(object)
}

fn check_keys(object: &Object) -> Result<()> {
    let known = |key: &&String| KEYS.split(", ").chain(IGNORED).any(|known| known == *key);
    match object.keys().find(|key| !known(key)) {
        Some(key) => bail!("a call has no field {key:?}; its fields are {KEYS}"),
        None => Ok(()),
    }
}

/// The member `key`, unless it is absent or null.
pub fn member<T: DeserializeOwned>(object: &Object, key: &str) -> Result<Option<T>> {
    let value = object.get(key).filter(|value| !value.is_null());
    value
        .map(|value| T::deserialize(value).context(key.to_owned()))
        .transpose()
}

/// The member `key` as a time within the limit.
pub fn seconds(object: &Object, key: &str) -> Result<Option<f64>> {
    let seconds = member::<f64>(object, key)?;
    if let Some(seconds) = seconds.filter(|seconds| !(0.0..=LONGEST).contains(seconds)) {
        bail!("{key} is {seconds}, but must be 0 to {LONGEST} seconds");
    }
    Ok(seconds)
}

/// The member `lch`.
pub fn lch(object: &Object) -> Result<Option<Lch>> {
    let lch = |number: i64| u8::try_from(number).ok().and_then(Lch::new);
    let lch = |number| lch(number).with_context(|| format!("lch is {number}, but must be 0 or 1"));
    member(object, "lch")?.map(lch).transpose()
}

/// Reads the value of `--seconds`.
pub fn parse_seconds(text: &str) -> Result<f64, String> {
    let most = 24.0 * LONGEST;
    let seconds = text
        .parse()
        .ok()
        .filter(|&seconds| seconds > 0.0 && seconds <= most);
    seconds.ok_or(format!("it must be a number above 0, up to {most}"))
}

/// What is said in a call.
pub enum Voice {
    /// This many frames of the test tone.
    Tone(usize),
    Silence(usize),
    Frames(Vec<VoiceFrame>),
}

impl Voice {
    pub fn len(&self) -> usize {
        match self {
            Self::Tone(frames) | Self::Silence(frames) => *frames,
            Self::Frames(frames) => frames.len(),
        }
    }
}

pub struct CallSpec {
    pub talker: Talker,
    pub encryption: Encryption,
    pub indicator: [u8; 9],
    pub voice: Voice,
    /// In seconds.
    pub start: Option<f64>,
    pub file: Option<PathBuf>,
}

impl CallSpec {
    /// The call as Phase 2 sends it.
    pub fn transmission(&self, lch: Lch) -> Transmission {
        let (encryption, indicator) = (self.encryption, self.indicator);
        let frames = match &self.voice {
            Voice::Tone(frames) => vec![TONE; *frames],
            Voice::Silence(frames) => vec![SILENCE; *frames],
            Voice::Frames(frames) => frames.clone(),
        };
        Transmission {
            lch,
            talker: self.talker,
            ess: Ess {
                encryption,
                indicator,
            },
            frames,
        }
    }

    pub fn read(object: &Object, codec: Codec) -> Result<Self> {
        check_keys(object)?;
        let flag = |key| member::<bool>(object, key);
        let telephone = flag("telephone")?.unwrap_or(false);
        let destination = match (
            member::<GroupId>(object, "group")?,
            member::<UnitId>(object, "target")?,
        ) {
            (Some(group), None) if !telephone => Destination::Group(group),
            (None, Some(unit)) if telephone => Destination::Telephone(unit),
            (None, Some(unit)) => Destination::Unit(unit),
            // What `rx` prints for a unit call whose target it never heard.
            (None, None) if object.contains_key("target") => Destination::Unit(UnitId::NONE),
            _ => bail!("a call needs either a group or a target, and a telephone call a target"),
        };
        let ess = ess(object)?;
        let encrypted = ess.encryption.is_encrypted();
        if flag("encrypted")?.is_some_and(|said| said != encrypted) {
            bail!("a call is encrypted if, and only if, it has an algorithm other than 80 (hex)");
        }
        let source = member(object, "source")?.unwrap_or(UnitId::NONE);
        let emergency = flag("emergency")?.unwrap_or(false);
        let voice = member::<PathBuf>(object, "voice")?.or(member(object, "file")?);
        let (voice, file) = match voice {
            None => (Voice::Tone(length(object)?), None),
            Some(name) if name == Path::new("tone") => (Voice::Tone(length(object)?), None),
            Some(name) if name == Path::new("silence") => (Voice::Silence(length(object)?), None),
            Some(name) if name == Path::new("speech") => {
                let speech = codec.example_speech();
                let timed = ["duration", "frames"]
                    .iter()
                    .any(|&key| object.contains_key(key));
                let count = if timed { length(object)? } else { speech.len() };
                (
                    Voice::Frames(speech.into_iter().cycle().take(count).collect()),
                    None,
                )
            }
            Some(path) => (Voice::Frames(voice_file(&path, codec)?), Some(path)),
        };
        let talker = Talker {
            destination,
            source,
            emergency,
            encrypted,
        };
        let start = seconds(object, "start")?.or(seconds(object, "t")?);
        Ok(Self {
            talker,
            encryption: ess.encryption,
            indicator: ess.indicator,
            voice,
            start,
            file,
        })
    }
}

fn ess(object: &Object) -> Result<Ess> {
    let algorithm = member(object, "algorithm")?.unwrap_or(AlgorithmId::CLEAR);
    let key = member::<KeyId>(object, "key_id")?.unwrap_or_default();
    let indicator = match member::<String>(object, "mi")? {
        None => Ess::CLEAR.indicator,
        Some(hex) => {
            let octets = from_hex(&hex).and_then(|octets| octets.try_into().ok());
            octets.with_context(|| format!("mi is {hex:?}, but must be 9 octets in hex"))?
        }
    };
    Ok(Ess {
        encryption: Encryption { algorithm, key },
        indicator,
    })
}

/// The frames of a call that has no file.
fn length(object: &Object) -> Result<usize> {
    let by_duration = seconds(object, "duration")?.map(|seconds| seconds * FRAMES_A_SECOND);
    let frames = member::<u32>(object, "frames")?
        .map(f64::from)
        .or(by_duration);
    let (frames, most) = (frames.unwrap_or(DEFAULT_FRAMES), LONGEST * FRAMES_A_SECOND);
    ensure!(
        frames <= most,
        "frames is {frames}, but must be 0 to {most}"
    );
    Ok(frames.round() as usize)
}

pub fn voice_file(path: &Path, codec: Codec) -> Result<Vec<VoiceFrame>> {
    let record = if codec == Codec::FullRate { 12 } else { 8 };
    let largest = 4 + record * (LONGEST * FRAMES_A_SECOND) as u64;
    let name = || path.display().to_string();
    let mut bytes = Vec::new();
    files::open(path)?
        .take(largest + 1)
        .read_to_end(&mut bytes)
        .with_context(name)?;
    ensure!(
        bytes.len() as u64 <= largest,
        "{}: longer than {LONGEST} seconds",
        name()
    );
    codec.parse_file(&bytes).with_context(name)
}
