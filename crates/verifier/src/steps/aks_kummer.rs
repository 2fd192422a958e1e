//! **Theorem** (Berrizbeitia 2005; Bernstein, *Proving primality in essentially quartic random
//! time*, 2007). Let `r > L^2` divide `n-1`, with `a^(n-1) = 1 (mod n)` and
//! `gcd(a^((n-1)/p) - 1, n) = 1` for each prime `p` that divides `r`. If `(X-1)^n = X^n - 1` modulo
//! `(n, X^r - a)`, then `n` is a power of a prime.

use super::{aks_classic::check_congruences, pocklington::minus_side, *};

pub fn check(n: &Integer, r: &Integer, a: &Integer, work: &Work) -> Check {
    require(!n.is_perfect_power(), "n is not a perfect power")?;
    require((n.clone() - 1u32).is_divisible(r), "r divides n-1")?;
    require(*r > u64::from(n.significant_bits()).pow(2), "r > L^2")?;
    let primes = prime_divisors(r.to_u64_wrapping());
    let witness = |p| Witness { p, a: a.clone() };
    let factors = Vec::from_iter(primes.into_iter().map(Integer::from).map(witness));
    minus_side(n, &factors, work)?;
    check_congruences(n, r.to_u32_wrapping(), a, &[-1], work)
}
