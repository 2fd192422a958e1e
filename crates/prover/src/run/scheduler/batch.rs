//! Jobs of one kind with their results, and the queues of such batches.

use crate::outcome::Error;
use crate::run::context::Context;
use crate::run::job::{self, Job};
use crate::stop::{Monitor, Stop};
use std::collections::VecDeque;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, OnceLock, Weak};

/// Jobs that start in order. None starts after one has failed or given an output that `is_last`.
pub(super) struct Batch<J: Job> {
    jobs: Vec<J>,
    results: Vec<OnceLock<Result<J::Output, Stop>>>,
    /// The first job that has not started.
    next: AtomicUsize,
    is_last: fn(&J::Output) -> bool,
}

impl<J: Job> Batch<J> {
    pub fn new(jobs: Vec<J>, is_last: fn(&J::Output) -> bool) -> Arc<Self> {
        Arc::new(Self {
            results: jobs.iter().map(|_| OnceLock::new()).collect(),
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

    pub fn has_started_all(&self) -> bool {
        self.next.load(Relaxed) >= self.len()
    }

    /// Starts no more jobs.
    pub fn close(&self) {
        self.next.store(self.len(), Relaxed);
    }

    /// A job keeps its first result.
    fn record(&self, index: usize, result: Result<J::Output, Stop>) {
        if self.ends_with(&result) {
            self.close();
        }
        _ = self.results[index].set(result);
    }
}

/// A [`Batch`] of any kind of job.
pub(super) trait AnyBatch: Send + Sync {
    /// The index of the next job, which the caller then has to run or send.
    fn claim(&self) -> Option<usize>;
    fn run(&self, index: usize, ctx: &Context);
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

    fn run(&self, index: usize, ctx: &Context) {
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
