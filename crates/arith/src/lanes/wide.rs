//! Unreduced products, so that a sum of products needs one reduction.

use super::{Lanes, Residues, checked};
use crate::kernel::{Buffer, MAX_UNCARRIED, fields};
use rug::Integer;
use std::ops::Range;

/// One unreduced product, or a sum of such, in each lane.
#[derive(Clone, Debug)]
pub struct Wide {
    words: Buffer,
    weight: u32,
    /// How many carried values were added limb by limb.
    terms: u32,
}

fn doubled(span: &Range<usize>) -> Range<usize> {
    2 * span.start..2 * span.end
}

impl Lanes {
    /// A wide zero.
    pub fn wide(&self) -> Wide {
        let words = Buffer::zeroed(2 * self.n.len());
        Wide {
            words,
            weight: 0,
            terms: 0,
        }
    }

    /// `out = ab`.
    pub fn mul_wide(&self, out: &mut Wide, a: &Residues, b: &Residues) {
        (out.weight, out.terms) = (checked(a.weight * b.weight), 1);
        for span in self.spans() {
            let wide = &mut out.words[doubled(&span)];
            self.kernel
                .mul(self.shape, wide, &a.words[span.clone()], &b.words[span]);
        }
    }

    /// `out = a^2`.
    pub fn square_wide(&self, out: &mut Wide, a: &Residues) {
        (out.weight, out.terms) = (checked(a.weight * a.weight), 1);
        for span in self.spans() {
            self.kernel
                .square(self.shape, &mut out.words[doubled(&span)], &a.words[span]);
        }
    }

    /// `a += b`.
    pub fn add_wide(&self, a: &mut Wide, b: &Wide) {
        self.accumulate(a, b, false);
    }

    /// `a -= b`.
    pub fn sub_wide(&self, a: &mut Wide, b: &Wide) {
        self.accumulate(a, b, true);
    }

    /// Values rest with at most half of `MAX_UNCARRIED` terms, so any two can be added.
    fn accumulate(&self, a: &mut Wide, b: &Wide, subtract: bool) {
        a.weight = checked(a.weight + b.weight);
        // Even zero minus a carried value needs carrying.
        a.terms = a.terms.max(1) + b.terms;
        for span in self.spans().map(|span| doubled(&span)) {
            self.kernel
                .accumulate(&mut a.words[span.clone()], &b.words[span], subtract);
        }
        if a.terms > MAX_UNCARRIED / 2 {
            for span in self.spans() {
                self.kernel.carry(self.shape, &mut a.words[doubled(&span)]);
            }
            a.terms = 1;
        }
    }

    /// `out = a`, reduced.
    pub fn reduce(&self, out: &mut Residues, a: &Wide) {
        let (carried, quotient) = &mut *self.scratch.borrow_mut();
        for span in self.spans() {
            let mut wide = &a.words[doubled(&span)];
            if a.terms > 1 {
                carried.copy_from_slice(wide);
                self.kernel.carry(self.shape, carried);
                wide = carried;
            }
            self.kernel
                .reduce(self.modulus(&span), &mut out.words[span], wide, quotient);
        }
        out.weight = 1;
    }

    /// The greatest common divisor of each modulus with `long`, which may be far longer than they are.
    pub fn gcds(&self, long: &Integer) -> Vec<Integer> {
        // From the low end, piece by piece: x = (x + piece) / R. A power of R changes no gcd.
        let (shape, kernel) = (self.shape, self.kernel);
        let pieces = long.significant_bits().div_ceil(self.r_bits());
        let mut digits = fields(long.as_limbs(), shape.radix);
        let mut x = self.zero();
        let (wide, quotient) = &mut *self.scratch.borrow_mut();
        let mut piece = Buffer::zeroed(wide.len());
        for _ in 0..pieces {
            let limbs = piece[..quotient.len()].chunks_exact_mut(self.width);
            for (limb, digit) in limbs.zip(&mut digits) {
                limb.fill(kernel.encode(digit as i64));
            }
            for span in self.spans() {
                let (low, high) = wide.split_at_mut(span.len());
                low.copy_from_slice(&x.words[span.clone()]);
                high.fill(0);
                kernel.accumulate(wide, &piece, false);
                kernel.carry(shape, wide);
                kernel.reduce(self.modulus(&span), &mut x.words[span], wide, quotient);
            }
        }
        let remainders = self.unpack(&x.words).into_iter().zip(&self.moduli);
        remainders.map(|(x, n)| x.gcd(n)).collect()
    }
}
