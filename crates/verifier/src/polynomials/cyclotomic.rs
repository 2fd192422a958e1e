//! The ring `(Z/n)[z]`, where `z` is a root of the cyclotomic polynomial of order `m = p^k`.
//!
//! That polynomial is the sum of `z^(jm/p)` over `0 <= j < p`. Its degree is `m - m/p`.

use super::plain::{Polynomial, Polynomials, one};
use super::products::product;
use crate::powers::{WIDEST, power};
use crate::refusal::Check;
use rug::Integer;

pub(crate) struct Cyclotomic<'a> {
    pub polynomials: Polynomials<'a>,
    pub p: usize,
    pub m: usize,
}

impl Cyclotomic<'_> {
    /// The element `sum c_i z^i`, as its one polynomial of degree below `m - m/p`.
    pub fn element(&self, mut c: Vec<Integer>) -> Check<Polynomial> {
        let (m, stride) = (self.m, self.m / self.p);
        c.resize(c.len().max(m), Integer::ZERO);
        // `z^m = 1`.
        for (i, high) in c.split_off(m).into_iter().enumerate() {
            c[i % m] += high;
        }
        // `z^(m - stride + i)` is minus the sum of the lower `z^j` with `j = i (mod stride)`.
        let top = c.split_off(m - stride);
        for (j, c_j) in c.iter_mut().enumerate() {
            *c_j -= &top[j % stride];
        }
        self.polynomials.reduce(c)
    }

    /// `z^i`.
    pub fn root(&self, i: usize) -> Check<Polynomial> {
        self.element([vec![Integer::ZERO; i], one()].concat())
    }

    /// `sigma_x^-1(a)` for `x` prime to `p`. It sends `z^(ix)` to `z^i`.
    pub fn conjugate(&self, a: &[Integer], x: usize) -> Check<Polynomial> {
        let coefficient = |i| a.get(i * x % self.m).cloned().unwrap_or_default();
        self.element((0..self.m).map(coefficient).collect())
    }

    pub fn mul(&self, a: &[Integer], b: &[Integer]) -> Check<Polynomial> {
        self.element(product(a, b, self.polynomials.options)?)
    }

    pub fn pow(&self, a: &Polynomial, e: impl Into<Integer>) -> Check<Polynomial> {
        power(a, &e.into(), WIDEST, one(), |x, y| self.mul(x, y))
    }
}
