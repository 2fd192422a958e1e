//! Whole proofs, judged by the verifier.

use super::build::FindPoints;
use super::chain::{Field, Group, Link};
use super::prove;
use super::search::{Request, search};
use crate::number::class::{self, Table};
use crate::number::curve::test_orders;
use crate::number::testing::prime as random_prime;
use crate::number::{primes, sqrt, strong};
use crate::run::checker::Checker;
use crate::run::context::Context;
use crate::run::job::{Job, JobContext};
use crate::run::scheduler::with_scheduler;
use crate::run::wire::{self, Wire};
use crate::run::workers::Workers;
use crate::stop::Stop;
use primeproof_verifier::{Certificate, Claim, Step};
use rug::Integer;
use std::sync::{Arc, Mutex};

fn assert_proves(n: &Integer, steps: Vec<Step>) {
    assert!(matches!(steps[0], Step::Ecpp { .. }) && steps[0].n() == n);
    let certificate = Certificate::new(Claim::Prime { n: n.clone() }, steps);
    let verdict = primeproof_verifier::verify(&certificate, &Default::default());
    assert!(verdict.is_ok(), "{n}: {verdict:?}");
}

fn prove_random_primes(sizes: impl Iterator<Item = u32>) {
    for (seed, bits) in (0..).zip(sizes) {
        let n = random_prime(bits, seed);
        assert_proves(&n, prove(&n, &Context::default()).unwrap());
    }
}

#[test]
fn proves_random_primes() {
    prove_random_primes((5..130).chain((130..=512).step_by(13)).chain([1024]));
}

#[test]
#[ignore = "slow: `just test-slow`"]
fn proves_a_thousand_random_primes() {
    prove_random_primes((0..1000).map(|i| 65 + i * 448 / 1000));
}

#[test]
fn agrees_with_a_sieve_without_screening() {
    for n in (5..1500).chain(65_001..68_000).filter(|n| n % 2 == 1) {
        match prove(&n.into(), &Context::default()) {
            Ok(steps) => assert_proves(&n.into(), steps),
            Err(stop) => assert!(
                matches!(stop, Stop::Composite(_)) && !primes::is_prime(n),
                "{n}: {stop:?}"
            ),
        }
    }
}

#[test]
fn refuses_pseudoprimes_and_powers_without_screening() {
    let p = random_prime(80, 0);
    let pseudoprimes = [
        "3215031751",
        "2007193456621",
        "3825123056546413051",
        "318665857834031151167461",
        "3317044064679887385961981",
    ];
    let powers = [
        p.clone().square(),
        p.clone().square() * &p,
        (Integer::from(1) << 257u32) - 1u32,
    ];
    for n in pseudoprimes
        .map(|n| n.parse().unwrap())
        .into_iter()
        .chain(powers)
    {
        assert!(
            matches!(prove(&n, &Context::default()), Err(Stop::Composite(_))),
            "{n}"
        );
    }
}

#[test]
fn proves_primes_with_a_high_power_of_two_and_with_no_small_squares() {
    let proth = (Integer::from(3) << 276u32) + 1u32;
    // Modulo n, each prime discriminant up to 200 is a non-square, but for the 8 that none escapes.
    let (mut unlucky, mut modulus) = (Integer::from(7), Integer::from(8));
    for p in primes::up_to(200).into_iter().skip(1) {
        while unlucky.jacobi(&p.into()) != -1 {
            unlucky += &modulus;
        }
        modulus *= p;
    }
    while !strong::bpsw(&unlucky, &Context::default()).unwrap() {
        unlucky += &modulus;
    }
    for n in [proth, unlucky] {
        assert_proves(&n, prove(&n, &Context::default()).unwrap());
    }
}

/// A link for `d` from a prime of about 80 bits, built backwards from `4n = t^2 + |D|v^2`.
fn link_for(d: class::Discriminant, ctx: &Context) -> Link {
    for (i, v) in (0u64..).flat_map(|i| [(i, 1), (i, 2)]) {
        let t = (Integer::from(1) << 40u32) + i;
        let (n, rest) = (t.clone().square() - d.value() * v * v).div_rem(4.into());
        let (mut q, m) = (Integer::from(&n + 1u32) - &t, Integer::from(&n + 1u32) - &t);
        primes::up_to(30)
            .into_iter()
            .for_each(|p| _ = q.remove_factor_mut(&p.into()));
        if rest == 0 && q != m && [&n, &q].iter().all(|x| strong::bpsw(x, ctx).unwrap()) {
            let mut square_roots = sqrt::SquareRoots::new(&n);
            let roots = d
                .primes()
                .iter()
                .map(|&p| square_roots.of(&p.into(), ctx).unwrap());
            let group = Group::Curve(Field {
                d,
                roots: roots.collect(),
            });
            return Link {
                s: m / &q,
                n,
                q,
                group,
            };
        }
    }
    unreachable!()
}

fn build_curves(tier: usize, stride: usize) {
    let (ctx, table) = (
        Context::default(),
        Table::tier(tier, &Context::default()).unwrap(),
    );
    for degree in 1..=table.max_degree() {
        for d in table
            .of_degree(degree)
            .iter()
            .step_by(if degree == 1 { 1 } else { stride })
        {
            let link = link_for(d, &ctx);
            // The first point is on the twist that was predicted.
            let points = FindPoints(link.clone())
                .run(&JobContext::alone(&ctx))
                .unwrap();
            let holds = test_orders(&[link.order_test(&points[0])], &ctx);
            assert_eq!(holds, Ok(vec![true]), "{d:?}");
        }
    }
}

#[test]
fn class_polynomials_of_every_degree_give_curves_of_the_right_order() {
    build_curves(0, 1009);
}

#[test]
#[ignore = "slow: `just test-slow`"]
fn class_polynomials_past_the_table_give_curves_of_the_right_order() {
    build_curves(0, 53);
    build_curves(2, 20_011);
}

/// A worker that calls the first composite that it tests a probable prime, and keeps that number.
#[derive(Default)]
struct WrongOnce(Mutex<Option<Integer>>);

impl WrongOnce {
    fn reply(&self, job: &[u8]) -> Vec<u8> {
        let reply = crate::methods::run_job(job);
        let mut passed = self.0.lock().unwrap();
        let Some(request) = job
            .strip_prefix(b"ecpp-probable-primes\n")
            .filter(|_| passed.is_none())
        else {
            return reply;
        };
        // Both lists start with one integer of a header.
        let [request, mut reply] = [request, &reply].map(|bytes| wire::from_bytes(bytes).unwrap());
        let numbers = Vec::<Integer>::from_list(request[1..].to_vec()).unwrap();
        if reply[2] == 0 {
            (reply[2], *passed) = (1.into(), Some(numbers[0].clone()));
        }
        wire::to_bytes(&reply)
    }
}

impl Workers for WrongOnce {
    fn count(&self) -> usize {
        1
    }

    fn run(&self, jobs: Vec<Vec<u8>>) -> Vec<Vec<u8>> {
        jobs.iter().map(|job| self.reply(job)).collect()
    }
}

#[test]
fn the_downrun_backtracks_from_a_pseudoprime() {
    for (seed, checker) in [(3, None), (4, Some(Checker::default()))] {
        let (n, worker) = (random_prime(500, seed), Arc::new(WrongOnce::default()));
        let ctx = Context {
            workers: Some(worker.clone()),
            checker,
            ..Context::default()
        };
        let mut chain = super::Chain::new(std::num::NonZeroU32::MIN);
        let slot = ctx.checkpoint("ecpp", &n).unwrap();
        super::with_scheduler(&ctx, |scheduler| {
            super::complete(&n, &mut chain, &slot, scheduler)
        })
        .unwrap();
        let pseudoprime = worker
            .0
            .lock()
            .unwrap()
            .take()
            .expect("a composite was tested");
        assert_eq!(chain.dead_ends, [pseudoprime]);
        assert_proves(&n, chain.into_steps());
    }
}

/// The chain is finished, but the order of its last curve is false, so no point passes for it.
#[test]
fn a_link_that_gives_no_point_is_replaced() {
    for checker in [None, Some(Checker::default())] {
        let ctx = Context {
            checker,
            ..Context::default()
        };
        let (n, mut chain) = (
            random_prime(200, 5),
            super::Chain::new(std::num::NonZeroU32::MIN),
        );
        let slot = ctx.checkpoint("ecpp", &n).unwrap();
        let complete = |chain: &mut super::Chain| {
            super::with_scheduler(&ctx, |scheduler| {
                super::complete(&n, chain, &slot, scheduler)
            })
            .unwrap();
        };
        complete(&mut chain);
        let index = chain.links.iter().rposition(Link::is_curve).unwrap();
        chain.links[index].q += 2;
        chain.points[index] = None;
        let false_q = chain.links[index].q.clone();
        complete(&mut chain);
        assert_eq!(chain.dead_ends, [false_q]);
        assert_proves(&n, chain.into_steps());
    }
}

#[test]
fn the_width_changes_a_short_level_unless_it_ends_a_long_chain() {
    let ctx = Context::default();
    let cofactors = |top_bits, width: u32| {
        let cofactor = |seed| {
            let request = Request {
                n: &random_prime(300, seed),
                dead_ends: &[],
                is_first: false,
                must_persist: true,
                top_bits,
                width: width.try_into().unwrap(),
            };
            let link = with_scheduler(&ctx, |scheduler| search(request, scheduler));
            link.unwrap().unwrap().q
        };
        Vec::from_iter((0..8).map(cofactor))
    };
    assert_ne!(cofactors(512, 1), cofactors(512, 6));
    assert_eq!(cofactors(4096, 1), cofactors(4096, 6));
}
