//! The backward pass of a trellis, which gives the likelihood of each bit.

use twoslot_protocol::codes::soft;
use twoslot_protocol::p1::{SYNC, SYNC_SYMBOLS};

/// What a detector made of a frame.
pub struct Detection {
    /// Two soft bits for each symbol, the sync included.
    pub soft: Vec<i8>,
    /// The power that the best path leaves unexplained, as a share of the whole.
    pub residue: f32,
    /// How late the middle of the echoes is, in symbols, if they were equalized.
    pub delay: Option<f32>,
}

/// What the backward pass needs of one symbol. A state's lowest two bits are its newest point.
pub struct Stage<const STATES: usize> {
    /// The metric of each state before the symbol, the least being zero.
    pub before: [f32; STATES],
    /// The metric of each branch, by state and new point.
    pub branches: [[f32; 4]; STATES],
    /// What the symbol added to the best path's metric.
    pub residue: f32,
}

#[inline(always)]
pub fn least(a: f32, b: f32) -> f32 {
    if b < a { b } else { a }
}

/// The soft bits of a sync and of the `stages` that follow it.
#[inline(always)]
pub fn detection<const STATES: usize>(stages: &[Stage<STATES>]) -> Detection {
    let residue = stages.iter().map(|stage| stage.residue).sum::<f32>() / stages.len() as f32;
    let mut soft: Vec<i8> = soft::sure(SYNC, 2 * SYNC_SYMBOLS).collect();
    soft.resize(2 * (SYNC_SYMBOLS + stages.len()), 0);
    let mut after = [0.0; STATES];
    let mut nearby = residue;
    let pairs = soft[2 * SYNC_SYMBOLS..].chunks_exact_mut(2);
    for (stage, bits) in stages.iter().zip(pairs).rev() {
        // The least metric of a path from each point to each next one.
        let (mut through, later) = ([[f32::INFINITY; 4]; 4], after);
        for (from, through) in through.iter_mut().enumerate() {
            // A copy stays in a register.
            let mut lowest = *through;
            for state in (0..STATES / 4).map(|older| 4 * older + from) {
                let mut onward = stage.branches[state];
                for point in 0..4 {
                    onward[point] += later[state * 4 % STATES + point];
                    lowest[point] = least(lowest[point], stage.before[state] + onward[point]);
                }
                after[state] = least(least(onward[0], onward[2]), least(onward[1], onward[3]));
            }
            *through = lowest;
        }
        // The same for each step: the dibits 00, 01, 11 and 10.
        let mut by_step = through[0];
        for (from, through) in through.iter().enumerate().skip(1) {
            for (step, metric) in by_step.iter_mut().enumerate() {
                *metric = least(*metric, through[(from + step) % 4]);
            }
        }
        // A fade or a click makes its neighbourhood less certain than the frame as a whole.
        nearby += 0.1 * (stage.residue - nearby);
        let scale = 4.0 / (0.5 * (residue + nearby) + 1e-4);
        let [a, b, c, d] = by_step;
        let ratios = [least(c, d) - least(a, b), least(b, c) - least(a, d)];
        for (bit, ratio) in bits.iter_mut().zip(ratios) {
            *bit = ((ratio * scale + 0.5f32.copysign(ratio)) as i8).max(-soft::SURE);
        }
    }
    Detection {
        soft,
        residue,
        delay: None,
    }
}
