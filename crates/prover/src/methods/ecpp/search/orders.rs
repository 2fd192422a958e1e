//! From the discriminants of a round to orders without their small factors.
//!
//! Threads find all the traces, and then share out the stripping. Ranks would wait longer for the
//! messages in between than that could save, so each strips the orders that it has found.

use super::discriminants::Entry;
use super::roots::Known;
use super::strip::{self, StripOrders};
use super::supply;
use super::traces::{FindTraces, Packed, Trace, is_trace};
use crate::methods::ecpp::costs::Costs;
use crate::number::smooth::Primes;
use crate::run::job::{Job, JobContext};
use crate::run::scheduler::Scheduler;
use crate::run::wire::wire_struct;
use crate::stop::Stop;
use rug::Integer;
use std::sync::Arc;

/// An order `n + 1 - t = sq`, with its smooth part `s`.
#[derive(Clone)]
pub(crate) struct Order {
    /// The index of its discriminant, or the number of those plus the index of its given trace.
    pub index: usize,
    pub t: Integer,
    pub s: Integer,
    /// See [`supply::residue`].
    pub residue_of_q: u64,
}
wire_struct!(Order {
    index,
    t,
    s,
    residue_of_q
});

impl Order {
    fn new(n: &Integer, Trace { index, t }: Trace, s: Integer) -> Self {
        let residue_of_q = supply::residue(&size(n, &t), &s);
        Self {
            index,
            t,
            s,
            residue_of_q,
        }
    }

    /// `q`, unless a worker has given an `s` that is no divisor.
    pub fn cofactor(&self, n: &Integer) -> Option<Integer> {
        let (q, rest) = size(n, &self.t).div_rem(self.s.clone());
        rest.is_zero().then_some(q)
    }
}

fn size(n: &Integer, t: &Integer) -> Integer {
    Integer::from(n - t) + 1u32
}

/// The discriminants of one job, and the index of each among those of the round.
struct Part {
    indices: Vec<usize>,
    discriminants: Packed,
}

/// So many parts that should take equally long, if a run of Cornacchia's algorithm and the stripping
/// of an order take these times.
fn cut(entries: &[Entry], count: usize, per_run: f64, per_order: f64) -> Vec<Part> {
    // Discriminants that differ only in their largest prime share a product of roots.
    let tail = |entry: &Entry| entry.d.value() / i64::from(entry.d.padded()[0]);
    let mut sorted = Vec::from_iter(entries.iter().map(tail).zip(0usize..));
    if count > 2 {
        sorted.sort_unstable();
    }
    // The time until each has ended.
    let (mut ends, mut total, mut last_tail) = (Vec::new(), 0.0, 0);
    for &(tail, index) in &sorted {
        let Entry { orders, .. } = entries[index];
        // A new tail takes a product or two more, and each is nearly half a run.
        let runs = if tail == last_tail { 1.0 } else { 1.6 };
        (total, last_tail) = (total + runs * per_run + orders * per_order, tail);
        ends.push(total);
    }
    let start = |part: usize| match part == count {
        true => ends.len(),
        false => ends.partition_point(|&end| end <= total * part as f64 / count as f64),
    };
    let part = |part: usize| {
        let members = &sorted[start(part)..start(part + 1)];
        let indices = Vec::from_iter(members.iter().map(|&(_, index)| index));
        let discriminants = Packed(indices.iter().map(|&index| entries[index].d).collect());
        Part {
            indices,
            discriminants,
        }
    };
    (0..count).map(part).collect()
}

/// The work of one round, cut into jobs. That needs no roots, so it is done while they are under way.
pub(super) struct Round<'a> {
    parts: Vec<Part>,
    count: usize,
    /// Traces that are known without a discriminant.
    given: Vec<Integer>,
    by_tree: bool,
    /// Whether it is the first of the proof, and so makes the tables of primes.
    is_first: bool,
    costs: &'a Costs,
    scheduler: Scheduler<'a>,
}

impl<'a> Round<'a> {
    pub fn new(
        entries: &[Entry],
        given: Vec<Integer>,
        is_first: bool,
        costs: &'a Costs,
        scheduler: Scheduler<'a>,
    ) -> Self {
        let expected: f64 = entries.iter().map(|entry| entry.orders).sum();
        let batch = costs.stripping(expected as usize + given.len());
        let by_tree = batch.cut(strip::crew(scheduler)).by_tree;
        let per_order = if scheduler.is_local() {
            0.0
        } else {
            batch.per_order(by_tree)
        };
        let total = costs.cornacchia_microseconds(entries.len()) + expected * per_order;
        let count = if entries.is_empty() && given.is_empty() {
            0
        } else if is_first && by_tree && !scheduler.is_local() {
            // A rank makes its tables when it first needs them, while the level waits. So all start at once.
            scheduler.free()
        } else {
            scheduler.parts(total)
        };
        Self {
            parts: cut(entries, count, costs.cornacchia_microseconds(1), per_order),
            count: entries.len(),
            given,
            by_tree,
            is_first,
            costs,
            scheduler,
        }
    }

    /// The orders, by rising index.
    pub fn run(mut self, known: &Arc<Known>) -> Result<Vec<Order>, Stop> {
        let job = |part: Part| {
            let (known, discriminants) = (known.clone(), part.discriminants);
            (
                part.indices,
                FindTraces {
                    known,
                    discriminants,
                },
            )
        };
        let (indices, jobs): (Vec<_>, Vec<_>) = self.parts.drain(..).map(job).unzip();
        let mut orders = match self.scheduler.is_local() {
            true => self.on_threads(&known.n, &indices, jobs)?,
            false => self.on_ranks(&indices, jobs)?,
        };
        orders.sort_by_key(|order| order.index);
        Ok(orders)
    }

    fn on_threads(
        self,
        n: &Integer,
        indices: &[Vec<usize>],
        jobs: Vec<FindTraces>,
    ) -> Result<Vec<Order>, Stop> {
        let mut traces = numbered(self.given, self.count);
        for (indices, found) in indices
            .iter()
            .zip(self.scheduler.run_all(jobs.into_iter())?)
        {
            traces.extend(found.into_iter().map(|Trace { index, t }| Trace {
                index: indices[index],
                t,
            }));
        }
        let values = Vec::from_iter(traces.iter().map(|trace| &trace.t));
        let smooth = strip::smooth_parts_of(n, &values, self.is_first, self.costs, self.scheduler)?;
        let order = |(trace, s)| Order::new(n, trace, s);
        Ok(traces.into_iter().zip(smooth).map(order).collect())
    }

    fn on_ranks(
        mut self,
        indices: &[Vec<usize>],
        jobs: Vec<FindTraces>,
    ) -> Result<Vec<Order>, Stop> {
        let jobs = jobs.into_iter().map(|traces| FindOrders {
            traces,
            given: std::mem::take(&mut self.given),
            primes: Primes {
                low: 0,
                high: 1 << self.costs.plan.smooth_bits,
            },
            by_tree: self.by_tree,
        });
        let mut orders = Vec::new();
        for (indices, found) in indices.iter().zip(self.scheduler.run_all(jobs)?) {
            orders.extend(found.into_iter().map(|order| Order {
                index: match order.index.checked_sub(indices.len()) {
                    Some(given) => self.count + given,
                    None => indices[order.index],
                },
                ..order
            }));
        }
        Ok(orders)
    }
}

fn numbered(traces: Vec<Integer>, first: usize) -> Vec<Trace> {
    (first..)
        .zip(traces)
        .map(|(index, t)| Trace { index, t })
        .collect()
}

/// Finds traces, and strips their orders and those of the `given` traces.
pub(crate) struct FindOrders {
    traces: FindTraces,
    given: Vec<Integer>,
    primes: Primes,
    by_tree: bool,
}

impl FindOrders {
    fn stripping(&self, traces: Vec<Integer>) -> StripOrders {
        StripOrders {
            n: self.traces.known.n.clone(),
            traces,
            primes: self.primes,
            by_tree: self.by_tree,
        }
    }
}

wire_struct!(FindOrders {
    traces,
    given,
    primes,
    by_tree
});

impl Job for FindOrders {
    const NAME: &'static str = "ecpp-orders";
    const IS_EVEN: bool = true;
    type Output = Vec<Order>;

    fn run(&self, ctx: &JobContext) -> Result<Vec<Order>, Stop> {
        let mut traces = numbered(self.given.clone(), self.traces.discriminants.0.len());
        traces.extend(self.traces.run(ctx)?);
        let stripping = self.stripping(traces.iter().map(|trace| trace.t.clone()).collect());
        let order = |(trace, s)| Order::new(&stripping.n, trace, s);
        Ok(traces
            .into_iter()
            .zip(stripping.run(ctx)?)
            .map(order)
            .collect())
    }

    fn is_well_formed(&self) -> bool {
        self.traces.is_well_formed() && self.stripping(self.given.clone()).is_well_formed()
    }

    fn accepts(&self, orders: &Vec<Order>) -> bool {
        let (n, count) = (&self.traces.known.n, self.traces.discriminants.0.len());
        let fits = |Order { index, t, s, .. }: &Order| {
            let has_trace = match index.checked_sub(count) {
                Some(given) => self.given.get(given) == Some(t),
                None => is_trace(t, n),
            };
            has_trace && s.is_positive()
        };
        orders.iter().all(fits)
    }
}
