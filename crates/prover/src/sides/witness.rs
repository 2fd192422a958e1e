//! The bases of the minus side and the parameter of the plus side.
//!
//! For a prime `n` both exist, but the first may be far from 2: modulo `m! + 1` every number up to
//! `m` is a square. So the searches have no cap. They end on a composite because each fruitless
//! try is followed by a strong test to a random base.

use crate::context::{Context, Stop};
use crate::evidence::is_unit;
use crate::modulus::Modulus;
use crate::random::Random;
use crate::{factor, probable};
use primeproof_verifier::Witness;
use rug::Integer;

/// A prime rarely needs more tries than this, so the strong tests start only then.
const TRUSTING_TRIES: usize = 8;

/// For each of the distinct `primes` that divide `n-1`, an `a` with `a^(n-1) = 1` and
/// `gcd(a^((n-1)/p) - 1, n) = 1`. When 2 is the only prime this takes one power.
pub(super) fn minus(n: &Integer, primes: &[Integer], ctx: &Context) -> Result<Vec<Witness>, Stop> {
    probable::refuse_square(n)?;
    let order = Integer::from(n - 1u32);
    let power = |x: &Integer, k: &Integer| Modulus::new(n).pow(x, k, ctx);
    let mut open = primes.to_vec();
    let mut found = Vec::new();
    let mut doubt = Doubt::new(n);
    let mut a = Integer::from(1);
    while !open.is_empty() {
        ctx.check()?;
        a += 1;
        let needs_non_square = open.iter().any(|p| *p == 2);
        if !is_unit(&a, n)? || (needs_non_square && a.jacobi(n) != -1) {
            continue;
        }
        let powers = cofactor_powers(&a, &order, &open, &power)?;
        if power(&powers[0], &open[0])? != 1 {
            return Err(Stop::witness(a));
        }
        for (p, x) in std::mem::take(&mut open).into_iter().zip(powers) {
            match is_unit(&(x - 1u32), n)? {
                true => found.push(Witness { p, a: a.clone() }),
                false if p == 2 => return Err(Stop::witness(a)),
                false => open.push(p),
            }
        }
        doubt.grow(ctx)?;
    }
    found.sort_by(|x, y| x.p.cmp(&y.p));
    Ok(found)
}

/// One `a` with `gcd(a^2 - 4, n) = 1`, `V_(n+1) = 2` and `gcd(V_((n+1)/p) - 2, n) = 1` for all the
/// distinct `primes` that divide `n+1`.
pub(super) fn plus(n: &Integer, primes: &[Integer], ctx: &Context) -> Result<Integer, Stop> {
    probable::refuse_square(n)?;
    let order = Integer::from(n + 1u32);
    let power = |x: &Integer, k: &Integer| Modulus::new(n).lucas(x, k, ctx);
    let mut doubt = Doubt::new(n);
    let mut a = Integer::from(2);
    loop {
        ctx.check()?;
        a = (a + 1u32) % n;
        // Modulo a prime, these symbols put the roots of X^2 - aX + 1 in the group of order n+1
        // and make them non-squares there. That serves p = 2, and other formats ask for it.
        let (above, below) = (Integer::from(&a + 2u32), Integer::from(&a - 2u32));
        if !is_unit(&above, n)? || above.jacobi(n) != -1 || below.jacobi(n) != 1 {
            continue;
        }
        let powers = cofactor_powers(&a, &order, primes, &power)?;
        if power(&powers[0], &primes[0])? != 2 {
            return Err(Stop::Composite(None));
        }
        let mut serves_all = true;
        for v in powers {
            serves_all &= is_unit(&(v - 2u32), n)?;
        }
        if serves_all {
            return Ok(a);
        }
        doubt.grow(ctx)?;
    }
}

/// `x^(order/p)` for each of the `primes`. Halving the list costs one full power for each level
/// instead of one for each prime.
pub(crate) fn cofactor_powers<T: Send + Sync>(
    x: &T,
    order: &Integer,
    primes: &[Integer],
    power: &(impl Fn(&T, &Integer) -> Result<T, Stop> + Sync),
) -> Result<Vec<T>, Stop> {
    let radical = factor::product(primes);
    let x = power(x, &Integer::from(order / &radical))?;
    if primes.len() <= 1 {
        return Ok(vec![x]);
    }
    let (left, right) = primes.split_at(primes.len() / 2);
    let half = |primes| cofactor_powers(&x, &radical, primes, power);
    let (left, right) = rayon::join(|| half(left), || half(right));
    Ok(left?.into_iter().chain(right?).collect())
}

/// Counts the tries of a search that only a composite can make endless.
pub(crate) struct Doubt<'a> {
    n: &'a Integer,
    tries: usize,
    random: Random,
}

impl<'a> Doubt<'a> {
    pub fn new(n: &'a Integer) -> Self {
        let random = Random::new("doubt", n);
        Self {
            n,
            tries: 0,
            random,
        }
    }

    /// Notes one more try, and stops if `n` turns out composite.
    pub fn grow(&mut self, ctx: &Context) -> Result<(), Stop> {
        self.tries += 1;
        if self.tries <= TRUSTING_TRIES || *self.n < 5 {
            return Ok(());
        }
        let base = probable::random_base(self.n, &mut self.random);
        probable::require_strong(self.n, &base, ctx)
    }
}
