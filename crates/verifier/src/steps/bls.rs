//! **Theorem** (Brillhart, Lehmer and Selfridge 1975, Theorem 5, with `m = 1`). Let every prime
//! divisor of `n` be 1 modulo the even `F`, with `(n-1)/F = 2Fs + r` prime to `F` and
//! `0 <= r < 2F`. If `n < (F+1)(2F^2 + (r-1)F + 1)`, then `n` is prime exactly when `s = 0` or
//! `r^2 - 8s` is not a square.

use super::pocklington::minus_side;
use crate::certificate::Witness;
use crate::options::Options;
use crate::refusal::{Check, require};
use rug::Integer;

pub fn check(n: &Integer, factors: &[Witness], options: &Options) -> Check {
    // Condition 1. It makes `(n-1)/F` odd, and so prime to `F`.
    require(factors.iter().any(|factor| factor.p == 2), "2 is listed")?;
    let f = minus_side(n, factors, options)?;
    let (s, r) = ((n.clone() - 1u32) / &f).div_rem(f.clone() * 2u32);
    // Condition 2
    let quadratic = f.clone().square() * 2u32 + (r.clone() - 1u32) * &f + 1u32;
    require(*n < (f + 1u32) * quadratic, "n < (F+1)(2F^2 + (r-1)F + 1)")?;
    // Condition 3
    let splits = s != 0 && (r.square() - s * 8u32).is_perfect_square();
    require(!splits, "s = 0 or r^2 - 8s is not a square")
}
