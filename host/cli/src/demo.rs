//! `twoslot demo`: two radios call through a site, and a third listens.
//!
//! The site repeats the voice that it received, so every frame passes through both modulators, two
//! noisy channels and both receivers.

use std::collections::BTreeSet;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use std::time::Duration;

use anyhow::{Result, ensure};
use twoslot_channel::Channel;
use twoslot_dsp::{Block, Iq};
use twoslot_model::{Hertz, SLOT_SAMPLES};
use twoslot_phy::p2::{Demodulator, Received, TimedSlot};
use twoslot_protocol::call::{Codec, Destination, Encryption, Talker};
use twoslot_protocol::ids::{GroupId, Nac, SystemId, UnitId, Wacn};
use twoslot_protocol::p2::{
    Deframer, Direction, Ess, Lch, SLOT, Schedule, Seed, SlotNumber, Transmission,
};
use twoslot_receive::channel::{CallLog, phase2_word};
use twoslot_receive::{Event, Output, Pace, Speech};
use twoslot_record::calls::Recorder;
use twoslot_record::play::Player;
use twoslot_trunking::calls::{Change, Tracker};
use twoslot_trunking::p25::Message;

use crate::args::Modem;
use crate::output::Printer;
use crate::{modem, p2};

const SEED: Seed = Seed {
    wacn: Wacn::masked(0xBEE00),
    system: SystemId::masked(0x14C),
    nac: Nac::DEFAULT,
};
/// The slot in which each logical channel's call starts.
const STARTS: [u64; 2] = [8, 13];

#[derive(clap::Args)]
#[command(after_help = "Example:\n  twoslot demo --ebn0 9")]
pub struct Args {
    /// Eb/N0 of both channels, in decibels
    #[arg(long, value_name = "DB", default_value_t = 7, allow_negative_numbers = true,
        value_parser = clap::value_parser!(i8).range(-10..=60))]
    ebn0: i8,
    /// Save the calls that the listener hears in this folder, as frames and as sound [default: demo]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Play the more urgent of them
    #[arg(long)]
    play: bool,
    #[command(flatten)]
    modem: Modem,
}

type Signal = Vec<twoslot_channel::Iq>;

pub fn run(args: &Args) -> Result<()> {
    let speech = Codec::HalfRate.example_speech();
    let listener = listener(args)?;
    let call = |lch, group, source, emergency| {
        let (destination, source) = (
            Destination::Group(GroupId::masked(group)),
            UnitId::masked(source),
        );
        let talker = Talker {
            destination,
            source,
            emergency,
            encrypted: false,
        };
        Transmission {
            lch,
            talker,
            ess: Ess::CLEAR,
            frames: speech.clone(),
        }
    };
    let spoken = [
        call(Lch::Zero, 100, 7001, false),
        call(Lch::One, 200, 7002, true),
    ];
    let mut out = io::stdout();

    writeln!(
        out,
        "Uplink (H-CPM) at Eb/N0 {} dB, as the site hears two radios:",
        args.ebn0
    )?;
    let (at_site, uplink_errors) = link(
        args,
        Direction::Inbound,
        &spoken,
        Box::new(Printer::new(false, false)),
        two_radios,
    )?;
    writeln!(
        out,
        "\nDownlink (H-DQPSK) at Eb/N0 {} dB, as a third radio hears the site:",
        args.ebn0
    )?;
    let tuned = Channel::new(3)
        .carrier_offset(Hertz(-450.0))
        .clock_error_ppm(10.0)
        .delay(0.4e-3);
    let (heard, downlink_errors) = link(args, Direction::Outbound, &at_site, listener, |sent| {
        tuned.apply(&sent)
    })?;

    let sent = BTreeSet::from_iter(speech.iter().map(|frame| frame.record().split_off(1)));
    let intact = heard
        .iter()
        .flat_map(|call| &call.frames)
        .filter(|frame| sent.contains(&frame.record()[1..]));
    writeln!(out, "\nuplink bit error rate    {uplink_errors}")?;
    writeln!(out, "downlink bit error rate  {downlink_errors}")?;
    writeln!(
        out,
        "voice frames intact      {} of {}",
        intact.count(),
        spoken.len() * speech.len()
    )?;
    let talkers =
        |calls: &[Transmission]| Vec::from_iter(calls.iter().map(|call| (call.lch, call.talker)));
    ensure!(
        talkers(&heard) == talkers(&spoken),
        "the two calls did not come through as they were sent"
    );
    Ok(())
}

/// Prints what the third radio hears, saves it, and plays it if that is asked for.
fn listener(args: &Args) -> Result<Box<dyn Output>> {
    let printer = || Printer::new(false, false);
    let folder = args.out.as_deref().unwrap_or(Path::new("demo"));
    let mut outputs: Vec<Box<dyn Output>> = vec![match Recorder::of_voice(folder, printer()) {
        Ok(recorder) => Box::new(recorder),
        Err(error) if args.out.is_some() => return Err(error),
        Err(error) => {
            crate::terminal::note(format_args!("{error:#}; the calls are not saved"));
            Box::new(printer())
        }
    }];
    if args.play {
        outputs.push(Box::new(Player::open(Pace::default(), || false)));
    }
    Ok(Box::new(Speech::new(outputs)))
}

/// Gives each radio's bursts a distance and a carrier error of their own.
fn two_radios(sent: Signal) -> Signal {
    let paths = [(250.0, 0.1e-3), (-150.0, 0.3e-3)];
    let [first, second] = Lch::BOTH.map(|lch| {
        let mut own = sent.clone();
        for (count, slot) in (0..).zip(own.chunks_mut(SLOT_SAMPLES)) {
            if SlotNumber::wrapping(count).lch(Direction::Inbound) != lch {
                slot.fill(Default::default());
            }
        }
        let (offset, delay) = paths[lch as usize];
        Channel::new(lch as u64)
            .carrier_offset(Hertz(offset))
            .delay(delay)
            .apply(&own)
    });
    first.iter().zip(second).map(|(a, b)| a + b).collect()
}

/// Sends `calls` one way and prints what arrives. Returns the calls received and the error rate.
fn link(
    args: &Args,
    direction: Direction,
    calls: &[Transmission],
    mut output: Box<dyn Output>,
    path: impl Fn(Signal) -> Signal,
) -> Result<(Vec<Transmission>, String)> {
    let mut schedule = Schedule::new(direction, SEED);
    calls
        .iter()
        .for_each(|call| schedule.call(call, STARTS[call.lch as usize]));
    let count = schedule.span().max(STARTS[1]) as usize + 2;
    let sent = Vec::from_iter(schedule.into_slots().take(count));

    let mut signal = Signal::new();
    p2::modulate(
        &args.modem.backend()?,
        direction,
        sent.iter().cloned(),
        |samples| {
            signal.extend(
                samples
                    .iter()
                    .map(|s| twoslot_channel::Iq::new(s.re.into(), s.im.into())),
            );
            Ok(())
        },
    )?;
    let noise = Channel::new(direction as u64 + 10)
        .eb_n0_db(args.ebn0.into())
        .level_db(-24.0);
    let arrived = Vec::from_iter(
        noise
            .apply(&path(signal))
            .iter()
            .map(|s| Iq::new(s.re as f32, s.im as f32)),
    );

    let (mut demodulator, mut slots) = (
        Demodulator::open(&args.modem.backend()?, direction)?,
        Vec::new(),
    );
    demodulator.feed(Block::Iq(&arrived), &mut slots)?;
    demodulator.finish(&mut slots)?;
    slots.retain(|timed| timed.slot.report.locked());

    let (mut events, messages) = deframe(direction, &slots);
    let mut log = CallLog::default();
    messages
        .iter()
        .for_each(|(time, lch, message)| log.push(*time, *lch, message, &mut events));
    log.finish(SLOT * count as u32, &mut events);
    events.sort_by_key(|event| event.t);
    output.take(events)?;
    let received = Lch::BOTH
        .into_iter()
        .flat_map(|lch| repeated(lch, &messages));
    Ok((received.collect(), error_rate(&sent, &slots)))
}

type Heard = (Duration, Option<u8>, Message);

fn deframe(direction: Direction, slots: &[TimedSlot]) -> (Vec<Event>, Vec<Heard>) {
    let (mut deframer, mut read) = (Deframer::new(direction), Vec::new());
    slots
        .iter()
        .for_each(|timed| deframer.push(timed.time, &timed.slot.soft, &mut read));
    deframer.finish(&mut read);
    let messages = read
        .iter()
        .filter(|event| event.lch.is_some())
        .flat_map(|event| {
            Message::all_of_burst(event)
                .map(|message| (event.time, event.lch.map(Lch::get), message))
        })
        .collect();
    let events = read.into_iter().filter_map(|event| {
        let report = slots
            .iter()
            .find(|timed| timed.time == event.time)?
            .slot
            .report;
        phase2_word(Received { event, report }, direction)
    });
    (events.collect(), messages)
}

/// The calls heard on `lch`, ready to be sent on.
fn repeated(lch: Lch, messages: &[Heard]) -> Vec<Transmission> {
    let (mut tracker, mut changes, mut now) = (Tracker::default(), Vec::new(), Default::default());
    for (t, _, message) in messages.iter().filter(|sign| sign.1 == Some(lch.get())) {
        now = *t;
        message
            .sign()
            .inspect(|&sign| tracker.push(now, sign, &mut changes));
    }
    tracker.finish(now, &mut changes);
    let (mut calls, mut frames) = (Vec::new(), Vec::new());
    for (_, change) in changes {
        match change {
            Change::Started(_) => frames.clear(),
            Change::Voice(frame) => frames.push(frame),
            Change::Ended(call, _) => calls.extend(call.destination.map(|destination| {
                let (emergency, encrypted) = (call.emergency, call.encrypted);
                let talker = Talker {
                    destination,
                    source: call.source.unwrap_or_default(),
                    emergency,
                    encrypted,
                };
                let ess = Ess {
                    encryption: call.encryption.unwrap_or(Encryption::NONE),
                    ..Ess::CLEAR
                };
                Transmission {
                    lch,
                    talker,
                    ess,
                    frames: frames.clone(),
                }
            })),
        }
    }
    calls
}

/// Before error correction, over the bursts that the modem found.
fn error_rate(sent: &[Option<Vec<u8>>], slots: &[TimedSlot]) -> String {
    let (mut wrong, mut bits, mut found) = (0, 0, 0);
    for timed in slots {
        let count = timed.time.div_duration_f64(SLOT).round() as usize;
        if let Some(Some(dibits)) = sent.get(count) {
            let pairs = modem::dibits(&timed.slot.soft).zip(dibits);
            wrong += pairs
                .map(|(got, sent)| (got ^ sent).count_ones())
                .sum::<u32>();
            bits += timed.slot.soft.len();
            found += 1;
        }
    }
    let bursts = sent.iter().flatten().count();
    match bits {
        0 => format!("unknown (none of {bursts} bursts was found)"),
        _ => format!(
            "{:.3} % ({wrong} of {bits} bits, in {found} of {bursts} bursts)",
            100.0 * f64::from(wrong) / bits as f64
        ),
    }
}
