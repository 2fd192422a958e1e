//! The deadline and the cancel flag end every long check.

use crate::certificate;
use primeproof_verifier::{
    Certificate, Claim, Evidence, Options, Refusal, Step, Witness, check_links, check_step, verify,
};
use rug::{Integer, ops::Pow};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

pub fn within(milliseconds: u64) -> Options {
    let mut options = Options::default();
    options.threads = 1;
    options.deadline = Some(Instant::now() + Duration::from_millis(milliseconds));
    options
}

/// A Mersenne number, and a number of the same size that has no special form.
fn large_numbers() -> [Integer; 2] {
    let mersenne = (Integer::from(1) << 216_091u32) - 1u32;
    [mersenne, Integer::from(3).pow(136_000) + 2u32]
}

/// Steps about `n` that begin with a long computation.
fn long_steps(n: &Integer) -> Vec<Step> {
    let [zero, one, two, three] = [0, 1, 2, 3].map(Integer::from);
    let (p, a) = (two.clone(), three.clone());
    let s = Integer::from(1) << n.significant_bits();
    vec![
        Step::Pocklington {
            n: n.clone(),
            factors: vec![Witness { p, a }],
        },
        Step::Lucas {
            n: n.clone(),
            a: three.clone(),
            factors: vec![two.clone()],
        },
        Step::Ecpp {
            n: n.clone(),
            a: one.clone(),
            x: one.clone(),
            y: one.clone(),
            s: one.clone(),
            q: n.clone() - 2u32,
        },
        Step::FiniteField {
            n: n.clone(),
            f: vec![three.clone(), one.clone()],
            alpha: vec![two.clone(), one.clone()],
            s,
            factors: vec![two.clone()],
        },
        // `F = (X^2 + 2)(X^3 + X) + (X + 1)^2`.
        Step::Genus2 {
            n: n.clone(),
            f: vec![one.clone(), 4.into(), one.clone(), three, zero.clone()],
            u: vec![two, zero],
            v: vec![one.clone(), one],
            q: n.clone().square(),
        },
    ]
}

#[test]
fn the_deadline_is_heard_inside_a_step() {
    let [mersenne, plain] = large_numbers();
    let mut steps = [long_steps(&mersenne), long_steps(&plain)].concat();
    let two_to = |bits: u32| Integer::from(1) << bits;
    steps.extend([
        Step::LucasLehmer { n: mersenne },
        Step::AksClassic {
            n: two_to(521) - 1u32,
            r: 300_017.into(),
        },
        // `F = (X^8191 - 1) / (X - 1)`.
        Step::AksPeriods {
            n: two_to(127) - 1u32,
            f: vec![1.into(); 8190],
        },
        // `2^61 - 1` is 7 modulo 8 and 1 modulo 3, so 3 is a non-residue.
        Step::Pseudosquare {
            n: two_to(61) - 1u32,
            p: 179.into(),
            b: u32::MAX.into(),
            a: 3.into(),
        },
    ]);
    for step in steps {
        let outcome = check_step(&step, 0, &within(50));
        assert_eq!(outcome, Err(Refusal::Timeout), "{step:?}");
    }
}

#[test]
fn the_deadline_is_heard_inside_a_claim() {
    for n in large_numbers() {
        let evidence = Evidence::Witness(7.into());
        let composite = Certificate::new(Claim::Composite { n, evidence }, vec![]);
        assert_eq!(check_links(&composite, &within(50)), Err(Refusal::Timeout));
    }
    let (n, primes) = (15.into(), vec![3.into(), 5.into()]);
    let modulus = Certificate::new(Claim::RsaModulus { n, primes }, vec![]);
    assert_eq!(check_links(&modulus, &Options::default()), Ok(()));
    assert_eq!(check_links(&modulus, &within(0)), Err(Refusal::Timeout));
}

#[test]
fn a_cancel_has_the_effect_of_the_deadline() {
    let mut options = Options::default();
    options.cancel = Some(Arc::new(true.into()));
    let outcome = verify(&certificate("valid/aprcl-extra.json"), &options);
    assert_eq!(outcome.unwrap_err(), Refusal::Timeout);
}

#[test]
fn a_check_pauses_often_and_keeps_its_verdict() {
    static PAUSES: AtomicUsize = AtomicUsize::new(0);
    let mut options = Options::default();
    options.pause = Some(|| _ = PAUSES.fetch_add(1, Relaxed));
    let mut certificate = certificate("valid/aprcl-extra.json");
    assert!(verify(&certificate, &options).is_ok());
    assert!(PAUSES.load(Relaxed) > 100);
    certificate.steps.clear();
    let refusal = verify(&certificate, &options).unwrap_err();
    assert!(matches!(refusal, Refusal::Claim(_)));
}
