//! What Rdio Scanner, OpenMHz and Broadcastify Calls take, and what their replies mean.
//!
//! An error is an outage. So is every reply that is not known to be final, since a call that
//! waits can still be saved.

use serde_json::{Value, json};

use super::Outcome;
use super::http::{Client, Form, Reply};
use crate::config::Server;
use crate::store::Record;
use crate::store::sound::Sound;

/// Broadcastify asks for this.
const BROADCASTIFY_RATE: u32 = 22_050;

/// What a status means from any server, or from a proxy before it.
fn by_status(reply: &Reply) -> Outcome {
    match reply.status {
        200..300 => Outcome::Delivered,
        300..400 | 401 | 403 | 405 => Outcome::Denied(reply.described()),
        400 | 413 | 415 | 417 | 422 => Outcome::Refused(reply.described()),
        _ => Outcome::Outage(reply.described()),
    }
}

fn seconds(record: &Record) -> f64 {
    record.call_length_ms as f64 / 1e3
}

fn sources(record: &Record) -> Value {
    let source = |talker: &crate::store::Talker| json!({"src": talker.src, "pos": talker.pos, "tag": talker.tag});
    record.talkers.iter().map(source).collect()
}

pub fn rdio(
    client: &Client,
    server: &Server,
    id: u32,
    record: &Record,
    wav: &[u8],
) -> Result<Outcome, String> {
    const ROUTE: &str = "/api/call-upload";
    let frequencies = Value::from_iter(record.parts.iter().map(|part| {
        json!({"freq": part.freq, "time": part.time, "pos": part.pos, "len": part.len,
            "errorCount": part.error_count, "spikeCount": part.spike_count})
    }));
    let name = record.stem() + ".wav";
    let form = Form::new()
        .text("key", server.key.reveal())
        .file("audio", &name, "application/octet-stream", wav)
        .text("audioName", &name)
        .text("audioType", "audio/wav")
        .text("dateTime", record.start_time)
        // Version 7 takes calls of one group within the same whole second for duplicates.
        .text("timestamp", record.start_time_ms)
        .text("frequencies", frequencies)
        .text("frequency", record.freq.unwrap_or_default().0)
        .text("patches", json!(record.patched_talkgroups))
        .text("sources", sources(record))
        .text("system", id)
        .text("systemLabel", &record.short_name)
        .text("talkgroup", record.talkgroup)
        .text("talkgroupGroup", &record.names.category)
        .text("talkgroupLabel", &record.names.alpha_tag)
        .text("talkgroupName", &record.names.description)
        .text("talkgroupTag", &record.names.tag);
    let form = match record.talkers.first() {
        Some(talker) => form.text("source", talker.src),
        None => form,
    };
    let reply = client.post(
        &format!("{}{ROUTE}", server.url.trim_end_matches(ROUTE)),
        form,
    )?;
    Ok(match reply.status {
        // The body broke on the way.
        417 if reply.text.starts_with("multipart:") || reply.text.starts_with("ioread:") => {
            Outcome::Outage(reply.described())
        }
        // Rdio Scanner answers any other path with its page.
        200 if reply.text.starts_with('<') => {
            Outcome::Outage("a web page came back; is `url` right?".into())
        }
        _ => by_status(&reply),
    })
}

pub fn openmhz(
    client: &Client,
    server: &Server,
    id: &str,
    record: &Record,
    mp3: &[u8],
) -> Result<Outcome, String> {
    let form = Form::new()
        .file(
            "call",
            &(record.stem() + ".mp3"),
            "application/octet-stream",
            mp3,
        )
        .text("api_key", server.key.reveal())
        .text("talkgroup_num", record.talkgroup)
        .text("freq", record.freq.unwrap_or_default().0)
        .text("start_time", record.start_time)
        .text("stop_time", record.stop_time)
        .text("call_length", seconds(record))
        .text("emergency", record.emergency)
        .text("error_count", record.errors())
        .text("spike_count", 0)
        .text("source_list", sources(record))
        .text("patch_list", json!(record.patched_talkgroups));
    let path = id.to_lowercase().replace(' ', "%20");
    let reply = client.post(&format!("{}/{path}/upload", server.url), form)?;
    let says = |words: [&str; 2]| {
        reply.status == 500 && words.iter().any(|words| reply.text.contains(words))
    };
    Ok(
        if says(["API Keys do not match", "ShortName does not exist"]) {
            Outcome::Denied(reply.described())
        } else if says(["Talkgroup does not exist", "invalid filename"]) {
            Outcome::Refused(reply.described())
        } else {
            by_status(&reply)
        },
    )
}

pub fn broadcastify(
    client: &Client,
    server: &Server,
    id: u32,
    record: &Record,
    wav: &[u8],
) -> Result<Outcome, String> {
    let Ok(sound) = Sound::from_wav(wav) else {
        return Ok(Outcome::Refused("its sound in the queue is damaged".into()));
    };
    let talker = record.talkers.first();
    let form = Form::new()
        .text("apiKey", server.key.reveal())
        .text("systemId", id)
        .text("callDuration", seconds(record))
        .text("ts", record.start_time)
        .text("tg", record.talkgroup)
        .text("src", talker.map_or(0, |talker| talker.src))
        .text("freq", record.freq.unwrap_or_default().0 as f64 / 1e6)
        .text("enc", "mp3");
    let form = match talker.filter(|talker| !talker.tag.is_empty()) {
        Some(talker) => form.text("srcId_alias", &talker.tag),
        None => form,
    };
    let reply = client.post(&server.url, form)?;
    let answer = reply.text.split_once(' ').filter(|_| reply.status == 200);
    Ok(match answer {
        Some(("0", url)) => match client
            .put(url.trim(), "audio/mpeg", &sound.mp3_at(BROADCASTIFY_RATE))?
            .status
        {
            200..300 => Outcome::Delivered,
            // The body would repeat the signed address.
            status => Outcome::Outage(format!("HTTP {status} for the sound")),
        },
        Some(("1", why)) if why.starts_with("SKIPPED") => Outcome::Delivered,
        Some(("1", why)) if why.starts_with("REJECTED") => Outcome::Refused(why.into()),
        Some(("1", why)) if why.contains("API-Key") => Outcome::Denied(why.into()),
        _ => Outcome::Outage(reply.described()),
    })
}
