//! The pair test of APR-CL (Cohen and Lenstra 1984, Theorems 8.5 and 9.1 to 9.19).
//!
//! **Theorem.** Let `m = p^v_p(q-1)`, and `z` be a primitive `m`-th root of unity. If `n` is prime,
//! the product `S` of Jacobi sums below is a power of `z` modulo `n`. If it is, for any `n`, the
//! Gauss sum of a character of order `m` modulo `q` obeys the congruence that `aprcl` needs.
//! The limits keep `m <= 256`, which rules out the primes 1093 and 3511 where this fails.

use super::divisors::{BLOCK, prime_divisors};
use crate::modulus::Modulus;
use crate::options::Options;
use crate::polynomials::cyclotomic::Cyclotomic;
use crate::polynomials::plain::{Polynomial, Polynomials, one};
use crate::refusal::Check;
use rug::Integer;

#[derive(PartialEq, Eq)]
pub enum PairTest {
    Fails,
    Passes { settles: bool },
}

/// Runs the test for a prime `p` that divides `q-1`, where `q` is an odd prime.
pub fn pair_test(n: &Integer, p: usize, q: u64, options: &Options) -> Check<PairTest> {
    // `m = p^v_p(q-1)`.
    let m = p.pow(Integer::from(q - 1).remove_factor(&p.into()).1);
    let polynomials = Polynomials { n, options };
    let ring = Cyclotomic { polynomials, p, m };
    let (modulus, half) = (Modulus::new(n, options), n.clone() >> 1);
    let s = match m {
        2 => ring.element(vec![modulus.pow(&-Integer::from(q), &half)?])?,
        _ => jacobi_product(&ring, n, q, options)?,
    };
    for i in 0..m {
        if s == ring.root(i)? {
            let is_primitive = i % p != 0;
            let settles = match m {
                2 => is_primitive && n.mod_u(4) == 1,
                _ if p == 2 => is_primitive && modulus.pow(&q.into(), &half)? + 1 == *n,
                _ => is_primitive,
            };
            return Ok(PairTest::Passes { settles });
        }
    }
    Ok(PairTest::Fails)
}

/// `S`, for `m > 2`.
fn jacobi_product(ring: &Cyclotomic, n: &Integer, q: u64, options: &Options) -> Check<Polynomial> {
    let m = ring.m;
    let logs = logarithms(q, m as u64, options)?;
    // `sum z^(scale (cx + f(x)))`. With `y = g^x`, `g^f(x) = q + 1 - y`. So for `y` in `2..q` the
    // loop pairs `x = logs[y]` with `f(x) = logs[q + 1 - y]`.
    let sum = |c: usize, scale: usize| {
        let mut counts = vec![0u32; m];
        for (&x, &f) in logs[2..].iter().zip(logs.iter().rev()) {
            counts[scale * (c * usize::from(x) + usize::from(f)) % m] += 1;
        }
        ring.element(counts.into_iter().map(Integer::from).collect())
    };
    if ring.p != 2 {
        twisted_power(ring, n, &sum(1, 1)?)
    } else if m == 4 {
        let square = ring.pow(&sum(1, 1)?, 2)?;
        let s = ring.pow(&ring.mul(&[q.into()], &square)?, n.clone() / 4u32)?;
        match n.mod_u(4) {
            3 => ring.mul(&s, &square),
            _ => Ok(s),
        }
    } else {
        let s = twisted_power(ring, n, &ring.mul(&sum(1, 1)?, &sum(2, 1)?)?)?;
        match n.mod_u(8) {
            5 | 7 => ring.mul(&s, &ring.pow(&sum(3, m / 8)?, 2)?),
            _ => Ok(s),
        }
    }
}

/// `logs[g^x mod q] = x mod m`, for a primitive root `g` and `m <= 256`.
fn logarithms(q: u64, m: u64, options: &Options) -> Check<Vec<u8>> {
    let (primes, modulus) = (prime_divisors(q - 1), Integer::from(q));
    let power = |g: u64, p: u64| Integer::from(g).pow_mod(&((q - 1) / p).into(), &modulus);
    let is_primitive = |&g: &u64| primes.iter().all(|&p| power(g, p).is_ok_and(|x| x != 1));
    let g = (2..q).find(is_primitive).expect("q is an odd prime");
    let (mut logs, mut y) = (vec![0; q as usize], 1);
    for x in 0..q - 1 {
        if x % u64::from(BLOCK) == 0 {
            options.check_time()?;
        }
        logs[y as usize] = (x % m) as u8;
        y = y * g % q;
    }
    Ok(logs)
}

/// `W(J)`, the product of `sigma_x^-1(J)^floor(nx/m)` over the `x` in `1..m` that are prime to
/// `p` and, for `p = 2`, are 1 or 3 modulo 8. With `r = n mod m`, each exponent is
/// `x floor(n/m) + floor(rx/m)`, so one long power serves them all.
fn twisted_power(ring: &Cyclotomic, n: &Integer, j: &[Integer]) -> Check<Polynomial> {
    let (p, m) = (ring.p, ring.m);
    let r = n.mod_u(m as u32) as usize;
    let (mut base, mut rest) = (one(), one());
    for x in (1..m).filter(|x| x % p != 0 && (p != 2 || x % 8 < 4)) {
        let conjugate = ring.conjugate(j, x)?;
        base = ring.mul(&base, &ring.pow(&conjugate, x)?)?;
        rest = ring.mul(&rest, &ring.pow(&conjugate, r * x / m)?)?;
    }
    ring.mul(&ring.pow(&base, n.clone() / m)?, &rest)
}
