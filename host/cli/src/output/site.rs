//! What `p25 follow` and `ltr follow` do with a site's events.

use std::path::{Path, PathBuf};

use anyhow::Result;
use twoslot_receive::{Output, Queue, Receiver};
use twoslot_record::calls::{Recorder, parse_name};
use twoslot_record::talkgroups::{Named, Talkgroups};

use super::view::View;
use super::{Printer, SoundOutput};

#[derive(clap::Args)]
#[group(id = "site output")]
pub struct SiteOutput {
    /// Names, priorities and lockouts, in RadioReference's or trunk-recorder's form
    #[arg(long, value_name = "FILE.csv")]
    talkgroups: Option<PathBuf>,
    /// Print one JSON object a line
    #[arg(long)]
    json: bool,
    /// Print every word of every channel too, as rx does
    #[arg(long)]
    pub messages: bool,
    /// Show channels, calls and signal quality live, in place of the events
    #[arg(long, conflicts_with_all = ["json", "messages"])]
    pub view: bool,
    /// Save each call's voice, sound and record in this folder, and for P25 a summary of the site
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// The system's short name in the records, and its folder within --out [default: p25 or ltr]
    #[arg(long, value_parser = parse_name, requires = "out")]
    name: Option<String>,
    #[command(flatten)]
    sound: SoundOutput,
}

impl SiteOutput {
    pub fn talkgroups(&self) -> Result<Talkgroups> {
        Ok(self
            .talkgroups
            .as_deref()
            .map(Talkgroups::read)
            .transpose()?
            .unwrap_or_default())
    }

    /// Runs `receiver` to its end. `name` is the system's unless the user gives one.
    pub fn run(
        &self,
        receiver: Receiver,
        talkgroups: Talkgroups,
        name: &str,
        input: &Path,
        is_file: bool,
    ) -> Result<()> {
        let printer = self
            .sound
            .printer(Printer::new(self.json, false), self.json || self.view)?;
        let mut output: Box<dyn Output> = match self.view {
            true => Box::new(View::new(is_file)),
            false => Box::new(printer),
        };
        if let Some(out) = &self.out {
            let screen = Queue::new("standard output", output, receiver.pace());
            output = Box::new(Recorder::of_site(
                out,
                self.name.as_deref().unwrap_or(name),
                talkgroups.clone(),
                screen,
            )?);
        }
        let output = self
            .sound
            .around(output, self.out.is_some(), input, &receiver.pace())?;
        receiver.run(Named(talkgroups, output))
    }
}
