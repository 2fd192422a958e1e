//! Polynomials modulo `n` as lists of coefficients, with Euclid's algorithm.
//!
//! A coefficient is dropped only if it is 0 modulo `n`, and a divisor's leading coefficient must
//! have an inverse. So each quotient, remainder and gcd is also the one modulo each prime divisor
//! of `n`. Where an inverse is lacking `n` is composite, and the computation stops.

use super::products::product;
use crate::options::Options;
use crate::refusal::{Check, Stop};
use rug::Integer;
use rug::ops::RemRoundingAssign;
use std::mem::{swap, take};

/// The coefficients, constant first, each in `0..n`. The last is not 0, so zero is the empty list.
pub(crate) type Polynomial = Vec<Integer>;

/// A remainder of Euclid's algorithm, then any cofactors that are kept beside it.
type Row<const N: usize> = [Polynomial; N];

const NO_INVERSE: Stop = Stop::Fails("a leading coefficient has an inverse");

/// The condition under test counts as false if its computation met a coefficient with no inverse.
pub(crate) fn false_if_no_inverse(outcome: Check<bool>) -> Check<bool> {
    if outcome == Err(NO_INVERSE) {
        return Ok(false);
    }
    outcome
}

pub(crate) fn one() -> Polynomial {
    vec![Integer::from(1)]
}

/// `X^d + f`, for the `d` coefficients of `f`.
pub(crate) fn with_leading_one(f: &[Integer]) -> Polynomial {
    [f, &one()].concat()
}

/// The ring `(Z/n)[X]`.
pub(crate) struct Polynomials<'a> {
    pub n: &'a Integer,
    pub options: &'a Options,
}

impl Polynomials<'_> {
    /// The polynomial with these integers as its coefficients.
    pub fn reduce(&self, mut x: Vec<Integer>) -> Check<Polynomial> {
        for coefficient in &mut x {
            self.options.check_time()?;
            coefficient.rem_euc_assign(self.n);
        }
        while x.last().is_some_and(Integer::is_zero) {
            x.pop();
        }
        Ok(x)
    }

    pub fn add(&self, x: &[Integer], y: &[Integer]) -> Check<Polynomial> {
        let mut sums = x.to_vec();
        sums.resize(x.len().max(y.len()), Integer::ZERO);
        for (sum, y_i) in sums.iter_mut().zip(y) {
            *sum += y_i;
        }
        self.reduce(sums)
    }

    pub fn sub(&self, x: &[Integer], y: &[Integer]) -> Check<Polynomial> {
        self.add(x, &Vec::from_iter(y.iter().map(|c| -c.clone())))
    }

    pub fn mul(&self, x: &[Integer], y: &[Integer]) -> Check<Polynomial> {
        self.reduce(product(x, y, self.options)?)
    }

    /// The inverse of the leading coefficient of `x != 0`.
    fn inverse_of_lead(&self, x: &[Integer]) -> Check<Integer> {
        let inverse = x.last().and_then(|lead| lead.invert_ref(self.n));
        inverse.map(Integer::from).ok_or(NO_INVERSE)
    }

    pub fn monic(&self, x: &[Integer]) -> Check<Polynomial> {
        self.mul(x, &[self.inverse_of_lead(x)?])
    }

    /// The quotient and the remainder, by long division. `x` need not be reduced.
    fn div_rem(&self, mut x: Vec<Integer>, divisor: &[Integer]) -> Check<(Polynomial, Polynomial)> {
        let inverse = self.inverse_of_lead(divisor)?;
        let degree = divisor.len() - 1;
        let lower_terms = divisor[..degree].iter().enumerate();
        let terms: Vec<_> = lower_terms.filter(|(_, c)| !c.is_zero()).collect();
        let mut quotient = Vec::new();
        while x.len() > degree {
            self.options.check_time()?;
            let top = x.pop().expect("x is not empty") * &inverse % self.n;
            let shift = x.len() - degree;
            for &(i, c) in &terms {
                x[shift + i] -= &top * c;
            }
            quotient.push(top);
        }
        quotient.reverse();
        Ok((self.reduce(quotient)?, self.reduce(x)?))
    }

    pub fn div(&self, x: Vec<Integer>, divisor: &[Integer]) -> Check<Polynomial> {
        Ok(self.div_rem(x, divisor)?.0)
    }

    pub fn rem(&self, x: Vec<Integer>, divisor: &[Integer]) -> Check<Polynomial> {
        Ok(self.div_rem(x, divisor)?.1)
    }

    /// Whether Euclid's algorithm on the monic `a` and `b` ends in a unit, so that they generate 1.
    pub fn are_coprime(&self, a: &[Integer], b: &[Integer]) -> Check<bool> {
        let last_row = self.euclid([a.to_vec()], [b.to_vec()]);
        false_if_no_inverse(last_row.map(|[gcd]| gcd == one()))
    }

    /// `[gcd, s, t]` with `gcd = s a + t b` monic, for `a != 0`. Each row has that form.
    pub fn bezout(&self, a: &[Integer], b: &[Integer]) -> Check<Row<3>> {
        self.euclid([a.to_vec(), one(), vec![]], [b.to_vec(), vec![], one()])
    }

    /// The last row whose remainder is not zero, scaled to make that remainder monic.
    fn euclid<const N: usize>(&self, mut previous: Row<N>, mut row: Row<N>) -> Check<Row<N>> {
        while !row[0].is_empty() {
            let (quotient, remainder) = self.div_rem(take(&mut previous[0]), &row[0])?;
            previous[0] = remainder;
            for i in 1..N {
                previous[i] = self.sub(&previous[i], &self.mul(&quotient, &row[i])?)?;
            }
            swap(&mut previous, &mut row);
        }
        let inverse = [self.inverse_of_lead(&previous[0])?];
        for entry in &mut previous {
            *entry = self.mul(entry, &inverse)?;
        }
        Ok(previous)
    }
}
