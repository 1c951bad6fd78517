//! The LTR modem, and whole sites through it.

mod sensitivity;
mod signalling;
mod site;
mod variants;

use std::f64::consts::TAU;

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;
use rustfft::FftPlanner;
use twoslot_channel::Noise;
use twoslot_protocol::ltr::Direction;
use twoslot_radio::ltr::{Emphasis, Received, ReceivedWord, Receiver, Reception};
use twoslot_radio::{Block, Hertz, Iq};

const RATE: f64 = 48_000.0;
/// Words heard off the air. The first is an idle word.
const WORDS: [u64; 7] = [
    0xAC021FF0A6,
    0xAC529FF4FC,
    0xAC0A570128,
    0xAC3E5702D0,
    0xAC229240BD,
    0xAC1290760D,
    0xAC1A903190,
];
/// Seconds of bare carrier before and after the words.
const MARGIN: f64 = 0.1;

/// What is left of a signal between two frequencies.
fn band(signal: &[f64], low: f64, high: f64) -> Vec<f64> {
    let size = signal.len().next_power_of_two();
    let mut bins: Vec<_> = signal.iter().map(twoslot_channel::Iq::from).collect();
    bins.resize(size, 0.0.into());
    let mut planner = FftPlanner::new();
    planner.plan_fft_forward(size).process(&mut bins);
    for (k, bin) in bins.iter_mut().enumerate() {
        *bin *= f64::from((low..=high).contains(&(k.min(size - k) as f64 * RATE / size as f64)))
            / size as f64;
    }
    planner.plan_fft_inverse(size).process(&mut bins);
    bins[..signal.len()].iter().map(|bin| bin.re).collect()
}

/// Noise between two frequencies, with an RMS of 1.
fn speech(length: usize, low: f64, seed: u64) -> Vec<f64> {
    let mut random = Pcg64Mcg::seed_from_u64(seed);
    let noise = band(
        &Vec::from_iter((0..length).map(|_| random.random_range(-1.0..1.0))),
        low,
        2800.0,
    );
    let rms = (noise.iter().map(|x| x * x).sum::<f64>() / length as f64).sqrt();
    noise.into_iter().map(|x| x / rms).collect()
}

/// The frequency of a transmitter that shares no code with ours: words under voice, in hertz.
fn deviation(words: &[u64], baud: f64, data: f64, voice: f64) -> Vec<f64> {
    let words = Vec::from_iter(words.iter().map(|&word| u128::from(word)));
    deviation_of(&words, 40, baud, data, voice)
}

/// The same for words of any `width`.
fn deviation_of(words: &[u128], width: usize, baud: f64, data: f64, voice: f64) -> Vec<f64> {
    let level = |n: usize| {
        let bit = (n as f64 / RATE - MARGIN) * baud;
        let word = words.get(bit as usize / width).filter(|_| bit >= 0.0);
        word.map_or(0.0, |word| {
            if word >> (width - 1 - bit as usize % width) & 1 == 1 {
                data
            } else {
                -data
            }
        })
    };
    let length = (((words.len() * width) as f64 / baud + 2.0 * MARGIN) * RATE) as usize;
    let data = band(&Vec::from_iter((0..length).map(level)), 0.0, 250.0);
    data.iter()
        .zip(speech(length, 330.0, 1))
        .map(|(data, noise)| data + voice * noise)
        .collect()
}

fn fm(deviation: &[f64], offset: f64) -> Vec<Iq> {
    let turns = deviation.iter().scan(0.0, |phase, hertz| {
        *phase = (*phase + (hertz + offset) / RATE) % 1.0;
        Some(*phase)
    });
    turns
        .map(|turn: f64| Iq::cis((TAU * turn) as f32))
        .collect()
}

/// The signal with noise that is `cnr` decibels below a unit carrier in 12.5 kHz.
fn noisy(signal: &[Iq], cnr: f64) -> Vec<Iq> {
    let noise = Noise::for_carrier_to_noise_db(cnr, Hertz(12_500.0), 7);
    signal
        .iter()
        .zip(noise)
        .map(|(x, n)| x + Iq::new(n.re as f32, n.im as f32))
        .collect()
}

fn receive(block: Block<'_>, direction: Option<Direction>) -> Received {
    let (mut receiver, mut received) = (
        Receiver::new(direction, None, Emphasis::Standard),
        Received::default(),
    );
    receiver.feed(block, &mut received);
    receiver.finish(&mut received);
    received
}

fn words(received: &Received) -> Vec<ReceivedWord> {
    let word = |(_, reception): &(f64, Reception)| match reception {
        Reception::Word(word) => Some(*word),
        _ => None,
    };
    received.events.iter().filter_map(word).collect()
}
