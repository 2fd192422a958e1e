//! Montgomery products of long numbers with signed limbs, with 9 multiplications in place of 16.
//!
//! A product `xt` is the Toeplitz matrix of `t` times the vector `x`. Karatsuba's method, transposed,
//! multiplies by a block of two rows and columns with three products, of which the first is shared:
//!
//! ```text
//! t[0] x[0] + t[-1] x[1] = t[0] (x[0] + x[1]) + (t[-1] - t[0]) x[1]
//! t[1] x[0] + t[0]  x[1] = t[0] (x[0] + x[1]) + (t[1]  - t[0]) x[0]
//! ```
//!
//! Applied twice, it takes a *quad* of four limbs of `x` to a quad of columns with nine products. The
//! nine *factors* of each quad of `x` and of each block of `t` are computed once, those of `n` and of
//! `-1/n` once for all. The nine sums run along a whole row of blocks before they are combined. So
//! the triangles of a square and of a reduction gain as much as a whole product does.
//!
//! A column is the sum of two accumulators, each of which takes two products for each quad of `x`.
//! The first of the two, and also their sum, is made of four products of limbs: for example
//! `t[0] (x[0] + x[1] + x[2] + x[3])`, and then `t[0] (x[0] + x[1]) + t[-2] (x[2] + x[3])`. So with
//! `L` limbs an accumulator never exceeds `L` products of limbs, and a column has `L` low parts. A
//! square takes half the quads, doubled, and the terms near its diagonal one by one, which makes
//! `L + 4` at most. Those are the bounds of `L + 4` limbs in the plain [`columns`](super::columns),
//! whose reduction this is too.
//!
//! # Safety
//! Every function here needs the engine's instructions, a number of limbs that 4 divides, and
//! pointers to that many vectors (twice as many for a wide value). No output overlaps an input.
#![allow(
    unsafe_op_in_unsafe_fn,
    reason = "one contract covers the whole module"
)]

use super::Shape;
use super::columns::{Carrier, Columns};
use super::engine::{get, put, word_of};

/// Limbs to a quad.
pub(super) const QUAD: usize = 4;

/// Factors to a quad or a block.
const FACTORS: isize = 9;

/// The vectors that hold the factors of a matrix. Those of a vector are fewer.
pub(super) fn matrix_size(shape: Shape) -> usize {
    FACTORS as usize * (shape.limbs / QUAD + 1)
}

/// What an engine needs beside its columns.
pub(super) trait Blocks: Columns {
    /// An empty column to be added to an ordinary one by [`Self::combine`].
    unsafe fn shared_column(self) -> Self::Column;
    /// Adds `x` times the vector `OFFSET` places after `t`.
    unsafe fn add_product<const OFFSET: isize>(
        column: &mut Self::Column,
        x: Self::Vector,
        t: *const u64,
    );
    /// The low and the high part of the sum of a shared column and an ordinary one.
    unsafe fn combine(shared: Self::Column, own: Self::Column) -> [Self::Vector; 2];
    /// The high part of `column + xy`, which is all that the result holds.
    unsafe fn add_high(column: Self::Column, x: Self::Vector, y: Self::Vector) -> Self::Column;
}

#[inline(always)]
unsafe fn at<E: Blocks>(factors: *const u64, index: isize, factor: isize) -> *const u64 {
    factors.wrapping_offset(word_of::<E>(
        index.wrapping_mul(FACTORS).wrapping_add(factor),
    ))
}

/// Writes the factors of the quads of `x`, or of `2x`.
#[inline(always)]
unsafe fn expand_vector<E: Blocks, const DOUBLED: bool>(
    quads: isize,
    out: *mut u64,
    x: *const u64,
) {
    for i in 0..quads {
        let x = x.offset(word_of::<E>(i.wrapping_mul(4)));
        let mut x = [
            get::<E>(x, 0),
            get::<E>(x, 1),
            get::<E>(x, 2),
            get::<E>(x, 3),
        ];
        if DOUBLED {
            for x in &mut x {
                *x = E::add(*x, *x);
            }
        }
        let halves = [
            [E::add(x[0], x[2]), E::add(x[1], x[3])],
            [x[2], x[3]],
            [x[0], x[1]],
        ];
        for (half, [even, odd]) in (0..).zip(halves) {
            let out = at::<E>(out, i, 3 * half).cast_mut();
            put::<E>(out, 0, E::add(even, odd));
            put::<E>(out, 1, odd);
            put::<E>(out, 2, even);
        }
    }
}

/// Writes the factors of the block whose diagonals are `t`.
#[inline(always)]
unsafe fn expand_block<E: Blocks>(out: *mut u64, t: [E::Vector; 7]) {
    let halves = [
        [t[2], t[3], t[4]],
        [E::sub(t[0], t[2]), E::sub(t[1], t[3]), E::sub(t[2], t[4])],
        [E::sub(t[4], t[2]), E::sub(t[5], t[3]), E::sub(t[6], t[4])],
    ];
    for (half, [before, middle, after]) in (0..).zip(halves) {
        put::<E>(out, 3 * half, middle);
        put::<E>(out, 3 * half + 1, E::sub(before, middle));
        put::<E>(out, 3 * half + 2, E::sub(after, middle));
    }
}

/// Writes the factors of the matrix of `t`, moved up by `SHIFT` limbs: 0 or 1. Block `d` has the
/// limbs from `4d - 3` to `4d + 3`.
#[inline(always)]
unsafe fn expand_matrix<E: Blocks, const SHIFT: usize>(quads: isize, out: *mut u64, t: *const u64) {
    let mut window = [E::zero(); 8];
    for d in 0..quads + 1 {
        for i in 0..QUAD {
            window[i] = window[i + QUAD];
            let limb = d.wrapping_mul(4).wrapping_add(i as isize);
            window[i + QUAD] = if d < quads {
                get::<E>(t, limb)
            } else {
                E::zero()
            };
        }
        let diagonals = std::array::from_fn(|i| window[i + 1 - SHIFT]);
        expand_block::<E>(at::<E>(out, d, 0).cast_mut(), diagonals);
    }
}

/// Three of the nine sums, for each of two neighbouring quads of columns.
type Sums<E> = [[<E as Columns>::Column; 3]; 2];

/// The low and high parts of a quad of columns.
type Quad<E> = [[<E as super::engine::Engine>::Vector; 2]; QUAD];

/// The quads `j` and `j + 1` of the columns of `xt`.
struct Strip<E> {
    engine: E,
    /// The factors of the vector and of the matrix.
    x: *const u64,
    t: *const u64,
    j: isize,
    /// The quads of `x` that reach both.
    both: std::ops::Range<isize>,
    /// Whether the quad before those reaches the first, and whether the one after reaches the second.
    ends: [bool; 2],
    /// For a square, the limbs from quad `j / 2` on, and whether there is more than one such quad.
    diagonal: Option<(*const u64, bool)>,
}

impl<E: Blocks> Strip<E> {
    #[inline(always)]
    unsafe fn quads(&self) -> [Quad<E>; 2] {
        let (shared, own) = (self.engine.shared_column(), self.engine.empty_column());
        let common = self.sweep(0, [[shared, own, own]; 2]);
        let lower = self.half::<0>(common);
        let upper = self.half::<1>(common);
        [
            [lower[0][0], lower[0][1], upper[0][0], upper[0][1]],
            [lower[1][0], lower[1][1], upper[1][0], upper[1][1]],
        ]
    }

    /// The lower or the upper two columns of each quad, from the sums that they have in `common`.
    #[inline(always)]
    unsafe fn half<const HALF: usize>(&self, common: Sums<E>) -> [[[E::Vector; 2]; 2]; 2] {
        let mut sums = self.sweep(3 * (HALF as isize + 1), common);
        if let Some((limbs, has_more)) = self.diagonal {
            self.add_diagonal::<HALF>(&mut sums, limbs, has_more);
        }
        let [a, b] = sums;
        [
            [E::combine(a[0], a[1]), E::combine(a[0], a[2])],
            [E::combine(b[0], b[1]), E::combine(b[0], b[2])],
        ]
    }

    /// Adds the products of the three factors from `first` on.
    #[inline(always)]
    unsafe fn sweep(&self, first: isize, mut sums: Sums<E>) -> Sums<E> {
        if self.ends[0] {
            self.step::<true, false>(&mut sums, self.both.start.wrapping_sub(1), first);
        }
        for i in self.both.clone() {
            self.step::<true, true>(&mut sums, i, first);
        }
        if self.ends[1] {
            self.step::<false, true>(&mut sums, self.both.end, first);
        }
        sums
    }

    /// Adds what quad `i` of `x` gives to the first quad of columns, to the second, or to both.
    #[inline(always)]
    unsafe fn step<const FIRST: bool, const SECOND: bool>(
        &self,
        sums: &mut Sums<E>,
        i: isize,
        first: isize,
    ) {
        let (x, t) = (
            at::<E>(self.x, i, first),
            at::<E>(self.t, self.j.wrapping_sub(i), first),
        );
        macro_rules! factors {
            ($($f:literal)*) => {$(
                let factor = get::<E>(x, $f);
                if FIRST {
                    E::add_product::<$f>(&mut sums[0][$f], factor, t);
                }
                if SECOND {
                    E::add_product::<{ FACTORS + $f }>(&mut sums[1][$f], factor, t);
                }
            )*};
        }
        factors!(0 1 2);
    }

    /// Adds the terms of a square whose two limbs both lie in quad `j / 2` or above, one by one.
    #[inline(always)]
    unsafe fn add_diagonal<const HALF: usize>(
        &self,
        sums: &mut Sums<E>,
        a: *const u64,
        has_more: bool,
    ) {
        // The limbs of `2a` are among its factors.
        let doubled = at::<E>(self.x, self.j >> 1, 0);
        macro_rules! terms {
            ($($i:literal * $k:literal),*) => {$(
                if ($i + $k) % QUAD / 2 == HALF {
                    let x = if $i == $k { get::<E>(a, $i) } else { get::<E>(doubled, [8, 7, 5, 4][$i]) };
                    E::add_product::<$k>(&mut sums[($i + $k) / QUAD][1 + ($i + $k) % 2], x, a);
                }
            )*};
        }
        terms!(
            0 * 0,
            0 * 1,
            0 * 2,
            0 * 3,
            1 * 1,
            1 * 2,
            1 * 3,
            2 * 2,
            2 * 3,
            3 * 3
        );
        if has_more {
            terms!(
                0 * 4,
                0 * 5,
                0 * 6,
                0 * 7,
                1 * 4,
                1 * 5,
                1 * 6,
                2 * 4,
                2 * 5,
                3 * 4
            );
        }
    }
}

/// Writes quad `j` as carried limbs.
#[inline(always)]
unsafe fn write<E: Blocks>(carrier: &mut Carrier<E>, out: *mut u64, j: isize, quad: Quad<E>) {
    for (c, parts) in (0..).zip(quad) {
        let sum = carrier.join(parts);
        put::<E>(out, j.wrapping_mul(4).wrapping_add(c), carrier.split(sum));
    }
}

/// `wide = ab`. For a square, `b` is `a`. The `scratch` has room for two matrices.
#[inline(always)]
pub(super) unsafe fn product<E: Blocks, const IS_SQUARE: bool>(
    shape: Shape,
    [wide, scratch]: [*mut u64; 2],
    [a, b]: [*const u64; 2],
) {
    let (quads, mut carrier) = ((shape.limbs / QUAD) as isize, Carrier::<E>::new(shape));
    let (x, t) = (scratch, scratch.add(matrix_size(shape) * E::WIDTH));
    expand_vector::<E, IS_SQUARE>(quads, x, a);
    expand_matrix::<E, 0>(quads, t, b);
    for i in 0..quads {
        let j = 2 * i;
        let strip = Strip {
            engine: carrier.engine,
            x,
            t,
            j,
            both: (j + 1 - quads).max(0)..if IS_SQUARE { i } else { quads.min(j + 1) },
            ends: [j >= quads, !IS_SQUARE && j + 1 < quads],
            diagonal: IS_SQUARE.then_some((a.offset(word_of::<E>(4 * i)), i + 1 < quads)),
        };
        let [first, second] = strip.quads();
        write(&mut carrier, wide, j, first);
        write(&mut carrier, wide, j + 1, second);
    }
}

/// Writes the two matrices that [`reduce`] needs.
#[inline(always)]
pub(super) unsafe fn prepare<E: Blocks>(
    shape: Shape,
    tables: *mut u64,
    [n, inverse]: [*const u64; 2],
) {
    let quads = (shape.limbs / QUAD) as isize;
    expand_matrix::<E, 0>(quads, tables, inverse);
    expand_matrix::<E, 1>(quads, tables.add(matrix_size(shape) * E::WIDTH), n);
}

/// `out = (wide + qn) / R`, for `q = wide * inverse mod R`, and twice that in the lanes whose bit is
/// set. The `scratch` has room for two matrices.
#[inline(always)]
pub(super) unsafe fn reduce<E: Blocks>(
    shape: Shape,
    [out, scratch]: [*mut u64; 2],
    [wide, n, tables]: [*const u64; 3],
    doubled: u8,
) {
    let (limbs, quads) = (shape.limbs as isize, (shape.limbs / QUAD) as isize);
    let (x, q) = (scratch, scratch.add(matrix_size(shape) * E::WIDTH));
    expand_vector::<E, false>(quads, x, wide);
    quotient::<E>(shape, q, x, tables);
    expand_vector::<E, false>(quads, x, q);

    // The matrix of `n` is moved up a limb, so that quad `quads` starts with column `limbs - 1`. With
    // the high parts of the column below, that gives the carry out of the low half.
    let mut carrier = Carrier::<E>::new(shape);
    let (engine, t) = (carrier.engine, tables.add(matrix_size(shape) * E::WIDTH));
    let mut highs = [engine.empty_column(); QUAD];
    for i in 0..limbs - 1 {
        let (x, y) = (get::<E>(q, i), get::<E>(n, (limbs - 2).wrapping_sub(i)));
        highs = [highs[1], highs[2], highs[3], E::add_high(highs[0], x, y)];
    }
    let mut high = E::zero();
    for column in highs {
        high = E::add(high, E::combine(engine.shared_column(), column)[1]);
    }
    carrier.join([E::zero(), high]);
    let wide = wide.offset(word_of::<E>(limbs));
    let mut j = quads;
    while j < 2 * quads {
        let strip = Strip {
            engine,
            x,
            t,
            j,
            both: j + 1 - quads..quads,
            ends: [true, false],
            diagonal: None,
        };
        let (base, [first, second]) = (4 * (j - quads) - 1, strip.quads());
        for (c, parts) in (0..).zip(first) {
            let sum = E::add(carrier.join(parts), get::<E>(wide, base + c));
            if c > 0 || base >= 0 {
                put::<E>(out, base + c, carrier.split(E::double_where(sum, doubled)));
            } else {
                carrier.split(E::double_where(sum, doubled));
            }
        }
        if j + 1 < 2 * quads {
            for (c, parts) in (4..).zip(second) {
                let sum = E::add(carrier.join(parts), get::<E>(wide, base + c));
                put::<E>(out, base + c, carrier.split(E::double_where(sum, doubled)));
            }
        }
        j += 2;
    }
    let sum = E::add(carrier.join([E::zero(); 2]), get::<E>(wide, limbs - 1));
    put::<E>(out, limbs - 1, carrier.split(E::double_where(sum, doubled)));
}

/// The low half of `xt`, from their factors. The strip that is not full is the shortest one.
#[inline(always)]
unsafe fn quotient<E: Blocks>(shape: Shape, q: *mut u64, x: *const u64, t: *const u64) {
    let (quads, mut carrier) = ((shape.limbs / QUAD) as isize, Carrier::<E>::new(shape));
    let mut j = -(quads % 2);
    while j < quads {
        let strip = Strip {
            engine: carrier.engine,
            x,
            t,
            j,
            both: 0..j + 1,
            ends: [false, true],
            diagonal: None,
        };
        let [first, second] = strip.quads();
        if j >= 0 {
            write(&mut carrier, q, j, first);
        }
        write(&mut carrier, q, j + 1, second);
        j += 2;
    }
}
