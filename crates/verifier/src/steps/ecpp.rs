//! **Theorem** (Goldwasser and Kilian 1986). Let `Y^2 = X^3 + aX + b` be an elliptic curve modulo
//! `n`, with `gcd(n, 6) = 1`, and `q > (n^(1/4) + 1)^2` a prime. If modulo every prime divisor of
//! `n` the point `Q = [s]P` is finite and `[q]Q` is infinite, then `n` is prime.
//!
//! [`Curve::multiply`] gives only points that are finite and right modulo every divisor. So `[q]Q`
//! is shown infinite by `[q-1]Q = -Q`, never by `Z = 0`.

use super::curve::{Affine, Curve};
use crate::numbers::coprime;
use crate::options::Options;
use crate::refusal::{Check, Stop, require};
use rug::Integer;

/// The point `P = (x, y)` fixes the curve's `b`.
pub struct Ecpp<'a> {
    pub n: &'a Integer,
    pub a: &'a Integer,
    pub x: &'a Integer,
    pub y: &'a Integer,
    pub s: &'a Integer,
    pub q: &'a Integer,
}

impl Ecpp<'_> {
    pub fn check(self, options: &Options) -> Check {
        let Self { n, a, x, y, s, q } = self;
        // Condition 1
        require(a < n && x < n && y < n, "a, x and y are below n")?;
        // Condition 2. Every step's `n` is odd.
        require(!n.is_divisible_u(3), "gcd(n, 6) = 1")?;
        // Condition 3
        let b = (y.clone().square() - (x.clone().square() + a) * x) % n;
        let discriminant = (a.clone().square() * a * 4u32 + b.square() * 27u32) % n;
        options.check_time()?;
        require(coprime(&discriminant, n), "gcd(4a^3 + 27b^2, n) = 1")?;
        // Condition 4
        require(*s >= 1 && s < q, "1 <= s < q")?;
        // Condition 5. It says that `n < (q^(1/2) - 1)^4 = q^2 + 6q + 1 - 4(q+1) q^(1/2)`.
        let u = (q.clone() + 6u32) * q + 1u32 - n;
        let is_large = u > 0 && u.square() > (q.clone() + 1u32).square() * q * 16u32;
        require(is_large, "q > (n^(1/4) + 1)^2")?;

        let curve = Curve { n, a, options };
        let (x, y) = (x.clone(), y.clone());
        // Condition 6
        let Some(point) = curve.multiply(&Affine { x, y }, s)? else {
            return Err(Stop::Fails("Q = [s]P is finite modulo every divisor of n"));
        };
        // Condition 7
        let multiple = curve.multiply(&point, &(q.clone() - 1))?;
        // This is -Q, with coordinates in 0..n like those of the multiple.
        let (x, y) = (point.x, (n - point.y) % n);
        let is_opposite = multiple == Some(Affine { x, y });
        require(is_opposite, "[q]Q is infinite modulo every divisor of n")
    }
}
