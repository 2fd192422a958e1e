//! Small primes, sieved when they are asked for.

use rug::Integer;
use std::sync::OnceLock;

/// Whether the verifier decides by itself if `n` is prime, so that `n` needs no step.
pub(crate) fn is_small(n: &Integer) -> bool {
    n.significant_bits() <= 64
}

/// The primes up to and including `limit`.
pub(crate) fn up_to(limit: u32) -> Vec<u32> {
    if limit < 2 {
        return Vec::new();
    }
    let primes = segment(2, u64::from(limit) + 1, &up_to(limit.isqrt()));
    primes.into_iter().map(|p| p as u32).collect()
}

/// The primes from `start` on, sieved in segments that grow with the primes.
pub(crate) fn from(start: u64) -> impl Iterator<Item = u64> {
    /// The marks of one segment fit the first-level cache.
    const LONGEST: u64 = 1 << 16;
    let mut low = start.max(2);
    let (mut sieving, mut sieving_limit) = (Vec::new(), 0);
    std::iter::repeat_with(move || {
        let high = low + low.clamp(256, LONGEST);
        if high.isqrt() > sieving_limit {
            sieving_limit = 2 * high.isqrt();
            sieving = up_to(u32::try_from(sieving_limit).unwrap_or(u32::MAX));
        }
        segment(std::mem::replace(&mut low, high), high, &sieving)
    })
    .flatten()
}

/// The primes in `low..high`, for `2 <= low < high <= 2^32`.
pub(crate) fn between(low: u64, high: u64) -> Vec<u64> {
    static SIEVING: OnceLock<Vec<u32>> = OnceLock::new();
    segment(low, high, SIEVING.get_or_init(|| up_to(1 << 16)))
}

/// The primes in `low..high`, given those up to the square root of `high - 1`, and `low >= 2`.
fn segment(low: u64, high: u64, sieving: &[u32]) -> Vec<u64> {
    let first = low | 1;
    let mut is_prime = vec![true; high.saturating_sub(first).div_ceil(2) as usize];
    let odd = sieving.iter().skip(1).map(|&p| u64::from(p));
    for p in odd.take_while(|p| p * p < high) {
        let multiple = (first.div_ceil(p) | 1).max(p) * p;
        let mut index = ((multiple - first) / 2) as usize;
        while index < is_prime.len() {
            is_prime[index] = false;
            index += p as usize;
        }
    }
    // No branch on `keep`, which the processor would often mispredict.
    let odd_primes = is_prime.iter().filter(|&&keep| keep).count();
    let mut primes = vec![2; odd_primes + 2];
    let mut count = usize::from(low == 2);
    for (index, &keep) in is_prime.iter().enumerate() {
        primes[count] = first + 2 * index as u64;
        count += usize::from(keep);
    }
    primes.truncate(count);
    primes
}

/// `base^exponent mod modulus`.
pub(crate) fn pow_mod(base: u64, exponent: u64, modulus: u64) -> u64 {
    let mul = |a: u64, b: u64| (u128::from(a) * u128::from(b) % u128::from(modulus)) as u64;
    let bits = (0..u64::BITS - exponent.leading_zeros()).rev();
    bits.fold(1 % modulus, |x, bit| match exponent >> bit & 1 {
        0 => mul(x, x),
        _ => mul(mul(x, x), base),
    })
}

/// The prime divisors of `m >= 1` in rising order, with their exponents, by trial division.
pub(crate) fn factor(mut m: u64) -> Vec<(u64, u32)> {
    let mut factors = Vec::new();
    let mut p = 2;
    while p <= m / p {
        let mut exponent = 0;
        while m.is_multiple_of(p) {
            m /= p;
            exponent += 1;
        }
        if exponent > 0 {
            factors.push((p, exponent));
        }
        p += 1 + p % 2;
    }
    if m > 1 {
        factors.push((m, 1));
    }
    factors
}

/// The divisors of `m` in rising order.
pub(crate) fn divisors(m: u32) -> impl Iterator<Item = u32> {
    (1..=m).filter(move |&d| m.is_multiple_of(d))
}

/// Whether `m` is prime, by trial division.
pub(crate) fn is_prime(m: u64) -> bool {
    m >= 2 && (2..=m.isqrt()).all(|d| !m.is_multiple_of(d))
}

/// The order of `n` modulo `r >= 2`, if they are coprime.
pub(crate) fn order(n: &Integer, r: u64) -> Option<u64> {
    let residue = u64::from(n.mod_u(r as u32));
    let factors = factor(r);
    if factors.iter().any(|(p, _)| residue % p == 0) {
        return None;
    }
    let mut order = factors.iter().fold(r, |phi, (p, _)| phi / p * (p - 1));
    for (p, _) in factor(order) {
        while order % p == 0 && pow_mod(residue, order / p, r) == 1 {
            order /= p;
        }
    }
    Some(order)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sieves_agree_with_trial_division() {
        for limit in (0..300).chain([70_000]) {
            let expected: Vec<u32> = (0..=limit).filter(|&m| is_prime(m.into())).collect();
            assert_eq!(up_to(limit), expected);
        }
    }

    #[test]
    fn segments_agree_with_gmp() {
        for start in [0, 2, 3, 24, 65_521, 1 << 32] {
            let mut expected = Integer::from(start) - 1u32;
            for p in from(start).take(8_000) {
                expected.next_prime_mut();
                assert_eq!(p, expected);
            }
        }
    }

    #[test]
    fn factors_multiply_back() {
        for m in 1..3_000 {
            let factors = factor(m);
            assert!(factors.iter().all(|&(p, _)| is_prime(p)));
            assert_eq!(factors.iter().map(|&(p, e)| p.pow(e)).product::<u64>(), m);
        }
    }
}
