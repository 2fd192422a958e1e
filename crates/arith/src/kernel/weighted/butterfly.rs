//! One level of the tree of remainders: `a + b X^h` modulo `X^2h - w^2` becomes `a + wb` modulo
//! `X^h - w` and `a - wb` modulo `X^h + w`. Going back up doubles the coefficients.
//!
//! A *real* node holds the quarters `q0..q3` of a real polynomial modulo `X^4h - 1`, with
//! `a = q0 + i q2` and `b = q1 + i q3`. Its children are `(q0 + q2, q1 + q3)`, which is real again,
//! and `(q0 - q2) + i (q1 - q3)` modulo `X^h - i`. That is the complex butterfly with `w = 1`, after
//! `q1` and `q2` have changed places. Only the first lanes of the first node of a level are real.

use crate::kernel::vector::{Complex, Vector};

type Pair<V> = (Complex<V>, Complex<V>);

/// Exchanges `q1` and `q2` in the first lane, if that is real.
#[inline(always)]
fn exchange<V: Vector>((a, b): Pair<V>, is_real: bool) -> Pair<V> {
    if !is_real {
        return (a, b);
    }
    (
        Complex::new(a.re, a.im.blend(b.re, 1)),
        Complex::new(b.re.blend(a.im, 1), b.im),
    )
}

#[inline(always)]
pub(super) fn down<V: Vector>(pair: Pair<V>, w: Complex<V>, is_real: bool) -> Pair<V> {
    let (a, b) = exchange(pair, is_real);
    let b = b.times(w);
    (a.plus(b), a.minus(b))
}

#[inline(always)]
pub(super) fn up<V: Vector>((a, b): Pair<V>, w: Complex<V>, is_real: bool) -> Pair<V> {
    exchange((a.plus(b), a.minus(b).times_conjugate(w)), is_real)
}

/// [`exchange`] where `a` is the first `distance` lanes of `x`, and `b` the next as many.
#[inline(always)]
fn exchange_lanes<V: Vector>(x: Complex<V>, distance: usize, is_real: bool) -> Complex<V> {
    if !is_real {
        return x;
    }
    let a_lanes = (1 << distance) - 1;
    Complex::new(
        x.re.blend(x.im.swap(distance), a_lanes << distance),
        x.im.blend(x.re.swap(distance), a_lanes),
    )
}

/// `a + b` in the lanes of `a`, and `a - b` in those of `b`, which lie `distance` higher.
#[inline(always)]
fn sum_and_difference<V: Vector>(x: Complex<V>, distance: usize) -> Complex<V> {
    let b_lanes = match distance {
        1 => 0b1010_1010,
        2 => 0b1100_1100,
        _ => 0b1111_0000,
    };
    let signs = V::splat(1.0).blend(V::splat(-1.0), b_lanes);
    Complex::new(
        x.re.swap(distance).plus_product(signs, x.re),
        x.im.swap(distance).plus_product(signs, x.im),
    )
}

/// The top levels, whose nodes span several lanes. A level's root is 1 in the lanes of `a`, and in
/// all lanes if its only node is real.
#[inline(always)]
pub(super) fn down_the_lanes<V: Vector, const CYCLIC: bool>(
    mut x: Complex<V>,
    roots: &[Complex<V>; 3],
) -> Complex<V> {
    for level in 0..V::WIDTH.ilog2() as usize {
        let distance = V::WIDTH >> 1 >> level;
        x = exchange_lanes(x, distance, CYCLIC);
        if level > 0 || !CYCLIC {
            x = x.times(roots[level]);
        }
        x = sum_and_difference(x, distance);
    }
    x
}

#[inline(always)]
pub(super) fn up_the_lanes<V: Vector, const CYCLIC: bool>(
    mut x: Complex<V>,
    roots: &[Complex<V>; 3],
) -> Complex<V> {
    for level in (0..V::WIDTH.ilog2() as usize).rev() {
        let distance = V::WIDTH >> 1 >> level;
        x = sum_and_difference(x, distance);
        if level > 0 || !CYCLIC {
            x = x.times_conjugate(roots[level]);
        }
        x = exchange_lanes(x, distance, CYCLIC);
    }
    x
}
