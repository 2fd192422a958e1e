use super::*;
use crate::run::job::JobContext;
use crate::run::threads::with_threads;
use crate::run::wire::wire_struct;
use crate::stop::Monitor;
use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread::sleep;
use std::time::Duration;

/// Gives its number back, or finds 13 composite, or panics at 99 after a while.
struct Echo(u32);
wire_struct!(Echo { 0 });

impl Job for Echo {
    const NAME: &'static str = "echo";
    type Output = u32;

    fn run(&self, _: &JobContext) -> Result<u32, Stop> {
        if self.0 == 99 {
            sleep(Duration::from_millis(100));
        }
        assert_ne!(self.0, 99, "the job that is meant to panic");
        if self.0 == 13 {
            Err(Stop::Composite(None))
        } else {
            Ok(self.0)
        }
    }

    fn is_well_formed(&self) -> bool {
        true
    }

    fn accepts(&self, _: &u32) -> bool {
        true
    }
}

/// Sets its flag, and then checks in until that of the other is set. It never ends by itself.
struct Meet {
    own: usize,
    other: usize,
}
wire_struct!(Meet { own, other });
/// Each test has flags of its own.
static FLAGS: [AtomicBool; 6] = [const { AtomicBool::new(false) }; 6];

impl Job for Meet {
    const NAME: &'static str = "meet";
    type Output = bool;

    fn run(&self, ctx: &JobContext) -> Result<bool, Stop> {
        FLAGS[self.own].store(true, Relaxed);
        while !FLAGS[self.other].load(Relaxed) {
            ctx.check()?;
            sleep(Duration::from_millis(1));
        }
        Ok(true)
    }

    fn is_well_formed(&self) -> bool {
        true
    }

    fn accepts(&self, _: &bool) -> bool {
        true
    }
}

fn on_threads<T: Send>(threads: usize, method: impl FnOnce(Scheduler) -> T + Send) -> T {
    let ctx = Context {
        threads: NonZeroUsize::new(threads),
        ..Context::default()
    };
    with_threads(threads, &ctx, || with_scheduler(&ctx, method)).unwrap()
}

#[test]
fn results_come_in_order_and_end_at_the_first_that_decides() {
    for threads in [1, 2, 5] {
        on_threads(threads, |scheduler| {
            for scheduler in [scheduler, scheduler.inline()].repeat(50) {
                assert_eq!(scheduler.run_all((0..13).map(Echo)), Ok((0..13).collect()));
                assert_eq!(scheduler.run_all((0..0).map(Echo)), Ok(Vec::new()));
                let failed = scheduler.run_until((11..50).map(Echo), |_| false);
                assert_eq!(
                    Vec::from_iter(failed),
                    [Ok(11), Ok(12), Err(Stop::Composite(None))]
                );
                let found = scheduler.run_until((5..50).map(Echo), |x| x % 7 == 0);
                assert_eq!(Vec::from_iter(found), [Ok(5), Ok(6), Ok(7)]);
            }
        });
    }
}

#[test]
fn background_jobs_end_and_those_dropped_never_start() {
    for threads in [1, 2, 5] {
        on_threads(threads, |scheduler| {
            if threads == 1 {
                drop(scheduler.spawn(Echo(99)));
            }
            let jobs = Vec::from_iter((20..60).map(|x| scheduler.spawn(Echo(x))));
            scheduler
                .wait_until(|| jobs.iter().all(Pending::has_ended))
                .unwrap();
            assert!(
                jobs.iter()
                    .all(|job| job.output() == Ok(Some(&job.job().0)))
            );
        });
    }
}

/// A job that is never started would show as a test that hangs.
#[test]
fn reserved_threads_stay_free_and_background_jobs_still_end() {
    on_threads(16, |scheduler| {
        scheduler.reserve(15);
        let jobs = Vec::from_iter((20..60).map(|x| scheduler.spawn(Echo(x))));
        assert!(scheduler.free() >= 15);
        assert_eq!(scheduler.run_all((0..13).map(Echo)), Ok((0..13).collect()));
        let have_ended = || jobs.iter().all(Pending::has_ended);
        assert_eq!(scheduler.wait_until(have_ended), Ok(()));
    });
}

/// The first foreground job waits for the second, which only the thread in the background job can run.
/// If that did not pause, the test would hang.
#[test]
fn a_background_job_pauses_for_the_foreground() {
    on_threads(2, |scheduler| {
        let meet = |(own, other)| Meet { own, other };
        let background = scheduler.spawn(meet((0, 2)));
        while !FLAGS[0].load(Relaxed) {
            sleep(Duration::from_millis(1));
        }
        let jobs = [(1, 2), (2, 1), (2, 1)].into_iter().map(meet);
        assert_eq!(scheduler.run_all(jobs), Ok(vec![true; 3]));
        assert_eq!(scheduler.wait_until(|| background.has_ended()), Ok(()));
        assert_eq!(background.output(), Ok(Some(&true)));
    });
}

/// The first job ends once the second has started. Nothing sets the flag for which that one waits.
#[test]
fn a_job_behind_the_last_that_counts_gives_up() {
    on_threads(2, |scheduler| {
        let jobs = [(3, 4), (4, 5)].map(|(own, other)| Meet { own, other });
        let results = scheduler.run_until(jobs.into_iter(), |&has_met| has_met);
        assert_eq!(Vec::from_iter(results), [Ok(true)]);
    });
}

/// A waiting thread that missed the panic would show as a test that hangs.
#[test]
#[should_panic = "the job that is meant to panic"]
fn a_panic_in_a_job_reaches_the_caller() {
    on_threads(3, |scheduler| {
        scheduler.run_all((14..200).map(Echo)).is_ok()
    });
}

/// The helper takes the job first, and the caller is asleep by the time that it panics.
#[test]
#[should_panic = "the job that is meant to panic"]
fn a_panic_on_a_helper_wakes_the_caller() {
    on_threads(2, |scheduler| {
        let job = scheduler.spawn(Echo(99));
        sleep(Duration::from_millis(30));
        scheduler.wait_until(|| job.has_ended()).is_ok()
    });
}
