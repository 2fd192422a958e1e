//! Finds the first probable prime among the cofactors of a level.

use crate::number::{powers, strong};
use crate::run::job::{Job, JobContext};
use crate::run::scheduler::Scheduler;
use crate::run::wire::wire_struct;
use crate::stop::Stop;
use rug::Integer;

/// The position of the first of the odd `cofactors` that is a probable prime.
pub(super) fn first_prime(
    cofactors: &[&Integer],
    per_job: usize,
    scheduler: Scheduler,
) -> Result<Option<usize>, Stop> {
    let job = |numbers: &[&Integer]| TestPrimes(numbers.iter().copied().cloned().collect());
    let jobs = cofactors.chunks(per_job).map(job);
    let results = scheduler.run_until(jobs, |passes| passes.contains(&true));
    let passes = results.collect::<Result<Vec<_>, _>>()?.concat();
    Ok(passes.iter().position(|&passes| passes))
}

/// Which of these odd numbers are probable primes. Below 2^64, where the chain ends, it is certain.
pub(crate) struct TestPrimes(Vec<Integer>);
wire_struct!(TestPrimes { 0 });

impl Job for TestPrimes {
    const NAME: &'static str = "ecpp-probable-primes";
    const IS_EVEN: bool = true;
    type Output = Vec<bool>;

    fn run(&self, ctx: &JobContext) -> Result<Vec<bool>, Stop> {
        let mut passes = powers::likely_euler_base_two(&self.0, ctx)?;
        for (passes, q) in passes.iter_mut().zip(&self.0) {
            *passes = *passes && (q.significant_bits() > 64 || strong::bpsw(q, ctx)?);
        }
        Ok(passes)
    }

    fn is_well_formed(&self) -> bool {
        self.0.iter().all(|q| q.is_odd() && *q > 1)
    }

    fn accepts(&self, passes: &Vec<bool>) -> bool {
        passes.len() == self.0.len()
    }
}
