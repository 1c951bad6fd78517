//! A call as it is stored: trunk-recorder's JSON, with a few fields of our own.

use chrono::{DateTime, Datelike, Local, Utc};
use serde::{Deserialize, Serialize};
use twoslot_protocol::message::Frequency;
use twoslot_trunking::p25::follow::Name;

/// What a list says of a talkgroup.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct GroupNames {
    /// The short name.
    #[serde(rename = "talkgroup_tag")]
    pub alpha_tag: String,
    /// The long name.
    #[serde(rename = "talkgroup_description")]
    pub description: String,
    /// The kind of service, such as Fire Dispatch.
    #[serde(rename = "talkgroup_group_tag")]
    pub tag: String,
    /// The agency or the area.
    #[serde(rename = "talkgroup_group")]
    pub category: String,
}

impl GroupNames {
    /// Each is made safe to print.
    pub fn new(alpha_tag: &str, description: &str, tag: &str, category: &str) -> Self {
        let [alpha_tag, description, tag, category] =
            [alpha_tag, description, tag, category].map(|text| Name::new(text).to_string());
        Self {
            alpha_tag,
            description,
            tag,
            category,
        }
    }

    /// The names of a patch: those of its members, each once.
    pub(crate) fn joined(members: &[Self]) -> Self {
        let join = |field: fn(&Self) -> &str| {
            let mut names = Vec::new();
            for name in members.iter().map(field) {
                if !name.is_empty() && !names.contains(&name) {
                    names.push(name);
                }
            }
            names.join(" + ")
        };
        Self::new(
            &join(|names| &names.alpha_tag),
            &join(|names| &names.description),
            &join(|names| &names.tag),
            &join(|names| &names.category),
        )
    }

    /// What to call the group, or empty text.
    pub fn name(&self) -> &str {
        match self.alpha_tag.is_empty() {
            true => &self.description,
            false => &self.alpha_tag,
        }
    }
}

/// One call. The fields have the names and meanings that `docs/record.md` gives; flags are 0 or 1.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
#[expect(missing_docs, reason = "they are the keys of the file")]
pub struct Record {
    pub twoslot_format: u32,
    pub call_num: u64,
    pub freq: Option<Frequency>,
    pub freq_error: i64,
    pub signal: i64,
    pub noise: i64,
    pub source_num: usize,
    pub recorder_num: usize,
    pub tdma_slot: u8,
    pub phase2_tdma: u8,
    pub start_time: i64,
    pub start_time_ms: i64,
    pub stop_time: i64,
    pub stop_time_ms: i64,
    pub call_length: u64,
    pub call_length_ms: u64,
    pub emergency: u8,
    pub priority: u8,
    pub mode: u8,
    pub duplex: u8,
    pub encrypted: u8,
    pub talkgroup: u32,
    #[serde(flatten)]
    pub names: GroupNames,
    pub audio_type: String,
    pub short_name: String,
    #[serde(rename = "freqList")]
    pub parts: Vec<Part>,
    #[serde(rename = "srcList")]
    pub talkers: Vec<Talker>,
    pub unit_call: u8,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub patched_talkgroups: Vec<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub algorithm: Option<u8>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub key_id: Option<u16>,
    pub color_code: Option<i32>,
    /// The names of the files that the recorder wrote for it, this one last.
    pub files: Vec<String>,
}

/// A transmission's place in the sound.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Part {
    /// Its carrier.
    pub freq: Option<Frequency>,
    /// When it began, in Unix seconds.
    pub time: i64,
    /// Seconds into the sound.
    pub pos: f64,
    /// Its length in seconds.
    pub len: f64,
    /// Bits corrected.
    pub error_count: u32,
    /// Always 0.
    pub spike_count: u32,
}

/// Who talks in a transmission.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Talker {
    /// The radio.
    pub src: u32,
    /// When it began, in Unix seconds.
    pub time: i64,
    /// Seconds into the sound.
    pub pos: f64,
    /// Whether the radio was in an emergency.
    pub emergency: u8,
    /// Always empty.
    pub signal_system: String,
    /// The radio's name.
    pub tag: String,
    /// The name that it sent.
    pub tag_ota: String,
}

impl Record {
    /// The version of the records.
    pub const FORMAT: u32 = 1;

    /// When the call began.
    pub fn start(&self) -> DateTime<Utc> {
        DateTime::from_timestamp_millis(self.start_time_ms).unwrap_or_default()
    }

    /// When it ended.
    pub fn stop(&self) -> DateTime<Utc> {
        DateTime::from_timestamp_millis(self.stop_time_ms).unwrap_or_default()
    }

    /// The radios that talked, each once, in the order in which they first did.
    pub fn sources(&self) -> Vec<u32> {
        let mut sources = Vec::new();
        for talker in &self.talkers {
            if !sources.contains(&talker.src) {
                sources.push(talker.src);
            }
        }
        sources
    }

    /// Bits corrected in all.
    pub(crate) fn errors(&self) -> u64 {
        self.parts
            .iter()
            .map(|part| u64::from(part.error_count))
            .sum()
    }

    /// Its folder within `out`, by the local date.
    pub(crate) fn folder(&self) -> String {
        let day = self.start().with_timezone(&Local);
        format!(
            "{}/{}/{}/{}",
            self.short_name,
            day.year(),
            day.month(),
            day.day()
        )
    }

    /// Its files' name, without a suffix.
    pub(crate) fn stem(&self) -> String {
        let frequency = self
            .freq
            .map_or("unknown".into(), |frequency| frequency.0.to_string());
        let slot = match self.phase2_tdma {
            0 => String::new(),
            _ => format!(".{}", self.tdma_slot),
        };
        let (group, seconds, milliseconds) = (
            self.talkgroup,
            self.start_time,
            self.start_time_ms.rem_euclid(1000),
        );
        format!(
            "{group}-{seconds}.{milliseconds:03}_{frequency}{slot}-call_{}",
            self.call_num
        )
    }

    /// The file's contents.
    pub(crate) fn json(&self) -> Vec<u8> {
        let mut json = serde_json::to_vec_pretty(self).expect("a record has only text keys");
        json.push(b'\n');
        json
    }
}
