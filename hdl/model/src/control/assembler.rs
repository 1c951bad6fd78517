//! Turns assignments, conditions and loops into the sequencer's instructions.

use std::collections::HashMap;

use super::expression::{Compare, Condition, Value, Variable};
use super::ports::Output;
use crate::Build;
use crate::blocks::sequencer::{INDEXED, Operation, Program, STACK, VARIANT, room};

/// A subroutine. Its arguments and results are variables.
#[derive(Clone, Copy)]
pub struct Routine {
    address: u16,
    /// Return addresses on the stack at its deepest.
    depth: usize,
}

/// A program being written. Variables fill the data from the bottom and constants from the top.
pub struct Assembler {
    pub build: Build,
    code: Vec<u16>,
    data: Vec<i32>,
    variables: usize,
    constants_from: usize,
    constants: HashMap<i32, Variable>,
    /// Scratch words of expressions; `scratch_used` of them are taken.
    scratch: Vec<Variable>,
    scratch_used: usize,
    /// The operand that the accumulator is known to equal.
    held: Option<Variable>,
    depth: usize,
}

impl Assembler {
    pub fn new(build: Build) -> Self {
        let (_, words) = room(build);
        Self {
            build,
            // Room for the jump over the subroutines.
            code: vec![(Operation::Jump as u16) << 12],
            data: vec![0; words],
            variables: 0,
            constants_from: words,
            constants: HashMap::new(),
            scratch: Vec::new(),
            scratch_used: 0,
            held: None,
            depth: 0,
        }
    }

    /// Ends the program: clears every variable, runs `setup`, and then `body` for ever.
    pub fn finish(
        mut self,
        setup: impl FnOnce(&mut Self),
        body: impl FnOnce(&mut Self),
    ) -> Program {
        let start = self.label();
        setup(&mut self);
        let again = self.label();
        body(&mut self);
        self.emit(Operation::Jump, again);

        // Only now is the number of variables known.
        self.land(vec![0]);
        let [left] = self.variables();
        self.set(left, self.variables - 1);
        self.repeat_while(left.nonzero(), |p| {
            p.set(left, left - 1);
            p.index(left);
            p.set(Variable(0).indexed(), 0);
        });
        self.emit(Operation::Jump, start);
        assert!(
            self.variables <= self.constants_from,
            "the data does not fit"
        );
        assert!(
            self.code.len() <= room(self.build).0,
            "the code does not fit"
        );
        assert!(self.depth <= STACK, "the calls nest too deeply");
        Program {
            code: self.code,
            data: self.data,
        }
    }

    /// New variables. They are zero when the program starts.
    pub fn variables<const N: usize>(&mut self) -> [Variable; N] {
        std::array::from_fn(|_| self.array(1))
    }

    /// The first of `words` new variables in a row.
    pub fn array(&mut self, words: usize) -> Variable {
        self.variables += words;
        Variable((self.variables - words) as u16)
    }

    /// The first of a row of constants.
    pub fn table(&mut self, words: &[i32]) -> Variable {
        self.constants_from -= words.len();
        self.data[self.constants_from..][..words.len()].copy_from_slice(words);
        Variable(self.constants_from as u16)
    }

    pub fn set(&mut self, variable: Variable, value: impl Into<Value>) {
        self.load(value.into());
        self.emit(Operation::Store, variable.0);
        self.held = Some(variable);
    }

    pub fn add(&mut self, variable: Variable, value: impl Into<Value>) {
        self.set(variable, value.into() + variable);
    }

    pub fn index(&mut self, value: impl Into<Value>) {
        self.load(value.into());
        let held = self.held.filter(|held| held.0 & INDEXED == 0);
        self.emit(Operation::Index, 0);
        self.held = held;
    }

    pub fn output(&mut self, port: Output, value: impl Into<Value>) {
        self.load(value.into());
        let held = self.held;
        self.emit(Operation::Output, port as u16);
        self.held = held;
    }

    /// Runs `body` if all the conditions hold.
    pub fn when(&mut self, all: impl IntoIterator<Item = Condition>, body: impl FnOnce(&mut Self)) {
        let exits = self.leave_unless(all);
        body(self);
        self.land(exits);
    }

    /// Runs `body` if all the conditions hold, and `otherwise` if not.
    pub fn either(
        &mut self,
        all: impl IntoIterator<Item = Condition>,
        body: impl FnOnce(&mut Self),
        otherwise: impl FnOnce(&mut Self),
    ) {
        let exits = self.leave_unless(all);
        body(self);
        let end = self.emit(Operation::Jump, 0);
        self.land(exits);
        otherwise(self);
        self.land(vec![end]);
    }

    /// Runs `body`, and again as long as the condition holds after it.
    pub fn repeat_while(&mut self, condition: Condition, body: impl FnOnce(&mut Self)) {
        let again = self.label();
        body(self);
        self.jump_if(condition, again);
    }

    /// Runs `body` a number of times, at least once.
    pub fn repeat(&mut self, times: impl Into<Value>, body: impl FnOnce(&mut Self)) {
        let [left] = self.variables();
        self.set(left, times);
        self.repeat_while(left.nonzero(), |p| {
            body(p);
            p.set(left, left - 1);
        });
    }

    /// Lowers a variable to `limit` if it is above.
    pub fn at_most(&mut self, variable: Variable, limit: i32) {
        self.when([variable.at_least(limit)], |p| p.set(variable, limit));
    }

    /// Raises a variable to `limit` if it is below.
    pub fn at_least(&mut self, variable: Variable, limit: i32) {
        self.when([variable.below(limit)], |p| p.set(variable, limit));
    }

    /// Defines a subroutine. All of them come before [`Self::finish`], and none inside another.
    pub fn routine(&mut self, body: impl FnOnce(&mut Self)) -> Routine {
        let address = self.label();
        body(self);
        self.emit(Operation::Return, 0);
        Routine {
            address,
            depth: std::mem::take(&mut self.depth) + 1,
        }
    }

    pub fn call(&mut self, routine: Routine) {
        self.depth = self.depth.max(routine.depth);
        self.emit(Operation::Jump, routine.address | VARIANT);
    }

    fn emit(&mut self, operation: Operation, operand: u16) -> usize {
        self.held = None;
        self.code.push((operation as u16) << 12 | operand);
        self.code.len() - 1
    }

    fn label(&mut self) -> u16 {
        self.held = None;
        self.code.len() as u16
    }

    /// Points earlier jumps at the next instruction.
    fn land(&mut self, jumps: Vec<usize>) {
        let here = self.label();
        for jump in jumps {
            self.code[jump] |= here;
        }
    }

    fn jump_if(&mut self, condition: Condition, target: u16) -> usize {
        self.load(condition.value);
        let held = self.held;
        let jump = self.emit(
            condition.jump,
            target | if condition.negated { VARIANT } else { 0 },
        );
        self.held = held;
        jump
    }

    fn leave_unless(&mut self, all: impl IntoIterator<Item = Condition>) -> Vec<usize> {
        all.into_iter()
            .map(|condition| self.jump_if(!condition, 0))
            .collect()
    }

    /// The word that holds a value, if it takes no instruction to get.
    fn operand(&mut self, value: &Value) -> Option<Variable> {
        match *value {
            Value::Variable(variable) => Some(variable),
            Value::Constant(constant) => {
                if !self.constants.contains_key(&constant) {
                    let word = self.table(&[constant]);
                    self.constants.insert(constant, word);
                }
                Some(self.constants[&constant])
            }
            _ => None,
        }
    }

    /// Brings a value into the accumulator.
    fn load(&mut self, value: Value) {
        match value {
            Value::Constant(_) | Value::Variable(_) => {
                let operand = self.operand(&value);
                if let Some(word) = operand.filter(|_| operand != self.held) {
                    self.emit(Operation::Load, word.0);
                }
                self.held = operand;
            }
            Value::Input(port) => drop(self.emit(Operation::Input, port as u16)),
            Value::Shift(operation, value, bits) => {
                self.load(*value);
                assert!((1..32).contains(&bits), "no such shift");
                self.emit(operation, bits as u16);
            }
            Value::Binary(Operation::Add | Operation::Subtract, left, right)
                if matches!(*right, Value::Constant(0)) =>
            {
                self.load(*left);
            }
            Value::Binary(operation, left, right) => self.combine(operation, *left, *right),
        }
    }

    fn combine(&mut self, operation: Operation, left: Value, right: Value) {
        let commutes = operation != Operation::Subtract;
        let (first, word) = if let Some(word) = self.operand(&right) {
            (left, word)
        } else if let Some(word) = self.operand(&left).filter(|_| commutes) {
            (right, word)
        } else {
            if self.scratch.len() == self.scratch_used {
                let word = self.array(1);
                self.scratch.push(word);
            }
            let word = self.scratch[self.scratch_used];
            self.set(word, right);
            (left, word)
        };
        let taken = usize::from(self.scratch.contains(&word));
        self.scratch_used += taken;
        self.load(first);
        self.scratch_used -= taken;
        self.emit(operation, word.0);
    }
}
