//! Follows the calls of one channel.

use std::collections::VecDeque;
use std::time::Duration;

use twoslot_protocol::call::{
    CallIndication, Codec, Confidence, Destination, Encryption, Privacy, Start, Talker, TimedFrame,
    VoiceFrame,
};
use twoslot_protocol::ids::{GroupId, UnitId};

use super::{Call, Ending, Progress};

/// A call of which nothing is heard for this long is over.
const TIMEOUT: Duration = Duration::from_secs(2);
/// How long a call's announcement waits for the talker, the service options and the algorithm.
const DETAILS_WAIT: Duration = Duration::from_millis(800);
/// For this long after a header, a site may still be naming the previous talker.
const STALE: Duration = Duration::from_millis(360);
/// Voice frames kept while nobody knows whose they are: three seconds.
const MOST_HELD: usize = 150;
/// A pause in the voice that could hide the end of one transmission and the header of the next.
const BREAK: Duration = Duration::from_millis(200);
/// How long Phase 1 voice waits for its encryption sync before the service options are believed.
const SYNC_WAIT: Duration = Duration::from_millis(1100);

/// Where a tracker's reports go, each with its time.
type Changes = Vec<(Duration, Progress)>;

/// Follows the calls of one Phase 1 channel, or of one Phase 2 logical channel.
///
/// A call needs both an identity and a header or voice: neither starts one alone.
#[derive(Debug, Default)]
pub struct CallTracker {
    open: Option<Open>,
    /// That of the next voice frame.
    confidence: Option<Confidence>,
}

#[derive(Debug)]
struct Open {
    call: Call,
    last_sign: Duration,
    has_header: bool,
    has_talker: bool,
    /// Whether an encryption sync has said that its voice is clear.
    was_clear: bool,
    announced: bool,
    held: VecDeque<TimedFrame>,
    last_voice: Option<Duration>,
    /// Since when the voice has gone without an algorithm to vouch for it.
    unvouched: Option<Duration>,
}

/// The unit, unless it is a special address.
pub(crate) fn real(unit: UnitId) -> Option<UnitId> {
    unit.special().is_none().then_some(unit)
}

/// Whether both are known, and are not the same.
pub(crate) fn differ<T: PartialEq>(known: Option<T>, told: Option<T>) -> bool {
    known.zip(told).is_some_and(|(known, told)| known != told)
}

impl CallTracker {
    /// Takes a sign. Times must not decrease.
    pub fn push(&mut self, time: Duration, sign: CallIndication, changes: &mut Changes) {
        if let CallIndication::Confidence(confidence) = sign {
            self.confidence = Some(confidence);
            return;
        }
        let confidence = self.confidence.take();
        self.tick(time, changes);
        if let Some(open) = &self.open {
            let other = open.is_contradicted_by(&sign);
            let fresh = open.has_header && time <= open.call.start + STALE;
            if other && fresh && matches!(sign, CallIndication::Talker(_)) {
                return;
            } else if other {
                self.close(time, Ending::Replaced, changes);
            }
        }
        if sign == CallIndication::End {
            return self.close(time, Ending::Released, changes);
        }
        let open = self.open.get_or_insert_with(|| Open::new(time));
        open.last_sign = time;
        if !open.has_begun() {
            open.call.start = time;
        }
        match sign {
            CallIndication::Start(start) => open.take_header(start),
            CallIndication::Talker(talker) => open.take_talker(time, talker),
            CallIndication::Encryption(encryption) => {
                open.was_clear = !encryption.is_encrypted() && !open.call.encrypted;
                open.take_encryption(encryption);
            }
            CallIndication::Voice(frame) => open.take_voice(time, frame, confidence, changes),
            _ => {}
        }
        if open.is_described() || time >= open.call.start + DETAILS_WAIT {
            open.announce(time, changes);
        }
    }

    /// Tells it that no sign before `now` is still to come.
    pub fn tick(&mut self, now: Duration, changes: &mut Changes) {
        let deadline = self.open.as_ref().map(|open| open.last_sign + TIMEOUT);
        if let Some(deadline) = deadline.filter(|&deadline| deadline <= now) {
            self.close(deadline, Ending::Lost, changes);
        }
    }

    /// Announces a call that has begun, without waiting for more of its details.
    pub(crate) fn hurry(&mut self, now: Duration, changes: &mut Changes) {
        if let Some(open) = &mut self.open {
            open.announce(now, changes);
        }
    }

    /// Ends the call that is in progress when the input ends.
    pub fn finish(&mut self, now: Duration, changes: &mut Changes) {
        self.tick(now, changes);
        self.close(now, Ending::Cut, changes);
    }

    fn close(&mut self, time: Duration, ending: Ending, changes: &mut Changes) {
        if let Some(mut open) = self.open.take() {
            open.announce(time, changes);
            if open.announced {
                changes.push((time, Progress::Ended(open.call, ending)));
            }
        }
    }
}

impl Open {
    fn new(time: Duration) -> Self {
        Self {
            call: Call::at(time),
            last_sign: time,
            has_header: false,
            has_talker: false,
            was_clear: false,
            announced: false,
            held: VecDeque::new(),
            last_voice: None,
            unvouched: Some(time),
        }
    }

    fn has_begun(&self) -> bool {
        self.has_header || self.call.frames > 0
    }

    fn is_described(&self) -> bool {
        let call = &self.call;
        self.has_talker && call.source.is_some() && (!call.encrypted || call.encryption.is_some())
    }

    fn is_contradicted_by(&self, sign: &CallIndication) -> bool {
        let call = &self.call;
        match *sign {
            CallIndication::Start(Start { group, source, .. }) => {
                let group = (group != GroupId::NONE).then_some(Destination::Group(group));
                call.frames > 0
                    || differ(call.source, real(source))
                    || differ(call.destination, group)
            }
            // A header's group yields to a talker's, which may be the patch that holds it.
            CallIndication::Talker(Talker {
                destination,
                source,
                ..
            }) => {
                differ(call.source, real(source))
                    || self.has_talker && call.destination != Some(destination)
            }
            // A transmission does not change its algorithm, so the end and a header were missed.
            CallIndication::Encryption(encryption) => self.was_clear && encryption.is_encrypted(),
            _ => false,
        }
    }

    fn take_header(
        &mut self,
        Start {
            group,
            source,
            encryption,
        }: Start,
    ) {
        self.has_header = true;
        self.call.source = real(source).or(self.call.source);
        if group != GroupId::NONE {
            self.call.destination = Some(Destination::Group(group));
        }
        self.take_encryption(encryption);
    }

    fn take_talker(&mut self, time: Duration, talker: Talker) {
        if talker.encrypted {
            self.unvouched = Some(time);
        }
        let begun = self.has_begun();
        let call = &mut self.call;
        self.has_talker = true;
        call.destination = Some(talker.destination);
        call.source = real(talker.source).or(call.source);
        call.emergency = talker.emergency || begun && call.emergency;
        if call.encryption.is_none() {
            call.encrypted = talker.encrypted;
        }
    }

    fn take_encryption(&mut self, encryption: Encryption) {
        self.unvouched = None;
        if encryption.is_encrypted() || self.call.encryption.is_none() {
            self.call.encryption = Some(encryption);
            self.call.encrypted = encryption.is_encrypted();
        }
    }

    /// The options alone never clear Phase 2 voice, since one of its voice user messages has none.
    fn privacy(&self, now: Duration, codec: Codec) -> Privacy {
        let call = &self.call;
        let believable = call.encryption.is_some() || self.has_talker && codec == Codec::FullRate;
        match self.unvouched {
            _ if call.encryption.is_some_and(Encryption::is_encrypted) => Privacy::Encrypted,
            None => Privacy::Clear,
            Some(since) if believable && !call.encrypted && now >= since + SYNC_WAIT => {
                Privacy::Clear
            }
            Some(_) => Privacy::Unknown,
        }
    }

    fn take_voice(
        &mut self,
        time: Duration,
        frame: VoiceFrame,
        confidence: Option<Confidence>,
        changes: &mut Changes,
    ) {
        if self
            .last_voice
            .replace(time)
            .is_some_and(|last| time > last + BREAK)
        {
            self.unvouched = Some(time);
        }
        let privacy = self.privacy(time, frame.codec());
        let timed = TimedFrame {
            time,
            frame,
            confidence,
            privacy,
        };
        let call = &mut self.call;
        call.frames = call.frames.saturating_add(1);
        call.errors = call.errors.saturating_add(frame.errors().into());
        if self.announced {
            changes.push((time, Progress::Voice(timed)));
        } else {
            self.held.push_back(timed);
        }
        if self.held.len() > MOST_HELD {
            let dropped = self.held.pop_front().map_or(0, |held| held.frame.errors());
            call.frames -= 1;
            call.errors -= u32::from(dropped);
            call.start = self.held[0].time;
        }
        call.duration = (time.saturating_sub(call.start)).max(VoiceFrame::DURATION * call.frames);
    }

    fn announce(&mut self, time: Duration, changes: &mut Changes) {
        let named = self.call.destination.is_some() || self.call.source.is_some();
        if !self.announced && named && self.has_begun() {
            self.announced = true;
            changes.push((time, Progress::Started(self.call)));
            while let Some(held) = self.held.pop_front() {
                let privacy = self.privacy(time, held.frame.codec());
                changes.push((time, Progress::Voice(TimedFrame { privacy, ..held })));
            }
        }
    }
}
