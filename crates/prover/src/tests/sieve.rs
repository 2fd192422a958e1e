//! The methods against a sieve and against the numbers that fool weaker tests, with the screening
//! off, so that each method has only its own conditions to go by.

use super::{by, is_prime, power, prime};
use crate::context::{Context, Stop};
use crate::{Method, Outcome, auto, driver, evidence, lucas_lehmer, primes};
use primeproof_verifier::{Certificate, Claim, verify};
use rayon::prelude::*;
use rug::Integer;

const METHODS: [Method; 6] = [
    Method::Auto,
    Method::Pocklington,
    Method::Bls,
    Method::Lucas,
    Method::LucasLehmer,
    Method::FiniteField,
];

fn unscreened(method: Method) -> Context {
    Context {
        screening: false,
        ..Context::new(by(method))
    }
}

/// What the driver does, without starting threads for each number.
fn compare(n: u32, prime: bool, method: Method) {
    let (n, ctx) = (Integer::from(n), unscreened(method));
    let result = auto::screen(&n, method, &ctx).and_then(|()| auto::prove_by(method, &n, &ctx));
    let certificate = match result {
        Ok(steps) if prime => {
            if method != Method::Auto && n > 3 {
                assert!(
                    steps[0].kind().starts_with(method.name()),
                    "{n} by {method:?}"
                );
            }
            Certificate::new(Claim::Prime { n }, steps)
        }
        Err(Stop::Composite(offered)) if !prime => {
            let evidence = evidence::complete(&n, offered, &ctx).unwrap();
            Certificate::new(Claim::Composite { n, evidence }, Vec::new())
        }
        Err(Stop::Undecided(_)) if method == Method::LucasLehmer && !lucas_lehmer::applies(&n) => {
            return;
        }
        other => panic!("{n} by {method:?}: {other:?}"),
    };
    let mut options = primeproof_verifier::Options::default();
    options.threads = 1;
    assert!(verify(&certificate, &options).is_ok(), "{certificate:?}");
}

#[test]
fn no_method_contradicts_a_sieve_below_100_000() {
    let primes = primes::up_to(100_000);
    (2..100_000).into_par_iter().for_each(|n| {
        let prime = primes.binary_search(&n).is_ok();
        METHODS
            .into_iter()
            .for_each(|method| compare(n, prime, method));
    });
}

/// `(6k+1)(12k+1)(18k+1)` with three primes, and `k` a multiple of `step`.
fn carmichael(step: Integer) -> Integer {
    let triples = (1u32..).map(|k| [6, 12, 18].map(|c| Integer::from(&step * (k * c)) + 1u32));
    triples
        .into_iter()
        .find(|t| t.iter().all(is_prime))
        .unwrap()
        .iter()
        .product()
}

#[test]
fn each_method_refuses_pseudoprimes_and_prime_powers_by_itself() {
    let strong_pseudoprimes = [
        "1373653",
        "3215031751",
        "3825123056546413051",
        "318665857834031151167461",
        "3317044064679887385961981",
    ];
    let mut numbers: Vec<Integer> = strong_pseudoprimes
        .iter()
        .map(|n| n.parse().unwrap())
        .collect();
    numbers.extend([power(2, 9), power(2, 30), power(3, 25), 100_003.into()].map(carmichael));
    numbers.extend([
        power(1093, 2),
        power(3511, 2),
        power(1093, 7),
        power(3, 41),
        prime(40, 0).square(),
    ]);
    numbers.extend([
        power(2, 32) + 1u32,
        power(2, 128) + 1u32,
        power(2, 67) - 1u32,
        power(2, 101) - 1u32,
    ]);
    for n in numbers {
        // Above 2^64 `auto` may hand over to ECPP, which has its own tests.
        for method in METHODS.into_iter().skip(1) {
            if method != Method::LucasLehmer || lucas_lehmer::applies(&n) {
                let outcome = driver::run(&Claim::Prime { n: n.clone() }, unscreened(method));
                assert!(
                    matches!(outcome, Ok(Outcome::Composite { .. })),
                    "{n} by {method:?}: {outcome:?}"
                );
            }
        }
    }
}

#[test]
fn lucas_lehmer_finds_exactly_the_mersenne_primes() {
    let is_proved = |&p: &u32| match crate::prove(&(power(2, p) - 1u32), &by(Method::LucasLehmer)) {
        Ok(Outcome::Proved(_)) => true,
        Ok(Outcome::Composite { .. }) => false,
        other => panic!("2^{p}-1: {other:?}"),
    };
    let exponents: Vec<u32> = (2..130)
        .chain([521, 523, 1277, 1279, 2203, 2207, 19937])
        .filter(is_proved)
        .collect();
    assert_eq!(
        exponents,
        [
            2, 3, 5, 7, 13, 17, 19, 31, 61, 89, 107, 127, 521, 1279, 2203, 19937
        ]
    );
}
