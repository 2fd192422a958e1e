//! Numbers as signed digits of nearly equal widths, held in doubles.

use crate::kernel::Buffer;
use crate::kernel::weighted::Shape;
use rug::Integer;
use rug::integer::Order;

/// A coefficient that is further than this from a whole number is not trusted. To be rounded
/// wrongly and pass, it would have to be off by five eighths.
pub(super) const MAX_ERROR: f64 = 0.375;

/// A residue. It means something only to the [`Transform`](super::Transform) that made it.
#[derive(Clone, Debug)]
pub struct Digits {
    pub(super) words: Buffer,
    /// The greatest rounding error in any product that led here.
    pub(super) error: f64,
}

impl Digits {
    /// False once a rounding error in this value, or in one that it was made from, came too close
    /// to a half. A longer transform then has to do the work again.
    pub fn is_trusted(&self) -> bool {
        self.error <= MAX_ERROR
    }

    /// Flips one bit of the digits' memory, as failing hardware might. For tests of the checks.
    pub fn flip_bit(&mut self, bit: usize) {
        let word = bit / 64 % self.words.len();
        self.words[word] ^= 1 << (bit % 64);
    }
}

/// How `bits` bits are shared out: digit `j` of `N` starts at bit `ceil(bits j / N)`. The top digit
/// also takes whatever lies above.
pub(super) struct Layout {
    shape: Shape,
    bits: u32,
    widths: Vec<u8>,
}

impl Layout {
    pub fn new(shape: Shape, bits: u32) -> Self {
        let mut layout = Self {
            shape,
            bits,
            widths: Vec::new(),
        };
        let width = |j| (layout.start(j + 1) - layout.start(j)) as u8;
        layout.widths = (0..shape.length()).map(width).collect();
        layout
    }

    pub fn start(&self, j: usize) -> u64 {
        (u64::from(self.bits) * j as u64).div_ceil(self.shape.length() as u64)
    }

    pub fn digit_bits(&self, j: usize) -> u32 {
        self.widths[j].into()
    }

    /// The digits of `x`, for `0 <= x < 2^(bits + 2)`.
    pub fn cut(&self, x: &Integer) -> Digits {
        let mut words = Buffer::zeroed(self.shape.length());
        let mut pieces = x.to_digits::<u32>(Order::Lsf).into_iter();
        // `pending` is the part of `x` that is read and not yet written, which has `held` bits.
        let (mut pending, mut held) = (0i64, 0);
        for (at, &width) in self.shape.positions().zip(&self.widths) {
            if held < width + 2 {
                pending += i64::from(pieces.next().unwrap_or(0)) << held;
                held += 32;
            }
            let digit = match at + 1 == words.len() {
                true => pending,
                false => balanced(pending, width),
            };
            words[at] = (digit as f64).to_bits();
            (pending, held) = ((pending - digit) >> width, held - width);
        }
        Digits { words, error: 0.0 }
    }

    /// The number with these digits, which may be negative.
    pub fn join(&self, x: &Digits) -> Integer {
        let mut pieces = Vec::with_capacity(self.bits as usize / 32);
        let (mut pending, mut held) = (0i64, 0);
        for (at, &width) in self.shape.positions().zip(&self.widths) {
            // Only a fault in memory makes a digit so large that this wraps.
            pending = pending.wrapping_add((f64::from_bits(x.words[at]) as i64) << held);
            held += width;
            if held >= 32 {
                pieces.push(pending as u32);
                (pending, held) = (pending >> 32, held - 32);
            }
        }
        (Integer::from(pending) << (32 * pieces.len())) + Integer::from_digits(&pieces, Order::Lsf)
    }

    /// Adds `value 2^bit`, which is at most `2^bits` in size, for a bit in the last run of digits.
    pub fn add_near_top(&self, x: &mut Digits, value: i64, bit: u32) {
        let (length, runs) = (self.shape.length(), 2 * self.shape.width);
        let first = (u64::from(bit) * length as u64 / u64::from(self.bits)) as usize;
        let mut carry = value << (u64::from(bit) - self.start(first));
        for j in first..length {
            let word = &mut x.words[length - 1 - (length - 1 - j) * runs];
            let sum = carry.wrapping_add(f64::from_bits(*word) as i64);
            let digit = match j + 1 == length {
                true => sum,
                false => balanced(sum, self.widths[j]),
            };
            *word = (digit as f64).to_bits();
            carry = sum.wrapping_sub(digit) >> self.widths[j];
        }
    }
}

/// The residue of `x` modulo `2^width` that is nearest to zero.
fn balanced(x: i64, width: u8) -> i64 {
    x << (64 - width) >> (64 - width)
}
