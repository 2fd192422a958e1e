//! One level of the downrun: from `n`, find an order `sq` with `q` a smaller probable prime.
//!
//! It works in rounds. Each takes more square roots ([`discriminants`] says which), turns the
//! discriminants that they complete into orders ([`orders`]), strips those of their small factors
//! ([`strip`]), and tests what is left of the best for a probable prime ([`cofactors`]).

mod cofactors;
mod discriminants;
mod orders;
mod prime_discriminants;
mod shares;
mod strip;
mod supply;
#[cfg(test)]
mod tuning;

pub(super) use cofactors::TestPrimes;
pub(super) use orders::{FindTraces, Powers};
pub(super) use strip::StripOrders;

use super::chain::{Group, Link};
use super::costs::Costs;
use crate::number::class::{Discriminant, TIERS};
use crate::number::divisors::refuse_square;
use crate::number::strong;
use crate::run::scheduler::Scheduler;
use crate::run::target::StepKind;
use crate::stop::Stop;
use discriminants::{Bounds, DiscriminantPool};
use orders::Roots;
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
    /// The size of the first level.
    pub top_bits: u32,
    pub width: NonZeroU32,
}

/// A group whose order is known.
struct Order {
    /// The order is `n + 1 - t`.
    t: Integer,
    group: Group<Discriminant>,
    /// What the second phase would cost, beyond its cost for the cheapest curve.
    cost: f64,
}

/// An order `sq` with its smooth part `s`.
struct Candidate {
    order: Order,
    s: Integer,
    /// The value of the bits gained, and of the next level's supply, less the order's cost.
    score: f64,
}

struct Level<'a> {
    request: Request<'a>,
    scheduler: Scheduler<'a>,
    costs: Costs,
    roots: Roots<'a>,
    /// Not yet stripped of their small factors.
    orders: Vec<Order>,
    /// Not yet tested.
    candidates: Vec<Candidate>,
    tried: Vec<Discriminant>,
    round: usize,
}

/// The link from `n`, or `None` if no discriminant within the widest bounds gives one. The number
/// of threads or workers does not change it.
pub(super) fn search<'a>(
    request: Request<'a>,
    scheduler: Scheduler<'a>,
) -> Result<Option<Link>, Stop> {
    let n = request.n;
    refuse_square(n)?;
    let mut level = Level {
        scheduler: match n.significant_bits() {
            ..PARALLEL_BITS => scheduler.inline(),
            _ => scheduler,
        },
        costs: Costs::new(n, request.top_bits, request.width),
        roots: Roots::new(n),
        orders: Vec::new(),
        candidates: Vec::new(),
        tried: Vec::new(),
        round: 0,
        request,
    };
    let (rooted, other_powers) = (level.roots.primes(), level.roots.extra_powers());
    let primes = discriminants::first_primes(n, &level.costs, &rooted, other_powers)?;
    level.roots.start(primes, &level.costs, level.scheduler)?;
    level.add_n_plus_and_minus_one();
    let tiers = match level.request.is_first {
        true => TIERS,
        false => level.costs.tiers(),
    };
    let mut next = Some(Bounds::first(&level.costs));
    while let Some(bounds) = next {
        if let Some(link) = level.search_within(bounds)? {
            return Ok(Some(link));
        }
        next = bounds.wider(tiers);
        if next.is_none_or(|next| next.tier > bounds.tier) {
            // A new tier and a backtrack are both costly, and `n` has passed only Euler's test.
            strong::require_bpsw(n, scheduler.ctx)?;
        }
    }
    Ok(None)
}

impl Level<'_> {
    fn add_n_plus_and_minus_one(&mut self) {
        let sides = [
            (StepKind::MinusOnePrime, Group::MinusOne, 2),
            (StepKind::PlusOnePrime, Group::PlusOne, 0),
        ];
        for (kind, group, t) in sides {
            if !self.request.is_first && self.scheduler.ctx.allows(kind) {
                let (t, cost) = (t.into(), -self.costs.saved_without_curve());
                self.orders.push(Order { t, group, cost });
            }
        }
    }

    /// Runs rounds until one finds a probable prime, or the `bounds` admit no more discriminants.
    fn search_within(&mut self, bounds: Bounds) -> Result<Option<Link>, Stop> {
        let (n, ctx) = (self.request.n, self.scheduler.ctx);
        let rooted = self.roots.primes();
        let mut pool = DiscriminantPool::new(n, bounds, &self.costs, &rooted, &self.tried, ctx)?;
        loop {
            let is_exhausted = !self.gather_orders(&mut pool)?;
            self.strip()?;
            self.round += 1;
            let found = self.test(bounds.least_score(&self.costs, is_exhausted))?;
            if found.is_some() || is_exhausted {
                return Ok(found);
            }
        }
    }

    /// Adds the orders of one round's discriminants. Says whether the `pool` had any.
    fn gather_orders(&mut self, pool: &mut DiscriminantPool) -> Result<bool, Stop> {
        let wanted = self.costs.orders_wanted(self.round) - self.orders.len() as f64;
        let (other_powers, ctx) = (self.roots.extra_powers(), self.scheduler.ctx);
        let (primes, entries) = pool.next(wanted, self.costs.lanes, other_powers, ctx)?;
        self.roots.start(primes, &self.costs, self.scheduler)?;
        self.roots.finish(ctx)?;
        let discriminants: Vec<_> = entries.iter().map(|entry| entry.d).collect();
        let traces = self
            .roots
            .traces(&discriminants, &self.costs, self.scheduler)?;
        self.tried.extend(discriminants);
        for (index, t) in traces {
            let (group, cost) = (Group::Curve(entries[index].d), entries[index].cost);
            self.orders.push(Order { t, group, cost });
        }
        Ok(!entries.is_empty())
    }

    /// Turns orders into candidates.
    fn strip(&mut self) -> Result<(), Stop> {
        let (n, orders) = (self.request.n, std::mem::take(&mut self.orders));
        let traces: Vec<&Integer> = orders.iter().map(|order| &order.t).collect();
        let is_first = self.request.is_first && self.round == 0;
        let smooth = strip::smooth_parts_of(n, &traces, is_first, &self.costs, self.scheduler)?;
        // Nothing is gained below 2^64.
        let (most, plan) = (n.significant_bits().saturating_sub(64), self.costs.plan);
        for (order, s) in orders.into_iter().zip(smooth) {
            let gain = s.significant_bits().min(most);
            let mut score = f64::from(gain) * plan.value_of_bit - order.cost;
            if gain < most {
                let m = Integer::from(n - &order.t) + 1u32;
                score += self.costs.value_of_supply() * supply::log_supply(&m, &s);
            }
            self.candidates.push(Candidate { order, s, score });
        }
        Ok(())
    }

    /// The `q` of a candidate, unless it could not make a step.
    fn cofactor(&self, Candidate { order, s, .. }: &Candidate) -> Option<Integer> {
        let n = self.request.n;
        let (q, rest) = (Integer::from(n - &order.t) + 1u32).div_rem(s.clone());
        let fits = rest.is_zero() && q.is_odd() && is_usable(n, s, &q);
        let is_allowed = fits && self.scheduler.ctx.target.allows_descent(n, &q);
        (is_allowed && !self.request.dead_ends.contains(&q)).then_some(q)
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
                if let Some(q) = self.cofactor(candidate) {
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
        let Candidate { order, s, .. } = self.candidates.swap_remove(index);
        let (n, group) = (self.request.n.clone(), order.group);
        let group = group.map(|d| self.roots.field(d));
        Ok(Some(Link { n, s, q, group }))
    }
}

/// Whether `t` is within Hasse's bound.
fn is_trace(t: &Integer, n: &Integer) -> bool {
    2 * t.significant_bits() <= n.significant_bits() + 1
        || Integer::from(t.square_ref()) <= Integer::from(n << 2u32)
}

/// Whether `1 < s < q` and `q > (n^(1/4) + 1)^2`, which also suffices for a step on `n - 1` or `n + 1`.
fn is_usable(n: &Integer, s: &Integer, q: &Integer) -> bool {
    let is_clearly_large = q.significant_bits() > n.significant_bits() / 2 + 4;
    *s > 1 && s < q && (is_clearly_large || *q > (n.clone().root(4) + 2u32).square())
}
