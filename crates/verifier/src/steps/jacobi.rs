//! The pair test of APR-CL (Cohen and Lenstra 1984, Theorems 8.5 and 9.1 to 9.19).
//!
//! **Theorem.** Let `m = p^v_p(q-1)`, and `z` be a primitive `m`-th root of unity. If `n` is prime,
//! the product `S` of Jacobi sums below is a power of `z` modulo `n`. If it is, for any `n`, the
//! Gauss sum of a character of order `m` modulo `q` obeys the congruence that `aprcl` needs.
//! The limits keep `m <= 256`, which rules out the primes 1093 and 3511 where this fails.

use super::*;

/// Runs the test for a prime `p` that divides `q-1`, and tells whether it settles `p`.
pub fn pair_test(n: &Integer, p: usize, q: u64, work: &Work) -> Check<bool> {
    let m = p.pow(Integer::from(q - 1).remove_factor(&p.into()).1);
    let cyclotomic = (0..p - 1).map(|i| (i * m / p, Integer::from(1)));
    let ring = &mut Ring::new(n, m - m / p, cyclotomic.collect(), work);
    ring.period = Some(m);
    let logs = logarithms(q, m as u64);
    // `sum z^(scale (cx + f(x)))`, where `g^x` runs through `y = 2..q` and `g^f(x) = 1 - y`.
    let sum = |c: usize, scale: usize| {
        let mut counts = vec![0u32; m];
        for (x, f) in logs[2..].iter().zip(logs.iter().rev()) {
            counts[scale * (c * *x as usize + *f as usize) % m] += 1;
        }
        ring.element(counts.into_iter().map(Integer::from))
    };
    let (q, half) = (Integer::from(q) % n, n.clone() >> 1);
    let s = match m {
        2 => pow_mod(&(n.clone() - &q), &half, n, work)?,
        4 => {
            let square = ring.pow(&sum(1, 1)?, &2.into())?;
            let s = ring.pow(&ring.mul(&q, &square)?, &(n.clone() >> 2))?;
            ring.mul(&s, &ring.pow(&square, &(n.mod_u(4) / 2).into())?)?
        }
        _ if p == 2 => {
            let j = ring.mul(&sum(1, 1)?, &sum(2, 1)?)?;
            let s = twisted_power(ring, n, m, &j)?;
            let exponent = if n.mod_u(8) >= 5 { 2 } else { 0 };
            ring.mul(&s, &ring.pow(&sum(3, m / 8)?, &exponent.into())?)?
        }
        _ => twisted_power(ring, n, m, &sum(1, 1)?)?,
    };
    for i in 0..m {
        if s == ring.term(1.into(), i)? {
            let is_primitive = i % p != 0;
            return Ok(match m {
                2 => is_primitive && n.mod_u(4) == 1,
                _ if p == 2 => is_primitive && pow_mod(&q, &half, n, work)? + 1 == *n,
                _ => is_primitive,
            });
        }
    }
    Err(Refusal::Claim("each pair test passes"))
}

/// `logs[g^x mod q] = x mod m`, for a primitive root `g`.
fn logarithms(q: u64, m: u64) -> Vec<u8> {
    let (primes, modulus) = (prime_divisors(q - 1), Integer::from(q));
    let power = |g: u64, p: u64| Integer::from(g).pow_mod(&((q - 1) / p).into(), &modulus);
    let is_primitive = |&g: &u64| primes.iter().all(|&p| power(g, p).is_ok_and(|x| x != 1));
    let g = (2..q).find(is_primitive).expect("q is an odd prime");
    let (mut logs, mut y) = (vec![0; q as usize], 1);
    for x in 0..q - 1 {
        logs[y as usize] = (x % m) as u8;
        y = y * g % q;
    }
    logs
}

/// `W(J)`, the product of `sigma_x^-1(J)^floor(nx/m)` over the `x` in `1..m` that are prime to
/// `p` and, for `p = 2`, are 1 or 3 modulo 8.
fn twisted_power(ring: &Ring, n: &Integer, m: usize, j: &Integer) -> Check<Integer> {
    let mut coefficients = ring.coefficients(j);
    coefficients.resize(m, Integer::ZERO);
    let remainder = n.mod_u(m as u32) as usize;
    let (mut base, mut rest) = (Integer::from(1), Integer::from(1));
    let p = prime_divisors(m as u64)[0] as usize;
    for x in (1..m).filter(|x| x % p != 0 && (p != 2 || x % 8 < 4)) {
        // `sigma_x^-1` sends `z^(ix)` to `z^i`.
        let conjugate = ring.element((0..m).map(|i| coefficients[i * x % m].clone()))?;
        base = ring.mul(&base, &ring.pow(&conjugate, &x.into())?)?;
        rest = ring.mul(&rest, &ring.pow(&conjugate, &(remainder * x / m).into())?)?;
    }
    ring.mul(&ring.pow(&base, &(n.clone() / m))?, &rest)
}
