//! Complex multiplication: discriminants, their class groups, and class polynomials as towers.

mod discriminant;
mod forms;
mod invariant;
mod sieve;
mod tower;

pub(super) use discriminant::{Discriminant, Table};
pub(super) use sieve::TIERS;
pub(super) use tower::Tower;
