//! Quick screening for composites, and evidence that the verifier accepts.

use crate::context::{Context, Stop};
use crate::random::Random;
use crate::{Error, primes, probable};
use primeproof_verifier::Evidence;
use rug::Integer;

/// At most a quarter of all bases let a composite pass the strong test.
const RANDOM_BASES: usize = 64;

/// Stops if `n >= 2` has a small proper divisor. Costs little beside one power.
pub(crate) fn refuse_small_factors(n: &Integer) -> Result<(), Stop> {
    let bound = n.significant_bits().clamp(64, 1 << 12);
    let mut small = primes::up_to(bound).into_iter().take_while(|p| n > p);
    small
        .find(|&p| n.is_divisible_u(p))
        .map_or(Ok(()), |p| Err(Stop::factor(p)))
}

/// Stops if `n >= 2` shares a proper divisor with `x`; else tells whether `x` is a unit, not zero.
pub(crate) fn is_unit(x: &Integer, n: &Integer) -> Result<bool, Stop> {
    let divisor = Integer::from(x.gcd_ref(n));
    if divisor != 1 && divisor != *n {
        return Err(Stop::factor(divisor));
    }
    Ok(divisor == 1)
}

/// Evidence that `n` is composite: `offered` if it is in range, else found afresh.
pub(crate) fn complete(
    n: &Integer,
    offered: Option<Evidence>,
    ctx: &Context,
) -> Result<Evidence, Stop> {
    let in_range = |evidence: &Evidence| match evidence {
        Evidence::Factor(d) => *d > 1 && d < n && n.is_divisible(d),
        Evidence::Witness(a) => n.is_odd() && *a > 1 && Integer::from(a + 1u32) < *n,
        _ => false,
    };
    if let Some(evidence) = offered.filter(in_range) {
        return Ok(evidence);
    }
    match search(n, ctx) {
        Err(Stop::Composite(Some(evidence))) => Ok(evidence),
        Err(stop) => Err(stop),
        Ok(()) => Err(Error::Internal("a method called a probable prime composite".into()).into()),
    }
}

fn search(n: &Integer, ctx: &Context) -> Result<(), Stop> {
    refuse_small_factors(n)?;
    if *n < 5 {
        return Ok(());
    }
    // Base 2 would be wasted on Mersenne and Fermat numbers, which all pass it.
    probable::require_strong(n, &3.into(), ctx)?;
    let mut random = Random::new("witness", n);
    (0..RANDOM_BASES)
        .try_for_each(|_| probable::require_strong(n, &probable::random_base(n, &mut random), ctx))
}
