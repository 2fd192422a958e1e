//! Jobs of one kind with their results, and the queues of such batches.

use crate::outcome::Error;
use crate::run::context::Context;
use crate::run::job::{self, Job, JobContext};
use crate::stop::{Monitor, Stop};
use std::collections::VecDeque;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, OnceLock, Weak};

/// Jobs that start in order. Once one has failed or given an output that `is_last`, no other starts,
/// and the later ones that run in this process give up.
pub(super) struct Batch<J: Job> {
    jobs: Vec<J>,
    results: Vec<OnceLock<Result<J::Output, Stop>>>,
    /// The first job that has not started.
    next: AtomicUsize,
    /// The results of so many jobs may still be read.
    needed: AtomicUsize,
    is_last: fn(&J::Output) -> bool,
}

impl<J: Job> Batch<J> {
    pub fn new(jobs: Vec<J>, is_last: fn(&J::Output) -> bool) -> Arc<Self> {
        Arc::new(Self {
            results: jobs.iter().map(|_| OnceLock::new()).collect(),
            needed: AtomicUsize::new(jobs.len()),
            jobs,
            next: AtomicUsize::new(0),
            is_last,
        })
    }

    pub fn len(&self) -> usize {
        self.jobs.len()
    }

    pub fn job(&self, index: usize) -> &J {
        &self.jobs[index]
    }

    /// `None` until the job has ended.
    pub fn result(&self, index: usize) -> Option<&Result<J::Output, Stop>> {
        self.results[index].get()
    }

    /// Whether no job is needed after one with this result.
    pub fn ends_with(&self, result: &Result<J::Output, Stop>) -> bool {
        result.as_ref().map_or(true, self.is_last)
    }

    /// Starts no more jobs, and needs the results of only the first so many.
    pub fn close(&self, needed: usize) {
        self.next.store(self.len(), Relaxed);
        self.needed.fetch_min(needed, Relaxed);
    }

    /// A job keeps its first result.
    fn record(&self, index: usize, result: Result<J::Output, Stop>) {
        if self.ends_with(&result) {
            self.close(index + 1);
        }
        _ = self.results[index].set(result);
    }
}

/// A [`Batch`] of any kind of job.
pub(super) trait AnyBatch: Send + Sync {
    /// The index of the next job, which the caller then has to run or send.
    fn claim(&self) -> Option<usize>;
    /// How many jobs have not been claimed.
    fn unclaimed(&self) -> usize;
    /// Runs a job here. It calls `pause` whenever it asks whether it should stop.
    fn run(&self, index: usize, ctx: &Context, pause: &(dyn Fn() + Sync));
    /// See [`Job::IS_EVEN`].
    fn is_even(&self) -> bool;
    fn shared_request(&self, ctx: &Context) -> Vec<u8>;
    fn own_request(&self, index: usize) -> Vec<u8>;
    fn receive(&self, index: usize, reply: &[u8]);
}

impl<J: Job> AnyBatch for Batch<J> {
    fn claim(&self) -> Option<usize> {
        Some(self.next.fetch_add(1, Relaxed)).filter(|&index| index < self.len())
    }

    fn unclaimed(&self) -> usize {
        self.len().saturating_sub(self.next.load(Relaxed))
    }

    fn run(&self, index: usize, run: &Context, pause: &(dyn Fn() + Sync)) {
        /// Gives a job that panics a result, or the thread that waits for it would wait for ever.
        struct OnPanic<'a, J: Job>(&'a Batch<J>, usize);
        impl<J: Job> Drop for OnPanic<'_, J> {
            fn drop(&mut self) {
                if std::thread::panicking() {
                    let error = Error::Internal("a job panicked".into());
                    self.0.record(self.1, Err(error.into()));
                }
            }
        }
        let _guard = OnPanic(self, index);
        let on_check = &|| {
            pause();
            match index < self.needed.load(Relaxed) {
                true => Ok(()),
                false => Err(Stop::undecided("the job is no longer needed")),
            }
        };
        let ctx = &JobContext { run, on_check };
        self.record(index, ctx.check().and_then(|()| self.jobs[index].run(ctx)));
    }

    fn is_even(&self) -> bool {
        J::IS_EVEN
    }

    fn shared_request(&self, ctx: &Context) -> Vec<u8> {
        job::shared_request(&self.jobs[0], ctx.deadline)
    }

    fn own_request(&self, index: usize) -> Vec<u8> {
        job::own_request(&self.jobs[index])
    }

    fn receive(&self, index: usize, reply: &[u8]) {
        self.record(index, job::read_reply(&self.jobs[index], reply));
    }
}

/// How many of the `cores` may run background jobs, if so many are `reserved` for the foreground.
pub(super) fn background_limit(cores: usize, reserved: usize) -> usize {
    cores.saturating_sub(reserved).max(cores.div_ceil(16))
}

/// Batches in the order in which they came. One that its owner has dropped is skipped.
#[derive(Default)]
pub(super) struct Queue(VecDeque<Weak<dyn AnyBatch>>);

impl Queue {
    pub fn push(&mut self, batch: Weak<dyn AnyBatch>) {
        self.0.push_back(batch);
    }

    /// How many batches may still have a job to start.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// How many jobs have not been claimed.
    pub fn unclaimed(&self) -> usize {
        let batches = self.0.iter().filter_map(Weak::upgrade);
        batches.map(|batch| batch.unclaimed()).sum()
    }

    /// The next job, as a batch and an index.
    pub fn claim(&mut self) -> Option<(Arc<dyn AnyBatch>, usize)> {
        loop {
            let claim = |batch: Arc<dyn AnyBatch>| batch.claim().map(|index| (batch, index));
            match self.0.front()?.upgrade().and_then(claim) {
                None => self.0.pop_front(),
                claimed => return claimed,
            };
        }
    }

    /// The same for a queue whose batches have one job each.
    pub fn claim_single(&mut self) -> Option<(Arc<dyn AnyBatch>, usize)> {
        self.claim().inspect(|_| _ = self.0.pop_front())
    }
}
