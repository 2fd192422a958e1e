//! One root of a polynomial that splits into linear factors modulo a prime `n`.
//!
//! Polynomials are lists of coefficients, constant first. Whatever could not happen modulo a prime,
//! for a polynomial with distinct roots, ends in [`Stop::Composite`].

use crate::context::{Context, Stop};
use crate::ecpp::sqrt::SquareRoots;
use crate::modulus::Modulus;
use rug::{Assign, Integer};

/// Each shift splits the polynomial at least half the time.
const SHIFTS: u32 = 100;

pub(super) struct Solver<'a> {
    n: &'a Integer,
    square_roots: SquareRoots<'a>,
    ctx: &'a Context,
}

impl<'a> Solver<'a> {
    pub fn new(n: &'a Integer, ctx: &'a Context) -> Self {
        Self {
            n,
            square_roots: SquareRoots::new(n),
            ctx,
        }
    }

    pub fn root(&mut self, polynomial: Vec<Integer>) -> Result<Integer, Stop> {
        let f = self.monic(polynomial)?;
        let root = match &f[..] {
            [c, _] => -c.clone(),
            [c, b, _] => {
                let discriminant = Integer::from(b * b) - Integer::from(c * 4u32);
                let twice = (self.square_roots.of(&discriminant, self.ctx)? - b).modulo(self.n);
                (if twice.is_odd() {
                    twice + self.n
                } else {
                    twice
                }) >> 1u32
            }
            _ => match self.cubic(&f)? {
                Some(root) => root,
                None => self.root(self.factor(&f)?)?,
            },
        };
        Ok(root.modulo(self.n))
    }

    fn inverse(&self, x: Integer) -> Result<Integer, Stop> {
        x.invert(self.n).map_err(|_| Stop::Composite(None))
    }

    fn monic(&self, f: Vec<Integer>) -> Result<Vec<Integer>, Stop> {
        let inverse = self.inverse(f.last().cloned().unwrap_or_default())?;
        Ok(f.into_iter()
            .map(|c| (c * &inverse).modulo(self.n))
            .collect())
    }

    /// Cardano's formula through a Lucas sequence, which needs no square root.
    ///
    /// With `y = 3x + f_2` the cubic is `y^3 - 3my - s`, and `y = u + m/u`. The element `u^6/m^3` has
    /// trace `s^2/m^3 - 2` and lies in a group of order `n ± 1`, the multiple of 3. A power of it is a
    /// cube root, for certain if 9 does not divide that order; its trace `v` gives `y = s / m(v - 1)`.
    fn cubic(&self, f: &[Integer]) -> Result<Option<Integer>, Stop> {
        let ([f0, f1, f2, _], n) = (f, self.n) else {
            return Ok(None);
        };
        let m = (Integer::from(f2 * f2) - f1 * 3u32) % n;
        let s = ((Integer::from(f1 * 9u32) - Integer::from(f2 * f2) * 2u32) * f2 - f0 * 27u32) % n;
        let Ok(inverse) = (m.clone().square() * &m).invert(n) else {
            return Ok(None);
        };
        let trace = (s.clone().square() * inverse - 2u32).modulo(n);
        let (order, _) = (Integer::from(n + 1u32) / 3u32).remove_factor(&3.into());
        let k = (order.clone() * order.mod_u(3) * 2u32 + 1u32) / 3u32;
        let v = Modulus::new(n).lucas(&trace, &k, self.ctx)?;
        let Ok(inverse) = ((v - 1u32) * m * 3u32).invert(n) else {
            return Ok(None);
        };
        let x = (s * inverse - self.inverse(3.into())? * f2) % n;
        let value = f
            .iter()
            .rev()
            .fold(Integer::new(), |sum, c| (sum * &x + c) % n);
        Ok(value.is_zero().then_some(x))
    }

    /// A factor of at most half the degree (Cantor and Zassenhaus): the roots `r` for which
    /// `r + shift` is a square, or those for which it is not.
    fn factor(&self, f: &[Integer]) -> Result<Vec<Integer>, Stop> {
        for shift in 0..SHIFTS {
            let power = self.half_power(shift, f)?;
            for sign in [1, -1] {
                let mut shifted = power.clone();
                shifted[0] -= sign;
                let divisor = self.gcd(f.to_vec(), shifted)?;
                if divisor.len() > 1 && 2 * divisor.len() <= f.len() + 1 {
                    return Ok(divisor);
                }
            }
        }
        Err(Stop::Composite(None))
    }

    /// `(X + shift)^((n-1)/2)` modulo the monic `f`.
    fn half_power(&self, shift: u32, f: &[Integer]) -> Result<Vec<Integer>, Stop> {
        let degree = f.len() - 1;
        let (mut power, mut product) = (
            vec![Integer::new(); degree],
            vec![Integer::new(); 2 * degree],
        );
        power[0] += 1u32;
        for bit in (1..self.n.significant_bits()).rev() {
            self.ctx.check()?;
            for (k, sum) in product.iter_mut().enumerate() {
                sum.assign(0);
                for i in (k + 1).saturating_sub(degree)..k.div_ceil(2) {
                    *sum += &power[i] * &power[k - i];
                }
                *sum <<= 1u32;
                if k % 2 == 0 {
                    *sum += power[k / 2].square_ref();
                }
            }
            if self.n.get_bit(bit) {
                product.rotate_right(1);
                for k in 1..2 * degree {
                    let (low, high) = product.split_at_mut(k);
                    low[k - 1] += &high[0] * shift;
                }
            }
            self.reduce(&mut product, f);
            power.swap_with_slice(&mut product[..degree]);
        }
        Ok(power)
    }

    /// Leaves the remainder modulo the monic `f` in the low coefficients of `g`.
    fn reduce(&self, g: &mut [Integer], f: &[Integer]) {
        for top in (0..g.len()).rev() {
            g[top] %= self.n;
            let (low, high) = g.split_at_mut(top);
            if let Some(start) = (top + 1).checked_sub(f.len()) {
                low[start..]
                    .iter_mut()
                    .zip(f)
                    .for_each(|(c, f)| *c -= &high[0] * f);
            }
        }
    }

    /// For a monic `f` of higher degree than `g`.
    fn gcd(&self, mut f: Vec<Integer>, mut g: Vec<Integer>) -> Result<Vec<Integer>, Stop> {
        while g.pop_if(|c| c.is_divisible(self.n)).is_some() {}
        if g.is_empty() {
            return Ok(f);
        }
        let g = self.monic(g)?;
        self.reduce(&mut f, &g);
        f.truncate(g.len() - 1);
        self.gcd(g, f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;

    #[test]
    fn finds_a_root_of_every_degree_modulo_primes_of_every_class() {
        let (ctx, mut n) = (Context::default(), Integer::from(1) << 90u32);
        for _ in 0..30 {
            n.next_prime_mut();
            let mut random = Random::new("roots", &n);
            let (mut f, mut roots) = (vec![random.below(&n)], Vec::new());
            for degree in 1..=7 {
                let root = random.below(&n);
                f.insert(0, Integer::new());
                (0..degree).for_each(|i| f[i] = (f[i].clone() - &root * &f[i + 1]) % &n);
                roots.push(root);
                let solver = &mut Solver::new(&n, &ctx);
                assert!(roots.contains(&solver.root(f.clone()).unwrap()));
                if degree == 3 && !matches!(n.mod_u(9), 1 | 8) {
                    assert!(
                        solver
                            .cubic(&solver.monic(f.clone()).unwrap())
                            .unwrap()
                            .is_some()
                    );
                }
            }
        }
    }
}
