//! The five claims, given a way to tell which numbers are established as prime.

use crate::numbers::{distinct, is_proper_divisor, passes_strong_test, pow_mod, product};
use crate::refusal::{Check, require};
use crate::{Claim, Evidence, Options};
use rug::Integer;

pub(crate) fn check(claim: &Claim, is_prime: impl Fn(&Integer) -> bool, work: &Options) -> Check {
    let proved = "n is a prime below 2^64 or proved by a step";
    match claim {
        Claim::Prime { n } => require(is_prime(n), proved),
        Claim::SafePrime { n } => {
            require(n.is_odd(), "n is odd")?;
            require(is_prime(n), proved)?;
            require(is_prime(&(n.clone() >> 1)), "(n-1)/2 is proved prime")
        }
        Claim::RsaModulus { n, primes } => {
            require(primes.len() >= 2, "there are two or more primes")?;
            require(distinct(primes), "the primes are distinct")?;
            for p in primes {
                work.tick()?;
                require(is_prime(p), "each prime is proved")?;
            }
            let multiplies = product(primes, n).is_some_and(|product| product == *n);
            require(multiplies, "the product of the primes is n")
        }
        Claim::DhGroup { p, q, g } => {
            let order = p.clone() - 1u32;
            require(is_prime(p), "p is proved prime")?;
            require(is_prime(q), "q is proved prime")?;
            require(order.is_divisible(q), "q divides p-1")?;
            require(*g > 1 && *g < order, "1 < g < p-1")?;
            require(pow_mod(g, q, p, work)? == 1, "g^q = 1 (mod p)")
        }
        Claim::Composite { n, evidence } => match evidence {
            Evidence::Factor(d) => require(is_proper_divisor(d, n), "1 < factor < n divides n"),
            Evidence::Witness(a) => {
                require(n.is_odd(), "n is odd")?;
                require(*a > 1 && *a < n.clone() - 1, "1 < witness < n-1")?;
                require(!passes_strong_test(n, a, work)?, "n fails the strong test")
            }
        },
    }
}
