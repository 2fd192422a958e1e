//! What a vector kernel is made of, and the sums and carries, which are the same for each.
//!
//! # Safety
//! Every function here needs the engine's instructions, at least [`MIN_LIMBS`] limbs, and pointers
//! to that many vectors (twice as many for a wide value, and the engine's [`Room`] for tables and
//! scratch space). Outputs overlap no input unless it is said.
#![allow(
    unsafe_op_in_unsafe_fn,
    reason = "one contract covers the whole module"
)]

use super::{Linear, Modulus, Purpose, Room, Shape};

/// With fewer limbs, the partial first and last rows of a block of columns would overlap.
pub(super) const MIN_LIMBS: usize = 3;

/// The instructions of one kernel. All methods need those instructions to be present.
pub(super) trait Engine: Copy {
    /// Lanes to a vector.
    const WIDTH: usize;
    /// One limb of each lane.
    type Vector: Copy;

    unsafe fn new(radix: u32) -> Self;
    unsafe fn load(words: *const u64) -> Self::Vector;
    unsafe fn store(words: *mut u64, value: Self::Vector);
    unsafe fn zero() -> Self::Vector;
    unsafe fn add(a: Self::Vector, b: Self::Vector) -> Self::Vector;
    unsafe fn sub(a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// Doubles the lanes whose bit is set.
    unsafe fn double_where(a: Self::Vector, lanes: u8) -> Self::Vector;

    /// The limb of `sum` plus `carry`, leaving in `carry` the carry into the next limb.
    unsafe fn split(self, sum: Self::Vector, carry: &mut Self::Vector) -> Self::Vector;
    /// `sum` plus `carry`, for a top limb, which keeps its sign.
    unsafe fn top(self, sum: Self::Vector, carry: Self::Vector) -> Self::Vector;
    /// For unsigned limbs, `sum` plus a limb of `factor * n`, whose upper part waits in `high` for the
    /// next call. For signed limbs, which may be negative and need no such offset, `sum`.
    unsafe fn lift(
        self,
        sum: Self::Vector,
        n: Self::Vector,
        factor: u32,
        high: &mut Self::Vector,
    ) -> Self::Vector;

    fn room(shape: Shape) -> Room;
    /// From `[n, inverse]`.
    unsafe fn prepare(shape: Shape, tables: *mut u64, modulus: [*const u64; 2]);
    /// The outputs are the wide value and the scratch space. A square has the same factor twice.
    unsafe fn product<const IS_SQUARE: bool>(
        shape: Shape,
        outputs: [*mut u64; 2],
        factors: [*const u64; 2],
        purpose: Purpose,
    );
    /// The outputs are the result and the scratch space.
    unsafe fn reduce(modulus: &Modulus, outputs: [*mut u64; 2], wide: *const u64, doubled: u8);
}

/// Where a limb starts. Indices stay below a few thousand; the innermost loops use wrapping
/// operations on them only so that builds with overflow checks stay fast.
#[inline(always)]
pub(super) fn word_of<E: Engine>(limb: isize) -> isize {
    limb.wrapping_mul(E::WIDTH as isize)
}

#[inline(always)]
pub(super) unsafe fn get<E: Engine>(words: *const u64, limb: isize) -> E::Vector {
    E::load(words.offset(word_of::<E>(limb)))
}

#[inline(always)]
pub(super) unsafe fn put<E: Engine>(words: *mut u64, limb: isize, value: E::Vector) {
    E::store(words.offset(word_of::<E>(limb)), value);
}

/// `out = a ± b`; `out` may be `a`.
#[inline(always)]
pub(super) unsafe fn linear<E: Engine>(
    shape: Shape,
    op: Linear,
    out: *mut u64,
    [a, b, n]: [*const u64; 3],
) {
    let (limbs, engine) = (shape.limbs as isize, E::new(shape.radix));
    let (mut carry, mut high) = (E::zero(), E::zero());
    match op {
        Linear::Add => {
            for i in 0..limbs {
                let sum = E::add(get::<E>(a, i), get::<E>(b, i));
                put::<E>(out, i, engine.split(sum, &mut carry));
            }
        }
        Linear::Subtract { weight } => {
            for i in 0..limbs {
                let sum = E::sub(get::<E>(a, i), get::<E>(b, i));
                let sum = engine.lift(sum, get::<E>(n, i), 3 * weight, &mut high);
                put::<E>(out, i, engine.split(sum, &mut carry));
            }
        }
    }
}

/// Doubles a residue in the lanes whose bit is set.
#[inline(always)]
pub(super) unsafe fn double<E: Engine>(shape: Shape, out: *mut u64, lanes: u8) {
    let (engine, mut carry) = (E::new(shape.radix), E::zero());
    for i in 0..if lanes == 0 { 0 } else { shape.limbs as isize } {
        let sum = E::double_where(get::<E>(out, i), lanes);
        put::<E>(out, i, engine.split(sum, &mut carry));
    }
}

/// `wide ±= other` on `count` limbs, with no carries.
#[inline(always)]
pub(super) unsafe fn accumulate<E: Engine>(
    count: isize,
    wide: *mut u64,
    other: *const u64,
    subtract: bool,
) {
    for i in 0..count {
        let (a, b) = (get::<E>(wide, i), get::<E>(other, i));
        put::<E>(wide, i, if subtract { E::sub(a, b) } else { E::add(a, b) });
    }
}

#[inline(always)]
pub(super) unsafe fn carry<E: Engine>(shape: Shape, wide: *mut u64) {
    let (top, engine) = (2 * shape.limbs as isize - 1, E::new(shape.radix));
    let mut carry = E::zero();
    for i in 0..top {
        put::<E>(wide, i, engine.split(get::<E>(wide, i), &mut carry));
    }
    put::<E>(wide, top, engine.top(get::<E>(wide, top), carry));
}
