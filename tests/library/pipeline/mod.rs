//! The receiver, on simulated sites in memory.

mod air;
mod any_site;
mod clock;
mod follow;
mod sources;

use twoslot_receive::{Call, Content, Event, Receiver, System, p25};
use twoslot_source::Source;

fn drain(mut receiver: Receiver) -> (Vec<Event>, anyhow::Result<()>) {
    let events = std::iter::from_fn(|| receiver.next_events())
        .flatten()
        .collect();
    (events, receiver.finish())
}

fn follow(source: impl Source + 'static, settings: p25::Settings) -> Vec<Event> {
    let mut receiver = Receiver::default();
    let source = receiver.add_source("air", source);
    receiver
        .add_system("", &[source], System::P25(settings))
        .unwrap();
    let (events, outcome) = drain(receiver);
    outcome.unwrap();
    let printed = events.iter().filter(|event| event.name().is_some());
    assert!(printed.is_sorted_by_key(|event| event.t));
    assert!(
        calls(&events)
            .iter()
            .all(|call| call.frames > 0 || call.unheard.is_some())
    );
    events
}

fn calls(events: &[Event]) -> Vec<&Call> {
    let ended = events.iter().filter_map(|event| match &event.content {
        Content::CallEnd(call) => Some(&**call),
        _ => None,
    });
    ended.collect()
}

/// Each call's talker, frequency and frames, in order of talker.
fn heard(events: &[Event]) -> Vec<air::Sent> {
    let summary = |call: &Call| {
        (
            call.source.map_or(0, |unit| unit.get()),
            call.frequency.map_or(0, |frequency| frequency.0),
            call.frames,
        )
    };
    let mut calls = Vec::from_iter(calls(events).into_iter().map(summary));
    calls.sort();
    calls
}

fn warnings(events: &[Event]) -> String {
    let warnings = events
        .iter()
        .filter(|event| matches!(event.content, Content::Warning(_) | Content::Fault(_)));
    warnings.map(|event| format!("{event}\n")).collect()
}
