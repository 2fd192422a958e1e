//! Runs a method's [`Job`]s on its own thread, on the thread pool or on other processes.
//!
//! A method waits for its *foreground* jobs, and gets their outputs in order. So its result does
//! not depend on who ran them. *Background* jobs run while the method goes on. A free thread or
//! worker takes a background job first: these are long and need no coordination, and they cannot
//! starve the foreground, whose results they come from. A method can [reserve](Scheduler::reserve) cores.
//! A thread also pauses its background job while more foreground jobs wait than the free threads can take.

mod batch;
mod local;
mod remote;
#[cfg(test)]
mod tests;

use super::context::Context;
use super::job::Job;
use crate::stop::Stop;
use batch::{AnyBatch, Batch};
use local::Local;
use remote::Remote;
use std::cell::RefCell;
use std::sync::Arc;

/// The microseconds that it costs to hand a job to another thread, and to another process. These
/// are orders of magnitude: a few allocations and cache misses, and a job's share of the messages
/// that carry it with others over Ethernet.
const LOCAL_OVERHEAD: f64 = 3.0;
pub(crate) const REMOTE_OVERHEAD: f64 = 12.0;

/// Runs `method` with a scheduler for the workers of `ctx`, or else for the threads of the current
/// pool. Jobs that have not started when it returns are dropped.
pub(crate) fn with_scheduler<T>(ctx: &Context, method: impl FnOnce(Scheduler) -> T) -> T {
    let remote = ctx.workers.as_ref().map(Remote::new).map(RefCell::new);
    let run = |local: &Local, start_helper: &dyn Fn()| {
        let result = method(Scheduler {
            ctx,
            local,
            start_helper,
            remote: remote.as_ref(),
            is_inline: false,
        });
        local.close();
        result
    };
    // Outside a pool, any use of rayon would start its global one, whose threads never end.
    if rayon::current_thread_index().is_none() {
        return run(&Local::new(1), &|| ());
    }
    let local = &Local::new(rayon::current_num_threads());
    rayon::in_place_scope(|scope| run(local, &|| scope.spawn(|_| local.help(ctx))))
}

/// See the [module](self). It stays on the method's thread.
#[derive(Clone, Copy)]
pub(crate) struct Scheduler<'a> {
    pub ctx: &'a Context,
    local: &'a Local,
    start_helper: &'a dyn Fn(),
    remote: Option<&'a RefCell<Remote>>,
    is_inline: bool,
}

/// A background job. If every clone is dropped before the job starts, it never does.
pub(crate) struct Pending<J: Job>(Arc<Batch<J>>);

impl<J: Job> Clone for Pending<J> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<J: Job> Pending<J> {
    pub fn job(&self) -> &J {
        self.0.job(0)
    }

    pub fn has_ended(&self) -> bool {
        self.0.result(0).is_some()
    }

    /// `None` until the job has ended.
    pub fn output(&self) -> Result<Option<&J::Output>, Stop> {
        let result = self.0.result(0).map(Result::as_ref);
        result.transpose().map_err(Stop::clone)
    }
}

impl<'a> Scheduler<'a> {
    /// One that runs foreground jobs on this thread, for those that are too short to hand over.
    pub fn inline(self) -> Self {
        Self {
            is_inline: true,
            ..self
        }
    }

    /// How many foreground jobs could start now. It may decide how work is cut into jobs, but must
    /// not decide a result.
    pub fn free(&self) -> usize {
        match self.remote {
            _ if self.is_inline => 1,
            Some(remote) => remote.borrow().free(),
            None => self.local.free(),
        }
    }

    /// Keeps background jobs off so many cores, until the next call or [`Self::wait_until`]. They may
    /// always use a sixteenth of the cores.
    pub fn reserve(&self, cores: usize) {
        match self.remote {
            Some(remote) => remote.borrow_mut().reserved = cores,
            None => self.local.reserve(cores),
        }
    }

    /// Whether the foreground jobs run in this process, and so share its tables.
    pub fn is_local(&self) -> bool {
        self.is_inline || self.remote.is_none()
    }

    /// The microseconds that this thread spends on handing a job over.
    pub fn overhead(&self) -> f64 {
        self.remote.map_or(LOCAL_OVERHEAD, |_| REMOTE_OVERHEAD)
    }

    /// Into how many jobs to cut work that takes about so many microseconds on one core.
    pub fn parts(&self, microseconds: f64) -> usize {
        // With k jobs it takes `microseconds / k + k overhead`.
        ((microseconds / self.overhead()).sqrt() as usize).clamp(1, self.free())
    }

    /// The outputs of the `jobs`, in order.
    pub fn run_all<J: Job>(&self, jobs: impl Iterator<Item = J>) -> Result<Vec<J::Output>, Stop> {
        self.run_until(jobs, |_| false).collect()
    }

    /// Has the free threads, or the workers, start on the `jobs`, while this thread does something else.
    pub fn start_all<J: Job>(&self, jobs: impl Iterator<Item = J>) -> Result<Results<'a, J>, Stop> {
        let results = self.run_until(jobs, |_| false);
        if let Some(remote) = results.scheduler.remote.filter(|_| !self.is_inline) {
            let mut remote = remote.borrow_mut();
            remote.dispatch(false, self.ctx)?;
            // A worker counts as busy until its last reply has been taken in.
            while results.batch.unclaimed() > 0 {
                remote.receive(self.ctx)?;
                remote.dispatch(false, self.ctx)?;
            }
        }
        Ok(results)
    }

    /// The results of the `jobs`, in order, up to the first that is a failure or `is_last`.
    pub fn run_until<J: Job>(
        &self,
        jobs: impl Iterator<Item = J>,
        is_last: fn(&J::Output) -> bool,
    ) -> Results<'a, J> {
        let batch = Batch::new(jobs.collect(), is_last);
        let mut scheduler = *self;
        scheduler.remote = self.remote_for::<J>();
        scheduler.is_inline |= batch.len() == 1 && scheduler.remote.is_none();
        match scheduler.remote {
            _ if scheduler.is_inline => {}
            Some(remote) => remote.borrow_mut().foreground.push(downgrade(&batch)),
            None => {
                self.local.push_foreground(downgrade(&batch));
                self.start_helpers(batch.len().saturating_sub(1));
            }
        }
        Results {
            scheduler,
            indices: 0..batch.len(),
            batch,
        }
    }

    /// Queues a background job. With a single thread it runs only in [`Self::wait_until`].
    pub fn spawn<J: Job>(&self, job: J) -> Pending<J> {
        let batch = Batch::new(vec![job], |_| false);
        match self.remote_for::<J>() {
            Some(remote) => remote.borrow_mut().background.push(downgrade(&batch)),
            None => {
                self.local.push_background(downgrade(&batch));
                self.start_helpers(0);
            }
        }
        Pending(batch)
    }

    /// Works on the background jobs until `is_done`, which the end of one of them must bring about.
    pub fn wait_until(&self, is_done: impl Fn() -> bool) -> Result<(), Stop> {
        self.reserve(0);
        while !is_done() {
            if let Some(remote) = self.remote {
                let mut remote = remote.borrow_mut();
                remote.dispatch(true, self.ctx)?;
                if !remote.is_idle() {
                    remote.receive(self.ctx)?;
                    continue;
                }
            }
            self.start_helpers(0);
            if !self.local.run_background(self.ctx) {
                local::wait_until(&is_done);
            }
        }
        Ok(())
    }

    fn remote_for<J: Job>(&self) -> Option<&'a RefCell<Remote>> {
        self.remote
            .filter(|_| !J::IS_CHECK || self.ctx.workers_may_check())
    }

    fn start_helpers(&self, for_foreground: usize) {
        (0..self.local.reserve_helpers(for_foreground)).for_each(|_| (self.start_helper)());
    }
}

fn downgrade<J: Job>(batch: &Arc<Batch<J>>) -> std::sync::Weak<dyn AnyBatch> {
    Arc::<Batch<J>>::downgrade(batch)
}

/// See [`Scheduler::run_until`]. No job starts after it is dropped.
pub(crate) struct Results<'a, J: Job> {
    scheduler: Scheduler<'a>,
    batch: Arc<Batch<J>>,
    /// The jobs whose results are still to be returned.
    indices: std::ops::Range<usize>,
}

impl<J: Job> Results<'_, J> {
    fn wait_for(&self, index: usize) -> Result<J::Output, Stop> {
        let Scheduler { ctx, local, .. } = self.scheduler;
        loop {
            if let Some(result) = self.batch.result(index) {
                return result.clone();
            }
            if self.scheduler.is_inline {
                self.batch.run(index, ctx, &|| ());
            } else if let Some(remote) = self.scheduler.remote {
                let mut remote = remote.borrow_mut();
                remote.dispatch(false, ctx)?;
                remote.receive(ctx)?;
            } else if !local.run_foreground(ctx) {
                local::wait_until(|| self.batch.result(index).is_some());
            }
        }
    }
}

impl<J: Job> Iterator for Results<'_, J> {
    type Item = Result<J::Output, Stop>;

    fn next(&mut self) -> Option<Self::Item> {
        let index = self.indices.next()?;
        let result = self.wait_for(index);
        if self.batch.ends_with(&result) {
            self.indices = 0..0;
        }
        Some(result)
    }
}

impl<J: Job> Drop for Results<'_, J> {
    fn drop(&mut self) {
        self.batch.close(0);
    }
}
