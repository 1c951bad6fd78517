//! `twoslot tx p25p1` and `p25p1-in`.

use std::path::PathBuf;

use anyhow::{Context, Result, bail, ensure};
use serde_json::Value;
use twoslot_dsp::{Block, Iq};
use twoslot_phy::p1::{self as modem, Modulator, SYMBOL_SAMPLES};
use twoslot_protocol::ids::Nac;
use twoslot_protocol::lc::Link;
use twoslot_protocol::message::Object;
use twoslot_protocol::p1::{self, Direction, Frame, MICROSLOT_SYMBOLS, SYMBOL_RATE};

use super::script::{DataUnit, Item, Script};
use crate::failure::Usage;
use crate::tx::call_spec::{self, parse_seconds};
use crate::tx::{Output, Pattern, Transmitter};
use crate::{lc, text};

/// The length of a pattern: sixteen periods.
const DEFAULT_SECONDS: f64 = 5.76;
/// A pause between timed events is kept if it is at least this many symbols, half a second.
const SHORTEST_PAUSE: usize = 2400;
/// Microslots in an inbound slot of a control channel.
const SLOT: usize = 5;

#[derive(clap::Subcommand)]
pub enum TxCommand {
    /// Phase 1 from a site: calls, a control channel or a test pattern
    #[command(after_help = "Examples:
  twoslot tx p25p1 --call group=100,source=7001,voice=call.imb --lc 4216481E2E16181E23 -o call.cf32
  twoslot tx p25p1 --tsbk BB0000BEE0014C211470 --seconds 10 --modulation cqpsk -o control.cs16
  twoslot rx site.cu8 --rate 48000 --json | twoslot tx p25p1 - -o again.cf32
  twoslot tx p25p1 --pattern tone -o tone.wav")]
    P25p1(Args),
    /// Phase 1 from a radio: calls, trunking requests or a test pattern
    #[command(after_help = "Example:
  twoslot tx p25p1-in --call target=7002,source=7001 --conventional -o call.cf32")]
    P25p1In(Args),
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Modulation {
    C4fm,
    Cqpsk,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Status {
    Busy,
    Idle,
    Unknown,
    #[value(alias = "talk_around")]
    TalkAround,
}

#[derive(clap::Args)]
pub struct Args {
    /// Events as `rx --json` prints them, or words in hex, one a line; - is standard input
    #[arg(value_name = "JSON")]
    events: Option<PathBuf>,
    /// A call, as KEY=VALUE,...: group or target, source, start, duration, voice (tone, silence, speech or
    /// an .imb file), emergency, algorithm, key_id. May be repeated
    #[arg(long, value_name = "FIELDS", value_parser = call_spec::parse_option)]
    call: Vec<Object>,
    /// A Link Control word to send within the voice of the last call. May be repeated
    #[arg(long, value_name = "HEX")]
    lc: Vec<String>,
    /// A Link Control word to send in a terminator after it. May be repeated
    #[arg(long, value_name = "HEX")]
    end_lc: Vec<String>,
    /// A trunking block, with or without its CRC. May be repeated
    #[arg(long, value_name = "HEX")]
    tsbk: Vec<String>,
    /// A test pattern instead
    #[arg(long, conflicts_with_all = ["events", "call", "lc", "end_lc", "tsbk", "status"])]
    pattern: Option<Pattern>,
    /// Repeat everything until it is at least this long [default: once, and 5.76 for a pattern]
    #[arg(long, value_parser = parse_seconds)]
    seconds: Option<f64>,
    /// The NAC, in hex [default: that of the events, or 293]
    #[arg(long, value_name = "HEX")]
    nac: Option<Nac>,
    /// C4FM, or the linear CQPSK of simulcast sites
    #[arg(long, default_value = "c4fm")]
    modulation: Modulation,
    /// Allow only the Link Control words of a channel without trunking
    #[arg(long)]
    conventional: bool,
    /// What the status symbols say of the inbound channel [default: busy in a site's calls, idle
    /// on its control channel, unknown from a radio]
    #[arg(long)]
    status: Option<Status>,
    #[command(flatten)]
    output: Output,
}

pub fn transmit(command: TxCommand) -> Result<()> {
    let (direction, args) = match command {
        TxCommand::P25p1(args) => (Direction::Outbound, args),
        TxCommand::P25p1In(args) => (Direction::Inbound, args),
    };
    if let Some(nac) = args.nac.filter(|nac| !nac.is_sendable()) {
        bail!(Usage(format!(
            "NAC {nac} is a setting for receivers, and is never sent"
        )));
    }
    let symbols = |seconds: f64| (seconds * f64::from(SYMBOL_RATE)).round() as usize;
    if let Some(pattern) = args.pattern {
        let period = p1::Pattern::from(pattern).dibits(args.nac.unwrap_or(Nac::DEFAULT));
        let mut air = Air::open(&args, &[])?;
        while air.symbols < symbols(args.seconds.unwrap_or(DEFAULT_SECONDS)).max(1) {
            air.send(&period)?;
        }
        return air.finish();
    }

    let (frames, mut inputs) = script(&args, direction)?.frames()?;
    inputs.extend(args.events.clone());
    let mut air = Air::open(&args, &inputs)?;
    loop {
        let origin = air.symbols;
        for Item {
            what: frame,
            nac,
            t,
        } in &frames
        {
            let pause = t.map_or(0, |t| (origin + symbols(t)).saturating_sub(air.symbols));
            if pause >= SHORTEST_PAUSE {
                air.rest(pause)?;
            }
            let (control, first) = (
                matches!(
                    frame,
                    DataUnit::Frame(Frame::Tsdu(_) | Frame::Pdu(_)) | DataUnit::Packet(_)
                ),
                air.microslots,
            );
            let status = |n: usize| status_symbol(args.status, direction, control, first + n);
            let nac = args.nac.or(*nac).unwrap_or(Nac::DEFAULT);
            air.send(&match frame {
                DataUnit::Frame(frame) => frame.dibits(nac, status),
                DataUnit::Packet(packet) => packet.dibits(nac, status),
            })?;
            if control && direction == Direction::Inbound {
                air.rest(SLOT * MICROSLOT_SYMBOLS)?;
            }
        }
        if air.symbols >= args.seconds.map_or(0, symbols) {
            return air.finish();
        }
    }
}

/// The status symbol of microslot `n`. A site's control channel marks only its slots' boundaries.
fn status_symbol(
    asked: Option<Status>,
    direction: Direction,
    control: bool,
    n: usize,
) -> p1::Status {
    let outbound = direction == Direction::Outbound;
    match asked {
        Some(Status::TalkAround) => p1::Status::TalkAround,
        _ if outbound && control && n % SLOT != SLOT - 1 => p1::Status::Unknown,
        Some(Status::Busy) => p1::Status::Busy,
        Some(Status::Idle) => p1::Status::Idle,
        None if outbound && control => p1::Status::Idle,
        None if outbound => p1::Status::Busy,
        _ => p1::Status::Unknown,
    }
}

fn script(args: &Args, direction: Direction) -> Result<Script> {
    let link = match (args.conventional, direction) {
        (false, Direction::Outbound) => Link::TrunkedOutbound,
        (false, Direction::Inbound) => Link::TrunkedInbound,
        (true, Direction::Outbound) => Link::ConventionalOutbound,
        (true, Direction::Inbound) => Link::ConventionalInbound,
    };
    let mut script = Script::new(direction, link);
    match &args.events {
        Some(path) => {
            add_text(&mut script, &text::read(path)?).with_context(|| path.display().to_string())?
        }
        None if args.call.len() + args.lc.len() + args.end_lc.len() + args.tsbk.len() == 0 => {
            bail!(Usage(
                "there is nothing to send: give events, --call, --lc, --tsbk or --pattern".into()
            ))
        }
        None => {}
    }
    for (number, call) in (1..).zip(&args.call) {
        script.add(format!("--call number {number}"), call.clone())?;
    }
    for (words, frame) in [(&args.lc, None), (&args.end_lc, Some("tdulc"))] {
        words
            .iter()
            .try_for_each(|hex| script.add_word(lc::parse_word(hex)?, frame))?;
    }
    args.tsbk
        .iter()
        .try_for_each(|hex| script.add_block_hex(hex))?;
    Ok(script)
}

fn add_text(script: &mut Script, input: &str) -> Result<()> {
    if !input.trim_start().starts_with(['{', '[']) {
        let lines = text::hex_lines(input);
        ensure!(!lines.is_empty(), "there is no event in it");
        return (lines.into_iter())
            .try_for_each(|(line, hex)| script.add_hex(hex).context(format!("line {line}")));
    }
    for (line, value) in text::json_objects(input)? {
        if let Value::Object(object) = value {
            script.add(format!("line {line}"), object)?;
        }
    }
    Ok(())
}

/// A modulator and its output.
struct Air {
    modulator: Modulator,
    transmitter: Transmitter,
    samples: Vec<Iq>,
    /// The time so far, and the part of it that held frames.
    symbols: usize,
    microslots: usize,
}

impl Air {
    fn open(args: &Args, inputs: &[PathBuf]) -> Result<Self> {
        let inputs = Vec::from_iter(inputs.iter().map(PathBuf::as_path));
        Ok(Self {
            modulator: Modulator::new(match args.modulation {
                Modulation::C4fm => modem::Modulation::C4fm,
                Modulation::Cqpsk => modem::Modulation::Cqpsk,
            }),
            transmitter: args.output.create(&inputs, 2.0 * f64::from(SYMBOL_RATE))?,
            samples: Vec::new(),
            symbols: 0,
            microslots: 0,
        })
    }

    fn send(&mut self, dibits: &[u8]) -> Result<()> {
        self.modulator.send(dibits, &mut self.samples);
        self.microslots += dibits.len() / MICROSLOT_SYMBOLS;
        self.flush()
    }

    /// Turns the carrier off, so that the next frame starts `symbols` after the last one ended.
    fn rest(&mut self, symbols: usize) -> Result<()> {
        let end = self.symbols + symbols;
        self.modulator.finish(&mut self.samples);
        self.flush()?;
        while self.symbols < end {
            self.samples.resize(
                (end - self.symbols).min(SHORTEST_PAUSE) * SYMBOL_SAMPLES,
                Iq::ZERO,
            );
            self.flush()?;
        }
        Ok(())
    }

    fn flush(&mut self) -> Result<()> {
        self.symbols += self.samples.len() / SYMBOL_SAMPLES;
        self.transmitter.write(Block::Iq(&self.samples))?;
        self.samples.clear();
        Ok(())
    }

    fn finish(mut self) -> Result<()> {
        self.rest(0)?;
        self.transmitter.finish()
    }
}
