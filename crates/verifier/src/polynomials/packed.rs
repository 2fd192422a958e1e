//! The ring `(Z/n)[X] / (F)` for a monic `F` of large degree `d >= 2`, as the AKS steps need it.
//!
//! An element is one integer, its polynomial at `X = 2^(64 words)`, so that GMP multiplies
//! polynomials (Kronecker substitution). Each coefficient has a slot of `words` words, with room
//! for a sum of `2d` products of residues. In an element the coefficients are reduced, so equal
//! elements are equal integers and a constant is itself.

use super::plain::{Polynomial, Polynomials, one, with_leading_one};
use super::products::{pack, unpack};
use crate::options::Options;
use crate::powers::power;
use crate::refusal::Check;
use rug::integer::Order::Lsf;
use rug::ops::RemRounding;
use rug::{Complete, Integer};

pub(crate) struct PackedRing<'a> {
    pub n: &'a Integer,
    degree: usize,
    words: usize,
    /// The element `X^d`, which is `X^d - F`.
    x_to_d: Integer,
    /// The quotient of `X^2d` by `F`, or `None` if `X^d` is a constant.
    reciprocal: Option<Integer>,
    pub options: &'a Options,
}

impl<'a> PackedRing<'a> {
    /// The ring for `F = X^degree - a`, with `0 <= a < n`.
    pub fn binomial(n: &'a Integer, degree: usize, a: Integer, options: &'a Options) -> Self {
        let slot_bound = n.clone().square() * degree * 2u32;
        Self {
            n,
            degree,
            words: slot_bound.significant_digits::<u64>(),
            x_to_d: a,
            reciprocal: None,
            options,
        }
    }

    /// The ring for `F = X^d + f`, with the `d` coefficients of `f` in `0..n`.
    pub fn general(n: &'a Integer, f: &[Integer], options: &'a Options) -> Check<Self> {
        let polynomials = Polynomials { n, options };
        let x_to_2d = [vec![Integer::ZERO; 2 * f.len()], one()].concat();
        let reciprocal = polynomials.div(x_to_2d, &with_leading_one(f))?;
        let mut ring = Self::binomial(n, f.len(), Integer::ZERO, options);
        ring.x_to_d = pack(&polynomials.sub(&[], f)?, ring.words);
        ring.reciprocal = Some(pack(&reciprocal, ring.words));
        Ok(ring)
    }

    pub fn unpack(&self, x: &Integer) -> Polynomial {
        unpack(x, self.words)
    }

    /// The element `c X^i`, for `i < d`.
    pub fn term(&self, c: impl Into<Integer>, i: usize) -> Integer {
        c.into().rem_euc(self.n) << (64 * self.words * i)
    }

    pub fn add(&self, x: &Integer, y: &Integer) -> Check<Integer> {
        self.reduce_slots((x + y).complete())
    }

    /// Barrett's division, which is exact for polynomials: the quotient of `high X^d + low` by `F`
    /// is the quotient of `high * reciprocal` by `X^d`. The remainder has degree below `d`, so it
    /// is `low + quotient (X^d - F)` without its higher terms.
    pub fn mul(&self, x: &Integer, y: &Integer) -> Check<Integer> {
        // The limits keep a packed polynomial below 2^32 bits.
        let bits = u32::try_from(64 * self.words * self.degree).expect("within the limits");
        let product = (x * y).complete();
        let high = (&product >> bits).complete();
        let low = product.keep_bits(bits);
        let quotient = match &self.reciprocal {
            Some(reciprocal) => {
                self.reduce_slots((self.reduce_slots(high)? * reciprocal) >> bits)?
            }
            // For `X^d = 1` a slot of `low + high` holds `d` products, which fit unreduced.
            None if self.x_to_d == 1 => high,
            None => self.reduce_slots(high)?,
        };
        self.reduce_slots(low + (quotient * &self.x_to_d).keep_bits(bits))
    }

    /// `(X + b)^e`. A product with `X + b` is cheap, and one with a higher power of it would not
    /// be, so the window is one bit wide.
    pub fn linear_power(&self, b: i64, e: &Integer) -> Check<Integer> {
        let base = self.term(1, 1) + self.term(b, 0);
        power(&base, e, 1, 1.into(), |x, y| self.mul(x, y))
    }

    /// `g(x)` for a polynomial `g` of degree at most `d`, in about `2 d^(1/2)` products (Paterson
    /// and Stockmeyer): Horner's rule in `x^size`, on blocks of `size` coefficients.
    pub fn evaluate(&self, g: &[Integer], x: &Integer) -> Check<Integer> {
        let size = self.degree.isqrt();
        let mut powers = vec![Integer::from(1)];
        for i in 0..size {
            powers.push(self.mul(&powers[i], x)?);
        }
        let mut value = Integer::ZERO;
        for block in g.chunks(size).rev() {
            value = self.mul(&value, &powers[size])?;
            for (coefficient, x_to_i) in block.iter().zip(&powers) {
                value += coefficient * x_to_i;
            }
            value = self.reduce_slots(value)?;
        }
        Ok(value)
    }

    /// Reduces each coefficient modulo `n`.
    fn reduce_slots(&self, x: Integer) -> Check<Integer> {
        let slots = x.significant_digits::<u64>().div_ceil(self.words);
        let mut words = vec![0u64; slots * self.words];
        x.write_digits(&mut words, Lsf);
        drop(x);
        let mut coefficient = Integer::new();
        for (i, slot) in words.chunks_mut(self.words).enumerate() {
            if i % 64 == 0 {
                self.options.check_time()?;
            }
            coefficient.assign_digits(slot, Lsf);
            coefficient %= self.n;
            coefficient.write_digits(slot, Lsf);
        }
        Ok(Integer::from_digits(&words, Lsf))
    }
}

#[cfg(test)]
mod tests {
    use super::{PackedRing, pack};
    use crate::options::Options;
    use crate::polynomials::plain::{Polynomials, with_leading_one};
    use rug::Integer;

    /// Moduli of all ones and coefficients of `n-1` fill the slots as far as they can be.
    #[test]
    fn products_and_values_match_long_division_at_every_slot_boundary() {
        let options = &Options::default();
        for (bits, degree) in (2..70u32).flat_map(|bits| [2, 3, 7, 8, 15].map(|d| (bits, d))) {
            let n = &((Integer::from(1) << bits) - 1u32);
            let plain = Polynomials { n, options };
            let full = vec![n.clone() - 1u32; degree];
            let mixed: Vec<_> = (1..=degree).map(|i| (n.clone() - 1) * i / degree).collect();
            let mut rings = Vec::new();
            for f in [full.clone(), mixed.clone(), vec![1.into(); degree]] {
                rings.push((PackedRing::general(n, &f, options).unwrap(), f));
            }
            for a in [Integer::from(1), n.clone() - 1u32] {
                let mut f = vec![Integer::ZERO; degree];
                f[0] = n.clone() - &a;
                rings.push((PackedRing::binomial(n, degree, a, options), f));
            }
            for (ring, f) in rings {
                let (f, packed) = (with_leading_one(&f), pack(&full, ring.words));
                for y in [&full, &mixed] {
                    let product = ring.mul(&packed, &pack(y, ring.words)).unwrap();
                    assert_eq!(
                        Ok(ring.unpack(&product)),
                        plain.rem(plain.mul(&full, y).unwrap(), &f)
                    );
                }
                let mut expected = Vec::new();
                for c in mixed.iter().rev() {
                    let product = plain.rem(plain.mul(&expected, &full).unwrap(), &f).unwrap();
                    expected = plain.add(&product, std::slice::from_ref(c)).unwrap();
                }
                let value = ring.evaluate(&mixed, &packed).unwrap();
                assert_eq!(ring.unpack(&value), expected, "{bits}, {degree}");
            }
        }
    }
}
