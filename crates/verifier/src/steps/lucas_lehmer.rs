//! **Theorem** (Lucas 1878, Lehmer 1930). Let `n = 2^L - 1` with `L >= 3`, `u_0 = 4` and
//! `u_(k+1) = u_k^2 - 2`. If `n` divides `u_(L-2)`, then `n` is prime.

use crate::modulus::Modulus;
use crate::options::Options;
use crate::refusal::{Check, require};
use rug::Integer;

pub fn check(n: &Integer, options: &Options) -> Check {
    let bits = n.significant_bits();
    // Condition 1
    let is_mersenne = bits >= 3 && n.count_ones() == Some(bits);
    require(is_mersenne, "n = 2^L - 1 with L >= 3")?;
    let modulus = Modulus::new(n, options);
    let mut u = Integer::from(4);
    for _ in 0..bits - 2 {
        u = modulus.reduce(u.square() - 2u32)?;
    }
    // Condition 2
    require(u == 0, "the sequence ends at 0")
}
