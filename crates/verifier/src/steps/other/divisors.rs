//! Searches for divisors and orders, among parameters that the limits keep small.

use crate::numbers::is_proper_divisor;
use crate::options::Options;
use crate::refusal::{Check, Stop};
use rug::Integer;

/// How many cheap rounds of a loop pass between two looks at the clock.
pub const BLOCK: u32 = 1 << 14;

/// The prime divisors of `m >= 1`, from the least.
pub fn prime_divisors(mut m: u64) -> Vec<u64> {
    let mut primes = Vec::new();
    while m > 1 {
        let p = (2..=m.isqrt()).find(|&d| m.is_multiple_of(d)).unwrap_or(m);
        primes.push(p);
        m /= p;
    }
    primes.dedup();
    primes
}

/// Whether `test` is true of every item. The items are spread over the threads.
pub fn holds_for_all<T: Sync>(
    items: &[T],
    options: &Options,
    test: impl Fn(&T) -> Check<bool> + Sync,
) -> Check<bool> {
    // An item that fails the test ends the work with `None`.
    let outcome: Result<(), Option<Stop>> = options.each(items, |item| {
        options.check_time()?;
        test(item)?.then_some(()).ok_or(None)
    });
    match outcome {
        Ok(()) => Ok(true),
        Err(None) => Ok(false),
        Err(Some(stop)) => Err(stop),
    }
}

/// Whether no prime up to `bound` divides the odd `n`. That prime may be `n` itself.
pub fn has_no_prime_up_to(n: &Integer, bound: u32, options: &Options) -> Check<bool> {
    let may_be_prime = |d: &u32| *d <= 5 || !(d.is_multiple_of(3) || d.is_multiple_of(5));
    let starts: Vec<u32> = (3..=bound).step_by(BLOCK as usize).collect();
    holds_for_all(&starts, options, |&start| {
        let odd = (start..=bound.min(start.saturating_add(BLOCK - 1))).step_by(2);
        Ok(!odd.filter(may_be_prime).any(|d| n.is_divisible_u(d)))
    })
}

/// The order of `n` modulo `r >= 2`, if they are coprime.
pub fn order(n: &Integer, r: u32, options: &Options) -> Check<Option<u32>> {
    let (residue, mut power) = (u64::from(n.mod_u(r)), 1);
    for exponent in 1..r {
        options.check_time()?;
        power = power * residue % u64::from(r);
        if power == 1 {
            return Ok(Some(exponent));
        }
    }
    Ok(None)
}

/// Whether some `n^i mod s` with `0 < i < t` is a divisor of `n` strictly between 1 and `n`.
pub fn some_power_divides(n: &Integer, s: &Integer, t: u64, options: &Options) -> Check<bool> {
    let (base, mut residue) = (n.clone() % s, Integer::from(1));
    for _ in 1..t {
        options.check_time()?;
        residue = residue * &base % s;
        if is_proper_divisor(&residue, n) {
            return Ok(true);
        }
    }
    Ok(false)
}
