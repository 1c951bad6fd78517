//! The full subscriber's program.

use super::{Downlink, HALF_SYNC, SEARCH_AFTER, SYNC_LEAD, TEMPLATE_LEAD, echo};
use crate::blocks::sequencer::Program;
use crate::control::assembler::Assembler;
use crate::control::decisions::{Calibration, Curve, Scaling};
use crate::control::expression::{Compare, Variable};
use crate::control::notch::{CALM_QUALITY, Notch};
use crate::control::ports::Input;
use crate::control::trackers::Trackers;
use crate::control::tuner::{SAMPLE, SLOT, hertz};
use crate::waveform::{DOWNLINK_SYNC, level};
use crate::{Build, Role};

// The curves are fitted in white noise, and in fading with echoes of up to 125 µs.
const STEADY: Curve = Curve::new(1.19, 10, 0.16);
const QUICK: Curve = Curve::new(1.0, 22, 0.08);
const EQUALIZING: Curve = Curve::new(1.12, 9, 0.11);
/// Noise alone stays well below a signal's quality.
const CALIBRATION: Calibration = Calibration {
    signal_quality: 8,
    noise_quality: 14,
    quality_scale: 0.82,
    curves: &[
        STEADY, EQUALIZING, QUICK, EQUALIZING, QUICK, EQUALIZING, EQUALIZING, EQUALIZING,
    ],
};

/// The quality word, 6 dB, below which the trellis may not have found the channel. That raises a
/// doubt if an odd tracker wins, as those follow echoes. A signal that is only weak favours the others.
const POOR_QUALITY: i32 = 64;
/// Doubt grows by 2 in each such slot, halves in a good one, and falls by 1 in any other. From this much on a long echo is
/// looked for.
const ENOUGH_DOUBT: i32 = 2;
/// While the S-ISCH is still read, a fade is likelier. It then takes this much.
const MAX_DOUBT: i32 = 14;
/// Of each so many slots in doubt, the first four have the usual search. The clocks do not allow both.
const SEARCH_CYCLE: i32 = 16;
/// Slots after that search in which the loops are quick. One of its two paths may be empty, and the
/// timing is then half a symbol off.
const SETTLING: i32 = 4;
/// A carrier this far off turns every symbol into its neighbour.
const ALIAS: i32 = hertz(1500);

pub fn program(scaling: Scaling) -> Program {
    let mut assembler = Assembler::new(Build::Full);
    let p = &mut assembler;
    let trackers = Trackers::new(p, Role::Subscriber);
    let link = Downlink::new(p, &CALIBRATION, scaling, |p, out| trackers.choose(p, out));
    let Downlink {
        arithmetic,
        tuner,
        decisions,
        misses,
        locked,
        afresh,
        ..
    } = link;
    let [doubt, enough, cycle, settling, sign, found] = p.variables();
    let (notch, set_notch) = Notch::new(p, Role::Subscriber, arithmetic);
    let (survey, errors) = trackers.survey(p, arithmetic, tuner);
    let search_echo = echo::searcher(p, link, [sign, found]);
    let move_to = tuner.mover(p, decisions.start, -trackers.lead());
    // From where the slot's sync word would begin.
    let run_in = p.routine(|p| {
        p.set(
            tuner.position,
            decisions.start - (SYNC_LEAD + TEMPLATE_LEAD * SAMPLE),
        );
        trackers.run_in(p, tuner, decisions, HALF_SYNC - 1);
        p.set(afresh, 0);
    });
    assembler.finish(
        |p| {
            notch.forget(p);
            link.start(p);
        },
        |p| {
            p.set(notch.start, decisions.start);
            p.set(notch.center, Input::Center);
            p.when([locked.nonzero()], |p| p.set(notch.center, tuner.frequency));
            p.call(set_notch);

            p.set(found, 0);
            p.set(enough, ENOUGH_DOUBT);
            p.when([misses.below(SEARCH_AFTER)], |p| p.set(enough, MAX_DOUBT));
            p.either(
                [doubt.at_least(enough), cycle.at_least(4)],
                |p| {
                    // The word comes in two slots in a row, so each way up has one of them.
                    p.set(sign, (cycle & 1) * -2 + 1);
                    p.call(search_echo);
                },
                |p| p.when([misses.at_least(SEARCH_AFTER)], |p| link.search(p)),
            );
            p.either(
                [found.nonzero()],
                |p| {
                    p.set(tuner.phase, tuner.frequency * TEMPLATE_LEAD);
                    p.call(run_in);
                    // The search goes on unless the slot fits well, as data can match too.
                    p.set(doubt, ENOUGH_DOUBT);
                    p.set(settling, SETTLING);
                },
                |p| {
                    p.when([afresh.nonzero()], |p| {
                        p.set(tuner.phase, 0);
                        trackers.begin(p, link.acquisition.channel);
                        p.call(run_in);
                    })
                },
            );
            p.call(move_to);
            trackers.run_slot(p, tuner, decisions);
            p.call(survey);
            trackers.end_slot(p, arithmetic);
            link.check_sync(p);
            p.call(decisions.send);

            p.when(
                [misses.at_least(SEARCH_AFTER), decisions.signal.nonzero()],
                |p| search_decisions(p, link),
            );
            p.add(decisions.start, SLOT);
            p.call(move_to);
            p.add(doubt, -1);
            p.when([decisions.signal.nonzero()], |p| {
                follow(p, link, settling, errors);
                p.when(
                    [
                        decisions.quality.below(POOR_QUALITY),
                        (decisions.winner & 1).nonzero(),
                    ],
                    |p| p.add(doubt, 3),
                );
                p.when([decisions.quality.at_least(POOR_QUALITY)], |p| {
                    p.set(doubt, doubt >> 1)
                });
            });
            p.at_most(doubt, MAX_DOUBT);
            p.set(cycle, (cycle + 1) & (SEARCH_CYCLE - 1));
            p.when([doubt.below(1)], |p| {
                p.set(doubt, 0);
                p.set(cycle, 0);
            });
            tuner.follow_level(p, decisions.level);
            p.set(notch.calm, 0);
            p.when(
                [
                    decisions.quality.at_least(CALM_QUALITY),
                    misses.below(SEARCH_AFTER),
                ],
                |p| p.set(notch.calm, 1),
            );
        },
    )
}

fn follow(p: &mut Assembler, link: Downlink, settling: Variable, [offset, late]: [Variable; 2]) {
    let Downlink {
        tuner,
        decisions,
        locked,
        ..
    } = link;
    p.when([locked.nonzero()], |p| {
        p.set(offset, (offset + 2) >> 1);
        p.set(late, late >> 1);
        p.either(
            [settling.nonzero()],
            |p| p.add(settling, -1),
            |p| {
                p.set(offset, offset >> 1);
                p.set(late, late >> 1);
                // Under simulcast the centre swings between the paths. Follow only its mean.
                p.when([decisions.winner.nonzero()], |p| p.set(late, late >> 2));
            },
        );
    });
    p.add(tuner.frequency, offset);
    p.add(decisions.start, late);
}

/// The last 32 bits of the sync word, as they are read with the carrier so many aliases above the
/// tuner's.
fn aliased_sync(sign: i32, aliases: i32) -> i32 {
    (0..DOWNLINK_SYNC.symbols).fold(0, |word, symbol| {
        let sent = level(DOWNLINK_SYNC.part(symbol, 1).bits as usize) as i32;
        let read = (0..4).find(|&dibit| (level(dibit) as i32 - sign * sent - 2 * aliases) % 8 == 0);
        word << 2 | read.expect("every odd level has a dibit") as i32
    })
}

/// Looks for the sync word among the decisions: upright or mirrored, and at each alias. An equalizer
/// fits the signal well at any of them.
fn search_decisions(p: &mut Assembler, link: Downlink) {
    let tuner = link.tuner;
    let words: [i32; 8] =
        std::array::from_fn(|n| aliased_sync(1 - (n as i32 & 4) / 2, n as i32 % 4));
    let words = p.table(&words).indexed();
    let [number] = p.variables();
    let retune = |p: &mut Assembler| {
        link.start_blind(p);
        p.add(tuner.frequency, ((number & 3) * ALIAS) * tuner.sign);
        // Aliases repeat after four. The one within two of the centre is meant.
        let off = || tuner.frequency - Input::Center;
        p.when([off().at_least(2 * ALIAS)], |p| {
            p.add(tuner.frequency, -4 * ALIAS)
        });
        p.when([off().below(-2 * ALIAS)], |p| {
            p.add(tuner.frequency, 4 * ALIAS)
        });
        p.when([number.at_least(4)], |p| p.set(tuner.sign, -tuner.sign));
    };
    link.search_decisions(p, 2, |p, [word, late]| {
        // Every form ends in five like symbols, which spares most words the table.
        p.when([(((word >> 2) ^ word) & 0xFF).equals(0)], |p| {
            p.set(number, 0);
            p.repeat_while(number.below(8), |p| {
                p.index(number);
                p.when([word.equals(words)], |p| {
                    link.lock_late(p, late);
                    p.when([number.nonzero()], retune);
                });
                p.add(number, 1);
            });
        });
    });
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_quarter_turn_makes_plus_three_minus_three_and_that_minus_one() {
        assert_eq!(aliased_sync(1, 0), 0x5D57_F7FF);
        assert_eq!(aliased_sync(1, 1) as u32, 0xFBFE_AEAA);
        assert_eq!(aliased_sync(-1, 0) as u32, 0xF7FD_5D55);
    }
}
