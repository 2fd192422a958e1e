//! The two measurements behind the constants of [`Costs`]. They are ignored tests, for a release build.

use super::bounds::Bounds;
use super::discriminants::{DiscriminantPool, first_primes};
use super::shares::Cores;
use super::table::table;
use crate::methods::ecpp::costs::{Costs, Plan};
use crate::number::class::{Cornacchia, Discriminant};
use crate::number::powers;
use crate::number::random::Random;
use crate::number::smooth::Crew;
use crate::number::testing::{Unlimited, power};
use crate::run::context::Context;
use crate::run::scheduler::{REMOTE_OVERHEAD, with_scheduler};
use primeproof_verifier::{Step, check_step};
use rug::Integer;
use std::num::NonZeroU32;
use std::time::Instant;

/// A number without prime factors below 2^15, which is all that the choice of discriminants needs.
fn rough_number(bits: u32, random: &mut Random) -> Integer {
    let small = Integer::from(Integer::primorial(1 << 15));
    let mut n = random.bits(bits) | power(2, bits - 1) | 1u32;
    while Integer::from(n.gcd_ref(&small)) != 1 {
        n += 2;
    }
    n
}

fn microseconds<T>(mut work: impl FnMut() -> T) -> f64 {
    let once = |_| {
        let start = Instant::now();
        work();
        start.elapsed().as_secs_f64() * 1e6
    };
    (0..3).map(once).fold(f64::MAX, f64::min)
}

#[test]
#[ignore = "a measurement"]
fn times_of_the_parts() {
    primeproof_arith::tune_gmp();
    let random = &mut Random::new("parts", &Integer::ZERO);
    for bits in [256, 512, 1024, 1500, 2048, 3072, 4096, 6000, 8192, 10_000] {
        let n = rough_number(bits, random);
        let costs = Costs::new(&n, bits, NonZeroU32::MIN);
        let bases: Vec<_> = (0..8).map(|_| random.below(&n)).collect();
        let unit =
            microseconds(|| powers::likely_euler_base_two(&vec![n.clone(); 8], &Unlimited)) / 8.0;
        let root = microseconds(|| powers::likely_of_each(&[-7; 8], &n, &n, &Unlimited)) / 8.0;
        let lone = microseconds(|| powers::likely(&bases[0], &n, &n, &Unlimited));
        let d = [Discriminant::from_primes(&[-11, -7, -3]).unwrap(); 64];
        let cornacchia = Cornacchia::new(&n);
        let root_of = |prime: i16| &bases[prime.rem_euclid(8) as usize];
        let run = microseconds(|| cornacchia.traces_of_each(&d, root_of, &Unlimited)) / 64.0;
        let [a, x, y] = [0, 1, 2].map(|i| bases[i].clone());
        let (n, s, q) = (n.clone(), 4.into(), (n >> 2u32) | 1u32);
        let step = Step::Ecpp { n, a, x, y, s, q };
        let check = microseconds(|| check_step(&step, 0, &Default::default()));
        println!(
            "{bits} bits: unit {unit:.1} us (model {:.1}), Cornacchia {run:.1} us ({:.1}); in units: \
             root {:.2}, lone power {:.2} ({:.2}), check {:.1} ({:.1})",
            costs.unit,
            costs.cornacchia_microseconds(1),
            root / unit,
            lone / unit,
            costs.single_power,
            check / unit,
            costs.check,
        );
    }
}

/// Uniform numbers in `0..1`, by a linear congruential generator.
struct Uniform(u64);

impl Uniform {
    fn next(&mut self) -> f64 {
        self.0 = self
            .0
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1);
        ((self.0 >> 11) as f64 + 0.5) / (1u64 << 53) as f64
    }

    /// The bits of the smooth part of a curve's order. The logarithms of the logarithms of its prime
    /// factors form a Poisson process, and the smallest primes add about two bits.
    fn smooth_part(&mut self, smooth_bits: u32) -> f64 {
        let (mut factor, mut sum) = (f64::from(smooth_bits) * self.next(), 2.0);
        while factor > 1.5 {
            (sum, factor) = (sum + factor, factor * self.next());
        }
        sum
    }
}

/// What a round of the real search would do for one number.
struct Round {
    powers: usize,
    /// For each discriminant, its expected orders and the cost of its curve.
    entries: Vec<(f64, f64)>,
    least_score: f64,
    serial: f64,
}

/// The rounds for `n`, until a prime is nearly sure to have been found.
fn rounds(n: &Integer, costs: &Costs) -> Vec<Round> {
    let (mut rounds, mut tried) = (Vec::new(), Vec::new());
    let mut rooted = first_primes(n, costs, &[], 0).unwrap();
    let (mut next, mut orders) = (Some(Bounds::first(costs)), 0.0);
    let enough =
        costs.orders_wanted(0) + 5.0 * costs.orders_wanted(1) + 8.0 * costs.orders_per_prime();
    while let Some(bounds) = next.filter(|_| orders < enough) {
        let table = with_scheduler(&Context::default(), |scheduler| {
            table(bounds.tier, scheduler)
        })
        .unwrap();
        let mut pool =
            DiscriminantPool::new(n, table, bounds, costs, &rooted, &tried, &Unlimited).unwrap();
        let mut serial = pool.microseconds() / costs.unit;
        while orders < enough {
            let wanted = costs.orders_wanted(rounds.len());
            let (primes, entries) = pool
                .next(wanted, costs.plan.roots_together, 0, &Unlimited)
                .unwrap();
            rounds.push(Round {
                powers: primes.len() + if rounds.is_empty() { rooted.len() } else { 0 },
                entries: entries.iter().map(|e| (e.orders, e.cost)).collect(),
                least_score: bounds.least_score(costs, entries.is_empty()),
                serial: std::mem::take(&mut serial),
            });
            rooted.extend(primes);
            tried.extend(entries.iter().map(|entry| entry.d));
            orders += entries.iter().map(|entry| entry.orders).sum::<f64>();
            if entries.is_empty() || bounds.have_one_round(costs) {
                break;
            }
        }
        next = bounds
            .wider(costs, costs.tiers())
            .filter(|_| !bounds.are_wide_enough());
    }
    rounds
}

const PARTS: [&str; 9] = [
    "bits",
    "rounds",
    "orders",
    "roots",
    "Cornacchia",
    "stripping",
    "tests",
    "serial",
    "curve and check",
];

/// The expectations of the [`PARTS`] of one level on so many cores, the last six as times in units.
fn level(rounds: &[Round], costs: &Costs, cores: f64, uniform: &mut Uniform) -> [f64; 9] {
    let plan = costs.plan;
    let spread = |work: f64| {
        let overhead = if cores > 1.0 {
            REMOTE_OVERHEAD / costs.unit
        } else {
            1e-9
        };
        let parts = (work / overhead).sqrt().clamp(1.0, cores);
        work / parts + (parts + 4.0) * overhead
    };
    let crew = match cores > 1.0 {
        true => Crew {
            cores: cores as usize,
            overhead: REMOTE_OVERHEAD,
            is_local: false,
        },
        false => Crew::ALONE,
    };
    let overhead = crew.overhead / costs.unit;
    let free = Cores {
        count: cores as usize,
        overhead,
    };
    let (tests, time_to_prime) = free.for_tests(costs);
    let per_wave = tests.per_wave.min(free.count * tests.per_job);
    let time_of_wave =
        time_to_prime * (1.0 - (-(per_wave as f64) / costs.orders_per_prime()).exp());
    // The messages down a tree of ranks, and back.
    let latency = if cores > 1.0 {
        1500.0 / costs.unit
    } else {
        0.0
    };
    // `going` is the probability that no prime has been found yet.
    let (mut sums, mut going, mut candidates) = ([0.0; 9], 1.0, Vec::new());
    for round in rounds {
        let before = candidates.len();
        for &(orders, cost) in &round.entries {
            for _ in 0..2 * (orders / 2.0 + uniform.next()) as usize {
                let gain = uniform.smooth_part(plan.smooth_bits);
                candidates.push((gain * plan.value_of_bit - cost, gain, cost));
            }
        }
        let orders = candidates.len() - before;
        sums[1] += going;
        sums[2] += going * orders as f64;
        sums[3] += going * 1.1 * free.for_powers(round.powers, costs).1;
        sums[4] += going * spread(costs.cornacchia_microseconds(round.entries.len()) / costs.unit);
        if orders > 0 {
            let cut = costs.stripping(orders).cut(crew);
            sums[5] +=
                going * (cut.time + cut.once * costs.share_of_tables(plan.is_wide)) / costs.unit;
        }
        // Rank 0 lists the discriminants while the first roots are under way.
        let hidden = if costs.plan.is_wide {
            costs.single_power
        } else {
            0.0
        };
        let serial = round.serial + 0.2 * round.entries.len() as f64 / costs.unit;
        sums[7] += going * ((serial - hidden).max(0.0) + 2.0 * latency);
        candidates.sort_by(|a, b| b.0.total_cmp(&a.0));
        let count = candidates.partition_point(|c| c.0 >= round.least_score);
        let count = count.next_multiple_of(costs.lanes).min(candidates.len());
        for wave in candidates[..count].chunks(per_wave) {
            sums[6] += going * (time_of_wave + latency);
            for &(_, gain, cost) in wave {
                let found = going / costs.orders_per_prime();
                sums[0] += found * gain;
                sums[8] += found * (cost + costs.check) / cores;
                going -= found;
            }
        }
        candidates.drain(..count);
        if going < 1e-3 {
            break;
        }
    }
    sums.map(|sum| sum / (1.0 - going))
}

/// The time for each bit gained, and the mean of each part.
fn simulate(numbers: &[Integer], width: u32, plan: Plan, cores: f64) -> (f64, [f64; 9]) {
    const REPEATS: usize = 12;
    let (mut means, mut uniform) = ([0.0; 9], Uniform(0));
    for (seed, n) in (1..).zip(numbers) {
        let mut costs = Costs::new(
            n,
            n.significant_bits() * 5 / 4,
            NonZeroU32::new(width).unwrap(),
        );
        costs.plan = plan;
        let rounds = rounds(n, &costs);
        for repeat in 0..REPEATS {
            uniform.0 = (seed * REPEATS + repeat) as u64 * 0x9e37_79b9;
            for (mean, part) in means
                .iter_mut()
                .zip(level(&rounds, &costs, cores, &mut uniform))
            {
                *mean += part / (REPEATS * numbers.len()) as f64;
            }
        }
    }
    (means[3..].iter().sum::<f64>() / means[0], means)
}

/// Simulates single levels: the discriminants are chosen for real, their orders are drawn at random,
/// and the times are the model's. Then it looks for a better plan nearby. `PRIMEPROOF_TUNE` may hold
/// the bits, the width and the cores.
#[test]
#[ignore = "a measurement"]
fn better_plans() {
    let setting = std::env::var("PRIMEPROOF_TUNE").unwrap_or("1600 1 1".into());
    let setting: Vec<u32> = setting.split(' ').flat_map(str::parse).collect();
    let (bits, width, cores) = (setting[0], setting[1], f64::from(setting[2]));
    let random = &mut Random::new("plans", &Integer::ZERO);
    let numbers: Vec<_> = (0..24).map(|_| rough_number(bits, random)).collect();
    let costs = Costs::new(&numbers[0], bits * 5 / 4, NonZeroU32::new(width).unwrap());
    let report = |plan| {
        let (time, means) = simulate(&numbers, width, plan, cores);
        let parts: Vec<_> = PARTS.iter().zip(means).collect();
        println!("{time:.3} units a bit: {plan:.2?}\n    {parts:.1?}");
        time
    };
    println!("{setting:?}: N = {:.0}", costs.orders_per_prime());
    let (mut plan, mut best) = (costs.plan, report(costs.plan));
    let changes: [fn(&mut Plan, f64); 8] = [
        |plan, by| plan.smooth_bits = (plan.smooth_bits + 2 * u32::from(by > 1.0) - 1).min(30),
        |plan, by| plan.first_orders *= by,
        |plan, by| plan.later_orders *= by,
        |plan, by| plan.least_gain *= by.sqrt(),
        |plan, by| plan.max_cost *= by,
        |plan, by| plan.max_prime *= by,
        |plan, by| plan.value_of_bit *= by,
        |plan, by| plan.least_value_of_root *= by * by,
    ];
    for step in setting.get(3).map_or(&[1.5, 1.3, 1.2][..], |_| &[]) {
        for (change, by) in changes.iter().flat_map(|c| [(c, *step), (c, 1.0 / step)]) {
            loop {
                let mut changed = plan;
                change(&mut changed, by);
                match simulate(&numbers, width, changed, cores).0 {
                    time if time < 0.997 * best => (plan, best) = (changed, time),
                    _ => break,
                }
            }
        }
    }
    report(plan);
}
