//! Elliptic-curve proofs: Atkin and Morain's method, in the fast form of Franke, Kleinjung, Morain
//! and Wirth. `docs/ecpp.md` explains it as a whole.
//!
//! **Theorem** (Goldwasser and Kilian 1986). If a curve modulo `n` has a point of prime order
//! `q > (n^(1/4) + 1)^2`, modulo every prime divisor of `n`, then `n` is prime.
//!
//! | Symbol | Meaning |
//! | --- | --- |
//! | `D` | a negative fundamental discriminant |
//! | `t` | a trace: `4n = t^2 + \|D\|v^2` |
//! | `m = sq` | the order `n + 1 - t`, its small factors, and the probable prime that is left |
//!
//! The first phase ([`search`]) is the downrun: it goes from `n` to `q`, level by level, until `q`
//! is below 2^64. The second ([`build`]) makes a curve and a point for each link of that chain, in
//! the background while the first goes on.

mod build;
mod chain;
mod costs;
mod search;
#[cfg(test)]
mod tests;
mod tiny;
mod width;

use crate::methods::interface::{Prover, Reduction};
use crate::number::strong;
use crate::run::checkpoint::Slot;
use crate::run::context::Context;
use crate::run::job::JobKind;
use crate::run::progress::Progress;
use crate::run::scheduler::{Scheduler, with_scheduler};
use crate::run::target::StepKind;
use crate::stop::{Monitor, Stop};
use build::Builder;
use chain::Chain;
use primeproof_verifier::Step;
use rug::Integer;

pub(crate) struct Ecpp;

impl Prover for Ecpp {
    fn name(&self) -> &'static str {
        "ecpp"
    }

    fn prove(&self, n: &Integer, ctx: &Context) -> Result<Reduction, Stop> {
        if *n < 5 {
            return Err(Stop::undecided("a curve step needs a number above 3"));
        }
        prove(n, ctx).map(Reduction::chain)
    }

    fn step_kind(&self) -> StepKind {
        StepKind::Curve
    }

    fn jobs(&self) -> &'static [JobKind] {
        const {
            &[
                JobKind::of::<search::ListDiscriminants>(),
                JobKind::of::<search::TakeRoots>(),
                JobKind::of::<search::FindOrders>(),
                JobKind::of::<search::TestPrimes>(),
                JobKind::of::<build::FindPoints>(),
                JobKind::of::<build::TestOrders>(),
            ]
        }
    }

    /// On a machine with many cores, starting them all would take longer than a small proof.
    fn useful_threads(&self, bits: u32, count: usize) -> usize {
        match bits {
            ..384 => count,
            _ => (bits as usize / 128).pow(2),
        }
    }
}

/// The steps for an odd `n >= 5`, the first of them on a curve.
fn prove(n: &Integer, ctx: &Context) -> Result<Vec<Step>, Stop> {
    if n.significant_bits() <= tiny::BITS {
        return Ok(vec![tiny::step(n.to_u64_wrapping())?]);
    }
    let slot = ctx.checkpoint("ecpp", n)?;
    let saved = match slot.load() {
        Some(saved) => Some(Chain::restore(n, saved).ok_or_else(|| slot.damaged())?),
        None => None,
    };
    let saved = saved.filter(Chain::has_started);
    let width = width::choose(n, saved.as_ref().map(|chain| chain.width), ctx);
    let mut chain = saved.unwrap_or_else(|| Chain::new(width));
    let result = with_scheduler(ctx, |scheduler| complete(n, &mut chain, &slot, scheduler));
    if !matches!(result, Err(Stop::Composite(_))) {
        slot.save(true, || chain.state())?;
    }
    result.map(|()| chain.into_steps())
}

/// Runs both phases until the chain ends below 2^64 and every link has its point.
fn complete(n: &Integer, chain: &mut Chain, slot: &Slot, scheduler: Scheduler) -> Result<(), Stop> {
    let ctx = scheduler.ctx;
    let mut builder = Builder::new(scheduler);
    loop {
        let (bits, bits_left) = (n.significant_bits(), chain.end(n).significant_bits());
        ctx.report(Progress::Chain { bits, bits_left });
        if !chain.is_complete() {
            builder.advance(chain)?;
            descend(n, chain, scheduler)?;
            slot.save(false, || chain.state())?;
            continue;
        }
        if let Some(checker) = &ctx.checker {
            checker.note_end_of_search();
        }
        while builder.advance(chain)? {
            let built = chain.points.iter().flatten().count();
            ctx.phase("curves", built as u64, chain.links.len() as u64);
            slot.save(false, || chain.state())?;
            builder.wait()?;
        }
        match chain.points.iter().position(Option::is_none) {
            Some(index) => drop_failed_link(chain, index, ctx)?,
            None => return Ok(()),
        }
    }
}

/// Adds one link. If the end of the chain has none or is composite, it backtracks by one instead.
fn descend(n: &Integer, chain: &mut Chain, scheduler: Scheduler) -> Result<(), Stop> {
    let last = chain.links.len().checked_sub(1);
    let request = search::Request {
        n: chain.end(n),
        dead_ends: &chain.dead_ends,
        is_first: last.is_none(),
        // If many levels fail, backtracking might never get anywhere.
        must_persist: last.is_none_or(|last| chain.dead_ends.len() > 1 + last / 4),
        top_bits: n.significant_bits(),
        width: chain.width,
    };
    match (search::search(request, scheduler), last) {
        (Ok(Some(link)), _) => chain.push(link),
        (Ok(None) | Err(Stop::Composite(_)), Some(last)) => chain.abandon(last),
        (Ok(None), None) => {
            return Err(Stop::undecided(
                "no curve was found within the limit on class numbers; try the method aprcl",
            ));
        }
        (Err(stop), _) => return Err(stop),
    }
    Ok(())
}

/// Backtracks past a link that gave no point, and past the one above it if its `n` is composite.
fn drop_failed_link(chain: &mut Chain, index: usize, ctx: &Context) -> Result<(), Stop> {
    let index = match strong::require_bpsw(&chain.links[index].n, ctx) {
        Err(Stop::Composite(_)) if index > 0 => index - 1,
        result => result.map(|()| index)?,
    };
    chain.abandon(index);
    Ok(())
}
