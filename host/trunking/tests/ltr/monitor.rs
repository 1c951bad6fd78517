//! Calls from the words on one channel. The words are off-air ones.

use std::time::Duration;

use twoslot_protocol::ltr::{Direction, Word};
use twoslot_trunking::ltr::{CallChange, Monitor};

const IDLE: &str = "AC021FF0A6";
const CALL: &str = "AC0A570128";
const END: &str = "AC3E5702D0";

/// What a monitor says of words at these milliseconds, up to a minute later.
fn changes(words: &[(u64, &str)]) -> Vec<String> {
    let mut monitor = Monitor::new(Direction::Outbound);
    let mut changes = Vec::new();
    for &(time, hex) in words {
        changes.extend(monitor.hear(Duration::from_millis(time), Word::from_hex(hex).unwrap().0));
    }
    changes.extend(monitor.expire(Duration::from_secs(90)));
    let text = |change| match change {
        CallChange::Started(call) => format!("start {}", call.group),
        CallChange::Ended(call) => format!("end {}", call.last.as_millis()),
        CallChange::Lost(call) => format!("lost {}", call.last.as_millis()),
    };
    changes.into_iter().map(text).collect()
}

#[test]
fn lone_word_starts_no_call() {
    assert_eq!(
        changes(&[(0, CALL), (10_000, CALL), (10_133, END)]),
        [""; 0]
    );
}

#[test]
fn call_without_an_end_word_ends_at_its_last_word() {
    assert_eq!(
        changes(&[(0, CALL), (133, CALL), (400, CALL)]),
        ["start 05-112", "lost 400"]
    );
}

#[test]
fn id_255_is_no_call_and_hides_none() {
    let words = [
        (0, IDLE),
        (133, IDLE),
        (267, IDLE),
        (1000, CALL),
        (1133, CALL),
        (1267, END),
        (1400, END),
    ];
    assert_eq!(changes(&words), ["start 05-112", "end 1267"]);
}
