//! **Theorem** (Pocklington 1914). Let the prime `p` divide `n-1`, with `a^(n-1) = 1 (mod n)` and
//! `gcd(a^((n-1)/p) - 1, n) = 1`. Then every prime divisor of `n` is 1 modulo `p^v_p(n-1)`.
//!
//! So every one is 1 modulo `F = lcm(2, prod p^v_p(n-1))`, and `n` is prime if `(F+1)^2 > n`.

use super::factored::{each_cofactor_power, factored_part};
use crate::certificate::Witness;
use crate::modulus::Modulus;
use crate::numbers::coprime;
use crate::options::Options;
use crate::refusal::{Check, require};
use rug::Integer;
use std::collections::BTreeMap;

pub fn check(n: &Integer, factors: &[Witness], options: &Options) -> Check {
    let f = minus_side(n, factors, options)?;
    // Condition 4
    require((f + 1u32).square() > *n, "(F+1)^2 > n")
}

/// Checks the theorem's hypotheses for each prime, and gives `F`.
pub fn minus_side(n: &Integer, factors: &[Witness], options: &Options) -> Check<Integer> {
    let order = n.clone() - 1u32;
    let primes: Vec<_> = factors.iter().map(|factor| &factor.p).collect();
    let f = factored_part(&order, &primes, options)?.lcm_u(2);
    // Primes with the same base share most of their powers.
    let mut by_base = BTreeMap::<_, Vec<_>>::new();
    for Witness { p, a } in factors {
        // Condition 1
        require(a < n, "a < n")?;
        by_base.entry(a).or_default().push(p);
    }
    let modulus = Modulus::new(n, options);
    let raise = |x: &Integer, e: &Integer| modulus.pow(x, e);
    // `x` is `a^((n-1)/p)`.
    let check = |x: Integer, p: &Integer| {
        // Condition 2
        require(raise(&x, p)? == 1, "a^(n-1) = 1 (mod n)")?;
        // Condition 3
        require(coprime(&(x - 1), n), "gcd(a^((n-1)/p) - 1, n) = 1")
    };
    for (a, primes) in by_base {
        each_cofactor_power(a, &order, &primes, options, &raise, &check)?;
    }
    Ok(f)
}
