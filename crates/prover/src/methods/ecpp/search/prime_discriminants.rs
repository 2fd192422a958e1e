//! The prime discriminants: -4, 8, -8, and `±p = 1 (mod 4)` for the odd primes `p`.

use crate::number::primes;
use crate::stop::Stop;
use rug::Integer;

/// One value for each prime discriminant up to a bound.
pub(super) struct ByPrime<T>(pub Vec<T>);

impl<T: Clone> ByPrime<T> {
    pub fn new(bound: u32, value: T) -> Self {
        Self(vec![value; bound as usize + 1])
    }

    /// The index is the absolute value. Only 8 and -8 share one, so -8 takes the unused 6.
    pub fn at(&mut self, prime: i16) -> &mut T {
        let index = if prime == -8 { 6 } else { prime.unsigned_abs() };
        &mut self.0[usize::from(index)]
    }
}

/// Those up to `bound` that are squares modulo `n`, which exceeds the bound.
pub(super) fn squares(n: &Integer, bound: u32) -> Result<Vec<i16>, Stop> {
    let mut squares = match n.mod_u(8) {
        1 => vec![-4, 8, -8],
        3 => vec![-8],
        5 => vec![-4],
        _ => vec![8],
    };
    // Four primes share one long division.
    for four in primes::up_to(bound).split_off(1).chunks(4) {
        let product: u64 = four.iter().map(|&p| u64::from(p)).product();
        let remainder = Integer::from(n % product).to_u64_wrapping();
        for &p in four {
            // By reciprocity, ±p = 1 (mod 4) is a square modulo n if and only if n is one modulo p.
            match (remainder % u64::from(p)) as u32 {
                0 => return Err(Stop::factor(p)),
                rest if is_square(rest, p) => {
                    squares.push(if p % 4 == 1 { p as i16 } else { -(p as i16) })
                }
                _ => {}
            }
        }
    }
    Ok(squares)
}

/// Whether `0 < x < p` is a square modulo the odd prime `p`, by the binary algorithm for Jacobi's
/// symbol. On numbers this small it takes a fraction of the time of GMP's.
fn is_square(mut x: u32, mut p: u32) -> bool {
    // The lowest bit counts the changes of sign.
    let mut flips = 0;
    while x != 0 {
        let twos = x.trailing_zeros();
        x >>= twos;
        flips ^= twos & ((p >> 1) ^ (p >> 2));
        flips ^= u32::from(x < p) & ((x & p) >> 1);
        (x, p) = (x.abs_diff(p), x.min(p));
    }
    flips & 1 == 0
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::number::random::Random;

    #[test]
    fn the_squares_are_those_of_gmp() {
        let mut random = Random::new("squares", &Integer::ZERO);
        let odd = primes::up_to(32_767)
            .split_off(1)
            .into_iter()
            .map(|p| p as i16);
        let signed = odd.map(|p| if p % 4 == 1 { p } else { -p });
        let all: Vec<i16> = [-4, 8, -8].into_iter().chain(signed).collect();
        for _ in 0..20 {
            let n = random.bits(100).next_prime();
            let expected = all
                .iter()
                .copied()
                .filter(|&p| Integer::from(p).jacobi(&n) == 1);
            assert_eq!(squares(&n, 32_767), Ok(expected.collect()));
            assert_eq!(squares(&(n * 101u32), 200), Err(Stop::factor(101u32)));
        }
    }
}
