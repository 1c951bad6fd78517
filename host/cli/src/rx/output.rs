//! Where the events of `rx` go: to the printer, and with their samples to a SigMF recording.

use anyhow::Result;
use twoslot_dsp::{Block, Hertz, SAMPLE_RATE};
use twoslot_source::files::{self, Annotation, Format, Sink, Source};

use super::{Args, Event, Printer};
use crate::args::keep_inputs;

pub struct Output {
    printer: Printer,
    recording: Option<Sink>,
    frequency: Option<Hertz>,
    is_empty: bool,
}

/// About how long what an event reports lasted on the air, in seconds.
fn length(event: &Event) -> f64 {
    match event.kind {
        "ltr" => 40.0 / 300.0,
        "lc" => 0.18,
        _ => 0.03,
    }
}

impl Output {
    pub fn new(args: &Args, source: &Source) -> Result<Self> {
        let frequency = source.frequency().or(args.input.freq);
        let mut recording = None;
        if let Some(name) = &args.sigmf {
            let format = Some(Format::Sigmf);
            for file in files::companions(name, format) {
                keep_inputs(&file, &[&args.input.input])?;
            }
            recording = Some(Sink::create_for(
                name,
                format,
                source.kind(),
                SAMPLE_RATE,
                frequency,
            )?);
        }
        Ok(Self {
            printer: Printer::new(args.json, args.repeats),
            recording,
            frequency,
            is_empty: true,
        })
    }

    /// Whether there has been no event.
    pub fn is_empty(&self) -> bool {
        self.is_empty
    }

    pub fn save(&mut self, block: Block<'_>) -> Result<()> {
        Ok(self
            .recording
            .as_mut()
            .map_or(Ok(()), |sink| sink.write(block))?)
    }

    pub fn give(&mut self, mut events: Vec<Event>) -> Result<()> {
        self.is_empty &= events.is_empty();
        for event in &mut events {
            if let Some(Hertz(hertz)) = self.frequency.filter(|_| event.kind.starts_with("call_")) {
                event.fields["frequency"] = (hertz.round() as u64).into();
            }
            if let Some(sink) = &mut self.recording {
                let (label, comment) = (event.kind.into(), event.line.clone());
                sink.annotate(Annotation {
                    start: event.t,
                    seconds: length(event),
                    label,
                    comment,
                })?;
            }
        }
        self.printer.print(events)
    }

    pub fn finish(self) -> Result<()> {
        self.recording.map_or(Ok(()), Sink::finish)?;
        self.printer.sum_up();
        Ok(())
    }
}
