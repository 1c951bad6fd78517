//! Complex arithmetic on vectors of packed samples, one in each 32-bit lane.
//!
//! Everything here must be inlined into the function that chose the instruction set. That is why
//! the vector code has loops where the plain code has closures.

use fearless_simd::prelude::*;

/// The imaginary half of a lane.
const HIGH: i32 = !0xFFFF;

/// The sum of the products of both halves.
#[inline(always)]
pub fn dot<S: Simd>(x: S::i32s, y: S::i32s) -> S::i32s {
    x.bitcast::<S::i16s>()
        .pairwise_dot_product(y.bitcast::<S::i16s>())
}

/// Real and imaginary parts exchanged.
#[inline(always)]
pub fn swap<S: Simd>(x: S::i32s) -> S::i32s {
    let x: S::u32s = x.bitcast();
    ((x << 16) | (x >> 16)).bitcast()
}

/// The conjugate, unless the imaginary part is the most negative value.
#[inline(always)]
fn conjugate<S: Simd>(y: S::i32s) -> S::i32s {
    (y ^ HIGH) + (1 << 16)
}

/// Two parts as a sample, saturated.
#[inline(always)]
pub fn join<S: Simd>(re: S::i32s, im: S::i32s) -> S::i32s {
    let (low, high) = re.interleave(im);
    low.saturating_narrow(high).bitcast()
}

/// `x - y`, saturated.
#[inline(always)]
pub fn difference<S: Simd>(x: S::i32s, y: S::i32s) -> S::i32s {
    x.bitcast::<S::i16s>()
        .saturating_sub(y.bitcast::<S::i16s>())
        .bitcast()
}

/// A sum of products that will drop `BITS` bits. It wraps like the plain one.
#[derive(Clone, Copy)]
pub struct Sum<S: Simd, const BITS: u32>(pub S::i32s, pub S::i32s);

impl<S: Simd, const BITS: u32> Sum<S, BITS> {
    /// Half of the last place, which rounds the sum.
    #[inline(always)]
    pub fn new(simd: S) -> Self {
        let half = S::i32s::splat(simd, 1 << (BITS - 1));
        Self(half, half)
    }

    /// Adds `x y`. The one's complement stands in for a negation that could overflow.
    #[inline(always)]
    pub fn plus(self, x: S::i32s, y: S::i32s) -> Self {
        Self(
            self.0 + (x >> 16) + dot::<S>(x, y ^ HIGH),
            self.1 + dot::<S>(x, swap::<S>(y)),
        )
    }

    /// Adds `x` times the conjugate of `y`.
    #[inline(always)]
    pub fn plus_conjugate(self, x: S::i32s, y: S::i32s) -> Self {
        let swapped = swap::<S>(x);
        Self(
            self.0 + dot::<S>(x, y),
            self.1 + (swapped >> 16) + dot::<S>(swapped, y ^ HIGH),
        )
    }

    /// Adds `x y`, for a `y` that is well inside its range.
    #[inline(always)]
    pub fn plus_small(self, x: S::i32s, y: S::i32s) -> Self {
        Self(
            self.0 + dot::<S>(x, conjugate::<S>(y)),
            self.1 + dot::<S>(x, swap::<S>(y)),
        )
    }

    /// Adds `x y`, for a `y` without an imaginary part.
    #[inline(always)]
    pub fn plus_real(self, x: S::i32s, y: S::i32s) -> Self {
        Self(self.0 + dot::<S>(x, y), self.1 + dot::<S>(x, y << 16))
    }

    #[inline(always)]
    pub fn round(self) -> S::i32s {
        join::<S>(self.0 >> BITS, self.1 >> BITS)
    }
}
