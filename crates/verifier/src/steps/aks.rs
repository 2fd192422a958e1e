//! **Theorem** (Bernstein, *Proving primality after Agrawal-Kayal-Saxena*, Theorem 4.1, for the set
//! `2..=s+1`). Let `n` be a primitive root modulo the odd prime `r`, with no prime divisor up to
//! `(s+1)^2`. Let `C(2s,i) C(d,i) C(2s-i,j) C(r-2-d,j) >= n^e`, where `3e^2 >= r-1`. If
//! `b^(n-1) = 1 (mod n)` and `(X-b)^n = X^n - b` modulo `(n, X^r - 1)` for `2 <= b <= s+1`, then
//! `n` is a power of a prime.

use super::aks_classic::{check_congruences, check_rough, order};
use super::*;

pub fn check(n: &Integer, [r, s, d, i, j]: [&Integer; 5], work: &Work) -> Check {
    require(!n.is_perfect_power(), "n is not a perfect power")?;
    require(r.is_odd() && is_small_prime(r), "r is an odd prime")?;
    let [r, s] = [r, s].map(Integer::to_u32_wrapping);
    let is_primitive = order(n, r) == Some(r - 1);
    require(is_primitive, "n is a primitive root modulo r")?;
    let in_range = s >= 1 && *d <= r - 2 && *i <= 2 * s && *j <= 2 * s;
    require(in_range, "s >= 1, d <= r-2, i <= 2s and j <= 2s")?;
    let [d, i, j] = [d, i, j].map(Integer::to_u32_wrapping);
    check_rough(n, (s + 1).pow(2), "no prime up to (s+1)^2 divides n", work)?;

    let binomials = [(2 * s, i), (d, i), (2 * s - i, j), (r - 2 - d, j)];
    let choose = |(from, k): (u32, u32)| Integer::from(from).binomial(k);
    let count: Integer = binomials.map(choose).into_iter().product();
    let e = ((r - 1).div_ceil(3) - 1).isqrt() + 1;
    require(count >= n.clone().pow(e), "the binomials reach n^e")?;
    for b in 2..=s + 1 {
        let power = pow_mod(&b.into(), &(n.clone() - 1), n, work)?;
        require(power == 1, "b^(n-1) = 1 (mod n)")?;
    }
    let bases: Vec<_> = (2..=s + 1).map(|b| -i64::from(b)).collect();
    check_congruences(n, r, &1.into(), &bases, work)
}
