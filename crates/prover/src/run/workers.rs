//! Other processes that run the jobs of a proof, such as the ranks of an MPI job.

use super::lock::lock;
use crate::outcome::Error;
use std::collections::VecDeque;
use std::sync::{Arc, Mutex};
use std::time::Duration;

/// Other processes that run jobs. The certificate is the one that threads would give.
///
/// A job holds the number in the clear. Its first line names its kind, and the rest means
/// something only to [`run_job`](crate::run_job) of the same release.
///
/// [`count`](Self::count) and [`run`](Self::run) are enough to get a proof. Workers that also
/// offer a [`Connection`] are kept busier, can report a failure, and cannot hold a proof past its
/// deadline.
pub trait Workers: Send + Sync {
    /// How many jobs can run at once.
    fn count(&self) -> usize;

    /// The result of [`run_job`](crate::run_job) for each job, in the jobs' order. One thread
    /// calls this at a time. A worker that has failed gives an empty reply.
    fn run(&self, jobs: Vec<Vec<u8>>) -> Vec<Vec<u8>>;

    /// A way to start jobs one by one, which is then used in place of [`run`](Self::run).
    /// Several connections may be open at once, and each gets the replies to its own jobs.
    fn connect(&self) -> Option<Box<dyn Connection>> {
        None
    }

    /// Whether the workers may run the verifier. If so, `proved` rests on their honesty.
    /// Otherwise the check runs in this process, and no reply can lead to a false `proved`.
    fn may_check(&self) -> bool {
        false
    }
}

/// Starts jobs on [`Workers`] and receives their replies. It may be dropped while jobs still run.
pub trait Connection {
    /// Sends `job` to a free worker, or queues it for the next one. It must not wait for a worker.
    ///
    /// # Errors
    ///
    /// A sentence that says how the workers have failed. It ends the proof.
    fn start(&mut self, id: u64, job: Vec<u8>) -> Result<(), String>;

    /// [Starts](Self::start) jobs that take about equally long, so that their replies may also come
    /// back together. Each job is the `shared` bytes followed by its own.
    ///
    /// # Errors
    ///
    /// As for [`start`](Self::start).
    fn start_together(&mut self, shared: Vec<u8>, jobs: Vec<(u64, Vec<u8>)>) -> Result<(), String> {
        let mut jobs = jobs.into_iter();
        jobs.try_for_each(|(id, own)| self.start(id, [&shared[..], &own].concat()))
    }

    /// The `id` and the reply of any job that has ended, or `None` if none ends within `timeout`.
    ///
    /// # Errors
    ///
    /// As for [`start`](Self::start).
    fn receive(&mut self, timeout: Duration) -> Result<Option<(u64, Vec<u8>)>, String>;

    /// A reply that has come already. It need not find one, but more jobs can then start together.
    ///
    /// # Errors
    ///
    /// As for [`start`](Self::start).
    fn try_receive(&mut self) -> Result<Option<(u64, Vec<u8>)>, String> {
        Ok(None)
    }
}

/// How many of so many `jobs` that start together a rank should put in its next message. The
/// receiver runs the first of those, and passes the others on by the same rule.
///
/// The share is close to that of the quickest tree, for a message that takes its sender 20 µs and
/// 1 ns a byte, and 200 µs on the way there and back (Karp, Sahay, Santos and Schauser, *Optimal
/// broadcast and summation in the LogP model*, 1993).
///
/// It is public only for `primeproof-mpi` and the model of its speed-up.
#[doc(hidden)]
pub fn jobs_to_pass_on(jobs: usize, shared_bytes: usize) -> usize {
    let sending = 20.0 + shared_bytes as f64 / 1000.0;
    (jobs as f64 * 0.5 * (sending / (sending + 200.0)).sqrt()).ceil() as usize
}

/// A [`Connection`] to workers that offer none: it collects jobs, and runs them when a reply is due.
pub(super) struct Blocking {
    workers: Arc<dyn Workers>,
    started: Vec<(u64, Vec<u8>)>,
    replies: VecDeque<(u64, Vec<u8>)>,
}

impl Blocking {
    pub fn new(workers: Arc<dyn Workers>) -> Self {
        Self {
            workers,
            started: Vec::new(),
            replies: VecDeque::new(),
        }
    }
}

impl Connection for Blocking {
    fn start(&mut self, id: u64, job: Vec<u8>) -> Result<(), String> {
        self.started.push((id, job));
        Ok(())
    }

    fn receive(&mut self, _: Duration) -> Result<Option<(u64, Vec<u8>)>, String> {
        /// [`Workers::run`] is promised one caller at a time.
        static CALLER: Mutex<()> = Mutex::new(());
        if self.replies.is_empty() && !self.started.is_empty() {
            let (ids, jobs): (Vec<_>, _) = self.started.drain(..).unzip();
            let _only_caller = lock(&CALLER);
            let mut replies = self.workers.run(jobs);
            if replies.len() != ids.len() {
                replies = vec![Vec::new(); ids.len()];
            }
            self.replies = ids.into_iter().zip(replies).collect();
        }
        Ok(self.replies.pop_front())
    }
}

pub(super) fn bad_reply() -> Error {
    Error::Internal("a worker's reply does not fit its job; is it the same release?".into())
}
