//! Three tests of the kind of Agrawal, Kayal and Saxena. Each shows that a number which is no
//! perfect power is prime by congruences `(X + c)^n = X^n + c` modulo `(n, X^r - a)`.
//! `L` is the bit length of `n`.

pub(crate) mod bernstein;
mod bound;
pub(crate) mod classic;
mod congruence;
mod estimate;
pub(crate) mod kummer;

use crate::context::{Context, Stop};
use crate::primes;
use rug::Integer;

/// The largest `r` that the format allows: `r (2L + 32) <= 2^30`.
fn max_r(n: &Integer) -> u64 {
    (1 << 30) / (2 * u64::from(n.significant_bits()) + 32)
}

fn refuse_perfect_power(n: &Integer) -> Result<(), Stop> {
    match n.is_perfect_power() {
        true => Err(Stop::Composite(None)),
        false => Ok(()),
    }
}

/// Stops if a prime up to `limit`, other than `n` itself, divides `n`.
fn refuse_small_factors(n: &Integer, limit: u64, ctx: &Context) -> Result<(), Stop> {
    let candidates = primes::from(2).take_while(|&p| p <= limit && *n > p);
    for (count, p) in candidates.enumerate() {
        if count % 4096 == 0 {
            ctx.check()?;
        }
        if n.is_divisible_u(p as u32) {
            return Err(Stop::factor(p));
        }
    }
    Ok(())
}

/// `base^((n-1)/divisor) mod n`.
fn power_of(base: u64, divisor: u64, n: &Integer) -> Integer {
    let exponent = Integer::from(n - 1u32) / divisor;
    let power = Integer::from(base).pow_mod(&exponent, n);
    power.expect("the exponent is not negative")
}

/// The order of `n` modulo `r >= 2`, if they are coprime.
fn order(n: &Integer, r: u64) -> Option<u64> {
    let residue = u64::from(n.mod_u(r as u32));
    let factors = primes::factor(r);
    if factors.iter().any(|(p, _)| residue % p == 0) {
        return None;
    }
    let mut order = factors.iter().fold(r, |phi, (p, _)| phi / p * (p - 1));
    for (p, _) in primes::factor(order) {
        while order % p == 0 && primes::pow_mod(residue, order / p, r) == 1 {
            order /= p;
        }
    }
    Some(order)
}
