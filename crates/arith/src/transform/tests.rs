//! The transforms against GMP, on every set of instructions.

use super::special::{Form, max_bits};
use super::{Plan, Transform};
use crate::kernel::weighted::{Instructions, Shape};
use crate::testing::{Random, power_of_two};
use rug::Integer;
use std::time::Instant;

pub(super) fn paths() -> Vec<(&'static str, Instructions)> {
    let all = [
        ("portable", Some(Instructions::PORTABLE)),
        ("AVX2", Instructions::avx2()),
        ("AVX-512", Instructions::avx512()),
        ("AVX-512 model", Some(Instructions::AVX512_MODEL)),
    ];
    let usable = |(name, instructions): (_, Option<_>)| {
        if instructions.is_none() {
            eprintln!("this CPU cannot run the {name} transform");
        }
        Some((name, instructions?))
    };
    all.into_iter().filter_map(usable).collect()
}

fn shapes(instructions: Instructions, lengths: &[usize; 2]) -> impl Iterator<Item = Shape> {
    let range = lengths[0]..=lengths[1];
    Shape::all(instructions.width()).filter(move |shape| range.contains(&shape.length()))
}

/// The largest `k 2^m + c` that gets this shape.
fn largest(shape: Shape, k: u32, c: i32) -> Integer {
    (Integer::from(k) << (max_bits(shape, k) - k.ilog2())) + c
}

fn shortest(n: &Integer, instructions: Instructions) -> Transform {
    let plan = Plan::new(n, instructions, false).unwrap();
    plan.longer_than(0).unwrap()
}

/// Each operation once, so that each also works on another's output.
fn compute(transform: &Transform, x: &Integer, y: &Integer) -> Option<Integer> {
    let (mut x, y) = (transform.load(x), transform.load(y));
    transform.square_minus_two(&mut x);
    transform.multiply(&mut x, &transform.factor(&y), Some(&y));
    transform.square(&mut x);
    transform.store(&x)
}

fn expected(n: &Integer, x: &Integer, y: &Integer) -> Integer {
    let x = (Integer::from(x.square_ref()) - 2u32) % n;
    ((x * y - y) % n).square() % n
}

/// The residue whose digits are all as large as they can be, with the signs that `sign` gives.
fn widest_digits(transform: &Transform, sign: impl Fn(usize) -> bool) -> Integer {
    let (Form { k, m, .. }, length) = (transform.plan.form, transform.length());
    let bits = u64::from(m + k.ilog2());
    let mut parts = [Integer::new(), Integer::new()];
    for j in (0..length).rev() {
        let next_start = (bits * (j as u64 + 1)).div_ceil(length as u64) as u32;
        // Half the base for a negative digit, and one less for a positive one.
        parts[usize::from(sign(j))].set_bit(next_start - 1, true);
        if sign(j) {
            parts[0].set_bit((bits * j as u64).div_ceil(length as u64) as u32, true);
        }
    }
    let [negative, positive] = parts;
    (positive - negative) * k
}

fn check_largest(name: &str, instructions: Instructions, shape: Shape, k: u32, c: i32) {
    let n = largest(shape, k, c);
    let context = format!("{name}, {shape:?}, k = {k}, c = {c}");
    let transform = shortest(&n, instructions);
    assert_eq!(transform.shape, shape, "{context}");
    let mut random = Random(shape.length() as u64);
    let y = random.bits(n.significant_bits());
    let ordinary = [
        random.bits(n.significant_bits()),
        Integer::ZERO,
        Integer::from(&n - 1u32),
        Integer::from(&n >> 1u32),
    ];
    for x in ordinary {
        let found = compute(&transform, &x, &y);
        assert!(found == Some(expected(&n, &x, &y)), "{context}");
    }
    // These overflow the shortest transform. It has to notice, and a longer one has to be right.
    let signs: [fn(usize) -> bool; 3] = [|_| false, |j| j % 2 == 0, |j| j.count_ones() % 2 == 0];
    for sign in signs {
        let x = widest_digits(&transform, sign);
        let longer = || compute(&transform.longer()?, &x, &y);
        let found = compute(&transform, &x, &y).or_else(longer);
        assert!(found == Some(expected(&n, &x, &y)), "{context}");
    }
}

fn check_lengths(lengths: [usize; 2]) {
    for (name, instructions) in paths() {
        for (i, shape) in shapes(instructions, &lengths).enumerate() {
            let k = [3, 1023, 65_537, 5, (1 << 24) - 1][i % 5];
            let c = if i % 2 == 0 { 1 } else { -1 };
            for (k, c) in [(1, -1), (1, 1), (k, c), (k + 2, -c)] {
                check_largest(name, instructions, shape, k, c);
            }
        }
    }
}

#[test]
fn the_largest_number_of_each_short_length_agrees_with_gmp() {
    check_lengths([0, 8192]);
}

#[test]
#[ignore = "slow: every length up to the largest number that a certificate holds"]
fn the_largest_number_of_each_long_length_agrees_with_gmp() {
    check_lengths([8193, 229_376]);
}

#[test]
fn the_largest_mersenne_number_of_each_long_length_agrees_with_gmp() {
    for (name, instructions) in paths() {
        for shape in shapes(instructions, &[8193, 229_376]) {
            let n = largest(shape, 1, -1);
            let (transform, x) = (
                shortest(&n, instructions),
                Random(1).bits(n.significant_bits()),
            );
            let mut digits = transform.load(&x);
            transform.square(&mut digits);
            let (square, p) = (x.square(), n.significant_bits());
            let folded = (Integer::from(&square >> p) + square.keep_bits(p)) % &n;
            assert!(
                transform.store(&digits) == Some(folded),
                "{name}, {shape:?}"
            );
        }
    }
}

#[test]
fn any_size_and_any_k_agree_with_gmp() {
    let mut random = Random(2);
    for (name, instructions) in paths() {
        for k_bits in 1..40 {
            let (k, m) = (random.odd(k_bits), 8192 + random.word() as u32 % 8192);
            let n = (k << m)
                + if random.word().is_multiple_of(2) {
                    1
                } else {
                    -1
                };
            let (x, y) = (random.bits(m + 50), -random.bits(m));
            let found = compute(&shortest(&n, instructions), &x, &y);
            assert!(found == Some(expected(&n, &x, &y)), "{name}, {k_bits}, {m}");
        }
    }
}

#[test]
fn numbers_of_no_form_agree_with_gmp_at_the_largest_size_of_each_length() {
    let mut random = Random(3);
    for (name, instructions) in paths() {
        for shape in shapes(instructions, &[448, 4096]) {
            let bits = max_bits(shape, 1) - 72;
            // The second shares factors with many a 2^p - 1, and the third has a sparse inverse.
            let moduli = [
                random.odd(bits),
                random.odd(bits - 17) * (3 * 7 * 31 * 127),
                power_of_two(bits) - 3u32,
            ];
            for n in moduli {
                let (transform, y) = (shortest(&n, instructions), random.bits(bits));
                for x in [random.bits(bits), Integer::ZERO, Integer::from(-1)] {
                    let longer = || compute(&transform.longer()?, &x, &y);
                    let found = compute(&transform, &x, &y).or_else(longer);
                    assert!(found == Some(expected(&n, &x, &y)), "{name}, {shape:?}");
                }
            }
        }
    }
}

#[test]
fn two_threads_agree_with_gmp() {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build();
    let (pool, mut random) = (pool.unwrap(), Random(4));
    for (name, instructions) in paths() {
        let proth = (Integer::from(5) << 50_000u32) + 1u32;
        for n in [power_of_two(44_497) - 1u32, proth, random.odd(30_000)] {
            let plan = Plan::new(&n, instructions, true).unwrap();
            let transform = plan.longer_than(0).unwrap();
            let (x, y) = (random.bits(50_000), random.bits(50_000));
            let found = pool.install(|| compute(&transform, &x, &y));
            assert!(found == Some(expected(&n, &x, &y)), "{name}");
        }
    }
}

#[test]
fn digits_that_are_too_wide_are_noticed() {
    for (name, instructions) in paths() {
        let shape = shapes(instructions, &[1024, 1024]).next().unwrap();
        // From errors of about a half, to coefficients so large that every double is whole.
        for digit_bits in 23..29 {
            let n = power_of_two(digit_bits * 1024 + 1) - 1u32;
            let plan = Plan::new(&n, instructions, false).unwrap();
            let x = Random(5).bits(n.significant_bits());
            assert!(compute(&plan.with_shape(shape), &x, &x).is_none(), "{name}");
        }
    }
}

#[test]
fn a_digit_that_is_no_number_is_noticed() {
    for (name, instructions) in paths() {
        let transform = shortest(&(power_of_two(9689) - 1u32), instructions);
        for poison in [f64::NAN, f64::INFINITY, 1e300] {
            let mut x = transform.load(&Integer::from(3));
            x.words[77] = poison.to_bits();
            transform.square(&mut x);
            assert_eq!(transform.store(&x), None, "{name}");
        }
    }
}

#[test]
#[ignore = "a measurement"]
fn rounding_errors_by_length() {
    for (name, instructions) in paths().into_iter().take(2) {
        for shape in shapes(instructions, &[256, 229_376]).step_by(3) {
            let errors = [(1, -1), (1, 1), (3, 1), (1023, -1), (1 << 20 | 1, 1)].map(|(k, c)| {
                let n = largest(shape, k, c);
                let transform = shortest(&n, instructions);
                let mut x = transform.load(&Random(6).bits(n.significant_bits()));
                (0..(1 << 23) / shape.length()).for_each(|_| transform.square(&mut x));
                x.error
            });
            println!("{name}, {} digits: {errors:.3?}", shape.length());
        }
    }
}

/// The least time of a few batches, in microseconds for each call.
pub(super) fn time(calls: usize, mut call: impl FnMut()) -> f64 {
    let batch = |_| {
        let start = Instant::now();
        (0..calls).for_each(|_| call());
        start.elapsed().as_secs_f64() * 1e6 / calls as f64
    };
    (0..10).map(batch).fold(f64::MAX, f64::min)
}

#[test]
#[ignore = "a measurement"]
fn speed_by_length() {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build();
    let (pool, mut random) = (pool.unwrap(), Random(7));
    for bits in [
        4096, 8192, 22_700, 42_294, 86_243, 216_091, 320_000, 620_000, 1_257_787,
    ] {
        let (x, calls) = (random.bits(bits), 8_000_000 / bits as usize);
        let gmp = time(calls / 4, || drop(Integer::from(x.square_ref())));
        println!("{bits} bits: GMP squares in {gmp:.1} us");
        for (name, instructions) in paths().into_iter().filter(|path| path.0 != "AVX-512 model") {
            let square = |n: &Integer, two_threads| {
                let transform = Plan::new(n, instructions, two_threads)?.longer_than(0)?;
                let mut x = transform.load(&x);
                let time = pool.install(|| time(calls, || transform.square(&mut x)));
                Some((transform.length(), time))
            };
            let [minus, plus] = [-1, 1].map(|c| power_of_two(bits) + c);
            println!(
                "  {name}: 2^m-1 {:.1?}, 2^m+1 {:.1?}, on two threads {:.1?}, no form {:.1?}",
                square(&minus, false),
                square(&plus, false),
                square(&plus, true),
                square(&random.odd(bits), false),
            );
        }
    }
}
