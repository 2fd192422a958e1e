//! The one run-time choice of instructions.

use crate::kernel::lehmer::Lehmer;
use crate::kernel::weighted::Instructions;
use crate::kernel::{self, Kernel, mclaughlin};
use std::sync::OnceLock;

/// The instructions that do the arithmetic.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Path {
    /// GMP, one number at a time.
    Portable,
    /// AVX2 with fused multiply-add: four numbers to a vector.
    Avx2,
    /// AVX-512 IFMA: eight numbers to a vector.
    Ifma,
}

impl Path {
    /// The best path of this CPU. `PRIMEPROOF_SIMD=off` forces [`Path::Portable`], and
    /// `PRIMEPROOF_SIMD=avx2` rules out [`Path::Ifma`].
    pub fn current() -> Self {
        static CHOICE: OnceLock<Path> = OnceLock::new();
        *CHOICE.get_or_init(|| {
            let mut usable = allowed().iter().filter(|path| path.kernel().is_some());
            usable.next().copied().unwrap_or(Self::Portable)
        })
    }

    /// The path taken for moduli of this many bits.
    pub fn for_bits(bits: u32) -> Self {
        match Self::current() {
            path if bits <= path.max_bits() => path,
            _ => Self::Portable,
        }
    }

    /// Above this size GMP's subquadratic products are about as quick as the lanes' schoolbook
    /// ones. The ignored test `speed_by_size` prints the ratio at each size.
    pub(crate) fn max_bits(self) -> u32 {
        match self {
            Self::Ifma => 50_000,
            Self::Avx2 | Self::Portable => 20_000,
        }
    }

    /// How many numbers cost the same as one.
    pub fn width(self) -> usize {
        self.kernel().map_or(1, Kernel::width)
    }

    /// `None` if this CPU lacks the instructions.
    pub(crate) fn kernel(self) -> Option<&'static dyn Kernel> {
        match self {
            Self::Portable => Some(&kernel::Gmp),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2 => kernel::avx2(),
            #[cfg(target_arch = "x86_64")]
            Self::Ifma => kernel::ifma(),
            #[cfg(not(target_arch = "x86_64"))]
            Self::Avx2 | Self::Ifma => None,
        }
    }

    /// `None` if the path has no vectors, or this CPU lacks them.
    pub(crate) fn lehmer(self) -> Option<Lehmer> {
        match self {
            Self::Portable => None,
            Self::Avx2 => Lehmer::avx2(),
            Self::Ifma => Lehmer::avx512(),
        }
    }

    /// `None` if the path has no vectors, or this CPU lacks them.
    pub(crate) fn mclaughlin(self) -> Option<mclaughlin::Instructions> {
        match self {
            Self::Portable => None,
            Self::Avx2 => mclaughlin::Instructions::avx2(),
            Self::Ifma => mclaughlin::Instructions::avx512(),
        }
    }
}

/// The vector paths that `PRIMEPROOF_SIMD` allows, best first.
fn allowed() -> &'static [Path] {
    let setting = std::env::var("PRIMEPROOF_SIMD").unwrap_or_default();
    match setting.to_ascii_lowercase().as_str() {
        "off" => &[],
        "avx2" => &[Path::Avx2],
        _ => &[Path::Ifma, Path::Avx2],
    }
}

/// The best instructions for the weighted transform. It takes AVX-512 with or without IFMA.
pub(crate) fn transform_instructions() -> Instructions {
    let usable = allowed().iter().find_map(|path| match path {
        Path::Ifma => Instructions::avx512(),
        Path::Avx2 => Instructions::avx2(),
        Path::Portable => None,
    });
    usable.unwrap_or(Instructions::PORTABLE)
}

/// Has GMP use its quickest routines for this processor, also if it does not know the model. That
/// changes no result. Only the first call does anything.
pub fn tune_gmp() {
    #[cfg(all(target_arch = "x86_64", fat_gmp))]
    {
        static DONE: std::sync::Once = std::sync::Once::new();
        DONE.call_once(kernel::gmp_dispatch::tune);
    }
}
