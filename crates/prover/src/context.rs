//! What every method is given, and how it stops early.

use crate::checkpoint::{Slot, Store};
use crate::{Error, Method, Options, Progress, Target};
use primeproof_verifier::Evidence;
use rug::Integer;
use std::sync::atomic::Ordering;
use std::time::Instant;

/// Why a method returns no steps.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Stop {
    /// The number that the method was given is composite. Without evidence, the driver finds some.
    Composite(Option<Evidence>),
    /// The method does not apply or gave up: why, and what to try. Never digits of the number.
    Undecided(String),
    /// The deadline has passed.
    TimedOut,
    /// Cancelled, or a fault such as a full checkpoint folder.
    Failed(Error),
}

impl Stop {
    /// Composite, with a divisor strictly between 1 and the number.
    pub fn factor(divisor: impl Into<Integer>) -> Self {
        Self::Composite(Some(Evidence::Factor(divisor.into())))
    }

    /// Composite, with a base to which the number fails the strong test.
    pub fn witness(base: impl Into<Integer>) -> Self {
        Self::Composite(Some(Evidence::Witness(base.into())))
    }

    /// See [`Stop::Undecided`].
    pub fn undecided(reason: impl Into<String>) -> Self {
        Self::Undecided(reason.into())
    }
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

/// The kinds of step that the formats tell apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// `ecpp`.
    Curve,
    /// `pocklington` with one prime, which exceeds the square root of `n`.
    MinusOnePrime,
    /// `lucas` with one prime, which exceeds the square root of `n`.
    PlusOnePrime,
    /// Any `pocklington` or `bls` step.
    Minus,
    /// Any other step.
    Other,
}

/// The surroundings of one call of the library. The default has no limits and no checkpoints.
pub(crate) struct Context {
    pub options: Options,
    /// Whether quick tests weed out composites before a method runs. Only tests turn it off.
    pub screening: bool,
    pub store: Option<Store>,
}

impl Default for Context {
    fn default() -> Self {
        Self::new(Options::default())
    }
}

impl Context {
    pub fn new(options: Options) -> Self {
        Self {
            options,
            screening: true,
            store: None,
        }
    }

    /// Stops if the work was cancelled or the time is up. Cheap enough for an inner loop.
    pub fn check(&self) -> Result<(), Stop> {
        let Options {
            cancel, deadline, ..
        } = &self.options;
        if cancel.as_ref().is_some_and(|c| c.load(Ordering::Relaxed)) {
            return Err(Error::Cancelled.into());
        }
        if deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            return Err(Stop::TimedOut);
        }
        Ok(())
    }

    /// [`Context::check`] for a loop that does a few products modulo `n` in each `round`. While
    /// those are quicker than a look at the clock, it looks only now and then.
    pub fn check_for(&self, n: &Integer, round: u32) -> Result<(), Stop> {
        match round.is_multiple_of(64) || n.significant_bits() > 4096 {
            true => self.check(),
            false => Ok(()),
        }
    }

    pub fn report(&self, progress: Progress) {
        if let Some(callback) = &self.options.progress {
            callback(progress);
        }
    }

    /// Reports that `done` of the `total` items of a phase are finished.
    pub fn phase(&self, name: &'static str, done: u64, total: u64) {
        let done = (done as f64 / total.max(1) as f64).min(1.0);
        self.report(Progress::Phase { name, done });
    }

    /// Whether the target format can hold such a step.
    pub fn allows(&self, kind: Kind) -> bool {
        let minus_only = matches!(self.options.method, Method::Pocklington | Method::Bls);
        match self.options.target {
            Target::Json => true,
            Target::Mpu => kind != Kind::Other,
            Target::Primo => !matches!(kind, Kind::Minus | Kind::Other),
            Target::Pari if minus_only => matches!(kind, Kind::Minus | Kind::MinusOnePrime),
            Target::Pari => kind == Kind::Curve,
        }
    }

    /// The saved state of the stage `tag` (lower-case letters, digits and `-`) of the work on `n`.
    pub fn checkpoint(&self, tag: &str, n: &Integer) -> Result<Slot<'_>, Stop> {
        Ok(Slot::open(self, tag, n)?)
    }
}
