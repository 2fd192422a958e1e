//! The second phase: a curve and a point for each link, and the test of the point's order.
//!
//! With the check on, that test is the verifier's, which has to be run in any case. The prover's own
//! is for a run without the check, and for a point that the verifier has refused: that happens if
//! `n` is composite, and by rare chance if `[s]P` is the point at infinity.

mod points;

pub(super) use points::FindPoints;

use super::chain::{Chain, Link};
use crate::number::curve::{OrderTest, Point, test_orders};
use crate::run::checker::CheckStep;
use crate::run::job::{Job, JobContext};
use crate::run::scheduler::{Pending, Scheduler};
use crate::run::wire::wire_struct;
use crate::stop::Stop;
use primeproof_arith::{LANES, Path};
use rug::Integer;

/// How far the work on one link has come. Its points are tried in order.
enum Stage {
    Finding(Pending<FindPoints>),
    /// The verifier is checking the step of the first point.
    Checking(Pending<CheckStep>, Vec<Point>),
    /// The first point waits for others to fill the lanes of the prover's own test.
    Queued(Vec<Point>),
    /// The first point is in this lane of that test.
    Testing(Pending<TestOrders>, usize, Vec<Point>),
    /// The link has its point in the chain, or no point has passed.
    Ended,
}

impl Stage {
    /// Whether its job has ended, if it has one.
    fn has_result(&self) -> Option<bool> {
        match self {
            Self::Finding(job) => Some(job.has_ended()),
            Self::Checking(job, _) => Some(job.has_ended()),
            Self::Testing(job, ..) => Some(job.has_ended()),
            Self::Queued(_) | Self::Ended => None,
        }
    }
}

/// Keeps background jobs running for the links of a chain that have no point yet.
pub(super) struct Builder<'a> {
    scheduler: Scheduler<'a>,
    /// For each link, its `q` and its stage.
    stages: Vec<(Integer, Stage)>,
}

impl<'a> Builder<'a> {
    pub fn new(scheduler: Scheduler<'a>) -> Self {
        let stages = Vec::new();
        Self { scheduler, stages }
    }

    /// Takes in the results so far, puts the points that have passed into the chain, and starts
    /// the next jobs. It does not wait. Says whether any job is left.
    pub fn advance(&mut self, chain: &mut Chain) -> Result<bool, Stop> {
        self.follow(chain);
        for index in 0..self.stages.len() {
            let (stage, point) = (&self.stages[index].1, &mut chain.points[index]);
            if let Some(next) = self.next_stage(stage, &chain.links[index], point)? {
                self.stages[index].1 = next;
            }
        }
        self.start_tests(chain);
        Ok(self.results().next().is_some())
    }

    /// Waits until a job has ended. [`Self::advance`] must have said that one is left.
    pub fn wait(&self) -> Result<(), Stop> {
        self.scheduler
            .wait_until(|| self.results().any(|has_result| has_result))
    }

    fn results(&self) -> impl Iterator<Item = bool> {
        self.stages
            .iter()
            .filter_map(|(_, stage)| stage.has_result())
    }

    /// Drops the work on links that the chain has abandoned, and starts on its new ones.
    fn follow(&mut self, chain: &Chain) {
        let pairs = self.stages.iter().zip(&chain.links);
        let kept = pairs.take_while(|((q, _), link)| *q == link.q).count();
        self.stages.truncate(kept);
        for (link, point) in chain.links.iter().zip(&chain.points).skip(kept) {
            let stage = match point {
                None => Stage::Finding(self.scheduler.spawn(FindPoints(link.clone()))),
                Some(_) => Stage::Ended,
            };
            self.stages.push((link.q.clone(), stage));
        }
    }

    /// The stage that follows if the job of this one has ended. A point that passed goes to `passed`.
    fn next_stage(
        &self,
        stage: &Stage,
        link: &Link,
        passed: &mut Option<Point>,
    ) -> Result<Option<Stage>, Stop> {
        let checker = self.scheduler.ctx.checker.as_ref();
        let mut end_with = |points: &[Point]| {
            *passed = points.first().cloned();
            Stage::Ended
        };
        // The search for the base of a step on `n - 1` or `n + 1` has already tested it.
        let mut own_test = |points: &[Point], has_passed: bool| match has_passed
            || points.is_empty()
            || !link.is_curve()
        {
            true => end_with(points),
            false => Stage::Queued(points.to_vec()),
        };
        Ok(match (stage, checker) {
            (Stage::Finding(job), _) => {
                job.output()?.map(|points| match (points.first(), checker) {
                    (Some(point), Some(checker)) => {
                        let step = link.clone().step(point.clone());
                        match checker.has_accepted(&step) {
                            true => own_test(points, true),
                            false => {
                                let check = checker.start(step, &self.scheduler);
                                Stage::Checking(check, points.clone())
                            }
                        }
                    }
                    _ => own_test(points, false),
                })
            }
            (Stage::Checking(job, points), Some(checker)) => checker
                .verdict(job)?
                .map(|accepted| own_test(points, accepted)),
            (Stage::Testing(job, lane, points), _) => {
                job.output()?.map(|holds| match holds[*lane] {
                    true => own_test(points, true),
                    false => own_test(&points[1..], false),
                })
            }
            _ => None,
        })
    }

    /// Starts the prover's own test for the queued points that fill the lanes. Neighbours in the
    /// chain go together, since all lanes cost as much as the largest. A part-filled batch starts
    /// only when no more points can come.
    fn start_tests(&mut self, chain: &Chain) {
        let is_finding = |(_, stage): &(_, Stage)| matches!(stage, Stage::Finding(_));
        let more_may_come = !chain.is_complete() || self.stages.iter().any(is_finding);
        let mut queued = Vec::new();
        for ((_, stage), link) in self.stages.iter_mut().zip(&chain.links) {
            if let Stage::Queued(points) = stage {
                queued.push((std::mem::take(points), link, stage));
            }
        }
        let mut rest = &mut queued[..];
        while let Some((_, first, _)) = rest.first() {
            let lanes = Path::for_bits(first.n.significant_bits()).width();
            let is_ready = rest.len() >= lanes || !more_may_come;
            let (batch, others) = rest.split_at_mut(lanes.min(rest.len()));
            let tests = batch
                .iter()
                .map(|(points, link, _)| link.order_test(&points[0]));
            let job = is_ready.then(|| self.scheduler.spawn(TestOrders(tests.collect())));
            for (lane, (points, _, stage)) in batch.iter_mut().enumerate() {
                **stage = match &job {
                    Some(job) => Stage::Testing(job.clone(), lane, std::mem::take(points)),
                    None => Stage::Queued(std::mem::take(points)),
                };
            }
            rest = others;
        }
    }
}

wire_struct!(OrderTest { n, s, q, point });

/// Whether each of the tests passes. They run side by side, one to a lane.
pub(super) struct TestOrders(Vec<OrderTest>);
wire_struct!(TestOrders { 0 });

impl Job for TestOrders {
    const NAME: &'static str = "ecpp-point-orders";
    type Output = Vec<bool>;

    fn run(&self, ctx: &JobContext) -> Result<Vec<bool>, Stop> {
        test_orders(&self.0, ctx)
    }

    fn is_well_formed(&self) -> bool {
        (1..=LANES).contains(&self.0.len()) && self.0.iter().all(OrderTest::is_well_formed)
    }

    fn accepts(&self, holds: &Vec<bool>) -> bool {
        holds.len() == self.0.len()
    }
}
