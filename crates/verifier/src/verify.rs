//! The whole check: the limits, the links between steps, the claim, then each step.

use crate::fields::Value;
use crate::numbers::is_small_prime;
use crate::{Certificate, Claim, Options, Refusal, Step, claims, limits, steps};
use rug::Integer;
use std::{cmp::Reverse, collections::HashSet};

/// A claim that holds. Only [`verify`] makes one.
#[derive(Clone, Debug)]
pub struct Verified(Claim);

impl Verified {
    /// What was shown. It may be that a number is composite: look at the kind.
    pub fn claim(&self) -> &Claim {
        &self.0
    }
}

/// Checks the claim and every step, used or not. The thread count does not change the refusal.
pub fn verify(certificate: &Certificate, options: &Options) -> Result<Verified, Refusal> {
    check_links(certificate, options)?;
    let mut steps: Vec<_> = certificate.steps.iter().enumerate().collect();
    // With the largest first, the threads end together.
    steps.sort_by_key(|(_, step)| Reverse(step.n().significant_bits()));
    let check = |&(index, step): &(usize, &Step)| check_step(step, index, options);
    // These spread their own work over the threads or need much memory, so they take turns.
    const WIDE: [&str; 5] = ["aprcl", "aks", "aks-classic", "aks-kummer", "finite-field"];
    let is_wide = |step: &Step| WIDE.contains(&step.kind());
    let (wide, narrow): (Vec<_>, _) = steps.into_iter().partition(|(_, step)| is_wide(step));
    options.each(&narrow, check)?;
    wide.iter().try_for_each(check)?;
    Ok(Verified(certificate.claim.clone()))
}

/// The part of [`verify`] that is not [`check_step`]: the limits, that each dependency is
/// established, and that the claim follows if every step is true. Alone it proves nothing.
pub fn check_links(certificate: &Certificate, options: &Options) -> Result<(), Refusal> {
    limits::check(certificate)?;
    let mut proved = HashSet::new();
    let established = |set: &HashSet<_>, p: &Integer| set.contains(p) || is_small_prime(p);
    // From the end, so that a step sees only later ones and no proof is circular.
    for (index, step) in certificate.steps.iter().enumerate().rev() {
        for (dependency, p) in step.dependencies().into_iter().enumerate() {
            options.tick()?;
            if !established(&proved, p) {
                return Err(Refusal::Unproved { index, dependency });
            }
        }
        proved.extend((*step.n() > 1).then(|| step.n()));
    }
    claims::check(&certificate.claim, |p| established(&proved, p), options)
}

/// Checks that the step's `n` is prime *if* its dependencies are. `index` only goes into the
/// refusal. With [`check_links`], this lets a caller spread a check over several machines.
pub fn check_step(step: &Step, index: usize, options: &Options) -> Result<(), Refusal> {
    limits::check_integers(&step.integers())?;
    limits::check_parameters(step)?;
    steps::check(step, options).map_err(|refusal| match refusal {
        Refusal::Claim(condition) => Refusal::Step { index, condition },
        other => other,
    })
}
