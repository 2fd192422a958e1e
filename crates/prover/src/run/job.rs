//! A piece of work that can run on any thread, or travel as bytes to another process.
//!
//! A request is the job's name, a line feed, and in the form of [`wire`] the milliseconds that are
//! left (if there is a deadline) and the job. A reply is a [`Reply`] in the same form. It is empty
//! if the worker could not read the request.

use super::context::Context;
use super::wire::{self, Reader, Wire};
use super::workers::bad_reply;
use crate::stop::{Monitor, Stop};
use primeproof_verifier::Evidence;
use rug::Integer;
use std::time::{Duration, Instant};

/// A computation whose output depends on its fields alone.
pub(crate) trait Job: Wire + Send + Sync + 'static {
    /// Tells the kinds of job apart in a request.
    const NAME: &'static str;
    /// Whether `proved` rests on the output, so that only trusted workers may compute it.
    const IS_CHECK: bool = false;
    /// Whether the jobs of a batch take about equally long, so that they can travel together.
    const IS_EVEN: bool = false;

    type Output: Wire + Clone + Send + Sync;

    fn run(&self, ctx: &JobContext) -> Result<Self::Output, Stop>;

    /// Whether [`Self::run`] can take these fields without a panic. A worker asks before it runs
    /// a job, since any bytes may reach it.
    fn is_well_formed(&self) -> bool;

    /// Whether the method can take this output of a worker without a panic.
    fn accepts(&self, output: &Self::Output) -> bool;
}

/// What a running job is given.
pub(crate) struct JobContext<'a> {
    /// On a worker it has nothing but the deadline.
    pub run: &'a Context,
    /// The scheduler's part of [`Monitor::check`]. It may stop a job whose result nobody will read, or
    /// run other jobs on this thread. So a background job must hold no lock that a foreground job needs.
    pub on_check: &'a (dyn Fn() -> Result<(), Stop> + Sync),
}

impl<'a> JobContext<'a> {
    /// For a job that runs outside a scheduler.
    pub fn alone(run: &'a Context) -> Self {
        let on_check = &|| Ok(());
        Self { run, on_check }
    }
}

impl Monitor for JobContext<'_> {
    fn check(&self) -> Result<(), Stop> {
        (self.on_check)().and_then(|()| self.run.check())
    }

    fn phase(&self, name: &'static str, done: u64, total: u64) {
        self.run.phase(name, done, total);
    }

    fn has_spare_thread(&self) -> bool {
        self.run.has_spare_thread()
    }
}

/// One kind of [`Job`], as a worker knows it.
#[derive(Clone, Copy)]
pub(crate) struct JobKind {
    name: &'static str,
    run: fn(&mut Reader, &Context) -> Option<Vec<Integer>>,
}

impl JobKind {
    pub const fn of<J: Job>() -> Self {
        Self {
            name: J::NAME,
            run: |input, ctx| {
                let job = J::take(input).filter(|job| input.len() == 0 && job.is_well_formed())?;
                Some(Reply::new(job.run(&JobContext::alone(ctx)))?.to_list())
            },
        }
    }
}

/// The start of the request that has a worker run `job`, or any other job of its batch.
pub(super) fn shared_request<J: Job>(job: &J, deadline: Option<Instant>) -> Vec<u8> {
    // Rounded up, so that no worker gives up before the deadline.
    let left = |end: Instant| end.saturating_duration_since(Instant::now()).as_millis() + 1;
    let mut list = deadline
        .and_then(|end| u64::try_from(left(end)).ok())
        .to_list();
    job.put_shared(&mut list);
    [J::NAME.as_bytes(), b"\n", &wire::to_bytes(&list)].concat()
}

/// The rest of that request.
pub(super) fn own_request<J: Job>(job: &J) -> Vec<u8> {
    let mut list = Vec::new();
    job.put_own(&mut list);
    wire::to_bytes(&list)
}

/// A worker's reply to `request`, or `None` if that is no job of these `kinds`.
pub(crate) fn serve(request: &[u8], mut kinds: impl Iterator<Item = JobKind>) -> Option<Vec<u8>> {
    let (name, rest) = request.split_at(request.iter().position(|&byte| byte == b'\n')?);
    let kind = kinds.find(|kind| kind.name.as_bytes() == name)?;
    let mut input = wire::from_bytes(&rest[1..])?.into_iter();
    let left = <Option<u64> as Wire>::take(&mut input)?.map(Duration::from_millis);
    let ctx = Context {
        deadline: left.and_then(|left| Instant::now().checked_add(left)),
        ..Context::default()
    };
    Some(wire::to_bytes(&(kind.run)(&mut input, &ctx)?))
}

/// What [`Job::run`] returned on the worker that sent `reply`.
pub(super) fn read_reply<J: Job>(job: &J, reply: &[u8]) -> Result<J::Output, Stop> {
    match wire::from_bytes(reply).and_then(Reply::from_list) {
        Some(Reply::Output(output)) if job.accepts(&output) => Ok(output),
        Some(Reply::Composite(evidence)) => Err(Stop::Composite(evidence)),
        Some(Reply::TimedOut) => Err(Stop::TimedOut),
        _ => Err(bad_reply().into()),
    }
}

/// The ways in which a job can end on a worker.
enum Reply<T> {
    Output(T),
    Composite(Option<Evidence>),
    TimedOut,
}

impl<T> Reply<T> {
    fn new(result: Result<T, Stop>) -> Option<Self> {
        match result {
            Ok(output) => Some(Self::Output(output)),
            Err(Stop::Composite(evidence)) => Some(Self::Composite(evidence)),
            Err(Stop::TimedOut) => Some(Self::TimedOut),
            Err(_) => None,
        }
    }
}

impl<T: Wire> Wire for Reply<T> {
    fn put(&self, out: &mut Vec<Integer>) {
        match self {
            Self::Output(output) => {
                0u8.put(out);
                output.put(out);
            }
            Self::TimedOut => 1u8.put(out),
            Self::Composite(Some(Evidence::Factor(d))) => out.extend([2.into(), d.clone()]),
            Self::Composite(Some(Evidence::Witness(a))) => out.extend([3.into(), a.clone()]),
            Self::Composite(_) => 4u8.put(out),
        }
    }

    fn take(input: &mut Reader) -> Option<Self> {
        Some(match u8::take(input)? {
            0 => Self::Output(T::take(input)?),
            1 => Self::TimedOut,
            2 => Self::Composite(Some(Evidence::Factor(input.next()?))),
            3 => Self::Composite(Some(Evidence::Witness(input.next()?))),
            4 => Self::Composite(None),
            _ => return None,
        })
    }
}
