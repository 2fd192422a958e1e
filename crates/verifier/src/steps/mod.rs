//! One module for each theorem. `v_p(m)` is the exponent of `p` in `m`, and `L` the bit length of
//! `n`. Each module may assume the limits, that `n` is odd and at least 3, and no negative field.

mod aks;
mod aks_classic;
mod aks_kummer;
mod aprcl;
mod bls;
mod bls_combined;
mod ecpp;
mod finite_field;
mod jacobi;
mod lucas;
mod lucas_lehmer;
mod pocklington;

// The vocabulary of all the theorems.
use crate::{Options as Work, Pair, Refusal, Step, Witness, fields::Value, numbers::*, ring::Ring};
use crate::{limits::MAX_POLYNOMIAL_BITS, refusal::Check, refusal::require};
use rug::{Assign, Complete, Integer, ops::Pow, ops::RemRounding};

pub(crate) fn check(step: &Step, work: &Work) -> Check {
    work.tick()?;
    let natural = step.integers().iter().all(|value| **value >= 0);
    require(natural, "no integer is negative")?;
    require(step.n().is_odd() && *step.n() > 1, "n is odd and above 1")?;
    match step {
        Step::Pocklington { n, factors } => pocklington::check(n, factors, work),
        Step::Bls { n, factors } => bls::check(n, factors, work),
        Step::Lucas { n, a, factors } => lucas::check(n, a, factors, work),
        Step::BlsCombined { n, minus, a, plus } => bls_combined::check(n, minus, a, plus, work),
        Step::LucasLehmer { n } => lucas_lehmer::check(n, work),
        Step::Ecpp { n, a, x, y, s, q } => ecpp::check(n, [a, x, y, s, q], work),
        Step::Aprcl {
            n,
            t,
            primes,
            extra,
        } => aprcl::check(n, t, primes, extra, work),
        Step::AksClassic { n, r } => aks_classic::check(n, r, work),
        Step::Aks { n, r, s, d, i, j } => aks::check(n, [r, s, d, i, j], work),
        Step::AksKummer { n, r, a } => aks_kummer::check(n, r, a, work),
        Step::FiniteField {
            n,
            f,
            alpha,
            s,
            factors,
        } => finite_field::check(n, [f, alpha, factors], s, work),
    }
}
