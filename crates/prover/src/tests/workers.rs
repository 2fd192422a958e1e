//! Jobs that travel as bytes: to workers that answer in any order, fail, hang or lie.

use super::{by, power, prime, steps};
use crate::number::random::Random;
use crate::run::wire;
use crate::{
    Connection, Error, Method, Options, Outcome, Saved, Unsettled, Workers, jobs_to_pass_on, prove,
    run_job, settle, verify_on_workers,
};
use primeproof_verifier::{Certificate, Claim, Step, verify};
use rug::Integer;
use std::collections::BTreeMap;
use std::num::{NonZeroU32, NonZeroUsize};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Duration;

/// What a worker makes of a job: a reply, no reply, or a failure.
type Answer = dyn Fn(&[u8]) -> Result<Option<Vec<u8>>, String> + Send + Sync;

/// Workers that run on the caller's thread, and answer the newest job first.
#[derive(Clone)]
struct Mock {
    count: usize,
    connects: bool,
    may_check: bool,
    answer: Arc<Answer>,
    /// The first job of each kind.
    seen: Arc<Mutex<BTreeMap<String, Vec<u8>>>>,
}

fn name(job: &[u8]) -> String {
    String::from_utf8_lossy(job.split(|&byte| byte == b'\n').next().unwrap()).into()
}

impl Mock {
    fn honest(count: usize) -> Self {
        Self::answering(count, |job| Ok(Some(run_job(job))))
    }

    fn answering(
        count: usize,
        answer: impl Fn(&[u8]) -> Result<Option<Vec<u8>>, String> + Send + Sync + 'static,
    ) -> Self {
        Self {
            count,
            connects: true,
            may_check: true,
            answer: Arc::new(answer),
            seen: Arc::default(),
        }
    }

    fn answer(&self, job: &[u8]) -> Result<Option<Vec<u8>>, String> {
        self.seen
            .lock()
            .unwrap()
            .entry(name(job))
            .or_insert(job.to_vec());
        (self.answer)(job)
    }

    fn has_seen(&self, kind: &str) -> bool {
        self.seen.lock().unwrap().contains_key(kind)
    }

    fn with(&self, options: Options) -> Options {
        Options {
            workers: Some(Arc::new(self.clone())),
            ..options
        }
    }
}

impl Workers for Mock {
    fn count(&self) -> usize {
        self.count
    }

    fn run(&self, jobs: Vec<Vec<u8>>) -> Vec<Vec<u8>> {
        jobs.iter()
            .filter_map(|job| self.answer(job).ok()?)
            .collect()
    }

    fn connect(&self) -> Option<Box<dyn Connection>> {
        self.connects
            .then(|| Box::new(Stack(self.clone(), Vec::new())) as _)
    }

    fn may_check(&self) -> bool {
        self.may_check
    }
}

struct Stack(Mock, Vec<(u64, Vec<u8>)>);

impl Connection for Stack {
    fn start(&mut self, id: u64, job: Vec<u8>) -> Result<(), String> {
        self.1.push((id, job));
        assert!(self.1.len() <= self.0.count, "more jobs than workers");
        Ok(())
    }

    fn receive(&mut self, _: Duration) -> Result<Option<(u64, Vec<u8>)>, String> {
        let Some((id, job)) = self.1.pop() else {
            return Ok(None);
        };
        Ok(self.0.answer(&job)?.map(|reply| (id, reply)))
    }
}

#[test]
fn threads_and_workers_give_the_same_steps_at_two_widths_with_and_without_the_check() {
    let n = prime(600, 1);
    for width in [1, 3] {
        let options = |threads, check| Options {
            threads: NonZeroUsize::new(threads),
            width: NonZeroU32::new(width),
            check,
            ..by(Method::Ecpp)
        };
        let expected = steps(&n, &options(1, false));
        for (threads, check) in [(1, true), (2, true), (2, false), (7, true)] {
            assert_eq!(steps(&n, &options(threads, check)), expected);
        }
        for (count, connects, may_check, check) in [
            (5, true, true, true),
            (100, true, true, false),
            (2, true, false, true),
            (5, false, false, true),
        ] {
            let workers = Mock {
                connects,
                may_check,
                ..Mock::honest(count)
            };
            assert_eq!(steps(&n, &workers.with(options(2, check))), expected);
            assert_eq!(workers.has_seen("check"), may_check && check);
            assert_eq!(workers.has_seen("ecpp-point-orders"), !check);
        }
    }
}

#[test]
fn jobs_are_passed_on_in_groups_that_are_never_empty_and_soon_single() {
    for (jobs, bytes) in
        (1..2000usize).flat_map(|jobs| [0, 1 << 17, 1 << 30].map(|bytes| (jobs, bytes)))
    {
        assert!((1..=jobs.div_ceil(2)).contains(&jobs_to_pass_on(jobs, bytes)));
    }
    assert_eq!(jobs_to_pass_on(6, 0), 1);
    assert!(jobs_to_pass_on(127, 1 << 17) > 2 * jobs_to_pass_on(127, 0));
}

#[test]
fn workers_take_the_pairs_of_aprcl_and_the_congruences_of_aks() {
    for (method, n, kind) in [
        (Method::Aprcl, prime(200, 0), "aprcl-pairs"),
        (Method::Aks, prime(30, 0), "aks-congruences"),
        (Method::AksClassic, 1009.into(), "aks-congruences"),
    ] {
        let workers = Mock::honest(3);
        assert_eq!(steps(&n, &workers.with(by(method))), steps(&n, &by(method)));
        assert!(workers.has_seen(kind) && workers.has_seen("check"));
    }
}

#[test]
fn a_worker_that_fails_or_garbles_its_reply_ends_the_proof_with_an_error() {
    let with = |workers: Mock| prove(&prime(500, 2), &workers.with(by(Method::Ecpp)));
    let lost = Mock::answering(2, |_| Err("rank 2 is lost".into()));
    assert_eq!(
        with(lost.clone()),
        Err(Error::Workers("rank 2 is lost".into()))
    );
    let cut_off = Mock::answering(2, |job| Ok(Some(run_job(&job[..job.len() - 1]))));
    let no_outputs = Mock::answering(2, |_| Ok(Some(wire::to_bytes(&[0.into(), 0.into()]))));
    for workers in [
        Mock {
            connects: false,
            ..lost
        },
        cut_off,
        no_outputs,
    ] {
        assert!(matches!(with(workers), Err(Error::Internal(_))));
    }
}

#[test]
fn a_worker_that_hangs_does_not_hold_up_a_cancelled_run() {
    for kind in ["ecpp-orders", "ecpp-curves", "check"] {
        let cancel = Arc::new(AtomicBool::new(false));
        let flag = cancel.clone();
        let workers = Mock::answering(2, move |job| {
            let hangs = name(job) == kind;
            flag.fetch_or(hangs, Ordering::Relaxed);
            Ok((!hangs).then(|| run_job(job)))
        });
        let options = Options {
            cancel: Some(cancel),
            ..workers.with(by(Method::Ecpp))
        };
        let outcome = settle(&Claim::Prime { n: prime(500, 2) }, &options);
        assert_eq!(outcome, Err(Unsettled::Cancelled(Saved::Nothing)));
    }
}

#[test]
fn workers_that_may_not_check_cannot_get_a_false_step_through() {
    let passes_all = |job: &[u8]| {
        let mut reply = wire::from_bytes(&run_job(job)).unwrap();
        match &*name(job) {
            // The `a` of the first point.
            "ecpp-curves" => reply[2] += 1,
            "ecpp-point-orders" => reply[2..].fill(1.into()),
            _ => {}
        }
        Ok(Some(wire::to_bytes(&reply)))
    };
    let workers = Mock {
        may_check: false,
        ..Mock::answering(2, passes_all)
    };
    let outcome = prove(&prime(200, 2), &workers.with(by(Method::Ecpp)));
    assert!(matches!(outcome, Err(Error::Internal(text)) if text.contains("the verifier refused")));
}

#[test]
fn a_check_on_workers_gives_the_verdict_of_the_verifier() {
    let n = prime(200, 3);
    let good = Certificate::new(Claim::Prime { n: n.clone() }, steps(&n, &by(Method::Ecpp)));
    let (mut bad_step, mut bad_link) = (good.clone(), good.clone());
    if let Step::Ecpp { x, .. } = &mut bad_step.steps[0] {
        *x += 1;
    }
    bad_link.steps.pop();
    let options = primeproof_verifier::Options::default();
    for (certificate, holds) in [(good, true), (bad_step, false), (bad_link, false)] {
        let expected = verify(&certificate, &options).map(drop);
        assert_eq!(expected.is_ok(), holds);
        for workers in [Mock::honest(3), Mock::answering(3, |_| Err("lost".into()))] {
            assert_eq!(
                verify_on_workers(&certificate, &options, Arc::new(workers)),
                expected
            );
        }
    }
}

/// One job of each kind, from real proofs.
fn sample_jobs() -> Vec<Vec<u8>> {
    let workers = Mock::honest(2);
    let unchecked = Options {
        check: false,
        ..by(Method::Ecpp)
    };
    for (n, options) in [
        (prime(410, 1), unchecked),
        (prime(70, 1), by(Method::Aprcl)),
        (prime(16, 1), by(Method::Aks)),
    ] {
        assert!(matches!(
            prove(&n, &workers.with(options)),
            Ok(Outcome::Proved(_))
        ));
    }
    let mut jobs: Vec<_> = workers.seen.lock().unwrap().values().cloned().collect();
    assert_eq!(jobs.len(), 8);
    // Only a long proof asks for a later table: here for `|D|/2` in `9..99` of tier 1.
    let fields = wire::to_bytes(&[0, 1, 9, 99].map(Integer::from));
    jobs.push([&b"ecpp-discriminants\n"[..], &fields].concat());
    jobs
}

#[test]
fn no_change_to_a_job_makes_a_worker_panic() {
    let mut random = Random::new("jobs", &Integer::ZERO);
    for job in sample_jobs() {
        let (header, body) = job.split_at(name(&job).len() + 1);
        // The first integer says that there is no deadline. The changed jobs get one of 5 ms.
        let values = wire::from_bytes(body).unwrap().split_off(1);
        let run = |values: &[Integer]| {
            let timed = [&[1.into(), 5.into()], values].concat();
            run_job(&[header, &wire::to_bytes(&timed)].concat())
        };
        assert!(!run(&values).is_empty());
        let places = (0..values.len()).filter(|place| *place < 12 || values.len() - place < 6);
        for place in places {
            let value = &values[place];
            let small = [-1, 0, 1, 2, 3, 4, 9, 23, 29, 256, i32::MAX, i32::MIN].map(Integer::from);
            let near = [
                -value.clone(),
                value.clone() + 1,
                value.clone() + 2,
                value.clone().square(),
            ];
            for other in small
                .into_iter()
                .chain(near)
                .chain([power(2, 64) - 1u32, power(3, 400)])
            {
                let mut changed = values.clone();
                changed[place] = other;
                run(&changed);
            }
        }
        for _ in 0..40 {
            let at = random.below(&job.len().into()).to_usize_wrapping();
            assert!(run_job(&job[..at]).is_empty());
            run(&wire::from_bytes(&body[..at.min(body.len())]).unwrap_or_default());
        }
    }
    for length in 0..200 {
        let bytes = random.bits(8 * length).to_digits(rug::integer::Order::Lsf);
        assert!(run_job(&bytes).is_empty());
    }
}
