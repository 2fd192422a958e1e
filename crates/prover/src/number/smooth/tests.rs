use super::{Batch, Crew, Primes, rough_parts, smooth_parts};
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
        let smooth_within = |low: u32, high: u32| -> Vec<Integer> {
            let primes = primes::up_to(high)
                .into_iter()
                .filter(|p| (low..high).contains(p));
            let without = |m: Integer, p: u32| m.remove_factor(&p.into()).0;
            let smooth =
                |t| (centre.clone() - t) / primes.clone().fold(centre.clone() - t, without);
            traces.iter().map(smooth).collect()
        };
        for bits in [5, 13] {
            let pairs = traces.iter().zip(smooth_within(0, 1 << bits));
            let expected = pairs.map(|(t, s)| (centre.clone() - t) / s).collect();
            assert_eq!(
                rough_parts(&centre, &traces, bits, &Unlimited),
                Ok(expected)
            );
        }
        let ends = [0, 2, 3, 16, 31, 32, 2048, 4096, 4099, 4100, 8192];
        for (i, &low) in ends.iter().enumerate() {
            for &high in &ends[i..] {
                let expected = Ok(smooth_within(low, high));
                for by_tree in [false, true] {
                    let smooth =
                        smooth_parts(&centre, &traces, Primes { low, high }, by_tree, &Unlimited);
                    assert_eq!(smooth, expected, "{low}..{high}");
                }
            }
        }
    }
}

#[test]
fn the_ranges_of_a_cut_have_every_prime_once() {
    let mut most = 0;
    for (smooth_bits, cores) in
        (2..=30).flat_map(|bits| [1, 2, 15, 1000].map(|cores| (bits, cores)))
    {
        for (overhead, is_local) in [(3.0, true), (50.0, false)] {
            let batch = Batch {
                bits: 3000,
                orders: 40.0,
                smooth_bits,
            };
            let cut = batch.cut(Crew {
                cores,
                overhead,
                is_local,
            });
            let (mut end, count) = (0, cut.ranges(smooth_bits).count());
            for Primes { low, high } in cut.ranges(smooth_bits) {
                assert!(low == end && low <= high);
                end = high;
            }
            assert!(end == 1 << smooth_bits && count * cut.groups <= cores);
            most = most.max(count);
        }
    }
    assert!(most > 1);
}

#[test]
#[ignore = "a measurement"]
fn speed_of_stripping() {
    primeproof_arith::tune_gmp();
    let mut random = Random::new("speed", &Integer::ZERO);
    for (size, count, bits) in [
        (1024, 100, 19),
        (1024, 2, 21),
        (1024, 100, 21),
        (2048, 200, 21),
        (2048, 200, 23),
        (4096, 2, 23),
        (4096, 400, 23),
        (4096, 400, 26),
        (8192, 10, 26),
        (8192, 800, 24),
        (8192, 800, 28),
    ] {
        let centre = random.bits(size) | power(2, size);
        let pairs = (0..count / 2).map(|_| random.bits(size / 2));
        let traces: Vec<_> = pairs.flat_map(|t| [-t.clone(), t]).collect();
        let (low, high) = (0, 1 << bits);
        let milliseconds = |by_tree| {
            let (start, primes) = (Instant::now(), Primes { low, high });
            smooth_parts(&centre, &traces, primes, by_tree, &Unlimited).unwrap();
            start.elapsed().as_secs_f64() * 1e3
        };
        let (tree, lanes) = ([true; 4].map(milliseconds), [false; 3].map(milliseconds));
        println!("{count} of {size} bits, 2^{bits}: tree {tree:.2?} ms, lanes {lanes:.2?} ms");
    }
}
