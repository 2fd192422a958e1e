//! What a caller can ask of a proof.

use crate::methods::Method;
use crate::run::checker::Checker;
use crate::run::context::Context;
use crate::run::progress::ProgressCallback;
use crate::run::target::Target;
use crate::run::workers::Workers;
use rug::Integer;
use std::fmt;
use std::num::{NonZeroU32, NonZeroUsize};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Instant;

/// How to prove. Start from [`Options::default`] and set what you need.
#[derive(Clone)]
#[non_exhaustive]
pub struct Options {
    /// Decides the first step. Its dependencies are proved by [`Method::Auto`].
    pub method: Method,
    /// Known factors of `n-1` or `n+1`, prime or not. They are checked, never trusted.
    pub factors: Vec<Integer>,
    /// The format that has to hold the proof.
    pub target: Target,
    /// The most threads to use; `None` means every core. The certificate does not depend on it.
    pub threads: Option<NonZeroUsize>,
    /// The larger the width, the more curve orders ECPP gathers for each step, keeping the
    /// best. A wider search is more work, which pays on many cores.
    /// `None` means 1. A run that resumes from a checkpoint keeps the width saved there.
    pub width: Option<NonZeroU32>,
    /// When to give up with [`Outcome::Undecided`](crate::Outcome::Undecided).
    pub deadline: Option<Instant>,
    /// Set the flag to save progress and stop with [`Error::Cancelled`](crate::Error::Cancelled).
    pub cancel: Option<Arc<AtomicBool>>,
    /// Whether the verifier rechecks the certificate before it is returned. On by default.
    pub check: bool,
    /// Told how the work is going.
    pub progress: Option<ProgressCallback>,
    /// A folder to save progress in and to resume from. It is created if it is missing.
    pub checkpoint: Option<PathBuf>,
    /// Treat the number as key material, as the primes of an RSA modulus always are:
    /// checkpoints get mode 0600 and are removed once the number is settled.
    pub secret: bool,
    /// Leave a secret number's checkpoints to [`remove_secret_checkpoints`](crate::remove_secret_checkpoints),
    /// so that no work is lost if the certificate cannot be stored.
    pub keep_checkpoints: bool,
    /// Other processes that run the jobs of ECPP, APR-CL and AKS in place of the threads.
    pub workers: Option<Arc<dyn Workers>>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            method: Method::Auto,
            factors: Vec::new(),
            target: Target::Json,
            threads: None,
            width: None,
            deadline: None,
            cancel: None,
            check: true,
            progress: None,
            checkpoint: None,
            secret: false,
            keep_checkpoints: false,
            workers: None,
        }
    }
}

impl Options {
    /// What the methods are given, before the checkpoint folder is opened.
    pub(crate) fn context(&self) -> Context {
        let first_step = self.method.prover().map(|prover| prover.step_kind());
        Context {
            factors: self.factors.clone(),
            target: self.target,
            starts_on_minus_side: first_step.is_some_and(|kind| kind.is_on_minus_side()),
            threads: self.threads,
            width: self.width,
            deadline: self.deadline,
            cancel: self.cancel.clone(),
            progress: self.progress.clone(),
            workers: self.workers.clone(),
            skips_screening: false,
            store: None,
            checker: self.check.then(Checker::default),
        }
    }
}

/// Leaves out the factors, which may give away a secret number.
impl fmt::Debug for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Options")
            .field("method", &self.method)
            .field("target", &self.target)
            .field("threads", &self.threads)
            .field("width", &self.width)
            .field("check", &self.check)
            .finish_non_exhaustive()
    }
}
