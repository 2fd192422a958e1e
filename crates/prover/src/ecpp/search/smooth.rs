//! Strips the small prime factors from a batch of orders `n + 1 - t`.
//!
//! With IFMA and at key sizes, the lanes divide by every prime. Otherwise the product of the primes
//! is reduced modulo each order through a tree, and a gcd gives those that divide it.

use crate::context::{Context, Stop};
use crate::ecpp::crew::{Crew, Job};
use crate::ecpp::wire::wire_struct;
use crate::primes;
use primeproof_arith::TrialDivisors;
use rug::Integer;
use std::sync::OnceLock;

/// For each trace, its order without the prime factors below `2^smooth_bits`.
/// Opposite traces that stand side by side cost as much as one.
pub(super) fn strip(
    n: &Integer,
    traces: &[Integer],
    smooth_bits: u32,
    crew: &Crew,
) -> Result<Vec<Integer>, Stop> {
    // Each job has the overhead of some six orders.
    let share = traces.len().div_ceil(crew.size()).max(16);
    let jobs = traces.chunks(share.next_multiple_of(2));
    crew.run(jobs.map(|traces| StripFactors {
        n: n.clone(),
        traces: traces.to_vec(),
        smooth_bits,
    }))
}

pub(crate) struct StripFactors {
    n: Integer,
    traces: Vec<Integer>,
    smooth_bits: u32,
}
wire_struct!(StripFactors {
    n,
    traces,
    smooth_bits
});

impl Job for StripFactors {
    const KIND: u8 = 3;
    type Answer = Integer;

    fn run(&self, ctx: &Context) -> Result<Vec<Integer>, Stop> {
        match trial_divisors(self.smooth_bits) {
            Some(sets) => Ok(self.on_lanes(sets)),
            None => self.by_tree(ctx),
        }
    }
}

impl StripFactors {
    fn odd_orders(&self) -> Vec<Integer> {
        let odd_part = |t: &Integer| {
            let m = Integer::from(&self.n - t) + 1u32;
            let twos = m.find_one(0).unwrap_or(0);
            m >> twos
        };
        self.traces.iter().map(odd_part).collect()
    }

    fn on_lanes(&self, sets: Vec<&TrialDivisors>) -> Vec<Integer> {
        let pairs = self.traces.chunk_by(|s, t| s.cmp_abs(t).is_eq());
        let offsets: Vec<&Integer> = pairs.clone().map(|pair| &pair[0]).collect();
        let suspects = TrialDivisors::suspects(sets, &(self.n.clone() + 1u32), &offsets);
        let for_each_trace = pairs
            .zip(&suspects)
            .flat_map(|(pair, primes)| pair.iter().map(move |_| primes));
        let mut orders = self.odd_orders();
        for (m, primes) in orders.iter_mut().zip(for_each_trace) {
            for &p in primes {
                while m.is_divisible_u(p) {
                    m.div_exact_u_mut(p);
                }
            }
        }
        orders
    }

    fn by_tree(&self, ctx: &Context) -> Result<Vec<Integer>, Stop> {
        let mut orders = self.odd_orders();
        let divisors = gcds_by_tree(&orders, primorial(self.smooth_bits), ctx)?;
        for (m, mut divisor) in orders.iter_mut().zip(divisors) {
            while divisor != 1 {
                m.div_exact_mut(&divisor);
                divisor.gcd_mut(m);
            }
        }
        Ok(orders)
    }
}

/// The odd primes below `2^bits`, if the lanes can try them. Each size of prime is a set of its own.
fn trial_divisors(bits: u32) -> Option<Vec<&'static TrialDivisors>> {
    /// The primes up to this size are too few to part.
    const FIRST: u32 = 11;
    static KNOWN: [OnceLock<Option<TrialDivisors>>; 32] = [const { OnceLock::new() }; 32];
    let set = |size: u32| {
        let make = || {
            let primes = primes::from(if size > FIRST { 1 << (size - 1) } else { 3 });
            let primes = primes.take_while(|p| p >> size == 0).map(|p| p as u32);
            TrialDivisors::new(&primes.collect::<Vec<_>>())
        };
        KNOWN[size as usize].get_or_init(make).as_ref()
    };
    let sizes = (bits <= TrialDivisors::MAX_BITS).then_some(bits.min(FIRST)..=bits)?;
    sizes.map(set).collect()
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
    use crate::random::Random;

    #[test]
    fn stripping_agrees_with_trial_division_on_lanes_and_by_tree() {
        let mut random = Random::new("smooth", &Integer::ZERO);
        for bits in [30, 300, 5000] {
            let n = random.bits(bits) | Integer::from(1) << bits;
            let mut traces = vec![Integer::new(), 2.into()];
            for i in 2..=9u32 {
                let t = random.bits(bits / 2) * i.pow(3) + (n.clone() + 1u32) % i.pow(3);
                traces.extend([-t.clone(), t]);
            }
            for smooth_bits in [5, 13] {
                let by_trial = |t: &Integer| {
                    let primes = primes::up_to(1 << smooth_bits).into_iter();
                    primes.fold(n.clone() + 1u32 - t, |m, p| m.remove_factor(&p.into()).0)
                };
                let expected = Ok(traces.iter().map(by_trial).collect());
                let job = StripFactors {
                    n: n.clone(),
                    traces: traces.clone(),
                    smooth_bits,
                };
                assert_eq!(job.run(&Context::default()), expected);
                assert_eq!(job.by_tree(&Context::default()), expected);
            }
        }
    }
}
