//! **Theorem** (Brillhart, Lehmer and Selfridge 1975, Theorem 5, with `m = 1`). Let every prime
//! divisor of `n` be 1 modulo the even `F`, with `(n-1)/F = 2Fs + r` prime to `F` and
//! `0 <= r < 2F`. If `n < (F+1)(2F^2 + (r-1)F + 1)`, then `n` is prime exactly when `s = 0` or
//! `r^2 - 8s` is not a square.

use super::{pocklington::minus_side, *};

pub fn check(n: &Integer, factors: &[Witness], work: &Work) -> Check {
    require(factors.iter().any(|factor| factor.p == 2), "2 is listed")?;
    let f = minus_side(n, factors, work)?;
    let (s, r) = ((n.clone() - 1u32) / &f).div_rem(f.clone() * 2);
    let bound = ((f.clone() * 2 + &r - 1) * &f + 1) * (f + 1);
    require(*n < bound, "n < (F+1)(2F^2 + (r-1)F + 1)")?;
    let splits = s != 0 && (r.square() - s * 8u32).is_perfect_square();
    require(!splits, "s = 0 or r^2 - 8s is not a square")
}
