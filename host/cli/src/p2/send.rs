//! `twoslot tx p25p2` and `p25p2-in`.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use serde_json::Value;
use twoslot_device::Backend;
use twoslot_device::board::Board;
use twoslot_dsp::{Block, Hertz, Iq};
use twoslot_model::Role;
use twoslot_phy::p2::{Modulator, OnAir};
use twoslot_protocol::message::Object;
use twoslot_protocol::p2::{self, Direction, Lch, SLOT, Seed};

use super::script::{Identity, Script};
use crate::board::address_of;
use crate::failure::{Interrupted, Usage};
use crate::tx::call_spec::{self, parse_seconds};
use crate::tx::{Output, Pattern};
use crate::{terminal, text, units};

/// The length of a pattern or of an idle downlink: four ultraframes.
const DEFAULT_SLOTS: u64 = 4 * 48;

#[derive(clap::Subcommand)]
pub enum TxCommand {
    /// A Phase 2 downlink: one or two calls at once, MAC PDUs or a test pattern
    #[command(after_help = "Examples:
  twoslot tx p25p2 --call group=100,source=7001 --call group=200,source=7002,lch=1 -o down.cf32
  twoslot rx site.cu8 --rate 48000 --json | twoslot tx p25p2 - -o again.cf32
  twoslot tx p25p2 --pattern tone --seconds 10 -o tone.cs16")]
    P25p2(Args),
    /// A Phase 2 uplink: radios' calls, MAC PDUs or a test pattern
    #[command(after_help = "Example:
  twoslot tx p25p2-in --call group=100,source=7001,voice=call.amb --nac 293 -o up.cf32")]
    P25p2In(Args),
}

#[derive(clap::Args)]
pub struct Args {
    /// Events as `rx --json` prints them: system, mac, call_start and call_end; - is standard input
    #[arg(value_name = "JSON")]
    events: Option<PathBuf>,
    /// A call, as KEY=VALUE,...: group or target, source, lch, start, duration, voice (speech, tone,
    /// silence or an .amb file), emergency, algorithm, key_id. May be repeated
    #[arg(long, value_name = "FIELDS", value_parser = call_spec::parse_option)]
    call: Vec<Object>,
    /// A test pattern instead
    #[arg(long, conflicts_with_all = ["events", "call"])]
    pattern: Option<Pattern>,
    /// The logical channel of whatever does not name one
    #[arg(long, default_value_t = 0, value_parser = clap::value_parser!(u8).range(0..=1))]
    lch: u8,
    /// The length of a pattern, or the least length of anything else
    #[arg(long, value_parser = parse_seconds)]
    seconds: Option<f64>,
    #[command(flatten)]
    identity: Identity,
    /// With --transmit, for an uplink: the site's downlink, whose slots it then keeps to
    #[arg(long, value_name = "HZ", value_parser = units::frequency, requires = "transmit")]
    site_freq: Option<Hertz>,
    #[command(flatten)]
    output: Output,
}

pub fn transmit(command: TxCommand) -> Result<()> {
    let (direction, args) = match command {
        TxCommand::P25p2(args) => (Direction::Outbound, args),
        TxCommand::P25p2In(args) => (Direction::Inbound, args),
    };
    let lch = Lch::BOTH[usize::from(args.lch)];
    let asked = args
        .seconds
        .map(|seconds| (seconds / SLOT.as_secs_f64() - 1e-6).ceil() as u64);
    let mut inputs = Vec::from_iter(args.events.clone());
    let (count, slots): (_, Box<dyn Iterator<Item = _>>) = if let Some(pattern) = args.pattern {
        let slots = p2::Pattern::from(pattern).slots(direction, args.identity.or(Seed::TEST), lch);
        (asked.unwrap_or(DEFAULT_SLOTS), Box::new(slots))
    } else {
        let (schedule, voice_files) = script(&args, direction, lch)?.schedule(args.identity)?;
        inputs.extend(voice_files);
        let needed = match schedule.span() {
            0 if direction == Direction::Inbound => {
                bail!(Usage("an uplink needs events, --call or --pattern".into()))
            }
            0 => asked.unwrap_or(DEFAULT_SLOTS),
            // The last slot's ISCH and the modem's filters need a little more.
            span => (span + 2).next_multiple_of(12),
        };
        (
            needed.max(asked.unwrap_or(0)),
            Box::new(schedule.into_slots()),
        )
    };

    // A board's own modulator sends whatever has a slot grid and no impairment. The golden model
    // makes the samples of the rest.
    let (device, mut slots) = (&args.output.modem.backend()?, slots.take(count as usize));
    let own_modulator =
        args.site_freq.is_some() == (direction == Direction::Inbound) && !args.output.is_impaired();
    if let Some(tuning) = args
        .output
        .air
        .tuning(args.site_freq)?
        .filter(|_| own_modulator)
    {
        let role = if direction == Direction::Inbound {
            Role::Subscriber
        } else {
            Role::Base
        };
        let mut air = OnAir::start(
            Board::open(address_of(device)?, Some(role))?,
            &tuning,
            direction,
        )?;
        slots.try_for_each(|slot| {
            ensure!(!terminal::interrupted(), Interrupted);
            Ok(air.send(slot.as_deref())?)
        })?;
        return Ok(air.finish(terminal::interrupted)?);
    }
    if args.site_freq.is_some() {
        bail!(Usage(
            "--site-freq is for an uplink without impairments".into()
        ));
    }

    // The file is made once the modem has opened, so that a refusal leaves an old one alone.
    let mut sink = None;
    let inputs = Vec::from_iter(inputs.iter().map(PathBuf::as_path));
    modulate(
        if args.output.air.transmit {
            &Backend::Model
        } else {
            device
        },
        direction,
        slots,
        |samples| {
            let sink = match &mut sink {
                Some(sink) => sink,
                none => none.insert(args.output.create(&inputs, 12_000.0)?),
            };
            sink.write(Block::Iq(samples))
        },
    )?;
    sink.map_or(Ok(()), |sink| sink.finish())
}

fn script(args: &Args, direction: Direction, lch: Lch) -> Result<Script> {
    let mut script = Script::new(direction, lch);
    if let Some(path) = &args.events {
        add_events(&mut script, path)?;
    }
    for (number, call) in (1..).zip(&args.call) {
        script.add(format!("--call number {number}"), call.clone())?;
    }
    Ok(script)
}

fn add_events(script: &mut Script, path: &Path) -> Result<()> {
    let name = path.display();
    let objects = text::json_objects(&text::read(path)?).with_context(|| name.to_string())?;
    ensure!(!objects.is_empty(), "{name}: there is no event in it");
    objects
        .into_iter()
        .try_for_each(|(line, value)| match value {
            Value::Object(object) => script.add(format!("{name}: line {line}"), object),
            _ => Ok(()),
        })
}

/// Modulates slots of dibits, of which `None` is silent, and hands on the samples as they come.
pub fn modulate(
    backend: &Backend,
    direction: Direction,
    slots: impl Iterator<Item = Option<Vec<u8>>>,
    mut write: impl FnMut(&[Iq]) -> Result<()>,
) -> Result<()> {
    let mut modulator = match direction {
        Direction::Outbound => Modulator::continuous(backend, direction)?,
        Direction::Inbound => Modulator::bursts(backend, 0)?,
    };
    let mut samples = Vec::new();
    for slot in slots {
        match slot {
            Some(dibits) => modulator.feed(&dibits, &mut samples)?,
            None => modulator.rest(&mut samples)?,
        }
        write(&samples)?;
        samples.clear();
    }
    modulator.finish(&mut samples)?;
    write(&samples)
}
