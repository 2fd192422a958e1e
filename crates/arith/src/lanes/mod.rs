//! Up to eight residues side by side, each with its own odd modulus.

mod convert;
mod short_bases;
mod wide;

use crate::kernel::{Buffer, Fused, HEADROOM, Kernel, Linear, Modulus, Purpose, Shape};
use crate::path::Path;
use rug::Integer;
use std::cell::RefCell;
use std::ops::Range;

pub use wide::Wide;

/// The most moduli that one [`Lanes`] holds.
pub const LANES: usize = 8;

/// The largest *weight*: a bound on the size of an unreduced value, relative to a reduced one.
///
/// Sums are not reduced. A loaded or reduced value has weight 1, a sum or difference the sum of the
/// weights, and a product their product. An operation whose result would exceed this limit panics.
/// Weights follow from the formulas alone, never from the numbers.
pub const MAX_WEIGHT: u32 = 4096;

/// The squarings of a power between two calls of `go_on`. They take a tenth of a second at most.
pub(crate) const BETWEEN_CHECKS: usize = 128;

/// Arithmetic modulo one to eight odd numbers at once. It holds scratch space, so each thread makes its own.
///
/// All lanes cost as much as the largest modulus, and unused groups of [`Path::width`] lanes cost nothing.
///
/// ```
/// use primeproof_arith::Lanes;
/// use rug::Integer;
///
/// let lanes = Lanes::new(&[&Integer::from(101), &Integer::from(15)]);
/// let mut x = lanes.load(&[Integer::from(20), Integer::from(4)]);
/// lanes.square_assign(&mut x);
/// assert_eq!(lanes.store(&x), [97, 1]);
/// ```
pub struct Lanes {
    kernel: &'static dyn Kernel,
    fused: Option<Fused>,
    shape: Shape,
    moduli: Vec<Integer>,
    /// Lanes to a group.
    width: usize,
    groups: usize,
    n: Buffer,
    inverse: Buffer,
    /// The kernel's tables for each group.
    tables: Vec<Buffer>,
    /// One group's product, and the kernel's own space.
    scratch: RefCell<(Buffer, Buffer)>,
}

/// One residue in each lane. It means something only to the [`Lanes`] that made it.
#[derive(Debug)]
pub struct Residues {
    words: Buffer,
    weight: u32,
}

impl Clone for Residues {
    fn clone(&self) -> Self {
        let (words, weight) = (self.words.clone(), self.weight);
        Self { words, weight }
    }

    fn clone_from(&mut self, source: &Self) {
        self.words.clone_from(&source.words);
        self.weight = source.weight;
    }
}

#[inline]
fn checked(weight: u32) -> u32 {
    assert!(weight <= MAX_WEIGHT, "too many unreduced sums");
    weight
}

impl Lanes {
    /// # Panics
    /// Unless there are one to [`LANES`] moduli, all odd and positive.
    pub fn new(moduli: &[&Integer]) -> Self {
        let bits = moduli.iter().map(|n| n.significant_bits()).max();
        let kernel = Path::for_bits(bits.unwrap_or(0)).kernel();
        Self::with_kernel(kernel.expect("the path was chosen for this CPU"), moduli)
    }

    pub(crate) fn with_kernel(kernel: &'static dyn Kernel, moduli: &[&Integer]) -> Self {
        Self::with_headroom(kernel, moduli, HEADROOM)
    }

    /// With `R > 2^headroom n`. Less than [`HEADROOM`] does not allow every weight.
    fn with_headroom(kernel: &'static dyn Kernel, moduli: &[&Integer], headroom: u32) -> Self {
        assert!((1..=LANES).contains(&moduli.len()));
        assert!(moduli.iter().all(|n| n.is_odd() && n.is_positive()));
        let bits = moduli.iter().map(|n| n.significant_bits()).max();
        let shape = kernel.shape(bits.unwrap_or(0) + headroom);
        let width = kernel.width();
        let (groups, words) = (moduli.len().div_ceil(width), shape.limbs * width);
        let room = kernel.room(shape);
        let mut lanes = Self {
            kernel,
            fused: kernel.fused(shape),
            shape,
            moduli: moduli.iter().map(|&n| n.clone()).collect(),
            width,
            groups,
            n: Buffer::zeroed(0),
            inverse: Buffer::zeroed(0),
            tables: Vec::new(),
            scratch: RefCell::new((Buffer::zeroed(2 * words), Buffer::zeroed(room.scratch))),
        };
        lanes.n = lanes.pack(&lanes.moduli);
        lanes.inverse = lanes.pack(&lanes.negated_inverses());
        for span in lanes.spans() {
            let mut tables = Buffer::zeroed(room.tables);
            kernel.prepare(
                shape,
                &mut tables,
                &lanes.n[span.clone()],
                &lanes.inverse[span],
            );
            lanes.tables.push(tables);
        }
        lanes
    }

    /// The words of each group within a [`Residues`].
    #[inline]
    fn spans(&self) -> impl Iterator<Item = Range<usize>> + use<> {
        let words = self.shape.limbs * self.width;
        (0..self.groups).map(move |group| group * words..(group + 1) * words)
    }

    #[inline]
    fn modulus(&self, group: usize, span: &Range<usize>) -> Modulus<'_> {
        Modulus {
            shape: self.shape,
            n: &self.n[span.clone()],
            inverse: &self.inverse[span.clone()],
            tables: &self.tables[group],
        }
    }

    /// Fused kernels hold all the lanes in one group.
    #[inline]
    fn only_modulus(&self) -> Modulus<'_> {
        self.modulus(0, &(0..self.n.len()))
    }

    /// Zero in every lane.
    pub fn zero(&self) -> Residues {
        let words = Buffer::zeroed(self.groups * self.width * self.shape.limbs);
        Residues { words, weight: 0 }
    }

    /// `out = ab`, and twice that in the lanes whose bit is set. No `a` means `out`, and no `b` means `a`.
    fn product(
        &self,
        out: &mut Residues,
        a: Option<&Residues>,
        b: Option<&Residues>,
        mut doubled: u8,
    ) {
        let weight = a.unwrap_or(out).weight;
        checked(weight * b.map_or(weight, |b| b.weight));
        out.weight = 1;
        if let Some(fused) = self.fused {
            let operands = [a, b].map(|x| x.map(|x| &*x.words));
            return fused.product(self.only_modulus(), &mut out.words, operands, doubled);
        }
        let (kernel, (wide, scratch)) = (self.kernel, &mut *self.scratch.borrow_mut());
        for (group, span) in self.spans().enumerate() {
            let (a, b) = (
                &a.unwrap_or(out).words[span.clone()],
                b.map(|b| &b.words[span.clone()]),
            );
            kernel.product(self.shape, wide, a, b, scratch, Purpose::Reduction);
            let modulus = self.modulus(group, &span);
            kernel.reduce(modulus, &mut out.words[span], wide, scratch, doubled);
            doubled = doubled.unbounded_shr(self.width as u32);
        }
    }

    /// `a *= a`, and twice that in the lanes whose bit is set.
    pub(crate) fn square_and_double(&self, a: &mut Residues, lanes: u8) {
        self.product(a, None, None, lanes);
        a.weight = 2;
    }

    /// `out = ab`.
    pub fn mul(&self, out: &mut Residues, a: &Residues, b: &Residues) {
        self.product(out, Some(a), Some(b), 0);
    }

    /// `a *= b`.
    pub fn mul_assign(&self, a: &mut Residues, b: &Residues) {
        self.product(a, None, Some(b), 0);
    }

    /// `out = a^2`.
    pub fn square(&self, out: &mut Residues, a: &Residues) {
        self.product(out, Some(a), None, 0);
    }

    /// `a *= a`.
    pub fn square_assign(&self, a: &mut Residues) {
        self.product(a, None, None, 0);
    }

    /// `out = a ± b`, where no `a` means `out`.
    fn linear(&self, op: Linear, out: &mut Residues, a: Option<&Residues>, b: &Residues) {
        out.weight = checked(a.unwrap_or(out).weight + b.weight);
        for (group, span) in self.spans().enumerate() {
            let (a, b) = (a.map(|a| &a.words[span.clone()]), &b.words[span.clone()]);
            self.kernel
                .linear(self.modulus(group, &span), op, &mut out.words[span], a, b);
        }
    }

    /// `out = a + b`.
    pub fn add(&self, out: &mut Residues, a: &Residues, b: &Residues) {
        self.linear(Linear::Add, out, Some(a), b);
    }

    /// `a += b`.
    pub fn add_assign(&self, a: &mut Residues, b: &Residues) {
        self.linear(Linear::Add, a, None, b);
    }

    /// `out = a - b`.
    pub fn sub(&self, out: &mut Residues, a: &Residues, b: &Residues) {
        self.linear(Linear::Subtract { weight: b.weight }, out, Some(a), b);
    }

    /// `a -= b`.
    pub fn sub_assign(&self, a: &mut Residues, b: &Residues) {
        self.linear(Linear::Subtract { weight: b.weight }, a, None, b);
    }

    /// Sets each lane of `out` to the same lane of `source(lane)`, or leaves it as it is for `None`.
    pub fn gather<'a>(&self, out: &mut Residues, source: impl Fn(usize) -> Option<&'a Residues>) {
        let (mut weight, words) = (0, self.shape.limbs * self.width);
        for lane in 0..self.moduli.len() {
            let Some(from) = source(lane) else {
                weight = weight.max(out.weight);
                continue;
            };
            weight = weight.max(from.weight);
            let group = lane / self.width * words;
            let span = group + lane % self.width..group + words;
            let (to, from) = (&mut out.words[span.clone()], &from.words[span]);
            let mut i = 0;
            while i < to.len() {
                to[i] = from[i];
                i += self.width;
            }
        }
        out.weight = weight;
    }
}
