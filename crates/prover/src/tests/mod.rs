//! Tests of whole proofs, through the driver and with the verifier's check on.

mod checkpoints;
mod choice;
mod claims;
mod probable;
mod rings;
mod sieve;
mod stopping;

use crate::random::Random;
use crate::{Method, Options, Outcome, prove};
use primeproof_verifier::{Certificate, Claim, Step, verify};
use rug::Integer;
use rug::integer::IsPrime;
use rug::ops::Pow;

fn by(method: Method) -> Options {
    Options {
        method,
        ..Options::default()
    }
}

fn power(base: u32, exponent: u32) -> Integer {
    Integer::from(base).pow(exponent)
}

pub(crate) fn is_prime(n: &Integer) -> bool {
    n.is_probably_prime(25) != IsPrime::No
}

/// A prime of about `bits` bits, the same for the same `seed`.
pub(crate) fn prime(bits: u32, seed: u32) -> Integer {
    (Random::new("prime", &seed.into()).bits(bits - 1) + power(2, bits - 1)).next_prime()
}

/// The least prime `2k divisor + offset`.
fn prime_beside(divisor: &Integer, offset: i32) -> Integer {
    let candidates = (1u32..).map(|k| Integer::from(divisor * (2 * k)) + offset);
    candidates.into_iter().find(is_prime).unwrap()
}

#[track_caller]
pub(crate) fn assert_verifies(claim: Claim, steps: Vec<Step>) {
    let certificate = Certificate::new(claim, steps);
    let mut options = primeproof_verifier::Options::default();
    options.threads = 1;
    let refusal = verify(&certificate, &options).err();
    assert_eq!(refusal, None, "{certificate:?}");
}

#[track_caller]
fn steps(n: &Integer, options: &Options) -> Vec<Step> {
    match prove(n, options) {
        Ok(Outcome::Proved(certificate)) => certificate.steps,
        other => panic!("{n} by {options:?}: {other:?}"),
    }
}

#[track_caller]
fn kinds(n: &Integer, options: &Options) -> Vec<&'static str> {
    steps(n, options).iter().map(Step::kind).collect()
}
