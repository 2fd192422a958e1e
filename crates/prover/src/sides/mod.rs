//! The N-1 and N+1 methods.

mod witness;

use crate::context::{Context, Stop};
use primeproof_verifier::Step;
use rug::Integer;

/// The `pocklington` step for the odd `n >= 3`, from distinct primes of `n-1` that are enough.
pub(crate) fn pocklington_step(
    n: &Integer,
    primes: &[Integer],
    ctx: &Context,
) -> Result<Step, Stop> {
    let factors = witness::minus(n, primes, ctx)?;
    let n = n.clone();
    Ok(Step::Pocklington { n, factors })
}

/// The `lucas` step for the odd `n >= 3`, from distinct primes of `n+1` that are enough.
pub(crate) fn lucas_step(n: &Integer, primes: &[Integer], ctx: &Context) -> Result<Step, Stop> {
    let a = witness::plus(n, primes, ctx)?;
    let (n, factors) = (n.clone(), primes.to_vec());
    Ok(Step::Lucas { n, a, factors })
}

/// Whether the power of 2 in `n-1` exceeds the square root of `n`, as for Proth and Fermat numbers.
pub(crate) fn is_proth(n: &Integer) -> bool {
    n.is_odd()
        && n.find_one(1)
            .is_some_and(|twos| 2 * twos >= n.significant_bits())
}
