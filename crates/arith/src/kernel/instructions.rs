//! The instructions that the IFMA code is written in.
#![allow(unsafe_op_in_unsafe_fn, reason = "the methods are single instructions")]

#[cfg(target_arch = "x86_64")]
use std::arch::x86_64::*;

/// Bits to a limb.
pub(crate) const RADIX: u32 = 52;
pub(super) const LOW: i64 = (1 << RADIX) - 1;

/// Eight 64-bit words. All methods need the CPU to have the instructions.
pub(super) trait Instructions: Copy {
    unsafe fn load(words: *const u64) -> Self;
    unsafe fn store(self, words: *mut u64);
    unsafe fn splat(word: i64) -> Self;
    unsafe fn add(self, other: Self) -> Self;
    unsafe fn sub(self, other: Self) -> Self;
    unsafe fn and(self, other: Self) -> Self;
    /// Doubles the words whose bit is set.
    unsafe fn double_where(self, lanes: u8) -> Self;
    /// Those of the `lanes` in which the two words have a bit in common.
    unsafe fn meets(self, other: Self, lanes: u8) -> u8;
    /// The first word in every lane.
    unsafe fn lowest(self) -> Self;
    /// The last word of `below`, then the words before the last.
    unsafe fn shift_up(self, below: Self) -> Self;
    /// The words after the first, then the first of `above`.
    unsafe fn shift_down(self, above: Self) -> Self;
    /// Shifts right, keeping the sign.
    unsafe fn shift_right(self, bits: u32) -> Self;
    /// Shifts right by 52 bits, keeping the sign.
    unsafe fn overflow(self) -> Self;
    /// Shifts right by 52 bits, filling with zeros.
    unsafe fn unsigned_overflow(self) -> Self;
    /// Adds the low 52 bits of the product of the low 52 bits of `a` and of `b`.
    unsafe fn add_low(self, a: Self, b: Self) -> Self;
    /// Adds the high 52 bits of that product.
    unsafe fn add_high(self, a: Self, b: Self) -> Self;

    /// The same words, which the compiler must compute before it uses them in a further sum.
    #[inline(always)]
    unsafe fn settled(self) -> Self {
        self
    }

    /// The lowest `radix` bits of the words plus `carry`, which gets the rest. Only one addition and
    /// one shift wait for the carry.
    #[inline(always)]
    unsafe fn split(self, radix: u32, carry: &mut Self) -> Self {
        let sum = self.settled().add(*carry);
        *carry = sum.shift_right(radix);
        sum.and(Self::splat((1 << radix) - 1))
    }
}

#[cfg(target_arch = "x86_64")]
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
    unsafe fn double_where(self, lanes: u8) -> Self {
        _mm512_mask_add_epi64(self, lanes, self, self)
    }

    #[inline(always)]
    unsafe fn meets(self, other: Self, lanes: u8) -> u8 {
        _mm512_mask_test_epi64_mask(lanes, self, other)
    }

    #[inline(always)]
    unsafe fn lowest(self) -> Self {
        _mm512_broadcastq_epi64(_mm512_castsi512_si128(self))
    }

    #[inline(always)]
    unsafe fn shift_up(self, below: Self) -> Self {
        _mm512_alignr_epi64::<7>(self, below)
    }

    #[inline(always)]
    unsafe fn shift_down(self, above: Self) -> Self {
        _mm512_alignr_epi64::<1>(above, self)
    }

    #[inline(always)]
    unsafe fn shift_right(self, bits: u32) -> Self {
        _mm512_srav_epi64(self, Self::splat(bits.into()))
    }

    #[inline(always)]
    unsafe fn overflow(self) -> Self {
        _mm512_srai_epi64::<RADIX>(self)
    }

    #[inline(always)]
    unsafe fn unsigned_overflow(self) -> Self {
        _mm512_srli_epi64::<RADIX>(self)
    }

    #[inline(always)]
    unsafe fn add_low(self, a: Self, b: Self) -> Self {
        _mm512_madd52lo_epu64(self, a, b)
    }

    #[inline(always)]
    unsafe fn add_high(self, a: Self, b: Self) -> Self {
        _mm512_madd52hi_epu64(self, a, b)
    }

    #[inline]
    #[target_feature(enable = "avx512f")]
    unsafe fn settled(mut self) -> Self {
        std::arch::asm!("/* {0} */", inout(zmm_reg) self, options(pure, nomem, nostack, preserves_flags));
        self
    }
}
