//! What a caller can ask of a proof.

use crate::Workers;
use rug::Integer;
use std::fmt;
use std::num::NonZeroUsize;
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
    /// Other processes that do the work items of elliptic-curve proofs in place of the threads.
    pub workers: Option<Arc<dyn Workers>>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            method: Method::Auto,
            factors: Vec::new(),
            target: Target::Json,
            threads: None,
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

/// Leaves out the factors, which may give away a secret number.
impl fmt::Debug for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Options")
            .field("method", &self.method)
            .field("target", &self.target)
            .field("threads", &self.threads)
            .field("check", &self.check)
            .finish_non_exhaustive()
    }
}

/// A way to prove a number prime.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Lucas-Lehmer for Mersenne numbers, N-1 or N+1 when the factors come cheaply, else ECPP.
    #[default]
    Auto,
    /// Needs `n-1` factored up to the square root of `n`.
    Pocklington,
    /// Needs `n-1`, or `n-1` and `n+1` together, factored up to the cube root of `n`.
    Bls,
    /// Needs `n+1` factored up to the square root of `n`.
    Lucas,
    /// For Mersenne numbers.
    LucasLehmer,
    /// Elliptic curves: any number, and quick to check.
    Ecpp,
    /// Jacobi sums: any number, and as slow to check as to prove.
    Aprcl,
    /// Bernstein's form of the AKS test.
    Aks,
    /// The textbook AKS test.
    AksClassic,
    /// The AKS test for numbers with a suitable divisor of `n-1`.
    AksKummer,
    /// Lenstra's theorem: needs some `n^t-1` factored up to the square root of `n`.
    FiniteField,
}

impl Method {
    /// Every method.
    pub const ALL: &[Self] = &[
        Self::Auto,
        Self::Pocklington,
        Self::Bls,
        Self::Lucas,
        Self::LucasLehmer,
        Self::Ecpp,
        Self::Aprcl,
        Self::Aks,
        Self::AksClassic,
        Self::AksKummer,
        Self::FiniteField,
    ];

    /// The name on the command line, which is also the `type` of the step that it writes.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Pocklington => "pocklington",
            Self::Bls => "bls",
            Self::Lucas => "lucas",
            Self::LucasLehmer => "lucas-lehmer",
            Self::Ecpp => "ecpp",
            Self::Aprcl => "aprcl",
            Self::Aks => "aks",
            Self::AksClassic => "aks-classic",
            Self::AksKummer => "aks-kummer",
            Self::FiniteField => "finite-field",
        }
    }

    /// The method with this [`name`](Self::name).
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|m| m.name() == name)
    }
}

/// A certificate format. The prover keeps to the steps that it can hold.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Target {
    /// Our own format: every step.
    #[default]
    Json,
    /// Curve steps, and N-1 and N+1 steps that rest on one large prime.
    Primo,
    /// Curve steps alone or, with [`Method::Pocklington`] or [`Method::Bls`], N-1 steps alone.
    Pari,
    /// Math::Prime::Util: the steps of Primo, and every N-1 step.
    Mpu,
}

impl Target {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Json => "json",
            Self::Primo => "primo",
            Self::Pari => "pari",
            Self::Mpu => "mpu",
        }
    }
}

/// Receives [`Progress`], often and from any thread, so it should return quickly.
pub type ProgressCallback = Arc<dyn Fn(Progress) + Send + Sync>;

/// News of the work. It never holds digits of the number.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Progress {
    /// A chain of steps that started at `bits` has come down to `bits_left`.
    Chain {
        /// The size of the number at the top of the chain.
        bits: u32,
        /// The size of the number that is still unproved.
        bits_left: u32,
    },
    /// A phase of the work is partly done.
    Phase {
        /// A few lower-case words, such as `factoring`.
        name: &'static str,
        /// From 0 to 1.
        done: f64,
    },
    /// A line that the user should see even without a progress bar: how long a long run will
    /// take, or that a checkpoint is being resumed or left alone.
    Notice(String),
}
