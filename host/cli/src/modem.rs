//! `twoslot mod` and `demod`: the Phase 2 modem without framing.

use std::io::{BufRead, Write};
use std::path::PathBuf;

use anyhow::{Context, Result, bail, ensure};
use twoslot_dsp::{Block, Kind, SAMPLE_RATE};
use twoslot_model::{BURST_SYMBOLS, SLOT_SAMPLES};
use twoslot_phy::p2::{Demodulator, Modulator, TimedSlot};
use twoslot_protocol::p2::Direction;
use twoslot_source::files::{self, Phase, Sink};

use crate::args::{Input, Modem, Output, keep_inputs};
use crate::failure::Usage;
use crate::terminal::note;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Mode {
    /// The downlink
    Hdqpsk,
    /// The uplink
    Hcpm,
    /// The eight-level downlink of the standard's annex
    Hd8psk,
}

impl Mode {
    fn bits(self) -> usize {
        if self == Self::Hd8psk { 3 } else { 2 }
    }
}

#[derive(clap::Args)]
#[command(after_help = "Example:\n  twoslot mod --mode hdqpsk symbols.bin -o signal.cf32")]
pub struct ModArgs {
    /// The modulation
    #[arg(long)]
    mode: Mode,
    /// One symbol a byte, as its dibit (0 to 3 are +1 +3 -1 -3) or its tribit (0 to 7 are +1 +3 +7 +5
    /// -1 -3 -7 -5); - is standard input
    #[arg(value_name = "IN.bin")]
    input: PathBuf,
    #[command(flatten)]
    output: Output,
    /// Give H-D8PSK the filter of 3.6 kHz instead of 2.5 kHz
    #[arg(long)]
    wide: bool,
    /// Send H-CPM as a radio does: each 168 symbols are a burst, followed by a silent slot
    #[arg(long)]
    burst: bool,
    /// The sample of its slot on which each burst starts
    #[arg(long, requires = "burst", value_name = "SAMPLE", default_value_t = 0,
        value_parser = clap::value_parser!(u16).range(..SLOT_SAMPLES as i64))]
    start: u16,
    /// The output's samples a second, which can only be 48000
    #[arg(long, value_name = "HZ", hide = true)]
    rate: Option<u32>,
    #[command(flatten)]
    modem: Modem,
}

#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  twoslot demod --mode hdqpsk --rate 48000 signal.cf32 -o symbols.bin"
)]
pub struct DemodArgs {
    /// The modulation
    #[arg(long)]
    mode: Mode,
    #[command(flatten)]
    input: Input,
    /// One symbol a byte: 180 for a downlink slot, 168 for an uplink burst, 120 for each 30 ms of
    /// H-D8PSK; - is standard output
    #[arg(short, long, value_name = "OUT.bin")]
    output: PathBuf,
    /// Write a signed byte for each bit: four times its log-likelihood ratio, positive for 0
    #[arg(long)]
    soft: bool,
    #[command(flatten)]
    modem: Modem,
}

pub fn modulate(args: &ModArgs) -> Result<()> {
    if args.burst && args.mode != Mode::Hcpm {
        bail!(Usage("only --mode hcpm is sent in bursts".into()));
    }
    if args.wide && args.mode != Mode::Hd8psk {
        bail!(Usage("only --mode hd8psk has a --wide filter".into()));
    }
    if args.rate.is_some_and(|rate| rate != SAMPLE_RATE) {
        bail!(Usage(format!(
            "the output's rate is always {SAMPLE_RATE} S/s"
        )));
    }
    let mut input = files::open(&args.input)?;
    let device = &args.modem.backend()?;
    let mut modulator = match args.mode {
        Mode::Hcpm if args.burst => Modulator::bursts(device, args.start)?,
        Mode::Hcpm => Modulator::continuous(device, Direction::Inbound)?,
        Mode::Hdqpsk => Modulator::continuous(device, Direction::Outbound)?,
        Mode::Hd8psk => Modulator::hd8psk(device, args.wide)?,
    };
    let mut sink = args.output.create(&[&args.input])?;
    // What came before a bad symbol is still written in full.
    let outcome = send(args, &mut *input, &mut modulator, &mut sink);
    let mut samples = Vec::new();
    modulator.finish(&mut samples)?;
    sink.write(Block::Iq(&samples))?;
    sink.finish()?;
    outcome
}

fn send(
    args: &ModArgs,
    input: &mut dyn BufRead,
    modulator: &mut Modulator,
    sink: &mut Sink,
) -> Result<()> {
    let (name, largest) = (args.input.display(), (1 << args.mode.bits()) - 1);
    let (mut sent, mut samples) = (0, Vec::new());
    loop {
        let arrived = input.fill_buf().with_context(|| name.to_string())?;
        let in_burst = if args.burst { sent % BURST_SYMBOLS } else { 0 };
        if arrived.is_empty() {
            ensure!(
                in_burst == 0,
                "{name}: the last burst is truncated: it has {in_burst} of {BURST_SYMBOLS} symbols"
            );
            return Ok(());
        }
        let good = arrived
            .iter()
            .take(BURST_SYMBOLS - in_burst)
            .take_while(|&&byte| byte <= largest)
            .count();
        ensure!(
            good > 0,
            "{name}: byte {sent} is {}, but a symbol must be 0 to {largest}",
            arrived[0]
        );
        samples.clear();
        modulator.feed(&arrived[..good], &mut samples)?;
        if args.burst && in_burst + good == BURST_SYMBOLS {
            modulator.rest(&mut samples)?;
        }
        sink.write(Block::Iq(&samples))?;
        input.consume(good);
        sent += good;
    }
}

pub fn demodulate(args: &DemodArgs) -> Result<()> {
    let mut source = args.input.open_as(Some(Phase::Two))?.levelled();
    let device = &args.modem.backend()?;
    let mut demodulator = match args.mode {
        Mode::Hdqpsk => Demodulator::open(device, Direction::Outbound)?,
        Mode::Hcpm => Demodulator::open(device, Direction::Inbound)?,
        Mode::Hd8psk if source.kind() == Kind::Audio => {
            bail!("H-D8PSK needs IQ, and this is discriminator audio")
        }
        Mode::Hd8psk => Demodulator::hd8psk(device)?,
    };
    keep_inputs(&args.output, &[&args.input.input])?;
    let mut output = files::create(&args.output)?;
    let (mut slots, mut heard) = (Vec::new(), false);
    let outcome = loop {
        let block = source.read();
        match block {
            Ok(Some(block)) => demodulator.feed(block, &mut slots)?,
            _ => demodulator.finish(&mut slots)?,
        }
        let bytes = Vec::from_iter(slots.drain(..).flat_map(|slot| encode(&slot, args)));
        heard |= !bytes.is_empty();
        let written = output.write_all(&bytes).and_then(|()| output.flush());
        written.with_context(|| args.output.display().to_string())?;
        if !matches!(block, Ok(Some(_))) {
            break block.map(drop);
        }
    };
    outcome?;
    if heard {
        source.clipping().into_iter().for_each(note);
    } else {
        note("no signal of this mode was found");
        source.diagnose().into_iter().for_each(note);
    }
    Ok(())
}

fn encode(TimedSlot { slot, .. }: &TimedSlot, args: &DemodArgs) -> Vec<u8> {
    match (slot.report.locked() || slot.report.signal(), args.soft) {
        (false, _) => Vec::new(),
        (true, true) => slot.soft.iter().map(|&bit| bit as u8).collect(),
        (true, false) => symbols(&slot.soft, args.mode.bits()).collect(),
    }
}

/// The likeliest symbols, of so many `bits` each.
fn symbols(soft: &[i8], bits: usize) -> impl Iterator<Item = u8> {
    soft.chunks_exact(bits).map(|bits| {
        bits.iter()
            .fold(0, |symbol, &bit| symbol << 1 | u8::from(bit < 0))
    })
}

/// The likeliest dibits.
pub fn dibits(soft: &[i8]) -> impl Iterator<Item = u8> {
    symbols(soft, 2)
}
