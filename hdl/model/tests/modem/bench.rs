//! Signals to send, and the scoring of what comes out.

use std::collections::BTreeMap;

use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};
use twoslot_channel::{
    Channel, Iq, LogicalChannel, Transmission, Waveform, downlink, quantize, uplink,
};
use twoslot_model::{Core, Hertz, Role, SLOT_SAMPLES, Sample, Slot};

/// Slots that a receiver may use to acquire.
const SETTLE: usize = 12;

pub fn random(count: usize, levels: u8, seed: u64) -> Vec<u8> {
    let mut rng = StdRng::seed_from_u64(seed);
    (0..count).map(|_| rng.random_range(0..levels)).collect()
}

pub fn eight_levels(waveform: Waveform, slots: usize, seed: u64) -> Transmission {
    let tribits = random(120 * slots, 8, seed);
    let dibits = BTreeMap::from_iter(tribits.chunks(120).map(<[u8]>::to_vec).enumerate());
    Transmission {
        samples: waveform.modulate(&tribits),
        dibits,
    }
}

/// What `role` receives.
pub fn traffic(role: Role, slots: usize, seed: u64) -> Transmission {
    match role {
        Role::Subscriber => downlink(slots, seed),
        Role::Base => uplink(slots, LogicalChannel::Zero, seed),
        Role::D8psk => eight_levels(Waveform::Hd8psk, slots, seed),
    }
}

/// A channel with a small carrier and clock error, at a level that leaves room for noise.
pub fn channel(seed: u64) -> Channel {
    Channel::new(seed)
        .carrier_offset(Hertz(110.0))
        .clock_error_ppm(10.0)
        .level_db(-30.0)
}

pub fn receive(role: Role, signal: &[Iq]) -> Vec<Slot> {
    let (mut samples, mut slots) = (quantize(signal), Vec::new());
    samples.resize(samples.len() + 2 * SLOT_SAMPLES, Sample::ZERO);
    Core::new(role).receive(&samples, &mut slots);
    slots
}

pub fn start(slot: &Slot) -> f64 {
    slot.report.start(0)
}

/// For each bit sent after the settling time, its soft value with the sign turned so that positive is
/// right; 0 for a bit in a slot that was not received.
pub fn judged(sent: &Transmission, slots: &[Slot]) -> Vec<i8> {
    let found = BTreeMap::from_iter(
        slots
            .iter()
            .map(|slot| ((start(slot) / SLOT_SAMPLES as f64).round() as usize, slot)),
    );
    let last = sent.samples.len() / SLOT_SAMPLES - 2;
    let mut bits = Vec::new();
    for (number, symbols) in sent.dibits.range(SETTLE..last) {
        let width = if symbols.len() == 120 { 3 } else { 2 };
        let sent = symbols
            .iter()
            .flat_map(|symbol| (0..width).rev().map(move |bit| symbol >> bit & 1));
        let soft = |n: usize| found.get(number).map_or(0, |slot| slot.soft[n]);
        bits.extend(
            sent.enumerate()
                .map(|(n, bit)| if bit == 0 { soft(n) } else { -soft(n) }),
        );
    }
    bits
}

/// The bit error rate in percent. A bit that is missing counts as half wrong.
pub fn percent_wrong(sent: &Transmission, slots: &[Slot]) -> f64 {
    let bits = judged(sent, slots);
    50.0 * bits
        .iter()
        .map(|bit| f64::from(1 - bit.signum()))
        .sum::<f64>()
        / bits.len() as f64
}
