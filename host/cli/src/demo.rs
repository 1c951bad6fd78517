//! `twoslot demo`: two radios call through a site, and a third listens.
//!
//! The site repeats the voice that it received, so every frame passes through both modulators, two
//! noisy channels and both receivers.

use std::io::{self, Write};

use std::time::Duration;

use anyhow::{Result, ensure};
use twoslot_channel::Channel;
use twoslot_dsp::{Block, Iq};
use twoslot_model::{Hertz, SLOT_SAMPLES};
use twoslot_phy::p2::{Demodulator, Received, TimedSlot};
use twoslot_protocol::call::{CallIndication, Destination, Encryption, Talker};
use twoslot_protocol::ids::{GroupId, Nac, SystemId, UnitId, Wacn};
use twoslot_protocol::p2::{
    CYCLE_FRAMES, Deframer, Direction, Ess, Lch, SLOT, Schedule, Seed, SlotNumber, TONE,
    Transmission,
};
use twoslot_receive::channel::{CallLog, phase2_word};
use twoslot_receive::{Event, Output};
use twoslot_trunking::calls::{Change, Tracker};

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
    #[command(flatten)]
    modem: Modem,
}

type Signal = Vec<twoslot_channel::Iq>;

pub fn run(args: &Args) -> Result<()> {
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
            frames: vec![TONE; 2 * CYCLE_FRAMES],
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
    let (at_site, uplink_errors) = link(args, Direction::Inbound, &spoken, two_radios)?;
    writeln!(
        out,
        "\nDownlink (H-DQPSK) at Eb/N0 {} dB, as a third radio hears the site:",
        args.ebn0
    )?;
    let tuned = Channel::new(3)
        .carrier_offset(Hertz(-450.0))
        .clock_error_ppm(10.0)
        .delay(0.4e-3);
    let (heard, downlink_errors) = link(args, Direction::Outbound, &at_site, |sent| {
        tuned.apply(&sent)
    })?;

    let intact = heard
        .iter()
        .flat_map(|call| &call.frames)
        .filter(|frame| frame.record()[1..] == TONE.record()[1..]);
    writeln!(out, "\nuplink bit error rate    {uplink_errors}")?;
    writeln!(out, "downlink bit error rate  {downlink_errors}")?;
    writeln!(
        out,
        "voice frames intact      {} of {}",
        intact.count(),
        spoken.len() * 2 * CYCLE_FRAMES
    )?;
    let talkers =
        |calls: &[Transmission]| Vec::from_iter(calls.iter().map(|call| (call.lch, call.talker)));
    ensure!(
        talkers(&heard) == talkers(&spoken),
        "the two calls did not come through as they were sent"
    );
    Ok(())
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
        &args.modem.device,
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
        Demodulator::open(&args.modem.device, direction)?,
        Vec::new(),
    );
    demodulator.feed(Block::Iq(&arrived), &mut slots)?;
    demodulator.finish(&mut slots)?;
    slots.retain(|timed| timed.slot.report.locked());

    let (mut events, signs) = deframe(direction, &slots);
    let mut log = CallLog::default();
    signs
        .iter()
        .for_each(|&(time, lch, sign)| log.push(time, lch, sign, &mut events));
    log.finish(SLOT * count as u32, &mut events);
    events.sort_by_key(|event| event.t);
    Printer::new(false, false).take(events)?;
    let received = Lch::BOTH.into_iter().flat_map(|lch| repeated(lch, &signs));
    Ok((received.collect(), error_rate(&sent, &slots)))
}

type Indication = (Duration, Option<u8>, CallIndication);

fn deframe(direction: Direction, slots: &[TimedSlot]) -> (Vec<Event>, Vec<Indication>) {
    let (mut deframer, mut read) = (Deframer::new(direction), Vec::new());
    slots
        .iter()
        .for_each(|timed| deframer.push(timed.time, &timed.slot.soft, &mut read));
    deframer.finish(&mut read);
    let signs = read
        .iter()
        .filter_map(|event| Some((event.time, Some(event.lch?.get()), event.sign()?)))
        .collect();
    let events = read.into_iter().filter_map(|event| {
        let report = slots
            .iter()
            .find(|timed| timed.time == event.time)?
            .slot
            .report;
        phase2_word(Received { event, report }, direction)
    });
    (events.collect(), signs)
}

/// The calls heard on `lch`, ready to be sent on.
fn repeated(lch: Lch, signs: &[Indication]) -> Vec<Transmission> {
    let (mut tracker, mut changes, mut now) = (Tracker::default(), Vec::new(), Default::default());
    for &(t, _, sign) in signs.iter().filter(|sign| sign.1 == Some(lch.get())) {
        now = t;
        tracker.push(now, sign, &mut changes);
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
