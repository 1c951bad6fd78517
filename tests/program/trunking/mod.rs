//! `p25 site` and `p25 follow`, run as users run them.

mod busy_site;
mod captures;
mod follow;
mod messages;
mod records;
mod retune;
mod site;
mod talkgroups;

use crate::support::{Folder, pick};
use serde_json::Value;

/// A folder with the examples of the docs.
fn examples() -> Folder {
    let folder = Folder::new();
    folder.write(
        "site.toml",
        include_str!("../../../docs/examples/p25-site.toml"),
    );
    folder.write(
        "busy.toml",
        include_str!("../../../docs/examples/p25-busy-site.toml"),
    );
    folder.write(
        "groups.csv",
        include_str!("../../../docs/examples/p25-talkgroups.csv"),
    );
    folder
}

/// A site within 240 kS/s of 851.05 MHz. Radios 1 and 2 call on Phase 2, and 3 on Phase 1.
const SMALL: &str = r#"
site = { wacn = "BEE00", sysid = "14C", nac = "293", hang_time = 0.3 }
air = { ebn0 = 20 }
channel = [
    { frequency = "851.0125M", use = "control" },
    { frequency = "851.0625M", use = "phase2" },
    { frequency = "851.1125M", use = "phase1", simulcast = true },
]
radio = [{ id = 1, group = 100 }, { id = 2, group = 200 }, { id = 3, group = 300, phase = 1 }]
event = [
    { at = 1.5, action = "call", radio = 1, voice = "random" },
    { at = 1.8, action = "call", radio = 2, voice = "random", algorithm = "84", key_id = "12" },
    { at = 2.1, action = "call", radio = 3, voice = "random", emergency = true },
]
"#;
const WIDE: &str = "--rate 240k --center 851.05M";

/// A folder with the site `text` as `air.cf32`, and the site's events.
fn recorded(text: &str) -> (Folder, Vec<Value>) {
    let folder = examples();
    folder.write("small.toml", text);
    let events = folder.events(&format!(
        "p25 site small.toml -o air.cf32 {WIDE} --out sent"
    ));
    (folder, events)
}

/// The calls that ended, in an order that does not depend on when they did.
fn calls(events: &[Value]) -> Vec<Value> {
    let mut calls = pick(
        events,
        "call_end",
        &[
            "group",
            "target",
            "source",
            "frequency",
            "lch",
            "frames",
            "encrypted",
            "emergency",
        ],
    );
    calls.sort_by_key(Value::to_string);
    calls
}
