//! Each call's voice as sound, whatever carried it.

use std::collections::HashMap;
use std::sync::Arc;

use anyhow::Result;
use twoslot_protocol::call::{Codec, TimedFrame};
use twoslot_vocoder::{CallSound, Leveller, fade_out};

use crate::{Call, Content, Event, Output};

enum Sound {
    Digital(Codec, Box<CallSound>),
    Analogue(Box<Leveller>),
    /// This build has no vocoder for it.
    Undecodable,
}

/// Adds each call's [`Content::Audio`] as its voice comes, and passes all events on to the next
/// output. An encrypted call has none.
pub struct Speech<O> {
    /// By system and number.
    calls: HashMap<(Option<Arc<str>>, u64), Sound>,
    has_warned: bool,
    next: O,
}

/// Whether voice that no algorithm has vouched for by the end of its call may be played. That
/// takes service options, which one of Phase 2's voice user messages does not have.
fn is_clear(call: &Call, codec: Codec) -> bool {
    let by_options = call
        .options
        .map_or(codec == Codec::FullRate, |options| !options.encrypted);
    call.encryption.is_some() || by_options
}

impl<O: Output> Speech<O> {
    /// Decodes for `next`.
    pub fn new(next: O) -> Self {
        Self {
            calls: HashMap::new(),
            has_warned: false,
            next,
        }
    }

    fn decode(&mut self, event: &Event, number: u64, timed: &TimedFrame) -> Option<Content> {
        let (codec, mut warning) = (timed.frame.codec(), None);
        let entry = self.calls.entry((event.system.clone(), number));
        let sound = entry.or_insert_with(|| match CallSound::new(codec) {
            Ok(sound) => Sound::Digital(codec, Box::new(sound)),
            Err(error) => {
                let text = format!("Phase 2 calls have no sound: {error}");
                warning = (!std::mem::replace(&mut self.has_warned, true)).then_some(text);
                Sound::Undecodable
            }
        });
        let Sound::Digital(_, sound) = sound else {
            return warning.map(Content::Warning);
        };
        audio(number, |samples| sound.push(timed, samples))
    }

    /// What `event` adds.
    fn follow(&mut self, event: &Event) -> Option<Content> {
        match &event.content {
            Content::Voice(number, timed) => self.decode(event, *number, timed),
            Content::Sound(number, voice) => {
                let entry = self.calls.entry((event.system.clone(), *number));
                let Sound::Analogue(leveller) =
                    entry.or_insert_with(|| Sound::Analogue(Box::default()))
                else {
                    return None;
                };
                audio(*number, |samples| leveller.push(voice, samples))
            }
            Content::CallEnd(call) => match self
                .calls
                .remove(&(event.system.clone(), call.number))?
            {
                Sound::Digital(codec, sound) if !call.encrypted => audio(call.number, |samples| {
                    _ = sound.finish(is_clear(call, codec), samples)
                }),
                Sound::Analogue(mut leveller) => audio(call.number, |samples| {
                    leveller.finish(samples);
                    fade_out(samples);
                }),
                _ => None,
            },
            _ => None,
        }
    }
}

fn audio(number: u64, make: impl FnOnce(&mut Vec<i16>)) -> Option<Content> {
    let mut samples = Vec::new();
    make(&mut samples);
    (!samples.is_empty()).then_some(Content::Audio(number, samples))
}

impl<O: Output> Output for Speech<O> {
    fn take(&mut self, events: Vec<Event>) -> Result<()> {
        let mut all = Vec::with_capacity(2 * events.len());
        for event in events {
            let added = self.follow(&event).map(|content| Event {
                content,
                system: event.system.clone(),
                ..event
            });
            // Sound follows its voice, and precedes the end of its call.
            let ends = matches!(event.content, Content::CallEnd(_));
            let both = if ends {
                [added, Some(event)]
            } else {
                [Some(event), added]
            };
            all.extend(both.into_iter().flatten());
        }
        self.next.take(all)
    }

    fn finish(&mut self) -> Result<()> {
        self.next.finish()
    }
}
