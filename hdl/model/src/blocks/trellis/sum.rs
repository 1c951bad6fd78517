//! The trellis's one operation: a sum of complex products, rounded and saturated.

use crate::Sample;
use crate::blocks::saturate;

/// One in Q14.
pub const ONE: Sample = Sample::new(1 << 14, 0);
/// Minus one in Q14.
pub const MINUS_ONE: Sample = Sample::new(-(1 << 14), 0);
/// One in Q10.
pub const FINE_ONE: Sample = Sample::new(1 << 10, 0);

/// A 32-bit accumulator, which wraps.
#[derive(Clone, Copy)]
pub struct Sum(i32, i32);

/// Starts a sum with `x y`.
#[inline(always)]
pub fn product(x: Sample, y: Sample) -> Sum {
    Sum(0, 0).plus(x, y)
}

/// Starts a sum with `x` times the conjugate of `y`.
#[inline(always)]
pub fn correlation(x: Sample, y: Sample) -> Sum {
    Sum(0, 0).plus_conjugate(x, y)
}

#[inline(always)]
fn times(a: i16, b: i16) -> i32 {
    i32::from(a) * i32::from(b)
}

impl Sum {
    #[inline(always)]
    pub fn plus(self, x: Sample, y: Sample) -> Self {
        Self(
            self.0
                .wrapping_add(times(x.re, y.re))
                .wrapping_sub(times(x.im, y.im)),
            self.1
                .wrapping_add(times(x.im, y.re))
                .wrapping_add(times(x.re, y.im)),
        )
    }

    #[inline(always)]
    pub fn plus_conjugate(self, x: Sample, y: Sample) -> Self {
        Self(
            self.0
                .wrapping_add(times(x.re, y.re))
                .wrapping_add(times(x.im, y.im)),
            self.1
                .wrapping_add(times(x.im, y.re))
                .wrapping_sub(times(x.re, y.im)),
        )
    }

    /// The sum with 14 bits dropped.
    #[inline(always)]
    pub fn round(self) -> Sample {
        self.drop_bits(14)
    }

    /// The sum with 10 bits dropped.
    #[inline(always)]
    pub fn round_fine(self) -> Sample {
        self.drop_bits(10)
    }

    #[inline(always)]
    fn drop_bits(self, bits: u32) -> Sample {
        let part = |sum: i32| saturate(sum.wrapping_add(1 << (bits - 1)) >> bits);
        Sample::new(part(self.0), part(self.1))
    }
}
