//! The vectors of doubles that the transforms are written in, and complex numbers made of them.

use std::array::from_fn;
use std::ops::{Add, Mul, Sub};

/// Subtracting the bits of a power of two from these gives the bits of its reciprocal.
const RECIPROCAL: u64 = 2046 << 52;

/// A few doubles side by side.
///
/// # Safety
/// The type is laid out as `WIDTH` doubles, and any bits are a value of it.
pub(super) unsafe trait Vector:
    Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self>
{
    const WIDTH: usize;

    fn splat(value: f64) -> Self;
    /// `self + ab`.
    fn plus_product(self, a: Self, b: Self) -> Self;
    /// `self - ab`.
    fn minus_product(self, a: Self, b: Self) -> Self;
    /// The larger of `self` and `|other|`.
    fn max_abs(self, other: Self) -> Self;
    /// `1 / self`, for powers of two.
    fn reciprocal(self) -> Self;
    /// Exchanges each lane with the one whose index differs in the bit `distance`.
    fn swap(self, distance: usize) -> Self;
    /// Moves each lane up by one, and the last to the first.
    fn rotate(self) -> Self;
    /// `other` in the lanes whose bit is set, and `self` in the rest.
    fn blend(self, other: Self, lanes: u8) -> Self;

    #[inline(always)]
    fn lanes(&self) -> &[f64] {
        // SAFETY: the trait's contract gives the layout.
        unsafe { std::slice::from_raw_parts(std::ptr::from_ref(self).cast(), Self::WIDTH) }
    }

    #[inline(always)]
    fn lanes_mut(&mut self) -> &mut [f64] {
        // SAFETY: the trait's contract gives the layout.
        unsafe { std::slice::from_raw_parts_mut(std::ptr::from_mut(self).cast(), Self::WIDTH) }
    }
}

/// One complex number in each lane.
#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Complex<V> {
    pub re: V,
    pub im: V,
}

impl<V: Vector> Complex<V> {
    #[inline(always)]
    pub fn new(re: V, im: V) -> Self {
        Self { re, im }
    }

    #[inline(always)]
    pub fn zero() -> Self {
        Self::new(V::splat(0.0), V::splat(0.0))
    }

    /// Words as vectors. Panics unless they are aligned and fill whole vectors.
    #[inline(always)]
    pub fn view(words: &[u64]) -> &[Self] {
        // SAFETY: any bits are a `Vector`.
        let (before, vectors, after) = unsafe { words.align_to() };
        assert!(before.is_empty() && after.is_empty());
        vectors
    }

    /// As [`Self::view`].
    #[inline(always)]
    pub fn view_mut(words: &mut [u64]) -> &mut [Self] {
        // SAFETY: any bits are a `Vector`, and a `Vector` has no padding.
        let (before, vectors, after) = unsafe { words.align_to_mut() };
        assert!(before.is_empty() && after.is_empty());
        vectors
    }

    #[inline(always)]
    pub fn plus(self, other: Self) -> Self {
        Self::new(self.re + other.re, self.im + other.im)
    }

    #[inline(always)]
    pub fn minus(self, other: Self) -> Self {
        Self::new(self.re - other.re, self.im - other.im)
    }

    #[inline(always)]
    pub fn times(self, w: Self) -> Self {
        Self::new(
            (self.re * w.re).minus_product(self.im, w.im),
            (self.im * w.re).plus_product(self.re, w.im),
        )
    }

    #[inline(always)]
    pub fn times_conjugate(self, w: Self) -> Self {
        Self::new(
            (self.re * w.re).plus_product(self.im, w.im),
            (self.im * w.re).minus_product(self.re, w.im),
        )
    }

    /// `self + ab`.
    #[inline(always)]
    pub fn plus_product(self, a: Self, b: Self) -> Self {
        Self::new(
            self.re.plus_product(a.re, b.re).minus_product(a.im, b.im),
            self.im.plus_product(a.re, b.im).plus_product(a.im, b.re),
        )
    }
}

/// Plain doubles, which the compiler may put in whatever vectors the processor has. `FUSED` says
/// whether a product and a sum are rounded once.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub(super) struct Plain<const WIDTH: usize, const FUSED: bool>([f64; WIDTH]);

macro_rules! plain_operator {
    ($($trait:ident $method:ident),*) => {$(
        impl<const WIDTH: usize, const FUSED: bool> $trait for Plain<WIDTH, FUSED> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(from_fn(|i| self.0[i].$method(other.0[i])))
            }
        }
    )*};
}
plain_operator!(Add add, Sub sub, Mul mul);

// SAFETY: it is an array of doubles.
unsafe impl<const WIDTH: usize, const FUSED: bool> Vector for Plain<WIDTH, FUSED> {
    const WIDTH: usize = WIDTH;

    #[inline(always)]
    fn splat(value: f64) -> Self {
        Self([value; WIDTH])
    }

    #[inline(always)]
    fn plus_product(self, a: Self, b: Self) -> Self {
        match FUSED {
            true => Self(fused(a.0, b.0, self.0)),
            false => self + a * b,
        }
    }

    #[inline(always)]
    fn minus_product(self, a: Self, b: Self) -> Self {
        match FUSED {
            true => Self(fused(a.0.map(|a| -a), b.0, self.0)),
            false => self - a * b,
        }
    }

    #[inline(always)]
    fn max_abs(self, other: Self) -> Self {
        let larger = |a: f64, b: f64| if a > b { a } else { b };
        Self(from_fn(|i| larger(self.0[i], other.0[i].abs())))
    }

    #[inline(always)]
    fn reciprocal(self) -> Self {
        let reciprocal = |x: f64| f64::from_bits(RECIPROCAL.wrapping_sub(x.to_bits()));
        Self(self.0.map(reciprocal))
    }

    #[inline(always)]
    fn swap(self, distance: usize) -> Self {
        Self(from_fn(|i| self.0[(i ^ distance) % WIDTH]))
    }

    #[inline(always)]
    fn rotate(self) -> Self {
        Self(from_fn(|i| self.0[(i + WIDTH - 1) % WIDTH]))
    }

    #[inline(always)]
    fn blend(self, other: Self, lanes: u8) -> Self {
        Self(from_fn(|i| match lanes >> i & 1 {
            0 => self.0[i],
            _ => other.0[i],
        }))
    }
}

/// `ab + c`, rounded once.
#[inline]
fn fused<const WIDTH: usize>(a: [f64; WIDTH], b: [f64; WIDTH], c: [f64; WIDTH]) -> [f64; WIDTH] {
    from_fn(|i| a[i].mul_add(b[i], c[i]))
}

/// The two x86 vectors. Their methods are safe only because the transforms name these types
/// in no code that runs before they have checked that the CPU has their instructions.
#[cfg(target_arch = "x86_64")]
pub(super) mod x86 {
    use super::{Add, Mul, RECIPROCAL, Sub, Vector};
    use std::arch::x86_64::*;

    /// Methods that are each an instruction or two.
    macro_rules! instructions {
        ($(fn $name:ident($($arguments:tt)*) $body:block)*) => {$(
            #[inline(always)]
            fn $name($($arguments)*) -> Self {
                // SAFETY: the CPU has the instructions; see the module's comment.
                Self(unsafe { $body })
            }
        )*};
    }

    macro_rules! operators {
        ($vector:ty: $($trait:ident $method:ident $instruction:ident),*) => {$(
            impl $trait for $vector {
                type Output = Self;
                instructions! { fn $method(self, other: Self) { $instruction(self.0, other.0) } }
            }
        )*};
    }

    #[derive(Clone, Copy)]
    #[repr(transparent)]
    pub(in super::super) struct Avx2(__m256d);

    operators!(Avx2: Add add _mm256_add_pd, Sub sub _mm256_sub_pd, Mul mul _mm256_mul_pd);

    // SAFETY: it is four doubles.
    unsafe impl Vector for Avx2 {
        const WIDTH: usize = 4;

        instructions! {
            fn splat(value: f64) { _mm256_set1_pd(value) }
            fn plus_product(self, a: Self, b: Self) { _mm256_fmadd_pd(a.0, b.0, self.0) }
            fn minus_product(self, a: Self, b: Self) { _mm256_fnmadd_pd(a.0, b.0, self.0) }
            fn max_abs(self, other: Self) {
                _mm256_max_pd(self.0, _mm256_andnot_pd(_mm256_set1_pd(-0.0), other.0))
            }
            fn reciprocal(self) {
                let bits = _mm256_castpd_si256(self.0);
                _mm256_castsi256_pd(_mm256_sub_epi64(_mm256_set1_epi64x(RECIPROCAL as i64), bits))
            }
            fn swap(self, distance: usize) {
                match distance {
                    1 => _mm256_permute_pd::<0b0101>(self.0),
                    _ => _mm256_permute2f128_pd::<1>(self.0, self.0),
                }
            }
            fn rotate(self) { _mm256_permute4x64_pd::<0b10_01_00_11>(self.0) }
            fn blend(self, other: Self, lanes: u8) {
                // A lane's bit becomes its sign.
                let shifts = _mm256_setr_epi64x(63, 62, 61, 60);
                let signs = _mm256_sllv_epi64(_mm256_set1_epi64x(lanes.into()), shifts);
                _mm256_blendv_pd(self.0, other.0, _mm256_castsi256_pd(signs))
            }
        }
    }

    #[derive(Clone, Copy)]
    #[repr(transparent)]
    pub(in super::super) struct Avx512(__m512d);

    operators!(Avx512: Add add _mm512_add_pd, Sub sub _mm512_sub_pd, Mul mul _mm512_mul_pd);

    // SAFETY: it is eight doubles.
    unsafe impl Vector for Avx512 {
        const WIDTH: usize = 8;

        instructions! {
            fn splat(value: f64) { _mm512_set1_pd(value) }
            fn plus_product(self, a: Self, b: Self) { _mm512_fmadd_pd(a.0, b.0, self.0) }
            fn minus_product(self, a: Self, b: Self) { _mm512_fnmadd_pd(a.0, b.0, self.0) }
            fn max_abs(self, other: Self) { _mm512_max_pd(self.0, _mm512_abs_pd(other.0)) }
            fn reciprocal(self) {
                let bits = _mm512_castpd_si512(self.0);
                _mm512_castsi512_pd(_mm512_sub_epi64(_mm512_set1_epi64(RECIPROCAL as i64), bits))
            }
            fn swap(self, distance: usize) {
                let lanes = _mm512_setr_epi64(0, 1, 2, 3, 4, 5, 6, 7);
                let partners = _mm512_xor_si512(lanes, _mm512_set1_epi64(distance as i64));
                _mm512_permutexvar_pd(partners, self.0)
            }
            fn rotate(self) {
                _mm512_permutexvar_pd(_mm512_setr_epi64(7, 0, 1, 2, 3, 4, 5, 6), self.0)
            }
            fn blend(self, other: Self, lanes: u8) { _mm512_mask_blend_pd(lanes, self.0, other.0) }
        }
    }
}
