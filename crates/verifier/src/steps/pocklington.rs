//! **Theorem** (Pocklington 1914). Let the prime `p` divide `n-1`, with `a^(n-1) = 1 (mod n)` and
//! `gcd(a^((n-1)/p) - 1, n) = 1`. Then every prime divisor of `n` is 1 modulo `p^v_p(n-1)`.
//!
//! So every one is 1 modulo `F = lcm(2, prod p^v_p(n-1))`, and `n` is prime if `(F+1)^2 > n`.

use super::*;
use std::collections::BTreeMap;

pub fn check(n: &Integer, factors: &[Witness], work: &Work) -> Check {
    let f = minus_side(n, factors, work)?;
    require((f + 1u32).square() > *n, "(F+1)^2 > n")
}

/// Checks the hypotheses for each prime, and gives `F`.
pub fn minus_side(n: &Integer, factors: &[Witness], work: &Work) -> Check<Integer> {
    let order = n.clone() - 1u32;
    let primes: Vec<_> = factors.iter().map(|factor| &factor.p).collect();
    let f = factored_part(&order, &primes, work)?.lcm_u(2);
    let mut by_base = BTreeMap::<_, Vec<_>>::new();
    for Witness { p, a } in factors {
        require(a < n, "a < n")?;
        by_base.entry(a).or_default().push(p);
    }
    let raise = |x: &Integer, e: &Integer| pow_mod(x, e, n, work);
    for (a, primes) in by_base {
        each_cofactor_power(a, &order, &primes, &raise, &|x, p| {
            require(raise(&x, p)? == 1, "a^(n-1) = 1 (mod n)")?;
            require(coprime(&(x - 1), n), "gcd(a^((n-1)/p) - 1, n) = 1")
        })?;
    }
    Ok(f)
}
