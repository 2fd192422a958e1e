//! The ring `(Z/n)[X] / (X^degree + f)`, for any `n > 1`.
//!
//! An element is one integer, its polynomial at `X = 2^(64 words)`, so that GMP multiplies
//! polynomials (Kronecker substitution). Coefficients are reduced: equal elements are equal
//! integers, and a constant is itself. A slot has room for a coefficient of a product plus one more.

use crate::numbers::{power, window_width};
use crate::{Options, refusal::Check};
use rug::{Complete, Integer, integer::Order::Lsf, ops::RemRounding, ops::RemRoundingAssign};

pub(crate) struct Ring<'a> {
    n: &'a Integer,
    degree: usize,
    /// The terms `(i, f_i)` of `f`, with `i < degree`. Those left out are 0.
    f: Vec<(usize, Integer)>,
    words: usize,
    /// The caller may set this to an `m >= degree` with `X^m = 1`, which speeds up products.
    pub period: Option<usize>,
    work: &'a Options,
}

impl<'a> Ring<'a> {
    pub fn new(n: &'a Integer, degree: usize, f: Vec<(usize, Integer)>, work: &'a Options) -> Self {
        let words = (2 * n.significant_bits() + degree.ilog2() + 1).div_ceil(64) as usize;
        Self {
            n,
            degree,
            f,
            words,
            period: None,
            work,
        }
    }

    /// The element `c X^i`, for `0 <= c < n`.
    pub fn term(&self, c: Integer, i: usize) -> Check<Integer> {
        self.reduce(c << (64 * self.words * i))
    }

    /// The element with these coefficients, constant first.
    pub fn element(&self, coefficients: impl Iterator<Item = Integer>) -> Check<Integer> {
        let mut packed = Vec::new();
        for (i, c) in coefficients.enumerate() {
            packed.resize((i + 1) * self.words, 0u64);
            let residue = c.rem_euc(self.n);
            residue.write_digits(&mut packed[i * self.words..], Lsf);
        }
        self.reduce(Integer::from_digits(&packed, Lsf))
    }

    /// The coefficients, constant first, up to the last that is not 0.
    pub fn coefficients(&self, x: &Integer) -> Vec<Integer> {
        let unpack = |slot| Integer::from_digits(slot, Lsf);
        let packed = x.to_digits::<u64>(Lsf);
        packed.chunks(self.words).map(unpack).collect()
    }

    pub fn sub(&self, x: &Integer, y: &Integer) -> Check<Integer> {
        self.reduce((self.n.clone() - 1u32) * y + x)
    }

    pub fn mul(&self, x: &Integer, y: &Integer) -> Check<Integer> {
        let mut product = (x * y).complete();
        if let Some(bits) = self.period.map(|m| 64 * self.words * m) {
            // A slot still holds at most `degree` products, one for each coefficient of `x`.
            product = (&product >> bits).complete() + product.keep_bits(bits as u32);
        }
        self.reduce(product)
    }

    pub fn pow(&self, x: &Integer, exponent: &Integer) -> Check<Integer> {
        // A product with a linear polynomial is cheap, and a table of its powers would not be.
        let is_linear = x.significant_digits::<u64>() <= 2 * self.words && self.degree > 2;
        let width = window_width(if is_linear {
            0
        } else {
            exponent.significant_bits()
        });
        power(x, exponent, width, &|x, y| self.mul(x, y))
    }

    /// Long division in place, from the top: slot `degree + j` ends as the quotient's coefficient
    /// `j`, so slot `k` loses `f_i` times slot `degree + k - i`. The low slots are the remainder.
    fn reduce(&self, x: Integer) -> Check<Integer> {
        let slots = x.significant_digits::<u64>().div_ceil(self.words);
        let mut packed = vec![0u64; slots * self.words];
        x.write_digits(&mut packed, Lsf);
        drop(x);
        let slot = |k: usize| k * self.words..(k + 1) * self.words;
        let (mut sum, mut quotient) = (Integer::new(), Integer::new());
        for k in (0..slots).rev() {
            if k % 64 == 0 {
                self.work.tick()?;
            }
            let reaches = |(i, _): &&(usize, Integer)| *i <= k && self.degree + k - i < slots;
            let mut terms = self.f.iter().filter(reaches).peekable();
            // A coefficient of the quotient need not be reduced.
            if k >= self.degree && terms.peek().is_none() {
                continue;
            }
            sum.assign_digits(&packed[slot(k)], Lsf);
            for (i, f_i) in terms {
                quotient.assign_digits(&packed[slot(self.degree + k - i)], Lsf);
                sum -= f_i * &quotient;
            }
            sum.rem_euc_assign(self.n);
            sum.write_digits(&mut packed[slot(k)], Lsf);
        }
        packed.truncate(self.degree * self.words);
        Ok(Integer::from_digits(&packed, Lsf))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn schoolbook(n: &Integer, f: &[Integer], x: &[Integer], y: &[Integer]) -> Vec<Integer> {
        let mut product = vec![Integer::ZERO; 2 * f.len()];
        for (i, a) in x.iter().enumerate() {
            for (j, b) in y.iter().enumerate() {
                product[i + j] += a * b;
            }
        }
        while product.len() > f.len() {
            let top = product.pop().unwrap();
            let low = product.len() - f.len();
            for (c, f_i) in product[low..].iter_mut().zip(f) {
                *c -= &top * f_i;
            }
        }
        product.into_iter().map(|c| c.rem_euc(n)).collect()
    }

    /// Moduli of all ones and coefficients of `n-1` fill the slots as far as they can be.
    #[test]
    fn products_match_the_schoolbook_at_every_slot_boundary() {
        let work = Options::default();
        for (bits, degree) in (2..70u32).flat_map(|bits| [1, 2, 3, 7, 8, 15].map(|d| (bits, d))) {
            let n = (Integer::from(1) << bits) - 1u32;
            let full = vec![n.clone() - 1u32; degree];
            let mixed: Vec<_> = (0..degree).map(|i| n.clone() * i / degree).collect();
            for (f, y) in [(&full, &full), (&mixed, &full), (&full, &mixed)] {
                let terms = f.iter().cloned().enumerate().filter(|(_, c)| *c != 0);
                let ring = Ring::new(&n, degree, terms.collect(), &work);
                let pack = |x: &[Integer]| ring.element(x.iter().cloned()).unwrap();
                let mut product = ring.coefficients(&ring.mul(&pack(&full), &pack(y)).unwrap());
                product.resize(degree, Integer::ZERO);
                assert_eq!(product, schoolbook(&n, f, &full, y), "{bits}, {degree}");
                assert_eq!(ring.sub(&pack(&full), &pack(&full)), Ok(Integer::ZERO));
            }
            // `X^degree - 1`, and `(X^(degree+1) - 1) / (X - 1)`.
            let mut cyclic = vec![Integer::ZERO; degree];
            cyclic[0] -= 1;
            for (f, period) in [(cyclic, degree), (vec![1.into(); degree], degree + 1)] {
                let terms = f.iter().cloned().enumerate().collect();
                let mut ring = Ring::new(&n, degree, terms, &work);
                ring.period = Some(period);
                let x = ring.element(full.iter().cloned()).unwrap();
                let expected = schoolbook(&n, &f, &full, &full).into_iter();
                assert_eq!(ring.mul(&x, &x), ring.element(expected), "{bits}, {degree}");
            }
        }
    }
}
