//! Strips the small prime factors from a batch of orders.
//!
//! The product of all small primes is reduced modulo each order, and a gcd gives those that divide it.

use crate::context::{Context, Stop};
use crate::ecpp::costs::knob;
use crate::ecpp::crew::{Crew, Job};
use crate::ecpp::wire::wire_struct;
use primeproof_arith::{LANES, Lanes, Path};
use rug::Integer;
use std::sync::OnceLock;

/// Whether the lanes' schoolbook reduction beats a remainder tree for orders of this size.
fn lanes_pay(bits: u32) -> bool {
    f64::from(bits) < knob("S", 2300.0) && Path::for_bits(bits) != Path::Portable
}

/// Each order without its prime factors below `2^smooth_bits`.
pub(super) fn strip(
    orders: Vec<Integer>,
    smooth_bits: u32,
    crew: &Crew,
) -> Result<Vec<Integer>, Stop> {
    let share = match orders
        .first()
        .is_none_or(|m| lanes_pay(m.significant_bits()))
    {
        true => crew.width,
        false => orders.len().div_ceil(crew.size()),
    };
    crew.run(orders.chunks(share).map(|orders| StripFactors {
        orders: orders.to_vec(),
        smooth_bits,
    }))
}

pub(crate) struct StripFactors {
    orders: Vec<Integer>,
    smooth_bits: u32,
}
wire_struct!(StripFactors {
    orders,
    smooth_bits
});

impl Job for StripFactors {
    const KIND: u8 = 3;
    type Answer = Integer;

    fn run(&self, ctx: &Context) -> Result<Vec<Integer>, Stop> {
        let odd_part = |m: &Integer| Integer::from(m >> m.find_one(0).unwrap_or(0));
        let mut orders: Vec<Integer> = self.orders.iter().map(odd_part).collect();
        let primorial = primorial(self.smooth_bits);
        let divisors = if self.orders.iter().all(|m| lanes_pay(m.significant_bits())) {
            let gcds =
                |batch: &[Integer]| Lanes::new(&batch.iter().collect::<Vec<_>>()).gcds(primorial);
            orders.chunks(LANES).flat_map(gcds).collect()
        } else {
            gcds_by_tree(&orders, primorial, ctx)?
        };
        for (m, mut divisor) in orders.iter_mut().zip(divisors) {
            while divisor != 1 {
                m.div_exact_mut(&divisor);
                divisor.gcd_mut(m);
            }
        }
        Ok(orders)
    }
}

/// The product of the primes below `2^bits`.
fn primorial(bits: u32) -> &'static Integer {
    static KNOWN: [OnceLock<Integer>; 32] = [const { OnceLock::new() }; 32];
    KNOWN[bits as usize].get_or_init(|| Integer::primorial(1 << bits).into())
}

/// Bernstein's product and remainder tree.
fn gcds_by_tree(numbers: &[Integer], long: &Integer, ctx: &Context) -> Result<Vec<Integer>, Stop> {
    let mut tree = vec![numbers.to_vec()];
    while let Some(level) = tree.last().filter(|level| level.len() > 1) {
        tree.push(level.chunks(2).map(|pair| pair.iter().product()).collect());
    }
    let mut remainders: Vec<Integer> = Vec::new();
    for level in tree.iter().rev() {
        ctx.check()?;
        let reduce =
            |(i, m): (usize, &Integer)| Integer::from(remainders.get(i / 2).unwrap_or(long) % m);
        remainders = level.iter().enumerate().map(reduce).collect();
    }
    Ok(remainders
        .into_iter()
        .zip(numbers)
        .map(|(r, m)| r.gcd(m))
        .collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::primes;
    use crate::random::Random;

    #[test]
    fn stripping_agrees_with_trial_division_on_lanes_and_by_tree() {
        let mut random = Random::new("smooth", &Integer::ZERO);
        for bits in [20, 300, 5000] {
            let orders: Vec<Integer> = (1..=21u32)
                .map(|i| (random.bits(bits) + 1u32) * i.pow(3))
                .collect();
            let by_trial = |m: &Integer| {
                let primes = primes::up_to(1 << 12).into_iter();
                primes.fold(m.clone(), |m, p| m.remove_factor(&p.into()).0)
            };
            let expected: Vec<Integer> = orders.iter().map(by_trial).collect();
            let job = StripFactors {
                orders,
                smooth_bits: 12,
            };
            assert_eq!(job.run(&Context::default()), Ok(expected));
        }
    }
}
