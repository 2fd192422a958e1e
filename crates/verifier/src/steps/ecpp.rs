//! **Theorem** (Goldwasser and Kilian 1986). Let `Y^2 = X^3 + aX + b` be an elliptic curve modulo
//! `n`, with `gcd(n, 6) = 1`, and `q > (n^(1/4) + 1)^2` a prime. If modulo every prime divisor of
//! `n` the point `Q = [s]P` is finite and `[q]Q` is infinite, then `n` is prime.
//!
//! The formulas have no special cases, and each new `Z` is a multiple of the old one. Where they do
//! not apply modulo some divisor of `n`, that divisor enters `Z` for good. So a `Z` that ends as a
//! unit shows that every operation was right modulo every divisor, and `[q]Q` is shown infinite by
//! `[q-1]Q = -Q`, never by `Z = 0`.
//!
//! A true proof meets no special case. The orders of its points are multiples of `q`, and `k < q`
//! in each `[k]P`. A doubling takes a multiple below `q`. An addition joins an even multiple to an
//! odd one, and both their sum and their difference are below `q` in size: at most `k` for the
//! lowest digit, which is never negative, and at most `k/2 + 2^(width+1) + 1` for the others.

use super::*;

/// `[x, 2y]`. Since `n` is odd nothing is lost by the 2, and it spares a doubling four shifts.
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
    let point = curve.multiply(&[x.clone(), y.clone() * 2], s, work, finite)?;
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

/// `[X, Y, Z, M]` is the [`Affine`] point `[X/Z^2, Y/Z^3]`, with `M = 3X^2 + aZ^4`.
///
/// `M` is cheap to keep up. With `f = x^3 + ax + b`, a line `l` that meets the curve at `x1`, `x2`
/// and `x3` has `f - l^2 = (x - x1)(x - x2)(x - x3)`. The sum is `(x3, y3)` with `y3 = -l(x3)`, so
/// the derivative at `x3` gives `3 x3^2 + a = (x1 - x3)(x2 - x3) - 2 y3 l'`. This holds in any field.
type Jacobian = [Integer; 4];

impl Curve<'_> {
    /// `[k]P` for `k >= 1`. Fails `rule` if a special case arises modulo any divisor of `n`.
    fn multiply(&self, p: &Affine, k: &Integer, work: &Work, rule: &'static str) -> Check<Affine> {
        let affine = |point| self.affine(point).ok_or(Refusal::Claim(rule));
        // An entry costs two additions and the digits are signed: as if `k` were a third as long.
        let (width, scratch) = (window_width(k.significant_bits() / 3), &mut <_>::default());
        let (mut odd_multiples, mut twice) = (vec![p.clone()], self.jacobian(p));
        self.double(&mut twice, false, scratch);
        for i in 1..1 << (width - 1) {
            work.tick()?;
            odd_multiples.push(affine(self.add(&twice, &odd_multiples[i - 1], 1))?);
        }
        let entry = |digit: i8| &odd_multiples[usize::from(digit.unsigned_abs() / 2)];
        let digits = window_digits(k, width, true);
        let mut sum = self.jacobian(entry(digits[0]));
        for &digit in &digits[1..] {
            work.tick()?;
            self.double(&mut sum, digit == 0, scratch);
            if digit != 0 {
                sum = self.add(&sum, entry(digit), digit.signum());
            }
        }
        affine(sum)
    }

    fn jacobian(&self, [x, y]: &Affine) -> Jacobian {
        [x.clone(), y.clone(), 1.into(), self.mul(x, x) * 3 + self.a]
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

    /// With `Z' = YZ` the slope is `M/Z'`, and the old `x` is `V/Z'^2` for `V = XY^2`. So with
    /// `D = V - X'`: `X' = M^2 - 2V`, `Y' = 2MD - Y^4`, `M' = D^2 - MY'`. Most of the time goes to
    /// these six divisions, so nothing is allocated, and `M'` is left out when `add` comes next.
    fn double(&self, [x, y, z, m]: &mut Jacobian, needs_m: bool, [wide, v]: &mut [Integer; 2]) {
        // Sets the target to a product, changed by the given operations, reduced.
        macro_rules! set {
            ($target:ident = $product:expr $(, $operation:tt $value:expr)*) => {
                wide.assign($product);
                $(*wide $operation $value;)*
                $target.assign(&*wide % self.modulus);
            };
        }
        set!(z = &*y * &*z);
        set!(y = y.square_ref());
        set!(v = &*x * &*y);
        set!(x = m.square_ref(), -= &*v, -= &*v);
        *v -= &*x;
        set!(y = &*m * &*v, <<= 1, -= y.square_ref());
        if needs_m {
            set!(m = v.square_ref(), -= &*m * &*y);
        }
    }

    /// Adds `[x2, sign y2]`. With `H = x2 Z^2 - X`, `R = sign y2 Z^3 - Y` and `Z' = 2HZ` the slope
    /// is `R/Z'`, and the two `x` are `V/Z'^2` and `(V+E)/Z'^2` for `V = 4XH^2` and `E = 4H^3`. So
    /// with `D = V - X'`: `X' = R^2 - 2V - E`, `Y' = 2(RD - YE)`, `M' = D(D+E) - RY'`.
    fn add(&self, [x, y, z, _]: &Jacobian, [x2, y2]: &Affine, sign: i8) -> Jacobian {
        let zz = self.mul(z, z);
        let h = self.mul(x2, &zz) - x;
        let r = self.mul(y2, &self.mul(&zz, z)) * sign - y;
        let hh = self.mul(&h, &h) * 4;
        let (v, e) = (self.mul(&hh, x), self.mul(&hh, &h));
        let new_x = (r.square_ref().complete() - &v - &v - &e) % self.modulus;
        let d = v - &new_x;
        let new_y = ((&r * &d).complete() - y * &e) * 2u32 % self.modulus;
        let new_m = ((e + &d) * d - &r * &new_y) % self.modulus;
        [new_x, new_y, self.mul(&h, z) * 2, new_m]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The chord or tangent of the textbook, modulo a prime, on plain `[x, y]`.
    fn join(n: &Integer, a: &Integer, [x1, y1]: &Affine, [x2, y2]: &Affine) -> Affine {
        let (rise, run): (Integer, Integer) = match x1 == x2 {
            true => (x1.clone().square() * 3 + a, y1.clone() * 2),
            false => (y2.clone() - y1, x2.clone() - x1),
        };
        let slope = rise * run.invert(n).unwrap();
        let x3 = (slope.clone().square() - x1 - x2).rem_euc(n);
        [x3.clone(), ((x1 - x3) * slope - y1).rem_euc(n)]
    }

    #[test]
    fn multiples_match_the_textbook_modulo_each_divisor_at_every_width() {
        let primes = [61u32, 89].map(|bits| (Integer::from(1) << bits) - 1u32);
        let (n, a) = (&(primes[0].clone() * &primes[1]), &Integer::from(11));
        let (modulus, work) = (&(n.clone() << 42), Work::default());
        let curve = Curve { n, modulus, a };
        for exponent in [0, 1, 2, 3, 20, 30, 100, 300, 800, 1400] {
            let k = Integer::from(3).pow(exponent);
            let [x, y] = curve
                .multiply(&[5.into(), 14.into()], &k, &work, "")
                .unwrap();
            for prime in &primes {
                let p = [5.into(), 7.into()];
                let mut sum = p.clone();
                for bit in (0..k.significant_bits() - 1).rev() {
                    sum = join(prime, a, &sum, &sum);
                    if k.get_bit(bit) {
                        sum = join(prime, a, &sum, &p);
                    }
                }
                assert!(x.is_congruent(&sum[0], prime), "3^{exponent}");
                assert!(y.is_congruent(&(sum[1].clone() * 2), prime), "3^{exponent}");
            }
        }
    }
}
