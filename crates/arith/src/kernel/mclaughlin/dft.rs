//! Discrete Fourier transforms of 2 to 8 values, in registers.
//!
//! Output `k` is the sum of `x[t] ζ^(kt)`, or of `x[t] ζ^(-kt)` for the transform `BACK`.

use super::plan::{MAX_RADIX, Root};
use crate::kernel::vector::{Complex, Vector};
use std::f64::consts::FRAC_1_SQRT_2;

/// `circle` has the powers of `ζ`.
#[inline(always)]
pub(super) fn dft<V: Vector, const K: usize, const BACK: bool>(
    x: [Complex<V>; K],
    circle: &[Root; MAX_RADIX],
) -> [Complex<V>; K] {
    let mut out = x;
    match K {
        2 => out.copy_from_slice(&[x[0].plus(x[1]), x[0].minus(x[1])]),
        4 => out.copy_from_slice(&four::<V, BACK>([x[0], x[1], x[2], x[3]])),
        6 => {
            // By the Chinese remainder theorem, which needs no twiddles.
            let (mut sums, mut differences) = ([x[0]; 3], [x[0]; 3]);
            for t in 0..3 {
                let (a, b) = (x[2 * t], x[(2 * t + 3) % K]);
                (sums[t], differences[t]) = (a.plus(b), a.minus(b));
            }
            let even = odd_length::<V, 3, BACK>(sums, circle, 2);
            let odd = odd_length::<V, 3, BACK>(differences, circle, 2);
            out.copy_from_slice(&[even[0], odd[1], even[2], odd[0], even[1], odd[2]]);
        }
        8 => {
            let even = four::<V, BACK>([x[0], x[2], x[4], x[6]]);
            let odd = four::<V, BACK>([x[1], x[3], x[5], x[7]]);
            (out[0], out[4]) = (even[0].plus(odd[0]), even[0].minus(odd[0]));
            (out[2], out[6]) = plus_and_minus_i::<V, BACK>(even[2], odd[2]);
            let first = plus_and_minus_i::<V, BACK>(odd[1], odd[1]).0;
            let third = plus_and_minus_i::<V, BACK>(odd[3], odd[3]).1;
            let (c, minus_c) = (V::splat(FRAC_1_SQRT_2), V::splat(-FRAC_1_SQRT_2));
            out[1] = plus_multiple(even[1], c, first);
            out[5] = plus_multiple(even[1], minus_c, first);
            out[3] = plus_multiple(even[3], minus_c, third);
            out[7] = plus_multiple(even[3], c, third);
        }
        _ => out = odd_length::<V, K, BACK>(x, circle, 1),
    }
    out
}

/// `a + ib` and `a - ib`, or the other way round.
#[inline(always)]
fn plus_and_minus_i<V: Vector, const BACK: bool>(
    a: Complex<V>,
    b: Complex<V>,
) -> (Complex<V>, Complex<V>) {
    let plus = Complex::new(a.re - b.im, a.im + b.re);
    let minus = Complex::new(a.re + b.im, a.im - b.re);
    if BACK { (minus, plus) } else { (plus, minus) }
}

/// `a + cb`, for a real `c`.
#[inline(always)]
fn plus_multiple<V: Vector>(a: Complex<V>, c: V, b: Complex<V>) -> Complex<V> {
    Complex::new(a.re.plus_product(c, b.re), a.im.plus_product(c, b.im))
}

#[inline(always)]
fn four<V: Vector, const BACK: bool>(x: [Complex<V>; 4]) -> [Complex<V>; 4] {
    let (even, odd) = (x[0].plus(x[2]), x[1].plus(x[3]));
    let (first, third) = plus_and_minus_i::<V, BACK>(x[0].minus(x[2]), x[1].minus(x[3]));
    [even.plus(odd), first, even.minus(odd), third]
}

/// For an odd `K`, whose `ζ` is `circle[step]`. The inputs `t` and `-t` share their cosines and sines.
#[inline(always)]
fn odd_length<V: Vector, const K: usize, const BACK: bool>(
    x: [Complex<V>; K],
    circle: &[Root; MAX_RADIX],
    step: usize,
) -> [Complex<V>; K] {
    let (mut sums, mut differences, mut out) = (x, x, x);
    for t in 1..K / 2 + 1 {
        (sums[t], differences[t]) = (x[t].plus(x[K - t]), x[t].minus(x[K - t]));
        out[0] = out[0].plus(sums[t]);
    }
    for k in 1..K / 2 + 1 {
        let (mut cosines, mut sines) = (x[0], x[0]);
        for t in 1..K / 2 + 1 {
            let [cos, sin] = circle[k * t % K * step];
            let (sin, difference) = (V::splat(sin), differences[t]);
            cosines = plus_multiple(cosines, V::splat(cos), sums[t]);
            sines = match t {
                1 => Complex::new(sin * difference.re, sin * difference.im),
                _ => plus_multiple(sines, sin, difference),
            };
        }
        (out[k], out[K - k]) = plus_and_minus_i::<V, BACK>(cosines, sines);
    }
    out
}
