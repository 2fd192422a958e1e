//! Complex multiplication: discriminants, their class groups, and class polynomials as towers.

mod complex;
mod cornacchia;
mod discriminant;
mod forms;
mod invariant;
mod nome;
pub(crate) mod sieve;
mod tower;
mod twist;

pub(crate) use cornacchia::{Cornacchia, all_traces};
pub(crate) use discriminant::{Discriminant, Table};
pub(crate) use sieve::TIERS;
pub(crate) use tower::{ClassRoot, Tower};
pub(crate) use twist::twist_with_trace;
