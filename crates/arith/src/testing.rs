//! What the tests share.

use crate::kernel::mclaughlin::Shape;
use rug::integer::Order;
use rug::{Complete, Integer};
use std::convert::Infallible;
use std::time::Instant;

/// SplitMix64.
pub(crate) struct Random(pub u64);

impl Random {
    pub fn word(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let z = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let z = (z ^ z >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        z ^ z >> 31
    }

    pub fn bits(&mut self, bits: u32) -> Integer {
        let words: Vec<_> = (0..bits.div_ceil(64)).map(|_| self.word()).collect();
        Integer::from_digits(&words, Order::Lsf).keep_bits(bits)
    }

    pub fn odd(&mut self, bits: u32) -> Integer {
        self.bits(bits) | power_of_two(bits - 1) | 1u32
    }
}

pub(crate) fn power_of_two(bits: u32) -> Integer {
    Integer::from(1) << bits
}

pub(crate) fn go_on() -> Result<(), Infallible> {
    Ok(())
}

/// The `R` of McLaughlin's method.
pub(crate) fn radix(shape: Shape) -> Integer {
    let half = Integer::from(1) << (shape.bits() / 2);
    Integer::from(half.square_ref()) - half + 1u32
}

/// An odd number of this size that has no factor in common with the `R` of this shape.
pub(crate) fn modulus(bits: u32, shape: Shape, random: &mut Random) -> Integer {
    let r = radix(shape);
    let mut numbers = std::iter::repeat_with(|| random.odd(bits));
    numbers.find(|n| n.gcd_ref(&r).complete() == 1).unwrap()
}

/// The least of several times.
pub(crate) fn seconds<T>(mut work: impl FnMut() -> T) -> f64 {
    let once = |_| {
        let start = Instant::now();
        work();
        start.elapsed().as_secs_f64()
    };
    (0..9).map(once).fold(f64::MAX, f64::min)
}
