//! The topics and payloads of trunk-recorder's MQTT status plugin.

use std::path::Path;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use chrono::Utc;
use serde_json::{Value, json};

use crate::config::{Config, Kind, Mqtt};
use crate::status::{Status, SystemStatus};
use crate::store::sound::Sound;
use crate::store::{GroupNames, Record, Talker};

pub struct Message {
    pub topic: String,
    pub payload: Vec<u8>,
    pub retain: bool,
}

/// Where a call stands.
#[derive(Clone, Copy, PartialEq)]
pub enum State {
    Recording,
    Completed,
}

#[derive(Clone)]
pub struct Messages {
    pub settings: Mqtt,
    pub client_id: String,
}

fn merged(mut object: Value, more: Value) -> Value {
    if let (Value::Object(object), Value::Object(more)) = (&mut object, more) {
        object.extend(more);
    }
    object
}

fn group(number: u32, names: &GroupNames, patched: &[u32]) -> Value {
    json!({
        "talkgroup": number,
        "talkgroup_alpha_tag": names.alpha_tag,
        "talkgroup_description": names.description,
        "talkgroup_group": names.category,
        "talkgroup_tag": names.tag,
        "talkgroup_patches": Vec::from_iter(patched.iter().map(u32::to_string)).join(","),
    })
}

fn system(number: usize, system: &SystemStatus) -> Value {
    let hex = |value: Option<u32>| format!("{:X}", value.unwrap_or(0));
    json!({
        "sys_num": number,
        "sys_name": system.name,
        "type": system.kind,
        "sysid": hex(system.sysid.map(|id| id.get().into())),
        "wacn": hex(system.wacn.map(|id| id.get())),
        "nac": hex(system.nac.map(|id| id.get().into())),
        "rfss": system.rfss.unwrap_or(0),
        "site_id": system.site.unwrap_or(0),
    })
}

fn call(system: usize, kind: &str, record: &Record, state: State) -> Value {
    let talker = match state {
        State::Recording => record.talkers.last(),
        State::Completed => record.talkers.first(),
    };
    let ((call_state, call_word), (rec_state, rec_word)) = match state {
        State::Completed => ((-1, "COMPLETED"), (4, "IDLE")),
        State::Recording if record.encrypted != 0 => ((0, "MONITORING"), (4, "IDLE")),
        State::Recording => ((1, "RECORDING"), (1, "RECORDING")),
    };
    let (mon_state, mon_word) = if record.encrypted != 0 {
        (5, "ENCRYPTED")
    } else {
        (0, "UNSPECIFIED")
    };
    let call = json!({
        "id": format!("{system}_{}_{}", record.talkgroup, record.start_time),
        "call_num": record.call_num,
        "sys_num": system,
        "sys_name": record.short_name,
        "freq": record.freq.unwrap_or_default(),
        "unit": talker.map_or(-1, |talker| i64::from(talker.src)),
        "unit_alpha_tag": talker.map_or("", |talker| &talker.tag),
        "elapsed": record.stop_time - record.start_time,
        "length": record.call_length_ms as f64 / 1e3,
        "call_state": call_state,
        "call_state_type": call_word,
        "mon_state": mon_state,
        "mon_state_type": mon_word,
        "audio_type": record.audio_type,
        "phase2_tdma": record.phase2_tdma != 0,
        "tdma_slot": record.tdma_slot,
        "analog": record.audio_type == "analog",
        "conventional": kind == "conventional",
        "encrypted": record.encrypted != 0,
        "emergency": record.emergency != 0,
        "rec_num": record.recorder_num,
        "src_num": record.source_num,
        "rec_state": rec_state,
        "rec_state_type": rec_word,
        "start_time": record.start_time,
        "stop_time": if state == State::Completed { record.stop_time } else { 0 },
    });
    merged(
        call,
        group(record.talkgroup, &record.names, &record.patched_talkgroups),
    )
}

impl Messages {
    fn wrap(&self, root: &str, kind: &str, key: &str, body: Value) -> Message {
        let payload = json!({"type": kind, key: body, "timestamp": Utc::now().timestamp(), "instance_id": self.settings.instance});
        Message {
            topic: format!("{root}/{kind}"),
            payload: payload.to_string().into(),
            retain: matches!(kind, "systems" | "config"),
        }
    }

    fn about(&self, kind: &str, key: &str, body: Value) -> Message {
        self.wrap(&self.settings.topic, kind, key, body)
    }

    pub fn status(&self, is_connected: bool) -> Message {
        let status = if is_connected {
            "connected"
        } else {
            "disconnected"
        };
        let payload = json!({"status": status, "instance_id": self.settings.instance, "client_id": self.client_id});
        Message {
            topic: format!("{}/trunk_recorder/status", self.settings.topic),
            payload: payload.to_string().into(),
            retain: true,
        }
    }

    pub fn config(&self, config: &Config) -> Message {
        let sources = config.sources.iter().enumerate().map(|(number, source)| {
            json!({"source_num": number, "device": source.name, "center": source.center, "rate": source.rate, "gain": source.gain_db})
        });
        let systems = config.systems.iter().enumerate().map(|(number, system)| {
            let channels = Vec::from_iter(system.kind.frequencies().into_iter().map(|(frequency, _)| frequency));
            let key = if matches!(system.kind, Kind::P25 { .. }) { "control_channels" } else { "channels" };
            json!({"sys_num": number, "sys_name": system.name, "system_type": system.kind.name(), key: channels})
        });
        let body = json!({
            "sources": Value::from_iter(sources),
            "systems": Value::from_iter(systems),
            "capture_dir": config.out.to_string_lossy(),
            "call_timeout": config.systems.first().map(|system| system.rules.call_timeout.as_secs_f64()),
            "instance_id": self.settings.instance,
        });
        self.about("config", "config", body)
    }

    /// Each system's identity.
    pub fn identities(status: &Status) -> Vec<Value> {
        status
            .systems
            .iter()
            .enumerate()
            .map(|(number, status)| system(number, status))
            .collect()
    }

    pub fn systems(&self, identities: &[Value]) -> Message {
        self.about("systems", "systems", identities.into())
    }

    pub fn system(&self, identity: &Value) -> Message {
        self.about("system", "system", identity.clone())
    }

    pub fn rates(&self, status: &Status) -> Message {
        let trunked = status
            .systems
            .iter()
            .enumerate()
            .filter(|(_, system)| system.kind != "conventional");
        let rates = trunked.map(|(number, system)| {
            json!({"sys_num": number, "sys_name": system.name, "decoderate": (system.message_rate * 100.0).round() / 100.0,
                "decoderate_interval": 10, "control_channel": system.control.unwrap_or_default()})
        });
        self.about("rates", "rates", rates.collect())
    }

    pub fn calls_active(&self, status: &Status) -> Message {
        let calls = status
            .systems
            .iter()
            .enumerate()
            .flat_map(|(number, system)| {
                system
                    .active
                    .iter()
                    .map(move |record| call(number, system.kind, record, State::Recording))
            });
        self.about("calls_active", "calls", calls.collect())
    }

    pub fn call_start(&self, system: usize, kind: &str, record: &Record) -> Message {
        self.about(
            "call_start",
            "call",
            call(system, kind, record, State::Recording),
        )
    }

    /// `file` is the call's sound on disk.
    pub fn call_end(
        &self,
        system: usize,
        kind: &str,
        record: &Record,
        file: Option<&Path>,
    ) -> Message {
        let more = json!({
            "process_call_time": Utc::now().timestamp(),
            "error_count": record.errors(),
            "spike_count": 0,
            "retry_attempt": 0,
            "freq_error": record.freq_error,
            "signal": record.signal,
            "noise": record.noise,
            "call_filename": file.unwrap_or(Path::new("")).to_string_lossy(),
        });
        self.about(
            "call_end",
            "call",
            merged(call(system, kind, record, State::Completed), more),
        )
    }

    pub fn audio(&self, record: &Record, sound: &Sound) -> Message {
        let metadata = merged(
            json!(record),
            json!({"call_filename": record.stem() + ".wav"}),
        );
        let body = json!({"audio_wav_base64": STANDARD.encode(sound.wav()), "audio_m4a_base64": "", "metadata": metadata});
        self.about("audio", "call", body)
    }

    /// A radio's `on`, `off` or `join`, if those are wanted.
    pub fn unit(
        &self,
        system: (usize, &str),
        kind: &str,
        radio: (u32, &str),
        more: Value,
    ) -> Option<Message> {
        let root = format!("{}/{}", self.settings.unit_topic.as_ref()?, system.1);
        let body = json!({"sys_num": system.0, "sys_name": system.1, "unit": radio.0, "unit_alpha_tag": radio.1});
        Some(self.wrap(&root, kind, kind, merged(body, more)))
    }

    pub fn group(number: u32, names: &GroupNames) -> Value {
        group(number, names, &[])
    }

    /// A radio's `call` or `end`.
    pub fn talker(
        &self,
        system: usize,
        record: &Record,
        talker: &Talker,
        state: State,
    ) -> Option<Message> {
        let call = json!({"call_num": record.call_num, "start_time": talker.time, "freq": record.freq, "encrypted": record.encrypted != 0});
        let mut more = merged(
            group(record.talkgroup, &record.names, &record.patched_talkgroups),
            call,
        );
        let part = record.parts.iter().find(|part| part.pos == talker.pos);
        if let Some(part) = part.filter(|_| state == State::Completed) {
            let end = json!({"position": part.pos, "length": part.len, "stop_time": part.time + part.len.round() as i64,
                "emergency": talker.emergency != 0, "error_count": part.error_count, "spike_count": 0,
                "sample_count": (part.len * 8000.0).round() as u64, "transmission_filename": ""});
            more = merged(more, end);
        }
        let kind = if state == State::Completed {
            "end"
        } else {
            "call"
        };
        self.unit(
            (system, &record.short_name),
            kind,
            (talker.src, &talker.tag),
            more,
        )
    }
}
