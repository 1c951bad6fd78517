//! A received call's frames to levelled sound that keeps time.

use std::collections::VecDeque;

use twoslot_protocol::call::{Codec, Privacy, TimedFrame};

use crate::decoder::most_doubt;
use crate::frame_clock::FrameClock;
use crate::{Decoder, Leveller, NoHalfRate, Samples, Tally, pcm};

/// Frames that wait to be known as clear: ten seconds. Older ones become silence.
const MOST_WAITING: usize = 500;

/// The sound of one call, at 8 kHz.
///
/// Each missing frame is concealed or muted, so the sound is as long as the call. Nothing comes
/// out until the call is known to be clear, and nothing once it is known not to be.
#[derive(Clone, Debug)]
pub struct CallSound {
    codec: Codec,
    decoder: Decoder,
    leveller: Option<Leveller>,
    by_counts: bool,
    clock: FrameClock,
    /// Each with the number of frames that are missing before it.
    waiting: VecDeque<(u64, TimedFrame)>,
}

fn is_doubted(timed: &TimedFrame) -> bool {
    let limit = most_doubt(timed.frame.codec());
    timed
        .confidence
        .is_some_and(|confidence| confidence.doubt() > limit)
}

impl CallSound {
    /// The sound of a call that has yet to begin.
    pub fn new(codec: Codec) -> Result<Self, NoHalfRate> {
        Ok(Self {
            codec,
            decoder: Decoder::new(codec)?,
            leveller: Some(Leveller::default()),
            by_counts: false,
            clock: FrameClock::default(),
            waiting: VecDeque::new(),
        })
    }

    /// Leaves the sound at the level at which it was sent.
    pub fn without_levelling(self) -> Self {
        Self {
            leveller: None,
            ..self
        }
    }

    /// Repeats and mutes by the standard's counts of corrected bits, as a yardstick.
    pub fn with_standard_rules(self) -> Self {
        Self {
            by_counts: true,
            ..self
        }
    }

    /// Takes the next frame, and appends the sound that is ready to `out`. Frames whose times do
    /// not grow, as in a saved file, follow each other without a pause.
    pub fn push(&mut self, timed: &TimedFrame, out: &mut Vec<i16>) {
        let step = self.clock.step(timed.time, self.codec);
        if let Some((gap, missing)) = self
            .waiting
            .iter_mut()
            .rfind(|(gap, _)| *gap > 0)
            .zip(step.last_gap)
        {
            gap.0 = missing;
        }
        for _ in 0..step.surplus {
            if let Some(last) = self
                .waiting
                .iter()
                .rposition(|(gap, timed)| *gap == 0 && is_doubted(timed))
            {
                self.waiting.remove(last);
                self.clock.retract();
            }
        }
        self.waiting.push_back((step.missing, *timed));
        let is_full = self.waiting.len() > MOST_WAITING;
        match timed.privacy {
            // A doubted frame waits for the next burst, which may show that it was never sent.
            Privacy::Clear if self.clock.is_settled() && !is_doubted(timed) || is_full => {
                self.play_waiting(out)
            }
            Privacy::Encrypted => self.waiting.clear(),
            Privacy::Unknown if is_full => self.mute_oldest(out),
            Privacy::Clear | Privacy::Unknown => {}
        }
    }

    /// Appends the rest. `clear` says whether the frames that still wait may be played; if not,
    /// they are silence.
    pub fn finish(mut self, clear: bool, out: &mut Vec<i16>) -> Tally {
        let known = out.len();
        let last = self.waiting.back().map(|(_, timed)| timed.privacy);
        if clear || last == Some(Privacy::Clear) {
            self.play_waiting(out);
        }
        while !self.waiting.is_empty() {
            self.mute_oldest(out);
        }
        if let Some(leveller) = &mut self.leveller {
            leveller.finish(out);
            crate::fade_out(&mut out[known..]);
        }
        self.decoder.tally()
    }

    fn mute_oldest(&mut self, out: &mut Vec<i16>) {
        let frames = self
            .waiting
            .pop_front()
            .map_or(0, |(missing, _)| missing + 1);
        for _ in 0..frames {
            let silence = self.decoder.mute();
            self.emit(&silence, out);
        }
    }

    fn play_waiting(&mut self, out: &mut Vec<i16>) {
        while let Some((missing, timed)) = self.waiting.pop_front() {
            for _ in 0..missing {
                let sound = self.decoder.conceal();
                self.emit(&sound, out);
            }
            let sound = match timed.confidence {
                Some(confidence) if self.by_counts => {
                    self.decoder.decode_by_counts(&timed.frame, confidence)
                }
                Some(confidence) => self.decoder.decode_by_confidence(&timed.frame, confidence),
                None => self.decoder.decode(&timed.frame),
            };
            self.emit(&sound, out);
        }
    }

    fn emit(&mut self, sound: &Samples, out: &mut Vec<i16>) {
        match &mut self.leveller {
            Some(leveller) => leveller.push(sound, out),
            None => out.extend(sound.map(pcm)),
        }
    }
}
