//! How many discriminants a cofactor would have to choose from, as the next level.
//!
//! A level can use only those whose prime discriminants are all squares. The smallest primes occur
//! in so many that the supply of orders varies about tenfold from number to number. Each `p*` that
//! is a square multiplies it by about `exp(1/√p)`.

use rug::Integer;

const PRIMES: [u64; 14] = [3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47];

/// Bit `r` is set if `r` is a square modulo the prime, and not 0.
const SQUARES: [u64; PRIMES.len()] = {
    let (mut squares, mut index) = ([0; PRIMES.len()], 0);
    while index < PRIMES.len() {
        let mut root = 1;
        while root < PRIMES[index] {
            squares[index] |= 1 << (root * root % PRIMES[index]);
            root += 1;
        }
        index += 1;
    }
    squares
};

/// The cofactor `order / s` modulo 8 and the small primes, which is all that its supply depends on.
pub(super) fn residue(order: &Integer, s: &Integer) -> u64 {
    let modulus = Integer::from(s * (8 * PRIMES.iter().product::<u64>()));
    (order % modulus / s).to_u64_wrapping()
}

/// The logarithm of the supply for a cofactor with the [`residue`] `q`. Its mean is zero.
pub(super) fn log_supply(q: u64) -> f64 {
    // The squares among -4, 8 and -8 are all three, only the first, or only one of the others.
    let even = match q % 8 {
        1 => 0.4,
        5 => -0.04,
        _ => -0.18,
    };
    let odd = PRIMES.iter().zip(SQUARES).map(|(&p, squares)| {
        let share = if squares >> (q % p) & 1 == 1 {
            0.5
        } else {
            -0.5
        };
        share / (p as f64).sqrt()
    });
    even + odd.sum::<f64>()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::number::class::Table;
    use crate::number::random::Random;

    /// The expected orders from the first table's discriminants of low degree and small primes.
    fn supply(q: &Integer) -> f64 {
        let is_usable = |&p: &i16| p.abs() < 300 && Integer::from(p).jacobi(q) == 1;
        let of_degree = |degree| {
            let all = Table::built_in().of_degree(degree).iter();
            let usable = all.filter(|d| d.primes().iter().all(is_usable));
            2.0 * usable.count() as f64 / f64::from(degree)
        };
        (1..=8).map(of_degree).sum()
    }

    #[test]
    fn the_estimate_explains_most_of_the_variance_of_the_table() {
        let mut random = Random::new("supply", &Integer::ZERO);
        let pair = |_| {
            let (q, s) = (random.bits(100).next_prime(), random.bits(70) + 1u32);
            (
                log_supply(residue(&Integer::from(&q * &s), &s)),
                supply(&q).ln(),
            )
        };
        let (estimates, counts): (Vec<f64>, Vec<f64>) = (0..40).map(pair).unzip();
        let variance = |values: &[f64]| {
            let mean = values.iter().sum::<f64>() / 40.0;
            values.iter().map(|x| (x - mean).powi(2)).sum::<f64>() / 40.0
        };
        let errors: Vec<f64> = counts.iter().zip(estimates).map(|(x, y)| x - y).collect();
        let (before, after) = (variance(&counts), variance(&errors));
        assert!(after < 0.25 * before, "{before} fell to {after}");
    }
}
