//! The whole check: the limits, the links between steps, the claim, then each step.

use crate::certificate::{Certificate, Claim, Step};
use crate::numbers::is_small_prime;
use crate::options::Options;
use crate::refusal::Refusal;
use crate::steps::other::is_heavy;
use crate::{claims, limits, steps};
use rug::Integer;
use std::cmp::Reverse;
use std::collections::HashSet;
use std::sync::{Mutex, MutexGuard};

/// A claim that holds. Only [`verify`] and [`Checker::verify`] make one.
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
    Checker::default().verify(certificate, options)
}

/// Lets a prover have steps checked while it is still looking for the others.
///
/// It keeps a copy of each step that has passed. A step's truth depends on its fields alone, so
/// an equal step needs no second check. Many threads may use one checker.
#[derive(Debug, Default)]
pub struct Checker {
    passed: Mutex<HashSet<Step>>,
}

impl Checker {
    /// Does [`check_step`], and remembers the step if it passes.
    pub fn check_step(&self, step: &Step, index: usize, options: &Options) -> Result<(), Refusal> {
        check_step(step, index, options)?;
        self.passed().insert(step.clone());
        Ok(())
    }

    /// Gives the verdict of [`verify`], without checking a remembered step again.
    pub fn verify(
        &self,
        certificate: &Certificate,
        options: &Options,
    ) -> Result<Verified, Refusal> {
        check_links(certificate, options)?;
        let mut unchecked: Vec<_> = certificate.steps.iter().enumerate().collect();
        unchecked.retain(|(_, step)| !self.passed().contains(step));
        // With the largest first, the threads end together.
        unchecked.sort_by_key(|(_, step)| Reverse(step.n().significant_bits()));
        // Light steps are checked side by side, and heavy ones take turns.
        let (heavy, light): (Vec<_>, Vec<_>) =
            unchecked.into_iter().partition(|(_, step)| is_heavy(step));
        let share = options.with_threads(options.threads() / light.len().max(1));
        options.each(&light, |&(index, step)| check_step(step, index, &share))?;
        for (index, step) in heavy {
            check_step(step, index, options)?;
        }
        Ok(Verified(certificate.claim.clone()))
    }

    fn passed(&self) -> MutexGuard<'_, HashSet<Step>> {
        self.passed.lock().expect("no holder of the lock panics")
    }
}

/// The part of [`verify`] that is not [`check_step`]: the limits, that each dependency is
/// established, and that the claim follows if every step is true. Alone it proves nothing.
pub fn check_links(certificate: &Certificate, options: &Options) -> Result<(), Refusal> {
    limits::check_certificate(certificate)?;
    let mut proved = HashSet::new();
    let is_established = |proved: &HashSet<_>, p: &Integer| proved.contains(p) || is_small_prime(p);
    // From the end, so that a step sees only later ones and no proof is circular.
    for (index, step) in certificate.steps.iter().enumerate().rev() {
        for (dependency, p) in step.dependencies().into_iter().enumerate() {
            options.check_time().or(Err(Refusal::Timeout))?;
            if !is_established(&proved, p) {
                return Err(Refusal::Unproved { index, dependency });
            }
        }
        // A step with `n <= 1` will be refused. Until then no claim may compute modulo it.
        if *step.n() > 1 {
            proved.insert(step.n());
        }
    }
    let is_prime = |p: &Integer| is_established(&proved, p);
    claims::check(&certificate.claim, is_prime, options).map_err(|stop| stop.blame(Refusal::Claim))
}

/// Checks that the step's `n` is prime *if* its dependencies are. `index` only goes into the
/// refusal. With [`check_links`], this lets a caller spread a check over several machines.
pub fn check_step(step: &Step, index: usize, options: &Options) -> Result<(), Refusal> {
    limits::check_step(step)?;
    let this_step = |condition| Refusal::Step { index, condition };
    steps::check(step, options).map_err(|stop| stop.blame(this_step))
}
