//! Complex floating-point numbers on GMP's integers.
//!
//! Class polynomials need only the four operations and square roots, and an error of a few units in the last place
//! of the larger part. MPC rounds each part correctly, which costs time, and compiling it and MPFR
//! would more than double the C code of a first build.

use rug::{Assign, Integer};
use std::ops::{AddAssign, Div, Mul, MulAssign, Neg, SubAssign};

/// `(re + i im) 2^exponent`. A result has the precision of its left operand.
#[derive(Clone)]
pub(super) struct Complex {
    re: Integer,
    im: Integer,
    exponent: i64,
    /// The most bits that `re` and `im` keep.
    precision: u32,
}

/// `x 2^bits`, rounded down.
fn shifted(x: Integer, bits: i64) -> Integer {
    x << bits as isize
}

impl Complex {
    /// `(re + i im) 2^exponent`, cut to the precision.
    pub fn new(re: Integer, im: Integer, exponent: i64, precision: u32) -> Self {
        let mut z = Self {
            re,
            im,
            exponent,
            precision,
        };
        z.cut();
        z
    }

    pub fn integer(value: i64, precision: u32) -> Self {
        Self::new(value.into(), Integer::new(), 0, precision)
    }

    /// The root of a positive number.
    pub fn sqrt(value: i64, precision: u32) -> Self {
        let root = (Integer::from(value) << (2 * precision)).sqrt();
        Self::new(root, Integer::new(), -i64::from(precision), precision)
    }

    /// The root with a positive real part, of a number whose real part is positive.
    pub fn principal_sqrt(mut self) -> Self {
        // With an even exponent and twice the bits, the root has the full precision.
        let spare = i64::from(2 * self.precision) - i64::from(self.bits());
        self.rescale((self.exponent - spare) & !1);
        let modulus = (Integer::from(self.re.square_ref()) + self.im.square_ref()).sqrt();
        let re = ((modulus + self.re) >> 1u32).sqrt();
        let im = (self.im / &re) >> 1u32;
        Self::new(re, im, self.exponent / 2, self.precision)
    }

    pub fn precision(&self) -> u32 {
        self.precision
    }

    pub fn with_precision(self, precision: u32) -> Self {
        Self::new(self.re, self.im, self.exponent, precision)
    }

    pub fn conj(self) -> Self {
        let im = -self.im;
        Self { im, ..self }
    }

    pub fn real_part(self) -> Self {
        let im = Integer::new();
        Self { im, ..self }
    }

    pub fn square(mut self) -> Self {
        let mut im = self.product(&self.re, &self.im);
        im <<= 1u32;
        // (re + im)(re - im), in place
        self.re += &self.im;
        self.im *= -2;
        self.im += &self.re;
        self.re *= &self.im;
        Self::new(self.re, im, 2 * self.exponent, self.precision)
    }

    /// `ab`, with room for any later product at this precision. At a few hundred bits, growing an
    /// integer takes longer than multiplying it.
    fn product(&self, a: &Integer, b: &Integer) -> Integer {
        let mut product = Integer::with_capacity(2 * self.precision as usize + 256);
        product.assign(a * b);
        product
    }

    /// The quotient by a positive integer.
    pub fn over(self, m: i64) -> Self {
        let [re, im] = [self.re, self.im].map(|part| (part << 64u32) / m);
        Self::new(re, im, self.exponent - 64, self.precision)
    }

    /// The power to a positive exponent.
    pub fn pow(&self, exponent: u64) -> Self {
        let mut power = self.clone();
        for bit in (0..exponent.ilog2()).rev() {
            power = power.square();
            if exponent >> bit & 1 == 1 {
                power *= self;
            }
        }
        power
    }

    /// The integer within `2^-bits` of the real part, if there is one. `bits` is positive.
    pub fn nearest_integer(self, bits: u32) -> Option<Integer> {
        let scaled = shifted(self.re, self.exponent + i64::from(bits)) + 1u32;
        let fraction = Integer::from(scaled.keep_bits_ref(bits));
        (fraction <= 1).then(|| scaled >> bits)
    }

    /// The bits of the larger part; none for zero.
    fn bits(&self) -> u32 {
        self.re.significant_bits().max(self.im.significant_bits())
    }

    fn cut(&mut self) {
        let excess = self.bits().saturating_sub(self.precision);
        if excess > 0 {
            self.rescale(self.exponent + i64::from(excess));
        }
    }

    fn rescale(&mut self, exponent: i64) {
        let bits = (self.exponent - exponent) as isize;
        self.re <<= bits;
        self.im <<= bits;
        self.exponent = exponent;
    }
}

impl Neg for Complex {
    type Output = Self;

    fn neg(self) -> Self {
        let (re, im) = (-self.re, -self.im);
        Self { re, im, ..self }
    }
}

impl AddAssign for Complex {
    fn add_assign(&mut self, mut other: Self) {
        let top = |z: &Self| (z.bits() > 0).then(|| z.exponent + i64::from(z.bits()));
        let Some(top) = top(self).max(top(&other)) else {
            return;
        };
        // Both are cut at the last place of the larger.
        let exponent = top - i64::from(self.precision);
        self.rescale(exponent);
        other.rescale(exponent);
        self.re += other.re;
        self.im += other.im;
        self.cut();
    }
}

impl SubAssign for Complex {
    fn sub_assign(&mut self, other: Self) {
        *self += -other;
    }
}

impl Mul for &Complex {
    type Output = Complex;

    fn mul(self, other: Self) -> Complex {
        let mut re = self.product(&self.re, &other.re);
        re -= &self.im * &other.im;
        let mut im = self.product(&self.re, &other.im);
        im += &self.im * &other.re;
        Complex::new(re, im, self.exponent + other.exponent, self.precision)
    }
}

impl MulAssign<&Self> for Complex {
    fn mul_assign(&mut self, other: &Self) {
        let cross = self.product(&self.re, &other.im);
        self.re *= &other.re;
        self.re -= &self.im * &other.im;
        self.im *= &other.re;
        self.im += cross;
        self.exponent += other.exponent;
        self.cut();
    }
}

impl Div for &Complex {
    type Output = Complex;

    /// `other` is not zero.
    fn div(self, other: Self) -> Complex {
        let conjugate = other.clone().conj();
        let (product, norm) = (self * &conjugate, other * &conjugate);
        let scale = self.precision + norm.bits() - product.bits();
        let exponent = product.exponent - norm.exponent - i64::from(scale);
        let [re, im] = [product.re, product.im].map(|part| (part << scale) / &norm.re);
        Complex::new(re, im, exponent, self.precision)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn gaussian(re: i64, im: i64, exponent: i64) -> Complex {
        Complex::new(re.into(), im.into(), exponent, 100)
    }

    fn parts(z: Complex) -> [Option<i64>; 2] {
        let turned = &z * &gaussian(0, -1, 0);
        [z, turned].map(|z| z.nearest_integer(40)?.to_i64())
    }

    #[test]
    fn the_operations_agree_with_those_of_gaussian_integers() {
        let values = [-1000, -7, 0, 1, 12, 999];
        let pairs = values.iter().flat_map(|&re| values.map(|im| (re, im)));
        for (a, b) in pairs.clone() {
            for (c, d) in pairs.clone() {
                let (x, y) = (gaussian(a << 9, b << 9, -9), gaussian(c, d, 0));
                let product = &x * &y;
                let expected = [a * c - b * d, a * d + b * c];
                assert_eq!(parts(product.clone()), expected.map(Some));
                if (c, d) != (0, 0) {
                    assert_eq!(parts(&product / &y), [Some(a), Some(b)]);
                }
                let mut in_place = x.clone();
                in_place *= &y;
                assert_eq!(parts(in_place), expected.map(Some));
                if c > 0 && d == 0 {
                    assert_eq!(parts(product.over(c)), [Some(a), Some(b)]);
                }
                if a > b.abs() {
                    assert_eq!(
                        parts(x.clone().square().principal_sqrt()),
                        [Some(a), Some(b)]
                    );
                }
                let mut sum = x.square();
                sum -= y;
                assert_eq!(parts(sum), [a * a - b * b - c, 2 * a * b - d].map(Some));
            }
        }
    }

    #[test]
    fn a_term_below_the_last_place_is_dropped_and_a_zero_drops_nothing() {
        for (mut sum, term) in [
            (gaussian(3, 4, 0), gaussian(-1, 1, -1 << 40)),
            (gaussian(0, 0, 1 << 20), gaussian(3, 4, 0)),
            (gaussian(3, 4, 0), gaussian(0, 0, 1 << 20)),
        ] {
            sum += term;
            assert_eq!(parts(sum), [Some(3), Some(4)]);
        }
    }

    #[test]
    fn only_what_is_close_to_an_integer_is_rounded() {
        for whole in [-5, 0, 5] {
            for (offset, close) in [(-17, false), (-15, true), (15, true), (17, false)] {
                let nearest = gaussian((whole << 20) + offset, 0, -20).nearest_integer(16);
                assert_eq!(nearest, close.then(|| whole.into()));
            }
        }
    }
}
