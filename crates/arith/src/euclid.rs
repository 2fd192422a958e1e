//! Euclid's algorithm stopped part of the way, a word at a time (Lehmer's method).

use rug::Integer;
use rug::integer::Order;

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
