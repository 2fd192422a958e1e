//! Proves numbers prime and returns certificates that `primeproof-verifier` rechecks.
//!
//! ```
//! use primeproof_prover::{Options, Outcome, prove};
//! use rug::Integer;
//!
//! let n = (Integer::from(1) << 255u32) - 19u32;
//! let Outcome::Proved(certificate) = prove(&n, &Options::default())? else {
//!     panic!("2^255 - 19 is prime");
//! };
//! assert_eq!(certificate.steps[0].n(), &n);
//! # Ok::<(), primeproof_prover::Error>(())
//! ```
//!
//! A certificate for secret primes holds those primes, and the arithmetic is not constant-time.
#![forbid(unsafe_code)]

// From the bottom up: no module imports one of a later group.
mod outcome;
mod stop;

mod number;

mod run;

mod methods;

mod choice;
mod claims;
mod driver;
mod generate;
mod options;
mod probable;
mod screen;

#[cfg(test)]
mod tests;

pub use driver::{prove, prove_claim, remove_secret_checkpoints, settle};
pub use generate::{PrimeKind, PrimeSearch};
pub use methods::{Method, run_job};
pub use options::Options;
pub use outcome::{Error, Outcome, Part, Saved, Unsettled};
pub use primeproof_arith::tune_gmp;
pub use probable::{TestMethod, TestOptions, TestOutcome, settle_test, test};
pub use run::checker::verify_on_workers;
pub use run::progress::{Progress, ProgressCallback};
pub use run::target::Target;
pub use run::workers::{Connection, Workers, jobs_to_pass_on};
pub use screen::{Screening, screen};
