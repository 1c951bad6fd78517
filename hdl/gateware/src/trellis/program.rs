//! The model's two detectors, as sums of products for the datapath.
//!
//! For each tracker, the prelude runs once for each state. Then, for each next state, the branch
//! section runs for each state and the extension once, for the branch that won.

use twoslot_model::blocks::trellis::{
    FINE_ONE, FLOOR, GAIN_STEP, MINUS_ONE, Memory, ONE, SCORE, STATES, cpm, dqpsk, initial_memory,
    spare,
};
use twoslot_model::{Link, Sample};

use super::schedule::{LATENCY, Mode, Operand, Sink, Sum, Term, section};

/// The first of the two words that take a symbol's samples.
pub const SAMPLES: usize = spare(20);

pub struct Program {
    /// The prelude, the branch section and the extension, in a row.
    pub words: Vec<i64>,
    pub branch_start: usize,
    pub memory: Memory,
}

fn times(x: Operand, y: Operand) -> Term {
    Term {
        x,
        y,
        conjugate: false,
    }
}

fn along(x: Operand, y: Operand) -> Term {
    Term {
        x,
        y,
        conjugate: true,
    }
}

fn old(field: usize) -> Operand {
    Operand(Mode::Old, field)
}

fn new(field: usize) -> Operand {
    Operand(Mode::New, field)
}

fn of_branch(table: usize) -> Operand {
    Operand(Mode::Branch, table)
}

fn of_tracker(table: usize) -> Operand {
    Operand(Mode::Tracker, table)
}

/// The sums of the section being written, and the memory that is left.
struct Writer {
    memory: Memory,
    free: Vec<usize>,
    sums: Vec<Sum>,
}

impl Writer {
    fn word(&mut self) -> Operand {
        Operand(
            Mode::Fixed,
            self.free.pop().expect("the scratch values fit the memory"),
        )
    }

    /// Four words, one for each state. They come from the low end, which stays aligned.
    fn by_state(&mut self) -> Operand {
        let first = self.free[0];
        self.free.drain(..STATES);
        Operand(Mode::State, first)
    }

    fn constant(&mut self, value: Sample) -> Operand {
        let word = self.word();
        self.memory[word.1] = value;
        word
    }

    fn send(&mut self, sink: Sink, destination: Operand, fine: bool, terms: &[Term]) -> Operand {
        self.sums.push(Sum {
            terms: terms.to_vec(),
            fine,
            sink,
            destination,
        });
        destination
    }

    fn store(&mut self, destination: Operand, terms: &[Term]) -> Operand {
        self.send(Sink::Memory, destination, false, terms)
    }

    fn round(&mut self, terms: &[Term]) -> Operand {
        let word = self.word();
        self.store(word, terms)
    }

    fn round_fine(&mut self, terms: &[Term]) -> Operand {
        let word = self.word();
        self.send(Sink::Memory, word, true, terms)
    }

    fn take(&mut self) -> Vec<Sum> {
        std::mem::take(&mut self.sums)
    }
}

/// The operands that both detectors have.
struct Common {
    samples: [Operand; 2],
    one: Operand,
    minus_one: Operand,
    fine_one: Operand,
    errors: [Operand; 2],
    score: [Term; 3],
}

pub fn program(link: Link) -> Program {
    let free = match link {
        Link::Down => (24..64).map(spare).collect(),
        Link::Up => (8..20).chain(24..32).map(spare).collect(),
    };
    let w = &mut Writer {
        memory: initial_memory(link),
        free,
        sums: Vec::new(),
    };
    let samples = [SAMPLES, SAMPLES + 1].map(|word| Operand(Mode::Fixed, word));
    let [one, minus_one, fine_one] = [ONE, MINUS_ONE, FINE_ONE].map(|value| w.constant(value));
    let (metric, errors) = (w.by_state(), [w.word(), w.word()]);
    let score = [
        times(metric, fine_one),
        along(errors[0], errors[0]),
        along(errors[1], errors[1]),
    ];
    let common = Common {
        samples,
        one,
        minus_one,
        fine_one,
        errors,
        score,
    };

    w.store(
        metric,
        &[times(old(SCORE), one), times(of_tracker(FLOOR), minus_one)],
    );
    let error_terms = [0, 1].map(|n| match link {
        Link::Down => {
            let rest = w.by_state();
            let [main, late] =
                [dqpsk::MAIN, dqpsk::LATE].map(|taps| times(old(taps[n]), minus_one));
            w.store(rest, &[times(samples[n], one), main, late]);
            [
                times(rest, one),
                times(old(dqpsk::EARLY[n]), of_branch(dqpsk::MINUS_TURN)),
            ]
        }
        Link::Up => [
            times(samples[n], one),
            times(old(cpm::GAIN), of_branch(cpm::MINUS_REFERENCE[n])),
        ],
    });
    let mut words = section(&w.take(), 0);
    let branch_start = words.len();

    let find_errors = |w: &mut Writer| [0, 1].map(|n| w.store(errors[n], &error_terms[n]));
    find_errors(w);
    w.send(Sink::Candidate, metric, true, &score);
    words.extend(section(&w.take(), 0));

    find_errors(w);
    match link {
        Link::Down => extend_dqpsk(w, &common),
        Link::Up => extend_cpm(w, &common),
    }
    w.send(Sink::Least, of_tracker(FLOOR), false, &[times(one, one)]);
    // The extension waits for the last candidate to settle which branch won.
    words.extend(section(&w.take(), LATENCY - 1));
    Program {
        words,
        branch_start,
        memory: w.memory,
    }
}

fn extend_dqpsk(w: &mut Writer, common: &Common) {
    let Common {
        samples,
        one,
        minus_one,
        fine_one,
        errors,
        score,
    } = *common;
    let [first, second] =
        [0, 1].map(|n| w.round(&[times(samples[n], one), times(errors[n], minus_one)]));
    let reciprocal = w.word();
    w.send(
        Sink::Power,
        reciprocal,
        false,
        &[along(first, first), along(second, second)],
    );
    let correlation = w.round_fine(&[along(errors[0], first), along(errors[1], second)]);
    w.send(Sink::Reciprocal, reciprocal, false, &[times(one, one)]);
    let relative = w.round_fine(&[times(correlation, reciprocal)]);
    let gain = w.round_fine(&[times(one, fine_one), times(relative, of_tracker(GAIN_STEP))]);

    let step = of_tracker(dqpsk::TAP_STEP);
    let (turn, last_turn) = (of_branch(dqpsk::TURN), old(dqpsk::LAST_TURN));
    let turned_gain = w.round(&[times(gain, turn)]);
    let taps = [
        (dqpsk::EARLY, turned_gain, step),
        (dqpsk::MAIN, turned_gain, w.round(&[times(step, turn)])),
        (
            dqpsk::LATE,
            w.round(&[times(gain, last_turn)]),
            w.round(&[times(step, last_turn)]),
        ),
    ];
    for (fields, gain, step) in taps {
        for (field, error) in fields.into_iter().zip(errors) {
            w.store(new(field), &[times(error, step), times(old(field), gain)]);
        }
    }
    w.store(new(dqpsk::LAST_TURN), &[times(turn, one)]);
    let [weight, minus_weight] = [1, -1].map(|sign| w.constant(dqpsk::DRIFT_WEIGHT * sign));
    let drift = [times(weight, relative), along(minus_weight, relative)];
    w.send(
        Sink::Memory,
        new(SCORE),
        true,
        &[&score[..], &drift].concat(),
    );
}

fn extend_cpm(w: &mut Writer, common: &Common) {
    let Common {
        one, errors, score, ..
    } = *common;
    let gain = old(cpm::GAIN);
    let [gain_error, slope_error] = [cpm::MINUS_REFERENCE, cpm::SLOPE]
        .map(|tables| w.round(&[0, 1].map(|n| along(errors[n], of_branch(tables[n])))));
    let adapted = w.round(&[times(gain, one), times(gain_error, of_tracker(GAIN_STEP))]);
    w.store(new(cpm::GAIN), &[times(adapted, of_branch(cpm::ADVANCE))]);

    let weight = w.constant(cpm::WEIGHT);
    let weighted = w.round(&[times(gain, weight)]);
    for (field, error) in [(cpm::DRIFT, gain_error), (cpm::SLIP, slope_error)] {
        w.store(
            new(field),
            &[times(old(field), one), along(error, weighted)],
        );
    }
    w.send(Sink::Memory, new(SCORE), true, &score);
}
