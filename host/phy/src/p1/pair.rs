//! Two complex numbers that the equalizer treats alike: plainly, and in a vector register.
//!
//! Both forms do the same operations in the same order, so they give the same bits.

use fearless_simd::{Simd, f32x4, prelude::*};

use twoslot_dsp::Iq;

pub trait Pair: Copy {
    /// Another pair of the same form.
    fn with(self, values: [Iq; 2]) -> Self;
    fn plus(self, other: Self) -> Self;
    fn minus(self, other: Self) -> Self;
    fn scaled(self, factor: f32) -> Self;
    fn times(self, factor: Iq) -> Self;
    /// The sum of each number times the conjugate of the other pair's.
    fn dot(self, other: Self) -> Iq;
    /// The power of each number.
    fn powers(self) -> [f32; 2];
    /// The whole power of each of four pairs.
    fn norms(pairs: [Self; 4]) -> [f32; 4];
}

/// The specification.
impl Pair for [Iq; 2] {
    fn with(self, values: [Iq; 2]) -> Self {
        values
    }

    fn plus(self, other: Self) -> Self {
        [self[0] + other[0], self[1] + other[1]]
    }

    fn minus(self, other: Self) -> Self {
        [self[0] - other[0], self[1] - other[1]]
    }

    fn scaled(self, factor: f32) -> Self {
        self.map(|z| z * factor)
    }

    fn times(self, factor: Iq) -> Self {
        self.map(|z| z * factor)
    }

    fn dot(self, other: Self) -> Iq {
        self[0] * other[0].conj() + self[1] * other[1].conj()
    }

    fn powers(self) -> [f32; 2] {
        self.map(|z| z.norm_sqr())
    }

    fn norms(pairs: [Self; 4]) -> [f32; 4] {
        pairs.map(|pair| pair[0].norm_sqr() + pair[1].norm_sqr())
    }
}

#[inline(always)]
fn swapped<S: Simd>(pair: f32x4<S>) -> f32x4<S> {
    let [a, b, c, d] = pair.to_array();
    [b, a, d, c].simd_into(pair.simd)
}

/// The sums of neighbours, of `a` and then of `b`.
#[inline(always)]
pub fn folded<S: Simd>(a: f32x4<S>, b: f32x4<S>) -> f32x4<S> {
    a.unzip_low(b) + a.unzip_high(b)
}

impl<S: Simd> Pair for f32x4<S> {
    #[inline(always)]
    fn with(self, [a, b]: [Iq; 2]) -> Self {
        [a.re, a.im, b.re, b.im].simd_into(self.simd)
    }

    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        self + other
    }

    #[inline(always)]
    fn minus(self, other: Self) -> Self {
        self - other
    }

    #[inline(always)]
    fn scaled(self, factor: f32) -> Self {
        self * factor
    }

    #[inline(always)]
    fn times(self, factor: Iq) -> Self {
        let signs = self.with([Iq::new(-1.0, 1.0); 2]);
        self * factor.re + swapped(self) * signs * factor.im
    }

    #[inline(always)]
    fn dot(self, other: Self) -> Iq {
        let signs = self.with([Iq::new(1.0, -1.0); 2]);
        let each = folded(self * other, swapped(self) * signs * other);
        let [re, im, ..] = folded(each, each).to_array();
        Iq::new(re, im)
    }

    #[inline(always)]
    fn powers(self) -> [f32; 2] {
        let [a, b, ..] = folded(self * self, self * self).to_array();
        [a, b]
    }

    #[inline(always)]
    fn norms([a, b, c, d]: [Self; 4]) -> [f32; 4] {
        folded(folded(a * a, b * b), folded(c * c, d * d)).to_array()
    }
}
