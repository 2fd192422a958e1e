//! The verifier's check, with the steps spread over the ranks.

use crate::ranks::{Kind, Ranks};
use primeproof_verifier::{Certificate, Claim, Options, Refusal, Step, check_links, check_step};
use std::cmp::Reverse;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

/// The only reply that lets a step pass.
const HOLDS: &[u8] = b"holds";

/// Accepts exactly what `primeproof_verifier::verify` accepts.
pub fn verify(ranks: &Ranks, certificate: &Certificate, options: &Options) -> Result<(), Refusal> {
    check_links(certificate, options)?;
    let mut steps: Vec<_> = certificate.steps.iter().enumerate().collect();
    steps.sort_by_key(|(_, step)| Reverse(step.n().significant_bits()));
    let cancelled = || {
        options
            .cancel
            .as_ref()
            .is_some_and(|flag| flag.load(Relaxed))
    };
    let job = |turn: usize| job(steps[turn].1, options.deadline);
    let go_on = |reply: &[u8]| reply == HOLDS && !cancelled();
    let replies = ranks.spread(Kind::Check, steps.len(), job, go_on);
    // A step that no rank passed is checked here, which words the refusal.
    for (turn, (index, step)) in steps.into_iter().enumerate() {
        if replies.get(turn).is_none_or(|reply| reply != HOLDS) {
            check_step(step, index, options)?;
        }
    }
    Ok(())
}

/// The seconds that are left, then a certificate that holds this one step.
fn job(step: &Step, deadline: Option<Instant>) -> Vec<u8> {
    let left = deadline.map(|end| end.saturating_duration_since(Instant::now()));
    let seconds = left.map_or(f64::INFINITY, |left| left.as_secs_f64());
    let claim = Claim::Prime {
        n: step.n().clone(),
    };
    let text = Certificate::new(claim, vec![step.clone()]).to_json();
    [&seconds.to_le_bytes(), text.as_bytes()].concat()
}

/// A rank's reply to a [`job`].
pub fn answer(job: &[u8]) -> Vec<u8> {
    let holds = job.split_first_chunk().is_some_and(|(seconds, text)| {
        let mut options = Options::default();
        options.threads = 1;
        let left = Duration::try_from_secs_f64(f64::from_le_bytes(*seconds)).ok();
        options.deadline = left.and_then(|left| Instant::now().checked_add(left));
        let steps = Certificate::from_json(text).map(|certificate| certificate.steps);
        matches!(steps.as_deref(), Ok([step]) if check_step(step, 0, &options).is_ok())
    });
    if holds { HOLDS.to_vec() } else { Vec::new() }
}
