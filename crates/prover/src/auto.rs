//! The choice among the methods.

use crate::context::{Context, Kind, Stop};
use crate::{Method, Target, aks, aprcl, evidence, field, lucas_lehmer, probable, sides};
use primeproof_verifier::Step;
use rayon::prelude::*;
use rug::Integer;

/// Whether the verifier decides by itself that `n` is prime, so that it needs no step.
pub(crate) fn is_small(n: &Integer) -> bool {
    n.significant_bits() <= 64
}

/// Weeds out composites among the `n >= 2` before `method` starts on them.
pub(crate) fn screen(n: &Integer, method: Method, ctx: &Context) -> Result<(), Stop> {
    // These proofs are quicker than the screening, and fail on every composite.
    let decides_at_once = || match method {
        Method::LucasLehmer => lucas_lehmer::applies(n),
        Method::Auto if takes_lucas_lehmer(n, ctx) => true,
        Method::Auto | Method::Pocklington | Method::Bls | Method::Lucas => {
            sides::needs_no_factoring(method, n, ctx)
        }
        _ => false,
    };
    if !ctx.screening && (n.is_odd() || *n == 2) {
        Ok(())
    } else if !is_small(n) && decides_at_once() {
        evidence::refuse_small_factors(n)
    } else {
        probable::require_bpsw(n, ctx)
    }
}

/// The steps for `n >= 2`, which has been screened. The first is of the given method.
pub(crate) fn prove_by(method: Method, n: &Integer, ctx: &Context) -> Result<Vec<Step>, Stop> {
    // No step can have n = 2, and only those of N-1 and N+1 are sure to reach n = 3.
    let steps = match method {
        _ if *n == 2 => Ok(Vec::new()),
        Method::Auto => prove(n, ctx),
        // The other formats give a small prime bare.
        _ if is_small(n) && ctx.options.target != Target::Json => prove(n, ctx),
        Method::LucasLehmer => lucas_lehmer::prove(n, ctx),
        Method::Ecpp if *n == 3 => Ok(Vec::new()),
        Method::Ecpp => crate::ecpp::prove(n, ctx),
        Method::Aprcl => aprcl::prove(n, ctx),
        Method::Aks => aks::bernstein::prove(n, ctx),
        Method::AksClassic => aks::classic::prove(n, ctx),
        Method::AksKummer => aks::kummer::prove(n, ctx),
        Method::Pocklington | Method::Bls | Method::Lucas => sides::prove(method, n, ctx),
        Method::FiniteField => field::prove(n, ctx),
    };
    match steps {
        Err(Stop::Undecided(_)) if *n == 3 => Ok(Vec::new()),
        steps => steps,
    }
}

fn takes_lucas_lehmer(n: &Integer, ctx: &Context) -> bool {
    lucas_lehmer::applies(n) && ctx.allows(Kind::Other)
}

/// The steps for `n` by the quickest method that the target format allows.
fn prove(n: &Integer, ctx: &Context) -> Result<Vec<Step>, Stop> {
    if is_small(n) {
        return probable::require_bpsw(n, ctx).map(|()| Vec::new());
    }
    if takes_lucas_lehmer(n, ctx) {
        return lucas_lehmer::prove(n, ctx);
    }
    if !ctx.allows(Kind::Curve) {
        return sides::prove(Method::Bls, n, ctx);
    }
    match sides::prove_cheaply(n, ctx)? {
        Some(steps) => Ok(steps),
        None => prove_by(Method::Ecpp, n, ctx),
    }
}

/// `step`, followed by the proofs of its dependencies, which have passed a probable-prime test.
pub(crate) fn with_dependencies(step: Step, ctx: &Context) -> Result<Vec<Step>, Stop> {
    let mut large = step.dependencies();
    large.retain(|p| !is_small(p));
    let proofs: Vec<_> = large.par_iter().map(|p| prove(p, ctx)).collect();
    let mut steps = vec![step];
    for proof in proofs {
        steps.extend(proof.map_err(|stop| match stop {
            Stop::Composite(_) => {
                Stop::undecided("a factor that seemed prime is composite; try the method ecpp")
            }
            stop => stop,
        })?);
    }
    Ok(steps)
}
