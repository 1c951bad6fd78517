//! Values and conditions in a control program, written with Rust's operators.
//!
//! Everything is 32 bits and wraps, but `*` takes only the signed low half of each side. That also
//! makes it the way to use the I of a packed sample.

use std::ops;

use super::ports::Input;
use crate::blocks::sequencer::{INDEXED, Operation};

/// A word of data, as an instruction's operand.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Variable(pub(super) u16);

impl Variable {
    /// The word that lies the sequencer's index further on.
    pub fn indexed(self) -> Self {
        Self(self.0 | INDEXED)
    }

    /// The word that lies `words` further on.
    pub fn offset(self, words: usize) -> Self {
        Self(self.0 + words as u16)
    }
}

#[derive(Clone)]
pub enum Value {
    Constant(i32),
    Variable(Variable),
    Input(Input),
    Binary(Operation, Box<Value>, Box<Value>),
    Shift(Operation, Box<Value>, u32),
}

impl From<i32> for Value {
    fn from(constant: i32) -> Self {
        Self::Constant(constant)
    }
}

impl From<usize> for Value {
    fn from(constant: usize) -> Self {
        Self::Constant(constant as i32)
    }
}

impl From<Variable> for Value {
    fn from(variable: Variable) -> Self {
        Self::Variable(variable)
    }
}

impl From<Input> for Value {
    fn from(port: Input) -> Self {
        Self::Input(port)
    }
}

macro_rules! operators {
    ($($type:ty),*) => {$(
        operators!(@binary $type: Add add Add, Sub sub Subtract, Mul mul Multiply,
            BitAnd bitand And, BitXor bitxor Xor);
        operators!(@shift $type: Shr shr ShiftRight, Shl shl ShiftLeft);

        impl ops::Neg for $type {
            type Output = Value;
            fn neg(self) -> Value {
                Value::Constant(0) - self
            }
        }

        impl Compare for $type {}
    )*};
    (@binary $type:ty: $($trait:ident $method:ident $operation:ident),*) => {$(
        impl<R: Into<Value>> ops::$trait<R> for $type {
            type Output = Value;
            fn $method(self, right: R) -> Value {
                Value::Binary(Operation::$operation, Box::new(self.into()), Box::new(right.into()))
            }
        }
    )*};
    (@shift $type:ty: $($trait:ident $method:ident $operation:ident),*) => {$(
        impl ops::$trait<u32> for $type {
            type Output = Value;
            fn $method(self, bits: u32) -> Value {
                Value::Shift(Operation::$operation, Box::new(self.into()), bits)
            }
        }
    )*};
}

operators!(Value, Variable, Input);

/// A test of a value for zero or for its sign.
#[derive(Clone)]
pub struct Condition {
    pub(super) value: Value,
    pub(super) jump: Operation,
    pub(super) negated: bool,
}

impl ops::Not for Condition {
    type Output = Self;
    fn not(self) -> Self {
        Self {
            negated: !self.negated,
            ..self
        }
    }
}

/// Comparisons. They go by the sign of the difference, so they hold across a wrap.
pub trait Compare: Into<Value> {
    fn below(self, limit: impl Into<Value>) -> Condition {
        Condition {
            value: self.into() - limit,
            jump: Operation::JumpIfNegative,
            negated: false,
        }
    }

    fn at_least(self, limit: impl Into<Value>) -> Condition {
        !self.below(limit)
    }

    fn equals(self, other: impl Into<Value>) -> Condition {
        Condition {
            value: self.into() - other,
            jump: Operation::JumpIfZero,
            negated: false,
        }
    }

    fn nonzero(self) -> Condition {
        !self.equals(0)
    }

    /// The two conditions for lying less than `distance` from `other`.
    fn near(self, other: impl Into<Value>, distance: i32) -> [Condition; 2] {
        let difference = self.into() - other;
        [
            difference.clone().below(distance),
            difference.at_least(1 - distance),
        ]
    }
}
