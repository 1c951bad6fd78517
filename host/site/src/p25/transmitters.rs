//! Everything that is sent on one frequency, as samples.

use std::collections::BTreeMap;
use std::f32::consts::FRAC_PI_2;

use twoslot_model::SLOT_SAMPLES;
use twoslot_protocol::ids::UnitId;
use twoslot_protocol::message::Frequency;
use twoslot_protocol::p1::{Frame, MICROSLOT_SYMBOLS, Status};
use twoslot_protocol::p2::mac::PduKind;
use twoslot_protocol::p2::{Direction, Framer, Payload, Seed, Usage, VoiceBurst};
use twoslot_trunking::p25::site::{Burst, ChannelPlan, Purpose, Sent};

use twoslot_device::{Backend, DeviceError};
use twoslot_dsp::Iq;
use twoslot_phy::p1::{self, Modulation, SYMBOL_SAMPLES};
use twoslot_phy::p2;

/// The symbols of a radio's trunking frame without its padding, which leave room for its ramps.
const REQUEST_SYMBOLS: usize = 158;
/// Microslots in a slot of the control channel's uplink.
const ACCESS_MICROSLOTS: usize = 5;
/// Samples over which a Phase 2 downlink rises and falls.
const RAMP: usize = 32;

/// Samples that are being summed. Number 0 is one slot before the start of the run.
#[derive(Default)]
struct Line {
    first: u64,
    samples: Vec<Iq>,
}

impl Line {
    /// Adds `samples` from the number `at` on, and moves that past them.
    fn add(&mut self, at: &mut u64, samples: &[Iq]) {
        let from = (*at - self.first) as usize;
        self.samples
            .resize(self.samples.len().max(from + samples.len()), Iq::ZERO);
        self.samples[from..]
            .iter_mut()
            .zip(samples)
            .for_each(|(sum, sample)| *sum += sample);
        *at += samples.len() as u64;
    }

    fn take_slot(&mut self) -> Vec<Iq> {
        self.samples
            .resize(self.samples.len().max(SLOT_SAMPLES), Iq::ZERO);
        self.first += SLOT_SAMPLES as u64;
        self.samples.drain(..SLOT_SAMPLES).collect()
    }
}

/// A Phase 1 transmitter that is on.
struct Keyed {
    modulator: p1::Modulator,
    at: u64,
    /// The symbol after its last frame.
    end: u64,
}

impl Keyed {
    fn finish(&mut self, line: &mut Line) {
        let mut samples = Vec::new();
        self.modulator.finish(&mut samples);
        line.add(&mut self.at, &samples);
    }
}

/// One direction of one carrier.
pub(super) struct Transmitters {
    frequency: Frequency,
    direction: Direction,
    seed: Seed,
    modulation: Modulation,
    line: Line,
    phase1: BTreeMap<Option<UnitId>, Keyed>,
    /// Present on a Phase 2 carrier.
    phase2: Option<(Framer, Backend)>,
    /// With the number of its next sample, while it is on.
    modulator: Option<(p2::Modulator, u64)>,
}

impl Transmitters {
    pub fn new(plan: &ChannelPlan, direction: Direction, seed: Seed, device: &Backend) -> Self {
        let framer = || {
            (
                Framer::new(direction, seed, [Usage::Traffic; 2]),
                device.clone(),
            )
        };
        Self {
            frequency: plan.frequency,
            direction,
            seed,
            modulation: if plan.simulcast && direction == Direction::Outbound {
                Modulation::Cqpsk
            } else {
                Modulation::C4fm
            },
            line: Line::default(),
            phase1: BTreeMap::new(),
            phase2: (plan.purpose == Purpose::Phase2).then(framer),
            modulator: None,
        }
    }

    /// Takes what starts in the next slot. Gives the samples of the slot before it, because the
    /// modulators' filters reach back.
    pub fn slot(&mut self, sent: &[Sent]) -> Result<Vec<Iq>, DeviceError> {
        let start = self.line.first + SLOT_SAMPLES as u64;
        let mut payloads = Vec::new();
        for sent in sent {
            match &sent.burst {
                _ if (sent.frequency, sent.direction()) != (self.frequency, self.direction) => {}
                Burst::Frame(symbol, frame) => self.frame(sent.radio, *symbol, frame),
                Burst::Voice { turn, frames, sync } => {
                    payloads.push(Payload::Voice(VoiceBurst::new(*turn, frames, sync)))
                }
                Burst::Pdu(bearer, pdu) => payloads.push(Payload::Signalling {
                    bearer: *bearer,
                    octets: pdu
                        .emit(bearer.octets(self.direction))
                        .expect("a site's PDUs fit their bursts"),
                    scrambled: pdu.kind != PduKind::EndPtt,
                }),
            }
        }
        self.phase1.retain(|_, keyed| {
            let goes_on = keyed.end * SYMBOL_SAMPLES as u64 >= start;
            if !goes_on {
                keyed.finish(&mut self.line);
            }
            goes_on
        });
        self.bursts(start, &payloads)?;
        Ok(self.line.take_slot())
    }

    fn frame(&mut self, sender: Option<UnitId>, symbol: u64, frame: &Frame) {
        let is_control = matches!(frame, Frame::Tsdu(_));
        let first = symbol as usize / MICROSLOT_SYMBOLS;
        let status = |microslot: usize| match self.direction {
            Direction::Outbound if !is_control => Status::Busy,
            Direction::Outbound if (first + microslot + 1).is_multiple_of(ACCESS_MICROSLOTS) => {
                Status::Idle
            }
            _ => Status::Unknown,
        };
        let mut dibits = frame.dibits(self.seed.nac, status);
        if is_control && self.direction == Direction::Inbound {
            dibits.truncate(REQUEST_SYMBOLS);
        }
        let keyed = self.phase1.entry(sender).or_insert_with(|| Keyed {
            modulator: p1::Modulator::new(self.modulation),
            at: self.line.first,
            end: u64::MAX,
        });
        if keyed.end != symbol {
            keyed.finish(&mut self.line);
            let lead_in = p1::Modulator::EDGE_SYMBOLS * SYMBOL_SAMPLES;
            keyed.at = symbol * SYMBOL_SAMPLES as u64 + (SLOT_SAMPLES - lead_in) as u64;
        }
        let mut samples = Vec::new();
        keyed.modulator.send(&dibits, &mut samples);
        self.line.add(&mut keyed.at, &samples);
        keyed.end = symbol + dibits.len() as u64;
    }

    /// Sends the Phase 2 bursts of the slot that begins on the sample `start`.
    fn bursts(&mut self, start: u64, payloads: &[Payload]) -> Result<(), DeviceError> {
        let Some((framer, device)) = &mut self.phase2 else {
            return Ok(());
        };
        let inbound = self.direction == Direction::Inbound;
        // Radios that send in one slot collide, so each gets the framer as it was.
        let before = framer.clone();
        framer.skip();
        for payload in payloads {
            *framer = before.clone();
            let (mut modulator, mut at) = match self.modulator.take() {
                Some(on) => on,
                None if inbound => (p2::Modulator::bursts(device, 0)?, start),
                None => (p2::Modulator::continuous(device, self.direction)?, start),
            };
            let mut samples = Vec::new();
            modulator.feed(&framer.burst(payload), &mut samples)?;
            if inbound {
                at = start;
            } else if at == start {
                ramp(samples.iter_mut());
            }
            self.line.add(&mut at, &samples);
            self.modulator = Some((modulator, at));
        }
        if let Some((modulator, mut at)) =
            self.modulator.take_if(|_| payloads.is_empty() && !inbound)
        {
            let mut samples = Vec::new();
            modulator.finish(&mut samples)?;
            ramp(samples.iter_mut().rev());
            self.line.add(&mut at, &samples);
        }
        Ok(())
    }
}

/// A carrier that came on at once would splash into its neighbours.
fn ramp<'a>(samples: impl Iterator<Item = &'a mut Iq>) {
    for (n, sample) in samples.take(RAMP).enumerate() {
        *sample *= (FRAC_PI_2 * n as f32 / RAMP as f32).sin().powi(2);
    }
}
