//! One level of the downrun: from `n`, find an order `sq` with `q` a smaller probable prime.
//!
//! It works in rounds. Each takes more square roots ([`discriminants`] says which), turns the
//! discriminants that they complete into orders without small factors ([`orders`]), and tests
//! what is left of the best for a probable prime ([`cofactors`]).

mod bounds;
mod cofactors;
mod discriminants;
mod orders;
mod prime_discriminants;
mod roots;
mod shares;
mod strip;
mod supply;
mod table;
mod traces;
#[cfg(test)]
mod tuning;

pub(super) use cofactors::TestPrimes;
pub(super) use orders::FindOrders;
pub(super) use roots::TakeRoots;
pub(super) use table::ListDiscriminants;

use super::chain::{Group, Link};
use super::costs::Costs;
use crate::number::class::{Discriminant, TIERS};
use crate::number::divisors::refuse_square;
use crate::number::strong;
use crate::run::scheduler::Scheduler;
use crate::run::target::StepKind;
use crate::stop::Stop;
use bounds::Bounds;
use discriminants::DiscriminantPool;
use orders::{Order, Round};
use roots::Roots;
use rug::Integer;
use shares::Cores;
use std::num::NonZeroU32;

/// Below this size a level's jobs are too short to be worth handing to another thread.
const PARALLEL_BITS: u32 = 400;

/// What the chain asks of a level.
pub(super) struct Request<'a> {
    pub n: &'a Integer,
    /// Values of `q` from which the downrun has had to backtrack.
    pub dead_ends: &'a [Integer],
    /// The first level must be a curve, and cannot backtrack.
    pub is_first: bool,
    /// Whether it should try its widest bounds before the downrun backtracks.
    pub must_persist: bool,
    /// The size of the first level.
    pub top_bits: u32,
    pub width: NonZeroU32,
}

/// A group whose order is known.
struct Candidate {
    order: Order,
    group: Group<Discriminant>,
    /// The value of the bits gained, and of the next level's supply, less the cost of the second phase.
    score: f64,
}

struct Level<'a> {
    request: Request<'a>,
    scheduler: Scheduler<'a>,
    costs: Costs,
    roots: Roots<'a>,
    /// Not yet tested.
    candidates: Vec<Candidate>,
    tried: Vec<Discriminant>,
    round: usize,
}

/// The link from `n`, or `None` if no discriminant within its bounds gives one. The number
/// of threads or workers does not change it.
pub(super) fn search<'a>(
    request: Request<'a>,
    scheduler: Scheduler<'a>,
) -> Result<Option<Link>, Stop> {
    let n = request.n;
    refuse_square(n)?;
    let bits = n.significant_bits();
    // The end of a long chain runs on one thread, where a wide search would only add to the wait.
    let is_end = bits < PARALLEL_BITS.min(request.top_bits / 4);
    let width = if is_end {
        NonZeroU32::MIN
    } else {
        request.width
    };
    let mut level = Level {
        scheduler: match bits {
            ..PARALLEL_BITS => scheduler.inline(),
            _ => scheduler,
        },
        costs: Costs::new(n, request.top_bits, width),
        roots: Roots::new(n),
        candidates: Vec::new(),
        tried: Vec::new(),
        round: 0,
        request,
    };
    scheduler.reserve(level.costs.plan.reserved_cores);
    let (rooted, other_powers) = (level.roots.primes(), level.roots.extra_powers());
    let primes = discriminants::first_primes(n, &level.costs, &rooted, other_powers)?;
    level.roots.start(primes, &level.costs, level.scheduler)?;
    let tiers = match level.request.is_first {
        true => TIERS,
        false => level.costs.tiers(),
    };
    let mut next = Some(Bounds::first(&level.costs));
    while let Some(bounds) = next {
        if let Some(link) = level.search_within(bounds)? {
            return Ok(Some(link));
        }
        next = bounds.wider(&level.costs, tiers);
        next = next.filter(|_| level.request.must_persist || !bounds.are_wide_enough());
        // Further down, a composite `n` would be given up like any other that finds no link.
        if level.request.is_first && next.is_none_or(|next| next.tier > bounds.tier) {
            strong::require_quick_bpsw(n, scheduler.ctx)?;
        }
    }
    Ok(None)
}

impl Level<'_> {
    /// The groups of order `n - 1` and `n + 1` that join this round, with their traces.
    fn sides(&self) -> (Vec<Group<Discriminant>>, Vec<Integer>) {
        let sides = [
            (StepKind::MinusOnePrime, Group::MinusOne, 2),
            (StepKind::PlusOnePrime, Group::PlusOne, 0),
        ];
        let may_join = self.round == 0 && !self.request.is_first;
        let allowed = sides
            .into_iter()
            .filter(|&(kind, ..)| may_join && self.scheduler.ctx.allows(kind));
        allowed.map(|(_, group, t)| (group, t.into())).unzip()
    }

    /// Runs rounds until one finds a probable prime, or the `bounds` admit no more discriminants.
    fn search_within(&mut self, bounds: Bounds) -> Result<Option<Link>, Stop> {
        let (n, ctx) = (self.request.n, self.scheduler.ctx);
        let rooted = self.roots.primes();
        let table = table::table(bounds.tier, self.scheduler)?;
        let mut pool =
            DiscriminantPool::new(n, table, bounds, &self.costs, &rooted, &self.tried, ctx)?;
        loop {
            let is_exhausted = !self.gather_candidates(&mut pool)?;
            self.round += 1;
            let found = self.test(bounds.least_score(&self.costs, is_exhausted))?;
            if found.is_some() || is_exhausted || bounds.have_one_round(&self.costs) {
                return Ok(found);
            }
        }
    }

    /// Adds the orders of one round's discriminants. Says whether the `pool` had any.
    fn gather_candidates(&mut self, pool: &mut DiscriminantPool) -> Result<bool, Stop> {
        let (costs, scheduler, (sides, traces)) = (&self.costs, self.scheduler, self.sides());
        let wanted = costs.orders_wanted(self.round) - sides.len() as f64;
        let other_powers = self.roots.extra_powers();
        let (primes, entries) = pool.next(
            wanted,
            costs.plan.roots_together,
            other_powers,
            scheduler.ctx,
        )?;
        self.roots.start(primes, costs, scheduler)?;
        let is_first = self.request.is_first && self.round == 0;
        let round = Round::new(&entries, traces, is_first, costs, scheduler);
        self.tried.extend(entries.iter().map(|entry| entry.d));
        self.roots.finish(scheduler.ctx)?;
        for order in round.run(&self.roots.known)? {
            let (group, cost) = match entries.get(order.index) {
                Some(entry) => (Group::Curve(entry.d), entry.cost),
                None => (
                    sides[order.index - entries.len()],
                    -costs.saved_without_curve(),
                ),
            };
            let score = self.value(&order) - cost;
            self.candidates.push(Candidate {
                order,
                group,
                score,
            });
        }
        Ok(!entries.is_empty())
    }

    /// The value of the bits that an order gains, and of the next level's supply.
    fn value(&self, order: &Order) -> f64 {
        // Nothing is gained below 2^64.
        let most = self.request.n.significant_bits().saturating_sub(64);
        let gain = order.s.significant_bits().min(most);
        let log_supply = if gain < most {
            supply::log_supply(order.residue_of_q)
        } else {
            0.0
        };
        f64::from(gain) * self.costs.plan.value_of_bit + self.costs.value_of_supply() * log_supply
    }

    /// The `q` of an order, unless it could not make a step.
    fn cofactor(&self, order: &Order) -> Option<Integer> {
        let n = self.request.n;
        order.cofactor(n).filter(|q| {
            q.is_odd()
                && is_usable(n, &order.s, q)
                && self.scheduler.ctx.target.allows_descent(n, q)
                && !self.request.dead_ends.contains(q)
        })
    }

    /// The link of the best probable prime among the candidates that reach `least_score`, and the
    /// next few, which fill the lanes of the last batch at no cost.
    fn test(&mut self, least_score: f64) -> Result<Option<Link>, Stop> {
        self.candidates.sort_by(|a, b| b.score.total_cmp(&a.score));
        // How many candidates have been looked at, and how many of those had a cofactor.
        let (mut taken, mut usable) = (0, 0usize);
        let (index, q) = loop {
            let (tests, _) = Cores::free(self.scheduler, &self.costs).for_tests(&self.costs);
            let mut wave = Vec::new();
            for candidate in &self.candidates[taken..] {
                let is_poor =
                    candidate.score < least_score && usable.is_multiple_of(self.costs.lanes);
                if is_poor || wave.len() == tests.per_wave {
                    break;
                }
                if let Some(q) = self.cofactor(&candidate.order) {
                    wave.push((taken, q));
                    usable += 1;
                }
                taken += 1;
            }
            if wave.is_empty() {
                self.candidates.drain(..taken);
                return Ok(None);
            }
            let cofactors: Vec<&Integer> = wave.iter().map(|(_, q)| q).collect();
            if let Some(first) = cofactors::first_prime(&cofactors, tests.per_job, self.scheduler)?
            {
                break wave.swap_remove(first);
            }
        };
        let Candidate { order, group, .. } = self.candidates.swap_remove(index);
        let (n, s) = (self.request.n.clone(), order.s);
        let group = group.map(|d| self.roots.field(d));
        Ok(Some(Link { n, s, q, group }))
    }
}

/// Whether `1 < s < q` and `q > (n^(1/4) + 1)^2`, which also suffices for a step on `n - 1` or `n + 1`.
fn is_usable(n: &Integer, s: &Integer, q: &Integer) -> bool {
    let is_clearly_large = q.significant_bits() > n.significant_bits() / 2 + 4;
    *s > 1 && s < q && (is_clearly_large || *q > (n.clone().root(4) + 2u32).square())
}
