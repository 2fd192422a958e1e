//! Safe primes, RSA moduli and groups, true and false.

use super::{by, is_prime, power, prime, prime_beside};
use crate::{Error, Method, Options, Outcome, Part, prove, prove_claim};
use primeproof_verifier::{Claim, Step};
use rug::Integer;

fn outcome(claim: &Claim) -> Outcome {
    prove_claim(claim, &Options::default()).unwrap()
}

fn steps(claim: &Claim, method: Method) -> Vec<Step> {
    match prove_claim(claim, &by(method)) {
        Ok(Outcome::Proved(certificate)) => certificate.steps,
        other => panic!("{other:?}"),
    }
}

fn composite_part(claim: &Claim) -> (Part, Integer) {
    match outcome(claim) {
        Outcome::Composite { certificate, part } => (part, certificate.claim.n().clone()),
        other => panic!("{other:?}"),
    }
}

fn rsa(primes: &[&Integer]) -> Claim {
    let primes: Vec<Integer> = primes.iter().map(|&p| p.clone()).collect();
    Claim::RsaModulus {
        n: primes.iter().product(),
        primes,
    }
}

#[test]
fn numbers_out_of_range_are_told_apart() {
    for n in [1, 0, -1, -7] {
        assert_eq!(prove(&n.into(), &Options::default()), Ok(Outcome::NotPrime));
    }
    assert!(matches!(
        prove(&power(10, 1_200_000), &Options::default()),
        Err(Error::Limit(_))
    ));
}

#[test]
fn small_safe_primes_are_those_of_the_definition() {
    let is_safe = |&n: &i32| {
        matches!(
            outcome(&Claim::SafePrime { n: n.into() }),
            Outcome::Proved(_)
        )
    };
    assert_eq!(
        (-3..110).filter(is_safe).collect::<Vec<_>>(),
        [5, 7, 11, 23, 47, 59, 83, 107]
    );
    assert_eq!(
        composite_part(&Claim::SafePrime { n: 15.into() }),
        (Part::Number, 15.into())
    );
    assert_eq!(
        composite_part(&Claim::SafePrime { n: 19.into() }),
        (Part::Half, 9.into())
    );
}

#[test]
fn a_safe_prime_costs_one_step_more_than_its_half() {
    let mut doubles = (0..).map(|seed| prime(130, seed) * 2u32 + 1u32);
    let n = doubles.find(is_prime).unwrap();
    let half = super::steps(&(n.clone() >> 1), &Options::default());
    let claim = Claim::SafePrime { n };
    for method in [Method::Auto, Method::Pocklington] {
        let steps = steps(&claim, method);
        assert_eq!((steps[0].kind(), &steps[1..]), ("pocklington", &half[..]));
    }
    assert_eq!(steps(&claim, Method::Lucas)[0].kind(), "lucas");
}

#[test]
fn groups_are_proved_or_refused_for_the_right_reason() {
    let q = prime(80, 0);
    let p = prime_beside(&(prime(120, 1) * &q), 1);
    let g = Integer::from(2)
        .pow_mod(&Integer::from(&p / &q), &p)
        .unwrap();
    let group = |p: &Integer, q: &Integer, g: &Integer| Claim::DhGroup {
        p: p.clone(),
        q: q.clone(),
        g: g.clone(),
    };
    assert!(
        steps(&group(&p, &q, &g), Method::Auto)
            .iter()
            .any(|step| *step.n() == q)
    );
    assert_eq!(
        composite_part(&group(&p, &(q.clone() * 2u32), &g)).0,
        Part::Order
    );
    assert_eq!(
        composite_part(&group(&(p.clone() * 3u32), &q, &g)).0,
        Part::Number
    );
    let invalid = [
        (group(&p, &prime(80, 2), &g), "does not divide"),
        (group(&p, &q, &1.into()), "not between"),
        (group(&p, &q, &(g.clone() + 1u32)), "order q"),
        (group(&p, &0.into(), &g), "below 2"),
    ];
    for (claim, words) in invalid {
        assert!(
            matches!(outcome(&claim), Outcome::Invalid(reason) if reason.contains(words)),
            "{words}"
        );
    }
}

#[test]
fn moduli_are_proved_or_refused_for_the_right_reason() {
    let [p, q, r] = [0, 1, 2].map(|seed| prime(128, seed));
    let proof = steps(&rsa(&[&p, &q, &r]), Method::Auto);
    assert!(
        [&p, &q, &r]
            .iter()
            .all(|&n| proof.iter().any(|step| step.n() == n))
    );
    let qr = Integer::from(&q * &r);
    assert_eq!(composite_part(&rsa(&[&p, &qr])), (Part::RsaPrime(1), qr));
    let invalid = [
        (rsa(&[&p]), "two primes"),
        (rsa(&[&p, &q, &p]), "not distinct"),
        (rsa(&[&p, &1.into()]), "below 2"),
        (
            Claim::RsaModulus {
                n: r,
                primes: vec![p, q],
            },
            "multiply",
        ),
    ];
    for (claim, words) in invalid {
        assert!(
            matches!(outcome(&claim), Outcome::Invalid(reason) if reason.contains(words)),
            "{words}"
        );
    }
}
