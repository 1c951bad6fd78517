//! The LTR receiver of `rx`.

use std::time::Duration;

use anyhow::Result;
use serde_json::json;
use twoslot_dsp::{Block, Kind, SAMPLE_RATE};
use twoslot_phy::ltr::{Polarity, Received, ReceivedWord, Receiver, Reception};
use twoslot_protocol::ltr::{Direction, Squelch};
use twoslot_trunking::ltr::{CallChange, Monitor};

use super::recorder::Recorder;
use super::words::describe;
use crate::rx::{self, Event, Heard, Listener, rounded};

#[derive(Clone, Copy, clap::ValueEnum)]
enum Sense {
    Normal,
    Inverted,
}

#[derive(clap::Args)]
#[group(id = "LTR")]
#[command(next_help_heading = "LTR")]
pub struct RxArgs {
    /// Take words of this polarity only. With `inverted`, DCS codes are read inverted too
    #[arg(long)]
    polarity: Option<Sense>,
    /// Hear only the site with this area bit
    #[arg(long, value_parser = clap::value_parser!(u8).range(0..=1))]
    area: Option<u8>,
    /// Leave out de-emphasis, for audio that has had it
    #[arg(long)]
    flat: bool,
}

struct Ltr {
    receiver: Receiver,
    kind: Kind,
    area: Option<u8>,
    /// Outbound, then inbound.
    monitors: [Monitor; 2],
    recorder: Option<Recorder>,
    /// Whether this is known to be an LTR channel. Until then a tone may be part of anything.
    sure: bool,
    samples: u64,
}

/// A receiver for one `direction` or for both, whose first sample is `origin` seconds into the input.
pub fn listener(
    args: &rx::Args,
    kind: Kind,
    direction: Option<Direction>,
    origin: f64,
) -> Box<dyn Listener> {
    let polarity = args.ltr.polarity.map(|sense| match sense {
        Sense::Normal => Polarity::Normal,
        Sense::Inverted => Polarity::Inverted,
    });
    Box::new(Ltr {
        receiver: Receiver::new(direction, polarity, super::emphasis(args.ltr.flat)),
        kind,
        area: args.ltr.area,
        monitors: [Direction::Outbound, Direction::Inbound].map(Monitor::new),
        recorder: args.out.clone().map(|folder| Recorder::new(folder, origin)),
        sure: direction.is_some(),
        samples: 0,
    })
}

impl Ltr {
    fn now(&self) -> f64 {
        self.samples as f64 / f64::from(SAMPLE_RATE)
    }

    fn pass_on(&mut self, received: &Received, heard: &mut Heard) -> Result<()> {
        if let Some(recorder) = &mut self.recorder {
            recorder.feed(&received.voice);
        }
        for &(t, reception) in &received.events {
            let (kind, fields, line) = match reception {
                Reception::Word(word)
                    if self.area.is_none_or(|area| area == word.word.fields().area) =>
                {
                    self.hear(&word, heard)?;
                    continue;
                }
                Reception::Squelch(Some(Squelch::Ctcss(tone))) => (
                    "ctcss",
                    json!({"tone": tone.hertz()}),
                    format!("CTCSS {:.1} Hz", tone.hertz()),
                ),
                Reception::Squelch(Some(code)) => {
                    ("dcs", json!({"code": code}), format!("DCS {code}"))
                }
                Reception::Key(key) => (
                    "dtmf",
                    json!({"key": key}),
                    format!("DTMF {}", key.symbol()),
                ),
                _ => continue,
            };
            if self.sure {
                heard.events.push(Event {
                    t,
                    kind,
                    fields,
                    line,
                });
            }
        }
        let now = Duration::from_secs_f64(self.now());
        (0..2).try_for_each(|side| {
            let changes = self.monitors[side].expire(now);
            self.report(side, changes, now, "lost", heard)
        })
    }

    fn hear(&mut self, word: &ReceivedWord, heard: &mut Heard) -> Result<()> {
        self.sure = true;
        let (mut fields, mut line) = describe(word.word, word.direction);
        let inverted = word.polarity == Polarity::Inverted;
        fields["polarity"] = if inverted { "inverted" } else { "normal" }.into();
        fields["corrected"] = word.corrected.into();
        fields["quality_db"] = (word.quality_db.round() as i32).into();
        if self.kind == Kind::Iq {
            fields["offset"] = (word.offset.round() as i32).into();
            fields["deviation"] = (word.deviation.round() as i32).into();
        }
        line += if inverted { " (inverted)" } else { "" };
        heard.events.push(Event {
            t: word.start,
            kind: "ltr",
            fields,
            line,
        });

        let (side, start) = (
            usize::from(word.direction == Direction::Inbound),
            Duration::from_secs_f64(word.start),
        );
        let changes = self.monitors[side].hear(start, word.word);
        self.report(side, changes, start, "lost", heard)?;
        match &mut self.recorder {
            Some(recorder) => recorder.confirm(word.word),
            None => Ok(()),
        }
    }

    /// `unended` is the reason given for a call that had no EOT.
    fn report(
        &mut self,
        side: usize,
        changes: Vec<CallChange>,
        now: Duration,
        unended: &str,
        heard: &mut Heard,
    ) -> Result<()> {
        for change in changes {
            let (call, reason) = match change {
                CallChange::Started(call) => (call, None),
                CallChange::Ended(call) => (call, Some("released")),
                CallChange::Lost(call) => (call, Some(unended)),
            };
            let mut fields = json!({
                "group": call.group, "source": null, "encrypted": false, "emergency": false,
                "area": call.area, "home": call.group.home(), "id": call.group.id(), "repeater": call.repeater,
                "inbound": side == 1,
            });
            let what = format!("group {} on repeater {}", call.group, call.repeater);
            let recorder = self.recorder.as_mut();
            let here = self.monitors[side].may_carry(&call);
            let (kind, line) = if let Some(reason) = reason {
                let seconds = (call.last - call.first).as_secs_f64();
                let mut line = format!("call end: {what}, {seconds:.2} s, {reason}");
                (fields["duration"], fields["reason"]) = (rounded(seconds).into(), reason.into());
                if let Some(file) =
                    recorder.map_or(Ok(None), |recorder| recorder.end(&call, here))?
                {
                    line += &format!(", saved as {}", file.display());
                    fields["file"] = file.to_string_lossy().into();
                }
                ("call_end", line)
            } else {
                recorder
                    .filter(|_| here)
                    .map_or(Ok(()), |recorder| recorder.begin(&call))?;
                ("call_start", format!("call start: {what}"))
            };
            heard.events.push(Event {
                t: now.as_secs_f64(),
                kind,
                fields,
                line,
            });
        }
        Ok(())
    }
}

impl Listener for Ltr {
    fn feed(&mut self, block: Block<'_>, heard: &mut Heard) -> Result<()> {
        let mut received = Received::default();
        self.receiver.feed(block, &mut received);
        self.samples += block.len() as u64;
        self.pass_on(&received, heard)
    }

    fn finish(&mut self, heard: &mut Heard) -> Result<()> {
        let mut received = Received::default();
        self.receiver.finish(&mut received);
        self.pass_on(&received, heard)?;
        (0..2).try_for_each(|side| {
            let changes = self.monitors[side].finish();
            self.report(
                side,
                changes,
                Duration::from_secs_f64(self.now()),
                "cut",
                heard,
            )
        })
    }
}
