//! The events that `rx` prints, or that people write, as a schedule of bursts.

use std::path::PathBuf;

use anyhow::{Context, Result, bail, ensure};
use twoslot_protocol::call::Codec;
use twoslot_protocol::ids::{Nac, SystemId, Wacn};
use twoslot_protocol::message::Object;
use twoslot_protocol::p2::mac::{Pdu, PduKind};
use twoslot_protocol::p2::{Bearer, Direction, Lch, SLOT, Schedule, Seed, SlotNumber};

use twoslot_receive::PHASE2_MEASURED;
use twoslot_trunking::p25::Supplement;

use crate::terminal::note;
use crate::tx::call_spec::{self, CallSpec, LONGEST, member, seconds};

const SUPERFRAME: i64 = 12;
/// Nothing is sent in the first superframe, so that a receiver can lock.
const LEAD_IN: i64 = SUPERFRAME;

/// Parts of a seed.
#[derive(Clone, Copy, Default, PartialEq, clap::Args)]
pub struct Identity {
    /// The WACN, in hex [default: that of a system event, or 00001]
    #[arg(long, value_name = "HEX")]
    wacn: Option<Wacn>,
    /// The system ID, in hex [default: that of a system event, or 001]
    #[arg(long, value_name = "HEX", alias = "system")]
    sysid: Option<SystemId>,
    /// The NAC, in hex [default: that of a system event, or 001]
    #[arg(long, value_name = "HEX")]
    nac: Option<Nac>,
}

impl Identity {
    pub fn or(self, other: Seed) -> Seed {
        Seed {
            wacn: self.wacn.unwrap_or(other.wacn),
            system: self.sysid.unwrap_or(other.system),
            nac: self.nac.unwrap_or(other.nac),
        }
    }
}

struct PduSpec {
    /// Where it was written, for messages.
    origin: String,
    pdu: Pdu,
    lch: Lch,
    bearer: Bearer,
    scrambled: bool,
    t: Option<f64>,
    slot: Option<SlotNumber>,
}

pub struct Script {
    direction: Direction,
    default_lch: Lch,
    system: Option<Identity>,
    pdus: Vec<PduSpec>,
    /// Each with where it was written, and whether a `call_end` may still complete it.
    calls: Vec<(String, Object, bool)>,
    skipped: usize,
}

impl Script {
    pub fn new(direction: Direction, default_lch: Lch) -> Self {
        Self {
            direction,
            default_lch,
            system: None,
            pdus: Vec::new(),
            calls: Vec::new(),
            skipped: 0,
        }
    }

    pub fn add(&mut self, origin: String, object: Object) -> Result<()> {
        self.try_add(&origin, object).context(origin)
    }

    fn try_add(&mut self, origin: &str, object: Object) -> Result<()> {
        let is_pdu = object.contains_key("pdu") || object.contains_key("hex");
        let kind = member::<String>(&object, "type")?.map(|kind| kind.trim().to_lowercase());
        match kind
            .as_deref()
            .unwrap_or(if is_pdu { "mac" } else { "call" })
        {
            "system" => {
                let (wacn, sysid) = (member(&object, "wacn")?, member(&object, "sysid")?);
                let system = Identity {
                    wacn,
                    sysid,
                    nac: member(&object, "nac")?,
                };
                let other = self
                    .system
                    .replace(system)
                    .is_some_and(|earlier| earlier != system);
                ensure!(!other, "a second system; choose one with `rx --nac`");
            }
            "mac" => self.add_pdu(origin, object)?,
            "call" => self.calls.push((origin.into(), object, false)),
            "call_start" => self.calls.push((origin.into(), object, true)),
            "call_end" => {
                let started = |call: &&mut (String, Object, bool)| {
                    call.2 && call.1.get("lch") == object.get("lch")
                };
                match self.calls.iter_mut().rfind(started) {
                    Some((_, start, open)) => {
                        *open = false;
                        if object.contains_key("group") {
                            start.remove("target");
                        }
                        start.extend(object.into_iter().filter(|(key, _)| key != "t"));
                    }
                    None => self.calls.push((origin.into(), object, false)),
                }
            }
            // It goes out with its call's voice.
            "ess" => {}
            kind if Supplement::DERIVED.contains(&kind) => {}
            _ => self.skipped += 1,
        }
        Ok(())
    }

    fn add_pdu(&mut self, origin: &str, mut object: Object) -> Result<()> {
        let direction = self.direction;
        if member::<String>(&object, "direction")?.is_some_and(|name| name != direction.name()) {
            self.skipped += 1;
            return Ok(());
        }
        let slot = match member::<i64>(&object, "slot")? {
            Some(slot @ 0..SUPERFRAME) => Some(SlotNumber::wrapping(slot)),
            Some(slot) => bail!("slot is {slot}, but must be 0 to 11"),
            None => None,
        };
        let of_slot = slot.map(|slot| slot.lch(direction));
        let lch = call_spec::lch(&object)?
            .or(of_slot)
            .unwrap_or(self.default_lch);
        ensure!(
            of_slot.is_none_or(|of_slot| of_slot == lch),
            "this slot is not one of lch {lch}"
        );
        let (bearer, scrambled) = (
            member::<Bearer>(&object, "bearer")?,
            member(&object, "scrambled")?,
        );
        let t = seconds(&object, "t")?;
        for key in ["direction", "slot", "bearer", "scrambled"]
            .iter()
            .chain(&PHASE2_MEASURED)
        {
            object.remove(*key);
        }
        let pdu = Pdu::from_json(&object, direction)?;
        let bearer = bearer.unwrap_or(match slot {
            _ if pdu.kind == PduKind::Signal => Bearer::Lcch,
            Some(slot) if !slot.is_sacch() => Bearer::Facch,
            None if matches!(pdu.kind, PduKind::Ptt | PduKind::EndPtt) => Bearer::Facch,
            _ => Bearer::Sacch,
        });
        ensure!(
            slot.is_none_or(|slot| bearer.fits(slot)),
            "a {bearer} cannot be in this slot"
        );
        let clear = bearer == Bearer::Lcch || pdu.kind == PduKind::EndPtt || pdu.seed().is_some();
        let scrambled = scrambled.unwrap_or(!clear);
        self.pdus.push(PduSpec {
            origin: origin.into(),
            pdu,
            lch,
            bearer,
            scrambled,
            t,
            slot,
        });
        Ok(())
    }

    /// The schedule, and the voice files that were read for it.
    pub fn schedule(self, options: Identity) -> Result<(Schedule, Vec<PathBuf>)> {
        if self.skipped > 0 {
            let (count, direction) = (self.skipped, self.direction.name());
            ensure!(
                !self.pdus.is_empty() || !self.calls.is_empty(),
                "no event is a call or an {direction} MAC PDU"
            );
            note(format_args!(
                "{count} events are not calls or {direction} MAC PDUs, and are left out"
            ));
        }
        let seed = options.or(self.system.unwrap_or_default().or(Seed::TEST));
        let mut schedule = Schedule::new(self.direction, seed);
        let clock = Clock::new(&self.pdus);

        let mut replayed = [Vec::new(), Vec::new()];
        for spec in self.pdus.iter().filter(|spec| spec.t.is_some()) {
            let count = spec.put(&mut schedule, clock.count(spec.t, spec.slot))?;
            if spec.pdu.sign().is_some() {
                replayed[spec.lch as usize].push((count, spec.pdu.kind));
            }
        }
        let mut files = Vec::new();
        for (origin, object, _) in &self.calls {
            let call = CallSpec::read(object, Codec::HalfRate).with_context(|| origin.clone())?;
            let lch = call_spec::lch(object).with_context(|| origin.clone())?;
            let transmission = call.transmission(lch.unwrap_or(self.default_lch));
            let from = clock.count(call.start, None);
            // A recorded call brings its own signalling, and its voice follows its last header.
            let near = from..=from + 2 * SUPERFRAME as u64;
            let own = replayed[transmission.lch as usize].iter();
            let own = Vec::from_iter(own.filter(|(count, _)| near.contains(count)));
            if own.is_empty() || call.start.is_none() {
                schedule.call(&transmission, from);
            } else {
                let headers = own
                    .iter()
                    .take_while(|(_, kind)| matches!(kind, PduKind::Ptt));
                schedule.voice(
                    &transmission,
                    headers.last().map_or(from, |header| header.0),
                );
            }
            files.extend(call.file);
            check_length(&schedule)?;
        }
        let mut next = [0; 2];
        for spec in self.pdus.iter().filter(|spec| spec.t.is_none()) {
            let next = &mut next[spec.lch as usize];
            let from = (*next).max(LEAD_IN as u64);
            let ahead = spec
                .slot
                .map_or(0, |slot| i64::from(slot.get()) - from as i64);
            *next = spec.put(&mut schedule, from + ahead.rem_euclid(SUPERFRAME) as u64)? + 1;
            check_length(&schedule)?;
        }
        Ok((schedule, files))
    }
}

fn check_length(schedule: &Schedule) -> Result<()> {
    let seconds = schedule.span() as f64 * SLOT.as_secs_f64();
    ensure!(
        seconds <= 2.0 * LONGEST,
        "the events take more than {} seconds to send",
        2.0 * LONGEST
    );
    Ok(())
}

impl PduSpec {
    fn put(&self, schedule: &mut Schedule, from: u64) -> Result<u64> {
        let placed = schedule.signal(self.lch, from, self.bearer, &self.pdu, self.scrambled);
        placed.with_context(|| self.origin.clone())
    }
}

/// Turns the times of events into counts of slots.
struct Clock {
    /// The slots added, so that a recording's superframes line up and follow the lead-in.
    shift: f64,
}

impl Clock {
    fn new(pdus: &[PduSpec]) -> Self {
        let shift = pdus
            .iter()
            .find_map(|spec| spec.t.zip(spec.slot))
            .map(|(t, slot)| {
                let slots = t / SLOT.as_secs_f64();
                let earliest = (slots.round() as i64).max(LEAD_IN);
                (earliest + (i64::from(slot.get()) - earliest).rem_euclid(SUPERFRAME)) as f64
                    - slots
            });
        Self {
            shift: shift.unwrap_or(0.0),
        }
    }

    /// The slot nearest to `t`, among those with the number `slot` if that is given.
    fn count(&self, t: Option<f64>, slot: Option<SlotNumber>) -> u64 {
        let count = t
            .map_or(0, |t| (t / SLOT.as_secs_f64() + self.shift).round() as i64)
            .max(LEAD_IN);
        let half = SUPERFRAME / 2;
        let ahead = slot.map_or(0, |slot| {
            (i64::from(slot.get()) - count + half).rem_euclid(SUPERFRAME) - half
        });
        (count + ahead) as u64
    }
}
