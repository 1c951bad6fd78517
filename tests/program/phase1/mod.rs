//! The Link Control and Phase 1 commands, run as users run them.

mod captures;
mod field_faults;
mod link_control;
mod sending;

use serde_json::Value;

/// The octets of each event of one of these types.
fn words(events: &[Value], kinds: &[&str]) -> Vec<String> {
    let chosen = events
        .iter()
        .filter(|event| kinds.iter().any(|kind| event["type"] == *kind));
    chosen
        .map(|event| event["hex"].as_str().unwrap().into())
        .collect()
}
