//! Unreduced products, so that a sum of products needs one reduction.

use super::{Lanes, Residues, checked};
use crate::kernel::{Buffer, MAX_UNCARRIED, Purpose};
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

    /// `out = ab`, where no `b` means `a`.
    #[inline]
    fn wide_product(&self, out: &mut Wide, a: &Residues, b: Option<&Residues>) {
        (out.weight, out.terms) = (checked(a.weight * b.unwrap_or(a).weight), 1);
        if let Some(fused) = self.fused {
            return fused.wide_product(&mut out.words, &a.words, b.map(|b| &*b.words));
        }
        let (kernel, (_, scratch)) = (self.kernel, &mut *self.scratch.borrow_mut());
        for span in self.spans() {
            let wide = &mut out.words[doubled(&span)];
            let (a, b) = (&a.words[span.clone()], b.map(|b| &b.words[span]));
            kernel.product(self.shape, wide, a, b, scratch, Purpose::Sum);
        }
    }

    /// `out = ab`.
    pub fn mul_wide(&self, out: &mut Wide, a: &Residues, b: &Residues) {
        self.wide_product(out, a, Some(b));
    }

    /// `out = a^2`.
    pub fn square_wide(&self, out: &mut Wide, a: &Residues) {
        self.wide_product(out, a, None);
    }

    /// `a += b`.
    pub fn add_wide(&self, a: &mut Wide, b: &Wide) {
        self.accumulate(a, b, false);
    }

    /// `a -= b`.
    pub fn sub_wide(&self, a: &mut Wide, b: &Wide) {
        self.accumulate(a, b, true);
    }

    /// A value is carried once it has over half of `MAX_UNCARRIED` terms, so any two can be added.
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
        out.weight = 1;
        if let Some(fused) = self.fused {
            return fused.reduce(self.only_modulus(), &mut out.words, &a.words);
        }
        let (carried, scratch) = &mut *self.scratch.borrow_mut();
        for (group, span) in self.spans().enumerate() {
            let mut wide = &a.words[doubled(&span)];
            if a.terms > 1 {
                carried.copy_from_slice(wide);
                self.kernel.carry(self.shape, carried);
                wide = carried;
            }
            self.kernel.reduce(
                self.modulus(group, &span),
                &mut out.words[span],
                wide,
                scratch,
                0,
            );
        }
    }
}
