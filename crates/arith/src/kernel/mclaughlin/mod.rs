//! Montgomery products by floating-point transforms: [one number to a lane](squares), or
//! [one on all lanes](sums).
//!
//! The method is McLaughlin's (*New frameworks for Montgomery's modular multiplication method*,
//! 2004). With `N = 2M` signed digits of `b` bits and `X = 2^b`, it works modulo `R = X^N - X^M + 1`
//! and `Q = X^N + 1`:
//!
//! ```text
//! t = a^2             (mod R)
//! m = -t/n            (mod R)
//! r = (a^2 + mn) / R  (mod Q), where 1/R = X^M
//! ```
//!
//! The last division is exact, so the digits are those of `r` itself as long as `|r| < Q/4`. Each
//! of the three products wraps around, and needs no padding. A real polynomial modulo `R` or `Q` is
//! a complex one of `M` coefficients, in which `X^M` is `e^(iπ/3)` or `i`.
//!
//! Nothing here looks at the rounding errors: [`Shape::digit_bits`] says when they are small enough.
#![allow(
    clippy::needless_range_loop,
    reason = "plain counted loops are sure to be unrolled"
)]

mod across;
mod carry;
mod convert;
mod dft;
mod passes;
mod plan;
mod squares;
mod sums;

pub(crate) use convert::Montgomery;
pub(crate) use plan::Shape;
pub(crate) use squares::Squarer;
pub(crate) use sums::{Summer, Term, Transformed};

use super::vector;

/// The code for one set of instructions, which the CPU has.
#[derive(Clone, Copy)]
pub(crate) struct Instructions {
    pub width: usize,
    squares: unsafe fn(&squares::Plan, squares::Arrays, squares::Job),
    sums: unsafe fn(&sums::Plan, usize, &mut [u64], sums::Stage),
}

/// The [`Instructions`] of a vector, compiled for these features of the CPU.
macro_rules! compiled {
    ($vector:ty $(, $features:literal)?) => {{
        $(#[target_feature(enable = $features)])?
        fn squares(plan: &squares::Plan, arrays: squares::Arrays, job: squares::Job) {
            squares::run::<$vector>(plan, arrays, job);
        }
        $(#[target_feature(enable = $features)])?
        fn sums(plan: &sums::Plan, modulus: usize, x: &mut [u64], stage: sums::Stage) {
            sums::run::<$vector>(plan, modulus, x, stage);
        }
        let width = <$vector as vector::Vector>::WIDTH;
        Instructions { width, squares, sums }
    }};
}

impl Instructions {
    /// `None` if this CPU lacks AVX2 or FMA.
    pub fn avx2() -> Option<Self> {
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma") {
            return Some(compiled!(vector::x86::Avx2, "avx2,fma"));
        }
        None
    }

    /// `None` if this CPU lacks AVX-512.
    pub fn avx512() -> Option<Self> {
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx512f") {
            return Some(compiled!(vector::x86::Avx512, "avx512f"));
        }
        None
    }

    /// Those of this CPU, and plain doubles with the same roundings, which any CPU can test.
    #[cfg(test)]
    pub fn all() -> impl Iterator<Item = Self> {
        let real = [Self::avx2(), Self::avx512()].into_iter().flatten();
        real.chain([compiled!(vector::Plain<2, true>)])
    }
}

#[cfg(test)]
mod tests;
