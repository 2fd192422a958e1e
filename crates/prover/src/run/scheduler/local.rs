//! Jobs on the threads of this process.
//!
//! At key sizes a job takes no longer than waking a thread. So a thread with nothing to do spins
//! for a millisecond. After that a helper returns to the pool, where it can serve another proof,
//! and the method's own thread sleeps until a job ends.

use super::batch::{AnyBatch, Queue, background_limit};
use crate::run::context::Context;
use crate::run::lock::lock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, Weak};
use std::thread::{self, Thread};
use std::time::{Duration, Instant};

/// How long a thread spins before it gives up its core.
const SPIN: Duration = Duration::from_millis(1);
/// With more background jobs than this in the queue, none pauses. Sharing the foreground always wastes
/// a little, and a few jobs are enough to fill its gaps.
const BACKLOG: usize = 2;
/// The value of [`Local::pushes`] once no more jobs will come.
const CLOSED: usize = usize::MAX;

/// What the method's thread shares with its helpers.
pub(super) struct Local {
    threads: usize,
    owner: Thread,
    foreground: Mutex<Queue>,
    background: Mutex<Queue>,
    /// Counts the changes that may let a job start, so that a spinning helper takes no lock.
    pushes: AtomicUsize,
    /// The background jobs that are running.
    running: AtomicUsize,
    /// The most that may run.
    limit: AtomicUsize,
    /// The helpers that have been asked for and have not left.
    helpers: AtomicUsize,
}

impl Local {
    /// For the calling thread and `threads - 1` helpers.
    pub fn new(threads: usize) -> Self {
        Self {
            threads,
            owner: thread::current(),
            foreground: Mutex::default(),
            background: Mutex::default(),
            pushes: AtomicUsize::new(0),
            running: AtomicUsize::new(0),
            limit: AtomicUsize::new(threads),
            helpers: AtomicUsize::new(0),
        }
    }

    pub fn push_foreground(&self, batch: Weak<dyn AnyBatch>) {
        lock(&self.foreground).push(batch);
        self.pushes.fetch_add(1, Relaxed);
    }

    pub fn push_background(&self, batch: Weak<dyn AnyBatch>) {
        lock(&self.background).push(batch);
        self.pushes.fetch_add(1, Relaxed);
    }

    /// See [`Scheduler::reserve`](super::Scheduler::reserve).
    pub fn reserve(&self, threads: usize) {
        let limit = background_limit(self.threads, threads);
        if self.limit.swap(limit, Relaxed) < limit {
            self.pushes.fetch_add(1, Relaxed);
        }
    }

    /// The background jobs that are running or may start.
    fn background_jobs(&self) -> usize {
        let (queue, running) = (lock(&self.background), self.running.load(Relaxed));
        (running + queue.len()).min(running.max(self.limit.load(Relaxed)))
    }

    /// The threads that background jobs leave free. The method's own always is.
    pub fn free(&self) -> usize {
        self.threads.saturating_sub(self.background_jobs()).max(1)
    }

    /// Counts in the helpers that are missing for the background jobs and `more` others. The
    /// caller has to start [`Self::help`] so many times.
    pub fn reserve_helpers(&self, more: usize) -> usize {
        let wanted = (self.background_jobs() + more).min(self.threads - 1);
        let missing = wanted.saturating_sub(self.helpers.load(Relaxed));
        self.helpers.fetch_add(missing, Relaxed);
        missing
    }

    /// A helper's work: runs jobs until there is none for a while.
    pub fn help(&self, ctx: &Context) {
        /// Wakes the method's thread even if a job panics, since it may be waiting for that job.
        struct OnLeaving<'a>(&'a Local);
        impl Drop for OnLeaving<'_> {
            fn drop(&mut self) {
                self.0.helpers.fetch_sub(1, Relaxed);
                self.0.owner.unpark();
            }
        }
        let _guard = OnLeaving(self);
        loop {
            let pushes = self.pushes.load(Relaxed);
            if self.run_background(ctx) || self.run_foreground(ctx) {
                self.owner.unpark();
            } else if pushes == CLOSED || !spin_until(|| self.pushes.load(Relaxed) != pushes) {
                break;
            }
        }
    }

    /// Drops the queued jobs, and has the helpers leave at once.
    pub fn close(&self) {
        *lock(&self.background) = Queue::default();
        *lock(&self.foreground) = Queue::default();
        self.pushes.store(CLOSED, Relaxed);
    }

    /// Runs the next foreground job, and says whether there was one.
    pub fn run_foreground(&self, ctx: &Context) -> bool {
        let claimed = lock(&self.foreground).claim();
        claimed
            .map(|(batch, index)| batch.run(index, ctx, &|| ()))
            .is_some()
    }

    /// Runs the next background job, and says whether there was one.
    pub fn run_background(&self, ctx: &Context) -> bool {
        let mut queue = lock(&self.background);
        let may_start = self.running.load(Relaxed) < self.limit.load(Relaxed);
        let Some((batch, index)) = may_start.then(|| queue.claim_single()).flatten() else {
            return false;
        };
        self.running.fetch_add(1, Relaxed);
        drop(queue);
        // A job offers a pause every few microseconds, which is too often to take a lock.
        let seen = AtomicUsize::new(0);
        batch.run(index, ctx, &|| {
            let pushes = self.pushes.load(Relaxed);
            if seen.load(Relaxed) != pushes {
                seen.store(pushes, Relaxed);
                self.pause_background(ctx);
            }
        });
        self.running.fetch_sub(1, Relaxed);
        true
    }

    /// Runs foreground jobs in the middle of a background job. It leaves one for each thread that has no
    /// background job. Those would otherwise wait for this thread, which can go back to its own job.
    fn pause_background(&self, ctx: &Context) {
        let is_needed = || {
            lock(&self.foreground).unclaimed() > self.threads - self.running.load(Relaxed)
                && lock(&self.background).len() <= BACKLOG
        };
        while is_needed() && self.run_foreground(ctx) {
            self.owner.unpark();
        }
    }
}

/// Waits until `is_done`, which the end of a helper's job may bring about.
pub(super) fn wait_until(is_done: impl Fn() -> bool) {
    if !spin_until(&is_done) {
        while !is_done() {
            thread::park();
        }
    }
}

/// Whether `is_done` came true within [`SPIN`].
fn spin_until(is_done: impl Fn() -> bool) -> bool {
    let start = Instant::now();
    while !is_done() {
        if start.elapsed() > SPIN {
            return false;
        }
        thread::yield_now();
    }
    true
}
