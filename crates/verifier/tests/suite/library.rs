//! What the library promises to a program that calls it.

use crate::deadline::within;
use crate::{certificate, index, is_prime};
use primeproof_verifier::{
    Certificate, Checker, Claim, Evidence, Options, Pair, Refusal, Step, Witness, check_links,
    check_step, verify,
};
use rug::{Integer, integer::IsPrime};

#[test]
fn debug_prints_sizes_and_no_digits() {
    let p: Integer = (Integer::from(1) << 127u32) - 1u32;
    let mut texts = vec![
        format!("{:?}", Evidence::Factor(p.clone())),
        format!("{:?}", Evidence::Witness(p.clone())),
        format!(
            "{:?}",
            Witness {
                p: p.clone(),
                a: p.clone()
            }
        ),
        format!(
            "{:?}",
            Pair {
                p: p.clone(),
                q: p.clone()
            }
        ),
    ];
    let mut read = certificate("valid/lucas-lehmer-127.json");
    read.meta.insert(p.to_string(), p.to_string());
    let (checker, options) = (Checker::default(), Options::default());
    checker.check_step(&read.steps[0], 0, &options).unwrap();
    let verified = verify(&read, &options);
    texts.push(format!("{read:?} {read:#?} {verified:?} {checker:?}"));
    assert!(texts.iter().all(|text| text.contains("<127 bits>")));
    for (file, ..) in index().into_iter().filter(|row| row.1 != "error") {
        texts.push(format!("{:#?}", certificate(&file)));
    }
    for text in texts {
        let longest_number = text
            .split(|c: char| !c.is_ascii_digit())
            .map(str::len)
            .max();
        assert!(longest_number < Some(5), "{text}");
    }
}

#[test]
fn a_checker_gives_the_verdicts_of_verify() {
    // One checker for all, so that it remembers the true steps that the forgeries were made from.
    let (checker, options) = (Checker::default(), Options::default());
    for (file, verdict, _) in index() {
        if verdict == "error" || file.contains("aks") {
            continue;
        }
        let read = certificate(&file);
        for (index, step) in read.steps.iter().enumerate().step_by(2) {
            let _ = checker.check_step(step, index, &options);
        }
        let refusal = checker.verify(&read, &options).err();
        assert_eq!(refusal.is_some(), verdict == "invalid", "{file}");
        assert_eq!(refusal, verify(&read, &options).err(), "{file}");
    }
}

#[test]
fn a_checker_skips_only_the_steps_that_passed() {
    // With no time left, a step that is checked gives `Timeout`. This one has no links to check.
    let (read, checker) = (
        certificate("valid/lucas-lehmer-127.json"),
        Checker::default(),
    );
    let step = &read.steps[0];
    assert_eq!(
        checker.check_step(step, 0, &within(0)),
        Err(Refusal::Timeout)
    );
    assert_eq!(
        checker.verify(&read, &within(0)).err(),
        Some(Refusal::Timeout)
    );
    assert_eq!(checker.check_step(step, 0, &Options::default()), Ok(()));
    assert!(checker.verify(&read, &within(0)).is_ok());
}

/// A `genus-2` step depends on a larger number, which could in turn depend on it.
#[test]
fn a_circle_through_a_larger_number_is_refused() {
    let up = certificate("../vectors-2/valid/genus-2-70-bits-1-mod-4.json")
        .steps
        .remove(0);
    let (n, q) = (up.n().clone(), up.dependencies()[0].clone());
    let factors = vec![Witness {
        p: n.clone(),
        a: 2.into(),
    }];
    let down = Step::Pocklington { n: q, factors };
    for steps in [vec![up.clone(), down.clone()], vec![down, up]] {
        let circle = Certificate::new(Claim::Prime { n: n.clone() }, steps);
        let outcome = check_links(&circle, &Options::default());
        assert!(matches!(outcome, Err(Refusal::Unproved { index: 1, .. })));
    }
}

/// With the primes up to 1500 in `n-1`, their powers are spread over the threads. A `p`-th power
/// as the base serves every prime but `p`.
#[test]
fn one_bad_prime_among_many_is_found_on_any_number_of_threads() {
    let cofactor = Integer::from(Integer::primorial(1500));
    let mut n = cofactor.clone() + 1u32;
    while n.is_probably_prime(1) == IsPrime::No {
        n += &cofactor;
    }
    let primes = Vec::from_iter((2..1500).filter(|&p| is_prime(p)));
    let power = |a: &Integer, e: Integer| a.clone().pow_mod(&e, &n).unwrap();
    let serves = |a: &Integer| primes.iter().all(|&p| power(a, n.clone() / p) != 1);
    let root = (2..).map(Integer::from).find(serves).unwrap();
    for (bad, threads) in [1, 2, 1499]
        .into_iter()
        .flat_map(|p| [1, 2, 5].map(|t| (p, t)))
    {
        let a = power(&root, bad.into());
        let witness = |&p: &usize| Witness {
            p: p.into(),
            a: a.clone(),
        };
        let (n, factors) = (n.clone(), primes.iter().map(witness).collect());
        let mut options = Options::default();
        options.threads = threads;
        let outcome = check_step(&Step::Pocklington { n, factors }, 0, &options);
        assert_eq!(outcome.is_ok(), bad == 1, "{bad}, {threads}");
    }
}
