//! A kernel on the processor's vectors. It takes as many groups at a time as a vector holds.

use std::ops::{Add, BitAnd, Mul, Sub};

use fearless_simd::{Level, dispatch, i16x8, prelude::*};

use super::machine::{Lanes, Machine, Register};
use super::{GROUP, LANES, MARGINS, REGISTERS, State, TAPE, multiply};
use crate::Sample;

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;

    fearless_simd::kernel!(
        #[inline(always)]
        pub fn multiply_32(token: Avx512, a: __m512i, b: __m512i) -> __m512i {
            _mm512_mulhrs_epi16(a, b)
        }
    );
    fearless_simd::kernel!(
        #[inline(always)]
        pub fn multiply_16(token: Avx2, a: __m256i, b: __m256i) -> __m256i {
            _mm256_mulhrs_epi16(a, b)
        }
    );
    fearless_simd::kernel!(
        #[inline(always)]
        pub fn multiply_8(token: Sse4_2, a: __m128i, b: __m128i) -> __m128i {
            _mm_mulhrs_epi16(a, b)
        }
    );
}

#[derive(Clone, Copy)]
pub struct Vector<S: Simd>(S, S::i16s);

impl<S: Simd> Mul for Vector<S> {
    type Output = Self;
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        let (simd, a, b) = (self.0, self.1.as_slice(), other.1.as_slice());
        #[cfg(target_arch = "x86_64")]
        {
            use fearless_simd::{i16x16, i16x32};
            macro_rules! in_one_instruction {
                ($level:ident, $vector:ident, $multiply:ident) => {
                    if let Some(token) = simd.level().$level() {
                        let (a, b) = ($vector::from_slice(token, a), $vector::from_slice(token, b));
                        let product: $vector<_> =
                            x86::$multiply(token, a.into(), b.into()).simd_into(token);
                        return Self(simd, S::i16s::from_slice(simd, product.as_slice()));
                    }
                };
            }
            in_one_instruction!(as_avx512, i16x32, multiply_32);
            in_one_instruction!(as_avx2, i16x16, multiply_16);
            in_one_instruction!(as_sse4_2, i16x8, multiply_8);
        }
        Self(simd, S::i16s::from_fn(simd, |n| multiply(a[n], b[n])))
    }
}

impl<S: Simd> Add for Vector<S> {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self(self.0, self.1.saturating_add(other.1))
    }
}

impl<S: Simd> Sub for Vector<S> {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self(self.0, self.1.saturating_sub(other.1))
    }
}

impl<S: Simd> BitAnd for Vector<S> {
    type Output = Self;
    #[inline(always)]
    fn bitand(self, other: Self) -> Self {
        Self(self.0, self.1 & other.1)
    }
}

impl<S: Simd> Lanes for Vector<S> {
    #[inline(always)]
    fn min(self, other: Self) -> Self {
        Self(self.0, self.1.min(other.1))
    }

    #[inline(always)]
    fn max(self, other: Self) -> Self {
        Self(self.0, self.1.max(other.1))
    }

    #[inline(always)]
    fn below(self, other: Self) -> Self {
        let (ones, zero) = (S::i16s::splat(self.0, -1), S::i16s::splat(self.0, 0));
        Self(self.0, self.1.simd_lt(other.1).select(ones, zero))
    }

    #[inline(always)]
    fn shuffle(self, index: Self) -> Self {
        let bytes = ((index.1 & 7) * 0x0202 + 0x0100).to_bytes();
        Self(self.0, self.1.swizzle_dyn_within_blocks(bytes))
    }
}

/// The lanes from `at` on that one vector holds.
pub struct Part<'a, S: Simd> {
    simd: S,
    at: usize,
    state: &'a mut State,
    samples: [Sample; 2],
    top: usize,
    cursor: u16,
}

impl<S: Simd> Part<'_, S> {
    #[inline(always)]
    fn load(&self, row: &[i16; LANES]) -> Vector<S> {
        let lanes = &row[self.at..][..S::i16s::LEN];
        Vector(self.simd, S::i16s::from_slice(self.simd, lanes))
    }
}

impl<S: Simd> Machine for Part<'_, S> {
    type Lanes = Vector<S>;

    #[inline(always)]
    fn get(&self, register: Register) -> Vector<S> {
        self.load(&self.state.registers[register % REGISTERS].0)
    }

    #[inline(always)]
    fn set(&mut self, register: Register, value: Vector<S>) {
        let row = &mut self.state.registers[register % REGISTERS].0;
        value.1.store_slice(&mut row[self.at..][..S::i16s::LEN]);
    }

    #[inline(always)]
    fn spread(&self, register: Register) -> Vector<S> {
        let group = &self.state.registers[register].0[self.state.group()..][..GROUP];
        let group = i16x8::from_slice(self.simd, group);
        Vector(self.simd, S::i16s::block_splat(group))
    }

    #[inline(always)]
    fn part(&self, number: usize) -> Vector<S> {
        let part = super::part(self.samples, number);
        Vector(self.simd, S::i16s::splat(self.simd, part))
    }

    #[inline(always)]
    fn push(&mut self, value: Vector<S>) {
        let row = &mut self.state.tape[self.top % TAPE].0;
        value.1.store_slice(&mut row[self.at..][..S::i16s::LEN]);
        self.top = self.top.wrapping_add(1);
    }

    #[inline(always)]
    fn pop(&mut self) -> Vector<S> {
        self.top = self.top.wrapping_sub(1);
        self.load(&self.state.tape[self.top % TAPE].0)
    }

    #[inline(always)]
    fn emit(&mut self, value: Vector<S>) {
        self.cursor = self.cursor.wrapping_sub(1);
        let margin = &mut self.state.margins[usize::from(self.cursor) % MARGINS];
        let earlier = if self.at == 0 { 0 } else { *margin };
        *margin = earlier.wrapping_add(value.1.reduce_sum());
    }
}

/// A kernel, as a type.
pub trait Body {
    /// One run of it.
    fn run<M: Machine>(machine: &mut M);
}

/// Runs a kernel once for each symbol.
pub fn run<K: Body>(level: Level, state: &mut State, symbols: &[[Sample; 2]]) {
    dispatch!(level, simd => run_with::<_, K>(simd, state, symbols));
}

#[inline(always)]
fn run_with<S: Simd, K: Body>(simd: S, state: &mut State, symbols: &[[Sample; 2]]) {
    let (mut top, mut cursor) = (state.top, state.cursor);
    for &samples in symbols {
        let before = (top, cursor);
        // The parts of one symbol do not wait for each other, so the processor overlaps them.
        for n in 0..LANES / S::i16s::LEN {
            let mut part = Part {
                simd,
                at: n * S::i16s::LEN,
                state,
                samples,
                top: before.0,
                cursor: before.1,
            };
            K::run(&mut part);
            (top, cursor) = (part.top, part.cursor);
        }
    }
    (state.top, state.cursor) = (top, cursor);
}
