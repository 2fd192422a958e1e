//! Finds the smooth parts of a batch of orders `n + 1 - t`.

use super::super::costs::Costs;
use super::is_trace;
use crate::number::smooth::{MAX_SMOOTH_BITS, Primes, smooth_parts};
use crate::run::context::Context;
use crate::run::job::Job;
use crate::run::scheduler::Scheduler;
use crate::run::wire::wire_struct;
use crate::stop::Stop;
use rug::Integer;

/// For each trace, the product of the small prime factors of its order.
///
/// The jobs share out the orders. Each has to pass over all the primes, so threads first share out
/// those, in two halves. Other processes do not: each would soon have made both halves' tables.
pub(super) fn smooth_parts_of(
    n: &Integer,
    traces: &[&Integer],
    costs: &Costs,
    scheduler: Scheduler,
) -> Result<Vec<Integer>, Stop> {
    let (bits, count) = (costs.plan.smooth_bits, traces.len() as f64);
    let free = scheduler.free();
    let effort = costs.stripping(count / free as f64);
    let has_long_pass = effort.per_batch * free as f64 > effort.per_order * count;
    let halves: &[(u32, bool)] = match free > 1 && has_long_pass && scheduler.is_local() {
        true => &[(bits, true), (bits - 1, false)],
        false => &[(bits, false)],
    };
    let parts = scheduler.parts(count * effort.per_order);
    let parts = parts.min(free / halves.len()).max(1);
    // The traces come in pairs `±t`, which are cheaper together.
    let share = traces.len().div_ceil(parts).max(1).next_multiple_of(2);
    let by_tree = costs.stripping(share as f64).is_by_tree;
    let jobs = halves.iter().flat_map(|&(bits, is_top_only)| {
        traces.chunks(share).map(move |traces| StripOrders {
            n: n.clone(),
            traces: traces.iter().map(|&t| t.clone()).collect(),
            primes: Primes { bits, is_top_only },
            by_tree,
        })
    });
    let mut found = scheduler.run_all(jobs)?.into_iter().flatten();
    let mut smooth: Vec<Integer> = found.by_ref().take(traces.len()).collect();
    for (smooth, more) in smooth.iter_mut().zip(found) {
        *smooth *= more;
    }
    Ok(smooth)
}

wire_struct!(Primes { bits, is_top_only });

/// The largest divisor of each `n + 1 - t` that is made of the `primes`.
pub(crate) struct StripOrders {
    n: Integer,
    traces: Vec<Integer>,
    primes: Primes,
    by_tree: bool,
}
wire_struct!(StripOrders {
    n,
    traces,
    primes,
    by_tree
});

impl Job for StripOrders {
    const NAME: &'static str = "ecpp-smoothness";
    type Output = Vec<Integer>;

    fn run(&self, ctx: &Context) -> Result<Vec<Integer>, Stop> {
        let centre = Integer::from(&self.n + 1u32);
        smooth_parts(&centre, &self.traces, self.primes, self.by_tree, ctx)
    }

    fn is_well_formed(&self) -> bool {
        self.n >= 5
            && (2..=MAX_SMOOTH_BITS).contains(&self.primes.bits)
            && self.traces.iter().all(|t| is_trace(t, &self.n))
    }

    /// Whether each divides its order is seen only for those that are used.
    fn accepts(&self, smooth: &Vec<Integer>) -> bool {
        smooth.len() == self.traces.len() && smooth.iter().all(Integer::is_positive)
    }
}
