//! The TOML file.

use std::collections::BTreeMap;
use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Duration;

use twoslot_protocol::ids::Nac;
use twoslot_protocol::ltr::Repeater;
use twoslot_protocol::talker::AliasTable;

use super::channels::{self, squelch};
use super::fields::{
    Fields, Parsed, broker, choice, flag, frequency, name, number, parsed, rate, seconds, text,
    topic, url, whole,
};
use super::tree::Value;
use super::{
    Channel, Config, FORMAT, Kind, Mode, Mqtt, NameOrder, Radios, Retention, Rules, Server,
    Service, Source, System, Upload, Web, is_radio,
};
use crate::store::GroupNames;

pub fn read(mut root: Fields<'_>) -> Option<Config> {
    match root.optional("format", whole(1..=u32::MAX)) {
        Some(format) if i64::from(format) > FORMAT => {
            root.mistake(
                "format",
                format!("format {format} needs a later twoslot; this one reads format {FORMAT}"),
            );
            return None;
        }
        None if root.find("format").is_none() => {
            root.mistake(
                "format",
                format!("`format` is missing; begin the file with format = {FORMAT}"),
            );
        }
        _ => {}
    }
    let out = root.path("out").unwrap_or(root.resolve("calls"));
    root.require("source");
    root.require("system");
    let (sources, systems) = (root.tables("source"), root.tables("system"));
    let source_names = distinct_names(&sources);
    let names = distinct_names(&systems);
    let config = Config {
        out,
        sources: sources.into_iter().filter_map(source).collect(),
        systems: systems
            .into_iter()
            .filter_map(|fields| system(fields, &source_names))
            .collect(),
        uploads: (root.tables("upload").into_iter())
            .flat_map(|fields| uploads(fields, &names))
            .collect(),
        mqtt: root.table("mqtt").and_then(mqtt),
        web: root.table("web").map(web),
        retention: root.table("retention").map(retention).unwrap_or_default(),
    };
    root.finish();
    Some(config)
}

/// The tables' names, also of those that hold other mistakes.
fn distinct_names(tables: &[Fields<'_>]) -> Vec<String> {
    let mut names = Vec::<String>::new();
    for fields in tables {
        if let Some(name) = fields.find("name").and_then(|node| text(&node.value).ok()) {
            if names
                .iter()
                .any(|earlier| earlier.eq_ignore_ascii_case(&name))
            {
                fields.mistake("name", format!("the name {name:?} is used twice"));
            }
            names.push(name);
        }
    }
    names
}

fn source(mut fields: Fields<'_>) -> Option<Source> {
    let input = fields.required("input", text);
    let radio = input.as_deref().is_some_and(is_radio);
    let gain = |value: &Value| match text(value) {
        Ok(text) if text.eq_ignore_ascii_case("auto") => Ok(None),
        _ => number(-10.0..=120.0)(value).map(|db| Some(db as f32)),
    };
    let source = Source {
        place: fields.at("input"),
        name: (fields.optional("name", name).or(input.clone())).unwrap_or_default(),
        input: match input.as_deref().unwrap_or_default() {
            input if radio || input == "-" => input.into(),
            input => fields.resolve(input),
        },
        center: fields
            .optional("center", frequency)
            .or(fields.optional("centre", frequency)),
        rate: fields.optional("rate", rate),
        format: fields.optional("format", parsed),
        gain_db: fields.optional("gain", gain).flatten(),
        ppm: (fields.optional("ppm", number(-1000.0..=1000.0))).map(|ppm| ppm.round() as i32),
        bias_tee: fields.optional("bias_tee", flag).unwrap_or(false),
        start: fields.optional("start", |value| twoslot_source::units::time(&text(value)?)),
    };
    if radio && fields.find("centre").is_none() {
        fields.require("center");
    }
    let (unused, kind) = match radio {
        true => (&["format", "start"][..], "a recording"),
        false => (&["gain", "ppm", "bias_tee"][..], "a radio"),
    };
    for key in unused.iter().filter(|key| fields.find(key).is_some()) {
        fields.note(key, format!("`{key}` is for {kind}, and is ignored"));
    }
    fields.finish();
    input.map(|_| source)
}

/// A NAC is written in hex, so a bare number would be misread.
fn nac(value: &Value) -> Parsed<Nac> {
    match value {
        Value::Text(_) => parsed(value),
        _ => Err("write a NAC in hex and in quotes, such as \"293\"".into()),
    }
}

type KindReader = fn(&mut Fields<'_>) -> Kind;

fn system(mut fields: Fields<'_>, source_names: &[String]) -> Option<System> {
    const KINDS: &[(&str, KindReader)] =
        &[("p25", p25), ("ltr", ltr), ("conventional", conventional)];
    const ORDERS: &[(&str, NameOrder)] = &[
        ("list", NameOrder::ListFirst),
        ("air", NameOrder::AirFirst),
        ("list-only", NameOrder::ListOnly),
        ("none", NameOrder::Neither),
    ];
    let name = fields.required("name", name);
    let kind = fields
        .required("kind", choice(KINDS))
        .map(|read| read(&mut fields));
    let sources = fields.texts("sources");
    for source in sources
        .iter()
        .filter(|source| !source_names.contains(source))
    {
        fields.mistake("sources", format!("no source has the `name` {source:?}"));
    }
    let talkgroups = fields.path("talkgroups");
    let radios = Radios {
        list: fields.path("radios"),
        alias_table: alias_table(&mut fields),
        heard: fields.path("radios_heard"),
        order: fields
            .optional("radio_names", choice(ORDERS))
            .unwrap_or_default(),
    };
    let rules = rules(&mut fields);
    if rules.listed_only && talkgroups.is_none() {
        fields.mistake("listed_only", "`listed_only` needs a list in `talkgroups`");
    }
    // Which other keys belong here depends on the kind.
    let (place, kind) = (fields.place.clone(), kind?);
    fields.finish();
    Some(System {
        sources,
        place,
        name: name?,
        kind,
        talkgroups,
        radios,
        rules,
    })
}

fn alias_table(fields: &mut Fields<'_>) -> Option<Arc<AliasTable>> {
    let path = fields.path("alias_table")?;
    let table = crate::text::read(&path).and_then(|text| parsed(&Value::Text(text)));
    table
        .map(Arc::new)
        .map_err(|why| fields.mistake("alias_table", format!("{}: {why}", path.display())))
        .ok()
}

fn rules(fields: &mut Fields<'_>) -> Rules {
    let mut rules = Rules::default();
    fields.set("listed_only", &mut rules.listed_only, flag);
    fields.set("encrypted", &mut rules.encrypted, flag);
    fields.set("unit_calls", &mut rules.unit_calls, flag);
    fields.set("shortest", &mut rules.shortest, seconds(0.0..=3600.0));
    fields.set(
        "shortest_transmission",
        &mut rules.shortest_transmission,
        seconds(0.0..=3600.0),
    );
    fields.set("longest", &mut rules.longest, seconds(1.0..=3600.0));
    fields.set("call_timeout", &mut rules.call_timeout, seconds(0.0..=60.0));
    fields.set("multi_site", &mut rules.multi_site, flag);
    if fields.node("audio").is_some() {
        let is_wav = fields.list("audio", choice(&[("wav", true), ("mp3", false)]));
        rules.wav = is_wav.iter().any(|&(is_wav, _)| is_wav);
        rules.mp3 = is_wav.iter().any(|&(is_wav, _)| !is_wav);
    }
    if rules.shortest.max(rules.shortest_transmission) > rules.longest {
        fields.mistake(
            "longest",
            "`longest` is less than the shortest, so no call would be kept",
        );
    }
    rules
}

fn p25(fields: &mut Fields<'_>) -> Kind {
    Kind::P25 {
        control: fields.list("control", frequency),
        bands: fields.bands("band_plan"),
        traffic: fields.list("traffic", frequency),
        nac: fields.optional("nac", nac),
    }
}

fn ltr(fields: &mut Fields<'_>) -> Kind {
    let mut repeaters = BTreeMap::<Repeater, _>::new();
    fields.require("repeaters");
    let Some(table) = fields.table("repeaters") else {
        return Kind::Ltr { repeaters };
    };
    if table.entries().is_empty() {
        fields.mistake("repeaters", "`repeaters` is empty");
    }
    for (key, node) in table.entries() {
        let place = table.place_of(node);
        let number = table.parse("repeaters", node, |_| parsed(&Value::Text(key.clone())));
        if let Some((number, output)) = number.zip(table.parse("repeaters", node, frequency)) {
            if repeaters.values().any(|(other, _)| *other == output) {
                table
                    .findings
                    .mistake(&place, format!("two repeaters are on {output}"));
            }
            if repeaters.insert(number, (output, place.clone())).is_some() {
                table
                    .findings
                    .mistake(&place, format!("repeater {number} is given twice"));
            }
        }
    }
    Kind::Ltr { repeaters }
}

/// A channel's mode, or a system's for those of its channels that say nothing.
fn mode(fields: &mut Fields<'_>, usual: Mode) -> Mode {
    const MODES: &[(&str, Mode)] = &[("fm", channels::FM), ("p25", channels::P25)];
    let mode = fields.optional("mode", choice(MODES));
    let differs = |mode: &Mode| std::mem::discriminant(mode) != std::mem::discriminant(&usual);
    match mode.filter(differs).unwrap_or(usual) {
        Mode::Fm { tone, squelch_dbfs } => Mode::Fm {
            tone: fields.optional("tone", channels::tone).or(tone),
            squelch_dbfs: fields.optional("squelch", squelch).or(squelch_dbfs),
        },
        Mode::P25 { nac: usual } => Mode::P25 {
            nac: fields.optional("nac", nac).or(usual),
        },
    }
}

fn conventional(fields: &mut Fields<'_>) -> Kind {
    let usual = mode(fields, channels::FM);
    let mut channels = Vec::new();
    for (position, node) in (1..).zip(fields.items("channels")) {
        if !matches!(node.value, Value::Table(_)) {
            let frequency = fields.parse("channels", node, frequency);
            channels.extend(
                frequency.map(|f| Channel::plain(fields.place_of(node), f, usual, position)),
            );
        } else if let Some(mut fields) = fields.child(node) {
            let frequency = fields.required("frequency", frequency);
            let group = fields
                .optional("group", whole(1..=u32::MAX))
                .unwrap_or(position);
            let [alpha_tag, description, tag, category] =
                ["name", "description", "tag", "category"]
                    .map(|key| fields.optional(key, text).unwrap_or_default());
            let names = GroupNames::new(&alpha_tag, &description, &tag, &category);
            let (mode, place) = (mode(&mut fields, usual), fields.place.clone());
            channels.extend(frequency.map(|frequency| Channel {
                place,
                frequency,
                mode,
                group,
                names,
            }));
            fields.finish();
        }
    }
    match fields.path("channel_file") {
        Some(path) => channels.extend(channels::read(
            &path,
            usual,
            &fields.at("channel_file"),
            fields.findings,
        )),
        None => fields.require("channels"),
    }
    channels::check(&channels, fields.findings);
    Kind::Conventional { channels }
}

fn server(fields: &mut Fields<'_>, usual: Option<&str>) -> Option<Server> {
    let url = match usual {
        Some(usual) => fields.optional("url", url).or(Some(usual.into())),
        None => fields.required("url", url),
    };
    if fields.find("key_file").is_none() {
        fields.require("key");
    }
    let (key, ca_file) = (fields.secret("key", "key_file"), fields.path("ca_file"));
    Some(Server {
        url: url?,
        key: key?,
        ca_file,
    })
}

type ServiceReader = fn(&mut Fields<'_>, &str) -> Option<Service>;

/// A script may serve every system, and so a table may give several uploads.
fn uploads(mut fields: Fields<'_>, systems: &[String]) -> Vec<Upload> {
    const SERVICES: &[(&str, ServiceReader)] = &[
        ("rdio", |fields, _| {
            let (server, id) = (
                server(fields, None),
                fields.required("id", whole(1..=u32::MAX)),
            );
            Some(Service::Rdio(server?, id?))
        }),
        ("openmhz", |fields, system| {
            let (server, id) = (
                server(fields, Some(Service::OPENMHZ)),
                fields.optional("id", name),
            );
            Some(Service::OpenMhz(server?, id.unwrap_or(system.into())))
        }),
        ("broadcastify", |fields, _| {
            let server = server(fields, Some(Service::BROADCASTIFY));
            let id = fields.required("id", whole(1..=u32::MAX));
            Some(Service::Broadcastify(server?, id?))
        }),
        ("script", |fields, _| {
            fields.require("command");
            fields.command("command").map(Service::Script)
        }),
    ];
    let (place, system) = (fields.place.clone(), fields.optional("system", text));
    let Some(read) = fields.required("kind", choice(SERVICES)) else {
        return Vec::new();
    };
    let chosen = match &system {
        Some(system) => {
            let found = systems
                .iter()
                .position(|name| name.eq_ignore_ascii_case(system));
            if found.is_none() {
                let known = systems.join(", ");
                fields.mistake(
                    "system",
                    format!("there is no system {system:?}; the systems are {known}"),
                );
            }
            found.map_or(&[][..], |index| &systems[index..=index])
        }
        None => systems,
    };
    let service = read(&mut fields, chosen.first().map_or("", String::as_str));
    if chosen.len() > 1 && !matches!(service, Some(Service::Script(_))) {
        fields.require("system");
    }
    let (allow, deny) = (fields.texts("allow"), fields.texts("deny"));
    let timeout = fields.optional("timeout", seconds(0.1..=3600.0));
    fields.finish();
    let upload = |system: &String| {
        let usual = Upload::new(&place, system, service.clone()?);
        let timeout = timeout.unwrap_or(usual.timeout);
        Some(Upload {
            allow: allow.clone(),
            deny: deny.clone(),
            timeout,
            ..usual
        })
    };
    chosen.iter().filter_map(upload).collect()
}

fn mqtt(mut fields: Fields<'_>) -> Option<Mqtt> {
    let place = fields.place.clone();
    let broker = fields.required("broker", broker);
    let topic_root = fields.optional("topic", topic).unwrap_or("twoslot".into());
    let unit_topic = fields.optional("unit_topic", topic);
    let username = fields.optional("username", text);
    let password = fields.secret("password", "password_file");
    let ca_file = fields.path("ca_file");
    let client_id = fields.optional("client_id", name);
    let instance = fields.optional("instance", text).unwrap_or_default();
    let qos = fields.optional("qos", whole(0..=2)).unwrap_or(0) as u8;
    let audio = fields.optional("audio", flag).unwrap_or(false);
    if password.is_some() {
        fields.require("username");
    }
    if ca_file.is_some() && broker.as_ref().is_some_and(|broker| !broker.tls) {
        fields.mistake(
            "ca_file",
            "`ca_file` needs a broker that starts with ssl://",
        );
    }
    fields.finish();
    Some(Mqtt {
        place,
        broker: broker?,
        topic: topic_root,
        unit_topic,
        username,
        password,
        ca_file,
        client_id,
        instance,
        qos,
        audio,
    })
}

fn web(mut fields: Fields<'_>) -> Web {
    let address = |value: &Value| {
        let text = text(value)?.replace("localhost", "127.0.0.1");
        text.parse()
            .map_err(|_| "write an address and a port, such as \"127.0.0.1:8025\"".to_owned())
    };
    let web = Web {
        place: fields.place.clone(),
        listen: (fields.optional("listen", address))
            .unwrap_or(SocketAddr::from(([127, 0, 0, 1], 8025))),
        password: fields.secret("password", "password_file"),
    };
    fields.finish();
    web
}

fn bytes(value: &Value) -> Parsed<u64> {
    let text = text(value)?.to_ascii_lowercase().replace([' ', '_'], "");
    let digits = text.trim_end_matches(char::is_alphabetic);
    let unit = &text[digits.len()..];
    let base: f64 = if unit.ends_with("ib") { 1024.0 } else { 1000.0 };
    let prefix = unit.trim_end_matches("ib").trim_end_matches('b');
    let power = ["k", "m", "g", "t"]
        .iter()
        .position(|known| *known == prefix);
    match (digits.parse::<f64>(), power) {
        (Ok(number), Some(power)) if number > 0.0 => {
            Ok((number * base.powi(power as i32 + 1)) as u64)
        }
        _ => Err("write a size with its unit, such as \"500MB\" or \"20GiB\"".into()),
    }
}

fn retention(mut fields: Fields<'_>) -> Retention {
    let days = fields.optional("days", number(0.001..=36_500.0));
    let retention = Retention {
        age: days.map(|days| Duration::from_secs_f64(days * 86_400.0)),
        bytes: fields.optional("size", bytes),
    };
    fields.finish();
    retention
}
