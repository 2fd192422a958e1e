//! Finds the bases that PARI's N-1 certificates leave out.

use super::budget::Budget;
use super::error::{Result, invalid, require};
use crate::math::non_residue;
use rug::Integer;

const COMPOSITE: &str = "N is composite, so its factors of N - 1 have no witnesses";

/// The base for the factor 2 of `n - 1`, for an odd `n`.
pub fn for_two(n: &Integer) -> Result<Integer> {
    non_residue(n).ok_or_else(|| invalid(COMPOSITE))
}

/// Pairs each of `primes`, distinct divisors of `n - 1`, with an `a` such that `a^((n-1)/p)` is not 1
/// modulo the odd `n`. If `n` is prime that makes `a` a witness; the verifier decides.
///
/// A base that leaves work undone must pass the strong test, so a composite such as a Carmichael
/// number ends the search early. Under the generalised Riemann hypothesis the search for a prime ends
/// below `2 (ln n)^2` (Bach 1990); the square of the bit length, where it gives up, is above that.
pub fn search(
    n: &Integer,
    primes: Vec<Integer>,
    budget: &Budget,
) -> Result<Vec<(Integer, Integer)>> {
    let (two, mut pending): (Vec<_>, Vec<_>) = primes.into_iter().partition(|p| *p == 2);
    let mut found = Vec::new();
    for p in two {
        found.push((p, for_two(n)?));
    }
    let cap = u64::from(n.significant_bits()).pow(2);
    let mut a = Integer::from(2);
    while !pending.is_empty() {
        require(
            a <= cap && a < *n,
            "no witness was found for a factor of N - 1",
        )?;
        let exponent = Integer::from(n - 1u32) / product(&pending);
        let mut served = Vec::new();
        descend(
            &budget.power(&a, &exponent, n)?,
            &pending,
            n,
            budget,
            &mut served,
        )?;
        let mut served = served.into_iter();
        let done = pending.extract_if(.., |_| served.next() == Some(true));
        found.extend(done.map(|p| (p, a.clone())));
        require(
            pending.is_empty() || passes_strong_test(n, &a, budget)?,
            COMPOSITE,
        )?;
        a.next_prime_mut();
    }
    Ok(found)
}

fn product(primes: &[Integer]) -> Integer {
    match primes {
        [_, _, ..] => {
            let (left, right) = primes.split_at(primes.len() / 2);
            product(left) * product(right)
        }
        _ => primes.iter().product(),
    }
}

/// Given `a^((n-1)/P)` for the product `P` of `primes`, notes for each `p` whether `a^((n-1)/p)` differs
/// from 1. Halving the list costs `log k` full powers for `k` primes, instead of `k`.
fn descend(
    power: &Integer,
    primes: &[Integer],
    n: &Integer,
    budget: &Budget,
    served: &mut Vec<bool>,
) -> Result<()> {
    if primes.len() == 1 {
        served.push(*power != 1);
        return Ok(());
    }
    let (left, right) = primes.split_at(primes.len() / 2);
    descend(
        &budget.power(power, &product(right), n)?,
        left,
        n,
        budget,
        served,
    )?;
    descend(
        &budget.power(power, &product(left), n)?,
        right,
        n,
        budget,
        served,
    )
}

fn passes_strong_test(n: &Integer, a: &Integer, budget: &Budget) -> Result<bool> {
    let minus_one = Integer::from(n - 1u32);
    let (odd, twos) = minus_one.clone().remove_factor(&Integer::from(2));
    let mut power = budget.power(a, &odd, n)?;
    if power == 1 {
        return Ok(true);
    }
    for _ in 0..twos {
        if power == minus_one {
            return Ok(true);
        }
        budget.check_time()?;
        power = power.square() % n;
    }
    Ok(false)
}
