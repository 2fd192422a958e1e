//! Integers into Montgomery form and back.

use super::{Lanes, Residues};
use crate::kernel::{Buffer, fields, from_digits};
use rug::Integer;
use std::borrow::Borrow;

impl Lanes {
    pub(super) fn r_bits(&self) -> u32 {
        self.shape.radix * self.shape.limbs as u32
    }

    /// The indices of one lane's limbs.
    fn positions(&self, lane: usize) -> impl ExactSizeIterator<Item = usize> + use<> {
        let (width, limbs) = (self.width, self.shape.limbs);
        let first = lane / width * width * limbs + lane % width;
        (0..limbs).map(move |limb| first + limb * width)
    }

    /// The limbs of non-negative values, modulo `R`.
    pub(super) fn pack(&self, values: &[Integer]) -> Buffer {
        let (mut words, radix) = (self.zero().words, self.shape.radix);
        let balanced = self.kernel.balanced();
        for (lane, value) in values.iter().enumerate() {
            let mut borrow = 0;
            for (position, digit) in self.positions(lane).zip(fields(value.as_limbs(), radix)) {
                let mut limb = digit as i64;
                if balanced {
                    limb += borrow;
                    borrow = i64::from(limb >= 1 << (radix - 1));
                    limb -= borrow << radix;
                }
                words[position] = self.kernel.encode(limb);
            }
        }
        words
    }

    pub(super) fn unpack(&self, words: &[u64]) -> Vec<Integer> {
        let digits = |lane| self.positions(lane).map(|i| self.kernel.decode(words[i]));
        let lanes = 0..self.moduli.len();
        lanes
            .map(|lane| from_digits(digits(lane), self.shape.radix))
            .collect()
    }

    /// `-1/n` for each modulus, as far as the kernel reads it, by Newton's iteration `x = x(2 + nx)`.
    pub(super) fn negated_inverses(&self) -> Vec<Integer> {
        let mut inverses: Vec<Integer> = Vec::with_capacity(self.moduli.len());
        for (lane, n) in self.moduli.iter().enumerate() {
            if lane > 0 && *n == self.moduli[lane - 1] {
                inverses.push(inverses[lane - 1].clone());
                continue;
            }
            let low = n.to_u64_wrapping();
            let step = |x: u64, _| x.wrapping_mul(low.wrapping_mul(x).wrapping_add(2));
            let (mut x, mut bits) = (Integer::from((0..6).fold(1, step)), 64);
            while bits < self.r_bits() && self.fused.is_none() {
                bits = self.r_bits().min(2 * bits);
                x *= (Integer::from(n * &x) + 2u32).keep_bits(bits);
                x.keep_bits_mut(bits);
            }
            inverses.push(x);
        }
        inverses
    }

    /// One value for each modulus, of any size and sign.
    ///
    /// # Panics
    /// Unless there are as many values as moduli.
    pub fn load(&self, values: &[impl Borrow<Integer>]) -> Residues {
        assert_eq!(values.len(), self.moduli.len());
        let scale = |(value, n): (&Integer, _)| Integer::from(value << self.r_bits()).modulo(n);
        let values = values.iter().map(Borrow::borrow);
        let scaled: Vec<_> = values.zip(&self.moduli).map(scale).collect();
        Residues {
            words: self.pack(&scaled),
            weight: 1,
        }
    }

    /// The same value in every lane.
    pub fn splat(&self, value: &Integer) -> Residues {
        self.load(&vec![value; self.moduli.len()])
    }

    /// The least non-negative residue in each lane.
    pub fn store(&self, a: &Residues) -> Vec<Integer> {
        let mut plain = self.zero().words;
        let (wide, scratch) = &mut *self.scratch.borrow_mut();
        wide.fill(0);
        for (group, span) in self.spans().enumerate() {
            wide[..span.len()].copy_from_slice(&a.words[span.clone()]);
            let (modulus, plain) = (self.modulus(group, &span), &mut plain[span]);
            match self.fused {
                Some(fused) => fused.reduce(modulus, plain, wide),
                None => self.kernel.reduce(modulus, plain, wide, scratch, 0),
            }
        }
        let values = self.unpack(&plain).into_iter().zip(&self.moduli);
        values.map(|(value, n)| value.modulo(n)).collect()
    }
}
