//! Turns a kernel into the engine's instructions, by running it on values that record their use.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::ops::{Add, BitAnd, Mul, Sub};

use super::machine::{Lanes, Machine, Register};
use super::{Instruction, Operation, REGISTERS};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Source {
    /// A register as the kernel found it, or a plain number.
    Register(Register),
    /// The result of an earlier step.
    Step(usize),
}

type Steps = RefCell<Vec<(Operation, [Source; 2])>>;

#[derive(Clone, Copy)]
pub struct Value<'a>(&'a Steps, Source);

fn record(steps: &Steps, operation: Operation, sources: [Source; 2]) -> Value<'_> {
    let mut list = steps.borrow_mut();
    list.push((operation, sources));
    Value(steps, Source::Step(list.len() - 1))
}

macro_rules! recorded {
    ($($method:ident $operation:ident),*) => {$(
        fn $method(self, other: Self) -> Self {
            record(self.0, Operation::$operation, [self.1, other.1])
        }
    )*};
}

macro_rules! operators {
    ($($trait:ident $method:ident $operation:ident),*) => {$(
        impl $trait for Value<'_> {
            type Output = Self;
            recorded!($method $operation);
        }
    )*};
}

operators!(Add add Add, Sub sub Subtract, Mul mul Multiply, BitAnd bitand And);

impl Lanes for Value<'_> {
    recorded!(min Min, max Max, below Below, shuffle Shuffle);
}

pub struct Recorder<'a> {
    steps: &'a Steps,
    /// The step whose result each changed register is left with.
    results: BTreeMap<Register, usize>,
}

impl<'a> Recorder<'a> {
    fn unary(&self, operation: Operation, source: Source) -> Value<'a> {
        record(self.steps, operation, [source; 2])
    }
}

impl<'a> Machine for Recorder<'a> {
    type Lanes = Value<'a>;

    fn get(&self, register: Register) -> Value<'a> {
        let changed = self.results.get(&register).copied().map(Source::Step);
        Value(self.steps, changed.unwrap_or(Source::Register(register)))
    }

    fn set(&mut self, register: Register, value: Value<'a>) {
        let step = match value.1 {
            Source::Step(step) if self.results.values().all(|&taken| taken != step) => step,
            source => {
                self.unary(Operation::Max, source);
                self.steps.borrow().len() - 1
            }
        };
        let earlier = self.results.insert(register, step);
        assert!(earlier.is_none(), "register {register} is set twice");
    }

    fn spread(&self, register: Register) -> Value<'a> {
        self.unary(Operation::Spread, Source::Register(register))
    }

    fn part(&self, number: usize) -> Value<'a> {
        self.unary(Operation::Part, Source::Register(number))
    }

    fn push(&mut self, value: Value<'a>) {
        self.unary(Operation::Push, value.1);
    }

    fn pop(&mut self) -> Value<'a> {
        self.unary(Operation::Pop, Source::Register(0))
    }

    fn emit(&mut self, value: Value<'a>) {
        self.unary(Operation::Emit, value.1);
    }
}

/// The instructions of `kernel`. Registers from `first_free` on hold its intermediate values.
pub fn compile(first_free: Register, kernel: impl FnOnce(&mut Recorder)) -> Vec<Instruction> {
    let steps = Steps::default();
    let mut recorder = Recorder {
        steps: &steps,
        results: BTreeMap::new(),
    };
    kernel(&mut recorder);
    let (results, steps) = (recorder.results, steps.borrow());
    let mut last_use = BTreeMap::new();
    for (n, (_, sources)) in steps.iter().enumerate() {
        last_use.extend(sources.map(|source| (source, n)));
    }
    let used_after = |source: Source, step: usize| last_use.get(&source) > Some(&step);

    let mut free = Vec::from_iter(first_free..REGISTERS);
    let (mut code, mut copies) = (Vec::<Instruction>::new(), Vec::new());
    // The registers that are free again after each step.
    let mut ending = vec![Vec::new(); steps.len()];
    for (n, &(operation, sources)) in steps.iter().enumerate() {
        let [a, b] = sources.map(|source| match source {
            Source::Register(register) => register as u8,
            Source::Step(step) => code[step].to,
        });
        let result = results.iter().find(|&(_, &step)| step == n);
        let to = match result {
            Some((&register, _)) if !used_after(Source::Register(register), n) => register,
            _ => {
                let spare = free.pop().expect("the kernel's values fit the registers");
                match result {
                    Some((&register, _)) => copies.push((register as u8, spare as u8)),
                    None => ending[*last_use.get(&Source::Step(n)).unwrap_or(&n)].push(spare),
                }
                spare
            }
        };
        free.append(&mut ending[n]);
        code.push(Instruction {
            operation,
            to: to as u8,
            a,
            b,
        });
    }
    code.extend(copies.into_iter().map(|(to, a)| Instruction {
        operation: Operation::Max,
        to,
        a,
        b: a,
    }));
    code
}
