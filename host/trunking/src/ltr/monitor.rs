//! Follows the calls in the words heard on one channel.

use std::time::Duration;

use twoslot_protocol::ltr::{Direction, Group, Net, Packet, Repeater, Word};

/// The longest that a home takes to name each of its 20 calls, with a margin.
const LONGEST_ROUND: Duration = Duration::from_millis(4500);
/// What each call adds to a round: a word and a half, since every third word is the home's own.
const ROUND_SHARE: Duration = Duration::from_millis(200);
/// Rounds in which a call may be missing before it is taken to be over.
const MISSED_ROUNDS: u32 = 3;
const LEAST_TIMEOUT: Duration = Duration::from_millis(1500);

/// A group's transmission.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Call {
    /// The area bit.
    pub area: u8,
    /// The group.
    pub group: Group,
    /// The repeater that carries it.
    pub repeater: Repeater,
    /// When its first word was heard.
    pub first: Duration,
    /// When its latest word was heard.
    pub last: Duration,
}

/// The start or end of a call.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CallChange {
    /// A second word confirmed the call.
    Started(Call),
    /// An EOT ended it.
    Ended(Call),
    /// Its words stopped without an EOT, as those of a call trunked elsewhere always do.
    Lost(Call),
}

/// Turns one channel's words into calls. One word starts nothing.
#[derive(Debug)]
pub struct Monitor {
    direction: Direction,
    /// Each call, with whether it has been confirmed.
    calls: Vec<(Call, bool)>,
    /// The numbers that this channel's repeater may have. Empty if nothing is known.
    numbers: Vec<Repeater>,
}

impl Monitor {
    /// A monitor for one direction of a channel.
    pub fn new(direction: Direction) -> Self {
        Self {
            direction,
            calls: Vec::new(),
            numbers: Vec::new(),
        }
    }

    /// Whether the call's voice may be on this channel.
    ///
    /// A repeater never says its number during a call. A word for a group trunked from one
    /// repeater to another is the same on both, and only other words tell them apart.
    pub fn may_carry(&self, call: &Call) -> bool {
        self.direction == Direction::Inbound || self.numbers.contains(&call.repeater)
    }

    /// The numbers that this channel's repeater may have, by its words so far.
    pub fn numbers(&self) -> &[Repeater] {
        &self.numbers
    }

    /// Takes a word.
    pub fn hear(&mut self, now: Duration, word: Word) -> Vec<CallChange> {
        let mut changes = self.expire(now);
        let area = word.fields().area;
        let net_call = || Net::parse(word, self.direction)?.as_plain();
        match Packet::parse(word, self.direction).or_else(net_call) {
            Some(Packet::Collect { group, goto, .. } | Packet::Request { group, goto, .. }) => {
                self.narrow(&[goto, group.home()]);
                changes.extend(self.confirm(Call {
                    area,
                    group,
                    repeater: goto,
                    first: now,
                    last: now,
                }));
            }
            Some(Packet::End { group, .. } | Packet::Release { group, .. }) => {
                let ended = self.remove(|call, _| (call.area, call.group) == (area, group));
                changes.extend(ended.map(|call| CallChange::Ended(Call { last: now, ..call })));
            }
            Some(Packet::Idle { repeater, .. } | Packet::Identify { repeater, .. }) => {
                self.narrow(&[repeater]);
                changes.extend(
                    self.remove(|call, _| (call.area, call.repeater) == (area, repeater))
                        .map(CallChange::Lost),
                );
            }
            _ => {}
        }
        changes
    }

    /// Ends the calls that have not been heard of for too long.
    pub fn expire(&mut self, now: Duration) -> Vec<CallChange> {
        let patience = LEAST_TIMEOUT.max(ROUND_SHARE * MISSED_ROUNDS * self.calls.len() as u32);
        let stale = |call: &Call, confirmed: bool| {
            now.saturating_sub(call.last) > if confirmed { patience } else { LONGEST_ROUND }
        };
        self.remove(stale).map(CallChange::Lost).collect()
    }

    /// Ends every call, when the input has ended.
    pub fn finish(&mut self) -> Vec<CallChange> {
        self.remove(|_, _| true).map(CallChange::Lost).collect()
    }

    fn narrow(&mut self, possible: &[Repeater]) {
        self.numbers.retain(|number| possible.contains(number));
        if self.numbers.is_empty() {
            self.numbers = possible.to_vec();
            self.numbers.dedup();
        }
    }

    fn confirm(&mut self, heard: Call) -> Vec<CallChange> {
        let same = |call: &Call| {
            (call.area, call.group, call.repeater) == (heard.area, heard.group, heard.repeater)
        };
        let Some((call, confirmed)) = self.calls.iter_mut().find(|(call, _)| same(call)) else {
            self.calls.push((heard, false));
            return Vec::new();
        };
        call.last = heard.last;
        if std::mem::replace(confirmed, true) {
            return Vec::new();
        }
        // A repeater has one group and a group one repeater, so this call ends any that it displaces.
        let call = *call;
        let displaced = self.remove(|old, _| {
            !same(old)
                && old.area == call.area
                && (old.group == call.group || old.repeater == call.repeater)
        });
        displaced
            .map(CallChange::Lost)
            .chain([CallChange::Started(call)])
            .collect()
    }

    /// Forgets the calls that match, and gives those of them that had been confirmed.
    fn remove<F: Fn(&Call, bool) -> bool>(&mut self, matches: F) -> std::vec::IntoIter<Call> {
        let removed = self
            .calls
            .extract_if(.., |(call, confirmed)| matches(call, *confirmed));
        removed
            .filter_map(|(call, confirmed)| confirmed.then_some(call))
            .collect::<Vec<_>>()
            .into_iter()
    }
}
