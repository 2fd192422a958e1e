//! Aligned storage, and the cutting of integers into limbs and back.

use rug::Integer;
use rug::integer::Order;
use std::ops::{Deref, DerefMut};

#[derive(Clone, Copy, Debug)]
#[repr(C, align(64))]
struct CacheLine([u64; 8]);

/// Words that start on a cache line, so that no vector straddles two.
#[derive(Debug)]
pub(crate) struct Buffer {
    lines: Vec<CacheLine>,
    words: usize,
}

impl Buffer {
    pub fn zeroed(words: usize) -> Self {
        let lines = vec![CacheLine([0; 8]); words.div_ceil(8)];
        Self { lines, words }
    }
}

impl Clone for Buffer {
    fn clone(&self) -> Self {
        let (lines, words) = (self.lines.clone(), self.words);
        Self { lines, words }
    }

    fn clone_from(&mut self, source: &Self) {
        self.lines.clone_from(&source.lines);
        self.words = source.words;
    }
}

impl Deref for Buffer {
    type Target = [u64];

    #[inline]
    fn deref(&self) -> &[u64] {
        // SAFETY: the lines are at least `words` initialised words with no padding.
        unsafe { std::slice::from_raw_parts(self.lines.as_ptr().cast(), self.words) }
    }
}

impl DerefMut for Buffer {
    #[inline]
    fn deref_mut(&mut self) -> &mut [u64] {
        // SAFETY: as in `deref`, and the borrow is exclusive.
        unsafe { std::slice::from_raw_parts_mut(self.lines.as_mut_ptr().cast(), self.words) }
    }
}

/// The `radix`-bit digits of `words`, lowest first, then zeros without end.
pub(crate) fn fields(words: &[u64], radix: u32) -> impl Iterator<Item = u64> {
    let mask = u64::MAX >> (64 - radix);
    let word = |i: usize| u128::from(words.get(i).copied().unwrap_or(0));
    (0..).step_by(radix as usize).map(move |bit: usize| {
        let pair = word(bit / 64) | word(bit / 64 + 1) << 64;
        (pair >> (bit % 64)) as u64 & mask
    })
}

/// The integer with these digits, lowest first. They may be negative or exceed the radix.
pub(crate) fn from_digits(digits: impl ExactSizeIterator<Item = i128>, radix: u32) -> Integer {
    let mut words = Vec::with_capacity(digits.len());
    let (mut pending, mut shift) = (0i128, 0);
    for digit in digits {
        pending += digit << shift;
        shift += radix;
        if shift >= 64 {
            words.push(pending as u64);
            pending >>= 64;
            shift -= 64;
        }
    }
    (Integer::from(pending) << (64 * words.len())) + Integer::from_digits(&words, Order::Lsf)
}
