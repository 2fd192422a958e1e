//! Between whole numbers and arrays of digits, and the constants of a modulus.

use super::plan::Shape;
use rug::Integer;
use rug::integer::Order;

/// What Montgomery's method needs of an odd `n`.
#[derive(Clone)]
pub(crate) struct Montgomery {
    /// `R` and `1/R` modulo `n`.
    pub one: Integer,
    pub inverse_of_r: Integer,
    /// The residues nearest to zero of `-1/n` modulo `R`, and of `n X^M` modulo `Q`.
    pub(super) inverse: Integer,
    pub(super) shifted: Integer,
}

impl Montgomery {
    /// `None` if `n` has a factor in common with `R`.
    pub fn new(n: &Integer, shape: Shape) -> Option<Self> {
        let half = Integer::from(1) << (shape.bits() / 2);
        let q = Integer::from(half.square_ref()) + 1u32;
        let r = Integer::from(&q - &half);
        let inverse = -Integer::from(n.invert_ref(&r)?);
        Some(Self {
            one: Integer::from(&r % n),
            inverse_of_r: (Integer::from(n * &inverse) + 1u32).div_exact(&r),
            inverse: inverse.div_rem_round(r).1,
            shifted: (half * n).div_rem_round(q).1,
        })
    }
}

/// The words that hold the digits of the number whose lanes start at `first`, from the lowest up.
fn positions(shape: Shape, width: usize, first: usize) -> impl Iterator<Item = usize> {
    let stretch = move |part, lane| (0..shape.length()).map(move |j| (2 * j + part) * width + lane);
    let half = move |part| (first..first + shape.lanes).flat_map(move |lane| stretch(part, lane));
    half(0).chain(half(1))
}

/// Puts the digits of `x` into an array of vectors of this `width`, from this `lane` on.
pub(super) fn write(x: &Integer, shape: Shape, words: &mut [u64], width: usize, lane: usize) {
    for (at, digit) in positions(shape, width, lane).zip(cut(x, shape)) {
        words[at] = f64::from(digit).to_bits();
    }
}

/// The reverse of [`write()`].
pub(super) fn read(shape: Shape, words: &[u64], width: usize, lane: usize) -> Integer {
    let digits = positions(shape, width, lane).map(|at| f64::from_bits(words[at]) as i32);
    join(digits, shape.digit_bits())
}

/// The signed digits of a number that is at most half of `Q` in size, lowest first.
fn cut(x: &Integer, shape: Shape) -> impl Iterator<Item = i32> {
    let (b, sign) = (shape.digit_bits(), x.cmp0() as i64);
    let mut pieces = x.to_digits::<u32>(Order::Lsf).into_iter();
    // `pending` is the part that is read and not yet written, which has `held` bits.
    let (mut pending, mut held) = (0i64, 0);
    let digit = move |j| {
        if held <= b {
            pending += i64::from(pieces.next().unwrap_or(0)) << held;
            held += 32;
        }
        let is_top = j + 1 == shape.digits();
        let digit = if is_top {
            pending
        } else {
            pending << (64 - b) >> (64 - b)
        };
        (pending, held) = ((pending - digit) >> b, held - b);
        (sign * digit) as i32
    };
    (0..shape.digits()).map(digit)
}

/// The number with these signed digits of `b` bits.
fn join(digits: impl Iterator<Item = i32>, b: u32) -> Integer {
    let (mut pieces, mut pending, mut held) = (Vec::new(), 0i128, 0);
    for digit in digits {
        (pending, held) = (pending + (i128::from(digit) << held), held + b);
        if held >= 64 {
            pieces.push(pending as u64);
            (pending, held) = (pending >> 64, held - 64);
        }
    }
    (Integer::from(pending) << (64 * pieces.len())) + Integer::from_digits(&pieces, Order::Lsf)
}
