//! The steps that the prover writes only when their method is asked for by name.

mod aks;
mod aks_classic;
mod aks_kummer;
mod aks_periods;
mod aprcl;
mod cantor;
mod congruences;
mod divisors;
mod finite_field;
mod genus_2;
mod jacobi;
pub(crate) mod limits;
mod pseudosquare;

use crate::certificate::Step;
use crate::options::Options;
use crate::refusal::{Check, Stop};

pub(super) fn check(step: &Step, options: &Options) -> Check {
    match step {
        Step::Aprcl {
            n,
            t,
            primes,
            extra,
        } => aprcl::Aprcl {
            n,
            t,
            primes,
            extra,
        }
        .check(options),
        Step::AksClassic { n, r } => aks_classic::AksClassic { n, r }.check(options),
        Step::Aks { n, r, s, d, i, j } => aks::Aks { n, r, s, d, i, j }.check(options),
        Step::AksKummer { n, r, a } => aks_kummer::AksKummer { n, r, a }.check(options),
        Step::FiniteField {
            n,
            f,
            alpha,
            s,
            factors,
        } => finite_field::FiniteField {
            n,
            f,
            alpha,
            s,
            factors,
        }
        .check(options),
        Step::AksPeriods { n, f } => aks_periods::check(n, f, options),
        Step::Genus2 { n, f, u, v, q } => genus_2::Genus2 { n, f, u, v, q }.check(options),
        Step::Pseudosquare { n, p, b, a } => {
            pseudosquare::Pseudosquare { n, p, b, a }.check(options)
        }
        _ => Err(Stop::Fails("this verifier knows the step's theorem")),
    }
}

/// Whether the step spreads its own work over the threads, or needs much memory.
pub(crate) fn is_heavy(step: &Step) -> bool {
    matches!(
        step,
        Step::Aprcl { .. }
            | Step::AksClassic { .. }
            | Step::Aks { .. }
            | Step::AksKummer { .. }
            | Step::AksPeriods { .. }
            | Step::FiniteField { .. }
            | Step::Pseudosquare { .. }
    )
}
