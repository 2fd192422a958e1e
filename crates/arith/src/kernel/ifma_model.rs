//! The IFMA kernel on a software model of its instructions, for tests on any x86-64 CPU.

use super::columns::{self, Engine};
use super::entry::{self, kernel_methods};
use super::ifma::{Instructions, Words, kernel_52, shape_52};
use super::{Kernel, Linear, Modulus, Shape};
use std::array::from_fn;

const LOW: u64 = (1 << 52) - 1;

pub(crate) struct Model;

kernel_52!(Model, [u64; 8], #[inline(never)]);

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

    unsafe fn overflow(self) -> Self {
        self.map(|word| (word as i64 >> 52) as u64)
    }

    unsafe fn add_low(self, a: Self, b: Self) -> Self {
        from_fn(|i| self[i].wrapping_add(product(a[i], b[i]) as u64 & LOW))
    }

    unsafe fn add_high(self, a: Self, b: Self) -> Self {
        from_fn(|i| self[i].wrapping_add((product(a[i], b[i]) >> 52) as u64))
    }
}
