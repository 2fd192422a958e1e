//! The remainders of one long product modulo many numbers, by a scaled remainder tree (Bernstein,
//! *Scaled remainder trees*, 2004).
//!
//! Each node `m` of the product tree gets the fractional part of `P / m`, to 64 more bits than `m`
//! has. That of a child is the fractional part of its parent's times the other child.

use super::divisor::Divisor;
use crate::stop::{Monitor, Stop};
use primeproof_arith::Multiplier;
use rug::Integer;

/// The error of a fraction, in units of its last bit, about doubles at each level.
const GUARD_BITS: u32 = 64;

struct Node {
    product: Integer,
    children: Option<Box<[Node; 2]>>,
}

impl Node {
    fn new(
        numbers: &[Integer],
        multiplier: &mut Multiplier,
        monitor: &dyn Monitor,
    ) -> Result<Self, Stop> {
        if numbers.len() < 2 {
            return Ok(Self {
                product: numbers.iter().product(),
                children: None,
            });
        }
        let (left, right) = numbers.split_at(numbers.len() / 2);
        let left = Self::new(left, multiplier, monitor)?;
        let right = Self::new(right, multiplier, monitor)?;
        monitor.check()?;
        Ok(Self {
            product: multiplier.product(&left.product, &right.product),
            children: Some(Box::new([left, right])),
        })
    }

    fn precision(&self) -> u32 {
        self.product.significant_bits() + GUARD_BITS
    }

    /// Adds the remainder at each leaf to `out`.
    fn descend(
        self,
        fraction: Integer,
        out: &mut Vec<Integer>,
        multiplier: &mut Multiplier,
        monitor: &dyn Monitor,
    ) -> Result<(), Stop> {
        let precision = self.precision();
        let Some([left, right]) = self.children.map(|children| *children) else {
            let halves = multiplier.product(&fraction, &self.product) >> (precision - 1);
            out.push(((halves + 1u32) >> 1u32) % self.product);
            return Ok(());
        };
        monitor.check()?;
        let mut by_fraction = multiplier.prepare(&fraction, precision);
        let mut share = |child: &Self, other: &Self| {
            let middle = by_fraction.times(&other.product) >> (precision - child.precision());
            middle.keep_bits(child.precision())
        };
        let (for_left, for_right) = (share(&left, &right), share(&right, &left));
        left.descend(for_left, out, multiplier, monitor)?;
        right.descend(for_right, out, multiplier, monitor)
    }
}

/// The product of the `factors` modulo each of the positive `numbers`, of which there is at least one.
pub(super) fn remainders(
    factors: &[&Integer],
    numbers: &[Integer],
    multiplier: &mut Multiplier,
    monitor: &dyn Monitor,
) -> Result<Vec<Integer>, Stop> {
    let root = Node::new(numbers, multiplier, monitor)?;
    let mut divisor = Divisor::new(&root.product, multiplier);
    let mut product = Integer::from(1);
    for factor in factors {
        let reduced = divisor.reduce_long(factor, multiplier, monitor)?;
        product = divisor.reduce(multiplier.product(&product, &reduced), multiplier);
    }
    let (fraction, mut out) = (divisor.fraction(&product, multiplier), Vec::new());
    root.descend(fraction, &mut out, multiplier, monitor)?;
    Ok(out)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::number::random::Random;
    use crate::number::testing::{Unlimited, power};

    #[test]
    fn remainders_agree_with_gmp() {
        let mut random = Random::new("tree", &Integer::ZERO);
        let multiplier = &mut Multiplier::default();
        for (count, bits) in [(1, 1), (1, 30_000), (2, 9), (1000, 40), (37, 4000)] {
            let mut numbers: Vec<_> = (0..count).map(|_| random.bits(bits) + 1u32).collect();
            if count > 1 {
                numbers.extend([1.into(), power(2, bits), power(2, bits) - 1u32]);
            }
            let factors = [random.bits(1_000_000), random.bits(99), numbers[0].clone()];
            for factors in [&factors[..0], &factors[..2], &factors] {
                let product: Integer = factors.iter().product();
                let expected = numbers.iter().map(|m| Integer::from(&product % m));
                let found = remainders(&Vec::from_iter(factors), &numbers, multiplier, &Unlimited);
                assert!(found == Ok(expected.collect()), "{count} of {bits} bits");
            }
        }
    }
}
