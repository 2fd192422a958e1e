//! **Theorem** (Lenstra and Pomerance, *Primality testing with Gaussian periods*, 2019). Let
//! `F = X^d + f` with `3d > L^2`, and `B = floor((d L^2 / 3)^(1/2))`. Let no prime up to `B` divide
//! `n`. In `A = (Z/n)[X] / (F)` let `F(X^n) = 0` and `X^(n^d) = X`, let `X^(n^(d/l)) - X` be a unit
//! for each prime `l` that divides `d`, and `(X+b)^n = X^n + b` for `1 <= b <= B`. Then `n` is a
//! power of a prime.

use super::congruences::hold_in_ring;
use super::divisors::{has_no_prime_up_to, prime_divisors};
use crate::options::Options;
use crate::polynomials::packed::PackedRing;
use crate::polynomials::plain::{Polynomials, with_leading_one};
use crate::powers::power;
use crate::refusal::{Check, require};
use rug::Integer;

/// `f` has the `d` coefficients of `F` below its leading 1, constant first.
pub fn check(n: &Integer, f: &[Integer], options: &Options) -> Check {
    let (d, l_squared) = (f.len() as u64, u64::from(n.significant_bits()).pow(2));
    let bound = u32::try_from((d * l_squared / 3).isqrt()).expect("within the limits");
    // Condition 1
    require(f.iter().all(|c| c < n), "the coefficients are below n")?;
    // Condition 2. So `d >= 2`.
    require(3 * d > l_squared, "3d > L^2")?;
    // Condition 3
    require(!n.is_perfect_power(), "n is not a perfect power")?;
    // Condition 4
    let is_rough = has_no_prime_up_to(n, bound, options)?;
    require(is_rough, "no prime up to B divides n")?;

    let ring = PackedRing::general(n, f, options)?;
    let (f, x) = (with_leading_one(f), ring.term(1, 1));
    let x_to_n = ring.linear_power(0, n)?;
    // Condition 5
    require(ring.evaluate(&f, &x_to_n)? == 0, "F(X^n) = 0")?;
    // So `sigma: X -> X^n` is a homomorphism of `A`, and `X^(n^k) = sigma^k(X)`. If that is the
    // polynomial `g`, then `sigma^(k+j)(X) = g(sigma^j(X))`: the powers of `sigma` compose.
    let compose = |g: &Integer, h: &Integer| ring.evaluate(&ring.unpack(g), h);
    let x_to_n_to = |k: u64| power(&x_to_n, &k.into(), 1, x.clone(), compose);
    // Condition 6
    require(x_to_n_to(d)? == x, "X^(n^d) = X")?;
    let polynomials = Polynomials { n, options };
    for l in prime_divisors(d) {
        // Condition 7
        let difference = ring.add(&x_to_n_to(d / l)?, &ring.term(-1, 1))?;
        let is_unit = polynomials.are_coprime(&f, &ring.unpack(&difference))?;
        require(is_unit, "X^(n^(d/l)) - X is a unit")?;
    }
    // Condition 8
    let shifts: Vec<_> = (1..=i64::from(bound)).collect();
    let hold = hold_in_ring(&ring, &x_to_n, &shifts)?;
    require(hold, "each polynomial congruence holds")
}
