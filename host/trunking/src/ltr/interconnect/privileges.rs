//! What an ID may dial, and for how long. Numbers follow the North American plan.

use std::time::Duration;

use chrono::{Datelike, Weekday};

use super::Context;
use crate::ltr::scenario::{Block, Reach};

const EMERGENCY: &str = "911";

/// Whether no digit can follow. Other numbers end with a pause.
pub fn is_complete(number: &str) -> bool {
    number == EMERGENCY || number.len() >= if number.starts_with('1') { 11 } else { 18 }
}

pub fn may_dial(block: &Block, number: &str) -> bool {
    // A service code such as *67 may come first, and must not hide what follows.
    let plain = number.bytes().all(|key| key.is_ascii_digit())
        && !number.starts_with("10")
        && !number.starts_with("11");
    let needed = match number.as_bytes() {
        _ if number == EMERGENCY => Reach::None,
        [b'0', ..] => Reach::International,
        _ if !plain => Reach::International,
        [b'1', ..] => Reach::LongDistance,
        _ => Reach::Local,
    };
    block.calls >= needed
}

/// The longest that a call may last, at this time of day and this load.
pub fn time_limit(block: &Block, context: &Context<'_>) -> Duration {
    let rules = &context.site.interconnect;
    let clock = context.epoch + context.now;
    let (from, until) = (rules.peak_from.0, rules.peak_until.0);
    let in_hours = if from <= until {
        (from..until).contains(&clock.time())
    } else {
        !(until..from).contains(&clock.time())
    };
    let peak = in_hours && !matches!(clock.weekday(), Weekday::Sat | Weekday::Sun);
    let by_time = block
        .off_peak_limit
        .filter(|_| !peak)
        .unwrap_or(block.limit)
        .0;

    let (in_use, present) = context.bus.load();
    let loaded = in_use
        >= rules
            .busy_repeaters
            .map_or(present.max(1), |count| count.0.into());
    block
        .busy_limit
        .filter(|_| loaded)
        .map_or(by_time, |limit| limit.0.min(by_time))
}
