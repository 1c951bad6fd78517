//! `twoslot p25 follow`.

mod events;
mod records;
mod summary;
mod talkgroups;
mod view;

use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Result, bail};
use chrono::{DateTime, Utc};
use clap::builder::ArgPredicate;
use records::Records;
use talkgroups::Talkgroups;
use twoslot_device::Backend;
use twoslot_dsp::{Hertz, SAMPLE_RATE};
use twoslot_phy::p25::Decoded;
use twoslot_protocol::ids::Nac;
use twoslot_protocol::message::Frequency;
use twoslot_protocol::p2::Direction;
use twoslot_receive::monitor::{Monitor, Observation, Receivers, Settings};
use twoslot_source::files::Recording;
use twoslot_trunking::p25::follow::Report;
use view::View;

use super::on_channel;
use crate::args::Input;
use crate::failure::{Usage, note};
use crate::rx::{Event, Heard, Printer};
use crate::{p1, p2, units};

/// How long a control channel is looked for before the user is told.
const PATIENCE: Duration = Duration::from_secs(10);

/// Stands for the input where a board is named in its place.
const BOARD: &str = "--device";

#[derive(clap::Args)]
#[command(mut_arg("input", |input| input.required(false).required_unless_present("device").default_value_if("device", ArgPredicate::IsPresent, BOARD)))]
#[command(after_help = "Examples:
  twoslot p25 follow site.cs16 --rate 2.4M --center 851.5M
  twoslot p25 follow rtl_tcp://localhost:1234 --rate 2.4M --center 851.5M --view --out calls
  twoslot p25 follow --device usb --control 460.0125M
  twoslot p25 follow control.cu8 --rate 48000 --talkgroups county.csv --json")]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// The control channel's frequency; --freq and --offset name it too [default: the strongest]
    #[arg(long, value_name = "HZ", value_parser = units::frequency, conflicts_with_all = ["freq", "offset"])]
    control: Option<Hertz>,
    /// Hear only the system with this NAC, in hex [default: that of the first control channel]
    #[arg(long, value_name = "HEX")]
    nac: Option<Nac>,
    /// Names, priorities and lockouts, in RadioReference's or trunk-recorder's form
    #[arg(long, value_name = "FILE.csv")]
    talkgroups: Option<PathBuf>,
    /// Use one receiver, which goes to the call of highest priority and returns. It retunes a radio
    #[arg(long)]
    narrow: bool,
    /// Print one JSON object a line
    #[arg(long)]
    json: bool,
    /// Print every word of every channel too, as rx does
    #[arg(long)]
    messages: bool,
    /// Show channels, calls and signal quality live, in place of the events
    #[arg(long, conflicts_with_all = ["json", "messages"])]
    view: bool,
    /// Save each call's voice frames and record in this folder, and a summary of the site at the end
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// The system's short name in the records, and its folder within --out
    #[arg(long, default_value = "p25", value_parser = records::parse_name, requires = "out")]
    name: String,
    /// When the input began, such as 2025-01-06T09:00:00Z, for the records [default: now]
    #[arg(long, value_name = "TIME", value_parser = records::parse_start, requires = "out")]
    start: Option<DateTime<Utc>>,
    /// The Phase 2 modem: model or sim. Or a board, which is one receiver, and without IN is also
    /// the radio: usb[:SERIAL] or sim-board[:TARGET] [default: model]
    #[arg(long, value_parser = parse_device)]
    device: Option<(String, Backend)>,
}

fn parse_device(text: &str) -> Result<(String, Backend), String> {
    Ok((text.into(), text.parse()?))
}

enum Screen {
    Events(Printer),
    View(View),
}

/// Where what is observed goes.
struct Outlets {
    talkgroups: Talkgroups,
    messages: bool,
    records: Option<Records>,
    screen: Screen,
    has_control: bool,
}

pub fn run(mut args: Args) -> Result<()> {
    let talkgroups = args
        .talkgroups
        .as_deref()
        .map(Talkgroups::read)
        .transpose()?
        .unwrap_or_default();
    match args
        .device
        .take_if(|(name, _)| [BOARD, name].map(Some).contains(&args.input.input.to_str()))
    {
        // Its samples go through the model, which gives the same bits as its own modem.
        Some((name, Backend::Board(_))) => args.input.input = name.into(),
        Some(_) => bail!(Usage("name an input, or a board with --device".into())),
        None => {}
    }
    // A radio without a centre is tuned to this.
    args.input.freq = args.control.or(args.input.freq);
    let mut input = args.input.open_wide()?;
    let mut monitor = monitor(&args, &input, &talkgroups)?;
    let start = args.start.unwrap_or_else(Utc::now);
    let mut outlets = Outlets {
        talkgroups,
        messages: args.messages,
        records: args
            .out
            .as_deref()
            .map(|folder| Records::new(folder, &args.name, start))
            .transpose()?,
        screen: match args.view {
            true => Screen::View(View::new(args.input.input.is_file())),
            false => Screen::Events(Printer::new(args.json, false)),
        },
        has_control: false,
    };
    let mut survey = twoslot_dsp::Survey::new(input.kind(), input.rate(), input.full_scale());
    let mut pump = || -> Result<()> {
        let mut due = Some(PATIENCE).filter(|_| !args.input.input.is_file());
        while let Some(block) = input.read()? {
            if !outlets.has_control {
                survey.feed(block);
            }
            monitor.feed(block)?;
            if let Some(center) = outlets.take(&mut monitor)? {
                input.tune(center)?;
            }
            if due.take_if(|due| monitor.now() >= *due).is_some() && !outlets.has_control {
                note(format_args!(
                    "no control channel in the first {PATIENCE:?}; still looking"
                ));
            }
        }
        Ok(())
    };
    // Whatever stops the input, the calls in progress are ended and their files completed.
    let pumped = pump();
    let finished = monitor.finish();
    let taken = outlets.take(&mut monitor);
    let summed = outlets.finish(&monitor);
    pumped
        .and(finished.map_err(Into::into))
        .and(taken)
        .and(summed)?;
    if !outlets.has_control {
        note(
            "no control channel was found; check --rate, --center, --control and --nac, or try `twoslot rx` on one channel",
        );
        // Every carrier was tried, so it does not matter which is nearest the centre.
        let findings = survey.findings(Hertz(0.0), input.center()).into_iter();
        findings
            .filter(|finding| !matches!(finding, twoslot_dsp::Finding::OffCentre { .. }))
            .for_each(note);
    }
    Ok(())
}

fn monitor(args: &Args, input: &Recording, talkgroups: &Talkgroups) -> Result<Monitor> {
    let center = input.center();
    let control = match (args.input.offset, center) {
        (None, _) => args.input.freq,
        (Some(offset), Some(center)) => Some(Hertz(center.0 + offset.0)),
        (Some(_), None) => bail!(Usage(
            "--offset needs --center; without either, the control channel is looked for".into()
        )),
    };
    let mut settings = Settings::default();
    settings.center = center;
    settings.control = control.map(|control| Frequency(control.0.round() as i64));
    settings.nac = args.nac.filter(|nac| nac.is_sendable());
    settings.interests = talkgroups.interests();
    settings.device = args.device.clone().unwrap_or_default().1;
    let is_single = args.narrow || matches!(settings.device, Backend::Board(_));
    // A radio as narrow as one channel can follow calls in no other way.
    settings.receivers = match is_single || input.is_tunable() && input.rate() <= SAMPLE_RATE {
        false => Receivers::Many,
        true if input.is_tunable() && center.is_some() => Receivers::OneTunable,
        true => Receivers::One,
    };
    let can_move = settings.receivers == Receivers::OneTunable;
    let monitor = Monitor::new(input.kind(), input.rate(), settings)?;
    if let Some((control, center)) = control.zip(center).filter(|_| !can_move)
        && (control.0 - center.0).abs() > monitor.reach().0
    {
        let [control, low, high] = [
            control.0,
            center.0 - monitor.reach().0,
            center.0 + monitor.reach().0,
        ]
        .map(|hertz| Frequency(hertz as i64));
        bail!(Usage(format!(
            "the control channel on {control} is outside the input, whose channels lie from {low} to {high}"
        )));
    }
    Ok(monitor)
}

impl Outlets {
    /// Passes on what the monitor has observed. Returns where it wants the radio tuned.
    fn take(&mut self, monitor: &mut Monitor) -> Result<Option<Hertz>> {
        let (mut events, mut tuning, mut saved) = (Vec::new(), None, Ok(()));
        for (time, observation) in monitor.observations() {
            let t = time.as_secs_f64();
            match observation {
                Observation::Tune(center) => tuning = Some(center),
                Observation::OtherSystem(nac) => note(format_args!(
                    "the control channel of another system, with NAC {nac}, is left out; --nac chooses"
                )),
                Observation::Control(signal) => {
                    self.has_control = true;
                    events.push(events::control(t, &signal));
                }
                Observation::ControlLost => events.push(events::control_lost(t)),
                Observation::Decoded(frequency, decoded) if self.messages => {
                    events.extend(words(&decoded).map(|event| on_channel(event, frequency)));
                }
                Observation::Report(report) => {
                    // A call's files are in place before it is said to have ended. One that cannot be
                    // saved does not keep the others from it.
                    let files = self
                        .records
                        .as_mut()
                        .map(|records| records.take(&report, monitor, &self.talkgroups));
                    let files = files.transpose().unwrap_or_else(|error| {
                        saved = Err(error);
                        None
                    });
                    events.extend(events::report(
                        t,
                        &report,
                        monitor.follower().survey(),
                        &self.talkgroups,
                        files.flatten(),
                    ));
                    if let (Screen::View(view), Report::Ended(call, _)) = (&mut self.screen, report)
                    {
                        view.remember(call);
                    }
                }
                _ => {}
            }
        }
        let shown = match &mut self.screen {
            Screen::Events(printer) => printer.print(events),
            Screen::View(view) => view.refresh(monitor, &self.talkgroups),
        };
        saved.and(shown).map(|()| tuning)
    }

    fn finish(&mut self, monitor: &Monitor) -> Result<()> {
        if let Some(records) = self.records.as_ref().filter(|_| self.has_control) {
            summary::write(records, monitor, &self.talkgroups)?;
        }
        match &mut self.screen {
            Screen::Events(_) => Ok(()),
            Screen::View(view) => view.draw(monitor, &self.talkgroups),
        }
    }
}

/// The events that `rx` would print, but for the system's identity, which the follower reports.
fn words(decoded: &Decoded) -> impl Iterator<Item = Event> + use<> {
    let mut heard = Heard::default();
    match decoded {
        Decoded::Frame(frame) => p1::report(frame, &mut heard),
        Decoded::Burst(burst) => p2::report(burst, Direction::Outbound, &mut heard),
    }
    heard
        .events
        .into_iter()
        .filter(|event| event.kind != "system")
}
