//! Helpers for the tests of this module.

use rand::Rng;

use super::Bearer::{self, Facch, Lcch, Sacch};
use super::Direction::{self, Inbound, Outbound};
use super::bearer::unpack;
use crate::codes::soft;

pub const FORMATS: [(Direction, Bearer); 6] = [
    (Outbound, Sacch),
    (Outbound, Facch),
    (Outbound, Lcch),
    (Inbound, Sacch),
    (Inbound, Facch),
    (Inbound, Lcch),
];

/// Left-aligned hex.
pub fn hex(bits: &[bool]) -> String {
    let bits = Vec::from_iter(bits.iter().map(|&bit| u8::from(bit)));
    soft::regroup(&bits, 1, 4)
        .iter()
        .map(|n| format!("{n:X}"))
        .collect()
}

fn nibbles(hex: &str) -> Vec<u8> {
    hex.chars().map(|c| c.to_digit(16).unwrap() as u8).collect()
}

pub fn octets(hex: &str) -> Vec<u8> {
    soft::regroup(&nibbles(hex), 4, 8)
}

pub fn dibits(hex: &str) -> Vec<u8> {
    soft::regroup(&nibbles(hex), 4, 2)
}

pub fn sure(bits: &[bool]) -> Vec<i8> {
    bits.iter()
        .flat_map(|&bit| soft::sure(bit.into(), 1))
        .collect()
}

/// The soft bits that coherent QPSK gives in white noise.
pub fn noisy(dibits: &[u8], eb_n0_db: f64, rng: &mut impl Rng) -> Vec<i8> {
    let mean = 4.0 * 10f64.powf(eb_n0_db / 10.0);
    let received = unpack(dibits, 2).into_iter().map(|bit| {
        let radius = (-2.0 * (1.0 - rng.random::<f64>()).ln()).sqrt();
        let noise = radius * (std::f64::consts::TAU * rng.random::<f64>()).cos();
        let likelihood = if bit { -mean } else { mean } + noise * (2.0 * mean).sqrt();
        (4.0 * likelihood.abs())
            .clamp(1.0, 127.0)
            .copysign(likelihood)
            .round() as i8
    });
    received.collect()
}
