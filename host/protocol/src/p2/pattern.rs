//! Test patterns: an endless call of group 1 from radio 1, or plain deviation.

use super::layout::INBOUND_SYMBOLS;
use super::mac::Pdu;
use super::timing::SLOT_SYMBOLS;
use super::voice::CYCLE_BURSTS;
use super::{
    Bearer, CYCLE_FRAMES, Direction, Ess, Framer, Lch, Payload, SILENCE, Seed, TONE, Usage,
    VoiceBurst,
};
use crate::call::{Destination, Talker};
use crate::ids::{GroupId, UnitId};

/// The calibration pattern inverts one bit in this many.
const CALIBRATION_PERIOD: usize = 20;

const TALKER: Talker = Talker {
    destination: Destination::Group(GroupId::masked(1)),
    source: UnitId::masked(1),
    emergency: false,
    encrypted: false,
};

/// A signal for testing radios.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Pattern {
    /// The 1031 Hz tone.
    Tone,
    /// Silent voice.
    Silence,
    /// The tone with every 20th bit inverted, for a bit error rate of 5 %.
    Calibration,
    /// +3 +3 -3 -3 throughout, without framing.
    HighDeviation,
    /// +1 +1 -1 -1 throughout, without framing.
    LowDeviation,
}

impl Pattern {
    /// The dibits of every slot, without end. Outbound both logical channels carry the pattern.
    /// Inbound only `lch` does, and other slots are `None`.
    pub fn slots(
        self,
        direction: Direction,
        seed: Seed,
        lch: Lch,
    ) -> impl Iterator<Item = Option<Vec<u8>>> {
        let outbound = direction == Direction::Outbound;
        let frame = if self == Self::Silence { SILENCE } else { TONE };
        let cycle = VoiceBurst::cycle(&[frame; CYCLE_FRAMES], &Ess::CLEAR);
        let octets = Pdu::active(&TALKER, direction, 0).emit(Bearer::Sacch.octets(direction));
        let octets = octets.expect("a voice user message fits a SACCH");
        let sacch = Payload::Signalling {
            bearer: Bearer::Sacch,
            octets,
            scrambled: true,
        };
        let symbols = if outbound {
            SLOT_SYMBOLS
        } else {
            INBOUND_SYMBOLS.count()
        };
        let mut framer = Framer::new(direction, seed, [Usage::Traffic; 2]);
        let mut bits = 0;
        (0u64..).map(move |count| {
            let slot = framer.slot();
            let listening = slot.is_sacch() && count / 12 % 4 == 3;
            if !outbound && (slot.lch(direction) != lch || listening) {
                framer.skip();
                return None;
            }
            let mut dibits = match usize::from(slot.get() / 2) {
                turn @ ..CYCLE_BURSTS => framer.burst(&Payload::Voice(cycle[turn].clone())),
                _ => framer.burst(&sacch),
            };
            let deviation = |dibits: [u8; 4]| dibits.into_iter().cycle().take(symbols).collect();
            match self {
                Self::Tone | Self::Silence => {}
                Self::HighDeviation => dibits = deviation([1, 1, 3, 3]),
                Self::LowDeviation => dibits = deviation([0, 0, 2, 2]),
                Self::Calibration => {
                    for dibit in &mut dibits {
                        bits = (bits + 2) % CALIBRATION_PERIOD;
                        *dibit ^= u8::from(bits == 0);
                    }
                }
            }
            Some(dibits)
        })
    }
}
