//! Euclid's algorithm stopped part of the way, a word at a time (Lehmer's method).

use crate::kernel::lehmer::Lehmer;
use crate::path::Path;
use rug::Integer;
use rug::integer::Order;

/// Fewer runs than this are quicker one at a time than on the lanes.
const LEAST_RUNS: usize = 3;

/// [`first_remainder_at_most`] for each of `bs`, up to 32 side by side.
///
/// # Panics
/// Unless `a > b >= 0` for each `b`, and `a > bound >= 0`.
pub fn first_remainders_at_most(a: &Integer, bs: &[Integer], bound: &Integer) -> Vec<Integer> {
    on_lanes(Path::current().lehmer(), a, bs, bound)
}

fn on_lanes(lehmer: Option<Lehmer>, a: &Integer, bs: &[Integer], bound: &Integer) -> Vec<Integer> {
    assert!(bs.iter().chain([bound]).all(|b| a > b && !b.is_negative()));
    let mut remainders = Vec::with_capacity(bs.len());
    for bs in bs.chunks(lehmer.map_or(1, Lehmer::lanes)) {
        match lehmer.filter(|_| bs.len() >= LEAST_RUNS) {
            Some(lehmer) => remainders.extend(lehmer.remainders(a, bs, bound)),
            None => remainders.extend_from_slice(bs),
        }
    }
    // These are the runs that the lanes have not taken, or not finished.
    for (remainder, b) in remainders.iter_mut().zip(bs).filter(|(r, _)| **r > *bound) {
        *remainder = first_remainder_at_most(a, b, bound);
    }
    remainders
}

/// The first of `b`, `a mod b`, `b mod (a mod b)`, ... that is at most `bound`.
///
/// # Panics
/// Unless `a > b >= 0` and `bound >= 0`.
pub fn first_remainder_at_most(a: &Integer, b: &Integer, bound: &Integer) -> Integer {
    assert!(a > b && !b.is_negative() && !bound.is_negative());
    let (mut a, mut b) = (a.clone(), b.clone());
    while b > *bound {
        if a.significant_bits() > 128 {
            run_on_words(&mut a, &mut b, bound);
        }
        if b > *bound {
            a %= &b;
            std::mem::swap(&mut a, &mut b);
        }
    }
    b
}

/// Advances `(a, b)` for as long as the leading words settle the quotients, keeping `a > bound`.
fn run_on_words(a: &mut Integer, b: &mut Integer, bound: &Integer) {
    let (mut x, mut y) = (a.as_limbs().to_vec(), b.as_limbs().to_vec());
    y.resize(x.len(), 0);
    while x.len() > 1 {
        let top = x.len() - 1;
        let shift = x[top].leading_zeros();
        let lead = |words: &[u64]| {
            let word = |i: usize| u128::from(words.get(i).copied().unwrap_or(0));
            ((word(top) << 64 | word(top - 1)) << shift >> 64) as u64
        };
        let Some(matrix) = quotients(lead(&x), lead(&y), lead(bound.as_limbs())) else {
            break;
        };
        apply(matrix, &mut x, &mut y);
        if x[top] == 0 {
            x.pop();
            y.pop();
        }
    }
    a.assign_digits(&x, Order::Lsf);
    b.assign_digits(&y, Order::Lsf);
}

/// The matrix of those steps on the leading words that hold for the whole numbers too, if any.
///
/// A remainder of the whole numbers differs from that of the words by less than its cofactor `v`.
/// So a step is right if its remainder exceeds `v` and falls short of the one before by `v + v'`
/// (Jebelean's condition). No step is taken from a remainder that may be at most the bound.
fn quotients(mut x: u64, mut y: u64, bound: u64) -> Option<[i64; 4]> {
    let (mut u0, mut v0, mut u1, mut v1) = (1u64, 0u64, 0u64, 1u64);
    let mut sign = 1;
    while y >> 32 != 0 && y - v1 > bound {
        let (q, r) = (x / y, x % y);
        let (u2, v2) = (u0 + q * u1, v0 + q * v1);
        if r < v2 || y - r < v1 + v2 {
            break;
        }
        (x, y, u0, v0, u1, v1, sign) = (y, r, u1, v1, u2, v2, -sign);
    }
    let [u0, v0, u1, v1] = [u0, v0, u1, v1].map(|entry| sign * entry as i64);
    (v0 != 0).then_some([u0, -v0, -u1, v1])
}

fn apply([a, b, c, d]: [i64; 4], x: &mut [u64], y: &mut [u64]) {
    let (mut carry_x, mut carry_y) = (0i128, 0i128);
    for (x, y) in x.iter_mut().zip(y) {
        let (old_x, old_y) = (i128::from(*x), i128::from(*y));
        carry_x += i128::from(a) * old_x + i128::from(b) * old_y;
        carry_y += i128::from(c) * old_x + i128::from(d) * old_y;
        (*x, *y) = (carry_x as u64, carry_y as u64);
        (carry_x, carry_y) = (carry_x >> 64, carry_y >> 64);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{Random, power_of_two};

    fn kernels() -> impl Iterator<Item = Lehmer> {
        let real = [Path::Avx2, Path::Ifma].map(Path::lehmer);
        real.into_iter().flatten().chain([Lehmer::MODEL])
    }

    fn by_division(a: &Integer, bs: &[Integer], bound: &Integer) -> Vec<Integer> {
        let run = |b: &Integer| {
            let (mut a, mut b) = (a.clone(), b.clone());
            while b > *bound {
                (a, b) = (b.clone(), a % b);
            }
            b
        };
        bs.iter().map(run).collect()
    }

    #[test]
    fn the_lanes_finish_random_runs_by_themselves() {
        let mut random = Random(11);
        for bits in (50..200).chain([511, 1024, 2049, 4100]) {
            let a = random.odd(bits);
            let bound = a.clone().sqrt();
            for lehmer in kernels() {
                let count = lehmer.lanes() - bits as usize % 3;
                let bs: Vec<_> = (0..count).map(|_| random.bits(bits) % &a).collect();
                let expected = by_division(&a, &bs, &bound);
                assert_eq!(lehmer.remainders(&a, &bs, &bound), expected, "{bits}");
            }
        }
    }

    #[test]
    fn extreme_quotients_and_bounds_give_the_remainders_of_division() {
        let mut random = Random(12);
        for bits in [2, 3, 9, 28, 56, 112, 113, 140, 300, 700] {
            for a in [random.odd(bits), power_of_two(bits) - 1u32] {
                // Near `a p/q`, small quotients are followed by one of any size.
                let mut bs = vec![Integer::ZERO, Integer::from(1), a.clone() - 1u32];
                for size in 0..150 {
                    let q = random.odd(1 + size % 50);
                    let near = random.bits(50) % &q * &a / q;
                    bs.push((near + random.bits(bits.saturating_sub(size))) % &a);
                }
                // The golden ratio has only the quotient 1.
                bs.push(((a.clone().square() * 5u32).sqrt() - &a) / 2u32);
                let root = a.clone().sqrt();
                let exact = by_division(&a, &bs[100..], &root).remove(0);
                let below = (exact.clone() - 1u32).abs();
                for bound in [root, exact, below, Integer::ZERO, a.clone() - 1u32] {
                    let expected = by_division(&a, &bs, &bound);
                    for lehmer in kernels().map(Some).chain([None]) {
                        assert_eq!(on_lanes(lehmer, &a, &bs, &bound), expected, "{bits}");
                    }
                }
            }
        }
    }
}
