use super::{Primes, rough_parts, smooth_parts};
use crate::number::primes;
use crate::number::random::Random;
use crate::number::testing::{Unlimited, power};
use rug::Integer;
use std::time::Instant;

#[test]
fn stripping_agrees_with_trial_division_on_lanes_and_by_tree() {
    let mut random = Random::new("smooth", &Integer::ZERO);
    for size in [30, 300, 5000] {
        let centre = random.bits(size) | power(2, size);
        let mut traces = vec![Integer::new(), 2.into()];
        for i in (2..=9u32).chain([31, 4099]) {
            let square = i * i;
            let t = random.bits(size / 2 - 12) * square + centre.mod_u(square);
            traces.extend([-t.clone(), t]);
        }
        for bits in [5, 13] {
            let rough_from = |low: u32| -> Vec<Integer> {
                let primes = primes::up_to(1 << bits).into_iter().filter(|&p| p >= low);
                let without = |m: Integer, p: u32| m.remove_factor(&p.into()).0;
                let rough = |t| primes.clone().fold(centre.clone() - t, without);
                traces.iter().map(rough).collect()
            };
            let rough = rough_parts(&centre, &traces, bits, &Unlimited);
            assert_eq!(rough, Ok(rough_from(0)));
            for (is_top_only, low) in [(false, 0), (true, 1 << (bits - 1))] {
                let pairs = traces.iter().zip(rough_from(low));
                let expected = Ok(pairs.map(|(t, q)| (centre.clone() - t) / q).collect());
                for by_tree in [false, true] {
                    let primes = Primes { bits, is_top_only };
                    let smooth = smooth_parts(&centre, &traces, primes, by_tree, &Unlimited);
                    assert_eq!(smooth, expected);
                }
            }
        }
    }
}

#[test]
#[ignore = "a measurement"]
fn speed_of_stripping() {
    primeproof_arith::tune_gmp();
    let mut random = Random::new("speed", &Integer::ZERO);
    for (size, count, bits) in [
        (1024, 100, 19),
        (1024, 100, 21),
        (2048, 200, 21),
        (2048, 200, 23),
        (4096, 400, 23),
        (4096, 400, 26),
        (8192, 10, 26),
        (8192, 800, 24),
        (8192, 800, 28),
    ] {
        let centre = random.bits(size) | power(2, size);
        let pairs = (0..count / 2).map(|_| random.bits(size / 2));
        let traces: Vec<_> = pairs.flat_map(|t| [-t.clone(), t]).collect();
        let is_top_only = false;
        let milliseconds = |by_tree| {
            let (start, primes) = (Instant::now(), Primes { bits, is_top_only });
            smooth_parts(&centre, &traces, primes, by_tree, &Unlimited).unwrap();
            start.elapsed().as_secs_f64() * 1e3
        };
        let (tree, lanes) = ([true; 4].map(milliseconds), [false; 3].map(milliseconds));
        println!("{count} of {size} bits, 2^{bits}: tree {tree:.2?} ms, lanes {lanes:.2?} ms");
    }
}
