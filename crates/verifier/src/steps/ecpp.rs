//! **Theorem** (Goldwasser and Kilian 1986). Let `Y^2 = X^3 + aX + b` be an elliptic curve modulo
//! `n`, with `gcd(n, 6) = 1`, and `q > (n^(1/4) + 1)^2` a prime. If modulo every prime divisor of
//! `n` the point `Q = [s]P` is finite and `[q]Q` is infinite, then `n` is prime.
//!
//! The formulas have no special cases, and each new `Z` is a multiple of the old one. Where they do
//! not apply modulo some divisor of `n`, that divisor enters `Z` for good. So a `Z` that ends as a
//! unit shows that every operation was right modulo every divisor, and `[q]Q` is shown infinite by
//! `[q-1]Q = -Q`, never by `Z = 0`.
//!
//! A true proof meets no special case: its points have order at least `q`, all multiples formed are
//! below `q`, and an addition always joins an even multiple to an odd one.

use super::*;

type Affine = [Integer; 2];

pub fn check(n: &Integer, [a, x, y, s, q]: [&Integer; 5], work: &Work) -> Check {
    require(a < n && x < n && y < n, "a, x and y are below n")?;
    require(!n.is_divisible_u(3), "gcd(n, 6) = 1")?;
    let b = (y.clone().square() - (x.clone().square() + a) * x) % n;
    let discriminant = a.clone().pow(3) * 4u32 + b.square() * 27u32;
    require(coprime(&discriminant, n), "gcd(4a^3 + 27b^2, n) = 1")?;
    require(*s >= 1 && s < q, "1 <= s < q")?;
    let u = (q.clone() + 6u32) * q + 1u32 - n;
    let is_large = u > 0 && u.square() > (q.clone() + 1u32).square() * q * 16u32;
    require(is_large, "q > (n^(1/4) + 1)^2")?;

    // A multiple of `n` that fills its last word spares GMP two shifts in each division.
    let modulus = &(n.clone() << (n.significant_bits().wrapping_neg() % 64));
    let curve = Curve { n, modulus, a };
    let finite = "Q = [s]P is finite modulo every divisor of n";
    let point = curve.multiply(&[x.clone(), y.clone()], s, work, finite)?;
    let killed = "[q]Q is infinite modulo every divisor of n";
    let [x, y] = curve.multiply(&point, &(q.clone() - 1), work, killed)?;
    let opposite = x.is_congruent(&point[0], n) && y.is_congruent(&point[1].as_neg(), n);
    require(opposite, killed)
}

struct Curve<'a> {
    n: &'a Integer,
    /// A multiple of `n`. Residues modulo it may be negative.
    modulus: &'a Integer,
    a: &'a Integer,
}

/// `[X, Y, Z, T]` is the point `(X/Z^2, Y/Z^3)`, with `T = aZ^4`.
type Jacobian = [Integer; 4];

impl Curve<'_> {
    /// `[k]P` for `k >= 1`. Fails `rule` if a special case arises modulo any divisor of `n`.
    fn multiply(&self, p: &Affine, k: &Integer, work: &Work, rule: &'static str) -> Check<Affine> {
        let affine = |point| self.affine(point).ok_or(Refusal::Claim(rule));
        let (width, scratch) = (window_width(k), &mut Default::default());
        let (mut odd_multiples, mut twice) = (vec![p.clone()], self.jacobian(p));
        self.double(&mut twice, scratch);
        for i in 1..1 << (width - 1) {
            work.tick()?;
            let mut next = twice.clone();
            self.add(&mut next, &odd_multiples[i - 1]);
            odd_multiples.push(affine(next)?);
        }
        let digits = window_digits(k, width);
        let mut sum = self.jacobian(&odd_multiples[usize::from(digits[0] / 2)]);
        for &digit in &digits[1..] {
            work.tick()?;
            self.double(&mut sum, scratch);
            if digit != 0 {
                self.add(&mut sum, &odd_multiples[usize::from(digit / 2)]);
            }
        }
        affine(sum)
    }

    fn jacobian(&self, [x, y]: &Affine) -> Jacobian {
        [x.clone(), y.clone(), Integer::from(1), self.a.clone()]
    }

    /// `None` unless `Z` is a unit.
    fn affine(&self, [x, y, z, _]: Jacobian) -> Option<Affine> {
        let inverse = z.invert(self.n).ok()?;
        let square = self.mul(&inverse, &inverse);
        Some([self.mul(&x, &square), self.mul(&(y * inverse), &square)])
    }

    fn mul(&self, x: &Integer, y: &Integer) -> Integer {
        Integer::from(x * y) % self.modulus
    }

    /// With `M = 3X^2 + T`, `S = 4XY^2` and `U = 8Y^4`: `X' = M^2 - 2S`, `Y' = M(S - X') - U`,
    /// `Z' = 2YZ`, `T' = 2UT`. Most of the time goes here, so it allocates nothing.
    fn double(&self, [x, y, z, t]: &mut Jacobian, [wide, m, s, u]: &mut [Integer; 4]) {
        let modulus = self.modulus;
        // Sets the target to a product, changed by the given operations, reduced.
        macro_rules! set {
            ($target:ident = $product:expr $(, $operation:tt $value:expr)*) => {
                wide.assign($product);
                $(*wide $operation $value;)*
                $target.assign(&*wide % modulus);
            };
        }
        set!(z = &*y * &*z, <<= 1);
        set!(m = x.square_ref(), *= 3, += &*t);
        set!(y = y.square_ref(), <<= 1);
        set!(s = &*x * &*y, <<= 1);
        set!(u = y.square_ref(), <<= 1);
        set!(t = &*t * &*u, <<= 1);
        set!(x = m.square_ref(), -= &*s, -= &*s);
        *s -= &*x;
        set!(y = &*m * &*s, -= &*u);
    }

    /// Adds `(x2, y2)`. With `H = x2 Z^2 - X` and `R = y2 Z^3 - Y`: `X' = R^2 - H^3 - 2XH^2`,
    /// `Y' = R(XH^2 - X') - YH^3`, `Z' = ZH`, `T' = TH^4`.
    fn add(&self, [x, y, z, t]: &mut Jacobian, [x2, y2]: &Affine) {
        let zz = self.mul(z, z);
        let h = self.mul(x2, &zz) - &*x;
        let r = self.mul(y2, &self.mul(&zz, z)) - &*y;
        let hh = self.mul(&h, &h);
        let (hhh, v) = (self.mul(&hh, &h), self.mul(x, &hh));
        *x = (Integer::from(r.square_ref()) - &hhh - &v - &v) % self.modulus;
        *y = ((v - &*x) * r - &*y * &hhh) % self.modulus;
        *z = self.mul(z, &h);
        *t = self.mul(t, &self.mul(&hh, &hh));
    }
}
