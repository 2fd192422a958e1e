//! The portable kernel: GMP's limb routines, one number to a group.
//!
//! Limbs are full words. Residues are never negative; wide values are two's complement.

use super::{Kernel, Linear, Modulus, Purpose, Room, Shape};
use gmp_mpfr_sys::gmp::{self, size_t};

pub(crate) struct Gmp;

impl Kernel for Gmp {
    fn width(&self) -> usize {
        1
    }

    fn shape(&self, bits: u32) -> Shape {
        let limbs = bits.div_ceil(64) as usize;
        Shape { limbs, radix: 64 }
    }

    fn balanced(&self) -> bool {
        false
    }

    fn encode(&self, limb: i64) -> u64 {
        limb as u64
    }

    fn decode(&self, word: u64) -> i128 {
        word.into()
    }

    fn room(&self, shape: Shape) -> Room {
        let (tables, scratch) = (0, shape.limbs);
        Room { tables, scratch }
    }

    fn prepare(&self, _: Shape, _: &mut [u64], _: &[u64], _: &[u64]) {}

    fn product(
        &self,
        _: Shape,
        wide: &mut [u64],
        a: &[u64],
        b: Option<&[u64]>,
        _: &mut [u64],
        _: Purpose,
    ) {
        match b {
            Some(b) => mul(wide, a, b),
            None => square(wide, a),
        }
    }

    fn reduce(
        &self,
        modulus: Modulus,
        out: &mut [u64],
        wide: &[u64],
        scratch: &mut [u64],
        doubled: u8,
    ) {
        /// Words from which two fast products beat a word-by-word reduction.
        const PRODUCTS_FROM: usize = 96;
        let (n, len) = (modulus.n, out.len());
        let (low, high) = wide.split_at(len);
        if len < PRODUCTS_FROM {
            match len {
                ..=16 => divide_by_words::<32>(modulus, out, low, scratch),
                _ => divide_by_words::<{ 2 * PRODUCTS_FROM }>(modulus, out, low, scratch),
            }
        } else {
            let mut product = vec![0; 2 * len];
            mul(&mut product, low, modulus.inverse);
            scratch.copy_from_slice(&product[..len]);
            mul(&mut product, scratch, n);
            self.accumulate(&mut product, &[low, &vec![0; len]].concat(), false);
            out.copy_from_slice(&product[len..]);
        }
        self.accumulate(out, high, false);
        // The wide value may be negative; this keeps the result positive.
        self.accumulate(out, n, false);
        if doubled & 1 == 1 {
            scratch.copy_from_slice(out);
            self.accumulate(out, scratch, false);
        }
    }

    fn linear(&self, modulus: Modulus, op: Linear, out: &mut [u64], a: Option<&[u64]>, b: &[u64]) {
        if let Some(a) = a {
            out.copy_from_slice(a);
        }
        match op {
            Linear::Add => self.accumulate(out, b, false),
            Linear::Subtract { weight } => {
                add_multiple(out, modulus.n, 3 * u64::from(weight));
                self.accumulate(out, b, true);
            }
        }
    }

    fn accumulate(&self, wide: &mut [u64], other: &[u64], subtract: bool) {
        assert!(!wide.is_empty() && wide.len() == other.len());
        let op = if subtract {
            gmp::mpn_sub_n
        } else {
            gmp::mpn_add_n
        };
        let sum = wide.as_mut_ptr();
        // SAFETY: the lengths are checked, and GMP lets the output be the first input.
        unsafe { op(sum, sum, other.as_ptr(), other.len() as size_t) };
    }

    fn carry(&self, _: Shape, _: &mut [u64]) {}
}

fn mul(wide: &mut [u64], a: &[u64], b: &[u64]) {
    assert!(!a.is_empty() && a.len() == b.len() && wide.len() == 2 * a.len());
    // SAFETY: the lengths are checked, and the borrows keep the output apart.
    unsafe { gmp::mpn_mul_n(wide.as_mut_ptr(), a.as_ptr(), b.as_ptr(), a.len() as size_t) }
}

fn square(wide: &mut [u64], a: &[u64]) {
    assert!(!a.is_empty() && wide.len() == 2 * a.len());
    // SAFETY: the lengths are checked, and the borrows keep the output apart.
    unsafe { gmp::mpn_sqr(wide.as_mut_ptr(), a.as_ptr(), a.len() as size_t) }
}

/// `out = (low + qn) / R`, for the `q` below `R` that makes the division exact.
fn divide_by_words<const ON_STACK: usize>(
    modulus: Modulus,
    out: &mut [u64],
    low: &[u64],
    scratch: &mut [u64],
) {
    let len = out.len();
    let mut sum = [0; ON_STACK];
    sum[..len].copy_from_slice(low);
    for (i, carry) in scratch.iter_mut().enumerate() {
        let q = sum[i].wrapping_mul(modulus.inverse[0]);
        *carry = add_multiple(&mut sum[i..i + len], modulus.n, q);
    }
    out.copy_from_slice(&sum[len..2 * len]);
    Gmp.accumulate(out, scratch, false);
}

/// `sum += factor * a`; returns the word carried out.
fn add_multiple(sum: &mut [u64], a: &[u64], factor: u64) -> u64 {
    assert!(!a.is_empty() && sum.len() == a.len());
    // SAFETY: the lengths are checked, and the borrows keep the output apart.
    unsafe { gmp::mpn_addmul_1(sum.as_mut_ptr(), a.as_ptr(), a.len() as size_t, factor) }
}
