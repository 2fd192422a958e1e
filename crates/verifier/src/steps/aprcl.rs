//! **Theorem** (Cohen and Lenstra, *Primality testing and Jacobi sums*, 1984). Let `t` be even,
//! `q-1` divide `t` for each listed odd prime `q`, and `s = 2^(v_2(t)+2) prod q^(v_q(t)+1)`, with
//! `gcd(st, n) = 1`. Let the pair test pass for each `q` and each prime `p` that divides `q-1`, and
//! let each prime `p` that divides `t` be settled. Then every divisor of `n` is `n^i` modulo `s`
//! for some `0 <= i < t`.
//!
//! So with `s^2 > n`, a composite `n` has one of these residues as a proper divisor.

use super::{jacobi::pair_test, *};
use std::collections::{BTreeMap, BTreeSet};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

pub fn check(n: &Integer, t: &Integer, primes: &[Integer], extra: &[Pair], work: &Work) -> Check {
    require(*t >= 2 && t.is_even(), "t is even and at least 2")?;
    require(distinct(primes), "no prime is listed twice")?;
    let part = |q: &Integer| q.clone().pow(t.clone().remove_factor(q).1 + 1);
    let (mut s, mut pairs) = (part(&2.into()) * 2u32, BTreeSet::new());
    for q in primes {
        require(q.is_odd() && is_small_prime(q), "each q is an odd prime")?;
        require(t.is_divisible(&(q.clone() - 1)), "each q-1 divides t")?;
        s *= part(q);
        let q = q.to_u64_wrapping();
        pairs.extend(prime_divisors(q - 1).into_iter().map(|p| (p, q)));
    }
    require(s.clone().square() > *n, "s^2 > n")?;
    require(coprime(&(s.clone() * t), n), "gcd(st, n) = 1")?;
    for Pair { p, q } in extra {
        work.tick()?;
        let is_factor = is_small_prime(p) && t.is_divisible(p);
        require(is_factor, "each extra p is a prime divisor of t")?;
        let is_usable = q.is_odd() && is_small_prime(q) && !n.is_divisible(q);
        require(is_usable, "each extra q is an odd prime, prime to n")?;
        require(q.clone() % p == 1, "each extra p divides its q-1")?;
        pairs.insert((p.to_u64_wrapping(), q.to_u64_wrapping()));
    }

    let t = t.to_u64_wrapping();
    let mut settled = BTreeMap::new();
    for p in prime_divisors(t) {
        let power = pow_mod(n, &(p - 1).into(), &Integer::from(p).square(), work)?;
        settled.insert(p, AtomicBool::new(p != 2 && power != 1));
    }
    // A large `p` costs the most, and goes first.
    let pairs: Vec<_> = pairs.into_iter().rev().collect();
    work.each(&pairs, |&(p, q)| {
        settled[&p].fetch_or(pair_test(n, p as usize, q, work)?, Relaxed);
        Ok(())
    })?;
    let all_settled = settled.into_values().all(AtomicBool::into_inner);
    require(all_settled, "each prime divisor of t is settled")?;
    check_final_division(n, &s, t, work)
}
