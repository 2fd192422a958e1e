//! One root of a polynomial that splits into linear factors modulo a prime `n`.
//!
//! Polynomials are lists of coefficients, constant first. Whatever could not happen modulo a prime,
//! for a polynomial with distinct roots, ends in [`Stop::Composite`].

mod remainders;

use crate::number::powers;
use crate::number::sqrt::SquareRoots;
use crate::stop::{Monitor, Stop};
use remainders::{half_power, likely_half_power, remainder};
use rug::Integer;

/// Each shift splits the polynomial at least half the time.
const SHIFTS: u32 = 100;
/// The first shifts take powers that are only likely to be right. A wrong one gives no divisor.
const LIKELY_SHIFTS: u32 = 8;

/// Finds roots modulo one odd `n`.
pub(crate) struct Solver<'a> {
    n: &'a Integer,
    square_roots: SquareRoots<'a>,
    monitor: &'a dyn Monitor,
}

impl<'a> Solver<'a> {
    pub fn new(n: &'a Integer, monitor: &'a dyn Monitor) -> Self {
        Self {
            n,
            square_roots: SquareRoots::new(n),
            monitor,
        }
    }

    pub fn root(&mut self, polynomial: Vec<Integer>) -> Result<Integer, Stop> {
        let f = self.monic(polynomial)?;
        let root = match &f[..] {
            [c, _] => -c.clone(),
            [c, b, _] => {
                let discriminant = Integer::from(b * b) - Integer::from(c * 4u32);
                let twice = (self.square_roots.of(&discriminant, self.monitor)? - b).modulo(self.n);
                (if twice.is_odd() {
                    twice + self.n
                } else {
                    twice
                }) >> 1u32
            }
            _ => match self.cubic(&f)? {
                Some(root) => root,
                None => self.by_splitting(f)?,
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
        let v = powers::likely_lucas(&trace, &k, n, self.monitor)?;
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

    /// A root of a factor of at most half the degree (Cantor and Zassenhaus): that of the roots `r`
    /// for which `r - shift` is a square, or of those for which it is not.
    fn by_splitting(&mut self, mut f: Vec<Integer>) -> Result<Integer, Stop> {
        for shift in 0..SHIFTS {
            let power = match shift < LIKELY_SHIFTS {
                true => likely_half_power(&f, self.n, self.monitor)?,
                false => half_power(&f, self.n, self.monitor)?,
            };
            for sign in [1, -1] {
                let mut shifted = power.clone();
                shifted[0] -= sign;
                let divisor = self.gcd(f.clone(), shifted)?;
                if divisor.len() > 1 && 2 * divisor.len() <= f.len() + 1 {
                    return Ok(self.root(divisor)? + shift);
                }
            }
            substitute_x_plus_one(&mut f);
        }
        Err(Stop::Composite(None))
    }

    /// For a monic `f` of higher degree than `g`.
    fn gcd(&self, f: Vec<Integer>, mut g: Vec<Integer>) -> Result<Vec<Integer>, Stop> {
        while g.pop_if(|c| c.is_divisible(self.n)).is_some() {}
        if g.is_empty() {
            return Ok(f);
        }
        self.monitor.check()?;
        let g = self.monic(g)?;
        let rest = remainder(f, &g, self.n);
        self.gcd(g, rest)
    }
}

fn substitute_x_plus_one(f: &mut [Integer]) {
    for done in 1..f.len() {
        for i in (done..f.len()).rev() {
            let (low, high) = f.split_at_mut(i);
            low[i - 1] += &high[0];
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::number::random::Random;
    use crate::number::testing::Unlimited;

    #[test]
    fn finds_a_root_of_every_degree_modulo_primes_of_every_class() {
        let monitor = Unlimited;
        let primes_from = |bits: u32| {
            let next = |n: &Integer| Some(n.clone().next_prime());
            std::iter::successors(next(&(Integer::from(1) << bits)), next).take(30)
        };
        // The second size is for the vector arithmetic, and the third for the transforms.
        let long = primes_from(2100).take(2);
        for n in primes_from(90).chain(primes_from(353)).chain(long) {
            let mut random = Random::new("roots", &n);
            let (mut f, mut roots) = (vec![random.below(&n)], Vec::new());
            for degree in 1..=7 {
                let root = random.below(&n);
                f.insert(0, Integer::new());
                (0..degree).for_each(|i| f[i] = (f[i].clone() - &root * &f[i + 1]) % &n);
                roots.push(root);
                let solver = &mut Solver::new(&n, &monitor);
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
