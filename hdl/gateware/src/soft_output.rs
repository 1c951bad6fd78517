//! Soft output: the store of candidate metrics, and the backward pass.
//!
//! In: 48 candidates a symbol, by tracker, next state and state, which it takes without waiting;
//! and commands, each a strobe with `value`. Neither may come while `busy` is high. Out: `margin`,
//! valid two clocks after the cursor moves. A pass takes 228 clocks a symbol. The memory has
//! three pages of 64 symbols for each tracker, and one for the margins and the scratch values.
//! Model: `blocks::soft_output`.

use twoslot_model::Link;
use twoslot_model::blocks::trellis::{STATES, dibit};

use crate::parts::*;

coded! {
    /// One step of the pass, on one word of the memory.
    enum Action: 2 {
        /// Makes the word the addend.
        Hold,
        /// Lowers `least` to the word plus the addend.
        Lower,
        /// Stores `least`, and starts afresh.
        Store,
        /// Stores the addend less `least`, and starts afresh.
        StoreDifference,
    }
}

// A step is an action (bits 0 and 1), a word's number (2 to 5), and these flags.
const SCRATCH: usize = 1 << 6;
const MARGIN: usize = 1 << 7;
const ZERO_IF_NEWEST: usize = 1 << 8;
const CURSOR_DOWN: usize = 1 << 9;
const LAST: usize = 1 << 10;

/// The steps for one symbol.
fn steps(link: Link) -> Vec<u16> {
    let candidate = |state: usize, next: usize| (next * STATES + state) << 2;
    let ahead = |next: usize| (4 + next) << 2 | SCRATCH;
    let through = |state: usize| (8 + state) << 2 | SCRATCH;
    let best_one = 12 << 2 | SCRATCH;
    // The least whole path over some of the branches.
    let least = |chosen: &dyn Fn(usize, usize) -> bool| {
        let mut steps = Vec::new();
        for next in 0..STATES {
            steps.push((Action::Hold, ahead(next)));
            let states = (0..STATES).filter(|&state| chosen(state, next));
            steps.extend(states.map(|state| (Action::Lower, candidate(state, next))));
        }
        steps
    };

    let mut steps = Vec::new();
    for next in 0..STATES {
        steps.extend((0..STATES).map(|state| (Action::Lower, candidate(state, next))));
        steps.push((Action::Hold, through(next)));
        steps.push((Action::StoreDifference, ahead(next) | ZERO_IF_NEWEST));
    }
    for from in 0..STATES {
        steps.extend(least(&|state, _| state == from));
        steps.push((Action::Store, through(from)));
    }
    for (bit, last) in [(1, 0), (2, LAST)] {
        steps.extend(least(&|state, next| dibit(link, state, next) & bit != 0));
        steps.push((Action::Store, best_one));
        steps.extend(least(&|state, next| dibit(link, state, next) & bit == 0));
        steps.push((Action::Hold, best_one | CURSOR_DOWN));
        steps.push((Action::StoreDifference, MARGIN | last));
    }
    steps
        .into_iter()
        .map(|(action, rest)| (action as usize | rest) as u16)
        .collect()
}

#[derive(LogicBlock, Default)]
pub struct SoftOutput {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub candidate: Signal<In, Bits<16>>,
    pub candidate_valid: Signal<In, Bit>,
    pub value: Signal<In, Bits<11>>,
    pub set_cursor: Signal<In, Bit>,
    pub pass: Signal<In, Bit>,
    pub next_margin: Signal<In, Bit>,
    pub busy: Signal<Out, Bit>,
    pub margin: Signal<Out, Bits<16>>,
    memory: SinglePortRam,
    steps: Rom<11, 7>,
    /// The symbol being written, and the candidate in it.
    written: DFF<Bits<8>>,
    branch: DFF<Bits<6>>,
    cursor: DFF<Bits<9>>,
    running: DFF<Bit>,
    was_running: DFF<Bit>,
    /// The second clock of a step, on which its word has been read.
    fetched: DFF<Bit>,
    step: DFF<Bits<7>>,
    symbols_left: DFF<Bits<8>>,
    symbol: DFF<Bits<8>>,
    tracker: DFF<Bits<2>>,
    newest: DFF<Bit>,
    addend: DFF<Bits<16>>,
    least: DFF<Bits<15>>,
    action: Signal<Local, Action>,
    storing: Signal<Local, Bit>,
    path: Signal<Local, Bits<16>>,
    next_step: Signal<Local, Bits<7>>,
    word: Signal<Local, Bits<4>>,
    /// Whose candidates are addressed.
    of_tracker: Signal<Local, Bits<4>>,
    of_symbol: Signal<Local, Bits<8>>,
    page: Signal<Local, Bits<4>>,
}

impl SoftOutput {
    pub fn new(link: Link) -> Self {
        Self {
            memory: SinglePortRam::new(10 * 1024),
            steps: Rom::new(steps(link)),
            ..Self::default()
        }
    }
}

impl Logic for SoftOutput {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clock,
            written,
            branch,
            cursor,
            running,
            was_running,
            fetched,
            step
        );
        dff_setup!(
            self,
            clock,
            symbols_left,
            symbol,
            tracker,
            newest,
            addend,
            least
        );
        clock!(self, clock, memory, steps);
        self.action.next = self.steps.data.val().get_bits::<2>(0).into();
        self.storing.next = self.steps.data.val().get_bit(1);

        self.word.next = self.steps.data.val().get_bits::<4>(2);
        self.of_tracker.next = bit_cast::<4, 2>(self.tracker.q.val());
        self.of_symbol.next = self.symbol.q.val();
        if self.candidate_valid.val() {
            self.word.next = self.branch.q.val().get_bits::<4>(0);
            self.of_tracker.next = bit_cast::<4, 2>(self.branch.q.val().get_bits::<2>(4));
            self.of_symbol.next = self.written.q.val();
        }
        self.page.next = bit_cast::<4, 2>(self.of_symbol.val().get_bits::<2>(6));
        if self.of_tracker.val().get_bit(1) {
            self.page.next = self.page.val() + 6;
        } else if self.of_tracker.val().get_bit(0) {
            self.page.next = self.page.val() + 3;
        }
        self.memory.address.next = (bit_cast::<14, 4>(self.page.val()) << 10)
            | (bit_cast::<14, 6>(self.of_symbol.val().get_bits::<6>(0)) << 4)
            | bit_cast::<14, 4>(self.word.val());
        if !self.candidate_valid.val() {
            if !self.running.q.val() | self.steps.data.val().get_bit(7) {
                self.memory.address.next = bit_cast::<14, 9>(self.cursor.q.val()) | 0x2400;
            } else if self.steps.data.val().get_bit(6) {
                self.memory.address.next = bit_cast::<14, 4>(self.word.val()) | 0x2600;
            }
        }
        self.memory.write.next = self.candidate_valid.val()
            | (self.running.q.val() & self.storing.val() & !self.fetched.q.val());
        if !self.running.q.val() {
            self.memory.write_data.next = self.candidate.val();
        } else if self.steps.data.val().get_bit(8) & self.newest.q.val() {
            self.memory.write_data.next = 0.into();
        } else if self.action.val() == Action::Store {
            self.memory.write_data.next = bit_cast::<16, 15>(self.least.q.val());
        } else {
            self.memory.write_data.next =
                self.addend.q.val() - bit_cast::<16, 15>(self.least.q.val());
        }

        if self.candidate_valid.val() {
            self.branch.d.next = self.branch.q.val() + 1;
            if self.branch.q.val() == 47 {
                self.branch.d.next = 0.into();
                self.written.d.next = self.written.q.val() + 1;
                if self.written.q.val() == 191 {
                    self.written.d.next = 0.into();
                }
            }
        }

        self.path.next = self.memory.read_data.val() + self.addend.q.val();
        self.next_step.next = self.step.q.val();
        self.fetched.d.next = self.running.q.val() & !self.fetched.q.val();
        if self.fetched.q.val() {
            if self.action.val() == Action::Hold {
                self.addend.d.next = self.memory.read_data.val();
            } else if self.path.val() < bit_cast::<16, 15>(self.least.q.val()) {
                self.least.d.next = self.path.val().get_bits::<15>(0);
            }
            if self.steps.data.val().get_bit(9) {
                self.cursor.d.next = self.cursor.q.val() - 1;
            }
            self.next_step.next = self.step.q.val() + 1;
            if self.steps.data.val().get_bit(10) {
                self.next_step.next = 0.into();
                self.newest.d.next = false;
                self.symbol.d.next = self.symbol.q.val() - 1;
                self.symbols_left.d.next = self.symbols_left.q.val() - 1;
                self.running.d.next = self.symbols_left.q.val() != 1;
            }
        }
        if !self.running.q.val() | (self.fetched.q.val() & self.storing.val()) {
            self.addend.d.next = 0.into();
            self.least.d.next = 0x7FFF.into();
        }
        if !self.running.q.val() {
            self.next_step.next = 0.into();
        }
        self.step.d.next = self.next_step.val();
        self.steps.enable.next = true;
        self.steps.address.next = self.next_step.val();

        if self.pass.val() {
            self.running.d.next = true;
            self.symbols_left.d.next = self.value.val().get_bits::<8>(0);
            self.tracker.d.next = self.value.val().get_bits::<2>(8);
            self.newest.d.next = self.value.val().get_bit(10);
            if self.value.val().get_bit(10) {
                self.symbol.d.next = self.written.q.val() - 1;
            }
        }
        if self.symbol.d.val().all() {
            self.symbol.d.next = 191.into();
        }
        if self.set_cursor.val() {
            self.cursor.d.next = self.value.val().get_bits::<9>(0);
        }
        if self.next_margin.val() {
            self.cursor.d.next = self.cursor.q.val() + 1;
        }
        self.was_running.d.next = self.running.q.val();
        self.busy.next = self.running.q.val() | self.was_running.q.val();
        self.margin.next = self.memory.read_data.val();
        if self.reset.val() {
            self.running.d.next = false;
            self.fetched.d.next = false;
            self.branch.d.next = 0.into();
        }
    }
}
