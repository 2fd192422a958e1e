//! The strong test of Miller and Rabin, and the test of Baillie, Pomerance, Selfridge and Wagstaff.

use crate::context::{Context, Stop};
use crate::evidence;
use crate::modulus::Modulus;
use crate::random::Random;
use rug::Integer;

/// A base from 2 to `n-2`, for `n >= 5`.
pub(crate) fn random_base(n: &Integer, random: &mut Random) -> Integer {
    random.below(&Integer::from(n - 3u32)) + 2u32
}

/// Stops unless the odd `n >= 3` passes the strong test to `base`: with `n-1 = 2^s d` and `d` odd,
/// `base^d = 1`, or `base^(2^r d) = -1` for some `r < s`.
pub(crate) fn require_strong(n: &Integer, base: &Integer, ctx: &Context) -> Result<(), Stop> {
    let minus_one = Integer::from(n - 1u32);
    let s = minus_one.find_one(0).unwrap_or(0);
    let mut modulus = Modulus::new(n);
    let mut x = modulus.pow(base, &Integer::from(&minus_one >> s), ctx)?;
    if x == 1 {
        return Ok(());
    }
    for _ in 0..s {
        if x == minus_one {
            return Ok(());
        }
        ctx.check()?;
        modulus.square(&mut x);
    }
    Err(Stop::witness(base))
}

/// Stops unless the odd `n >= 5` passes the extra strong Lucas test, with the least `a >= 3` for
/// which `a^2 - 4` is no square: with `n+1 = 2^s d` and `d` odd, `U_d = 0` and `V_d = ±2`, or
/// `V_(2^r d) = 0` for some `r < s-1`.
fn require_strong_lucas(n: &Integer, ctx: &Context) -> Result<(), Stop> {
    refuse_square(n)?;
    let mut a = Integer::from(3);
    loop {
        ctx.check()?;
        let discriminant = Integer::from(a.square_ref()) - 4u32;
        match discriminant.jacobi(n) {
            -1 => break,
            0 => _ = evidence::is_unit(&discriminant, n)?,
            _ => {}
        }
        a += 1;
    }
    a %= n;
    let plus_one = Integer::from(n + 1u32);
    let s = plus_one.find_one(0).unwrap_or(0);
    let mut modulus = Modulus::new(n);
    let (mut v, next) = modulus.lucas_pair(&a, &(plus_one >> s), ctx)?;
    // (a^2 - 4) U_d = 2 V_(d+1) - a V_d.
    if (v == 2 || Integer::from(n - &v) == 2) && (next * 2u32 - a * &v).is_divisible(n) {
        return Ok(());
    }
    for _ in 1..s {
        if v == 0 {
            return Ok(());
        }
        ctx.check()?;
        modulus.double_index(&mut v);
    }
    Err(Stop::Composite(None))
}

/// Stops if `n >= 2` is a square, modulo which a search for a Jacobi symbol of -1 would not end.
pub(crate) fn refuse_square(n: &Integer) -> Result<(), Stop> {
    match n.is_perfect_square() {
        true => Err(Stop::factor(n.sqrt_ref())),
        false => Ok(()),
    }
}

/// Stops unless `n >= 2` passes the Baillie-PSW test. No composite that passes is known, and there
/// is none below 2^64.
pub(crate) fn require_bpsw(n: &Integer, ctx: &Context) -> Result<(), Stop> {
    evidence::refuse_small_factors(n)?;
    if *n < 5 {
        return Ok(());
    }
    require_strong(n, &2.into(), ctx)?;
    require_strong_lucas(n, ctx)
}

/// Whether `n` passes the Baillie-PSW test. It stops only for the deadline or the cancel flag.
pub(crate) fn bpsw(n: &Integer, ctx: &Context) -> Result<bool, Stop> {
    if *n < 2 {
        return Ok(false);
    }
    match require_bpsw(n, ctx) {
        Ok(()) => Ok(true),
        Err(Stop::Composite(_)) => Ok(false),
        Err(stop) => Err(stop),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::primes;

    /// OEIS A217719.
    #[test]
    fn the_lucas_half_is_fooled_only_by_the_extra_strong_pseudoprimes() {
        let passes = |n: u64| require_strong_lucas(&n.into(), &Context::default()).is_ok();
        let odd = (5..30_000).step_by(2);
        let wrong: Vec<u64> = odd.filter(|&n| passes(n) != primes::is_prime(n)).collect();
        assert_eq!(wrong, [989, 3239, 5777, 10877, 27971, 29681]);
    }
}
