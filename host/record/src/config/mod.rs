//! What `twoslot record` is to do: its own TOML file, or trunk-recorder's `config.json`.

mod channels;
mod display;
mod fields;
mod native;
#[cfg(test)]
mod tests;
mod tree;
mod trunk_recorder;

use std::collections::BTreeMap;
use std::fmt;
use std::net::SocketAddr;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use chrono::{DateTime, Utc};
use twoslot_device::board;
use twoslot_protocol::ids::Nac;
use twoslot_protocol::ltr::{Repeater, Squelch};
use twoslot_protocol::message::Frequency;
use twoslot_protocol::talker::AliasTable;
use twoslot_source::files::Format;
use twoslot_trunking::p25::Band;

pub use fields::{Finding, Findings, Place, Severity};

use crate::store::GroupNames;

/// The version of the TOML file.
pub const FORMAT: i64 = 1;

/// A whole configuration. Its paths no longer depend on where the file is.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Config {
    /// The folder of the calls and their index.
    pub out: PathBuf,
    /// Where samples come from.
    pub sources: Vec<Source>,
    /// What is listened to.
    pub systems: Vec<System>,
    /// Where calls are sent.
    pub uploads: Vec<Upload>,
    /// Where events are published.
    pub mqtt: Option<Mqtt>,
    /// Where the page is served.
    pub web: Option<Web>,
    /// When calls are deleted.
    pub retention: Retention,
}

impl Config {
    /// Reads either kind of file. There is no configuration if any finding is a mistake.
    /// [`recorder::read`](crate::recorder::read) also looks at the files that it names.
    pub fn read(path: &Path) -> (Option<Self>, Findings) {
        let findings = Findings::default();
        let config = Self::read_in_part(path, &findings);
        (config.filter(|_| findings.mistakes() == 0), findings)
    }

    /// The file's `out`, even if it has other mistakes, such as a key that this user may not read.
    pub fn folder(path: &Path) -> Result<PathBuf, String> {
        let findings = Findings::default();
        let config =
            Self::read_in_part(path, &findings).filter(|config| !config.sources.is_empty());
        let mistake = findings
            .sorted()
            .into_iter()
            .find(|finding| finding.severity == Severity::Mistake);
        config.map(|config| config.out).ok_or(
            mistake
                .map(|mistake| mistake.to_string())
                .unwrap_or_default(),
        )
    }

    /// All that can be read in spite of mistakes.
    pub(crate) fn read_in_part(path: &Path, findings: &Findings) -> Option<Self> {
        let text =
            crate::text::read(path).map_err(|error| findings.mistake(&Place::new(path, 0), error));
        Self::parse(path, &text.ok()?, findings)
    }

    fn parse(path: &Path, text: &str, findings: &Findings) -> Option<Self> {
        let is_json = text.trim_start().starts_with('{')
            || path.extension().is_some_and(|suffix| suffix == "json");
        let parse = if is_json { tree::json } else { tree::toml };
        let root = parse(text)
            .map_err(|faults| {
                for (line, fault) in faults {
                    findings.mistake(&Place::new(path, line), fault);
                }
            })
            .ok()?;
        let root = fields::Fields::new(&root, path, findings)?;
        let read = if is_json {
            trunk_recorder::read
        } else {
            native::read
        };
        let config = read(root)?;
        let piped = (config.sources.iter()).filter(|source| source.input == Path::new("-"));
        for source in piped.skip(1) {
            findings.mistake(&source.place, "only one source can be standard input");
        }
        Some(config)
    }
}

/// A radio, a server or a recording.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Source {
    /// Where the file describes it.
    pub place: Place,
    /// What logs call it.
    pub name: String,
    /// Anything that `rx` takes as its input.
    pub input: PathBuf,
    /// The frequency at its centre.
    pub center: Option<Frequency>,
    /// Samples a second.
    pub rate: Option<u32>,
    /// How its samples are stored.
    pub format: Option<Format>,
    /// A radio's gain. `None` is automatic.
    pub gain_db: Option<f32>,
    /// The error of a radio's crystal, in parts a million.
    pub ppm: Option<i32>,
    /// Whether a radio powers an amplifier through its antenna socket.
    pub bias_tee: bool,
    /// When a recording began.
    pub start: Option<DateTime<Utc>>,
}

/// A trunked site, or a list of channels.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct System {
    /// Where the file describes it.
    pub place: Place,
    /// Its folder within `out`.
    pub name: String,
    /// What it is, with its frequencies.
    pub kind: Kind,
    /// The names of the sources that it may use. Without any, it may use all.
    pub sources: Vec<String>,
    /// The list of its groups.
    pub talkgroups: Option<PathBuf>,
    /// How its radios are named.
    pub radios: Radios,
    /// Which calls are kept, and how.
    pub rules: Rules,
}

/// The kinds of system.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Kind {
    /// A trunked P25 site.
    P25 {
        /// Its control channels. Without any, they are searched for.
        control: Vec<(Frequency, Place)>,
        /// Its other channels, as far as they are known. They serve only to check coverage.
        traffic: Vec<(Frequency, Place)>,
        /// Its band plan by identifier, if it sends none.
        bands: BTreeMap<u8, Band>,
        /// Keeps other systems out.
        nac: Option<Nac>,
    },
    /// An LTR site.
    Ltr {
        /// Each repeater's output.
        repeaters: BTreeMap<Repeater, (Frequency, Place)>,
    },
    /// Channels that are not trunked.
    Conventional {
        /// Several may share a frequency.
        channels: Vec<Channel>,
    },
}

impl Kind {
    /// Its `kind` in the file.
    pub fn name(&self) -> &'static str {
        match self {
            Self::P25 { .. } => "p25",
            Self::Ltr { .. } => "ltr",
            Self::Conventional { .. } => "conventional",
        }
    }

    /// Every frequency that the file gives.
    pub fn frequencies(&self) -> Vec<(Frequency, Place)> {
        match self {
            Self::P25 {
                control, traffic, ..
            } => [&control[..], traffic].concat(),
            Self::Ltr { repeaters } => repeaters.values().cloned().collect(),
            Self::Conventional { channels } => (channels.iter())
                .map(|channel| (channel.frequency, channel.place.clone()))
                .collect(),
        }
    }
}

/// A conventional channel.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Channel {
    /// Where it is listed.
    pub place: Place,
    /// Its carrier.
    pub frequency: Frequency,
    /// What is sent on it.
    pub mode: Mode,
    /// The talkgroup under which its calls are filed.
    pub group: u32,
    /// That talkgroup's names.
    pub names: GroupNames,
}

/// What is sent on a conventional channel.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Mode {
    /// Analogue voice.
    Fm {
        /// Without one, any carrier opens the squelch.
        tone: Option<Squelch>,
        /// The least level that opens it.
        squelch_dbfs: Option<f64>,
    },
    /// P25.
    P25 {
        /// Without one, any is taken.
        nac: Option<Nac>,
    },
}

/// Where the names of radios come from.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Radios {
    /// The user's list.
    pub list: Option<PathBuf>,
    /// Where names from the air are kept, if not in the system's folder.
    pub heard: Option<PathBuf>,
    /// What unscrambles the names that Motorola's radios send.
    pub alias_table: Option<Arc<AliasTable>>,
    /// Which of the two counts.
    pub order: NameOrder,
}

/// Which name a radio gets.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum NameOrder {
    /// The list's, or else the one from the air.
    #[default]
    ListFirst,
    /// The one from the air, or else the list's.
    AirFirst,
    /// The list's.
    ListOnly,
    /// None.
    Neither,
}

/// Which of a system's calls are kept, and how.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Rules {
    /// Whether groups that the list lacks are left out.
    pub listed_only: bool,
    /// Whether an encrypted call gets a record. It never gets sound.
    pub encrypted: bool,
    /// Whether calls between two radios are kept.
    pub unit_calls: bool,
    /// Shorter calls are left out.
    pub shortest: Duration,
    /// Shorter transmissions are left out.
    pub shortest_transmission: Duration,
    /// Longer calls are split.
    pub longest: Duration,
    /// A pause of this length ends a call.
    pub call_timeout: Duration,
    /// Whether a WAV file is kept.
    pub wav: bool,
    /// Whether an MP3 file is kept.
    pub mp3: bool,
    /// Whether a call that another site also carries is kept only once.
    pub multi_site: bool,
}

impl Default for Rules {
    fn default() -> Self {
        Self {
            listed_only: false,
            encrypted: true,
            unit_calls: true,
            shortest: Duration::ZERO,
            shortest_transmission: Duration::ZERO,
            longest: Duration::from_secs(300),
            call_timeout: Duration::from_secs(3),
            wav: true,
            mp3: true,
            multi_site: true,
        }
    }
}

/// A key or a password, which has no `Display` and shows nothing in `Debug`.
#[derive(Clone, PartialEq, Eq)]
pub struct Secret(String);

impl Secret {
    /// The text, for the server that it is meant for.
    pub fn reveal(&self) -> &str {
        &self.0
    }

    /// `text` without the secret, for a reply that may repeat it.
    pub(crate) fn removed_from(&self, text: &str) -> String {
        text.replace(&self.0, "[key]")
    }
}

impl fmt::Debug for Secret {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Secret")
    }
}

/// Where one system's calls are sent.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Upload {
    /// Where the file describes it.
    pub place: Place,
    /// The system's name.
    pub system: String,
    /// What takes them.
    pub service: Service,
    /// Unless this is empty, a group must match one of these patterns, with `*` and `?`.
    pub allow: Vec<String>,
    /// A group must match none of these.
    pub deny: Vec<String>,
    /// How long one call may take.
    pub timeout: Duration,
}

impl Upload {
    fn new(place: &Place, system: &str, service: Service) -> Self {
        let seconds = match service {
            Service::Script(_) => 300,
            _ => 30,
        };
        Self {
            place: place.clone(),
            system: system.into(),
            service,
            allow: Vec::new(),
            deny: Vec::new(),
            timeout: Duration::from_secs(seconds),
        }
    }
}

/// What takes uploads.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Service {
    /// Rdio Scanner, and the system's number there.
    Rdio(Server, u32),
    /// OpenMHz, and the system's short name there.
    OpenMhz(Server, String),
    /// Broadcastify Calls, and the system's number there.
    Broadcastify(Server, u32),
    /// A program and its first arguments.
    Script(Vec<String>),
}

impl Service {
    const OPENMHZ: &str = "https://api.openmhz.com";
    const BROADCASTIFY: &str = "https://api.broadcastify.com/call-upload";

    /// Its `kind` in the file.
    pub fn kind(&self) -> &'static str {
        match self {
            Self::Rdio(..) => "rdio",
            Self::OpenMhz(..) => "openmhz",
            Self::Broadcastify(..) => "broadcastify",
            Self::Script(_) => "script",
        }
    }

    pub(crate) fn server(&self) -> Option<&Server> {
        match self {
            Self::Rdio(server, _) | Self::OpenMhz(server, _) | Self::Broadcastify(server, _) => {
                Some(server)
            }
            Self::Script(_) => None,
        }
    }
}

/// A server that takes uploads.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Server {
    /// Its address, without a final `/`.
    pub url: String,
    /// The API key.
    pub key: Secret,
    /// Certificates to trust in place of the system's.
    pub ca_file: Option<PathBuf>,
}

/// An MQTT broker.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Mqtt {
    /// Where the file describes it.
    pub place: Place,
    /// Where it is.
    pub broker: Broker,
    /// What the topics begin with.
    pub topic: String,
    /// What the topics about radios begin with, if they are wanted.
    pub unit_topic: Option<String>,
    /// The user's name.
    pub username: Option<String>,
    /// The user's password.
    pub password: Option<Secret>,
    /// Certificates to trust in place of the system's.
    pub ca_file: Option<PathBuf>,
    /// Must differ from every other client's. By default it is made up.
    pub client_id: Option<String>,
    /// Tells this machine's messages from others'.
    pub instance: String,
    /// 0, 1 or 2.
    pub qos: u8,
    /// Whether each call's sound is published.
    pub audio: bool,
}

/// A broker's address.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Broker {
    /// A name or an address.
    pub host: String,
    /// The TCP port.
    pub port: u16,
    /// Whether it speaks TLS.
    pub tls: bool,
}

/// Where the page is served.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Web {
    /// Where the file describes it.
    pub place: Place,
    /// The address and port.
    pub listen: SocketAddr,
    /// What a visitor must know.
    pub password: Option<Secret>,
}

/// When calls are deleted. By default, never.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Retention {
    /// Calls that began longer ago.
    pub age: Option<Duration>,
    /// The oldest calls, until the others' files take no more bytes than this.
    pub bytes: Option<u64>,
}

/// Whether an input is a radio or a server, and not a file.
pub(crate) fn is_radio(input: &str) -> bool {
    twoslot_source::radios::Address::of(Path::new(input)).is_some()
        || input.parse::<board::Address>().is_ok()
}
