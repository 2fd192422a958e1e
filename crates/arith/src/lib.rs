//! Fast modular arithmetic for primeproof's prover. The verifier uses none of it.
//!
//! A proof spends its time on *independent* modular products, so [`Lanes`] does eight side by
//! side, one number to a SIMD lane. [`Path`] says which instructions do the work. Numbers of
//! thousands of digits are multiplied one at a time, by a [`Transform`].
//!
//! Its items are public only so that `primeproof-prover` of the same version can reach them. They
//! are no interface for other programs, and change with the prover's needs.
//!
//! The running time depends on the numbers: nothing here is constant-time.

mod divisors;
mod euclid;
mod kernel;
mod lanes;
mod likely_single;
mod path;
pub mod poly;
mod power;
mod single;
mod small_powers;
#[cfg(test)]
mod testing;
#[cfg(test)]
mod tests;
mod transform;
mod window;

pub use divisors::TrialDivisors;
pub use euclid::{first_remainder_at_most, first_remainders_at_most};
pub use lanes::{LANES, Lanes, MAX_WEIGHT, Residues, Wide};
pub use likely_single::LikelySingle;
pub use path::{Path, tune_gmp};
pub use single::{Residue, Single};
pub use small_powers::SmallPower;
pub use transform::{Digits, Factor, Multiplicand, Multiplier, Transform};
