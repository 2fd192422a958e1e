//! **Theorem** (Agrawal, Kayal and Saxena, *PRIMES is in P*, 2004). Let no prime up to `r` divide
//! `n`, and the order of `n` modulo `r` exceed `L^2`. If `(X+b)^n = X^n + b` modulo `(n, X^r - 1)`
//! for `1 <= b <= sqrt(r L^2)`, then `n` is a power of a prime.

use super::*;

pub fn check(n: &Integer, r: &Integer, work: &Work) -> Check {
    require(!n.is_perfect_power(), "n is not a perfect power")?;
    require(*r >= 2, "r >= 2")?;
    let (r, bits) = (r.to_u32_wrapping(), u64::from(n.significant_bits()));
    check_rough(n, r, "no prime up to r divides n", work)?;
    let is_large = order(n, r).is_some_and(|order| u64::from(order) > bits * bits);
    require(is_large, "the order of n modulo r exceeds L^2")?;
    let bases = 1..=(u64::from(r) * bits * bits).isqrt() as i64;
    check_congruences(n, r, &1.into(), &Vec::from_iter(bases), work)
}

/// Checks that no prime up to `bound` divides the odd `n`.
pub fn check_rough(n: &Integer, bound: u32, condition: &'static str, work: &Work) -> Check {
    (3..=bound).step_by(2).try_for_each(|d| {
        require(!n.is_divisible_u(d), condition)?;
        if d % 1024 == 1 { work.tick() } else { Ok(()) }
    })
}

/// The order of `n` modulo `r >= 2`, if they are coprime.
pub fn order(n: &Integer, r: u32) -> Option<u32> {
    let (residue, mut power) = (u64::from(n.mod_u(r)), 1);
    (1..r).find(|_| {
        power = power * residue % u64::from(r);
        power == 1
    })
}

/// Checks `(X+b)^n = X^n + b` modulo `(n, X^r - a)` for each of the `bases`.
pub fn check_congruences(n: &Integer, r: u32, a: &Integer, bases: &[i64], work: &Work) -> Check {
    let mut ring = Ring::new(n, r as usize, vec![(0, -a.clone())], work);
    ring.period = (*a == 1).then_some(r as usize);
    let x_to_n = ring.term(pow_mod(a, &(n.clone() / r), n, work)?, n.mod_u(r) as usize)?;
    // All threads together hold no more than one would at the limit.
    let most = MAX_POLYNOMIAL_BITS / (r as usize * (2 * n.significant_bits() as usize + 32));
    let mut work = work.clone();
    work.threads = work.threads().min(most);
    work.each(bases, |&b| {
        let constant = ring.element([b.into()].into_iter())?;
        let power = ring.pow(&ring.element([b.into(), 1.into()].into_iter())?, n)?;
        let holds = ring.sub(&power, &constant)? == x_to_n;
        require(holds, "each polynomial congruence holds")
    })
}
