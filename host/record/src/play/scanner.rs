//! Chooses the one call that is heard.

use std::collections::HashMap;
use std::sync::Arc;

use twoslot_receive::{Call, Content, Event};
use twoslot_trunking::p25::follow::Interest;
use twoslot_vocoder::fade_out;

/// The samples that are held back, so that a call can be faded out when another cuts in.
const TAIL: usize = 40;

/// A call's system and number.
type Key = (Option<Arc<str>>, u64);
/// The lesser is heard first: an emergency, and then by the group's priority.
type Rank = (bool, Interest);

fn rank(call: &Call) -> Rank {
    let interest = call.talkgroup.as_ref().map(|group| group.interest);
    (!call.emergency, interest.unwrap_or_default())
}

/// Works as a scanner does. It stays with a call until that ends or one of higher rank has sound,
/// and then joins whatever is in progress.
#[derive(Default)]
pub struct Scanner {
    /// Each call in progress, and whether it has had sound.
    calls: HashMap<Key, (Rank, bool)>,
    current: Option<(Key, Rank)>,
    tail: Vec<i16>,
}

impl Scanner {
    /// Appends what is to be heard of `event`.
    pub fn take(&mut self, event: &Event, out: &mut Vec<i16>) {
        let key = |number| (event.system.clone(), number);
        match &event.content {
            Content::CallStart(call) => {
                _ = self.calls.insert(key(call.number), (rank(call), false))
            }
            Content::Audio(number, sound) => self.hear(key(*number), sound, out),
            Content::CallEnd(call) => {
                self.calls.remove(&key(call.number));
                if self
                    .current
                    .take_if(|current| current.0 == key(call.number))
                    .is_some()
                {
                    out.append(&mut self.tail);
                }
            }
            _ => {}
        }
    }

    /// Whether no call in progress has sound.
    pub fn is_idle(&self) -> bool {
        self.calls.values().all(|&(_, sounds)| !sounds)
    }

    fn hear(&mut self, key: Key, sound: &[i16], out: &mut Vec<i16>) {
        let Some((rank, sounds)) = self.calls.get_mut(&key) else {
            return;
        };
        let (rank, has_begun) = (*rank, std::mem::replace(sounds, true));
        match &self.current {
            Some((current, _)) if *current == key => self.tail.extend(sound),
            Some((_, best)) if *best <= rank => return,
            // A call that ranks higher, and was cut by one that has ended, comes back first.
            _ if self
                .calls
                .values()
                .any(|&(other, sounds)| sounds && other < rank) =>
            {
                return;
            }
            _ => {
                fade_out(&mut self.tail);
                out.append(&mut self.tail);
                self.tail.extend(sound);
                if has_begun {
                    self.tail.reverse();
                    fade_out(&mut self.tail);
                    self.tail.reverse();
                }
                self.current = Some((key, rank));
            }
        }
        out.extend(self.tail.drain(..self.tail.len().saturating_sub(TAIL)));
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use twoslot_receive::{Air, Talkgroup};

    use super::*;

    /// The calls that are heard, a digit for each block. In `script`, a call's digit is a block of
    /// its sound, and `(` and `)` before it are its start and end. Call 3 has a priority, and call 4
    /// is an emergency.
    fn heard(script: &str) -> String {
        let (mut scanner, mut out) = (Scanner::default(), Vec::new());
        for step in script.split(' ') {
            let number = u64::from(step.as_bytes()[step.len() - 1] - b'0');
            let mut call = Box::new(Call::new(Air::P25(None), Duration::ZERO));
            let mut group = Talkgroup::default();
            group.interest = Interest::Priority(1);
            (call.number, call.emergency) = (number, number == 4);
            call.talkgroup = (number == 3).then(|| Arc::new(group));
            let content = match step.as_bytes()[0] {
                b'(' => Content::CallStart(call),
                b')' => Content::CallEnd(call),
                _ => Content::Audio(number, vec![1000 * number as i16; 160]),
            };
            scanner.take(&Event::new(Duration::ZERO, content), &mut out);
        }
        assert!(scanner.is_idle() && out.len() % 160 == 0);
        out.chunks(160)
            .map(|block| (block[80] / 1000).to_string())
            .collect()
    }

    #[test]
    fn a_call_is_heard_to_its_end_and_then_one_in_progress_is_joined() {
        assert_eq!(heard("(1 1 (2 2 1 2 )1 2 )2"), "112");
    }

    #[test]
    fn priority_and_emergency_cut_in_and_the_best_that_is_left_comes_back() {
        assert_eq!(heard("(1 1 (3 3 1 (4 4 3 1 )4 1 3 )3 1 )1"), "13431");
    }

    #[test]
    fn a_call_without_sound_holds_up_no_other() {
        assert_eq!(heard("(4 (1 1 1 )1 )4"), "11");
    }
}
