//! One module for each theorem. `v_p(m)` is the exponent of `p` in `m`, and `L` the bit length of
//! `n`. Each module may assume the limits, and the two conditions that are checked here. If a step has
//! two fields of one type, its module takes them by name, so that they cannot be swapped.
//!
//! This folder has the steps that a key's proof is made of, and [`other`] has the rest.

mod bls;
mod bls_combined;
mod curve;
mod ecpp;
mod factored;
mod lucas;
mod lucas_lehmer;
pub(crate) mod other;
mod pocklington;
mod reducer;

use crate::certificate::Step;
use crate::fields::Value;
use crate::options::Options;
use crate::refusal::{Check, require};

pub(crate) fn check(step: &Step, options: &Options) -> Check {
    options.check_time()?;
    // Condition 1
    let natural = step.integers().iter().all(|value| **value >= 0);
    require(natural, "no integer is negative")?;
    // Condition 2
    require(step.n().is_odd() && *step.n() > 1, "n is odd and above 1")?;
    match step {
        Step::Pocklington { n, factors } => pocklington::check(n, factors, options),
        Step::Bls { n, factors } => bls::check(n, factors, options),
        Step::Lucas { n, a, factors } => lucas::Lucas { n, a, factors }.check(options),
        Step::BlsCombined { n, minus, a, plus } => {
            bls_combined::BlsCombined { n, minus, a, plus }.check(options)
        }
        Step::LucasLehmer { n } => lucas_lehmer::check(n, options),
        Step::Ecpp { n, a, x, y, s, q } => ecpp::Ecpp { n, a, x, y, s, q }.check(options),
        _ => other::check(step, options),
    }
}
