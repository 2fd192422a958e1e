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

mod aks;
mod aprcl;
mod auto;
mod checklist;
mod checkpoint;
mod claims;
mod context;
mod driver;
mod ecpp;
mod evidence;
mod factor;
mod field;
mod lucas_lehmer;
mod modulus;
mod options;
mod outcome;
mod primes;
mod probable;
mod random;
mod sides;
#[cfg(test)]
mod tests;
mod workers;

pub use driver::{prove, prove_claim, remove_secret_checkpoints};
pub use options::{Method, Options, Progress, ProgressCallback, Target};
pub use outcome::{Error, Outcome, Part};
pub use probable::{TestMethod, TestOptions, TestOutcome, test};
pub use workers::{Workers, run_job};
