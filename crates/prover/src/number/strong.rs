//! The strong test of Miller and Rabin, and the test of Baillie, Pomerance, Selfridge and Wagstaff.

use crate::number::divisors::{is_unit, refuse_small_factors, refuse_square};
use crate::number::modulus::{Attempt, Modulus};
use crate::number::powers;
use crate::number::random::Random;
use crate::stop::{Monitor, Stop};
use primeproof_arith::LikelySingle;
use rug::Integer;

/// A base from 2 to `n-2`, for `n >= 5`.
pub(crate) fn random_base(n: &Integer, random: &mut Random) -> Integer {
    random.below(&Integer::from(n - 3u32)) + 2u32
}

/// Stops unless the odd `n >= 3` passes the strong test to `base`: with `n-1 = 2^s d` and `d` odd,
/// `base^d = 1`, or `base^(2^r d) = -1` for some `r < s`.
pub(crate) fn require_strong(
    n: &Integer,
    base: &Integer,
    monitor: &dyn Monitor,
) -> Result<(), Stop> {
    let minus_one = Integer::from(n - 1u32);
    let s = minus_one.find_one(0).unwrap_or(0);
    let modulus = Modulus::new(n);
    let x = modulus.pow(base, &Integer::from(&minus_one >> s), monitor)?;
    let square = |x: &Integer, count: u32| modulus.pow(x, &(Integer::from(1) << count), monitor);
    let is_past = |x: &Integer| *x == 1;
    let mut exact = Modulus::new(n);
    let squarings = Squarings {
        target: &minus_one,
        once: &mut |x| exact.square(x),
        many: modulus.is_inexact().then_some(&square),
        is_past: &is_past,
    };
    match is_past(&x) || squarings.reach_target(x, s, monitor)? {
        true => Ok(()),
        false => Err(Stop::witness(base)),
    }
}

type ManySquarings<'a> = &'a dyn Fn(&Integer, u32) -> Result<Integer, Stop>;

/// The last part of a strong test, which looks for one value in a run of squarings.
struct Squarings<'a> {
    target: &'a Integer,
    once: &'a mut dyn FnMut(&mut Integer),
    /// A quicker way to do many, which does not show the values in between.
    many: Option<ManySquarings<'a>>,
    /// Whether a value is one of those that follow the target. These are never left again.
    is_past: &'a dyn Fn(&Integer) -> bool,
}

impl Squarings<'_> {
    /// Modulo a prime, the target nearly always lies within this many terms of one end of the run.
    const EDGE: u32 = 32;

    /// Whether the target is among the first `count` terms, from `x` on.
    fn reach_target(
        self,
        mut x: Integer,
        mut count: u32,
        monitor: &dyn Monitor,
    ) -> Result<bool, Stop> {
        let mut seen = 0;
        while count > 0 && !(self.is_past)(&x) {
            if let Some(many) = self
                .many
                .filter(|_| seen >= Self::EDGE && count > 2 * Self::EDGE)
            {
                // One leap to near the end. If that goes past the target, a binary search.
                let leap = if seen == Self::EDGE {
                    count - Self::EDGE
                } else {
                    count / 2
                };
                match many(&x, leap)? {
                    y if (self.is_past)(&y) => count = leap,
                    y => (x, count) = (y, count - leap),
                }
            } else if x == *self.target {
                return Ok(true);
            } else {
                monitor.check()?;
                (self.once)(&mut x);
                count -= 1;
            }
            seen += 1;
        }
        Ok(false)
    }
}

/// Runs a `test` of the odd `n` that rests on [`Modulus::doublings`], whose check misses half of all
/// faults in floating point. A fault cannot make a number pass, but for a chance of about `1/n`.
/// A refusal with no evidence stands only if the strong test to base 3 agrees, which is fully
/// checked. Otherwise the test is run again, and the third time in exact arithmetic.
pub(crate) fn confirmed<T>(
    n: &Integer,
    monitor: &dyn Monitor,
    mut test: impl FnMut(&Modulus) -> Result<T, Stop>,
) -> Result<T, Stop> {
    for attempt in [Attempt::First, Attempt::Second] {
        let modulus = Modulus::for_attempt(n, attempt);
        match test(&modulus) {
            Err(Stop::Composite(None)) if modulus.is_inexact() => {}
            result => return result,
        }
        if attempt == Attempt::First {
            require_strong(n, &3.into(), monitor)?;
        }
    }
    test(&Modulus::for_attempt(n, Attempt::Exact))
}

fn is_plus_or_minus_two(v: &Integer, n: &Integer) -> bool {
    *v == 2 || Integer::from(n - v) == 2
}

/// The least `a >= 3` for which `a^2 - 4` is no square modulo the odd `n >= 5`, reduced.
fn lucas_parameter(n: &Integer, monitor: &dyn Monitor) -> Result<Integer, Stop> {
    refuse_square(n)?;
    let mut a = Integer::from(3);
    loop {
        monitor.check()?;
        let discriminant = Integer::from(a.square_ref()) - 4u32;
        match discriminant.jacobi(n) {
            -1 => return Ok(a % n),
            0 => _ = is_unit(&discriminant, n)?,
            _ => {}
        }
        a += 1;
    }
}

/// Stops unless the odd `n >= 5` passes the extra strong Lucas test, with the [`lucas_parameter`]
/// `a`: with `n+1 = 2^s d` and `d` odd, `U_d = 0` and `V_d = ±2`, or `V_(2^r d) = 0` for some `r < s-1`.
fn require_strong_lucas(n: &Integer, monitor: &dyn Monitor) -> Result<(), Stop> {
    let a = lucas_parameter(n, monitor)?;
    let plus_one = Integer::from(n + 1u32);
    let s = plus_one.find_one(0).unwrap_or(0);
    let d = plus_one >> s;
    let is_past = |v: &Integer| is_plus_or_minus_two(v, n);
    confirmed(n, monitor, |modulus| {
        let (v, next) = modulus.lucas_pair(&a, &d, monitor)?;
        // (a^2 - 4) U_d = 2 V_(d+1) - a V_d.
        if is_past(&v) && (next * 2u32 - Integer::from(&a * &v)).is_divisible(n) {
            return Ok(());
        }
        let double = |v: &Integer, count: u32| modulus.doublings(v, count, monitor);
        let mut exact = Modulus::new(n);
        let doublings = Squarings {
            target: &Integer::ZERO,
            once: &mut |v| exact.double_index(v),
            many: modulus.is_inexact().then_some(&double),
            is_past: &is_past,
        };
        match doublings.reach_target(v, s - 1, monitor)? {
            true => Ok(()),
            false => Err(Stop::Composite(None)),
        }
    })
}

/// Stops unless `n >= 2` passes the Baillie-PSW test. No composite that passes is known, and there
/// is none below 2^64.
pub(crate) fn require_bpsw(n: &Integer, monitor: &dyn Monitor) -> Result<(), Stop> {
    refuse_small_factors(n)?;
    if *n < 5 {
        return Ok(());
    }
    require_strong(n, &2.into(), monitor)?;
    require_strong_lucas(n, monitor)
}

/// Stops for a composite `n >= 2` nearly as surely as [`require_bpsw`], for a caller that goes on to
/// a proof. For a long `n` the Lucas half asks only that `V_((n+1)/2) = ±2`, by a quicker sequence
/// that is [likely](powers::likely) to be right. If that fails, the true test decides.
pub(crate) fn require_quick_bpsw(n: &Integer, monitor: &dyn Monitor) -> Result<(), Stop> {
    if LikelySingle::for_powers(n).is_none() {
        return require_bpsw(n, monitor);
    }
    refuse_small_factors(n)?;
    require_strong(n, &2.into(), monitor)?;
    let (a, half) = (
        lucas_parameter(n, monitor)?,
        Integer::from(n + 1u32) >> 1u32,
    );
    match powers::likely_lucas(&a, &half, n, monitor)? {
        v if is_plus_or_minus_two(&v, n) => Ok(()),
        _ => require_strong_lucas(n, monitor),
    }
}

/// Whether `n` passes the Baillie-PSW test. It stops only for the deadline or the cancel flag.
pub(crate) fn bpsw(n: &Integer, monitor: &dyn Monitor) -> Result<bool, Stop> {
    if *n < 2 {
        return Ok(false);
    }
    match require_bpsw(n, monitor) {
        Ok(()) => Ok(true),
        Err(Stop::Composite(_)) => Ok(false),
        Err(stop) => Err(stop),
    }
}

/// Ends a search that always succeeds modulo a prime, but could go on for ever modulo a composite:
/// after the first few tries, each further one is paired with a strong test to a random base.
pub(crate) struct SearchGuard<'a> {
    n: &'a Integer,
    tries: usize,
    random: Random,
}

impl<'a> SearchGuard<'a> {
    /// A prime rarely needs more tries than this, so the strong tests start only then.
    const UNTESTED_TRIES: usize = 8;

    pub fn new(n: &'a Integer) -> Self {
        let random = Random::new("doubt", n);
        Self {
            n,
            tries: 0,
            random,
        }
    }

    /// Counts one more try, and stops if `n` turns out composite.
    pub fn count_try(&mut self, monitor: &dyn Monitor) -> Result<(), Stop> {
        self.tries += 1;
        if self.tries <= Self::UNTESTED_TRIES || *self.n < 5 {
            return Ok(());
        }
        require_strong(self.n, &random_base(self.n, &mut self.random), monitor)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::number::primes;
    use crate::number::testing::Unlimited;

    /// A run that counts upwards, with the target at 0.
    #[test]
    fn leaps_find_the_target_wherever_it_lies() {
        for (count, at) in (0..200).flat_map(|count| (-1..210).map(move |at| (count, at))) {
            let many = |x: &Integer, leap: u32| Ok(Integer::from(x + leap));
            let run = Squarings {
                target: &Integer::ZERO,
                once: &mut |x| *x += 1,
                many: Some(&many),
                is_past: &|x| *x > 0,
            };
            let found = run.reach_target((-at).into(), count, &Unlimited);
            assert_eq!(found, Ok((0..count as i32).contains(&at)), "{count} {at}");
        }
    }

    /// A Mersenne number of prime exponent passes the strong test to base 2, prime or not.
    #[test]
    fn the_quick_test_tells_mersenne_primes_from_pseudoprimes() {
        for (p, is_prime) in [
            (4423, true),
            (4421, false),
            (4441, false),
            (127, true),
            (101, false),
        ] {
            let n = (Integer::from(1) << p) - 1u32;
            assert_eq!(require_quick_bpsw(&n, &Unlimited).is_ok(), is_prime, "{p}");
        }
    }

    /// OEIS A217719.
    #[test]
    fn the_lucas_half_is_fooled_only_by_the_extra_strong_pseudoprimes() {
        let passes = |n: u64| require_strong_lucas(&n.into(), &Unlimited).is_ok();
        let odd = (5..30_000).step_by(2);
        let wrong: Vec<u64> = odd.filter(|&n| passes(n) != primes::is_prime(n)).collect();
        assert_eq!(wrong, [989, 3239, 5777, 10877, 27971, 29681]);
    }
}
