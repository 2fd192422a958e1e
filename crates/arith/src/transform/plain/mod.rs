//! Products of long integers, by a transform modulo `2^p + 1` whose digits have equal widths.
//!
//! A product whose rounding errors come too close to a half is done again by GMP. That watch is
//! statistical, so no proof may rest on these products.

use super::digits::MAX_ERROR;
use super::special::max_bits;
use crate::kernel::Buffer;
use crate::kernel::weighted::{BLOCK, Convolution, Instructions, Shape};
use crate::path;
use rug::Integer;
use rug::integer::Order;
use std::sync::OnceLock;

/// GMP is as quick for a shorter product, or with a shorter factor. The ignored test
/// `speed_of_long_products` prints the times.
const MIN_PRODUCT_BITS: u32 = 30_000;
const MIN_FACTOR_BITS: u32 = 8000;
/// The lengths that are kept. GMP takes any longer product.
const SHAPES: usize = 72;

/// The transform of one length.
struct Ring {
    shape: Shape,
    digit_bits: usize,
    convolution: Convolution,
}

fn shapes(instructions: Instructions) -> impl Iterator<Item = Shape> {
    Shape::all(instructions.width()).filter(|shape| shape.vectors().is_multiple_of(BLOCK))
}

fn digit_bits(shape: Shape) -> usize {
    max_bits(shape, 1) as usize / shape.length()
}

impl Ring {
    fn new(instructions: Instructions, shape: Shape) -> Self {
        let digit_bits = digit_bits(shape);
        Self {
            shape,
            digit_bits,
            convolution: Convolution::uniform(instructions, shape, digit_bits as u32),
        }
    }

    /// The shortest with `p > bits`. It is made on first use, and then kept.
    fn holding(bits: u32) -> Option<&'static Self> {
        static KNOWN: [OnceLock<Ring>; SHAPES] = [const { OnceLock::new() }; SHAPES];
        static INSTRUCTIONS: OnceLock<Instructions> = OnceLock::new();
        let instructions = *INSTRUCTIONS.get_or_init(path::transform_instructions);
        let (shape, ring) = shapes(instructions)
            .zip(&KNOWN)
            .filter(|(shape, _)| 24 * shape.length() > bits as usize)
            .find(|&(shape, _)| digit_bits(shape) * shape.length() > bits as usize)?;
        Some(ring.get_or_init(|| Self::new(instructions, shape)))
    }

    /// `p`.
    fn bits(&self) -> usize {
        self.digit_bits * self.shape.length()
    }

    fn transform(&self, x: &Integer, digits: &mut [u64]) {
        self.convolution.cut(x.as_limbs(), digits);
        self.convolution.transform(digits);
    }

    /// `xy` modulo `2^p + 1` for a transformed `y`, unless the rounding is in doubt.
    fn multiply(&self, x: &Integer, y: &[u64], room: &mut Room) -> Option<Integer> {
        let digits = first_words(&mut room.digits, self.shape.length());
        self.convolution.cut(x.as_limbs(), digits);
        let product = self.convolution.multiply(digits, Some(y), None);
        if product.error > MAX_ERROR {
            return None;
        }
        // A carry out of the top is worth -1.
        let lowest_carry = -product.top_carry;
        self.convolution.wrap(digits, product, lowest_carry);
        let words = first_words(&mut room.words, self.bits() / 64);
        let carry = self.convolution.join(digits, words);
        let sum = Integer::from_digits(words, Order::Lsf) - carry;
        match sum.is_negative() || sum.significant_bits() as usize > self.bits() {
            true => Some(sum.modulo(&((Integer::from(1) << self.bits()) + 1u32))),
            false => Some(sum),
        }
    }
}

/// The memory that one product works in.
#[derive(Default)]
struct Room {
    digits: Option<Buffer>,
    words: Option<Buffer>,
}

/// So many words of the buffer, which is replaced if it is too short.
fn first_words(buffer: &mut Option<Buffer>, count: usize) -> &mut [u64] {
    buffer.take_if(|buffer| buffer.len() < count);
    &mut buffer.get_or_insert_with(|| Buffer::zeroed(count))[..count]
}

/// Multiplies long integers that are not negative. It keeps its memory from one product to the
/// next, since fresh pages take longer than the product itself.
#[derive(Default)]
pub struct Multiplier {
    transformed: Option<Buffer>,
    room: Room,
}

/// A number that is ready to be multiplied by several others.
pub struct Multiplicand<'a> {
    value: &'a Integer,
    bits: u32,
    transformed: Option<(&'static Ring, &'a [u64])>,
    room: &'a mut Room,
}

impl Multiplier {
    /// The most bits that a product can have at the cost of one of so many.
    pub fn capacity(bits: u32) -> u32 {
        Ring::holding(bits).map_or(bits, |ring| ring.bits() as u32 - 1)
    }

    /// Readies `value` for products of up to so many bits.
    ///
    /// # Panics
    /// If the value is negative, or has more bits than that.
    pub fn prepare<'a>(&'a mut self, value: &'a Integer, bits: u32) -> Multiplicand<'a> {
        assert!(!value.is_negative() && value.significant_bits() <= bits);
        let pays = bits >= MIN_PRODUCT_BITS && value.significant_bits() >= MIN_FACTOR_BITS;
        let ring = pays.then(|| Ring::holding(bits)).flatten();
        let transformed = ring.map(|ring| {
            let digits = first_words(&mut self.transformed, ring.shape.length());
            ring.transform(value, digits);
            (ring, &*digits)
        });
        Multiplicand {
            value,
            bits,
            transformed,
            room: &mut self.room,
        }
    }

    /// `ab`.
    ///
    /// # Panics
    /// If either is negative.
    pub fn product(&mut self, a: &Integer, b: &Integer) -> Integer {
        let (short, long) = if a < b { (a, b) } else { (b, a) };
        let bits = a.significant_bits() + b.significant_bits();
        self.prepare(short, bits).times(long)
    }
}

impl Multiplicand<'_> {
    /// The product. One that has too many bits may come modulo `2^p + 1`, for some `p` above that
    /// limit. Its top is then subtracted from its bottom, which leaves its middle right to a unit.
    ///
    /// # Panics
    /// As for [`Multiplier::prepare`].
    pub fn times(&mut self, other: &Integer) -> Integer {
        assert!(!other.is_negative() && other.significant_bits() <= self.bits);
        self.transformed
            .and_then(|(ring, value)| ring.multiply(other, value, self.room))
            .unwrap_or_else(|| Integer::from(self.value * other))
    }
}

#[cfg(test)]
mod tests;
