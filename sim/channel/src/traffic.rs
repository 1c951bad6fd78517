//! Test signals: random payloads inside the fixed parts of real bursts.

use std::collections::BTreeMap;
use std::f64::consts::TAU;

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;
use twoslot_model::{BURST_SYMBOLS, FILL_SYMBOLS, SLOT_SAMPLES, SLOT_SYMBOLS, Symbol};

use crate::{Iq, hcpm_burst, hdqpsk};

const SUPERFRAME_SLOTS: usize = 12;
const FIRST_SACCH_SLOT: usize = 10;

const S_ISCH: u64 = 0x57_5D57_F7FF;
const I_ISCH_COSET: u64 = 0x18_4229_D461;
/// The I-ISCH code's rows for the seven low information bits, the least significant first.
/// The two high bits are zero on a voice channel.
const I_ISCH_ROWS: [u64; 7] = [
    0x00_343D_8597,
    0x00_58CB_AA4E,
    0x00_9DA3_A171,
    0x09_048D_9B72,
    0x02_0807_F7FF,
    0x0C_00DE_D18E,
    0x10_0F4B_1758,
];
const UPLINK_SYNC: u64 = 0x5F5_77D5_77FF;
const HEAD_PILOTS: u64 = 0x22;
const TAIL_PILOTS: u64 = 0x88;

const DUID_4V: u64 = 0x00;
const DUID_SACCH: u64 = 0x39;
const DUID_FACCH: u64 = 0x9A;

/// One of the two calls that share a frequency.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LogicalChannel {
    /// Sends in uplink slots 1, 3, 5, 7, 9 and 10.
    Zero,
    /// Sends in uplink slots 0, 2, 4, 6, 8 and 11.
    One,
}

impl LogicalChannel {
    fn sends_in(self, slot: usize) -> bool {
        let swapped = is_sacch(slot);
        ((slot % 2 == 1) != swapped) == (self == Self::Zero)
    }
}

/// A test signal and what it carries.
#[derive(Clone, Debug)]
pub struct Transmission {
    /// Slot `n` starts on sample `1440 n`. Slot 0 starts an ultraframe.
    pub samples: Vec<Iq>,
    /// The dibits by slot number: symbols 0 to 179 of a downlink slot, 6 to 173 of an uplink burst.
    pub dibits: BTreeMap<usize, Vec<u8>>,
}

impl Transmission {
    /// The slot of each uplink burst, and the phasor that its carrier starts at.
    pub fn carriers(&self) -> Vec<(usize, Iq)> {
        let carrier = |&slot: &usize| (slot, Iq::cis(self.samples[slot * SLOT_SAMPLES].arg()));
        self.dibits.keys().map(carrier).collect()
    }
}

/// A downlink of `slots` slots: ISCH words, the DUIDs of 4V and SACCH, and random payloads.
pub fn downlink(slots: usize, seed: u64) -> Transmission {
    let mut random = Pcg64Mcg::seed_from_u64(seed);
    let mut dibits = BTreeMap::new();
    for slot in 0..slots {
        let mut burst = random_slot(&mut random);
        place(&mut burst, 0..10, isch_before(slot));
        place(&mut burst, 170..180, isch_before(slot + 1) >> 20);
        let duid = if is_sacch(slot) { DUID_SACCH } else { DUID_4V };
        place(&mut burst, [10, 47, 132, 169].into_iter(), duid);
        dibits.insert(slot, burst.to_vec());
    }
    let symbols: Vec<Symbol> = dibits
        .values()
        .flatten()
        .map(|&dibit| symbol(dibit))
        .collect();
    Transmission {
        samples: hdqpsk(&symbols),
        dibits,
    }
}

/// `slots` slots in which one radio sends on its logical channel, from slot 2 on.
///
/// Its first two bursts and every SACCH have the sync word; the others have only pilots. Each
/// burst starts at a random carrier phase.
pub fn uplink(slots: usize, channel: LogicalChannel, seed: u64) -> Transmission {
    let mut random = Pcg64Mcg::seed_from_u64(seed);
    let mut samples = vec![Iq::ZERO; slots * SLOT_SAMPLES];
    let mut dibits = BTreeMap::new();
    for slot in (2..slots).filter(|&slot| channel.sends_in(slot)) {
        let mut burst = random_slot(&mut random);
        let duid = match (is_sacch(slot), dibits.len()) {
            (true, _) => DUID_SACCH,
            (false, 0 | 1) => DUID_FACCH,
            (false, _) => DUID_4V,
        };
        if duid == DUID_4V {
            place(&mut burst, 6..10, HEAD_PILOTS);
        } else {
            place(&mut burst, 6..28, UPLINK_SYNC);
        }
        place(&mut burst, 170..174, TAIL_PILOTS);
        place(&mut burst, [46, 83, 132, 169].into_iter(), duid);

        let sent = &burst[FILL_SYMBOLS..][..BURST_SYMBOLS];
        let carrier = Iq::cis(TAU * random.random::<f64>());
        let modulated = hcpm_burst(&std::array::from_fn(|k| symbol(sent[k])));
        for (sample, x) in samples[slot * SLOT_SAMPLES..].iter_mut().zip(modulated) {
            *sample = x * carrier;
        }
        dibits.insert(slot, sent.to_vec());
    }
    Transmission { samples, dibits }
}

fn is_sacch(slot: usize) -> bool {
    slot % SUPERFRAME_SLOTS >= FIRST_SACCH_SLOT
}

fn random_slot(random: &mut impl Rng) -> [u8; SLOT_SYMBOLS] {
    std::array::from_fn(|_| random.random_range(0..4))
}

fn symbol(dibit: u8) -> Symbol {
    Symbol::from_dibit(dibit).expect("dibits are below 4")
}

/// Writes the low dibits of `word` to `symbols`, the least significant last.
fn place(burst: &mut [u8], symbols: impl DoubleEndedIterator<Item = usize>, mut word: u64) {
    for symbol in symbols.rev() {
        burst[symbol] = (word & 3) as u8;
        word >>= 2;
    }
}

/// The ISCH word whose second half opens `slot`.
fn isch_before(slot: usize) -> u64 {
    let (superframe, place) = (slot / SUPERFRAME_SLOTS % 4, slot % SUPERFRAME_SLOTS);
    match (place / 4, place % 4) {
        (location, channel @ (0 | 1)) => i_isch(channel << 5 | location << 3 | superframe),
        _ => S_ISCH,
    }
}

fn i_isch(information: usize) -> u64 {
    let rows = I_ISCH_ROWS.iter().enumerate();
    rows.filter(|(bit, _)| information >> bit & 1 == 1)
        .fold(I_ISCH_COSET, |word, (_, row)| word ^ row)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn i_isch_matches_published_codewords() {
        assert_eq!(i_isch(0x000), 0x18_4229_D461);
        assert_eq!(i_isch(0x027), 0x14_B3A2_8B47);
    }
}
