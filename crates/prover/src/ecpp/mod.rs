//! Elliptic-curve proofs, in the fast form of Atkin and Morain's method.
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
//! The first phase ([`search`]) goes down from `n` to `q` until it is below 2^64. The second
//! ([`build`]) makes a curve for each link, on spare threads while the first goes on.

mod build;
mod chain;
mod class;
mod costs;
mod crew;
mod search;
mod sqrt;
#[cfg(test)]
mod tests;
mod tiny;
mod wire;

pub(crate) use crew::run_job;

use crate::checkpoint::Slot;
use crate::context::{Context, Stop};
use crate::{Progress, probable};
use build::Task;
use chain::Chain;
use crew::Crew;
use primeproof_verifier::Step;
use rug::Integer;
use search::Request;
use std::sync::{Mutex, MutexGuard, PoisonError};
use wire::Wire;

/// The steps for an odd `n >= 5`, the first of them on a curve.
pub(crate) fn prove(n: &Integer, ctx: &Context) -> Result<Vec<Step>, Stop> {
    if n.significant_bits() <= tiny::BITS {
        return Ok(vec![tiny::step(n.to_u64_wrapping())?]);
    }
    let slot = ctx.checkpoint("ecpp", n)?;
    let chain = match slot.load() {
        Some(saved) => Chain::restore(n, saved).ok_or_else(|| slot.damaged())?,
        None => Chain::default(),
    };
    let proof = Proof {
        n,
        ctx,
        slot,
        chain: Mutex::new(chain),
        queue: Mutex::default(),
    };
    let result = proof.run();
    if !matches!(result, Err(Stop::Composite(_))) {
        proof.save(true)?;
    }
    result?;
    let Chain { links, points, .. } = std::mem::take(&mut *lock(&proof.chain));
    Ok(links
        .into_iter()
        .zip(points.into_iter().flatten())
        .map(|(link, point)| link.step(point))
        .collect())
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

struct Proof<'a> {
    n: &'a Integer,
    ctx: &'a Context,
    slot: Slot<'a>,
    chain: Mutex<Chain>,
    /// Links that wait for the second phase, in the chain's order.
    queue: Mutex<Vec<Task>>,
}

impl Proof<'_> {
    /// Runs both phases until every link has its point.
    fn run(&self) -> Result<(), Stop> {
        loop {
            let chain = lock(&self.chain);
            let unbuilt = chain
                .links
                .iter()
                .enumerate()
                .filter(|(i, _)| chain.points[*i].is_none());
            *lock(&self.queue) = unbuilt
                .map(|(i, link)| Task::new(i, link.clone()))
                .collect();
            drop(chain);
            let failure = Mutex::new(Ok(()));
            let reached_bottom = rayon::in_place_scope(|scope| {
                self.descend(|| {
                    scope.spawn(|_| {
                        self.build_batch()
                            .unwrap_or_else(|stop| *lock(&failure) = Err(stop))
                    })
                })
            })?;
            lock(&failure).clone()?;
            if !reached_bottom {
                self.step_back()?;
                continue;
            }
            self.build_rest()?;
            let unbuilt = lock(&self.chain).points.iter().position(Option::is_none);
            match unbuilt {
                Some(index) => self.give_up(index)?,
                None => return Ok(()),
            }
        }
    }

    /// Adds links until the chain ends below 2^64, or a level runs dry or turns out composite.
    /// After each, `offer` lets a spare thread see to the queue.
    fn descend(&self, offer: impl Fn()) -> Result<bool, Stop> {
        let dead_ends = lock(&self.chain).dead_ends.clone();
        loop {
            let last = lock(&self.chain).links.last().map(|link| link.q.clone());
            let (n, is_first) = (last.as_ref().unwrap_or(self.n), last.is_none());
            let (bits, bits_left) = (self.n.significant_bits(), n.significant_bits());
            self.ctx.report(Progress::Chain { bits, bits_left });
            if !is_first && bits_left <= 64 {
                return Ok(true);
            }
            let link = match search::search(
                Request {
                    n,
                    dead_ends: &dead_ends,
                    is_first,
                },
                self.ctx,
            ) {
                Ok(Some(link)) => link,
                Err(Stop::Composite(_)) if !is_first => return Ok(false),
                Ok(None) => return Ok(false),
                Err(stop) => return Err(stop),
            };
            let mut chain = lock(&self.chain);
            lock(&self.queue).push(Task::new(chain.links.len(), link.clone()));
            chain.push(link);
            drop(chain);
            self.save(false)?;
            if self.ctx.options.workers.is_none() {
                offer();
            }
        }
    }

    fn step_back(&self) -> Result<(), Stop> {
        let mut chain = lock(&self.chain);
        let none_left =
            "no curve was found within the limit on class numbers; try the method aprcl";
        let last = chain
            .links
            .len()
            .checked_sub(1)
            .ok_or_else(|| Stop::undecided(none_left))?;
        chain.abandon(last);
        Ok(())
    }

    /// Drops a link that gave no step, and the one above it if the fault is a composite `n`.
    fn give_up(&self, index: usize) -> Result<(), Stop> {
        let mut chain = lock(&self.chain);
        let index = match probable::require_bpsw(&chain.links[index].n, self.ctx) {
            Err(Stop::Composite(_)) if index > 0 => index - 1,
            result => result.map(|()| index)?,
        };
        chain.abandon(index);
        Ok(())
    }

    /// Takes the tasks at the head of the queue that fill the lanes `batches` times; or, unless
    /// `full`, as many as there are.
    fn take(&self, batches: impl Fn(&Crew) -> usize, full: bool) -> Option<(Vec<Task>, Crew<'_>)> {
        let mut queue = lock(&self.queue);
        let crew = Crew::new(self.ctx, queue.first()?.bits());
        let mut curves = (0..queue.len()).filter(|&i| queue[i].is_curve());
        let last = curves.nth(batches(&crew) * crew.width - 1);
        let last = last.or((!full).then_some(queue.len() - 1))?;
        Some((queue.drain(..=last).collect(), crew))
    }

    /// Works on this thread alone for as long as the queue fills the lanes.
    fn build_batch(&self) -> Result<(), Stop> {
        while let Some((tasks, crew)) = self.take(|_| 1, true) {
            self.advance(tasks, &crew.alone())?;
        }
        Ok(())
    }

    fn build_rest(&self) -> Result<(), Stop> {
        while let Some((tasks, crew)) = self.take(|crew| crew.size(), false) {
            self.advance(tasks, &crew)?;
            let chain = lock(&self.chain);
            self.ctx.phase(
                "curves",
                chain.points.iter().flatten().count() as u64,
                chain.points.len() as u64,
            );
        }
        Ok(())
    }

    fn advance(&self, tasks: Vec<Task>, crew: &Crew) -> Result<(), Stop> {
        let advance = build::advance(tasks, crew)?;
        let mut chain = lock(&self.chain);
        advance
            .done
            .into_iter()
            .for_each(|(index, point)| chain.points[index] = Some(point));
        drop(chain);
        let mut queue = lock(&self.queue);
        queue.extend(advance.again);
        queue.sort_by_key(|task| task.index);
        drop(queue);
        self.save(false)
    }

    fn save(&self, force: bool) -> Result<(), Stop> {
        self.slot.save(force, || lock(&self.chain).to_list())
    }
}
