//! Powers of small bases modulo long numbers, side by side, by floating-point transforms.

use crate::kernel::mclaughlin::{Instructions, Numbers, Shape, Squarer};
use crate::path::Path;
use crate::window::lanes_of_each_bit;
use rug::Integer;
use rug::integer::Order;

/// The squarings between two calls of `go_on`. They take a hundredth of a second at most.
const BETWEEN_CHECKS: usize = 64;

/// One `base^exponent mod n`, for an odd `n >= 3` and an exponent that is not negative.
#[derive(Clone, Copy)]
pub struct SmallPower<'a> {
    /// The base, which has at most [`SmallPower::BASE_BITS`].
    pub base: i32,
    /// The exponent.
    pub exponent: &'a Integer,
    /// The modulus.
    pub n: &'a Integer,
}

impl SmallPower<'_> {
    /// The most bits in a base.
    pub const BASE_BITS: u32 = 20;

    /// Whether, for moduli of this size, [`Self::likely`] is quicker than [`Lanes`](crate::Lanes).
    /// The ignored test `speed_beside_the_lanes` prints both times.
    pub fn pays_for(bits: u32) -> bool {
        match Path::for_bits(bits) {
            Path::Ifma => bits >= 4300,
            Path::Avx2 => bits >= 1900,
            Path::Portable => false,
        }
    }

    /// The value of each of the `powers`, or `None` if the transforms cannot take them. As many as
    /// the [`Path`] is wide cost the same as one.
    ///
    /// **A value may be wrong**, since rounding errors are not watched. That does not happen by
    /// chance, but it can if the digits of a modulus repeat a short pattern. So the caller has to
    /// check the values, or must lose nothing but time by a wrong one.
    ///
    /// # Errors
    /// The first error of `go_on`, which is asked after every few squarings.
    pub fn likely<E>(
        powers: &[Self],
        go_on: impl Fn() -> Result<(), E>,
    ) -> Result<Option<Vec<Integer>>, E> {
        let Some(instructions) = Instructions::of(Path::current()) else {
            return Ok(None);
        };
        let mut values = Vec::new();
        for powers in powers.chunks(instructions.width) {
            let bits = powers
                .iter()
                .map(Self::bits)
                .try_fold(0, |a, b| b.map(|b| b.max(a)));
            let group = bits
                .and_then(Shape::holding)
                .and_then(|shape| Group::new(instructions, shape, powers));
            let Some(group) = group else {
                return Ok(None);
            };
            values.extend(group.run(&go_on)?);
        }
        Ok(Some(values))
    }

    /// The bits that `R` needs, unless the base is too large.
    fn bits(&self) -> Option<u32> {
        let base_bits = u32::BITS - self.base.unsigned_abs().leading_zeros();
        (base_bits <= Self::BASE_BITS).then(|| self.n.significant_bits() + 2 * base_bits + 3)
    }
}

/// The powers in the lanes of one vector.
struct Group<'a> {
    powers: &'a [SmallPower<'a>],
    width: usize,
    digit_bits: u32,
    squarer: Squarer,
    /// `1/R` modulo each `n`.
    inverses_of_r: Vec<Integer>,
}

impl<'a> Group<'a> {
    /// `None` if some `n` has a factor in common with `R`.
    fn new(instructions: Instructions, shape: Shape, powers: &'a [SmallPower]) -> Option<Self> {
        let half = Integer::from(1) << (shape.bits() / 2);
        let q = Integer::from(half.square_ref()) + 1u32;
        let r = Integer::from(&q - &half);
        let mut inverses_of_r = Vec::new();
        let mut constants: Vec<[Vec<i32>; 3]> = Vec::new();
        for (lane, &SmallPower { n, .. }) in powers.iter().enumerate() {
            if lane > 0 && n == powers[0].n {
                inverses_of_r.extend_from_within(..1);
                constants.extend_from_within(..1);
                continue;
            }
            let inverse = -Integer::from(n.invert_ref(&r)?);
            inverses_of_r.push((Integer::from(n * &inverse) + 1u32).div_exact(&r));
            let shifted = Integer::from(n << (shape.bits() / 2));
            let residues = [(Integer::from(&r % n), &q), (inverse, &r), (shifted, &q)];
            constants.push(residues.map(|(x, modulus)| cut(x, modulus, shape)));
        }
        let width = instructions.width;
        let numbers = |i: usize| Numbers::new(shape, width, constants.iter().map(|c| c[i].clone()));
        Some(Self {
            powers,
            width,
            digit_bits: shape.digit_bits(),
            squarer: Squarer::new(instructions, shape, [0, 1, 2].map(numbers)),
            inverses_of_r,
        })
    }

    fn run<E>(mut self, go_on: &impl Fn() -> Result<(), E>) -> Result<Vec<Integer>, E> {
        let mut factors = vec![1.0; self.width];
        for (factor, power) in factors.iter_mut().zip(self.powers) {
            *factor = power.base.into();
        }
        let mut steps = lanes_of_each_bit(self.powers.iter().map(|p| p.exponent));
        steps.reverse();
        for steps in steps.chunks(BETWEEN_CHECKS) {
            go_on()?;
            self.squarer.square(steps, &factors);
        }
        let value = |(lane, power): (usize, &SmallPower)| {
            let a = join(self.squarer.digits(lane), self.digit_bits);
            (a * &self.inverses_of_r[lane]).modulo(power.n)
        };
        Ok(self.powers.iter().enumerate().map(value).collect())
    }
}

/// The signed digits of the residue of `x` that is nearest to zero.
fn cut(x: Integer, modulus: &Integer, shape: Shape) -> Vec<i32> {
    let residue = x.div_rem_round(modulus.clone()).1;
    let (b, sign) = (shape.digit_bits(), residue.cmp0() as i64);
    let mut pieces = residue.to_digits::<u32>(Order::Lsf).into_iter();
    // `pending` is the part that is read and not yet written, which has `held` bits.
    let (mut pending, mut held) = (0i64, 0);
    let digit = |j| {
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
    (0..shape.digits()).map(digit).collect()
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

#[cfg(test)]
mod tests;
