//! Multiples of a point on `y^2 = x^3 + ax + b` modulo an odd `n` that may be composite.
//!
//! **Nothing false is computed.** The formulas have no special cases. Each new `Z` is the old one
//! times the denominator of a slope, so where a formula does not apply modulo some divisor of `n`,
//! that divisor enters `Z` for good. A `Z` that ends as a unit shows that every operation was right
//! modulo every divisor.
//!
//! **A true proof meets no special case.** The orders of its points are multiples of `q`, and
//! `k < q` in each `[k]P`. A doubling takes a multiple below `q`. An addition joins an even multiple
//! to an odd one, and both their sum and their difference are below `q` in size: at most `k` for the
//! lowest digit, which is never negative, and at most `k/2 + 2^(width+1) + 1` for the others.
//!
//! **The group law.** The formulas take points as `(x, w)` with `w = 2y`. Since `n` is odd nothing is lost,
//! and it spares a doubling four shifts. If the line through `(x1, w1)` and `(x2, w2)` has the slope
//! `l`, their sum `(x3, w3)` has
//!
//! ```text
//! (1)  x3 = l^2 - x1 - x2
//! (2)  w3 = 2l (x1 - x3) - w1
//! (3)  3 x3^2 + a = (x1 - x3)(x2 - x3) - l w3
//! ```
//!
//! (1) and (2) are the textbook's. For (3), let the line be `y = g(x)`. It meets the curve at `x1`,
//! `x2` and `x3`, so `x^3 + ax + b - g(x)^2 = (x - x1)(x - x2)(x - x3)`. At `x3` the derivative is
//! `3 x3^2 + a - 2l g(x3) = (x3 - x1)(x3 - x2)`, and `2 g(x3) = -w3`. With (3) the numerator of the
//! next tangent's slope is cheap to keep up.

use super::reducer::Reducer;
use crate::options::Options;
use crate::powers::{window_digits, window_width};
use crate::refusal::Check;
use rug::{Assign, Integer};

/// A point whose coordinates are in `0..n`.
#[derive(Clone, PartialEq, Eq)]
pub struct Affine {
    pub x: Integer,
    pub y: Integer,
}

/// The fields `X`, `W`, `Z`, `M` stand for `x = X/Z^2`, `w = W/Z^3` and `3x^2 + a = M/Z^4`.
/// They may be negative, or a few bits longer than `n`.
#[derive(Clone)]
struct Jacobian {
    x: Integer,
    w: Integer,
    z: Integer,
    m: Integer,
}

pub struct Curve<'a> {
    pub n: &'a Integer,
    pub a: &'a Integer,
    pub options: &'a Options,
}

impl Curve<'_> {
    /// `[k]P` for `k >= 1`, or `None` if a special case arises modulo any divisor of `n`.
    pub fn multiply(&self, p: &Affine, k: &Integer) -> Check<Option<Affine>> {
        // A table entry needs an inverse and signed digits are sparser, so a narrower window pays
        // than for a power. The third is a rough choice: any width gives the same point.
        let width = window_width(k.significant_bits() / 3);
        let (reducer, scratch) = (&mut Reducer::new(self.n), &mut [Integer::ZERO; 4]);
        let mut twice = self.jacobian(p);
        twice.double(false, reducer, scratch);
        // `odd_multiples[i]` is `[2i+1]P`.
        let mut odd_multiples = vec![p.clone()];
        for i in 1..1 << (width - 1) {
            self.options.check_time()?;
            let mut sum = twice.clone();
            sum.add(&odd_multiples[i - 1], 1, reducer, scratch);
            match self.affine(sum) {
                Some(multiple) => odd_multiples.push(multiple),
                None => return Ok(None),
            }
        }
        let entry = |digit: i8| &odd_multiples[usize::from(digit.unsigned_abs() / 2)];
        let digits = window_digits(k, width, true);
        let mut sum = self.jacobian(entry(digits[0]));
        for &digit in &digits[1..] {
            self.options.check_time()?;
            sum.double(digit == 0, reducer, scratch);
            if digit != 0 {
                self.options.check_time()?;
                sum.add(entry(digit), digit.signum(), reducer, scratch);
            }
        }
        Ok(self.affine(sum))
    }

    fn jacobian(&self, p: &Affine) -> Jacobian {
        let (x, w, z) = (p.x.clone(), p.y.clone() * 2u32, Integer::from(1));
        let m = (x.clone().square() * 3u32 + self.a) % self.n;
        Jacobian { x, w, z, m }
    }

    /// `None` unless `Z` is a unit.
    fn affine(&self, p: Jacobian) -> Option<Affine> {
        // `1/(2Z)` and `1/Z^2`
        let inverse = (p.z * 2u32).invert(self.n).ok()?;
        let square = inverse.clone().square() * 4u32 % self.n;
        let x = (p.x * &square).modulo(self.n);
        let y = (p.w * inverse * square).modulo(self.n);
        Some(Affine { x, y })
    }
}

/// A check's time goes to these two methods, so they work in place.
impl Jacobian {
    /// Doubles the point. A letter with `'` is a field of the result.
    ///
    /// ```text
    /// l  = (3x^2 + a)/w = (M/Z^4)/(W/Z^3) = M/Z'     with Z' = WZ
    /// x  = X/Z^2 = V/Z'^2                            with V  = XW^2
    /// w  = W/Z^3 = W^4/Z'^3
    /// x3 = l^2 - 2x = (M^2 - 2V)/Z'^2, by (1),       so   X' = M^2 - 2V
    /// x - x3 = D/Z'^2                                with D  = V - X'
    /// w3 = (2MD - W^4)/Z'^3, by (2),                 so   W' = 2MD - W^4
    /// 3 x3^2 + a = (D^2 - MW')/Z'^4, by (3),         so   M' = D^2 - MW'
    /// ```
    ///
    /// `M'` is computed only if `needs_m`: [`Self::add`] and [`Curve::affine`] never read it.
    fn double(&mut self, needs_m: bool, reducer: &mut Reducer, scratch: &mut [Integer; 4]) {
        // `ww` is W^2.
        let (Self { x, w, z, m }, [ww, v, d, twice_d]) = (self, scratch);
        reducer.product(w, z).to(z);
        reducer.product(w, w).to(ww);
        reducer.product(x, ww).to(v);
        reducer.product(m, m).to(x);
        *x -= &*v * 2u32;
        d.assign(&*v - &*x);
        twice_d.assign(&*d * 2u32);
        reducer.product(m, twice_d).minus(ww, ww).to(w);
        if needs_m {
            reducer.product(d, d).minus(m, w).to(m);
        }
    }

    /// Adds to the point `(x, w)` the point `(x2, w2)`, which is `sign` times `other`.
    ///
    /// ```text
    /// x2 - x = H/Z^2                                 with H  = x2 Z^2 - X
    /// w2 - w = R/Z^3                                 with R  = w2 Z^3 - W
    /// l  = (w2 - w)/(2(x2 - x)) = R/Z'               with Z' = 2HZ
    /// x  = X/Z^2 = V/Z'^2                            with V  = 4XH^2
    /// x2 = x + H/Z^2 = (V + E)/Z'^2                  with E  = 4H^3
    /// w  = W/Z^3 = 8WH^3/Z'^3 = 2WE/Z'^3
    /// x3 = (R^2 - 2V - E)/Z'^2, by (1),              so   X' = R^2 - 2V - E
    /// x - x3 = D/Z'^2, x2 - x3 = (D + E)/Z'^2        with D  = V - X'
    /// w3 = (2RD - 2WE)/Z'^3, by (2),                 so   W' = 2(RD - WE)
    /// 3 x3^2 + a = (D(D + E) - RW')/Z'^4, by (3),    so   M' = D(D + E) - RW'
    /// ```
    fn add(&mut self, other: &Affine, sign: i8, reducer: &mut Reducer, scratch: &mut [Integer; 4]) {
        let (Self { x, w, z, m }, [h, r, v, e]) = (self, scratch);
        // H and R, while `e` holds Z^2 and then 2 sign Z^3
        reducer.product(z, z).to(e);
        reducer.product(&other.x, e).minus(x, Integer::ONE).to(h);
        reducer.product(e, z).to(e);
        *e *= 2 * sign;
        reducer.product(&other.y, e).minus(w, Integer::ONE).to(r);
        // Z', V and E, while `m` holds 2H and `e` holds 4H^2
        m.assign(&*h * 2u32);
        reducer.product(m, z).to(z);
        reducer.product(m, m).to(e);
        reducer.product(e, x).to(v);
        reducer.product(e, h).to(e);
        // X'
        reducer.product(r, r).minus(e, Integer::ONE).to(x);
        *x -= &*v * 2u32;
        // D, which takes the place of V
        *v -= &*x;
        // W'
        reducer.product(r, v).minus(w, e).to(w);
        *w *= 2u32;
        // M'
        *e += &*v;
        reducer.product(v, e).minus(r, w).to(m);
    }
}

#[cfg(test)]
mod tests {
    use super::{Affine, Curve};
    use crate::options::Options;
    use rug::Integer;
    use rug::ops::{Pow, RemRounding};

    type Point = [Integer; 2];

    /// The chord or tangent of the textbook, modulo a prime, on plain `[x, y]`.
    fn join(n: &Integer, a: &Integer, [x1, y1]: &Point, [x2, y2]: &Point) -> Point {
        let (rise, run): (Integer, Integer) = match x1 == x2 {
            true => (x1.clone().square() * 3 + a, y1.clone() * 2),
            false => (y2.clone() - y1, x2.clone() - x1),
        };
        let slope = rise * run.invert(n).unwrap();
        let x3 = (slope.clone().square() - x1 - x2).rem_euc(n);
        [x3.clone(), ((x1 - x3) * slope - y1).rem_euc(n)]
    }

    fn prime_near(power: u32) -> Integer {
        Integer::from(7).pow(power).next_prime()
    }

    #[test]
    fn multiples_match_the_textbook_modulo_each_divisor_at_every_width() {
        // These `n` take from no fold to three.
        for powers in [[22, 32], [100, 128], [200, 256], [400, 500]] {
            let primes = powers.map(prime_near);
            let (n, options) = (&(primes[0].clone() * &primes[1]), &Options::default());
            let [a, x, y] = &[11, 13, 17].map(|base| Integer::from(base).pow(999) % n);
            let curve = Curve { n, a, options };
            for exponent in [0, 1, 2, 3, 20, 30, 100, 300, 800, 1400] {
                let (k, p) = (Integer::from(3).pow(exponent), [x.clone(), y.clone()]);
                let [x, y] = p.clone();
                let Affine { x, y } = curve.multiply(&Affine { x, y }, &k).unwrap().unwrap();
                assert!([&x, &y].iter().all(|&c| *c >= 0 && c < n));
                for prime in &primes {
                    let mut sum = p.clone();
                    for bit in (0..k.significant_bits() - 1).rev() {
                        sum = join(prime, a, &sum, &sum);
                        if k.get_bit(bit) {
                            sum = join(prime, a, &sum, &p);
                        }
                    }
                    assert!(x.is_congruent(&sum[0], prime), "3^{exponent}");
                    assert!(y.is_congruent(&sum[1], prime), "3^{exponent}");
                }
            }
        }
    }

    #[test]
    fn a_special_case_modulo_one_small_divisor_of_a_long_n_is_caught() {
        // Modulo 17, `(5, 1)` has order 19 on `y^2 = x^3 + 2x + 2`.
        let (a, options) = (&Integer::from(2), &Options::default());
        let (x, y) = (Integer::from(5), Integer::from(1));
        let p = Affine { x, y };
        for n in &[30, 250, 500].map(|power| prime_near(power) * 17u32) {
            let curve = Curve { n, a, options };
            let is_finite = |k: Integer| curve.multiply(&p, &k).unwrap().is_some();
            assert!((1..19).all(|k| is_finite(k.into())));
            assert!((0..200).all(|e| !is_finite(Integer::from(3).pow(e) * 19)));
        }
    }
}
