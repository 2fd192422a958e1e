//! Square roots modulo a probable prime `n`, with `n - 1 = 2^e o` and `o` odd.
//!
//! Each root is one power with the same exponent, so that many can share the lanes, and a short
//! finish: none for `e = 1`, Atkin's for `e = 2`, and Tonelli and Shanks's beyond.

use crate::number::modulus::Modulus;
use crate::number::powers;
use crate::stop::{Monitor, Stop};
use rug::Integer;
use std::collections::BTreeMap;
use std::ops::Mul;

pub(crate) struct SquareRoots<'a> {
    n: &'a Integer,
    e: u32,
    /// `(o - 1) / 2`.
    pub exponent: Integer,
    /// An element of order `2^e`, once it is known.
    generator: Option<Integer>,
    /// For each [`Rough::unit`] so far, the factor that finishes a root. Few units occur if `e` is small.
    factors: BTreeMap<Integer, Integer>,
}

/// A root as far as it can be taken without a generator.
#[derive(Clone)]
pub(crate) struct Rough {
    pub x: Integer,
    /// If the power was right, a root of unity. For `e = 2` its square is -1, and `x` is the root of `a`.
    /// Otherwise `x^2 = a unit`.
    pub unit: Integer,
}

/// The least number from `start` on with Jacobi symbol -1. There is one unless `n` is a square.
pub(crate) fn non_square(start: u32, n: &Integer) -> u32 {
    let found = (start..).find(|&g| Integer::from(g).jacobi(n) == -1);
    found.expect("the range has no end")
}

impl<'a> SquareRoots<'a> {
    /// For an odd `n >= 3` that is not a square.
    pub fn new(n: &'a Integer) -> Self {
        let e = n.find_one(1).unwrap_or(1);
        let exponent = Integer::from(n >> (e + 1));
        Self {
            n,
            e,
            exponent,
            generator: None,
            factors: BTreeMap::from_iter((e != 2).then(|| (1.into(), 1.into()))),
        }
    }

    /// What to raise to the exponent for a root of `a`.
    pub fn base<T: Mul<i32, Output = T>>(&self, a: T) -> T {
        if self.e == 2 { a * 2 } else { a }
    }

    /// A base whose power [`Self::set_generator`] is still waiting for.
    pub fn generator_base(&self) -> Option<i32> {
        (self.e > 2 && self.generator.is_none()).then(|| non_square(3, self.n) as i32)
    }

    /// Takes the [rough](Self::rough) root of that base, whose unit is its `o`-th power.
    pub fn set_generator(&mut self, rough: Rough) {
        self.generator = Some(rough.unit);
    }

    /// The prime discriminants whose roots are made of roots of unity, and so take no power of their own.
    pub fn by_products(&self) -> &'static [i16] {
        match self.e {
            1 => &[],
            2 => &[-4],
            _ => &[-4, 8, -8],
        }
    }

    /// The [`Self::by_products`] with their roots. They are cheap once another root has been taken.
    pub fn roots_of_by_products(
        &mut self,
        monitor: &dyn Monitor,
    ) -> Result<Vec<(i16, Integer)>, Stop> {
        let (n, primes) = (self.n, self.by_products());
        let mut modulus = Modulus::new(n);
        // Of order 8, or of order 4 if there is none.
        let mut z = self.generator.clone().unwrap_or_default();
        for _ in 3..self.e {
            monitor.check()?;
            modulus.square(&mut z);
        }
        let i = match self.e {
            2 => z.clone(),
            _ => z.clone().square() % n,
        };
        let root_of = |&a: &i16| {
            let half = match a {
                -4 => i.clone(),
                8 => (1u32 - i.clone()) * &z,
                _ => (1u32 + i.clone()) * &z,
            };
            let root = (half * 2u32).modulo(n);
            match root.clone().square().is_congruent(&a.into(), n) {
                true => Ok((a, root)),
                false => Ok((a, self.of(&a.into(), monitor)?)),
            }
        };
        primes.iter().map(root_of).collect()
    }

    /// From `power`, which is [likely](powers::likely) to be the base for `a` to the exponent.
    pub fn rough(&self, a: &Integer, power: Integer) -> Rough {
        let mut x = Integer::from(a * &power).modulo(self.n);
        let unit = self.base(power * &x) % self.n;
        if self.e == 2 {
            x = (Integer::from(&unit - 1u32) * x).modulo(self.n);
        }
        Rough { x, unit }
    }

    /// A root of the square `a`, which is not 0. Since the power behind `rough` may be wrong, `n` is called
    /// composite only after a second try, with checked powers.
    pub fn finish(
        &mut self,
        a: &Integer,
        rough: Rough,
        monitor: &dyn Monitor,
    ) -> Result<Integer, Stop> {
        match self.try_to_finish(a, rough, monitor) {
            Err(Stop::Composite(_)) => {}
            root => return root,
        }
        let modulus = Modulus::new(self.n);
        let exact = |roots: &Self, a: &Integer| {
            let base = roots.base(a.clone()).modulo(roots.n);
            let power = modulus.pow(&base, &roots.exponent, monitor);
            power.map(|power| roots.rough(a, power))
        };
        *self = Self::new(self.n);
        if let Some(base) = self.generator_base() {
            self.set_generator(exact(self, &base.into())?);
        }
        self.try_to_finish(a, exact(self, a)?, monitor)
    }

    fn try_to_finish(
        &mut self,
        a: &Integer,
        Rough { x, unit }: Rough,
        monitor: &dyn Monitor,
    ) -> Result<Integer, Stop> {
        let (n, e) = (self.n, self.e);
        // Tonelli and Shanks need about e^2 / 4 products, a Lucas sequence two for each bit.
        if e / 8 > n.significant_bits() / e {
            return self.by_lucas(a, monitor);
        }
        if !self.factors.contains_key(&unit) {
            let factor = self.factor_for(&unit, monitor)?;
            self.factors.insert(unit.clone(), factor);
        }
        Ok(x * &self.factors[&unit] % n)
    }

    /// The factor for a new `unit`. It exists only if the power was right.
    fn factor_for(&mut self, unit: &Integer, monitor: &dyn Monitor) -> Result<Integer, Stop> {
        match self.e {
            2 if (unit.clone().square() + 1u32).is_divisible(self.n) => {
                self.generator = Some(unit.clone());
                Ok(1.into())
            }
            1 | 2 => Err(Stop::Composite(None)),
            _ => self.tonelli_shanks(unit.clone(), monitor),
        }
    }

    /// A root of the square `a`.
    pub fn of(&mut self, a: &Integer, monitor: &dyn Monitor) -> Result<Integer, Stop> {
        if a.is_divisible(self.n) {
            return Ok(Integer::ZERO);
        }
        let rough = self.rough(a, self.power(&self.base(a.clone()), monitor)?);
        self.finish(a, rough, monitor)
    }

    fn power(&self, base: &Integer, monitor: &dyn Monitor) -> Result<Integer, Stop> {
        powers::likely(base, &self.exponent, self.n, monitor)
    }

    /// An `x` with `x^2 b = 1`. It keeps `x^2 / b` fixed while it lowers the order of `b`, a power of 2, to 1.
    fn tonelli_shanks(&mut self, mut b: Integer, monitor: &dyn Monitor) -> Result<Integer, Stop> {
        if let Some(base) = self.generator_base().map(Integer::from) {
            self.set_generator(self.rough(&base, self.power(&base, monitor)?));
        }
        let mut x = Integer::from(1);
        let mut modulus = Modulus::new(self.n);
        let (mut z, mut z_log_order) = (self.generator.clone().unwrap_or_default(), self.e);
        while b != 1 {
            monitor.check()?;
            let (mut power, mut log_order) = (b.clone(), 0);
            while power != 1 {
                modulus.square(&mut power);
                log_order += 1;
                if log_order == z_log_order {
                    return Err(Stop::Composite(None));
                }
            }
            (log_order + 1..z_log_order).for_each(|_| modulus.square(&mut z));
            modulus.mul(&mut x, &z);
            modulus.square(&mut z);
            modulus.mul(&mut b, &z);
            z_log_order = log_order;
        }
        Ok(x)
    }

    /// Müller's root: if `at^2 - 4` is no square, `V_((n-1)/4)(at^2 - 2)` is a root of `at^2`.
    fn by_lucas(&self, a: &Integer, monitor: &dyn Monitor) -> Result<Integer, Stop> {
        let n = self.n;
        for t in 1..u64::from(n.significant_bits()).pow(2) {
            let shifted = Integer::from(a * t) * t - 4u32;
            if shifted.jacobi(n) == -1 {
                let v = Modulus::new(n).lucas(
                    &(shifted + 2u32).modulo(n),
                    &Integer::from(n >> 2u32),
                    monitor,
                )?;
                let inverse = Integer::from(t)
                    .invert(n)
                    .map_err(|_| Stop::Composite(None))?;
                let root = v * inverse % n;
                let is_root = Integer::from(root.square_ref()).is_congruent(a, n);
                return is_root.then_some(root).ok_or(Stop::Composite(None));
            }
        }
        Err(Stop::Composite(None))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::number::random::Random;
    use crate::number::testing::Unlimited;

    #[test]
    fn roots_square_back_for_every_power_of_two_in_n_minus_one() {
        for e in (1..12u32).chain([40, 100]) {
            let mut n: Integer = (Integer::from(1) << 130u32) + (Integer::from(1) << e) + 1u32;
            while n.is_probably_prime(25) == rug::integer::IsPrime::No {
                n += Integer::from(2) << e;
            }
            let (mut random, mut roots) = (Random::new("roots", &n), SquareRoots::new(&n));
            for _ in 0..20 {
                let square = random.below(&n).square() % &n - &n;
                let root = roots.of(&square, &Unlimited).unwrap();
                assert!(root.square().is_congruent(&square, &n), "e = {e}");
            }
            assert_eq!(roots.of(&n, &Unlimited), Ok(Integer::ZERO), "e = {e}");
            for roots in [&mut roots, &mut SquareRoots::new(&n)] {
                let found = roots.roots_of_by_products(&Unlimited).unwrap();
                assert!(found.iter().map(|(a, _)| a).eq(roots.by_products()));
                for (a, root) in found {
                    assert!(root.square().is_congruent(&a.into(), &n), "e = {e}");
                }
            }
            // A wrong power, or a wrong generator, is not taken for a sign that `n` is composite.
            let mut roots = SquareRoots::new(&n);
            roots.set_generator(roots.rough(&3.into(), random.below(&n)));
            for _ in 0..4 {
                let square = random.below(&n).square() % &n;
                let rough = roots.rough(&square, random.below(&n));
                let root = roots.finish(&square, rough, &Unlimited).unwrap();
                assert!(root.square().is_congruent(&square, &n), "e = {e}");
            }
        }
    }
}
