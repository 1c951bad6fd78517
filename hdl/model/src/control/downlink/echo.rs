//! Locking under a long echo, with the search of [`kernels::echo`](crate::kernels::echo).

use super::{Downlink, SEARCH_BACK, SYNC_ERRORS, SYNC_LEAD};
use crate::SLOT_SYMBOLS;
use crate::SYMBOL_SAMPLES;
use crate::blocks::engine::LANES;
use crate::control::assembler::{Assembler, Routine};
use crate::control::expression::{Compare, Variable};
use crate::control::ports::Input;
use crate::control::trackers::{feed, read, run, write};
use crate::control::tuner::{SAMPLE, hertz};
use crate::kernels::Kernel;
use crate::kernels::echo::{BEST, EVEN, ODD, SPACINGS, WINDOW, gains};
use crate::kernels::trellis::ARGUMENT;
use crate::slot::flag;

const SYMBOL: i32 = SYMBOL_SAMPLES as i32 * SAMPLE;
/// Slots without an S-ISCH before a word is believed that is not where the lock has it.
const MOVE_AFTER: i32 = 6;

/// A routine that looks for the sync word about the coming slot's start, with the spectrum mirrored
/// if `sign` is -1. If it finds the word, it locks to it, sets the trellis's taps to the two paths,
/// and leaves the tuner at the word's start. `found` tells whether it did.
pub fn searcher(p: &mut Assembler, link: Downlink, [sign, found]: [Variable; 2]) -> Routine {
    let Downlink {
        tuner,
        decisions,
        misses,
        ..
    } = link;
    let [lane, best, best_lane, position] = p.variables();
    // Keeps the best window so far, of a run from the tuner's position.
    let choose = p.routine(|p| {
        p.set(lane, 0);
        p.repeat_while(lane.below(LANES), |p| {
            let margin = read(p, BEST, lane);
            p.when([best.below(margin)], |p| {
                p.set(best, margin);
                p.set(best_lane, lane);
                let end = read(p, BEST + 1, lane);
                p.set(position, (end - WINDOW) * SYMBOL + tuner.position);
            });
            p.add(lane, 1);
        });
    });
    let try_from_here = |p: &mut Assembler, fine: bool, symbols: usize| {
        write(p, ARGUMENT, -i32::from(fine));
        run(p, Kernel::BeginSearch, 1);
        p.call(tuner.seek);
        feed(p, Kernel::Search, symbols);
        p.call(choose);
    };
    let retune = |p: &mut Assembler, spacing: i32| {
        let offset = ((best_lane - LANES / 2) * hertz(16 * spacing)) >> 4;
        p.add(tuner.frequency, offset * sign);
    };
    let tuning = [tuner.frequency, tuner.phase, tuner.sign, tuner.position];

    p.routine(|p| {
        link.kept
            .into_iter()
            .zip(tuning)
            .for_each(|(kept, live)| p.set(kept, live));
        p.set(tuner.frequency, Input::Center);
        p.set(tuner.phase, 0);
        p.set(tuner.sign, sign);
        p.set(best, 0);
        p.set(tuner.position, decisions.start - (SYNC_LEAD + SEARCH_BACK));
        p.repeat(2, |p| {
            try_from_here(p, false, SLOT_SYMBOLS + WINDOW - 1);
            p.add(tuner.position, SYMBOL / 2);
        });
        p.when([misses.below(MOVE_AFTER)], |p| {
            let there = (position + SYNC_LEAD).near(decisions.start, 2 * SYMBOL);
            p.either(there, |_| {}, |p| p.set(best, 0));
        });
        p.set(found, best);
        p.either(
            [found.nonzero()],
            |p| {
                retune(p, SPACINGS[0]);
                p.set(tuner.position, position);
                p.set(best, -i32::from(i16::MAX));
                try_from_here(p, true, WINDOW);
                retune(p, SPACINGS[1]);
                for (n, (register, gain)) in [EVEN, ODD].into_iter().zip(gains()).enumerate() {
                    for part in 0..2 {
                        let sum = read(p, register + part, best_lane);
                        p.set(best, (sum * (gain * 4096.0).round() as i32) >> 12);
                        write(p, ARGUMENT + 2 * n + part, best);
                    }
                }
                run(p, Kernel::BeginTwoPaths, 1);
                // The slot starts half way between the paths.
                p.set(decisions.start, tuner.position + (SYNC_LEAD + SYMBOL / 2));
                p.set(link.locked, flag::LOCKED);
                p.at_most(misses, MOVE_AFTER);
                // Only the word's second half is read in this slot, so it may have half the errors.
                p.set(link.tail_errors, SYNC_ERRORS / 2);
            },
            |p| {
                link.kept
                    .into_iter()
                    .zip(tuning)
                    .for_each(|(kept, live)| p.set(live, kept))
            },
        );
    })
}
