//! Inputs that the tests share.

use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};
use twoslot_channel::{
    dequantize, downlink, quantize, uplink, Channel, Iq, LogicalChannel, Waveform,
};
use twoslot_model::{Core, Hertz, Role, Sample, Symbol, SLOT_SAMPLES};

pub const ROLES: [Role; 3] = Role::ALL;

pub fn rng(seed: u64) -> SmallRng {
    SmallRng::seed_from_u64(seed)
}

/// What `role` receives, through a channel that keeps every loop and tracker at work.
pub fn good(role: Role, slots: usize, seed: u64) -> Vec<Sample> {
    let channel = Channel::new(seed)
        .fading(Hertz(20.0))
        .delay(0.0037)
        .clock_error_ppm(40.0);
    let channel = channel
        .mirrored(seed % 2 == 1)
        .eb_n0_db(17.0)
        .level_db(-20.0);
    let signal = match role {
        Role::Subscriber => {
            let channel = channel.echo(100e-6, -2.0).carrier_offset(Hertz(-1700.0));
            channel.apply(&downlink(slots, seed).samples)
        }
        Role::D8psk => {
            let mut sent = Vec::new();
            Core::new(role).transmit(
                &symbols(120 * slots, 5000, seed)
                    .into_iter()
                    .map(of_eight(seed))
                    .collect::<Vec<_>>(),
                &mut sent,
            );
            channel
                .carrier_offset(Hertz(130.0))
                .apply(&dequantize(&sent))
        }
        Role::Base => {
            let [near, far] = [LogicalChannel::Zero, LogicalChannel::One]
                .map(|lch| uplink(slots, lch, seed).samples);
            let far = Channel::new(seed)
                .carrier_offset(Hertz(400.0))
                .delay(2e-4)
                .apply(&far);
            channel.apply(&Vec::from_iter(
                near.iter().zip(far).map(|(near, far)| near + far),
            ))
        }
    };
    quantize(&signal)
}

/// A signal with a tone 6 dB over it, a neighbour 10 dB over it, and clicks.
pub fn besieged(role: Role, slots: usize, seed: u64) -> Vec<Sample> {
    let wanted = dequantize(&good(role, slots, seed));
    let channel = Channel::new(seed).level_db(-16.0).apply(&wanted);
    let others = Channel::new(seed)
        .tone(Hertz(1300.0), 6.0)
        .impulses(100.0)
        .interferer(Waveform::Hdqpsk, Hertz(13_500.0), 10.0);
    let others = others.level_db(-36.0).apply(&vec![Iq::ZERO; wanted.len()]);
    quantize(&Vec::from_iter(
        channel.iter().zip(others).map(|(a, b)| a + b),
    ))
}

/// A downlink under an equal echo that hides the sync word from the usual search.
pub fn long_echo(slots: usize) -> Vec<Sample> {
    let channel = Channel::new(5)
        .echo(160e-6, 0.0)
        .carrier_offset(Hertz(1700.0));
    quantize(
        &channel
            .eb_n0_db(15.0)
            .level_db(-30.0)
            .apply(&downlink(slots + 1, 1).samples)[585..],
    )
}

/// Inputs at the edges of the words, `slots` long each.
pub fn extremes(slots: usize, seed: u64) -> [(&'static str, Vec<Sample>); 6] {
    let rng = &mut rng(seed);
    let mut signal = |sample: &mut dyn FnMut(&mut SmallRng) -> Sample| {
        Vec::from_iter((0..slots * SLOT_SAMPLES).map(|_| sample(rng)))
    };
    let rail = |rng: &mut SmallRng| if rng.random() { i16::MAX } else { i16::MIN };
    let mut held = Sample::ZERO;
    [
        ("silence", signal(&mut |_| Sample::ZERO)),
        (
            "faint noise",
            signal(&mut |rng| Sample::new(rng.random_range(-2..3), rng.random_range(-2..3))),
        ),
        (
            "most negative",
            signal(&mut |_| Sample::new(i16::MIN, i16::MIN)),
        ),
        (
            "full scale",
            signal(&mut |_| Sample::new(i16::MAX, i16::MAX)),
        ),
        (
            "noise",
            signal(&mut |rng| Sample::new(rng.random(), rng.random())),
        ),
        (
            "rail to rail",
            signal(&mut |rng| {
                if rng.random_ratio(1, 6) {
                    held = Sample::new(rail(rng), rail(rng));
                }
                held
            }),
        ),
    ]
}

/// Random symbols, of which one in `blanks` is blank.
pub fn symbols(count: usize, blanks: u32, seed: u64) -> Vec<Symbol> {
    let rng = &mut rng(seed);
    let symbol = |_| match rng.random_ratio(1, blanks) {
        true => Symbol::Blank,
        false => Symbol::from_dibit(rng.random_range(0..4)).unwrap(),
    };
    (0..count).map(symbol).collect()
}

/// Swaps each symbol but a blank for one of all eight levels.
pub fn of_eight(seed: u64) -> impl FnMut(Symbol) -> Symbol {
    let mut rng = rng(!seed);
    move |symbol| match symbol {
        Symbol::Blank => symbol,
        _ => Symbol::from_tribit(rng.random_range(0..8)).unwrap(),
    }
}

/// Like `assert_eq`, but shows only the first difference.
#[track_caller]
pub fn assert_same<T: PartialEq + std::fmt::Debug>(verilog: &[T], model: &[T], what: &str) {
    for (n, (verilog, model)) in verilog.iter().zip(model).enumerate() {
        assert_eq!(verilog, model, "{what}, item {n}");
    }
    assert_eq!(verilog.len(), model.len(), "{what}");
}
