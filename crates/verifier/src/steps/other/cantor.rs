//! The group law on the Jacobian of `Y^2 = F`, with `F` monic of degree 5 (Cantor, *Computing in
//! the Jacobian of a hyperelliptic curve*, 1987).
//!
//! [`Polynomials`] stops at any leading coefficient that has no inverse. So each degree and each
//! branch is the same modulo every prime divisor of `n`, and so is the result.

use crate::polynomials::plain::{Polynomial, Polynomials, one};
use crate::powers::{WIDEST, power};
use crate::refusal::Check;
use rug::Integer;

/// A Mumford pair: `u` is monic and divides `F - v^2`, and `deg v < deg u <= 2`.
#[derive(Clone, PartialEq, Eq)]
pub struct Divisor {
    pub u: Polynomial,
    pub v: Polynomial,
}

impl Divisor {
    pub fn zero() -> Self {
        let (u, v) = (one(), Vec::new());
        Self { u, v }
    }
}

pub struct Jacobian<'a> {
    pub ring: Polynomials<'a>,
    pub f: Polynomial,
}

impl Jacobian<'_> {
    pub fn multiply(&self, divisor: &Divisor, k: &Integer) -> Check<Divisor> {
        power(divisor, k, WIDEST, Divisor::zero(), |a, b| self.add(a, b))
    }

    /// The sum of `a = (u1, v1)` and `b = (u2, v2)`, equal or not.
    fn add(&self, a: &Divisor, b: &Divisor) -> Check<Divisor> {
        let Self { ring, f } = self;
        // `g = gcd(u1, u2) = e1 u1 + e2 u2`, and `h = gcd(g, v1 + v2) = c1 g + c2 (v1 + v2)`.
        let [g, e1, e2] = &ring.bezout(&a.u, &b.u)?;
        let [h, c1, c2] = &ring.bezout(g, &ring.add(&a.v, &b.v)?)?;

        // `u = u1 u2 / h^2`.
        let mut u = ring.div(ring.mul(&a.u, &b.u)?, &ring.mul(h, h)?)?;
        // `v = ((c1 (e1 u1 v2 + e2 u2 v1) + c2 (v1 v2 + F)) / h) mod u`.
        let e1_u1_v2 = ring.mul(&ring.mul(e1, &a.u)?, &b.v)?;
        let e2_u2_v1 = ring.mul(&ring.mul(e2, &b.u)?, &a.v)?;
        let c1_term = ring.mul(c1, &ring.add(&e1_u1_v2, &e2_u2_v1)?)?;
        let c2_term = ring.mul(c2, &ring.add(&ring.mul(&a.v, &b.v)?, f)?)?;
        let mut v = ring.rem(ring.div(ring.add(&c1_term, &c2_term)?, h)?, &u)?;

        // While `deg u > 2`: `u <- (F - v^2) / u`, made monic, and `v <- -v mod u`.
        while u.len() > 3 {
            u = ring.monic(&ring.div(ring.sub(f, &ring.mul(&v, &v)?)?, &u)?)?;
            v = ring.rem(ring.sub(&[], &v)?, &u)?;
        }
        Ok(Divisor { u, v })
    }
}
