//! Every kernel against GMP's plain integer arithmetic.

use crate::divisors::TrialDivisors;
use crate::euclid::first_remainder_at_most;
use crate::kernel::{HEADROOM, Kernel};
use crate::lanes::{LANES, Lanes, MAX_WEIGHT, Residues};
use crate::path::Path;
use crate::single::Single;
use crate::testing::{Random, power_of_two};
use rug::Integer;
use std::time::Instant;

pub(crate) fn kernels() -> Vec<(String, &'static dyn Kernel)> {
    let mut kernels = Vec::new();
    for path in [Path::Portable, Path::Avx2, Path::Ifma] {
        match path.kernel() {
            Some(kernel) => kernels.push((format!("{path:?}"), kernel)),
            None => eprintln!("this CPU cannot run the {path:?} kernel"),
        }
    }
    #[cfg(target_arch = "x86_64")]
    kernels.push(("Ifma model".into(), &crate::kernel::ifma_model::Model));
    kernels
}

/// The first and the last size of every shape up to `max` bits.
fn boundary_sizes(kernel: &dyn Kernel, max: u32) -> Vec<u32> {
    let shape = |bits: u32| kernel.shape(bits + HEADROOM);
    let at_edge = |&bits: &u32| shape(bits) != shape(bits + 1) || shape(bits) != shape(bits - 1);
    [2, 3, 64, max]
        .into_iter()
        .chain((4..max).filter(at_edge))
        .collect()
}

/// The number whose every `radix`-bit digit is `digit`, cut to `bits`.
fn repeated(digit: u64, radix: u32, bits: u32) -> Integer {
    let ones = (power_of_two(bits.next_multiple_of(radix)) - 1u32) / (power_of_two(radix) - 1u32);
    (ones * digit).keep_bits(bits)
}

/// Moduli of all ones, just over a power of two, with the largest balanced limbs, shorter, and random.
fn moduli(random: &mut Random, bits: u32, radix: u32) -> Vec<Integer> {
    let top = power_of_two(bits - 1) | 1u32;
    vec![
        power_of_two(bits) - 1u32,
        top.clone(),
        repeated((1 << (radix - 1)) - 1, radix, bits) | &top,
        repeated((1 << (radix - 1)) + 1, radix, bits) | &top,
        Integer::from(3),
        random.odd(bits / 2 + 1),
        random.odd(bits),
        random.odd(bits),
    ]
}

/// 0, 1, n-1, random, and values whose Montgomery form has the largest limbs.
fn operand(random: &mut Random, kernel: &dyn Kernel, bits: u32, n: &Integer, kind: u64) -> Integer {
    let shape = kernel.shape(bits + HEADROOM);
    let stored_as = |digit: u64| {
        let r = power_of_two(shape.radix * shape.limbs as u32);
        repeated(digit, shape.radix, n.significant_bits() - 1) * r.invert(n).unwrap() % n
    };
    match kind {
        0 => Integer::new(),
        1 => Integer::from(1),
        2 => Integer::from(n - 1u32),
        3 => stored_as((1 << (shape.radix - 1)) - 1),
        4 => stored_as(u64::MAX >> (64 - shape.radix)),
        _ => random.bits(bits + 8) % n,
    }
}

fn check_operations(
    name: &str,
    kernel: &'static dyn Kernel,
    bits: u32,
    random: &mut Random,
    kinds: &[u64],
) {
    let moduli = moduli(random, bits, kernel.shape(bits + HEADROOM).radix);
    let lanes = Lanes::with_kernel(kernel, &moduli.iter().collect::<Vec<_>>());
    for &kind in kinds {
        let mut pick = |n, kind| operand(random, kernel, bits, n, kind);
        let a: Vec<_> = moduli.iter().map(|n| pick(n, kind)).collect();
        let b: Vec<_> = (0..)
            .zip(&moduli)
            .map(|(i, n)| pick(n, (kind + i / 4 * i) % 7))
            .collect();
        let check = |what: &str, got, f: fn(Integer, &Integer) -> Integer| {
            let want: Vec<_> = (0..LANES)
                .map(|i| f(a[i].clone(), &b[i]).modulo(&moduli[i]))
                .collect();
            assert!(
                lanes.store(&got) == want,
                "{name}: {what}, {bits} bits, kind {kind}"
            );
        };
        let (x, y, mut out) = (lanes.load(&a), lanes.load(&b), lanes.zero());
        check("load", x.clone(), |a, _| a);
        lanes.mul(&mut out, &x, &y);
        check("mul", out.clone(), |a, b| a * b);
        lanes.square(&mut out, &x);
        check("square", out.clone(), |a, _| a.square());
        lanes.sub_assign(&mut out, &y);
        lanes.add_assign(&mut out, &x);
        lanes.square_assign(&mut out);
        check("lazy sums", out.clone(), |a, b| {
            (a.clone().square() - b + a).square()
        });
        let (mut sum, mut term) = (lanes.wide(), lanes.wide());
        lanes.square_wide(&mut term, &x);
        (0..11).for_each(|_| lanes.sub_wide(&mut sum, &term));
        lanes.mul_wide(&mut term, &x, &y);
        lanes.add_wide(&mut sum, &term);
        lanes.reduce(&mut out, &sum);
        check("wide sums", out, |a, b| a.clone() * b - a.square() * 11u32);
    }
}

fn go_on() -> Result<(), ()> {
    Ok(())
}

#[test]
fn operations_match_gmp_at_every_limb_count_of_key_sizes() {
    for (name, kernel) in kernels() {
        let mut random = Random(1);
        for bits in boundary_sizes(kernel, 4200) {
            check_operations(&name, kernel, bits, &mut random, &[0, 1, 2, 3, 4, 5]);
        }
    }
}

/// Past the key sizes, one kind of operand at each size is enough.
fn check_long_operations(stride: usize) {
    for path in [Path::Portable, Path::Avx2, Path::Ifma] {
        let (Some(kernel), mut random) = (path.kernel(), Random(1)) else {
            continue;
        };
        let sizes = boundary_sizes(kernel, path.max_bits());
        let long = sizes.into_iter().filter(|&bits| bits > 4200);
        for bits in long.step_by(stride) {
            let kind = 3 + u64::from(bits) % 3;
            check_operations(&format!("{path:?}"), kernel, bits, &mut random, &[kind]);
        }
    }
}

#[test]
fn operations_match_gmp_at_some_greater_limb_counts() {
    check_long_operations(37);
}

#[test]
#[ignore = "slow: `just test-slow`"]
fn operations_match_gmp_at_every_greater_limb_count() {
    check_long_operations(1);
}

/// The number whose limbs are the greatest or the least, as the bits of `pattern` say, round and round.
fn extreme(kernel: &dyn Kernel, bits: u32, pattern: u8) -> Integer {
    let radix = kernel.shape(bits + HEADROOM).radix;
    let (least, greatest) = match kernel.balanced() {
        true => (1 - power_of_two(radix - 1), power_of_two(radix - 1) - 1u32),
        false => (Integer::new(), power_of_two(radix) - 1u32),
    };
    let limb = |i: u32| [&least, &greatest][usize::from(pattern >> (i % 8) & 1)];
    let limbs = (0..bits.div_ceil(radix)).rev().map(limb);
    let number = limbs.fold(Integer::new(), |high, limb| (high << radix) + limb);
    number.keep_bits(bits - 1)
}

/// Karatsuba's sums and differences of limbs are greatest when the extremes come in a short period.
/// Each lane has one such pattern in its operands, in its quotient, and in `n` or in `-1/n`.
fn check_extreme_limbs(name: &str, kernel: &'static dyn Kernel, bits: u32) {
    const PATTERNS: [u8; LANES] = [0xff, 0x55, 0xaa, 0x33, 0x66, 0x99, 0x11, 0x00];
    let (shape, top) = (kernel.shape(bits + HEADROOM), power_of_two(bits - 1));
    let extremes = PATTERNS.map(|pattern| extreme(kernel, bits, pattern));
    let plain = extremes.clone().map(|n| n | 1u32);
    let inverted = plain.clone().map(|n| (-n).invert(&top).unwrap());
    for moduli in [plain, inverted].map(|moduli| moduli.map(|n| n + &top)) {
        let lanes = Lanes::with_kernel(kernel, &moduli.each_ref());
        let r = power_of_two(shape.radix * shape.limbs as u32);
        let units = moduli.each_ref().map(|n| r.clone().invert(n).unwrap());
        let stored_as = |limbs: &dyn Fn(usize) -> Integer| -> [Integer; LANES] {
            std::array::from_fn(|i| limbs(i) * &units[i] % &moduli[i])
        };
        let check = |what, got: &Residues, a: &[Integer], b: &[Integer]| {
            let want = (0..LANES).map(|i| Integer::from(&a[i] * &b[i]) % &moduli[i]);
            let same = want.eq(lanes.store(got));
            assert!(same, "{name}: {what}, {bits} bits");
        };
        let a = stored_as(&|i| extremes[i].clone());
        let (x, mut out) = (lanes.load(&a), lanes.zero());
        lanes.square(&mut out, &x);
        check("square", &out, &a, &a);
        out.clone_from(&x);
        lanes.square_and_double(&mut out, u8::MAX);
        check("doubled square", &out, &a, &a.clone().map(|a| a * 2u32));
        for turn in [0, 1, 3] {
            let other = |i: usize| extremes[(i + turn) % LANES].clone();
            let b = stored_as(&other);
            lanes.mul(&mut out, &x, &lanes.load(&b));
            check("product", &out, &a, &b);
            let b = stored_as(&|i| (-other(i) * &moduli[i]).keep_bits(bits - 1));
            lanes.mul(&mut out, &lanes.load(&units), &lanes.load(&b));
            check("quotient", &out, &units, &b);
        }
    }
}

/// The fullest size of each shape up to `max` bits, and the emptiest.
fn check_extreme_limbs_up_to(max: u32, stride: usize) {
    for (name, kernel) in kernels() {
        let path = if kernel.balanced() {
            Path::Avx2
        } else {
            Path::Ifma
        };
        let sizes = boundary_sizes(kernel, max.min(path.max_bits()));
        let radix = |bits| kernel.shape(bits + HEADROOM).radix;
        for (i, bits) in sizes.into_iter().enumerate().skip(2) {
            // The sums come closest to their bounds where the radix changes, and at the end.
            if i % stride == 0 || i == 3 || radix(bits) != radix(bits + 1) {
                check_extreme_limbs(&name, kernel, bits);
            }
        }
    }
}

#[test]
fn extreme_limbs_match_gmp() {
    check_extreme_limbs_up_to(4200, 1);
    check_extreme_limbs_up_to(u32::MAX, 199);
}

#[test]
#[ignore = "slow: `just test-slow`"]
fn extreme_limbs_match_gmp_at_every_limb_count() {
    check_extreme_limbs_up_to(u32::MAX, 1);
}

#[test]
fn the_heaviest_values_reduce() {
    for (name, kernel) in kernels() {
        for bits in boundary_sizes(kernel, 1600) {
            let n = power_of_two(bits) - 1u32;
            let lanes = Lanes::with_kernel(kernel, &[&n]);
            let r = power_of_two(bits + HEADROOM).invert(&n).unwrap();
            for a in [Integer::from(&n - &r), Random(2).bits(bits)] {
                let (mut x, mut up, mut down) = (lanes.splat(&a), lanes.zero(), lanes.zero());
                lanes.square_assign(&mut x);
                for _ in 0..MAX_WEIGHT.isqrt() {
                    lanes.add_assign(&mut up, &x);
                    lanes.sub_assign(&mut down, &x);
                }
                let (mut product, mut negated) = (lanes.wide(), lanes.wide());
                lanes.mul_wide(&mut product, &up, &down);
                lanes.sub_wide(&mut negated, &product);
                lanes.reduce(&mut x, &negated);
                let want = a.square().square() * MAX_WEIGHT % &n;
                assert!(lanes.store(&x) == [want], "{name}: {bits} bits");
            }
        }
    }
}

#[test]
#[should_panic(expected = "too many unreduced sums")]
fn an_overweight_product_is_refused() {
    let lanes = Lanes::new(&[&Integer::from(101)]);
    let (one, mut sum) = (lanes.splat(Integer::ONE), lanes.zero());
    (0..=MAX_WEIGHT.isqrt()).for_each(|_| lanes.add_assign(&mut sum, &one));
    lanes.square_assign(&mut sum);
}

#[test]
fn powers_and_gathers_match_gmp_with_any_number_of_lanes() {
    let mut random = Random(3);
    for (name, kernel) in kernels() {
        for (count, bits) in (1..=LANES).zip([70, 9, 131, 256, 1024, 521, 64, 700]) {
            let moduli: Vec<_> = (0..count as u32).map(|i| random.odd(bits - i)).collect();
            let values: Vec<_> = (0..count as u32)
                .map(|i| random.bits(bits - 2 * i))
                .collect();
            let lanes = Lanes::with_kernel(kernel, &moduli.iter().collect::<Vec<_>>());
            let each = |f: &dyn Fn(Integer, &Integer) -> Integer| -> Vec<_> {
                values
                    .iter()
                    .cloned()
                    .zip(&moduli)
                    .map(|(v, n)| f(v, n))
                    .collect()
            };
            let x = lanes.load(&values);
            for e in [
                Integer::new(),
                Integer::from(1),
                power_of_two(40),
                random.bits(bits),
            ] {
                let want = each(&|v, n| v.pow_mod(&e, n).unwrap());
                assert_eq!(
                    lanes.store(&lanes.pow(&x, &e, go_on).unwrap()),
                    want,
                    "{name}"
                );
            }
            let want = each(&|v, n| Integer::from(2).pow_mod(&v, n).unwrap());
            assert_eq!(
                lanes.store(&lanes.pow_of_two(&values, go_on).unwrap()),
                want,
                "{name}"
            );
            let mut mixed = lanes.zero();
            lanes.gather(&mut mixed, |lane| (lane % 3 != 1).then_some(&x));
            let mut want = each(&|v, n| v % n);
            want.iter_mut()
                .skip(1)
                .step_by(3)
                .for_each(|v| *v = Integer::new());
            assert_eq!(lanes.store(&mixed), want, "{name}");
        }
    }
}

#[test]
fn single_powers_and_lucas_sequences_match_gmp_at_every_length() {
    let mut random = Random(8);
    for (name, kernel) in kernels() {
        let vectors = if name.ends_with("model") {
            1..=4
        } else {
            1..=24
        };
        // The fullest vectors, nearly the emptiest, and a size between.
        for bits in vectors.flat_map(|k| [416 * k - 56, 416 * k - 410, 416 * k - 300]) {
            for n in moduli(&mut random, bits, 52) {
                let Some(single) = Single::with_kernel(kernel, &n, 2) else {
                    assert!(!name.starts_with("Ifma"));
                    continue;
                };
                for a in [0.into(), 1.into(), n.clone() - 1u32, random.bits(bits) % &n] {
                    for e in [0.into(), power_of_two(5), random.bits(24)] {
                        let want = a.clone().pow_mod(&e, &n).unwrap();
                        assert!(single.pow(&a, &e) == want, "{name}, {bits} bits");
                    }
                    let (k, mut want) = (random.word() % 30, (Integer::from(2), a.clone()));
                    for _ in 0..k {
                        want = (want.1.clone(), (want.1 * &a - want.0).modulo(&n));
                    }
                    assert!(
                        single.lucas_pair(&a, &k.into()) == want,
                        "{name}, {bits} bits"
                    );
                }
            }
        }
    }
}

#[test]
fn the_longest_single_sums_fit() {
    let mut random = Random(9);
    for (name, kernel) in kernels() {
        // Each headroom fills the last limb at one of these sizes.
        for (bits, terms) in (340..=364).flat_map(|bits| [(bits, 2), (bits, 8), (bits, 32)]) {
            for n in moduli(&mut random, bits, 52) {
                let Some(single) = Single::with_kernel(kernel, &n, terms) else {
                    assert!(!name.starts_with("Ifma"));
                    continue;
                };
                let mut want = random.bits(bits);
                let mut x = single.load(&want);
                for _ in 0..4 {
                    let mut sum = single.load(&Integer::ZERO);
                    for _ in 0..terms / 2 {
                        let before = sum.clone();
                        single.product(&mut sum, &x, &x, &before);
                    }
                    single.double(&mut sum);
                    (x, want) = (sum, want.square() * terms % &n);
                }
                assert!(single.store(&x) == want, "{name}, {bits} bits");
            }
        }
    }
}

#[test]
fn trial_division_misses_no_divisor_and_names_few_others() {
    let mut random = Random(7);
    let primes_from = |start: u32| {
        let next = |p: &Integer| Some(p.clone().next_prime());
        let primes = std::iter::successors(Some(start.into()), next).skip(1);
        primes.map(|p| p.to_u32().unwrap())
    };
    let limit = 1 << TrialDivisors::MAX_BITS;
    let largest = primes_from(limit - 5000).take_while(|&p| p < limit);
    let primes: Vec<u32> = primes_from(2).take(301).chain(largest).collect();
    for (name, kernel) in kernels() {
        let Some(divisors) = TrialDivisors::with_kernel(kernel, &primes) else {
            continue;
        };
        for bits in [2, 60, 102, 103, 204, 206, 1024, 3000, 100_000] {
            for centre in [random.odd(bits), power_of_two(bits) - 1u32] {
                let mut offsets = vec![Integer::new(), power_of_two(bits / 2) - 1u32];
                for &p in primes.iter().step_by(7) {
                    let multiple = random.bits((bits / 2).saturating_sub(26)) * p;
                    offsets.push(multiple.clone() + centre.mod_u(p));
                    offsets.push(multiple + p - centre.mod_u(p));
                }
                let offsets: Vec<&Integer> = offsets.iter().collect();
                let found = TrialDivisors::suspects([&divisors], 0..u32::MAX, &centre, &offsets);
                for (t, found) in offsets.into_iter().zip(found) {
                    let product = centre.clone().square() - t * t;
                    let divisors = primes.iter().filter(|&&p| product.is_divisible_u(p));
                    assert!(
                        divisors.clone().all(|p| found.contains(p)),
                        "{name}, {bits}"
                    );
                    assert!(
                        product == 0
                            || found.len() <= 2 * divisors.count() + 200 / bits as usize + 2
                    );
                }
            }
        }
    }
}

#[test]
fn the_partial_gcd_stops_where_plain_euclid_does() {
    let mut random = Random(5);
    for round in 0..3000 {
        let bits = 2 + (random.word() % 900) as u32;
        let a = random.odd(bits);
        let b = random.bits(if round % 5 == 0 { bits / 3 } else { bits }) % &a;
        let mut remainders = vec![a.clone(), b.clone()];
        while let [.., x, y] = &remainders[..]
            && !y.is_zero()
        {
            remainders.push(Integer::from(x % y));
        }
        let exact = remainders[random.word() as usize % remainders.len()].clone();
        let below = Integer::from(&exact - 1u32).abs();
        for bound in [exact, below, a.clone().sqrt(), Integer::new()] {
            let want = remainders[1..].iter().find(|r| **r <= bound).unwrap();
            assert_eq!(first_remainder_at_most(&a, &b, &bound), *want);
        }
    }
}

#[test]
#[ignore = "a measurement: prints GMP's time for a power over that of one lane"]
fn speed_by_size() {
    let mut random = Random(6);
    for bits in [
        128, 256, 512, 1024, 1536, 2048, 3072, 4096, 10_000, 20_000, 50_000,
    ] {
        let (n, e) = (random.odd(bits), random.bits(bits.min(400_000 / bits + 50)));
        let bases: Vec<_> = (0..LANES).map(|_| random.bits(bits)).collect();
        let (mut best, mut results) = ([f64::MAX; 2], [vec![], vec![]]);
        for side in (0..30).map(|turn| turn % 2) {
            let start = Instant::now();
            results[side] = match side {
                0 => bases
                    .iter()
                    .map(|b| b.clone().pow_mod(&e, &n).unwrap())
                    .collect(),
                _ => {
                    let lanes = Lanes::new(&[&n; LANES]);
                    lanes.store(&lanes.pow(&lanes.load(&bases), &e, go_on).unwrap())
                }
            };
            best[side] = best[side].min(start.elapsed().as_secs_f64());
        }
        assert_eq!(results[0], results[1]);
        let per_bit = 1e9 * best[1] / f64::from(e.significant_bits()) / LANES as f64;
        println!(
            "{bits:6} bits: {:.2} ({per_bit:.0} ns per lane and exponent bit)",
            best[0] / best[1]
        );
    }
}
