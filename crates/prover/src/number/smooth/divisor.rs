//! Division by one long number, by products alone.

use crate::stop::{Monitor, Stop};
use primeproof_arith::Multiplier;
use rug::Integer;
use rug::integer::Order;

/// The bits beyond the divisor's own to which its reciprocal is known.
const SPARE_BITS: u32 = 96;
/// Up to this size GMP's division is as quick.
const SHORT_BITS: u32 = 12_000;

/// A positive number `m` of `k` bits. A *reduced* value is not negative, and is below `4 2^k`.
pub(super) struct Divisor<'a> {
    m: &'a Integer,
    k: u32,
    /// A little less than `2^(2k + SPARE_BITS) / m`.
    reciprocal: Integer,
    /// The last `d` that [`Self::fold`] has used, and `2^d` reduced.
    weight: Option<(u32, Integer)>,
}

/// At most `2^(k + precision) / m` for an `m` of `k` bits, and within 4 of that. Newton's iteration
/// for a reciprocal never overshoots, and each rounding here is downward.
fn reciprocal(m: &Integer, precision: u32, multiplier: &mut Multiplier) -> Integer {
    let dropped = m.significant_bits().saturating_sub(precision + 8);
    let top = Integer::from(m >> dropped) + u32::from(dropped > 0);
    let k = m.significant_bits() - dropped;
    if precision <= SHORT_BITS {
        return (Integer::from(1) << (k + precision)) / top;
    }
    let half = precision / 2 + 8;
    let rough = reciprocal(m, half, multiplier);
    let error = (Integer::from(1) << (k + half)) - multiplier.product(&top, &rough);
    let unneeded = k.saturating_sub(half);
    let correction = multiplier.product(&(error >> unneeded), &rough);
    (rough << (precision - half)) + (correction >> (k + 2 * half - precision - unneeded))
}

impl<'a> Divisor<'a> {
    pub fn new(m: &'a Integer, multiplier: &mut Multiplier) -> Self {
        let k = m.significant_bits();
        Self {
            m,
            k,
            reciprocal: reciprocal(m, k + SPARE_BITS, multiplier),
            weight: None,
        }
    }

    /// The first `k + 64` bits after the point of `x / m`, to within 2, for a reduced `x`.
    pub fn fraction(&self, x: &Integer, multiplier: &mut Multiplier) -> Integer {
        let scaled = multiplier.product(x, &self.reciprocal) >> (self.k + SPARE_BITS - 64);
        scaled.keep_bits(self.k + 64)
    }

    /// `x`, which is not negative, reduced by Barrett's method. Each pass takes `k + 64` bits off.
    pub fn reduce(&self, mut x: Integer, multiplier: &mut Multiplier) -> Integer {
        let k = self.k;
        if k <= SHORT_BITS {
            return x % self.m;
        }
        while x.significant_bits() > k + 2 {
            let shift = x.significant_bits().saturating_sub(2 * k + 64);
            let top = Integer::from(&x >> (shift + k - 1));
            let quotient = multiplier.product(&top, &self.reciprocal) >> (k + 1 + SPARE_BITS);
            x -= multiplier.product(&quotient, self.m) << shift;
        }
        x
    }

    /// The same for a number that may be many times as long as `m`.
    pub fn reduce_long(
        &mut self,
        long: &Integer,
        multiplier: &mut Multiplier,
        monitor: &dyn Monitor,
    ) -> Result<Integer, Stop> {
        let short = match long.significant_bits() / self.k {
            ..5 => long.clone(),
            _ => self.fold(long, multiplier, monitor)?,
        };
        monitor.check()?;
        Ok(self.reduce(short, multiplier))
    }

    /// A number of about `3k` bits that is congruent to `long`. It is read from the top, a block at a
    /// time, and what lies above bit `d` is multiplied by `2^d mod m`. That is one product for a
    /// block of `d - k` bits.
    fn fold(
        &mut self,
        long: &Integer,
        multiplier: &mut Multiplier,
        monitor: &dyn Monitor,
    ) -> Result<Integer, Stop> {
        let (d, weight) = self.weight.take().unwrap_or_else(|| {
            let d = Multiplier::capacity(3 * self.k + 128);
            (d, self.reduce(Integer::from(1) << d, multiplier))
        });
        // The sum stays below `2^(d+1)`, so its product with the weight below `2^d`.
        let words = (d - self.k - 3) as usize / 64;
        let (mut by_weight, mut sum) = (multiplier.prepare(&weight, d), Integer::new());
        for block in long.as_limbs().rchunks(words) {
            monitor.check()?;
            let shift = 64 * block.len() as u32;
            let above = Integer::from(&sum >> (d - shift));
            sum = (sum.keep_bits(d - shift) << shift) + Integer::from_digits(block, Order::Lsf);
            if !above.is_zero() {
                sum += by_weight.times(&above);
            }
        }
        self.weight = Some((d, weight));
        Ok(sum)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::number::random::Random;
    use crate::number::testing::{Unlimited, power};

    #[test]
    fn remainders_and_fractions_agree_with_gmp() {
        let mut random = Random::new("divisor", &Integer::ZERO);
        let multiplier = &mut Multiplier::default();
        for k in [1, 64, 5000, SHORT_BITS, SHORT_BITS + 1, 70_001] {
            let (least, most) = (power(2, k - 1), power(2, k) - 1u32);
            for m in [random.bits(k) | &least, least.clone() | 1u32, least, most] {
                let mut divisor = Divisor::new(&m, multiplier);
                let shortfall = power(2, 2 * k + SPARE_BITS) / &m - &divisor.reciprocal;
                assert!((0..4).any(|small| shortfall == small), "{k} bits");
                for bits in [0, k + 3, 2 * k + 65, 5 * k, 11 * k + 100_000] {
                    for x in [random.bits(bits), power(2, bits) - 1u32] {
                        let reduced = divisor.reduce_long(&x, multiplier, &Unlimited).unwrap();
                        assert!(reduced >= 0 && reduced < power(2, k + 2));
                        assert!(reduced.is_congruent(&x, &m), "{bits} by {k} bits");
                        let exact = ((x % &m) << (k + 64)) / &m;
                        let error = exact - divisor.fraction(&reduced, multiplier);
                        assert!(error.keep_bits(k + 64) <= 2);
                    }
                }
            }
        }
    }
}
