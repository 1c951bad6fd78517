//! The likeliest sequence of an H-CPM burst, over all 192 states.

use std::f64::consts::PI;

use twoslot_model::{BURST_SYMBOLS, FILL_SYMBOLS, SLOT_SAMPLES, SLOT_SYMBOLS, SYMBOL_SAMPLES};

use super::{least, trace_back};
use crate::{Iq, Path, hcpm_phase_response};

/// The level of each dibit, and then that of a fill symbol.
const LEVELS: [i32; 5] = [1, 3, -1, -3, 0];
const FILL: usize = 4;
/// Symbols that a survivor remembers: the four of a pulse, and two more for echoes.
const HELD: u32 = 6;
const HISTORIES: usize = 5usize.pow(HELD);
/// The newest three symbols, which with the phase make a state.
const RECENT: usize = 125;
/// Samples by which a pulse starts ahead of its symbol.
const LEAD: usize = 12;

#[derive(Clone, Copy)]
struct Survivor {
    metric: f64,
    /// Digits in base 5, the newest lowest.
    history: usize,
    /// The levels before the history, and those before the newest three, in sixths of a turn.
    ended: i32,
    phase: i32,
}

/// The 168 dibits of each burst, for the slots `bursts` of `received`, each with the phase that
/// its carrier started at. The signal came over the known `paths`, of up to two symbols' delay.
///
/// # Panics
/// If a slot lies beyond `received`.
pub fn hcpm_trellis(received: &[Iq], paths: &[Path], bursts: &[(usize, Iq)]) -> Vec<Vec<u8>> {
    let tables = Vec::from_iter(paths.iter().map(|path| shapes(path.delay)));
    let detect = |&(slot, carrier): &(usize, Iq)| {
        let mut survivors = vec![Survivor {
            metric: 0.0,
            history: HISTORIES - 1,
            ended: 0,
            phase: 0,
        }];
        let mut stages = Vec::new();
        for k in FILL_SYMBOLS..SLOT_SYMBOLS - FILL_SYMBOLS + 2 {
            let first = slot * SLOT_SAMPLES + k * SYMBOL_SAMPLES - LEAD;
            let gains = |path: &Path| -> [[Iq; SYMBOL_SAMPLES]; 6] {
                std::array::from_fn(|sixths| {
                    let turn = carrier * Iq::cis(PI / 3.0 * sixths as f64);
                    std::array::from_fn(|n| path.gains[first + n] * turn)
                })
            };
            let gains = Vec::from_iter(paths.iter().map(gains));
            // The ramps are left out.
            let steady =
                FILL_SYMBOLS * SYMBOL_SAMPLES..(SLOT_SYMBOLS - FILL_SYMBOLS) * SYMBOL_SAMPLES;
            let weights: [f64; SYMBOL_SAMPLES] =
                std::array::from_fn(|n| steady.contains(&((first + n) % SLOT_SAMPLES)).into());
            let distance = |history: usize, ended: i32| {
                let mut errors: [Iq; SYMBOL_SAMPLES] = std::array::from_fn(|n| received[first + n]);
                for (gains, table) in gains.iter().zip(&tables) {
                    let (gains, shape) = (&gains[ended as usize], &table[history]);
                    (0..SYMBOL_SAMPLES).for_each(|n| errors[n] -= gains[n] * shape[n]);
                }
                errors
                    .iter()
                    .zip(&weights)
                    .map(|(e, w)| e.norm_sqr() * w)
                    .sum::<f64>()
            };
            let choices = if k < FILL_SYMBOLS + BURST_SYMBOLS {
                0..FILL
            } else {
                FILL..FILL + 1
            };
            let stage;
            (survivors, stage) = advance(&survivors, choices, distance);
            stages.push(stage);
        }
        let last = least(survivors.iter().map(|survivor| survivor.metric));
        trace_back(&stages, last)[..BURST_SYMBOLS].to_vec()
    };
    bursts.iter().map(detect).collect()
}

fn advance(
    survivors: &[Survivor],
    choices: std::ops::Range<usize>,
    distance: impl Fn(usize, i32) -> f64,
) -> (Vec<Survivor>, Vec<(u8, u8)>) {
    let (mut next, mut stage) = (Vec::<Survivor>::with_capacity(192), Vec::with_capacity(192));
    let mut places = [u8::MAX; 6 * RECENT];
    for (from, old) in survivors.iter().enumerate() {
        let ended = (old.ended + LEVELS[old.history / (HISTORIES / 5)]).rem_euclid(6);
        let phase = (old.phase + LEVELS[old.history % RECENT / 25]).rem_euclid(6);
        for choice in choices.clone() {
            let history = old.history * 5 % HISTORIES + choice;
            let metric = old.metric + distance(history, ended);
            let (survivor, step) = (
                Survivor {
                    metric,
                    history,
                    ended,
                    phase,
                },
                (from as u8, choice as u8),
            );
            let place = &mut places[phase as usize * RECENT + history % RECENT];
            if *place == u8::MAX {
                *place = next.len() as u8;
                next.push(survivor);
                stage.push(step);
            } else if metric < next[usize::from(*place)].metric {
                (next[usize::from(*place)], stage[usize::from(*place)]) = (survivor, step);
            }
        }
    }
    (next, stage)
}

/// For each history, the signal during the first symbol of its newest pulse, `delay` samples late.
fn shapes(delay: f64) -> Vec<[Iq; SYMBOL_SAMPLES]> {
    let response = |n: usize| hcpm_phase_response((n as f64 - delay) / SYMBOL_SAMPLES as f64);
    let responses = Vec::from_iter((0..HELD as usize * SYMBOL_SAMPLES).map(response));
    let shape = |history: usize| {
        std::array::from_fn(|n| {
            let share = |age: u32| {
                let level = LEVELS[history / 5usize.pow(age) % 5];
                f64::from(level) * responses[age as usize * SYMBOL_SAMPLES + n]
            };
            Iq::cis(2.0 * PI / 3.0 * (0..HELD).map(share).sum::<f64>())
        })
    };
    (0..HISTORIES).map(shape).collect()
}
