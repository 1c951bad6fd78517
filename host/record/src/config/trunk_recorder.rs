//! trunk-recorder's `config.json`. What has no counterpart here gets a note, and stops nothing.

use std::path::PathBuf;
use std::time::Duration;

use twoslot_protocol::message::Frequency;

use super::channels::{self, squelch};
use super::fields::{
    Fields, Parsed, broker, choice, flag, frequency, number, rate, seconds, secret, text, topic,
    url, whole,
};
use super::tree::Value;
use super::{
    Channel, Config, Kind, Mode, Mqtt, NameOrder, Radios, Retention, Rules, Server, Service,
    Source, System, Upload,
};

/// Why some keys are not needed.
const REASONS: &[(&str, &str)] = &[
    (
        "digitalRecorders analogRecorders",
        "every call within a source is recorded",
    ),
    ("modulation", "either modulation is received"),
    ("autoTune", "a tuner's error is always tracked"),
    (
        "digitalLevels analogLevels audio_postprocess maxDev",
        "every transmission is levelled",
    ),
    (
        "logFile logDir logLevel logColor consoleLog",
        "the log goes to standard error",
    ),
    ("compressBitrate", "MP3 has 16 kb/s"),
    (
        "callLog",
        "the index is made from the records, so they are always kept",
    ),
    (
        "archiveFilesOnFailure",
        "a call waits in the upload queue with its sound",
    ),
    (
        "controlRetuneLimit",
        "the search for a control channel never ends",
    ),
    ("filenameFormat", "files have trunk-recorder's usual names"),
];

fn note_the_rest(fields: Fields<'_>) {
    for (key, place) in fields.unknown() {
        let reason = REASONS
            .iter()
            .find(|(keys, _)| keys.split(' ').any(|known| known == key));
        let reason = reason
            .map(|(_, reason)| format!(": {reason}"))
            .unwrap_or_default();
        fields.findings.note(
            &place,
            format!("`{}` is ignored{reason}", key.escape_debug()),
        );
    }
}

/// Samples have empty text where a setting is not wanted.
fn unless_empty<T>(parse: impl Fn(&Value) -> Parsed<T>) -> impl Fn(&Value) -> Parsed<Option<T>> {
    move |value| match value {
        Value::Text(text) if text.trim().is_empty() => Ok(None),
        value => parse(value).map(Some),
    }
}

fn is_enabled(fields: &mut Fields<'_>) -> bool {
    fields.optional("enabled", flag).unwrap_or(true)
}

pub fn read(mut root: Fields<'_>) -> Option<Config> {
    if root
        .required("ver", whole(1..=u32::MAX))
        .is_some_and(|version| version != 2)
    {
        root.mistake("ver", "only version 2 of trunk-recorder's file is read");
    }
    let mut usual = Rules::default();
    root.set("callTimeout", &mut usual.call_timeout, seconds(0.0..=60.0));
    root.set("recordUUVCalls", &mut usual.unit_calls, flag);
    let servers = Servers {
        openmhz: root.optional("uploadServer", unless_empty(url)).flatten(),
        broadcastify: root
            .optional("broadcastifyCallsServer", unless_empty(url))
            .flatten(),
    };
    let instance = root.optional("instanceId", text).unwrap_or_default();
    root.require("sources");
    root.require("systems");
    let mut uploads = Vec::new();
    let mut config = Config {
        out: root.path("captureDir").unwrap_or(root.resolve(".")),
        sources: root
            .tables("sources")
            .into_iter()
            .filter_map(source)
            .collect(),
        systems: (root.tables("systems").into_iter())
            .filter_map(|fields| system(fields, &usual, &servers, &mut uploads))
            .collect(),
        uploads,
        mqtt: None,
        web: None,
        retention: Retention::default(),
    };
    for fields in root.tables("plugins") {
        plugin(fields, &instance, &mut config);
    }
    for (key, is_empty) in [
        ("sources", config.sources.is_empty()),
        ("systems", config.systems.is_empty()),
    ] {
        if is_empty && root.findings.mistakes() == 0 {
            root.mistake(key, format!("none of the `{key}` can be used"));
        }
    }
    note_the_rest(root);
    Some(config)
}

/// The input for one of gr-osmosdr's device strings, such as `rtl=00000101,bias=1`.
fn osmosdr(fields: &Fields<'_>, device: &str, bias_tee: &mut bool) -> String {
    let arguments = device
        .split([',', ' '])
        .filter(|argument| !argument.is_empty());
    let mut arguments =
        Vec::from_iter(arguments.map(|pair| pair.split_once('=').unwrap_or((pair, ""))));
    arguments.retain(|&(key, value)| {
        *bias_tee |= key == "bias" && value != "0";
        key != "bias"
    });
    if arguments.iter().any(|&(key, _)| key == "soapy") {
        let pairs = arguments.iter().filter(|&&(key, _)| key != "soapy");
        return format!(
            "soapy:{}",
            Vec::from_iter(pairs.map(|(key, value)| format!("{key}={value}"))).join(",")
        );
    }
    for (key, _) in arguments.iter().skip(1) {
        fields.note("device", format!("the device's `{key}` is ignored"));
    }
    match arguments.first().copied() {
        None | Some(("rtl", "")) => "rtl".into(),
        Some(("rtl", serial)) => format!("rtl:{serial}"),
        Some(("rtl_tcp", "")) => "rtl_tcp://localhost:1234".into(),
        Some(("rtl_tcp", server)) => format!("rtl_tcp://{server}"),
        Some(("spyserver", server)) => format!("spyserver://{server}"),
        Some((driver, "" | "0")) => format!("soapy:driver={}", driver.to_lowercase()),
        Some((driver, serial)) => {
            format!(
                "soapy:driver={},serial={}",
                driver.to_lowercase(),
                serial.trim_start_matches("0x")
            )
        }
    }
}

fn source(mut fields: Fields<'_>) -> Option<Source> {
    if !is_enabled(&mut fields) {
        return None;
    }
    let driver = fields.required("driver", text)?.to_ascii_lowercase();
    let device = fields.optional("device", text).unwrap_or_default();
    let (mut bias_tee, mut format) = (false, None);
    let soapy = |driver: &str| {
        format!("soapy:driver={driver},{device}")
            .trim_end_matches(',')
            .into()
    };
    let input: PathBuf = match driver.as_str() {
        "osmosdr" => osmosdr(&fields, &device, &mut bias_tee).into(),
        "usrp" => soapy("uhd"),
        "iio" if device.is_empty() => soapy("plutosdr"),
        "iio" => format!("soapy:driver=plutosdr,uri={device}").into(),
        "iqfile" => {
            fields.require("iqfile");
            let path = fields.path("iqfile")?;
            // GNU Radio's floats, unless the name says otherwise.
            format = super::Format::of(&path).or(Some(super::Format::Cf32));
            path
        }
        "sigmf" | "sigmffile" => {
            fields.require("sigmfMeta");
            fields.node("sigmfData");
            fields.path("sigmfMeta")?
        }
        _ => {
            fields.mistake(
                "driver",
                format!("{driver:?} is not one of osmosdr, usrp, iio, iqfile, sigmffile"),
            );
            return None;
        }
    };
    let name = input.to_string_lossy().into_owned();
    let is_radio = super::is_radio(&name);
    if !driver.starts_with("sigmf") {
        fields.require("center");
        fields.require("rate");
    }
    let mut center = fields.optional("center", frequency);
    // A signal appears `error` too high where the oscillator is that much too low.
    let error = fields.optional("error", number(-1e6..=1e6)).unwrap_or(0.0);
    let ppm = (fields
        .optional("ppm", number(-1000.0..=1000.0))
        .filter(|&ppm| ppm != 0.0))
    .or(center.map(|center| -error / center.0 as f64 * 1e6));
    if !is_radio {
        center = center.map(|center| Frequency(center.0 - error.round() as i64));
    }
    let gain = fields.optional("gain", number(-10.0..=120.0));
    let is_automatic = fields.optional("agc", flag).unwrap_or(false);
    let source = Source {
        place: fields.place.clone(),
        name,
        input,
        center,
        rate: fields.optional("rate", rate),
        format,
        gain_db: gain.filter(|_| !is_automatic).map(|db| db as f32),
        ppm: ppm.map(|ppm| ppm.round() as i32).filter(|&ppm| ppm != 0),
        bias_tee,
        start: None,
    };
    note_the_rest(fields);
    Some(source)
}

struct Servers {
    openmhz: Option<String>,
    broadcastify: Option<String>,
}

/// trunk-recorder takes any short name. One that would leave the folder or break a topic is refused.
fn short_name(value: &Value) -> Parsed<String> {
    let name = text(value)?;
    let is_unfit = |c: char| c.is_control() || "/\\#+?%".contains(c);
    match name.is_empty() || name.len() > 64 || name.starts_with('.') || name.contains(is_unfit) {
        true => Err(format!("{name:?} will not do as the name of a folder")),
        false => Ok(name),
    }
}

fn conventional(fields: &mut Fields<'_>, mode: Mode) -> Kind {
    let channels = match fields.path("channelFile") {
        Some(path) => channels::read(&path, mode, &fields.at("channelFile"), fields.findings),
        None => {
            fields.require("channels");
            let listed = (1..).zip(fields.list("channels", frequency));
            listed
                .map(|(group, (frequency, place))| Channel::plain(place, frequency, mode, group))
                .collect()
        }
    };
    channels::check(&channels, fields.findings);
    Kind::Conventional { channels }
}

fn system(
    mut fields: Fields<'_>,
    usual: &Rules,
    servers: &Servers,
    uploads: &mut Vec<Upload>,
) -> Option<System> {
    const ORDERS: &[(&str, NameOrder)] = &[
        ("user", NameOrder::ListFirst),
        ("ota", NameOrder::AirFirst),
        ("user_only", NameOrder::ListOnly),
        ("none", NameOrder::Neither),
    ];
    if !is_enabled(&mut fields) {
        return None;
    }
    let name = fields.required("shortName", short_name);
    let kind = match fields.required("type", text)?.to_ascii_lowercase().as_str() {
        "p25" => {
            fields.require("control_channels");
            let control = fields.list("control_channels", frequency);
            Kind::P25 {
                control,
                traffic: Vec::new(),
                bands: fields.bands("customFrequencyTableFile"),
                nac: None,
            }
        }
        "conventional" => {
            let squelch_dbfs = fields.optional("squelch", squelch).filter(|&db| db != 0.0);
            conventional(
                &mut fields,
                Mode::Fm {
                    tone: None,
                    squelch_dbfs,
                },
            )
        }
        "conventionalp25" => conventional(&mut fields, channels::P25),
        kind @ ("smartnet" | "dmr" | "conventionaldmr" | "conventionalsigmf") => {
            fields.note(
                "type",
                format!("this system is ignored: twoslot does not receive {kind}"),
            );
            return None;
        }
        kind => {
            fields.mistake(
                "type",
                format!("{kind:?} is not one of p25, conventional, conventionalP25"),
            );
            return None;
        }
    };
    let name = name?;
    let talkgroups = fields.path("talkgroupsFile");
    let mut rules = Rules {
        listed_only: fields.optional("recordUnknown", flag) == Some(false) && talkgroups.is_some(),
        encrypted: fields.optional("monitorEncrypted", flag).unwrap_or(false),
        multi_site: fields.optional("multiSite", flag).unwrap_or(false),
        ..usual.clone()
    };
    fields.set("minDuration", &mut rules.shortest, seconds(0.0..=3600.0));
    fields.set(
        "minTransmissionDuration",
        &mut rules.shortest_transmission,
        seconds(0.0..=3600.0),
    );
    if let Some(longest) = fields
        .optional("maxDuration", seconds(0.0..=86_400.0))
        .filter(|time| !time.is_zero())
    {
        rules.longest = longest.clamp(Duration::from_secs(1), Duration::from_secs(3600));
    }
    fields.set("compressWav", &mut rules.mp3, flag);
    if rules.mp3 {
        fields.note("compressWav", "the compressed file is .mp3, not .m4a");
    }
    let script = fields
        .find("uploadScript")
        .is_some_and(|node| text(&node.value) != Ok(String::new()));
    match script {
        true => uploads.extend(
            fields
                .command("uploadScript")
                .map(|words| Upload::new(&fields.place, &name, Service::Script(words))),
        ),
        false => drop(fields.node("uploadScript")),
    }
    if fields.optional("audioArchive", flag) == Some(false) {
        match script {
            true => fields.note(
                "audioArchive",
                "`audioArchive` is ignored: the script needs the files, and may delete them",
            ),
            false => (rules.wav, rules.mp3) = (false, false),
        }
    }
    uploads.extend(openmhz(&mut fields, &name, servers));
    uploads.extend(broadcastify(&mut fields, &name, servers));
    let radios = Radios {
        list: fields.path("unitTagsFile"),
        alias_table: None,
        heard: fields.path("unitTagsOTA"),
        order: fields
            .optional("unitTagsMode", choice(ORDERS))
            .unwrap_or_default(),
    };
    let place = fields.place.clone();
    note_the_rest(fields);
    Some(System {
        sources: Vec::new(),
        place,
        name,
        kind,
        talkgroups,
        radios,
        rules,
    })
}

/// As in trunk-recorder, a key without its server sends nothing.
fn server(
    fields: &mut Fields<'_>,
    key: &'static str,
    url: &Option<String>,
    url_key: &str,
) -> Option<Server> {
    let secret = fields.optional(key, unless_empty(secret)).flatten()?;
    if url.is_none() {
        fields.note(
            key,
            format!("`{key}` is ignored, since there is no `{url_key}`"),
        );
    }
    Some(Server {
        url: url.clone()?,
        key: secret,
        ca_file: None,
    })
}

fn openmhz(fields: &mut Fields<'_>, name: &str, servers: &Servers) -> Option<Upload> {
    let server = server(fields, "apiKey", &servers.openmhz, "uploadServer")?;
    let id = fields
        .optional("openmhzSystemId", short_name)
        .unwrap_or(name.into());
    Some(Upload::new(
        &fields.place,
        name,
        Service::OpenMhz(server, id),
    ))
}

fn broadcastify(fields: &mut Fields<'_>, name: &str, servers: &Servers) -> Option<Upload> {
    let server = server(
        fields,
        "broadcastifyApiKey",
        &servers.broadcastify,
        "broadcastifyCallsServer",
    )?;
    let id = fields.required("broadcastifySystemId", whole(1..=u32::MAX))?;
    Some(Upload {
        allow: fields.texts("broadcastifyAllow"),
        deny: fields.texts("broadcastifyDeny"),
        ..Upload::new(&fields.place, name, Service::Broadcastify(server, id))
    })
}

fn plugin(mut fields: Fields<'_>, instance: &str, config: &mut Config) {
    if !is_enabled(&mut fields) {
        return;
    }
    fields.node("name");
    let library = fields.required("library", text).unwrap_or_default();
    if library.contains("rdioscanner") {
        let url = fields.required("server", url);
        for system in fields.tables("systems") {
            let upload = rdio(system, url.as_deref(), &config.systems);
            config.uploads.extend(upload);
        }
    } else if library.contains("mqtt") && config.mqtt.is_none() {
        let address = fields
            .find("broker")
            .and_then(|node| text(&node.value).ok());
        if address.is_some_and(|address| address.starts_with("ws")) {
            return fields.note(
                "broker",
                "this plugin is ignored: twoslot has no MQTT over WebSockets",
            );
        }
        config.mqtt = mqtt(&mut fields, instance);
    } else {
        return fields.note("library", format!("the plugin {library:?} is ignored"));
    }
    note_the_rest(fields);
}

fn rdio(mut fields: Fields<'_>, url: Option<&str>, systems: &[System]) -> Option<Upload> {
    let name = fields.required("shortName", text)?;
    if !systems.iter().any(|system| system.name == name) {
        fields.note(
            "shortName",
            format!("this upload is ignored, since no system {name:?} is recorded"),
        );
        return None;
    }
    let (key, id) = (
        fields.required("apiKey", secret),
        fields.required("systemId", whole(1..=u32::MAX)),
    );
    let (allow, deny) = (
        fields.texts("talkgroupAllow"),
        fields.texts("talkgroupDeny"),
    );
    let place = fields.place.clone();
    note_the_rest(fields);
    let server = Server {
        url: url?.into(),
        key: key?,
        ca_file: None,
    };
    Some(Upload {
        allow,
        deny,
        ..Upload::new(&place, &name, Service::Rdio(server, id?))
    })
}

fn mqtt(fields: &mut Fields<'_>, instance: &str) -> Option<Mqtt> {
    let (broker, root) = (
        fields.required("broker", broker),
        fields.required("topic", topic),
    );
    let [client_id, older_id, username] = ["client_id", "clientid", "username"]
        .map(|key| fields.optional(key, unless_empty(text)).flatten());
    Some(Mqtt {
        place: fields.place.clone(),
        unit_topic: fields.optional("unit_topic", unless_empty(topic)).flatten(),
        username,
        password: fields.optional("password", unless_empty(secret)).flatten(),
        ca_file: None,
        client_id: client_id.or(older_id),
        instance: instance.into(),
        qos: fields.optional("qos", whole(0..=2)).unwrap_or(0) as u8,
        audio: fields.optional("mqtt_audio", flag).unwrap_or(false),
        broker: broker?,
        topic: root?,
    })
}
