//! **Theorem** (Lenstra, *Galois theory and primality testing*, 1985). In
//! `A = (Z/n)[X] / (X^t + f)` let `alpha^s = 1`, and `alpha^(s/p) - 1` be a unit for each prime `p`
//! that divides `s`. If the product of `Y - alpha^(n^i)` over `0 <= i < t` has its coefficients in
//! `Z/n`, then every prime divisor of `n` is `n^i` modulo `s` for some `0 <= i < t`.
//!
//! So with `s^2 > n`, a composite `n` has one of these residues as a proper divisor.

use super::divisors::some_power_divides;
use crate::options::Options;
use crate::polynomials::plain::{Polynomial, Polynomials, one, with_leading_one};
use crate::powers::{WIDEST, power};
use crate::refusal::{Check, require};
use crate::steps::factored::{each_cofactor_power, factored_part};
use rug::Integer;

pub struct FiniteField<'a> {
    pub n: &'a Integer,
    /// The `t` coefficients below the leading 1, constant first.
    pub f: &'a [Integer],
    pub alpha: &'a [Integer],
    pub s: &'a Integer,
    /// The prime divisors of `s`.
    pub factors: &'a [Integer],
}

impl FiniteField<'_> {
    pub fn check(self, options: &Options) -> Check {
        let (n, s, t) = (self.n, self.s, self.f.len());
        // Condition 1
        let fits = t >= 1 && self.alpha.len() == t;
        require(fits, "f and alpha have t >= 1 terms")?;
        // Condition 2
        let reduced = self.f.iter().chain(self.alpha).all(|c| c < n);
        require(reduced, "the coefficients are below n")?;
        // Condition 3
        require(s.clone().square() > *n, "s^2 > n")?;
        // Condition 4
        let primes = Vec::from_iter(self.factors);
        let is_complete = factored_part(s, &primes, options)? == *s;
        require(is_complete, "each prime divisor of s is listed")?;

        let polynomials = Polynomials { n, options };
        let f = with_leading_one(self.f);
        let alpha = polynomials.reduce(self.alpha.to_vec())?;
        let mul = |x: &Polynomial, y: &Polynomial| polynomials.rem(polynomials.mul(x, y)?, &f);
        let raise = |x: &Polynomial, e: &Integer| power(x, e, WIDEST, one(), mul);
        // Condition 5
        require(raise(&alpha, s)? == one(), "alpha^s = 1")?;

        // Condition 6. `product` lists the coefficients in `Y`, highest first.
        let (mut product, mut root) = (vec![one()], alpha.clone());
        for degree in 1..=t {
            // Times `Y - root`.
            product.push(Vec::new());
            for k in (1..=degree).rev() {
                product[k] = polynomials.sub(&product[k], &mul(&product[k - 1], &root)?)?;
            }
            // Since `alpha^s = 1`, this is `root^n`.
            root = raise(&root, &(n.clone() % s))?;
        }
        let is_rational = product.iter().all(|c| c.len() <= 1);
        require(is_rational, "the product has its coefficients in Z/n")?;

        each_cofactor_power(&alpha, s, &primes, options, &raise, &|x, _| {
            // Condition 7
            let is_unit = polynomials.are_coprime(&f, &polynomials.sub(&x, &one())?)?;
            require(is_unit, "alpha^(s/p) - 1 is a unit")
        })?;
        // Condition 8
        let found = some_power_divides(n, s, t as u64, options)?;
        require(!found, "no n^i mod s divides n")
    }
}
