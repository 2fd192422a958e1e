use super::*;
use crate::Single;
use crate::testing::{Random, go_on, modulus, seconds};

/// For every shape that is the quickest for some size, the longest modulus that it takes beside so many spare bits.
fn longest(
    instructions: Instructions,
    terms: usize,
    spare: u32,
    random: &mut Random,
) -> Vec<Integer> {
    let shapes = Shape::all(instructions.width, terms).map(|(shape, _)| shape);
    let is_used =
        |shape: &Shape| Shape::holding(shape.bits(), instructions.width, terms) == Some(*shape);
    shapes
        .filter(is_used)
        .map(|shape| modulus(shape.bits() - spare, shape, random))
        .collect()
}

#[test]
fn powers_agree_with_gmp_in_every_shape() {
    let random = &mut Random(1);
    for instructions in Instructions::all() {
        for (base, spare) in [
            (2.into(), 19),
            ((-1_048_575).into(), 43),
            (-random.bits(99_000), 3),
        ] {
            for n in &longest(instructions, 1, spare, random) {
                let (base, e): (&Integer, _) = (&base, random.bits(30));
                let power = LikelySingle { instructions, n }.pow(base, &e, go_on);
                assert_eq!(
                    power,
                    Ok(base.clone().pow_mod(&e, n).ok()),
                    "{} bits",
                    n.significant_bits()
                );
            }
        }
    }
}

#[test]
fn long_and_trivial_powers_agree_with_gmp() {
    let random = &mut Random(2);
    let sparse = (Integer::from(1) << 2500u32) + 177u32;
    for instructions in Instructions::all() {
        for n in [&random.odd(1500).next_prime(), &sparse, &1_000_003.into()] {
            for base in [0.into(), (-1).into(), 3.into(), random.bits(2000)] {
                for e in [0.into(), 1.into(), Integer::from(n >> 1u32)] {
                    let power = LikelySingle { instructions, n }.pow(&base, &e, go_on);
                    assert_eq!(power, Ok(base.clone().pow_mod(&e, n).ok()));
                }
            }
        }
    }
}

#[test]
fn lucas_sequences_follow_their_recurrence_in_every_shape() {
    let random = &mut Random(3);
    for instructions in Instructions::all() {
        for n in &longest(instructions, 2, 4, random) {
            let (a, k) = (random.bits(n.significant_bits()), random.word() % 40);
            let step = |(v, w): (Integer, Integer), _| (w.clone(), (w * &a - v).modulo(n));
            let (expected, _) = (0..k).fold((2.into(), a.clone().modulo(n)), step);
            let value = LikelySingle { instructions, n }.lucas(&a, &k.into(), go_on);
            assert_eq!(value, Ok(Some(expected)), "{} bits", n.significant_bits());
        }
    }
}

#[test]
fn a_power_of_x_has_the_right_value_at_each_root() {
    let random = &mut Random(4);
    for instructions in Instructions::all() {
        for degree in [2usize, 3, 4, 5, 7, 13] {
            let terms = 3 * degree + 1;
            let moduli = longest(instructions, terms, terms.ilog2() + 3, random);
            for n in moduli.iter().filter(|n| n.significant_bits() < 12_000) {
                let roots: Vec<_> = (0..degree)
                    .map(|_| random.bits(n.significant_bits()))
                    .collect();
                let mut f = vec![Integer::from(1)];
                for root in &roots {
                    f.insert(0, Integer::new());
                    (0..f.len() - 1).for_each(|i| f[i] = (f[i].clone() - root * &f[i + 1]) % n);
                }
                let e = random.bits(24);
                let power = LikelySingle { instructions, n }.power_of_x(&f, &e, go_on);
                let power = power.unwrap().unwrap();
                for root in roots {
                    let horner = |sum: Integer, c| (sum * &root + c) % n;
                    let value = power.iter().rev().fold(Integer::new(), horner);
                    assert_eq!(value, root.pow_mod(&e, n).unwrap(), "degree {degree}");
                }
            }
        }
    }
}

#[test]
fn what_the_transforms_cannot_take_is_refused() {
    let (too_long, one) = (&((Integer::from(1) << 100_000u32) + 1u32), Integer::ONE);
    for instructions in Instructions::all() {
        let single = LikelySingle {
            instructions,
            n: too_long,
        };
        assert_eq!(single.pow(one, one, go_on), Ok(None));
        assert_eq!(single.lucas(one, one, go_on), Ok(None));
        let single = LikelySingle {
            instructions,
            n: &1_000_003.into(),
        };
        assert_eq!(
            single.power_of_x(&vec![one.clone(); 15], one, go_on),
            Ok(None)
        );
        assert_eq!(single.pow(one, one, || Err("stop")), Err("stop"));
    }
}

#[test]
#[ignore = "a measurement"]
fn speed_beside_exact_products() {
    crate::tune_gmp();
    let (random, instructions) = (&mut Random(1), Path::current().mclaughlin().unwrap());
    for bits in [600, 1024, 1500, 2048, 3072, 4096, 5000, 6000, 8192, 10_000] {
        let (n, a, e) = (&random.odd(bits), &random.bits(bits), &random.bits(bits));
        let (single, f) = (LikelySingle { instructions, n }, vec![a.clone(); 6]);
        let times = [
            seconds(|| {
                Single::new(n).map_or_else(|| a.clone().pow_mod(e, n).unwrap(), |s| s.pow(a, e))
            }),
            seconds(|| single.pow(&2.into(), e, go_on)),
            seconds(|| single.pow(a, e, go_on)),
            seconds(|| single.lucas(a, e, go_on)),
            seconds(|| single.power_of_x(&f, e, go_on)),
        ];
        let [exact, two, any, lucas, quintic] = times.map(|time| (time * 1e6) as u32);
        println!(
            "{bits} bits, in us: an exact power {exact}; of 2 {two}, of any base {any}, Lucas {lucas}, modulo a quintic {quintic}"
        );
    }
}
