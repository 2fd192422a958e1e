//! The AVX-512 IFMA kernel: eight lanes of 52-bit limbs for the [`fused`] products of short numbers,
//! and of 51-bit limbs for the [`winograd`] products of long ones.
//!
//! A carried limb lies in `0..2^radix`, but for the top limb of a wide value, which keeps its sign.
//! Residues are never negative.
//!
//! The engine is written over the few [`Instructions`] that it uses, so that the tests also run
//! it on a software model of them, on CPUs that lack the real ones.
#![allow(
    unsafe_op_in_unsafe_fn,
    reason = "the engine's methods are single instructions"
)]

use super::engine::{self, Engine, MIN_LIMBS};
use super::entry::{self, kernel_methods};
use super::instructions::{Instructions, RADIX};
use super::{
    Kernel, Linear, Modulus, Purpose, Room, Scale, Shape, cyclic, fused, spread, trial, winograd,
};
use std::arch::x86_64::__m512i;
use std::marker::PhantomData;

/// The bound of [`winograd`].
const MAX_LIMBS: usize = 1000;

/// Up to here a word holds four limbs of [`winograd`] before their carries: two, added and doubled.
const MAX_LAZY_LIMBS: usize = 320;

/// The instance of the function `run` for this size, if it is among those listed.
macro_rules! pick {
    ($wanted:expr, $run:ident, $type:ty, $($size:literal)*) => {
        match $wanted {
            $($size => Some($run::<$size> as $type),)*
            _ => None,
        }
    };
}
#[cfg(test)]
pub(super) use pick;

/// A whole [`Kernel`] on one set of [`Instructions`], with code of their own for the sizes listed.
macro_rules! kernel_52 {
    ($kernel:ty, $vector:ty, #[$features:meta], $($size:literal)*) => {
        impl Kernel for $kernel {
            kernel_methods!(Words<$vector>, #[$features]);

            fn fused(&self, shape: Shape) -> Option<fused::Fused> {
                #[$features]
                unsafe fn run<const L: usize>(out: *mut u64, operands: &fused::Operands) {
                    // SAFETY: the caller's contract.
                    unsafe { fused::operate::<$vector, L>(out, operands) }
                }
                let run = pick!(shape.limbs, run, unsafe fn(*mut u64, &fused::Operands), $($size)*)?;
                // SAFETY: the kernel exists, so the instructions do.
                Some(unsafe { fused::Fused::new(shape.limbs, run) })
            }

            fn spread(&self, vectors: usize) -> Option<spread::Spread> {
                #[$features]
                unsafe fn run<const K: usize>(out: *mut u64, row: &spread::Row) {
                    // SAFETY: the caller's contract.
                    unsafe { spread::product::<$vector, K>(out, row) }
                }
                let run = pick!(vectors, run, unsafe fn(*mut u64, &spread::Row), 1 2 $($size)*)?;
                // SAFETY: the kernel exists, so the instructions do.
                Some(unsafe { spread::Spread::new(vectors, run) })
            }

            fn scan(&self) -> Option<trial::Scan> {
                #[$features]
                unsafe fn run(blocks: &[trial::Block], numbers: &trial::Numbers, found: &mut [Vec<u32>]) {
                    // SAFETY: the caller's contract.
                    unsafe { trial::scan::<$vector>(blocks, numbers, found) }
                }
                // SAFETY: the kernel exists, so the instructions do.
                Some(unsafe { trial::Scan::new(run) })
            }

            fn scale(&self) -> Option<Scale> {
                #[$features]
                unsafe fn run(shape: Shape, residue: *mut u64, factors: &[u32; 8]) {
                    // SAFETY: the caller's contract.
                    unsafe { scale::<$vector>(shape, residue, factors) }
                }
                Some(|shape, residue, factors| {
                    entry::check::<Words<$vector>>(shape, &[residue], &[]);
                    let factors = factors.try_into().expect("one factor for each lane");
                    // SAFETY: the kernel exists, so the instructions do; the length is checked.
                    unsafe { run(shape, residue.as_mut_ptr(), factors) }
                })
            }

            fn cyclic(&self, limbs: usize) -> Option<cyclic::Step> {
                #[$features]
                unsafe fn run<const K: usize>(polynomials: &mut cyclic::Polynomials, bit: bool) {
                    // SAFETY: the caller's contract.
                    unsafe { cyclic::step::<$vector, K>(polynomials, bit) }
                }
                let run = pick!(limbs, run, unsafe fn(&mut cyclic::Polynomials, bool), 1 2 3 4)?;
                // SAFETY: the kernel exists, so the instructions do.
                Some(unsafe { cyclic::Step::new(run) })
            }

            fn shape(&self, bits: u32) -> Shape {
                shape_among(&[$($size),*], bits)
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
        }
    };
}
#[cfg(test)]
pub(super) use kernel_52;

/// The shape for [`fused`] products if one of their `sizes` fits, and else that for [`winograd`].
pub(super) fn shape_among(sizes: &[usize], bits: u32) -> Shape {
    let with_radix = |radix| Shape {
        limbs: MIN_LIMBS.max(bits.div_ceil(radix) as usize),
        radix,
    };
    let shape = match with_radix(RADIX) {
        short if sizes.contains(&short.limbs) => short,
        _ => with_radix(winograd::RADIX),
    };
    assert!(shape.limbs <= MAX_LIMBS);
    shape
}

/// See [`Scale`]. The cut of each product is moved to the radix, as in [`Words::lift`].
#[inline(always)]
pub(super) unsafe fn scale<V: Instructions>(shape: Shape, residue: *mut u64, factors: &[u32; 8]) {
    let (zero, spare_bits) = (V::splat(0), RADIX - shape.radix);
    let factors = V::load(factors.map(|f| u64::from(f) << spare_bits).as_ptr());
    let (mut below, mut carry) = (zero, zero);
    for i in 0..shape.limbs {
        let limb = fused::limb::<V>(residue, i);
        let low = zero.add_low(limb, factors).shift_right(spare_bits);
        let carried = low.add(below).split(shape.radix, &mut carry);
        carried.store(residue.add(8 * i));
        below = zero.add_high(limb, factors);
    }
}

struct Ifma;

fused::with_sizes!(kernel_52 Ifma, __m512i, #[target_feature(enable = "avx512f,avx512ifma")],);

/// The kernel, if this CPU can run it.
pub(crate) fn ifma() -> Option<&'static dyn Kernel> {
    (is_x86_feature_detected!("avx512f") && is_x86_feature_detected!("avx512ifma")).then_some(&Ifma)
}

#[derive(Clone, Copy)]
pub(super) struct Words<V> {
    radix: u32,
    vector: PhantomData<V>,
}

impl<V: Instructions> Engine for Words<V> {
    const WIDTH: usize = 8;
    type Vector = V;

    #[inline(always)]
    unsafe fn new(radix: u32) -> Self {
        let vector = PhantomData;
        Self { radix, vector }
    }

    #[inline(always)]
    unsafe fn load(words: *const u64) -> V {
        V::load(words)
    }

    #[inline(always)]
    unsafe fn store(words: *mut u64, value: V) {
        value.store(words);
    }

    #[inline(always)]
    unsafe fn zero() -> V {
        V::splat(0)
    }

    #[inline(always)]
    unsafe fn add(a: V, b: V) -> V {
        a.add(b)
    }

    #[inline(always)]
    unsafe fn sub(a: V, b: V) -> V {
        a.sub(b)
    }

    #[inline(always)]
    unsafe fn double_where(a: V, lanes: u8) -> V {
        a.double_where(lanes)
    }

    #[inline(always)]
    unsafe fn split(self, sum: V, carry: &mut V) -> V {
        sum.split(self.radix, carry)
    }

    #[inline(always)]
    unsafe fn top(self, sum: V, carry: V) -> V {
        sum.add(carry)
    }

    #[inline(always)]
    unsafe fn lift(self, sum: V, n: V, factor: u32, high: &mut V) -> V {
        // The multiplier cuts a product at bit 52, so a larger factor moves the cut to the radix.
        let (zero, spare_bits) = (V::splat(0), RADIX - self.radix);
        let factor = V::splat(i64::from(factor) << spare_bits);
        let carry = std::mem::replace(high, zero.add_high(n, factor));
        sum.add(zero.add_low(n, factor).shift_right(spare_bits))
            .add(carry)
    }

    fn room(shape: Shape) -> Room {
        let (tables, scratch) = (0, shape.limbs * Self::WIDTH);
        Room { tables, scratch }
    }

    #[inline(always)]
    unsafe fn prepare(_: Shape, _: *mut u64, _: [*const u64; 2]) {}

    #[inline(always)]
    unsafe fn product<const IS_SQUARE: bool>(
        shape: Shape,
        [wide, _]: [*mut u64; 2],
        [a, b]: [*const u64; 2],
        purpose: Purpose,
    ) {
        let carried = purpose == Purpose::Sum || shape.limbs > MAX_LAZY_LIMBS;
        winograd::product::<V, IS_SQUARE>(long_limbs(shape), wide, a, b, carried);
    }

    #[inline(always)]
    unsafe fn reduce(modulus: &Modulus, outputs: [*mut u64; 2], wide: *const u64, doubled: u8) {
        let (shape, inputs) = (
            modulus.shape,
            [wide, modulus.n.as_ptr(), modulus.inverse.as_ptr()],
        );
        let at_once = if shape.limbs <= MAX_LAZY_LIMBS {
            doubled
        } else {
            0
        };
        winograd::reduce::<V>(long_limbs(shape), outputs, inputs, at_once);
        engine::double::<Self>(shape, outputs[0], doubled ^ at_once);
    }
}

fn long_limbs(shape: Shape) -> isize {
    assert_eq!(
        shape.radix,
        winograd::RADIX,
        "this shape has fused products"
    );
    shape.limbs as isize
}
