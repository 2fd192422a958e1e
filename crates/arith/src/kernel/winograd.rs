//! IFMA products of long numbers with half the multiplications, by Winograd's inner product (1968).
//!
//! Two terms of column `j` take one multiplication and two additions, which other pipes do:
//!
//! ```text
//! a[i] b[j-i] + a[i+1] b[j-i-1] = (a[i] + b[j-i-1]) (a[i+1] + b[j-i]) - a[i] a[i+1] - b[j-i-1] b[j-i]
//! ```
//!
//! The sum of the last two terms over a column is its *excess*. It differs from that of column
//! `j - 2` by two products, so it is kept up as the columns go by. A limb has 51 bits, so that the
//! sum of two still fits the multiplier. With `L` limbs, the low parts of a column less those of its
//! excess are within `L 2^52` of zero, the high parts add up to less than `L 2^50 + L`, and a square
//! doubles sums that are half as long. So a limb before its carry fits a signed word for `L <= 1000`.
//!
//! Everything is made of [`Triangle`]s: the lowest columns of a product, or its highest, which are
//! the lowest of the numbers read backwards. Reduction is as in [`columns`](super::columns).
//!
//! # Safety
//! Every function here needs the instructions of `V`, at least two limbs, and pointers to that many
//! vectors (twice as many for a wide value). No output overlaps an input.
#![allow(
    unsafe_op_in_unsafe_fn,
    reason = "one contract covers the whole module"
)]

use super::instructions::Instructions;

/// Bits to a limb.
pub(super) const RADIX: u32 = 51;

#[inline(always)]
unsafe fn get<V: Instructions>(words: *const u64, limb: isize) -> V {
    V::load(words.offset(limb.wrapping_mul(8)))
}

#[inline(always)]
unsafe fn put<V: Instructions>(words: *mut u64, limb: isize, value: V) {
    value.store(words.offset(limb.wrapping_mul(8)));
}

/// The sum of products `low + 2^52 high`. Either part may be negative.
#[derive(Clone, Copy)]
struct Sum<V> {
    low: V,
    high: V,
}

impl<V: Instructions> Sum<V> {
    #[inline(always)]
    unsafe fn zero() -> Self {
        let (low, high) = (V::splat(0), V::splat(0));
        Self { low, high }
    }

    #[inline(always)]
    unsafe fn plus_product(self, x: V, y: V) -> Self {
        let (low, high) = (self.low.add_low(x, y), self.high.add_high(x, y));
        Self { low, high }
    }

    #[inline(always)]
    unsafe fn minus(self, other: Self) -> Self {
        let (low, high) = (self.low.sub(other.low), self.high.sub(other.high));
        Self { low, high }
    }

    #[inline(always)]
    unsafe fn doubled(self) -> Self {
        let (low, high) = (self.low.add(self.low), self.high.add(self.high));
        Self { low, high }
    }
}

/// Takes the columns of a [`Triangle`], in order.
trait Sink<V> {
    unsafe fn take(&mut self, j: isize, column: Sum<V>);
}

/// The first columns of `ab`, as far as they have a term for every limb up to their own index.
/// With a `STEP` of -1, the pointers are to the top limbs and the numbers are read backwards.
struct Triangle<V, const STEP: isize, const IS_SQUARE: bool> {
    a: *const u64,
    b: *const u64,
    /// The excess of the last even and of the last odd column.
    excess: [Sum<V>; 2],
}

impl<V: Instructions, const STEP: isize, const IS_SQUARE: bool> Triangle<V, STEP, IS_SQUARE> {
    /// Hands the first `count` columns to the `sink`. Four at a time hide the multiplier's latency.
    #[inline(always)]
    unsafe fn run(a: *const u64, b: *const u64, count: isize, sink: &mut impl Sink<V>) {
        let excess = [Sum::zero(); 2];
        let triangle = Self { a, b, excess };
        match count % 4 {
            0 => triangle.run_from::<0>(count, sink),
            1 => triangle.run_from::<1>(count, sink),
            2 => triangle.run_from::<2>(count, sink),
            _ => triangle.run_from::<3>(count, sink),
        }
    }

    /// The columns below `FIRST` go one by one, so that the others make whole blocks.
    #[inline(always)]
    unsafe fn run_from<const FIRST: isize>(mut self, count: isize, sink: &mut impl Sink<V>) {
        for j in 0..FIRST {
            sink.take(j, self.finish(Sum::zero(), 0, 0, j));
        }
        for block in 0..count / 4 {
            let (base, mut sums) = (block.wrapping_mul(4), [Sum::zero(); 4]);
            let k = base.wrapping_add(FIRST);
            for pair in 0..Self::terms(k) >> 1 {
                for (c, sum) in (0..).zip(&mut sums) {
                    *sum = self.plus_pair(*sum, k.wrapping_add(c), pair.wrapping_mul(2));
                }
            }
            let done = Self::terms(FIRST) & !1;
            sink.take(k, self.finish(sums[0], done, base, FIRST));
            sink.take(
                k.wrapping_add(1),
                self.finish(sums[1], done, base, FIRST + 1),
            );
            sink.take(
                k.wrapping_add(2),
                self.finish(sums[2], done, base, FIRST + 2),
            );
            sink.take(
                k.wrapping_add(3),
                self.finish(sums[3], done, base, FIRST + 3),
            );
        }
    }

    /// How many terms `a[i] b[j-i]` column `j` takes. A square takes those with `i < j - i`.
    #[inline(always)]
    fn terms(j: isize) -> isize {
        j.wrapping_add(1) >> u32::from(IS_SQUARE)
    }

    #[inline(always)]
    unsafe fn a(&self, i: isize) -> V {
        get(self.a, i.wrapping_mul(STEP))
    }

    /// The limb that goes with `a[i]` in column `j`.
    #[inline(always)]
    unsafe fn b(&self, j: isize, i: isize) -> V {
        get(self.b, j.wrapping_sub(i).wrapping_mul(STEP))
    }

    /// Adds the terms `i` and `i + 1` of column `j`, and their excess.
    #[inline(always)]
    unsafe fn plus_pair(&self, sum: Sum<V>, j: isize, i: isize) -> Sum<V> {
        let next = i.wrapping_add(1);
        let (x, y) = (
            self.a(i).add(self.b(j, next)),
            self.a(next).add(self.b(j, i)),
        );
        sum.plus_product(x, y)
    }

    /// Completes column `base + c`, where 4 divides `base`. The `sum` has the terms that are due to
    /// `base`, and `done` more. The compiler knows `c`, and so which case applies.
    #[inline(always)]
    unsafe fn finish(&mut self, mut sum: Sum<V>, done: isize, base: isize, c: isize) -> Sum<V> {
        let (j, due) = (base.wrapping_add(c), base >> u32::from(IS_SQUARE));
        let (terms, paired) = (Self::terms(c), Self::terms(c) & !1);
        for i in (done..paired).step_by(2) {
            sum = self.plus_pair(sum, j, due.wrapping_add(i));
        }
        let end = due.wrapping_add(paired);
        if terms > paired {
            sum = sum.plus_product(self.a(end), self.b(j, end));
        }
        // Beside column `j - 2`, this one has a new pair of `b` at the start. At the end it has a new
        // pair of `a` if it is longer, and otherwise it has lost one of `b`.
        let mut excess = self.excess[c as usize % 2];
        if end > 0 {
            excess = excess.plus_product(self.b(j, 0), self.b(j, 1));
            excess = match paired > Self::terms(c - 2) & !1 {
                true => {
                    excess.plus_product(self.a(end.wrapping_sub(2)), self.a(end.wrapping_sub(1)))
                }
                false => {
                    let (x, y) = (self.b(j, end), self.b(j, end.wrapping_add(1)));
                    excess.minus(Sum::zero().plus_product(x, y))
                }
            };
        }
        self.excess[c as usize % 2] = excess;
        match (IS_SQUARE, c % 2) {
            (false, _) => sum.minus(excess),
            (true, 0) => (sum.minus(excess).doubled()).plus_product(self.a(j >> 1), self.a(j >> 1)),
            (true, _) => sum.minus(excess).doubled(),
        }
    }
}

/// Writes the lowest columns as carried limbs.
struct Upward<V> {
    out: *mut u64,
    /// What the columns so far give to the next limb.
    carry: V,
    high: V,
}

impl<V: Instructions> Upward<V> {
    #[inline(always)]
    unsafe fn new(out: *mut u64) -> Self {
        let (carry, high) = (V::splat(0), V::splat(0));
        Self { out, carry, high }
    }
}

impl<V: Instructions> Sink<V> for Upward<V> {
    #[inline(always)]
    unsafe fn take(&mut self, j: isize, column: Sum<V>) {
        put(
            self.out,
            j,
            column.low.add(self.high).split(RADIX, &mut self.carry),
        );
        self.high = column.high.add(column.high);
    }
}

/// Writes the highest columns as limbs that are not carried, from the limb `top` down.
struct Downward<V> {
    top: *mut u64,
    /// What the columns so far give to the next limb.
    low: V,
}

impl<V: Instructions> Downward<V> {
    #[inline(always)]
    unsafe fn new(out: *mut u64, limbs: isize) -> Self {
        let (top, low) = (out.offset(8 * (limbs - 1)), V::splat(0));
        Self { top, low }
    }
}

impl<V: Instructions> Sink<V> for Downward<V> {
    #[inline(always)]
    unsafe fn take(&mut self, j: isize, column: Sum<V>) {
        put(
            self.top,
            j.wrapping_neg(),
            self.low.add(column.high.add(column.high)),
        );
        self.low = column.low;
    }
}

/// `wide = ab`. For a square, `b` is `a`. The upper half is carried only if that is asked for.
#[inline(always)]
pub(super) unsafe fn product<V: Instructions, const IS_SQUARE: bool>(
    limbs: isize,
    wide: *mut u64,
    a: *const u64,
    b: *const u64,
    carried: bool,
) {
    let (mut lower, mut upper) = (Upward::<V>::new(wide), Downward::<V>::new(wide, 2 * limbs));
    let [top_a, top_b] = [a, b].map(|x| x.offset(8 * (limbs - 1)));
    Triangle::<V, 1, IS_SQUARE>::run(a, b, limbs, &mut lower);
    Triangle::<V, -1, IS_SQUARE>::run(top_a, top_b, limbs - 1, &mut upper);
    let middle = upper.low.add(lower.high);
    if !carried {
        return put(wide, limbs, middle.add(lower.carry));
    }
    put(wide, limbs, middle);
    for i in limbs..2 * limbs {
        put(wide, i, get::<V>(wide, i).split(RADIX, &mut lower.carry));
    }
}

/// `out = (wide + qn) / R + n`, and twice that in the lanes whose bit is set. It writes
/// `q = wide * inverse mod R` too.
#[inline(always)]
pub(super) unsafe fn reduce<V: Instructions>(
    limbs: isize,
    [out, q]: [*mut u64; 2],
    [wide, n, inverse]: [*const u64; 3],
    doubled: u8,
) {
    Triangle::<V, 1, false>::run(wide, inverse, limbs, &mut Upward::<V>::new(q));
    let (mut upper, top) = (Downward::<V>::new(out, limbs), limbs - 1);
    Triangle::<V, -1, false>::run(q.offset(8 * top), n.offset(8 * top), limbs, &mut upper);
    // The low half of `wide + qn` is a multiple of `R`, so its top limb, rounded, gives its carry.
    // That limb lacks only the high parts of the column below.
    let mut highs = [V::splat(0); 4];
    for i in 0..top {
        let more = highs[0].add_high(get(q, i), get(n, (top - 1).wrapping_sub(i)));
        highs = [highs[1], highs[2], highs[3], more];
    }
    let high = highs[0].add(highs[1]).add(highs[2].add(highs[3]));
    let mut carry = V::splat(1 << (RADIX - 1));
    let below = upper.low.add(high).add(high).add(get(wide, top));
    below.split(RADIX, &mut carry);
    carry = carry.double_where(doubled);
    for i in 0..limbs {
        let sum = get::<V>(out, i)
            .add(get(wide, limbs.wrapping_add(i)))
            .add(get(n, i));
        put(out, i, sum.double_where(doubled).split(RADIX, &mut carry));
    }
}
