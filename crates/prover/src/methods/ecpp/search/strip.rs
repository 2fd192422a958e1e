//! Finds the smooth parts of a batch of orders `n + 1 - t`.

use super::super::costs::Costs;
use super::traces::is_trace;
use crate::number::smooth::{Crew, MAX_SMOOTH_BITS, Primes, smooth_parts};
use crate::run::job::{Job, JobContext};
use crate::run::scheduler::Scheduler;
use crate::run::wire::wire_struct;
use crate::stop::Stop;
use rug::Integer;

/// The cores that are free.
pub(super) fn crew(scheduler: Scheduler) -> Crew {
    Crew {
        cores: scheduler.free(),
        overhead: scheduler.overhead(),
        is_local: scheduler.is_local(),
    }
}

/// For each trace, the product of the small prime factors of its order.
pub(super) fn smooth_parts_of(
    n: &Integer,
    traces: &[&Integer],
    is_first: bool,
    costs: &Costs,
    scheduler: Scheduler,
) -> Result<Vec<Integer>, Stop> {
    let (batch, crew) = (costs.stripping(traces.len()), crew(scheduler));
    let cut = if is_first {
        batch.first_cut(crew)
    } else {
        batch.cut(crew)
    };
    // The traces come in pairs `±t`, which are cheaper together.
    let share = traces.len().div_ceil(cut.groups).max(1).next_multiple_of(2);
    let jobs = cut.ranges(costs.plan.smooth_bits).flat_map(|primes| {
        traces.chunks(share).map(move |traces| StripOrders {
            n: n.clone(),
            traces: traces.iter().map(|&t| t.clone()).collect(),
            primes,
            by_tree: cut.by_tree,
        })
    });
    let mut found = scheduler.run_all(jobs)?.into_iter().flatten();
    let mut smooth: Vec<Integer> = found.by_ref().take(traces.len()).collect();
    for (index, more) in (0..traces.len()).cycle().zip(found) {
        smooth[index] *= more;
    }
    Ok(smooth)
}

wire_struct!(Primes { low, high });

/// The largest divisor of each `n + 1 - t` that is made of the `primes`.
///
/// Workers know it only as a part of [`FindOrders`](super::FindOrders).
pub(super) struct StripOrders {
    pub n: Integer,
    pub traces: Vec<Integer>,
    pub primes: Primes,
    pub by_tree: bool,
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

    fn run(&self, ctx: &JobContext) -> Result<Vec<Integer>, Stop> {
        let centre = Integer::from(&self.n + 1u32);
        smooth_parts(&centre, &self.traces, self.primes, self.by_tree, ctx)
    }

    fn is_well_formed(&self) -> bool {
        self.n >= 5
            && self.primes.low <= self.primes.high
            && self.primes.high <= 1 << MAX_SMOOTH_BITS
            && self.traces.iter().all(|t| is_trace(t, &self.n))
    }

    /// Whether each divides its order is seen only for those that are used.
    fn accepts(&self, smooth: &Vec<Integer>) -> bool {
        smooth.len() == self.traces.len() && smooth.iter().all(Integer::is_positive)
    }
}
