//! The IFMA kernel on a software model of its instructions, for tests on any x86-64 CPU.

use super::engine::{self, Engine};
use super::entry::{self, kernel_methods};
use super::ifma::{Words, kernel_52, pick, scale, shape_among};
use super::instructions::Instructions;
use super::{Kernel, Linear, Modulus, Purpose, Room, Scale, Shape, cyclic, fused, spread, trial};
use std::array::from_fn;

const LOW: u64 = (1 << 52) - 1;

pub(crate) struct Model;

// Every size would take minutes to compile.
kernel_52!(Model, [u64; 8], #[inline(never)], 3 4);

fn product(a: u64, b: u64) -> u128 {
    u128::from(a & LOW) * u128::from(b & LOW)
}

impl Instructions for [u64; 8] {
    unsafe fn load(words: *const u64) -> Self {
        // SAFETY: the caller passes eight words.
        unsafe { words.cast::<Self>().read() }
    }

    unsafe fn store(self, words: *mut u64) {
        // SAFETY: the caller passes eight words.
        unsafe { words.cast::<Self>().write(self) }
    }

    unsafe fn splat(word: i64) -> Self {
        [word as u64; 8]
    }

    unsafe fn add(self, other: Self) -> Self {
        from_fn(|i| self[i].wrapping_add(other[i]))
    }

    unsafe fn sub(self, other: Self) -> Self {
        from_fn(|i| self[i].wrapping_sub(other[i]))
    }

    unsafe fn and(self, other: Self) -> Self {
        from_fn(|i| self[i] & other[i])
    }

    unsafe fn double_where(self, lanes: u8) -> Self {
        from_fn(|i| self[i] << (lanes >> i & 1))
    }

    unsafe fn meets(self, other: Self, lanes: u8) -> u8 {
        let common = (0..8).map(|i| u8::from(self[i] & other[i] != 0) << i);
        common.sum::<u8>() & lanes
    }

    unsafe fn lowest(self) -> Self {
        [self[0]; 8]
    }

    unsafe fn shift_up(self, below: Self) -> Self {
        from_fn(|i| if i == 0 { below[7] } else { self[i - 1] })
    }

    unsafe fn shift_down(self, above: Self) -> Self {
        from_fn(|i| self.get(i + 1).copied().unwrap_or(above[0]))
    }

    unsafe fn shift_right(self, bits: u32) -> Self {
        self.map(|word| (word as i64 >> bits) as u64)
    }

    unsafe fn overflow(self) -> Self {
        self.map(|word| (word as i64 >> 52) as u64)
    }

    unsafe fn unsigned_overflow(self) -> Self {
        self.map(|word| word >> 52)
    }

    #[inline(never)]
    unsafe fn add_low(self, a: Self, b: Self) -> Self {
        from_fn(|i| self[i].wrapping_add(product(a[i], b[i]) as u64 & LOW))
    }

    #[inline(never)]
    unsafe fn add_high(self, a: Self, b: Self) -> Self {
        from_fn(|i| self[i].wrapping_add((product(a[i], b[i]) >> 52) as u64))
    }
}
