//! How powers are shared out among the free cores. It decides no result.

use crate::methods::ecpp::costs::Costs;
use crate::run::scheduler::Scheduler;

/// The cores that are free, and the time that it takes to hand one a job, in the units of [`Costs`].
#[derive(Clone, Copy)]
pub(super) struct Cores {
    pub count: usize,
    pub overhead: f64,
}

/// How to run tests that end with the first prime.
pub(super) struct Tests {
    pub per_job: usize,
    /// So many start together, and no others until these have all failed.
    pub per_wave: usize,
}

/// The numbers of powers that a job may have, each with its time: a few lone powers, or one for each lane.
fn jobs(costs: &Costs) -> impl Iterator<Item = (usize, f64)> {
    let lone = (1..=costs.lanes / 2).map(|count| (count, count as f64 * costs.single_power));
    [(costs.lanes, costs.lanes as f64)].into_iter().chain(lone)
}

/// The first of those whose time is the least.
fn quickest<T>(ways: impl Iterator<Item = (T, f64)>) -> (T, f64) {
    ways.min_by(|a, b| a.1.total_cmp(&b.1))
        .expect("there is a way")
}

impl Cores {
    pub fn free(scheduler: Scheduler, costs: &Costs) -> Self {
        Self {
            count: scheduler.free(),
            overhead: scheduler.overhead() / costs.unit,
        }
    }

    /// The time until so many jobs have ended. The first replies come in while the last jobs still run.
    fn with_overhead(self, time: f64, jobs: usize) -> f64 {
        let sending = jobs as f64 * self.overhead / 2.0;
        sending + time.max(sending)
    }

    /// How many of so many powers to put in each job, and the time that they then take.
    pub fn for_powers(self, count: usize, costs: &Costs) -> (usize, f64) {
        quickest(jobs(costs).map(|(per_job, time)| {
            let jobs = count.div_ceil(per_job);
            let time = jobs.div_ceil(self.count) as f64 * time;
            (per_job, self.with_overhead(time, jobs))
        }))
    }

    /// For the cofactors of a level, with the expected time to find a prime.
    ///
    /// Tests that still run when one has passed keep their cores from the next level. So where the
    /// cores are likely to find a prime in one go, they work in waves.
    pub fn for_tests(self, costs: &Costs) -> (Tests, f64) {
        let per_prime = costs.orders_per_prime();
        quickest(jobs(costs).map(|(per_job, time)| {
            let jobs = ((3.0 * per_prime / per_job as f64).ceil() as usize).clamp(1, self.count);
            let at_once = jobs * per_job;
            let waves = 1.0 / (1.0 - (-(at_once as f64) / per_prime).exp());
            let is_likely = self.count > 2 && waves < 4.0;
            let per_wave = if is_likely { at_once } else { usize::MAX };
            let time = waves * self.with_overhead(time, jobs);
            (Tests { per_job, per_wave }, time)
        }))
    }
}
