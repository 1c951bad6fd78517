//! What a kernel is written against. The same kernel then runs on the processor's vectors, and
//! compiles to the engine's instructions.

use std::ops::{Add, BitAnd, Mul, Sub};

/// The number of a register.
pub type Register = usize;

/// A signed 16-bit value in every lane. `+` and `-` saturate, and `*` is a rounded Q15 product.
pub trait Lanes:
    Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + BitAnd<Output = Self>
{
    /// The lesser.
    fn min(self, other: Self) -> Self;
    /// The greater.
    fn max(self, other: Self) -> Self;
    /// All ones where `self` is less, and zero elsewhere.
    fn below(self, other: Self) -> Self;
    /// In each lane, the lane of its own group that the low three bits of `index` name.
    fn shuffle(self, index: Self) -> Self;
}

/// The engine, as one run of a kernel sees it. A kernel sets a register at most once.
///
/// Kernels must be inlined into the function that chose the instruction set. That is why they have
/// loops where other code has closures.
pub trait Machine {
    /// What it computes with.
    type Lanes: Lanes;

    /// A register.
    fn get(&self, register: Register) -> Self::Lanes;
    /// Changes a register.
    fn set(&mut self, register: Register, value: Self::Lanes);
    /// The addressed group of a register, in every group. The kernel must not set that register.
    fn spread(&self, register: Register) -> Self::Lanes;
    /// A part of the symbol's samples in every lane, times four: I and Q of the first, then the second.
    fn part(&self, number: usize) -> Self::Lanes;
    /// Puts a value on the tape.
    fn push(&mut self, value: Self::Lanes);
    /// Takes the newest value off the tape.
    fn pop(&mut self) -> Self::Lanes;
    /// Moves the cursor down, and stores the sum of all lanes there as a margin.
    fn emit(&mut self, value: Self::Lanes);

    /// One of the symbol's two samples.
    #[inline(always)]
    fn sample(&self, number: usize) -> Pair<Self::Lanes> {
        Pair(self.part(2 * number), self.part(2 * number + 1))
    }

    /// A register and the next, as a complex number.
    #[inline(always)]
    fn get_pair(&self, register: Register) -> Pair<Self::Lanes> {
        Pair(self.get(register), self.get(register + 1))
    }

    /// Changes a register and the next.
    #[inline(always)]
    fn set_pair(&mut self, register: Register, value: Pair<Self::Lanes>) {
        self.set(register, value.0);
        self.set(register + 1, value.1);
    }
}

/// A complex number in every lane.
#[derive(Clone, Copy)]
pub struct Pair<L>(pub L, pub L);

impl<L: Lanes> Pair<L> {
    /// The product with a real number.
    #[inline(always)]
    pub fn scale(self, factor: L) -> Self {
        Self(self.0 * factor, self.1 * factor)
    }

    /// The real part of the product with the conjugate of `other`.
    #[inline(always)]
    pub fn along(self, other: Self) -> L {
        self.0 * other.0 + self.1 * other.1
    }

    /// The imaginary part of that product.
    #[inline(always)]
    pub fn across(self, other: Self) -> L {
        self.1 * other.0 - self.0 * other.1
    }

    /// The product with the conjugate of `other`.
    #[inline(always)]
    pub fn correlate(self, other: Self) -> Self {
        Self(self.along(other), self.across(other))
    }

    /// The square of the magnitude.
    #[inline(always)]
    pub fn power(self) -> L {
        self.along(self)
    }

    /// Both parts, as [`Lanes::shuffle`] gives them.
    #[inline(always)]
    pub fn shuffle(self, index: L) -> Self {
        Self(self.0.shuffle(index), self.1.shuffle(index))
    }
}

impl<L: Lanes> Add for Pair<L> {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0, self.1 + other.1)
    }
}

impl<L: Lanes> Sub for Pair<L> {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.0, self.1 - other.1)
    }
}

impl<L: Lanes> Mul for Pair<L> {
    type Output = Self;
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self(
            self.0 * other.0 - self.1 * other.1,
            self.0 * other.1 + self.1 * other.0,
        )
    }
}
