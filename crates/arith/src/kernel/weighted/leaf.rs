//! Products at the leaves of the tree, term by term modulo `X^L - c`. That takes fewer operations
//! than two more levels of butterflies, and allows lengths that are no powers of two.

use crate::kernel::vector::{Complex, Vector};
use std::array::from_fn;

/// Multiplies each leaf of `x` by the same leaf of `y`, or by itself. If `is_real`, the first lane
/// of the first leaf is a real polynomial modulo `X^2L - 1`.
#[inline(always)]
pub(super) fn multiply<V: Vector, const L: usize>(
    x: &mut [Complex<V>],
    y: Option<&[Complex<V>]>,
    constants: &[Complex<V>],
    is_real: bool,
) {
    let x = x.as_chunks_mut::<L>().0;
    let y = match y {
        Some(y) => y.as_chunks::<L>().0,
        None => &[],
    };
    let real = is_real.then(|| real_product(&x[0], y.first().unwrap_or(&x[0])));
    // A macro unrolls the loop over the coefficients, which is too long for the compiler to do it.
    macro_rules! each_coefficient {
        ($leaf:ident = $function:ident $arguments:tt) => {
            each_coefficient!($leaf = $function $arguments: 0 1 2 3 4 5 6)
        };
        ($leaf:ident = $function:ident $arguments:tt: $($k:literal)*) => {{$(
            if let Some(coefficient) = $leaf.get_mut($k) {
                *coefficient = $function::<V, L, $k> $arguments;
            }
        )*}};
    }
    if y.is_empty() {
        for (leaf, &c) in x.iter_mut().zip(constants) {
            let a = *leaf;
            each_coefficient!(leaf = of_square(&a, c));
        }
    } else {
        for ((leaf, b), &c) in x.iter_mut().zip(y).zip(constants) {
            let a = *leaf;
            each_coefficient!(leaf = of_product(&a, b, c));
        }
    }
    if let Some([low, high]) = real {
        for (k, coefficient) in x[0].iter_mut().enumerate() {
            coefficient.re = coefficient.re.blend(V::splat(low[k]), 1);
            coefficient.im = coefficient.im.blend(V::splat(high[k]), 1);
        }
    }
}

/// Coefficient `K` of `ab`. The terms of degree `K + L` are summed apart, and multiplied by `c`.
#[inline(always)]
fn of_product<V: Vector, const L: usize, const K: usize>(
    a: &[Complex<V>; L],
    b: &[Complex<V>; L],
    c: Complex<V>,
) -> Complex<V> {
    let mut sums = [Complex::zero(); 2];
    for i in 0..L {
        let sum = &mut sums[usize::from(i > K)];
        *sum = sum.plus_product(a[i], b[(K + L - i) % L]);
    }
    fold::<V, L, K>(sums, c)
}

/// Coefficient `K` of `a^2`: the terms that occur twice are summed once and doubled.
#[inline(always)]
fn of_square<V: Vector, const L: usize, const K: usize>(
    a: &[Complex<V>; L],
    c: Complex<V>,
) -> Complex<V> {
    let mut sums = [Complex::<V>::zero(); 2];
    for i in 0..L {
        let (sum, j) = (&mut sums[usize::from(i > K)], (K + L - i) % L);
        if i < j {
            *sum = sum.plus_product(a[i], a[j]);
        } else if i == j {
            sum.im = sum.im.plus_product(a[i].re, a[i].im);
        }
    }
    sums = [sums[0].plus(sums[0]), sums[1].plus(sums[1])];
    for i in 0..L {
        if 2 * i % L == K {
            let (sum, Complex { re, im }) = (&mut sums[usize::from(i > K)], a[i]);
            sum.re = sum.re.plus_product(re, re).minus_product(im, im);
        }
    }
    fold::<V, L, K>(sums, c)
}

#[inline(always)]
fn fold<V: Vector, const L: usize, const K: usize>(
    [low, high]: [Complex<V>; 2],
    c: Complex<V>,
) -> Complex<V> {
    match K + 1 < L {
        true => low.plus_product(high, c),
        false => low,
    }
}

/// The product of the first lanes modulo `X^2L - 1`, as its low and its high half.
fn real_product<V: Vector, const L: usize>(
    a: &[Complex<V>; L],
    b: &[Complex<V>; L],
) -> [[f64; L]; 2] {
    let low = |x: &[Complex<V>; L]| -> [f64; L] { from_fn(|k| x[k].re.lanes()[0]) };
    let high = |x: &[Complex<V>; L]| -> [f64; L] { from_fn(|k| x[k].im.lanes()[0]) };
    let (a, b_twice) = ([low(a), high(a)], [low(b), high(b), low(b), high(b)]);
    let mut product = [[0.0; L]; 2];
    for (i, a) in a.as_flattened().iter().enumerate() {
        let rotated = &b_twice.as_flattened()[2 * L - i..][..2 * L];
        for (sum, b) in product.as_flattened_mut().iter_mut().zip(rotated) {
            *sum += a * b;
        }
    }
    product
}
