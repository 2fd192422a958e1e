//! The N-1 and N+1 methods.
//!
//! Let `F` be a factored part of `n-1` and `G` one of `n+1`. Elements of order `F` in `(Z/n)*`
//! make every prime divisor of `n` equal to 1 modulo `F` (Pocklington). A Lucas sequence of period
//! `G` makes it 1 or -1 modulo `G` (Morrison). So `n` is prime if `F` or `G` exceeds its square
//! root, or if `F` or `lcm(F, G)` exceeds its cube root and a short search finds no divisor
//! (Brillhart, Lehmer and Selfridge).

mod divisors;
mod plan;
mod witness;

pub(crate) use divisors::refuse_divisor;
pub(crate) use witness::{Doubt, cofactor_powers};

use crate::context::{Context, Kind, Stop};
use crate::factor::{self, Factoring, Work};
use crate::{Method, Target, auto};
use plan::Plan;
use primeproof_verifier::Step;
use rug::Integer;

/// The factoring that a method asked for by name may do. In a piece of 256 bits it usually finds
/// the factors of up to 25 digits, and in one of 1024 bits those of up to 20.
const BUDGET: Work = 6_000_000_000;
/// Below this size ECPP is too quick for the search for algebraic factors to pay.
const ALGEBRAIC_BITS: u32 = 768;

/// Proves the odd `n >= 3` by `method`: Pocklington, BLS or Lucas.
pub(crate) fn prove(method: Method, n: &Integer, ctx: &Context) -> Result<Vec<Step>, Stop> {
    let plan = match Plan::without_factoring(method, n, ctx) {
        Some(plan) => plan,
        None => thorough_plan(method, n, ctx)?,
    };
    auto::with_dependencies(plan.carry_out(n, ctx)?, ctx)
}

/// Proves the odd `n` if its neighbours factor for a small part of what ECPP would cost.
pub(crate) fn prove_cheaply(n: &Integer, ctx: &Context) -> Result<Option<Vec<Step>>, Stop> {
    let plan = match Plan::without_factoring(Method::Auto, n, ctx) {
        None if ctx.allows(Kind::MinusOnePrime) => cheap_plan(n, ctx)?,
        plan => plan,
    };
    plan.map(|plan| auto::with_dependencies(plan.carry_out(n, ctx)?, ctx))
        .transpose()
}

fn thorough_plan(method: Method, n: &Integer, ctx: &Context) -> Result<Plan, Stop> {
    let bits = n.significant_bits();
    let orders = match method {
        Method::Lucas => vec![Integer::from(n + 1u32)],
        Method::Bls if ctx.allows(Kind::Other) => both_orders(n),
        _ => vec![Integer::from(n - 1u32)],
    };
    let choose = |primes: &[Integer]| Plan::choose(method, n, primes, ctx);
    let mut factoring = Factoring::new(&orders, trial_bound(bits), ctx)?;
    let mut plan = choose(&factoring.primes());
    if plan.is_none() {
        factoring.split_algebraically(n, ctx)?;
        // However large n is, there is room to test some pieces for primality.
        let budget = BUDGET + 8 * Work::from(bits) * factor::product_work(bits);
        plan = factoring.pursue(budget, ctx, choose)?;
    }
    if let Some(Plan::Combined { .. }) = plan {
        // A little more work on n-1 may give the simpler step, which other formats can hold.
        factoring.keep_to(&orders[0]);
        let simpler = |primes: &[Integer]| choose(primes).filter(|p| matches!(p, Plan::Bls(_)));
        plan = factoring.pursue(BUDGET / 256, ctx, simpler)?.or(plan);
    }
    plan.ok_or_else(|| too_few_factors(method, &orders, &factoring.primes(), ctx))
}

fn cheap_plan(n: &Integer, ctx: &Context) -> Result<Option<Plan>, Stop> {
    let bits = n.significant_bits();
    let choose = |primes: &[Integer]| Plan::choose(Method::Auto, n, primes, ctx);
    let mut factoring = Factoring::new(&both_orders(n), trial_bound(bits), ctx)?;
    if let Some(plan) = choose(&factoring.primes()) {
        return Ok(Some(plan));
    }
    if bits >= ALGEBRAIC_BITS {
        factoring.split_algebraically(n, ctx)?;
    }
    // A random number shows none of these signs, and goes straight to ECPP.
    let smooth = factor::part(&(Integer::from(n.square_ref()) - 1u32), &factoring.primes());
    let has_structure = factoring.pieces() != 2
        || !ctx.options.factors.is_empty()
        || smooth.significant_bits() > bits / 4 + 32;
    match has_structure {
        true => factoring.pursue(ecpp_work(bits) / 8, ctx, choose),
        false => Ok(None),
    }
}

fn both_orders(n: &Integer) -> Vec<Integer> {
    vec![Integer::from(n - 1u32), Integer::from(n + 1u32)]
}

/// Division up to this bound costs about one modular power, and takes in every prime of a
/// factorial or primorial of this size.
fn trial_bound(bits: u32) -> u32 {
    (bits.saturating_mul(bits) / 128)
        .clamp(256, 1 << 20)
        .max(bits)
}

/// Roughly what ECPP costs: it grows with the fourth power of the size, from a floor.
fn ecpp_work(bits: u32) -> Work {
    let scale = Work::from(bits / 32).saturating_pow(4);
    scale.saturating_mul(48).saturating_add(1_500_000)
}

fn too_few_factors(method: Method, orders: &[Integer], primes: &[Integer], ctx: &Context) -> Stop {
    let bits = orders[0].significant_bits();
    let (sides, needed) = match (method, orders.len()) {
        (Method::Lucas, _) => ("n+1", bits / 2),
        (Method::Pocklington, _) => ("n-1", bits / 2),
        (_, 1) => ("n-1", bits / 3),
        _ => ("n-1 and n+1", bits / 3),
    };
    let found = factor::part(&orders.iter().product(), primes).significant_bits();
    let (method, target) = (method.name(), ctx.options.target);
    Stop::undecided(if found > needed + 2 && target != Target::Json {
        format!(
            "the {} format cannot hold the {method} step that this number needs; try the method auto or the format json",
            target.name()
        )
    } else {
        format!(
            "{method} needs about {needed} bits of {sides} factored, and only {found} could be; give known factors, or try the method auto"
        )
    })
}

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

/// Whether the power of 2 in `n-1` or `n+1` is enough for `method`, as for Proth and Fermat
/// numbers. The proof is then a single power.
pub(crate) fn needs_no_factoring(method: Method, n: &Integer, ctx: &Context) -> bool {
    n.is_odd() && Plan::without_factoring(method, n, ctx).is_some()
}
