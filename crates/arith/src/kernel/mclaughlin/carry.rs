//! From the coefficients of a product to signed digits.

use super::passes::SKEW;
use crate::kernel::vector::{Complex, Vector};

/// Adding this to a double below `2^51` in size rounds it to a whole number.
const BIAS: f64 = (3u64 << 51) as f64;

/// Each half of the digits is cut into so many stretches, whose carries run side by side.
const STRETCHES: usize = 4;

/// The digit of a whole number that has the [`BIAS`] added, and its carry, with the bias too.
#[inline(always)]
fn split<V: Vector>(biased: V, base: f64) -> (V, V) {
    let carry = V::splat(BIAS - BIAS / base).plus_product(biased, V::splat(1.0 / base));
    let taken = V::splat(BIAS - BIAS * base).plus_product(carry, V::splat(base));
    (biased - taken, carry)
}

/// Multiplies the coefficients by `scale`, rounds them, and carries modulo `R` if `IS_SKEW`, and
/// else modulo `Q`. The digits are at most half of the `base` in size, but that the second of a
/// stretch may exceed it by a few hundred. If the number `IS_SPREAD`, each lane carries into the next.
#[inline(always)]
pub(super) fn round<V: Vector, const IS_SKEW: bool, const IS_SPREAD: bool>(
    x: &mut [Complex<V>],
    scale: V,
    base: f64,
) {
    let length = x.len() / STRETCHES;
    let (first, rest) = x.split_at_mut(length);
    let (second, rest) = rest.split_at_mut(length);
    let (third, rest) = rest.split_at_mut(length);
    let stretches = [first, second, third, &mut rest[..length]];
    let bias = V::splat(BIAS);
    let high_scale = match IS_SKEW {
        true => scale * V::splat(1.0 / SKEW),
        false => scale,
    };
    let (mut low, mut high) = ([bias; STRETCHES], [bias; STRETCHES]);
    for j in 0..length {
        for s in 0..STRETCHES {
            let Complex { re, im } = &mut stretches[s][j];
            if IS_SKEW {
                *re = re.minus_product(*im, V::splat(0.5 / SKEW));
            }
            (*re, low[s]) = split(low[s].plus_product(*re, scale), base);
            (*im, high[s]) = split(high[s].plus_product(*im, high_scale), base);
        }
    }
    if IS_SPREAD {
        (low[3], high[3]) = (low[3].rotate(), high[3].rotate());
    }
    // The carry out of the top stands for `X^N`, which is `X^M - 1` or -1.
    let top = high[3] - bias;
    let (mut bottom, mut middle) = (bias - top, if IS_SKEW { low[3] + top } else { low[3] });
    if IS_SPREAD {
        (bottom, middle) = (low[3].blend(bottom, 1), high[3].blend(middle, 1));
    }
    let low = [bottom, low[0], low[1], low[2]];
    let high = [middle, high[0], high[1], high[2]];
    for s in 0..STRETCHES {
        let (re, re_carry) = split(low[s] + stretches[s][0].re, base);
        let (im, im_carry) = split(high[s] + stretches[s][0].im, base);
        stretches[s][0] = Complex::new(re, im);
        stretches[s][1] = stretches[s][1].plus(Complex::new(re_carry - bias, im_carry - bias));
    }
}
