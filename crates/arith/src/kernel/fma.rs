//! The AVX2 kernel: exact integer products from fused multiply-adds on doubles.
//!
//! A limb is a whole number held in a double, of size at most `2^(w-1) + 2^10` for the radix `w`.
//! A column's high sum starts at `1.5 * 2^(52+w)`, where doubles lie `2^w` apart. Adding `ab` to it
//! rounds the product to a multiple of `2^w`, and a second multiply-add recovers the rest exactly:
//!
//! ```text
//! high' = ab + high        low += ab + (high - high')
//! ```
//!
//! That is two multiplies and two additions, which fill the four floating-point pipes of a core.
//!
//! With `L < 2^(53-w)` limbs nothing is ever lost: a column's products add up to less than
//! `2^(51+w)`, which keeps the high sum within its binade, and a low sum with a high sum and a limb
//! stays below `(3L/4 + 1) 2^w < 2^53`. Carries go one limb up and no further.
#![allow(
    unsafe_op_in_unsafe_fn,
    reason = "the engine's methods are single instructions"
)]

use super::columns::{self, Columns};
use super::engine::{self, Engine, MIN_LIMBS};
use super::entry::{self, kernel_methods};
use super::toeplitz::{self, Blocks, QUAD};
use super::{Kernel, Linear, Modulus, Purpose, Room, Scale, Shape};
use std::arch::asm;
use std::arch::x86_64::*;

/// Leaves room in a double for the sum of `MAX_UNCARRIED` limbs.
const MAX_RADIX: u32 = 50;

/// The fewest limbs for [`toeplitz`] products. With fewer, the plain columns are quicker on Zen 5.
const BLOCKS_FROM: usize = 32;

struct Avx2;

/// The kernel, if this CPU can run it.
pub(crate) fn avx2() -> Option<&'static dyn Kernel> {
    (is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma")).then_some(&Avx2)
}

impl Kernel for Avx2 {
    kernel_methods!(Doubles, #[target_feature(enable = "avx2,fma")]);

    fn shape(&self, bits: u32) -> Shape {
        let limbs = |radix| match bits.div_ceil(radix) as usize {
            short if short < BLOCKS_FROM => short.max(MIN_LIMBS),
            long => long.next_multiple_of(QUAD),
        };
        // The sums of a square by blocks may be as large as those of one more quad.
        let terms = |limbs| limbs + if limbs < BLOCKS_FROM { 0 } else { QUAD };
        let mut radix = MAX_RADIX;
        while terms(limbs(radix)) >= 1 << (53 - radix) {
            radix -= 1;
        }
        let limbs = limbs(radix);
        Shape { limbs, radix }
    }

    fn balanced(&self) -> bool {
        true
    }

    fn encode(&self, limb: i64) -> u64 {
        (limb as f64).to_bits()
    }

    fn decode(&self, word: u64) -> i128 {
        (f64::from_bits(word) as i64).into()
    }

    fn scale(&self) -> Option<Scale> {
        Some(|shape, residue, factors| {
            entry::check::<Doubles>(shape, &[residue], &[]);
            let factors = factors.try_into().expect("one factor for each lane");
            // SAFETY: the kernel exists, so the instructions do; the length is checked.
            unsafe { scale(shape, residue.as_mut_ptr(), factors) }
        })
    }
}

/// A column has one product, whose high part is below `2^31` and so needs a second carry.
#[target_feature(enable = "avx2,fma")]
unsafe fn scale(shape: Shape, residue: *mut u64, factors: &[u32; 4]) {
    let engine = Doubles::new(shape.radix);
    let factors = _mm256_loadu_pd(factors.map(f64::from).as_ptr());
    let (mut below, mut carry) = (Doubles::zero(), Doubles::zero());
    for i in 0..shape.limbs as isize {
        let limb = engine::get::<Doubles>(residue, i);
        let high = Doubles::sub(_mm256_fmadd_pd(limb, factors, engine.anchor), engine.anchor);
        let sum = engine.top(_mm256_fmsub_pd(limb, factors, high), below);
        engine::put::<Doubles>(residue, i, engine.split(sum, &mut carry));
        below = high;
    }
}

/// The four operations of each product, stage by stage across the columns.
///
/// Inline assembly fixes this order, and loads `b` twice rather than copy a register. In the
/// compiler's order, column by column, a row takes 1.5 times as long on Zen 3.
#[inline]
#[target_feature(enable = "avx2,fma")]
unsafe fn row<const FROM: usize, const TO: usize>(
    columns: &mut [(__m256d, __m256d); 4],
    a: __m256d,
    b: *const u64,
) {
    let (mut low, mut high) = (columns.map(|c| c.0), columns.map(|c| c.1));
    let mut rest = high;
    macro_rules! stage {
        ($c:ident: $($code:tt)*) => {
            stage!(@ 0, $c: $($code)*);
            stage!(@ 1, $c: $($code)*);
            stage!(@ 2, $c: $($code)*);
            stage!(@ 3, $c: $($code)*);
        };
        (@ $column:literal, $c:ident: $($code:tt)*) => {
            if (FROM..TO).contains(&$column) {
                const $c: usize = $column;
                asm!($($code)*, options(readonly, nostack, preserves_flags));
            }
        };
    }
    stage!(C: "vmovupd {0}, [{1} + {2}]", "vfmadd213pd {0}, {3}, {4}",
        out(ymm_reg) high[C], in(reg) b, const 32 * C, in(ymm_reg) a, in(ymm_reg) rest[C]);
    stage!(C: "vsubpd {0}, {0}, {1}", inout(ymm_reg) rest[C], in(ymm_reg) high[C]);
    stage!(C: "vfmadd231pd {0}, {1}, [{2} + {3}]",
        inout(ymm_reg) rest[C], in(ymm_reg) a, in(reg) b, const 32 * C);
    stage!(C: "vaddpd {0}, {0}, {1}", inout(ymm_reg) low[C], in(ymm_reg) rest[C]);
    *columns = [0, 1, 2, 3].map(|c| (low[c], high[c]));
}

#[derive(Clone, Copy)]
struct Doubles {
    /// `1.5 * 2^(52+w)`.
    anchor: __m256d,
    /// `2^-w`.
    scale: __m256d,
}

impl Engine for Doubles {
    const WIDTH: usize = 4;
    type Vector = __m256d;

    #[inline(always)]
    unsafe fn new(radix: u32) -> Self {
        let power = |exponent: i64| f64::from_bits(((1023 + exponent) as u64) << 52);
        Self {
            anchor: _mm256_set1_pd(1.5 * power(52 + i64::from(radix))),
            scale: _mm256_set1_pd(power(-i64::from(radix))),
        }
    }

    #[inline(always)]
    unsafe fn load(words: *const u64) -> __m256d {
        _mm256_loadu_pd(words.cast())
    }

    #[inline(always)]
    unsafe fn store(words: *mut u64, value: __m256d) {
        _mm256_storeu_pd(words.cast(), value);
    }

    #[inline(always)]
    unsafe fn zero() -> __m256d {
        _mm256_setzero_pd()
    }

    #[inline(always)]
    unsafe fn add(a: __m256d, b: __m256d) -> __m256d {
        _mm256_add_pd(a, b)
    }

    #[inline(always)]
    unsafe fn sub(a: __m256d, b: __m256d) -> __m256d {
        _mm256_sub_pd(a, b)
    }

    #[inline(always)]
    unsafe fn double_where(a: __m256d, lanes: u8) -> __m256d {
        let bits = _mm256_srlv_epi64(
            _mm256_set1_epi64x(lanes.into()),
            _mm256_setr_epi64x(0, 1, 2, 3),
        );
        let signs = _mm256_castsi256_pd(_mm256_slli_epi64::<63>(bits));
        _mm256_mul_pd(
            a,
            _mm256_blendv_pd(_mm256_set1_pd(1.0), _mm256_set1_pd(2.0), signs),
        )
    }

    #[inline(always)]
    unsafe fn split(self, sum: __m256d, carry: &mut __m256d) -> __m256d {
        let rounded = Self::sub(Self::add(sum, self.anchor), self.anchor);
        let limb = self.top(Self::sub(sum, rounded), *carry);
        *carry = rounded;
        limb
    }

    #[inline(always)]
    unsafe fn top(self, sum: __m256d, carry: __m256d) -> __m256d {
        _mm256_fmadd_pd(carry, self.scale, sum)
    }

    #[inline(always)]
    unsafe fn lift(self, sum: __m256d, _: __m256d, _: u32, _: &mut __m256d) -> __m256d {
        sum
    }

    fn room(shape: Shape) -> Room {
        let matrices = 2 * toeplitz::matrix_size(shape) * Self::WIDTH;
        let (tables, scratch) = match has_blocks(shape) {
            true => (matrices, matrices),
            false => (0, shape.limbs * Self::WIDTH),
        };
        Room { tables, scratch }
    }

    #[inline(always)]
    unsafe fn prepare(shape: Shape, tables: *mut u64, modulus: [*const u64; 2]) {
        if has_blocks(shape) {
            toeplitz::prepare::<Self>(shape, tables, modulus);
        }
    }

    #[inline(always)]
    unsafe fn product<const IS_SQUARE: bool>(
        shape: Shape,
        outputs: [*mut u64; 2],
        [a, b]: [*const u64; 2],
        _: Purpose,
    ) {
        match (has_blocks(shape), IS_SQUARE) {
            (true, _) => toeplitz::product::<Self, IS_SQUARE>(shape, outputs, [a, b]),
            (false, true) => columns::square::<Self>(shape, outputs[0], a),
            (false, false) => columns::mul::<Self>(shape, outputs[0], a, b),
        }
    }

    #[inline(always)]
    unsafe fn reduce(modulus: &Modulus, outputs: [*mut u64; 2], wide: *const u64, doubled: u8) {
        let (shape, n, [out, q]) = (modulus.shape, modulus.n.as_ptr(), outputs);
        if has_blocks(shape) {
            return toeplitz::reduce::<Self>(
                shape,
                outputs,
                [wide, n, modulus.tables.as_ptr()],
                doubled,
            );
        }
        columns::quotient::<Self>(shape, q, wide, modulus.inverse.as_ptr());
        columns::divide::<Self>(shape, out, wide, q, n, doubled);
    }
}

#[inline(always)]
fn has_blocks(shape: Shape) -> bool {
    shape.limbs >= BLOCKS_FROM && shape.limbs.is_multiple_of(QUAD)
}

/// The four operations of one product, in place.
#[inline]
#[target_feature(enable = "avx2,fma")]
unsafe fn add_product<const OFFSET: isize>(
    (low, high): &mut (__m256d, __m256d),
    x: __m256d,
    t: *const u64,
) {
    asm!(
        "vmovupd {y}, [{t} + {offset}]",
        "vmovapd {rest}, {high}",
        "vfmadd231pd {high}, {x}, {y}",
        "vsubpd {rest}, {rest}, {high}",
        "vfmadd231pd {rest}, {x}, {y}",
        "vaddpd {low}, {low}, {rest}",
        low = inout(ymm_reg) *low,
        high = inout(ymm_reg) *high,
        x = in(ymm_reg) x,
        t = in(reg) t,
        offset = const 32 * OFFSET,
        y = out(ymm_reg) _,
        rest = out(ymm_reg) _,
        options(readonly, nostack, preserves_flags),
    );
}

/// The high sum of a shared column starts at minus the anchor, so that the two anchors cancel.
impl Blocks for Doubles {
    #[inline(always)]
    unsafe fn shared_column(self) -> Self::Column {
        (Self::zero(), Self::sub(Self::zero(), self.anchor))
    }

    #[inline(always)]
    unsafe fn add_product<const OFFSET: isize>(
        column: &mut Self::Column,
        x: __m256d,
        t: *const u64,
    ) {
        add_product::<OFFSET>(column, x, t);
    }

    #[inline(always)]
    unsafe fn combine(shared: Self::Column, own: Self::Column) -> [__m256d; 2] {
        [Self::add(shared.0, own.0), Self::add(shared.1, own.1)]
    }

    #[inline(always)]
    unsafe fn add_high((low, high): Self::Column, x: __m256d, y: __m256d) -> Self::Column {
        (low, _mm256_fmadd_pd(x, y, high))
    }
}

impl Columns for Doubles {
    type Column = (__m256d, __m256d);

    #[inline(always)]
    unsafe fn empty_column(self) -> Self::Column {
        (Self::zero(), self.anchor)
    }

    #[inline(always)]
    unsafe fn multiply_add<const FROM: usize, const TO: usize>(
        columns: &mut [Self::Column; 4],
        a: __m256d,
        b: *const u64,
    ) {
        row::<FROM, TO>(columns, a, b);
    }

    #[inline(always)]
    unsafe fn double(self, (low, high): &mut Self::Column) {
        *low = Self::add(*low, *low);
        *high = _mm256_fmsub_pd(*high, _mm256_set1_pd(2.0), self.anchor);
    }

    #[inline(always)]
    unsafe fn merge(self, column: Self::Column, high: &mut __m256d) -> __m256d {
        let sum = _mm256_fmadd_pd(*high, self.scale, column.0);
        *high = Self::sub(column.1, self.anchor);
        sum
    }
}
