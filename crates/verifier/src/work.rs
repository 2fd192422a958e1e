//! Threads and the deadline. No mathematics.

use crate::refusal::{Check, Refusal};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::{num::NonZero, thread, time::Instant};

/// What a check may spend. The default is every core and no deadline.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The most threads to use; 0 means one for each core.
    pub threads: usize,
    /// When to give up, with [`Refusal::Timeout`].
    pub deadline: Option<Instant>,
    /// Setting this flag has the effect of the deadline.
    pub cancel: Option<Arc<AtomicBool>>,
}

impl Options {
    /// Called in every loop that can be long.
    pub(crate) fn tick(&self) -> Check {
        let late = self.deadline.is_some_and(|end| Instant::now() >= end);
        let cancelled = self.cancel.as_ref().is_some_and(|flag| flag.load(Relaxed));
        (!late && !cancelled).then_some(()).ok_or(Refusal::Timeout)
    }

    pub(crate) fn threads(&self) -> usize {
        let cores = || thread::available_parallelism().map_or(1, usize::from);
        NonZero::new(self.threads).map_or_else(cores, usize::from)
    }

    /// Runs `job` on each item over the threads. The error is that of the first item
    /// to have one, whatever the timing: items start in order, and all that start are finished.
    pub(crate) fn each<T: Sync>(&self, items: &[T], job: impl Fn(&T) -> Check + Sync) -> Check {
        let (next, errors) = (AtomicUsize::new(0), Mutex::new(Vec::new()));
        let worker = || {
            while let place = next.fetch_add(1, Relaxed)
                && let Some(item) = items.get(place)
            {
                if let Err(error) = job(item) {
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
