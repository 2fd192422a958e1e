//! The AVX-512 IFMA kernel: eight lanes of 52-bit limbs.
//!
//! A carried limb lies in `0..2^52`, but for the top limb of a wide value, which keeps its sign.
//! Residues are never negative. A column of `L` limbs adds up to less than `(2L + 3) 2^52`, which
//! fits a signed word for `L <= 1000`.
//!
//! The engine is written over the nine [`Instructions`] that it uses, so that the tests also run
//! it on a software model of them, on CPUs that lack the real ones.
#![allow(
    unsafe_op_in_unsafe_fn,
    reason = "the engine's methods are single instructions"
)]

use super::columns::{self, Engine, MIN_LIMBS};
use super::entry::{self, kernel_methods};
use super::{Kernel, Linear, Modulus, Shape};
use std::arch::x86_64::*;
use std::marker::PhantomData;

const RADIX: u32 = 52;
const MAX_LIMBS: usize = 1000;

/// Eight 64-bit words. All methods need the CPU to have the instructions.
pub(super) trait Instructions: Copy {
    unsafe fn load(words: *const u64) -> Self;
    unsafe fn store(self, words: *mut u64);
    unsafe fn splat(word: i64) -> Self;
    unsafe fn add(self, other: Self) -> Self;
    unsafe fn sub(self, other: Self) -> Self;
    unsafe fn and(self, other: Self) -> Self;
    /// Shifts right by 52 bits, keeping the sign.
    unsafe fn overflow(self) -> Self;
    /// Adds the low 52 bits of the product of the low 52 bits of `a` and of `b`.
    unsafe fn add_low(self, a: Self, b: Self) -> Self;
    /// Adds the high 52 bits of that product.
    unsafe fn add_high(self, a: Self, b: Self) -> Self;
}

impl Instructions for __m512i {
    #[inline(always)]
    unsafe fn load(words: *const u64) -> Self {
        _mm512_loadu_si512(words.cast())
    }

    #[inline(always)]
    unsafe fn store(self, words: *mut u64) {
        _mm512_storeu_si512(words.cast(), self);
    }

    #[inline(always)]
    unsafe fn splat(word: i64) -> Self {
        _mm512_set1_epi64(word)
    }

    #[inline(always)]
    unsafe fn add(self, other: Self) -> Self {
        _mm512_add_epi64(self, other)
    }

    #[inline(always)]
    unsafe fn sub(self, other: Self) -> Self {
        _mm512_sub_epi64(self, other)
    }

    #[inline(always)]
    unsafe fn and(self, other: Self) -> Self {
        _mm512_and_si512(self, other)
    }

    #[inline(always)]
    unsafe fn overflow(self) -> Self {
        _mm512_srai_epi64::<RADIX>(self)
    }

    #[inline(always)]
    unsafe fn add_low(self, a: Self, b: Self) -> Self {
        _mm512_madd52lo_epu64(self, a, b)
    }

    #[inline(always)]
    unsafe fn add_high(self, a: Self, b: Self) -> Self {
        _mm512_madd52hi_epu64(self, a, b)
    }
}

/// A whole [`Kernel`] on one set of [`Instructions`].
macro_rules! kernel_52 {
    ($kernel:ty, $vector:ty, #[$features:meta]) => {
        impl Kernel for $kernel {
            kernel_methods!(Words<$vector>, #[$features]);

            fn shape(&self, bits: u32) -> Shape {
                shape_52(bits)
            }

            fn balanced(&self) -> bool {
                false
            }

            fn encode(&self, limb: i64) -> u64 {
                limb as u64
            }

            fn decode(&self, word: u64) -> i128 {
                word.into()
            }
        }
    };
}
#[cfg(test)]
pub(super) use kernel_52;

pub(super) fn shape_52(bits: u32) -> Shape {
    let limbs = MIN_LIMBS.max(bits.div_ceil(RADIX) as usize);
    assert!(limbs <= MAX_LIMBS);
    Shape {
        limbs,
        radix: RADIX,
    }
}

struct Ifma;

kernel_52!(Ifma, __m512i, #[target_feature(enable = "avx512f,avx512ifma")]);

/// The kernel, if this CPU can run it.
pub(crate) fn ifma() -> Option<&'static dyn Kernel> {
    (is_x86_feature_detected!("avx512f") && is_x86_feature_detected!("avx512ifma")).then_some(&Ifma)
}

#[derive(Clone, Copy)]
pub(super) struct Words<V>(PhantomData<V>);

impl<V: Instructions> Engine for Words<V> {
    const WIDTH: usize = 8;
    type Vector = V;
    type Column = (V, V);

    #[inline(always)]
    unsafe fn new(_: u32) -> Self {
        Self(PhantomData)
    }

    #[inline(always)]
    unsafe fn load(words: *const u64) -> V {
        V::load(words)
    }

    #[inline(always)]
    unsafe fn store(words: *mut u64, value: V) {
        value.store(words);
    }

    #[inline(always)]
    unsafe fn zero() -> V {
        V::splat(0)
    }

    #[inline(always)]
    unsafe fn add(a: V, b: V) -> V {
        a.add(b)
    }

    #[inline(always)]
    unsafe fn sub(a: V, b: V) -> V {
        a.sub(b)
    }

    #[inline(always)]
    unsafe fn and(a: V, b: V) -> V {
        a.and(b)
    }

    #[inline(always)]
    unsafe fn empty_column(self) -> (V, V) {
        (Self::zero(), Self::zero())
    }

    #[inline(always)]
    unsafe fn multiply_add<const FROM: usize, const TO: usize>(
        columns: &mut [(V, V); 4],
        a: V,
        b: *const u64,
    ) {
        let mut c = FROM;
        while c < TO {
            let ((low, high), b) = (columns[c], V::load(b.wrapping_add(c * Self::WIDTH)));
            columns[c] = (low.add_low(a, b), high.add_high(a, b));
            c += 1;
        }
    }

    #[inline(always)]
    unsafe fn double(self, (low, high): &mut (V, V)) {
        *low = low.add(*low);
        *high = high.add(*high);
    }

    #[inline(always)]
    unsafe fn merge(self, column: (V, V), high: &mut V) -> V {
        column.0.add(std::mem::replace(high, column.1))
    }

    #[inline(always)]
    unsafe fn split(self, sum: V, carry: &mut V) -> V {
        let sum = sum.add(*carry);
        *carry = sum.overflow();
        sum.and(V::splat((1 << RADIX) - 1))
    }

    #[inline(always)]
    unsafe fn top(self, sum: V, carry: V) -> V {
        sum.add(carry)
    }

    #[inline(always)]
    unsafe fn rounding(self) -> V {
        V::splat(1 << (RADIX - 1))
    }

    #[inline(always)]
    unsafe fn lift(sum: V, n: V, factor: u32, high: &mut V) -> V {
        if factor == 1 {
            return sum.add(n);
        }
        let factor = V::splat(factor.into());
        let owed = std::mem::replace(high, Self::zero().add_high(n, factor));
        sum.add_low(n, factor).add(owed)
    }
}
