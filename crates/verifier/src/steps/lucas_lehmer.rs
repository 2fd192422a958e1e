//! **Theorem** (Lucas 1878, Lehmer 1930). Let `n = 2^L - 1` with `L >= 3`, `u_0 = 4` and
//! `u_(k+1) = u_k^2 - 2`. If `n` divides `u_(L-2)`, then `n` is prime.

use super::*;

pub fn check(n: &Integer, work: &Work) -> Check {
    let bits = n.significant_bits();
    let is_mersenne = bits >= 3 && n.count_ones() == Some(bits);
    require(is_mersenne, "n = 2^L - 1 with L >= 3")?;
    let (mut u, mut square) = (Integer::from(4), Integer::new());
    for _ in 2..bits {
        work.tick()?;
        // `2^L = 1 (mod n)`, so the high bits are added to the low ones. `|u| < n` throughout.
        square.assign(u.square_ref());
        u.assign(&square >> bits);
        square.keep_bits_mut(bits);
        u += &square;
        u -= 2;
        if u >= *n {
            u -= n;
        }
    }
    require(u == 0, "the sequence ends at 0")
}
