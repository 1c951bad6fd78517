//! Signals to send, and the scoring of what comes out.

use std::collections::BTreeMap;

use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};
use twoslot_channel::{
    Channel, Iq, LogicalChannel, Transmission, Waveform, downlink, quantize, uplink,
};
use twoslot_model::{Build, Core, Hertz, Role, SLOT_SAMPLES, Sample, Slot};

pub type Kind = (Role, Build);

pub const BUILDS: [Build; 2] = [Build::Compact, Build::Full];

/// Slots that a receiver may use to acquire.
const SETTLE: usize = 12;
const CLOCK_PPM: f64 = 10.0;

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
        .clock_error_ppm(CLOCK_PPM)
        .level_db(-30.0)
}

pub fn receive((role, build): Kind, signal: &[Iq]) -> Vec<Slot> {
    let (mut samples, mut slots) = (quantize(signal), Vec::new());
    samples.resize(samples.len() + 2 * SLOT_SAMPLES, Sample::ZERO);
    Core::of_build(role, build).receive(&samples, &mut slots);
    slots
}

pub fn start(slot: &Slot) -> f64 {
    slot.report.start(0)
}

/// For each bit sent after the settling time, its soft value with the sign turned so that positive is
/// right; 0 for a bit in a slot that was not received.
pub fn judged(sent: &Transmission, slots: &[Slot]) -> Vec<i8> {
    // H-D8PSK has no framing, so its slots may begin on any symbol.
    let unit = match sent.dibits.values().all(|symbols| symbols.len() == 120) {
        true => 3,
        false => 360,
    };
    let mut heard = vec![0; sent.samples.len() / 4 + 2000];
    for slot in slots {
        let first =
            (start(slot) / (1.0 + CLOCK_PPM * 1e-6) / 4.0 / unit as f64).round() as usize * unit;
        heard[first..][..slot.soft.len()].copy_from_slice(&slot.soft);
    }
    let last = sent.samples.len() / SLOT_SAMPLES - 2;
    let mut bits = Vec::new();
    for (number, symbols) in sent.dibits.range(SETTLE..last) {
        let width = if symbols.len() == 120 { 3 } else { 2 };
        let sent = symbols
            .iter()
            .flat_map(|symbol| (0..width).rev().map(move |bit| symbol >> bit & 1));
        let soft = |n: usize| heard[360 * number + n];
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

/// The same for so many slots through `channel`, pooled over three seeds of data, noise and fading.
pub fn pooled_percent_wrong(kind: Kind, slots: usize, channel: impl Fn(u64) -> Channel) -> f64 {
    let percent = |seed| {
        let sent = traffic(kind.0, slots, seed);
        percent_wrong(&sent, &receive(kind, &channel(seed).apply(&sent.samples)))
    };
    (1..=3).map(percent).sum::<f64>() / 3.0
}

/// Checks each class of three soft values that has, or should have, 20 errors among `bits`.
#[track_caller]
pub fn assert_calibrated(bits: &[i8], what: &str) {
    let mut classes = [(0.0, 0.0); 43];
    for &bit in bits.iter().filter(|&&bit| bit != 0) {
        let (wrong, predicted) = &mut classes[usize::from(bit.unsigned_abs() - 1) / 3];
        *wrong += f64::from(bit < 0);
        *predicted += 1.0 / (1.0 + (f64::from(bit.abs()) / 4.0).exp());
    }
    let mut counted = 0;
    for (class, (wrong, predicted)) in classes.into_iter().enumerate() {
        if f64::max(wrong, predicted) >= 20.0 {
            counted += 1;
            assert!(
                (1.0 / 3.0..3.0).contains(&(wrong / predicted)),
                "{what}, from {}: {wrong} for {predicted:.1}",
                3 * class + 1
            );
        }
    }
    assert!(counted >= 3, "{what}");
}
