//! A channel's samples as a SigMF recording, with its events as annotations.

use anyhow::Result;
use twoslot_protocol::p1::Word;
use twoslot_receive::{Content, Event, Output};
use twoslot_source::files::{Annotation, Sink};

/// Absent once it is complete.
pub struct SigmfCopy(pub Option<Sink>);

/// About how long what an event reports lasted on the air, in seconds.
fn length(event: &Event) -> f64 {
    match &event.content {
        Content::Ltr(..) => 40.0 / 300.0,
        Content::Phase1(word) if matches!(word.word, Word::LinkControl(_)) => 0.18,
        _ => 0.03,
    }
}

impl Output for SigmfCopy {
    fn take(&mut self, events: Vec<Event>) -> Result<()> {
        let Some(sink) = &mut self.0 else {
            return Ok(());
        };
        for event in events {
            if let Content::Samples(samples) = &event.content {
                sink.write(samples.block())?;
            } else if let Some(name) = event.name() {
                sink.annotate(Annotation {
                    start: event.t.as_secs_f64(),
                    seconds: length(&event),
                    label: name.into(),
                    comment: event.to_string(),
                })?;
            }
        }
        Ok(())
    }

    fn finish(&mut self) -> Result<()> {
        Ok(self.0.take().map_or(Ok(()), Sink::finish)?)
    }
}
