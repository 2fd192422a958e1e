//! Finds the first probable prime among the cofactors of a level.

use crate::number::{powers, strong};
use crate::run::context::Context;
use crate::run::job::Job;
use crate::run::scheduler::Scheduler;
use crate::run::wire::{Reader, Wire};
use crate::stop::{Monitor, Stop};
use rug::Integer;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// The position of the first of the odd `cofactors` that is a probable prime.
pub(super) fn first_prime(
    cofactors: &[&Integer],
    per_job: usize,
    scheduler: Scheduler,
) -> Result<Option<usize>, Stop> {
    let first_success = Arc::new(AtomicUsize::new(usize::MAX));
    let job = |(index, numbers): (usize, &[&Integer])| TestPrimes {
        numbers: numbers.iter().copied().cloned().collect(),
        index,
        first_success: first_success.clone(),
    };
    let jobs = cofactors.chunks(per_job).enumerate().map(job);
    let results = scheduler.run_until(jobs, |passes| passes.contains(&true));
    let passes = results.collect::<Result<Vec<_>, _>>()?.concat();
    Ok(passes.iter().position(|&passes| passes))
}

/// Which of these odd numbers are probable primes. Below 2^64, where the chain ends, it is certain.
pub(crate) struct TestPrimes {
    numbers: Vec<Integer>,
    /// Its place among the jobs of one search.
    index: usize,
    /// The least index of a job in this process that has found a prime. Nobody reads the result of
    /// a later job, so that one gives up and frees its thread.
    first_success: Arc<AtomicUsize>,
}

/// Only the numbers travel.
impl Wire for TestPrimes {
    fn put(&self, out: &mut Vec<Integer>) {
        self.numbers.put(out);
    }

    fn take(input: &mut Reader) -> Option<Self> {
        Some(Self {
            numbers: Wire::take(input)?,
            index: 0,
            first_success: Arc::default(),
        })
    }
}

/// Stops a job when the run stops, or when an earlier job has found a prime.
struct WhileNeeded<'a>(&'a TestPrimes, &'a Context);

impl Monitor for WhileNeeded<'_> {
    fn check(&self) -> Result<(), Stop> {
        let Self(job, ctx) = self;
        match job.first_success.load(Relaxed) < job.index {
            true => Err(Stop::undecided("an earlier cofactor is prime")),
            false => ctx.check(),
        }
    }

    fn phase(&self, name: &'static str, done: u64, total: u64) {
        self.1.phase(name, done, total);
    }

    fn has_spare_thread(&self) -> bool {
        self.1.has_spare_thread()
    }
}

impl Job for TestPrimes {
    const NAME: &'static str = "ecpp-probable-primes";
    const IS_EVEN: bool = true;
    type Output = Vec<bool>;

    fn run(&self, ctx: &Context) -> Result<Vec<bool>, Stop> {
        let mut passes = powers::likely_euler_base_two(&self.numbers, &WhileNeeded(self, ctx))?;
        for (passes, q) in passes.iter_mut().zip(&self.numbers) {
            *passes = *passes && (q.significant_bits() > 64 || strong::bpsw(q, ctx)?);
        }
        if passes.contains(&true) {
            self.first_success.fetch_min(self.index, Relaxed);
        }
        Ok(passes)
    }

    fn is_well_formed(&self) -> bool {
        self.numbers.iter().all(|q| q.is_odd() && *q > 1)
    }

    fn accepts(&self, passes: &Vec<bool>) -> bool {
        passes.len() == self.numbers.len()
    }
}
