//! The choice among the methods, and the proofs of the primes that a method leaves.

use crate::methods::ecpp::Ecpp;
use crate::methods::interface::{Prover, Reduction};
use crate::methods::lucas_lehmer::{self, LucasLehmer};
use crate::methods::{Method, sides};
use crate::number::primes::is_small;
use crate::number::{first_factor, strong};
use crate::run::context::Context;
use crate::run::target::{StepKind, Target};
use crate::stop::Stop;
use primeproof_verifier::Step;
use rayon::prelude::*;
use rug::Integer;

/// The prover whose needs of format and threads stand for those of `method`. For `auto` that is
/// ECPP, which it falls back on.
pub(crate) fn main_prover(method: Method) -> &'static dyn Prover {
    method.prover().unwrap_or(&Ecpp)
}

/// Stops if quick tests find `n >= 2` composite, before `method` starts on it.
pub(crate) fn screen(n: &Integer, method: Method, ctx: &Context) -> Result<(), Stop> {
    let proof_is_as_quick = || match method.prover() {
        Some(prover) => prover.replaces_screening(n, ctx),
        None => takes_lucas_lehmer(n, ctx) || sides::needs_no_factoring(n, ctx),
    };
    if ctx.skips_screening && (n.is_odd() || *n == 2) {
        return Ok(());
    }
    ctx.saving_powers("screening", n, |monitor| {
        first_factor::refuse_easy_factors(n, monitor)?;
        if !is_small(n) && proof_is_as_quick() {
            Ok(())
        } else if may_take_sides(method) && sides::has_smooth_side(n) {
            // The proof is a few powers, and refuses the rare composite that passes this one.
            strong::require_strong(n, &2.into(), monitor)
        } else {
            strong::require_quick_bpsw(n, monitor)
        }
    })
}

/// The steps for `n >= 2`, which has been screened. The first is of the given method.
pub(crate) fn prove_by(method: Method, n: &Integer, ctx: &Context) -> Result<Vec<Step>, Stop> {
    // No step can have n = 2, and the other formats give a small prime without a step.
    let has_no_step = *n == 2 || (is_small(n) && ctx.target != Target::Json);
    let Some(prover) = method.prover().filter(|_| !has_no_step) else {
        return prove_by_auto(n, ctx);
    };
    match prover.prove(n, ctx) {
        // Only the steps of N-1 and N+1 are sure to reach n = 3.
        Err(Stop::Undecided(_)) if *n == 3 => Ok(Vec::new()),
        reduction => complete(reduction?, ctx),
    }
}

fn may_take_sides(method: Method) -> bool {
    use Method::{Auto, Bls, Lucas, Pocklington};
    matches!(method, Auto | Bls | Lucas | Pocklington)
}

fn takes_lucas_lehmer(n: &Integer, ctx: &Context) -> bool {
    lucas_lehmer::applies(n) && ctx.allows(StepKind::LucasLehmer)
}

/// The steps for `n` by the quickest method that the target format allows.
fn prove_by_auto(n: &Integer, ctx: &Context) -> Result<Vec<Step>, Stop> {
    if is_small(n) {
        return strong::require_bpsw(n, ctx).map(|()| Vec::new());
    }
    let reduction = if takes_lucas_lehmer(n, ctx) {
        LucasLehmer.prove(n, ctx)?
    } else if !ctx.allows(StepKind::Curve) {
        sides::Theorem::Bls.prove(n, ctx)?
    } else if let Some(reduction) = sides::prove_cheaply(n, ctx)? {
        reduction
    } else {
        Ecpp.prove(n, ctx)?
    };
    complete(reduction, ctx)
}

/// A method's steps, followed by the proofs of the primes that it left.
fn complete(reduction: Reduction, ctx: &Context) -> Result<Vec<Step>, Stop> {
    let Reduction {
        mut steps,
        unproved,
    } = reduction;
    let proofs: Vec<_> = unproved.par_iter().map(|p| prove_by_auto(p, ctx)).collect();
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
