//! Roots of `q = exp(2πiτ)`, at the points `τ = (-b + √D) / 2a` of one discriminant.
//!
//! `z = exp(2πiτ / k)` satisfies `z^(ka) exp(π√|D|) = (-1)^b`. So one exponential serves every
//! form, and Newton's method gives each `z` from its value in doubles.

use super::complex::Complex;
use rug::Integer;
use std::f64::consts::{LOG2_E, PI};

/// The bits of `z` that doubles get right, when `log2 |z|` takes up to 17 of their 53.
const START_BITS: u32 = 32;
/// Extra bits for the rounding errors of a series.
const GUARD_BITS: u32 = 32;

pub(super) struct Nome {
    /// `π√|D|`.
    height: f64,
    /// `exp(π√|D|)`.
    exponential: Complex,
}

impl Nome {
    /// For a negative discriminant, and roots of at most this precision.
    pub fn new(d: i64, precision: u32) -> Self {
        let height = PI * (-d as f64).sqrt();
        // exp(x) is exp(x / 2^h) squared h times, each of which loses a bit.
        let halvings = (height as u32).ilog2() + 1 + precision.isqrt();
        let bits = precision + halvings + GUARD_BITS;
        let root = (Integer::from(-d) << (2 * bits)).sqrt();
        let reduced = (pi(bits) * root) >> (bits + halvings);
        let small = Complex::new(exp(&reduced, bits), Integer::new(), -i64::from(bits), bits);
        let exponential = (0..halvings).fold(small, |power, _| power.square());
        Self {
            height,
            exponential,
        }
    }

    /// `exp(2πiτ / k)` at `τ = (-b + √D) / 2a`, to nearly this many bits.
    pub fn root(&self, a: i64, b: i64, k: i64, precision: u32) -> Complex {
        let m = k * a;
        if precision <= START_BITS {
            return self.estimate(b, m);
        }
        // The step z += z (1 - w) / m, with w = ±z^m exp(π√|D|), takes an error e to about m e^2.
        let enough = (precision + m.ilog2()) / 2 + 3;
        let mut z = self.root(a, b, k, enough).with_precision(precision);
        let mut w = z.pow(m as u64);
        w *= &self.exponential.clone().with_precision(precision);
        let mut defect = if b % 2 == 0 { -w } else { w };
        defect += Complex::integer(1, precision);
        defect *= &z;
        z += defect.over(m);
        z
    }

    /// `exp(-(π√|D| + πib) / m)` in doubles.
    fn estimate(&self, b: i64, m: i64) -> Complex {
        let log2 = -self.height * LOG2_E / m as f64;
        let exponent = log2.floor() - 52.0;
        let (sin, cos) = (-PI * b.rem_euclid(2 * m) as f64 / m as f64).sin_cos();
        let part = |x: f64| Integer::from((x * (log2 - exponent).exp2()) as i64);
        Complex::new(part(cos), part(sin), exponent as i64, 53)
    }
}

/// `2^bits π`, by Machin's formula.
fn pi(bits: u32) -> Integer {
    let arc_cotangent = |x: u32| {
        let (mut sum, mut power) = (Integer::new(), (Integer::from(1) << bits) / x);
        let mut odd = 1u32;
        while !power.is_zero() {
            sum += Integer::from(&power / odd);
            power /= -i64::from(x * x);
            odd += 2;
        }
        sum
    };
    arc_cotangent(5) * 16u32 - arc_cotangent(239) * 4u32
}

/// `2^bits exp(x / 2^bits)`, by Taylor's series.
fn exp(x: &Integer, bits: u32) -> Integer {
    let (mut sum, mut term) = (Integer::new(), Integer::from(1) << bits);
    let mut index = 0u32;
    while !term.is_zero() {
        sum += &term;
        index += 1;
        term = ((term * x) >> bits) / index;
    }
    sum
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ramanujans_constant_has_its_known_digits() {
        // exp(π√163) = 262537412640768743.99999999999925007…
        let exponential = Nome::new(-163, 200).exponential;
        let mut gap = Complex::integer(262_537_412_640_768_744, 200);
        gap -= exponential.clone();
        gap *= &exponential;
        // It falls short of that integer by 196884 q, up to 21493760 q^2.
        assert_eq!(gap.nearest_integer(30), Some(196_884.into()));
    }

    #[test]
    fn a_root_is_the_right_one_and_has_its_precision() {
        for d in [-7, -20, -2_000_003, -1_000_000_007] {
            for precision in [33, 64, 300, 5000] {
                let nome = Nome::new(d, 2 * precision);
                for (a, b, k) in [(1, 1, 1), (1, 0, 3), (2, -1, 48), (18_000, 17_999, 48)] {
                    // The square of the 2k-th root, at twice the precision, is the k-th root.
                    let square = nome.root(a, b, 2 * k, 2 * precision).square();
                    let ratio = &square / &nome.root(a, b, k, precision);
                    let nearest = ratio.nearest_integer(precision - 6);
                    assert_eq!(nearest, Some(1.into()), "{d} {precision} {a} {b} {k}");
                }
            }
        }
    }
}
