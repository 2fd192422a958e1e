//! All the vector code, behind safe interfaces: the Montgomery kernels, and the [`weighted`] transform.
//!
//! A Montgomery kernel works on a *group* of `width` numbers. Word `i * width + lane` of a group is limb `i`
//! of that lane's number. A residue has `limbs` limbs and a *wide* value twice as many;
//! `R = 2^(radix * limbs)`.
//!
//! Values are not kept below their modulus `n`. One of *weight* `w` is at most `3wn` in size, or
//! `9wn^2` if wide. [`HEADROOM`] makes `R` so large that reduction returns any wide value of weight
//! up to `MAX_WEIGHT` to weight 1.
#![allow(unsafe_code)]
#![cfg_attr(not(target_arch = "x86_64"), allow(unused))]

#[cfg(target_arch = "x86_64")]
mod columns;
pub(crate) mod cyclic;
mod digits;
#[cfg(target_arch = "x86_64")]
mod engine;
#[cfg(target_arch = "x86_64")]
mod entry;
#[cfg(target_arch = "x86_64")]
mod fma;
mod fused;
mod gmp;
#[cfg(all(target_arch = "x86_64", fat_gmp))]
pub(crate) mod gmp_dispatch;
#[cfg(target_arch = "x86_64")]
mod ifma;
#[cfg(all(test, target_arch = "x86_64"))]
pub(crate) mod ifma_model;
mod instructions;
pub(crate) mod lehmer;
pub(crate) mod mclaughlin;
pub(crate) mod spread;
#[cfg(target_arch = "x86_64")]
mod toeplitz;
pub(crate) mod trial;
#[cfg(target_arch = "x86_64")]
pub(crate) mod trial_fma;
mod vector;
pub(crate) mod weighted;
#[cfg(target_arch = "x86_64")]
mod winograd;

pub(crate) use digits::{Buffer, fields, from_digits};
#[cfg(target_arch = "x86_64")]
pub(crate) use fma::avx2;
pub(crate) use fused::Fused;
pub(crate) use gmp::Gmp;
#[cfg(target_arch = "x86_64")]
pub(crate) use ifma::ifma;
pub(crate) use instructions::RADIX;

/// `R > 2^HEADROOM * n`, which exceeds `9 * MAX_WEIGHT * n`.
pub(crate) const HEADROOM: u32 = 16;

/// A wide value may be a plain limb-wise sum of this many carried ones.
pub(crate) const MAX_UNCARRIED: u32 = 8;

/// How numbers of one size are cut into limbs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Shape {
    pub limbs: usize,
    /// Bits to a limb.
    pub radix: u32,
}

/// The constants of one group.
#[derive(Clone, Copy)]
pub(crate) struct Modulus<'a> {
    pub shape: Shape,
    pub n: &'a [u64],
    /// `-1/n mod R`. A [`Fused`] product reads only the lowest limb.
    pub inverse: &'a [u64],
    /// What [`Kernel::prepare`] made of those two.
    pub tables: &'a [u64],
}

/// The words that a kernel needs for one shape, beside the numbers.
#[derive(Clone, Copy)]
pub(crate) struct Room {
    pub tables: usize,
    pub scratch: usize,
}

/// What to do with `a` and `b`.
#[derive(Clone, Copy)]
pub(crate) enum Linear {
    Add,
    /// `a - b`, with `b` of this weight.
    Subtract {
        weight: u32,
    },
}

/// What a product is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// A term of a sum, which must be carried.
    Sum,
    /// Only its own reduction, for which a kernel may leave the upper half uncarried.
    Reduction,
}

/// Multiplies each lane of a residue by its own factor, and does not reduce. There is a factor for
/// each lane, of at most `2^31`, and the products must stay far below `R`.
pub(crate) type Scale = fn(shape: Shape, residue: &mut [u64], factors: &[u32]);

/// Every method panics if a slice is not of the length that the shape gives it.
/// Inputs are *carried* (each limb within the kernel's bound) unless said otherwise.
pub(crate) trait Kernel: Sync {
    /// Numbers to a group.
    fn width(&self) -> usize;
    /// The shape whose `R` has at least this many bits.
    fn shape(&self, bits: u32) -> Shape;
    /// Whether limbs are centred on zero.
    fn balanced(&self) -> bool;
    /// The word that holds a limb.
    fn encode(&self, limb: i64) -> u64;
    /// The limb that a word holds.
    fn decode(&self, word: u64) -> i128;

    /// The products and the reduction for this shape, if the kernel's own methods do not take it.
    fn fused(&self, _: Shape) -> Option<Fused> {
        None
    }

    /// The product of one pair of numbers that fill this many vectors, if this kernel has one.
    fn spread(&self, _vectors: usize) -> Option<spread::Spread> {
        None
    }

    /// Trial division on the lanes, if this kernel can do it.
    fn scan(&self) -> Option<trial::Scan> {
        None
    }

    /// Products by short numbers, if this kernel has them.
    fn scale(&self) -> Option<Scale> {
        None
    }

    /// Powers of linear polynomials whose coefficients have this many limbs, if this kernel can do them.
    fn cyclic(&self, _limbs: usize) -> Option<cyclic::Step> {
        None
    }

    /// How many words a group's tables and the scratch space take.
    fn room(&self, shape: Shape) -> Room;
    /// Fills a group's tables.
    fn prepare(&self, shape: Shape, tables: &mut [u64], n: &[u64], inverse: &[u64]);

    /// `wide = ab`, where no `b` means `a`.
    fn product(
        &self,
        shape: Shape,
        wide: &mut [u64],
        a: &[u64],
        b: Option<&[u64]>,
        scratch: &mut [u64],
        purpose: Purpose,
    );
    /// `out = wide / R (mod n)`, of weight 1, then doubled in the lanes whose bit is set.
    fn reduce(
        &self,
        modulus: Modulus,
        out: &mut [u64],
        wide: &[u64],
        scratch: &mut [u64],
        doubled: u8,
    );
    /// `out = a ± b`, where no `a` means `out` itself.
    fn linear(&self, modulus: Modulus, op: Linear, out: &mut [u64], a: Option<&[u64]>, b: &[u64]);
    /// `wide ±= other`, which may be uncarried and leave `wide` so.
    fn accumulate(&self, wide: &mut [u64], other: &[u64], subtract: bool);
    /// Brings the limbs of a wide value back within bounds.
    fn carry(&self, shape: Shape, wide: &mut [u64]);
}
