//! Montgomery products of signed limbs, column by column.
//!
//! A product is scanned four columns at a time. Each column has a low and a high accumulator, so
//! eight independent chains hide the multiplier's latency and nothing spills.
//!
//! Reduction is two half products, so that no quotient digit waits for the one before:
//! `q = T * (-1/n) mod R` needs the low columns, and `(T + qn) / R` the high ones. The low half of
//! `T + qn` is a multiple of `R`, so its top two columns, rounded, give its carry.
//!
//! # Safety
//! Every function here needs the engine's instructions, at least three limbs, and pointers
//! to that many vectors (twice as many for a wide value). Outputs overlap no input unless it is said.
#![allow(
    unsafe_op_in_unsafe_fn,
    reason = "one contract covers the whole module"
)]

use super::Shape;
use super::engine::{Engine, get, put, word_of};

/// What an engine needs to scan a product by columns.
pub(super) trait Columns: Engine {
    /// The low and high sums of a column.
    type Column: Copy;

    unsafe fn empty_column(self) -> Self::Column;
    /// For each `c` in `FROM..TO`, adds `a` times limb `c` of `b` to column `c`.
    unsafe fn multiply_add<const FROM: usize, const TO: usize>(
        columns: &mut [Self::Column; 4],
        a: Self::Vector,
        b: *const u64,
    );
    unsafe fn double(self, column: &mut Self::Column);
    /// The column's low sum plus the high sum of the one before, which `high` holds from call to call.
    unsafe fn merge(self, column: Self::Column, high: &mut Self::Vector) -> Self::Vector;
}

/// Four neighbouring columns of `a * b`, from column `k`.
struct Block<E: Columns> {
    columns: [E::Column; 4],
    a: *const u64,
    b: *const u64,
    k: isize,
}

impl<E: Columns> Block<E> {
    #[inline(always)]
    unsafe fn new(engine: E, a: *const u64, b: *const u64, k: isize) -> Self {
        let columns = [engine.empty_column(); 4];
        Self { columns, a, b, k }
    }

    /// Adds what limb `i` of `a` gives to the columns `FROM..TO`.
    #[inline(always)]
    unsafe fn row<const FROM: usize, const TO: usize>(&mut self, i: isize) {
        let b = self.b.wrapping_offset(word_of::<E>(self.k.wrapping_sub(i)));
        E::multiply_add::<FROM, TO>(&mut self.columns, get::<E>(self.a, i), b);
    }

    /// Adds the rows below `end` that reach the first column: three partial ones, then full ones.
    #[inline(always)]
    unsafe fn rows_below(&mut self, limbs: isize, end: isize) {
        let first = self.k + 1 - limbs;
        if first > -3 {
            if (0..end).contains(&first) {
                self.row::<0, 1>(first);
            }
            if (0..end).contains(&(first + 1)) {
                self.row::<0, 2>(first + 1);
            }
            if first + 2 < end {
                self.row::<0, 3>(first + 2);
            }
        }
        // In pairs, so that an engine can swap two sets of registers instead of copying.
        let mut i = (first + 3).max(0);
        while i.wrapping_add(1) < end {
            self.row::<0, 4>(i);
            self.row::<0, 4>(i.wrapping_add(1));
            i = i.wrapping_add(2);
        }
        if i < end {
            self.row::<0, 4>(i);
        }
    }
}

/// Columns `k..k + 4` of `a * b`, for `k >= -3`.
#[inline(always)]
unsafe fn product_block<E: Columns>(
    engine: E,
    limbs: isize,
    a: *const u64,
    b: *const u64,
    k: isize,
) -> [E::Column; 4] {
    let mut block = Block::new(engine, a, b, k);
    block.rows_below(limbs, limbs.min(k + 1));
    if k + 1 < limbs {
        if k + 1 >= 0 {
            block.row::<1, 4>(k + 1);
        }
        if (0..limbs).contains(&(k + 2)) {
            block.row::<2, 4>(k + 2);
        }
        if k + 3 < limbs {
            block.row::<3, 4>(k + 3);
        }
    }
    block.columns
}

/// Columns `2m..2m + 4` of `a^2`: each product of two different limbs once, doubled, then the squares.
#[inline(always)]
unsafe fn square_block<E: Columns>(
    engine: E,
    limbs: isize,
    a: *const u64,
    m: isize,
) -> [E::Column; 4] {
    let mut block = Block::new(engine, a, a, 2 * m);
    block.rows_below(limbs, m);
    if m + 3 < limbs {
        block.row::<1, 4>(m);
        block.row::<3, 4>(m + 1);
    } else if m + 2 < limbs {
        block.row::<1, 3>(m);
        block.row::<3, 4>(m + 1);
    } else if m + 1 < limbs {
        block.row::<1, 2>(m);
    }
    for column in &mut block.columns {
        engine.double(column);
    }
    block.row::<0, 1>(m);
    if m + 1 < limbs {
        block.row::<2, 3>(m + 1);
    }
    block.columns
}

/// Turns columns into limbs, in order.
pub(super) struct Carrier<E: Columns> {
    pub engine: E,
    high: E::Vector,
    carry: E::Vector,
}

impl<E: Columns> Carrier<E> {
    #[inline(always)]
    pub unsafe fn new(shape: Shape) -> Self {
        let (engine, high, carry) = (E::new(shape.radix), E::zero(), E::zero());
        Self {
            engine,
            high,
            carry,
        }
    }

    #[inline(always)]
    unsafe fn merge(&mut self, column: E::Column) -> E::Vector {
        self.engine.merge(column, &mut self.high)
    }

    /// As `merge`, for a column's plain low and high parts.
    #[inline(always)]
    pub unsafe fn join(&mut self, [low, high]: [E::Vector; 2]) -> E::Vector {
        self.engine
            .top(low, std::mem::replace(&mut self.high, high))
    }

    #[inline(always)]
    pub unsafe fn split(&mut self, sum: E::Vector) -> E::Vector {
        self.engine.split(sum, &mut self.carry)
    }

    /// Writes those of the columns `k..k + 4` that lie in `0..end`.
    #[inline(always)]
    unsafe fn write(&mut self, out: *mut u64, k: isize, end: isize, columns: [E::Column; 4]) {
        for (c, column) in columns.into_iter().enumerate() {
            let k = k + c as isize;
            if (k as usize) < end as usize {
                let sum = self.merge(column);
                put::<E>(out, k, self.split(sum));
            }
        }
    }
}

#[inline(always)]
pub(super) unsafe fn mul<E: Columns>(shape: Shape, wide: *mut u64, a: *const u64, b: *const u64) {
    let (limbs, mut carrier) = (shape.limbs as isize, Carrier::<E>::new(shape));
    let mut k = 0;
    while k < 2 * limbs {
        let columns = product_block(carrier.engine, limbs, a, b, k);
        carrier.write(wide, k, 2 * limbs, columns);
        k += 4;
    }
}

#[inline(always)]
pub(super) unsafe fn square<E: Columns>(shape: Shape, wide: *mut u64, a: *const u64) {
    let (limbs, mut carrier) = (shape.limbs as isize, Carrier::<E>::new(shape));
    let mut m = 0;
    while m < limbs {
        let columns = square_block(carrier.engine, limbs, a, m);
        carrier.write(wide, 2 * m, 2 * limbs, columns);
        m += 2;
    }
}

/// `q = wide * inverse mod R`. The block that is not full is the shortest one.
#[inline(always)]
pub(super) unsafe fn quotient<E: Columns>(
    shape: Shape,
    q: *mut u64,
    wide: *const u64,
    inverse: *const u64,
) {
    let (limbs, mut carrier) = (shape.limbs as isize, Carrier::<E>::new(shape));
    let mut k = -(-limbs).rem_euclid(4);
    while k < limbs {
        let columns = product_block(carrier.engine, limbs, wide, inverse, k);
        carrier.write(q, k, limbs, columns);
        k += 4;
    }
}

/// `out = (wide + qn) / R`, and twice that in the lanes whose bit is set.
#[inline(always)]
pub(super) unsafe fn divide<E: Columns>(
    shape: Shape,
    out: *mut u64,
    wide: *const u64,
    q: *const u64,
    n: *const u64,
    doubled: u8,
) {
    let (limbs, mut carrier) = (shape.limbs as isize, Carrier::<E>::new(shape));
    let mut k = limbs - 2;
    while k < 2 * limbs {
        let columns = product_block(carrier.engine, limbs, q, n, k);
        for (c, column) in columns.into_iter().enumerate() {
            let i = k + c as isize - limbs;
            if i < limbs {
                let sum = E::add(carrier.merge(column), get::<E>(wide, limbs + i));
                let sum = E::double_where(sum, doubled);
                if c >= 2 || i >= 0 {
                    put::<E>(out, i, carrier.split(sum));
                } else if c == 1 {
                    carrier.split(sum);
                }
            }
        }
        k += 4;
    }
}
