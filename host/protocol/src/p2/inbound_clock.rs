//! Numbers uplink bursts, which carry no slot number.
//!
//! All twelve numberings are kept, and evidence counts against them: a SACCH belongs in slot 10 or
//! 11 and nothing else does, a known seed fits a scrambled burst in one slot only, and so does a
//! NAC, given or taken from a colour code. Bursts wait until one numbering is left.

use std::collections::VecDeque;
use std::time::Duration;

use super::burst::{Burst, Reading};
use super::duid::Duid;
use super::mac::Pdu;
use super::scrambler::Scrambler;
use super::timing::SUPERFRAME;
use super::{Seed, SlotNumber};
use crate::ids::Nac;

/// The doubt, in the units of soft bits, at which a numbering is ruled out.
const RULED_OUT: u32 = 30;
/// The most doubt that one DUID can cast.
const MOST_FROM_DUID: u32 = 40;
/// Doubt stops growing here, so that new evidence can overturn old.
const CERTAIN: u32 = 80;
/// Radios on one site differ by less than this in their timing.
const JITTER: Duration = Duration::from_millis(4);
/// After this many silent slots, the next burst may be from another system.
const PAUSE: i64 = 33;
/// After this many, the count of slots is no longer trusted.
const LONG_PAUSE: i64 = 2000;
/// The most bursts that wait.
const MOST_WAITING: usize = 72;

#[derive(Debug, Default)]
pub(super) struct InboundClock {
    /// The time and count of the previous burst.
    previous: Option<(Duration, i64)>,
    /// Against each number that the slot of count 0 might have.
    doubt: [u32; SUPERFRAME],
    pub held: VecDeque<Burst>,
}

impl InboundClock {
    /// `scrambler` and `nac` are what is known or expected of the system.
    pub fn push(
        &mut self,
        mut burst: Burst,
        scrambler: Option<&Scrambler>,
        nac: Option<Nac>,
        out: &mut Vec<Burst>,
    ) {
        if let Some((time, count)) = self.previous {
            let (slots, jitter) = burst.slots_since(time);
            burst.count = count + slots;
            burst.after_break = slots > PAUSE || jitter > JITTER;
            if slots > LONG_PAUSE || jitter > JITTER {
                self.flush(out);
                self.doubt = [0; SUPERFRAME];
            } else if burst.after_break {
                // The numbering stands, but gives way to the first evidence against it.
                self.doubt = self.doubt.map(|doubt| doubt.min(RULED_OUT));
            }
        }
        self.previous = Some((burst.time, burst.count));

        match certain_slot(&burst, scrambler, nac) {
            Some(slot) => self.settle(slot.plus(-burst.count)),
            None => self.weigh_duid(&burst),
        }
        if self.origin().is_none()
            && let Some(colour) = colour(&burst)
        {
            let origin =
                |held: &Burst| Some(certain_slot(held, None, Some(colour))?.plus(-held.count));
            if let Some(origin) = self.held.iter().find_map(origin) {
                self.settle(origin);
            }
        }
        self.held.push_back(burst);
        if self.origin().is_some() {
            self.flush(out);
        } else if self.held.len() > MOST_WAITING {
            out.extend(self.held.pop_front());
        }
    }

    fn settle(&mut self, origin: SlotNumber) {
        self.doubt = [CERTAIN; SUPERFRAME];
        self.doubt[usize::from(origin.get())] = 0;
    }

    fn weigh_duid(&mut self, burst: &Burst) {
        let mut ranked = burst.ranked_duids();
        ranked.retain(|(duid, _)| !matches!(duid, Duid::Other(_)));
        for (doubt, origin) in self.doubt.iter_mut().zip(SlotNumber::all()) {
            let fitting = ranked
                .iter()
                .find(|(duid, _)| duid.fits(origin.plus(burst.count)));
            *doubt += fitting.map_or(0, |(_, against)| {
                (against - ranked[0].1).min(MOST_FROM_DUID)
            });
        }
        let least = self.doubt.into_iter().min().unwrap_or_default();
        self.doubt = self.doubt.map(|doubt| (doubt - least).min(CERTAIN));
    }

    fn origin(&self) -> Option<SlotNumber> {
        let mut left = SlotNumber::all()
            .zip(self.doubt)
            .filter(|&(_, d)| d < RULED_OUT);
        left.next()
            .filter(|_| left.next().is_none())
            .map(|(origin, _)| origin)
    }

    pub fn flush(&mut self, out: &mut Vec<Burst>) {
        let origin = self.origin();
        out.extend(self.held.drain(..).map(|mut burst| {
            burst.slot = origin.map(|origin| origin.plus(burst.count));
            burst
        }));
    }
}

/// The one slot in which the burst's scrambling fits the seed, or else a seed with the NAC.
fn certain_slot(
    burst: &Burst,
    scrambler: Option<&Scrambler>,
    nac: Option<Nac>,
) -> Option<SlotNumber> {
    let state = burst.recover_state()?;
    if let Some(slot) = scrambler.and_then(|scrambler| scrambler.slot_of(state)) {
        return Some(slot);
    }
    let nac = nac?;
    let mut fitting =
        SlotNumber::all().filter(|&slot| Seed::behind(state, slot, burst.direction).nac == nac);
    fitting.next().filter(|_| fitting.next().is_none())
}

/// The colour code of a clear burst.
fn colour(burst: &Burst) -> Option<Nac> {
    match burst.read(None) {
        Reading::Signalling { word, .. } => Pdu::parse(&word.data.octets, burst.direction).colour(),
        _ => None,
    }
}
