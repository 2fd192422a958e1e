//! Integer arithmetic that several theorems use. Any modulus here may be composite.

use crate::Options;
use crate::refusal::{Check, require};
use rug::{Complete, Integer};
use std::{borrow::Borrow, collections::HashSet};

pub(crate) fn coprime(a: &Integer, n: &Integer) -> bool {
    a.gcd_ref(n).complete() == 1
}

pub(crate) fn is_proper_divisor(d: &Integer, n: &Integer) -> bool {
    *d > 1 && d < n && n.is_divisible(d)
}

pub(crate) fn distinct(list: &[impl Borrow<Integer>]) -> bool {
    let set: HashSet<&Integer> = list.iter().map(Borrow::borrow).collect();
    set.len() == list.len()
}

/// The product of positive numbers, unless it is above `bound`.
pub(crate) fn product(list: &[impl Borrow<Integer>], bound: &Integer) -> Option<Integer> {
    let (left, right) = list.split_at(list.len() / 2);
    let whole = match list {
        [] => Integer::from(1),
        [only] => only.borrow().clone(),
        _ => product(left, bound)? * product(right, bound)?,
    };
    (whole <= *bound).then_some(whole)
}

/// The prime divisors of a parameter that the limits keep small.
pub(crate) fn prime_divisors(mut m: u64) -> Vec<u64> {
    let mut primes = Vec::new();
    while m > 1 {
        let p = (2..=m.isqrt()).find(|&d| m.is_multiple_of(d)).unwrap_or(m);
        primes.push(p);
        m /= p;
    }
    primes.dedup();
    primes
}

/// Digits `d_i`, highest first, with `k = sum d_i 2^i`. Each is 0, or odd and below `2^width` in
/// size. The first is positive. If `signed`, any but `d_0` may be negative, and more of them are 0.
pub(crate) fn window_digits(k: &Integer, width: u32, signed: bool) -> Vec<i8> {
    let (mut digits, mut next) = (Vec::new(), k.find_one(0));
    while let Some(low) = next {
        let span = width + u32::from(signed && low > 0);
        let bit = |i| i16::from(k.get_bit(low + i)) << i;
        let window = 1 + (1..span).map(bit).sum::<i16>();
        let carry = window >> width;
        digits.resize(low as usize, 0);
        digits.push((window - (carry << span)) as i8);
        // A carry runs through the ones above the window, and turns the next zero into a one.
        next = match carry {
            0 => k.find_one(low + span),
            _ => k.find_zero(low + span),
        };
    }
    digits.reverse();
    digits
}

/// The width, at most 6, that needs the fewest products for an exponent of this many bits.
pub(crate) fn window_width(bits: u32) -> u32 {
    1 + [12, 24, 80, 240, 672].partition_point(|&most| most < bits) as u32
}

/// A product or a power in some ring. It fails only when time runs out.
type Operation<'a> = &'a dyn Fn(&Integer, &Integer) -> Check<Integer>;

/// `base^e` for the product `mul`, whose unit is the integer 1.
pub(crate) fn power(base: &Integer, e: &Integer, width: u32, mul: Operation) -> Check<Integer> {
    let (mut odd_powers, square) = (vec![base.clone()], mul(base, base)?);
    for i in 1..1 << (width - 1) {
        odd_powers.push(mul(&odd_powers[i - 1], &square)?);
    }
    let mut result = Integer::from(1);
    for digit in window_digits(e, width, false) {
        result = mul(&result, &result)?;
        if digit != 0 {
            result = mul(&result, &odd_powers[digit as usize / 2])?;
        }
    }
    Ok(result)
}

/// `a^e mod n`, for `a, e >= 0` and `n > 1`.
pub(crate) fn pow_mod(a: &Integer, e: &Integer, n: &Integer, work: &Options) -> Check<Integer> {
    work.tick()?;
    // GMP's power cannot be interrupted, and past this size it takes seconds.
    if n.significant_bits() <= 1 << 14 {
        return Ok(a.clone().pow_mod(e, n).expect("e is not negative"));
    }
    let mul = |x: &Integer, y: &Integer| work.tick().map(|()| (x * y).complete() % n);
    power(a, e, window_width(e.significant_bits()), &mul)
}

/// Whether the odd `n > 1` is a strong probable prime to base `a`.
pub(crate) fn passes_strong_test(n: &Integer, a: &Integer, work: &Options) -> Check<bool> {
    let minus_one = n.clone() - 1u32;
    let twos = minus_one.find_one(0).unwrap_or(0);
    let mut x = pow_mod(a, &(minus_one.clone() >> twos), n, work)?;
    let mut passes = x == 1;
    for _ in 0..twos {
        work.tick()?;
        passes |= x == minus_one;
        x = x.square() % n;
    }
    Ok(passes)
}

/// Whether `n` is a prime below 2^64. No composite below 3 * 10^23 passes the strong test to
/// these twelve bases (Sorenson and Webster, *Strong pseudoprimes to twelve prime bases*, 2017).
pub(crate) fn is_small_prime(n: &Integer) -> bool {
    const BASES: [u32; 12] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37];
    let passes = |&a: &u32| passes_strong_test(n, &a.into(), &Options::default());
    let in_range = *n > 37 && *n <= u64::MAX && n.is_odd();
    BASES.iter().any(|p| n == p) || in_range && BASES.iter().all(|a| matches!(passes(a), Ok(true)))
}

/// Checks that `primes` are distinct divisors of `m > 0`, and gives `prod p^v_p(m)`.
pub(crate) fn factored_part(m: &Integer, primes: &[&Integer], work: &Options) -> Check<Integer> {
    require(!primes.is_empty(), "the list of primes is not empty")?;
    require(distinct(primes), "no prime is listed twice")?;
    let mut rest = m.clone();
    for &p in primes {
        work.tick()?;
        let divides = *p > 1 && rest.remove_factor_mut(p) > 0;
        require(divides, "each listed prime divides its n-1, n+1 or s")?;
    }
    Ok(m / rest)
}

/// Calls `check(x^(m/p), p)` for each of `primes`, which have passed `factored_part` for `m`.
/// `raise` is the power of some group. Halving the list shares most of the work.
pub(crate) fn each_cofactor_power(
    x: &Integer,
    m: &Integer,
    primes: &[&Integer],
    raise: Operation,
    check: &impl Fn(Integer, &Integer) -> Check,
) -> Check {
    let radical = product(primes, m).expect("the primes divide m");
    let y = raise(x, &(m / &radical).complete())?;
    if let [p] = primes {
        return check(y, p);
    }
    let (left, right) = primes.split_at(primes.len() / 2);
    each_cofactor_power(&y, &radical, left, raise, check)?;
    each_cofactor_power(&y, &radical, right, raise, check)
}

/// The last condition of `aprcl` and `finite-field`.
pub(crate) fn check_final_division(n: &Integer, s: &Integer, t: u64, work: &Options) -> Check {
    let (step, mut residue) = (n.clone() % s, Integer::from(1));
    for _ in 1..t {
        work.tick()?;
        residue = residue * &step % s;
        require(!is_proper_divisor(&residue, n), "no n^i mod s divides n")?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn window_digits_add_up_and_keep_their_bounds() {
        for (k, width) in (1..20_000).flat_map(|k| (1..=6).map(move |width| (k, width))) {
            for signed in [false, true] {
                let digits = window_digits(&k.into(), width, signed);
                let value = digits.iter().fold(0, |sum, &d| 2 * sum + i32::from(d));
                assert_eq!(value, k);
                assert!(digits[0] > 0 && digits[digits.len() - 1] >= 0);
                for digit in digits.into_iter().filter(|&digit| digit != 0) {
                    assert!(digit % 2 != 0 && digit.abs() < 1 << width);
                    assert!(signed || digit > 0);
                }
            }
        }
    }
}
