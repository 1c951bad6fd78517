//! Decides what goes into each slot of a transmission.

use std::collections::BTreeMap;

use super::mac::{NO_VOICE, Pdu};
use super::voice::CYCLE_BURSTS;
use super::{
    Bearer, CYCLE_FRAMES, Direction, Ess, Framer, Lch, Payload, Seed, SlotNumber, Usage, VoiceBurst,
};
use crate::call::{Talker, VoiceFrame};
use crate::message::Error;

/// FACCH bursts of hang time that a site sends after the voice.
const HANG_BURSTS: usize = 2;

/// A call to be sent.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Transmission {
    /// The logical channel.
    pub lch: Lch,
    /// Who talks to whom.
    pub talker: Talker,
    /// What the call is marked with. The frames are sent as they are.
    pub ess: Ess,
    /// The voice. Silence fills the last burst.
    pub frames: Vec<VoiceFrame>,
}

/// The bursts of one carrier. Slots are counted from the start of an ultraframe.
#[derive(Clone, Debug)]
pub struct Schedule {
    direction: Direction,
    seed: Seed,
    usage: [Usage; 2],
    bursts: BTreeMap<u64, Payload>,
    /// For each logical channel, the slot after its last call.
    free_from: [u64; 2],
}

fn number(count: u64) -> SlotNumber {
    SlotNumber::wrapping(count as i64)
}

impl Schedule {
    /// An empty schedule for the system `seed`.
    pub fn new(direction: Direction, seed: Seed) -> Self {
        let (usage, bursts, free_from) = ([Usage::Traffic; 2], BTreeMap::new(), [0; 2]);
        Self {
            direction,
            seed,
            usage,
            bursts,
            free_from,
        }
    }

    /// The slots up to and including the last burst.
    pub fn span(&self) -> u64 {
        self.bursts.keys().next_back().map_or(0, |last| last + 1)
    }

    /// The free slots of `lch` from `from` on. There is no end to them.
    fn free(&self, lch: Lch, from: u64) -> impl Iterator<Item = u64> {
        (from..)
            .filter(move |n| number(*n).lch(self.direction) == lch && !self.bursts.contains_key(n))
    }

    fn next_free(&self, lch: Lch, from: u64, bearer: Bearer) -> u64 {
        let mut fitting = self.free(lch, from).filter(|&n| bearer.fits(number(n)));
        fitting.next().unwrap_or(from)
    }

    /// Puts a PDU in the first free slot of `lch` and `bearer` from `from` on, and returns that slot.
    ///
    /// An LCCH makes its logical channel a control channel.
    pub fn signal(
        &mut self,
        lch: Lch,
        from: u64,
        bearer: Bearer,
        pdu: &Pdu,
        scrambled: bool,
    ) -> Result<u64, Error> {
        let octets = pdu.emit(bearer.octets(self.direction))?;
        let count = self.next_free(lch, from, bearer);
        if bearer == Bearer::Lcch {
            self.usage[lch as usize] = Usage::Control;
        }
        self.bursts.insert(
            count,
            Payload::Signalling {
                bearer,
                octets,
                scrambled,
            },
        );
        Ok(count)
    }

    /// Puts a call's voice, without signalling, in the free slots from `from` on or after the
    /// channel's previous call. Returns the slots taken.
    pub fn voice(&mut self, call: &Transmission, from: u64) -> Vec<u64> {
        let mut next = from.max(self.free_from[call.lch as usize]);
        let mut taken = Vec::new();
        for frames in call.frames.chunks(CYCLE_FRAMES) {
            for burst in VoiceBurst::cycle(frames, &call.ess)
                .into_iter()
                .take(frames.len().div_ceil(4))
            {
                let count = self.next_free(call.lch, next, Bearer::Facch);
                self.bursts.insert(count, Payload::Voice(burst));
                taken.push(count);
                next = count + 1;
            }
        }
        self.free_from[call.lch as usize] = next;
        taken
    }

    /// Puts a whole call in the free slots from `from` on, or after the channel's previous call.
    pub fn call(&mut self, call: &Transmission, from: u64) {
        let Transmission {
            lch,
            talker,
            ref ess,
            ..
        } = *call;
        let (direction, outbound) = (self.direction, self.direction == Direction::Outbound);
        let mut next = from.max(self.free_from[lch as usize]);
        let start = self.next_free(lch, next, Bearer::Facch);
        if outbound {
            self.facch(lch, &mut next, &Pdu::active(&talker, direction, 2), true);
        }
        for offset in [1, 0] {
            self.facch(
                lch,
                &mut next,
                &Pdu::push_to_talk(&talker, ess, offset),
                true,
            );
        }
        let voice = self.voice(call, next);
        next = self.free_from[lch as usize];
        let hang_time = Pdu::hang_time(&talker, direction);
        for _ in 0..if outbound { HANG_BURSTS } else { 0 } {
            self.facch(lch, &mut next, &hang_time, true);
        }
        let released = next;
        for _ in 0..2 {
            self.facch(
                lch,
                &mut next,
                &Pdu::end(&talker, direction, self.seed.nac),
                false,
            );
        }
        self.free_from[lch as usize] = next;

        let during = self.free(lch, start).take_while(|&n| n < released);
        // A talker listens during the SACCH of each ultraframe's last superframe.
        let sent = |&n: &u64| number(n).is_sacch() && (outbound || n / 12 % 4 != 3);
        for count in during.filter(sent).collect::<Vec<_>>() {
            let past = voice.partition_point(|&n| n < count);
            let offset = match voice.first() {
                Some(&first) if past == 0 => (first - count) as usize / 2,
                _ => past.next_multiple_of(CYCLE_BURSTS) - past,
            };
            let pdu = if past < voice.len() || !outbound {
                let offset = if past + offset < voice.len() {
                    offset as u8
                } else {
                    NO_VOICE
                };
                Pdu::active(&talker, direction, offset)
            } else {
                hang_time.clone()
            };
            self.own(lch, count, Bearer::Sacch, &pdu, true);
        }
    }

    fn facch(&mut self, lch: Lch, next: &mut u64, pdu: &Pdu, scrambled: bool) {
        *next = self.own(lch, *next, Bearer::Facch, pdu, scrambled) + 1;
    }

    fn own(&mut self, lch: Lch, from: u64, bearer: Bearer, pdu: &Pdu, scrambled: bool) -> u64 {
        let placed = self.signal(lch, from, bearer, pdu, scrambled);
        placed.expect("the PDUs of a call fit every traffic burst")
    }

    /// The dibits of every slot, without end. Outbound, a free slot carries an idle PDU. Inbound
    /// it is `None`.
    pub fn into_slots(mut self) -> impl Iterator<Item = Option<Vec<u8>>> {
        let mut framer = Framer::new(self.direction, self.seed, self.usage);
        (0..).map(move |count| {
            let payload = self
                .bursts
                .remove(&count)
                .or_else(|| self.idle(number(count)));
            if payload.is_none() {
                framer.skip();
            }
            payload.map(|payload| framer.burst(&payload))
        })
    }

    fn idle(&self, slot: SlotNumber) -> Option<Payload> {
        let bearer = match self.usage[slot.lch(self.direction) as usize] {
            _ if self.direction == Direction::Inbound => return None,
            Usage::Control => Bearer::Lcch,
            Usage::Traffic if slot.is_sacch() => Bearer::Sacch,
            Usage::Traffic => Bearer::Facch,
        };
        let octets = Pdu::idle(bearer).emit(bearer.octets(self.direction)).ok()?;
        Some(Payload::Signalling {
            bearer,
            octets,
            scrambled: bearer != Bearer::Lcch,
        })
    }
}
