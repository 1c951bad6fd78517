//! The P25 calls of one carrier, and what it carries beside them, as events.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

use twoslot_protocol::talker::AliasTable;
use twoslot_trunking::calls::{CallTracker, Progress};
use twoslot_trunking::p25::{Message, Phase, Supplement, SupplementReader};

use crate::{Call, Content, Event};

type Changes = Vec<(Duration, Progress)>;

/// The calls of one carrier.
#[derive(Default)]
pub struct CallLog {
    /// By logical channel, with the number of its latest call. Phase 1 has no logical channel.
    channels: BTreeMap<Option<u8>, (CallTracker, u64)>,
    supplements: BTreeMap<Option<u8>, SupplementReader>,
    alias_table: Option<Arc<AliasTable>>,
}

impl CallLog {
    /// A log that reads the text of Motorola's aliases, if it has the table.
    pub fn new(alias_table: Option<Arc<AliasTable>>) -> Self {
        Self {
            alias_table,
            ..Self::default()
        }
    }

    /// Takes a message of a logical channel.
    pub fn push(
        &mut self,
        time: Duration,
        lch: Option<u8>,
        message: &Message,
        events: &mut Vec<Event>,
    ) {
        let reader = self.supplements.entry(lch).or_default();
        for supplement in reader.push(time, message, self.alias_table.as_deref()) {
            // A packet is one word, and has its event already.
            if !matches!(supplement, Supplement::Packet(_)) {
                events.push(Event::new(
                    time,
                    Content::Supplement(Box::new(supplement), lch),
                ));
            }
        }
        let Some(indication) = message.sign() else {
            return;
        };
        let (tracker, number) = self.channels.entry(lch).or_default();
        let mut changes = Vec::new();
        tracker.push(time, indication, &mut changes);
        report(changes, lch, number, events);
    }

    /// Nothing before `now` is still to come.
    pub fn tick(&mut self, now: Duration, events: &mut Vec<Event>) {
        self.each(events, |tracker, changes| tracker.tick(now, changes));
    }

    /// Ends the calls in progress.
    pub fn finish(&mut self, now: Duration, events: &mut Vec<Event>) {
        self.each(events, |tracker, changes| tracker.finish(now, changes));
    }

    fn each(&mut self, events: &mut Vec<Event>, step: impl Fn(&mut CallTracker, &mut Changes)) {
        for (&lch, (tracker, number)) in &mut self.channels {
            let mut changes = Vec::new();
            step(tracker, &mut changes);
            report(changes, lch, number, events);
        }
    }
}

fn report(changes: Changes, lch: Option<u8>, number: &mut u64, events: &mut Vec<Event>) {
    let phase = Some(if lch.is_some() {
        Phase::Two
    } else {
        Phase::One
    });
    events.extend(changes.into_iter().filter_map(|(time, change)| {
        let content = match change {
            Progress::Started(details) => {
                let call = Call::of_p25(&details, phase, lch);
                *number = call.number;
                Content::CallStart(Box::new(call))
            }
            Progress::Voice(frame) => Content::Voice(*number, frame),
            Progress::Ended(details, ending) => Content::CallEnd(Box::new(Call {
                number: *number,
                ending: Some(ending),
                ..Call::of_p25(&details, phase, lch)
            })),
            _ => return None,
        };
        Some(Event::new(time, content))
    }));
}
