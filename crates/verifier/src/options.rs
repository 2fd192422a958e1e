//! Threads and the deadline. No mathematics.

use crate::refusal::{Check, Stop};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::Instant;

/// What a check may spend. The default is every core and no deadline.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The most threads to use; 0 means one for each core. All have ended when a check returns.
    pub threads: usize,
    /// When to give up, with [`Refusal::Timeout`](crate::Refusal::Timeout). It is noticed within
    /// a second, or after one operation on huge numbers where that takes longer.
    pub deadline: Option<Instant>,
    /// Setting this flag has the effect of the deadline.
    pub cancel: Option<Arc<AtomicBool>>,
    /// Called wherever the deadline is looked at, so that the prover can do more urgent work on the
    /// thread. It takes and returns nothing, and so has no part in the verdict.
    #[doc(hidden)]
    pub pause: Option<fn()>,
}

impl Options {
    /// Called in every loop that can be long.
    pub(crate) fn check_time(&self) -> Check {
        self.pause.inspect(|pause| pause());
        let late = self.deadline.is_some_and(|end| Instant::now() >= end);
        let cancelled = self.cancel.as_ref().is_some_and(|flag| flag.load(Relaxed));
        (!late && !cancelled).then_some(()).ok_or(Stop::Timeout)
    }

    pub(crate) fn threads(&self) -> usize {
        match self.threads {
            0 => thread::available_parallelism().map_or(1, usize::from),
            threads => threads,
        }
    }

    /// The same deadline with another number of threads, and at least one.
    pub(crate) fn with_threads(&self, threads: usize) -> Self {
        Self {
            threads: threads.max(1),
            ..self.clone()
        }
    }

    /// Runs `job` on each item over the threads. The error is that of the first item
    /// to have one, whatever the timing: items start in order, and all that start are finished.
    pub(crate) fn each<T: Sync, E: Send>(
        &self,
        items: &[T],
        job: impl Fn(&T) -> Result<(), E> + Sync,
    ) -> Result<(), E> {
        let (next, errors) = (AtomicUsize::new(0), Mutex::new(Vec::new()));
        let worker = || {
            while let place = next.fetch_add(1, Relaxed)
                && let Some(item) = items.get(place)
            {
                if let Err(error) = job(item) {
                    // No further item starts.
                    next.fetch_max(items.len(), Relaxed);
                    errors.lock().expect("no job panics").push((place, error));
                }
            }
        };
        thread::scope(|scope| {
            for _ in 1..self.threads().min(items.len()) {
                // If the system has no thread to give, the others do its share.
                let _ = thread::Builder::new().spawn_scoped(scope, worker);
            }
            worker();
        });
        let errors = errors.into_inner().expect("no job panics");
        let first = errors.into_iter().min_by_key(|(place, _)| *place);
        first.map_or(Ok(()), |(_, error)| Err(error))
    }
}
