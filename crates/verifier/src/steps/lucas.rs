//! **Theorem** (Morrison 1975, for a sequence with `Q = 1`). Let `V_k = x^k + x^-k`, where
//! `x + 1/x = a` and `gcd(a^2 - 4, n) = 1`. Let the prime `p` divide `n+1`, with
//! `V_(n+1) = 2 (mod n)` and `gcd(V_((n+1)/p) - 2, n) = 1`. Then modulo a prime divisor `d` of `n`
//! the order of `x`, which divides `d-1` or `d+1`, is a multiple of `p^v_p(n+1)`.
//!
//! So `d` is 1 or -1 modulo `G = lcm(2, prod p^v_p(n+1))`, and `n` is prime if `(G-1)^2 > n`.

use super::*;

pub fn check(n: &Integer, a: &Integer, factors: &[Integer], work: &Work) -> Check {
    let g = plus_side(n, a, factors, work)?;
    require((g - 1u32).square() > *n, "(G-1)^2 > n")
}

/// Checks the hypotheses for each prime, and gives `G`.
pub fn plus_side(n: &Integer, a: &Integer, plus: &[Integer], work: &Work) -> Check<Integer> {
    let (order, primes) = (n.clone() + 1u32, Vec::from_iter(plus));
    let g = factored_part(&order, &primes, work)?.lcm_u(2);
    require(a < n, "a < n")?;
    require(coprime(&(a.clone().square() - 4), n), "gcd(a^2 - 4, n) = 1")?;
    // `V_k` of `V_m` is `V_km`, so the sequence composes as powers do.
    let raise = |v: &Integer, k: &Integer| sequence(v, k, n, work);
    each_cofactor_power(a, &order, &primes, &raise, &|v, p| {
        require(raise(&v, p)? == 2, "V_(n+1) = 2 (mod n)")?;
        require(coprime(&(v - 2), n), "gcd(V_((n+1)/p) - 2, n) = 1")
    })?;
    Ok(g)
}

/// `V_k mod n`, from `V_2j = V_j^2 - 2` and `V_(2j+1) = V_j V_(j+1) - a`.
fn sequence(a: &Integer, k: &Integer, n: &Integer, work: &Work) -> Check<Integer> {
    let (mut v, mut next) = (Integer::from(2), a.clone());
    for bit in (0..k.significant_bits()).rev() {
        work.tick()?;
        let middle = ((&v * &next).complete() - a) % n;
        (v, next) = match k.get_bit(bit) {
            true => (middle, (next.square() - 2) % n),
            false => ((v.square() - 2) % n, middle),
        };
    }
    Ok(v.rem_euc(n))
}
