//! The verifier's check of a certificate, which may start before the certificate is finished.
//!
//! The verifier itself remembers each step that it has accepted, by its whole content, and gives the
//! verdict on the finished certificate. So that verdict rests on the verifier alone, and on the very
//! steps that are written. Only with workers that are trusted to check is the list kept here.

use super::context::Context;
use super::job::{Job, JobContext};
use super::lock::lock;
use super::scheduler::{Pending, Scheduler, with_scheduler};
use super::wire::{Reader, Wire};
use super::workers::Workers;
use crate::outcome::Error;
use crate::stop::{Monitor, Stop};
use primeproof_verifier::{
    Certificate, Claim, Options, Refusal, Step, check_links, check_step, verify,
};
use rug::Integer;
use rug::integer::Order;
use scoped_tls_hkt::scoped_thread_local;
use std::cmp::Reverse;
use std::collections::HashSet;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::Duration;

/// How often a thread that waits for the verifier asks whether the run should stop.
const POLL: Duration = Duration::from_millis(20);

/// The check of one run.
#[derive(Default)]
pub(crate) struct Checker {
    verifier: primeproof_verifier::Checker,
    /// The steps that have passed, here or on a trusted worker.
    accepted: Mutex<HashSet<Step>>,
    search_has_ended: AtomicBool,
    /// Held during a check that uses every thread, so that those of a key's primes take turns.
    all_threads: Mutex<()>,
}

/// The verifier's options for a check within this run.
fn options(threads: usize, ctx: &Context) -> Options {
    let mut options = Options::default();
    (options.threads, options.deadline, options.cancel) =
        (threads, ctx.deadline, ctx.cancel.clone());
    options
}

/// Whether a step has passed. A check that was cut short stops the run.
fn holds(verdict: Result<(), Refusal>, ctx: &Context) -> Result<bool, Stop> {
    match verdict {
        Err(Refusal::Timeout) => ctx.check().and(Err(Stop::TimedOut)),
        verdict => Ok(verdict.is_ok()),
    }
}

impl Checker {
    /// Whether a search has ended and left the run waiting for the verifier.
    pub fn search_has_ended(&self) -> bool {
        self.search_has_ended.load(Relaxed)
    }

    /// See [`Self::search_has_ended`].
    pub fn note_end_of_search(&self) {
        self.search_has_ended.store(true, Relaxed);
    }

    /// Whether the verifier accepts `step`, which it checks now and on all threads. A step that it
    /// accepts is not checked again.
    pub fn accepts(&self, step: &Step, ctx: &Context) -> Result<bool, Stop> {
        let _all_threads = lock(&self.all_threads);
        ctx.phase("checking", 0, 1);
        let options = options(rayon::current_num_threads(), ctx);
        holds(self.verifier.check_step(step, 0, &options), ctx)
    }

    /// Has the verifier check `step` in the background.
    pub fn start(&self, step: Step, scheduler: &Scheduler) -> Pending<CheckStep> {
        scheduler.spawn(CheckStep(step))
    }

    /// Whether the verifier has already accepted `step`.
    pub fn has_accepted(&self, step: &Step) -> bool {
        lock(&self.accepted).contains(step)
    }

    /// Has the verifier check `step` within a job of this process, and remembers it if it passes.
    pub fn check_within(&self, step: Step, job: &JobContext) -> Result<(), Stop> {
        let check = CheckStep(step);
        if check.run(job)? {
            lock(&self.accepted).insert(check.0);
        }
        Ok(())
    }

    /// Whether the verifier has accepted the step, which is then remembered; or `None` so far.
    pub fn verdict(&self, check: &Pending<CheckStep>) -> Result<Option<bool>, Stop> {
        let verdict = check.output()?.copied();
        if verdict == Some(true) {
            lock(&self.accepted).insert(check.job().0.clone());
        }
        Ok(verdict)
    }

    /// Runs `work` while a second thread checks `step`. If the work stops, so does the check. A
    /// refusal is not reported here: the step is then not remembered, and [`Self::finish`] meets it.
    pub fn beside<T>(
        &self,
        step: &Step,
        ctx: &Context,
        work: impl FnOnce() -> Result<T, Stop>,
    ) -> Result<T, Stop> {
        let abandon = Arc::new(AtomicBool::new(false));
        let mut options = options(1, ctx);
        options.cancel = Some(abandon.clone());
        let (sender, verdict) = mpsc::channel();
        let check = move || {
            if self.verifier.check_step(step, 0, &options).is_ok() {
                lock(&self.accepted).insert(step.clone());
            }
            _ = sender.send(());
        };
        thread::scope(|scope| {
            // If the system has no thread to give, the step is checked with the certificate.
            let second = thread::Builder::new().spawn_scoped(scope, check);
            let result = work().and_then(|value| {
                ctx.phase("checking", 0, 1);
                while let Err(RecvTimeoutError::Timeout) = verdict.recv_timeout(POLL) {
                    ctx.check().inspect_err(|_| self.note_end_of_search())?;
                }
                Ok(value)
            });
            abandon.store(true, Relaxed);
            if let Ok(Err(panic)) = second.map(|second| second.join()) {
                std::panic::resume_unwind(panic);
            }
            result
        })
    }

    /// Stops unless the verifier accepts the whole certificate.
    pub fn finish(&self, certificate: &Certificate, ctx: &Context) -> Result<(), Stop> {
        self.note_end_of_search();
        ctx.phase("checking", 0, 1);
        match self.check_rest(certificate, ctx) {
            Ok(()) => Ok(()),
            Err(Refusal::Timeout) => ctx.check().and(Err(Stop::TimedOut)),
            Err(limit @ Refusal::Limit(_)) => Err(Error::Limit(limit.to_string()).into()),
            Err(refusal) => {
                Err(Error::Internal(format!("the verifier refused the proof: {refusal}")).into())
            }
        }
    }

    fn check_rest(&self, certificate: &Certificate, ctx: &Context) -> Result<(), Refusal> {
        let options = options(rayon::current_num_threads(), ctx);
        if !ctx.workers_may_check() {
            return self.verifier.verify(certificate, &options).map(drop);
        }
        let accepted = std::mem::take(&mut *lock(&self.accepted));
        check_on_workers(certificate, &accepted, &options, ctx)
    }
}

/// Accepts exactly what [`verify`] accepts, but has the `workers` check the steps. It trusts them.
///
/// Workers that [may not check](Workers::may_check) are left idle, and any step that no worker
/// accepts is checked here.
///
/// # Errors
///
/// Those of [`verify`].
pub fn verify_on_workers(
    certificate: &Certificate,
    options: &Options,
    workers: Arc<dyn Workers>,
) -> Result<(), Refusal> {
    if !workers.may_check() {
        return verify(certificate, options).map(drop);
    }
    let ctx = Context {
        deadline: options.deadline,
        cancel: options.cancel.clone(),
        workers: Some(workers),
        ..Context::default()
    };
    check_on_workers(certificate, &HashSet::new(), options, &ctx)
}

/// Checks the links here, and the steps other than those `accepted` on the workers.
fn check_on_workers(
    certificate: &Certificate,
    accepted: &HashSet<Step>,
    options: &Options,
    ctx: &Context,
) -> Result<(), Refusal> {
    check_links(certificate, options)?;
    let mut steps: Vec<_> = certificate.steps.iter().enumerate().collect();
    steps.retain(|(_, step)| !accepted.contains(step));
    // With the largest first, the workers end together.
    steps.sort_by_key(|(_, step)| Reverse(step.n().significant_bits()));
    let jobs = steps.iter().map(|&(_, step)| CheckStep(step.clone()));
    let passed = with_scheduler(ctx, |scheduler| {
        let verdicts = scheduler.run_until(jobs, |holds| !holds);
        verdicts.take_while(|verdict| *verdict == Ok(true)).count()
    });
    // Steps are left if a worker refused one or failed, or if time ran out. Checking them here
    // gives the refusal its words.
    let mut left = steps[passed..].iter();
    left.try_for_each(|&(index, step)| check_step(step, index, options))
}

/// Whether the verifier accepts a step.
pub(crate) struct CheckStep(Step);

impl Job for CheckStep {
    const NAME: &'static str = "check";
    const IS_CHECK: bool = true;
    type Output = bool;

    fn run(&self, ctx: &JobContext) -> Result<bool, Stop> {
        // The verifier takes a plain function, which therefore finds the job through its thread.
        scoped_thread_local!(static JOB: for<'a> &'a (dyn Monitor + 'a));
        let mut options = options(1, ctx.run);
        // The answer is not needed: `options` stops the verifier at the deadline, or when cancelled.
        options.pause = Some(|| JOB.with(|job| _ = job.check()));
        let verdict = JOB.set(ctx, || match &ctx.run.checker {
            Some(checker) => checker.verifier.check_step(&self.0, 0, &options),
            None => check_step(&self.0, 0, &options),
        });
        holds(verdict, ctx.run)
    }

    /// The verifier takes any step.
    fn is_well_formed(&self) -> bool {
        true
    }

    fn accepts(&self, _: &bool) -> bool {
        true
    }
}

/// The text of a certificate with this one step, as the digits of one integer.
impl Wire for CheckStep {
    fn put(&self, out: &mut Vec<Integer>) {
        let claim = Claim::Prime { n: 2.into() };
        let text = Certificate::new(claim, vec![self.0.clone()]).to_json();
        out.push(Integer::from_digits(text.as_bytes(), Order::Lsf));
    }

    fn take(input: &mut Reader) -> Option<Self> {
        let certificate = Certificate::from_json(&input.next()?.to_digits(Order::Lsf)).ok()?;
        let [step] = certificate.steps.try_into().ok()?;
        Some(Self(step))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::number::testing::power;
    use primeproof_verifier::Witness;

    /// A step for the prime `3 2^66 + 1`, which holds for `a = 5` and not for the square `a = 4`.
    fn proth(a: u32) -> Step {
        let (n, p, a) = (power(2, 66) * 3u32 + 1u32, 2.into(), a.into());
        let factors = vec![Witness { p, a }];
        Step::Pocklington { n, factors }
    }

    fn verdict(early: &Step, claimed: &rug::Integer, written: &Step) -> Result<(), Stop> {
        let ctx = Context {
            checker: Some(Checker::default()),
            ..Context::default()
        };
        let (on_thread, as_job) = (Checker::default(), ctx.checker.as_ref().unwrap());
        on_thread.beside(early, &ctx, || Ok(()))?;
        with_scheduler(&ctx, |scheduler| {
            let check = as_job.start(early.clone(), &scheduler);
            scheduler.wait_until(|| check.has_ended())?;
            as_job.verdict(&check)
        })?;
        let claim = Claim::Prime { n: claimed.clone() };
        let certificate = Certificate::new(claim, vec![written.clone()]);
        let verdict = on_thread.finish(&certificate, &ctx);
        assert_eq!(as_job.finish(&certificate, &ctx), verdict);
        verdict
    }

    #[test]
    fn an_early_check_vouches_only_for_the_very_step_that_passed_it() {
        let (good, bad) = (proth(5), proth(4));
        let n = good.n();
        assert_eq!(verdict(&good, n, &good), Ok(()));
        assert_eq!(verdict(&bad, n, &good), Ok(()));
        let other = n.clone().next_prime();
        for refusal in [
            verdict(&good, n, &bad),
            verdict(&bad, n, &bad),
            verdict(&good, &other, &good),
        ] {
            assert!(matches!(refusal, Err(Stop::Failed(Error::Internal(_)))));
        }
    }

    /// The check would take hours, so a check that goes on shows as a test that hangs.
    #[test]
    fn the_check_ends_when_the_work_beside_it_stops() {
        let n = power(2, 1_257_787) - 1u32;
        let stopped = || Err::<(), _>(Stop::Composite(None));
        let result =
            Checker::default().beside(&Step::LucasLehmer { n }, &Context::default(), stopped);
        assert_eq!(result, stopped());
    }
}
