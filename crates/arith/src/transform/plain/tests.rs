//! Long products against GMP, on every set of instructions.

use super::{Multiplier, Ring, Room, shapes};
use crate::kernel::Buffer;
use crate::testing::{Random, power_of_two};
use crate::transform::tests::{paths, time};
use rug::Integer;

fn wrapped(ring: &Ring, x: &Integer, y: &Integer) -> Option<Integer> {
    let mut transformed = Buffer::zeroed(ring.shape.length());
    ring.transform(y, &mut transformed);
    ring.multiply(x, &transformed, &mut Room::default())
}

#[test]
fn each_length_multiplies_modulo_its_number() {
    let mut random = Random(31);
    for (name, instructions) in paths() {
        for shape in shapes(instructions).take_while(|shape| shape.length() < 9000) {
            let ring = Ring::new(instructions, shape);
            let p = ring.bits() as u32;
            let modulus = power_of_two(p) + 1u32;
            let values = [
                0.into(),
                1.into(),
                power_of_two(p - 1) - 1u32,
                power_of_two(p / 2),
                power_of_two(p / 2) - 1u32,
                random.bits(p / 2),
                random.bits(p - 1),
            ];
            for (x, y) in values
                .iter()
                .flat_map(|x| values.iter().map(move |y| (x, y)))
            {
                let expected = Integer::from(x * y) % &modulus;
                assert!(wrapped(&ring, x, y) == Some(expected), "{name} {shape:?}");
            }
        }
    }
}

#[test]
fn digits_that_defeat_the_rounding_go_to_gmp() {
    let ring = Ring::holding(400_000).unwrap();
    let width = ring.digit_bits as u32;
    let ones = (power_of_two(200_000 / width * width) - 1u32) / (power_of_two(width) - 1u32);
    let x = ones * ((1u32 << (width - 1)) - 1);
    assert_eq!(wrapped(ring, &x, &x), None);
    assert!(Multiplier::default().prepare(&x, 400_000).times(&x) == x.clone().square());
}

#[test]
fn products_of_any_two_sizes_agree_with_gmp() {
    let (mut random, mut multiplier) = (Random(32), Multiplier::default());
    let sizes = [0, 1, 7999, 8000, 15_000, 23_000, 70_001, 1_500_000];
    for (a, b) in sizes.iter().flat_map(|&a| sizes.map(|b| (a, b))) {
        let (x, y) = (random.bits(a), random.bits(b));
        assert!(multiplier.product(&x, &y) == x * y, "{a} by {b} bits");
    }
}

#[test]
fn a_product_that_is_too_long_keeps_its_middle() {
    let (mut random, mut multiplier) = (Random(33), Multiplier::default());
    for bits in [100, 30_000, 50_000] {
        let bits = Multiplier::capacity(bits);
        let (x, y) = (random.bits(bits), random.bits(bits / 2));
        let middle = |product: Integer| product.keep_bits(bits) >> (bits / 2);
        let difference = middle(multiplier.prepare(&x, bits).times(&y)) - middle(x * y);
        assert!(difference.abs() <= 1);
    }
}

#[test]
#[ignore = "a measurement"]
fn speed_of_long_products() {
    crate::tune_gmp();
    let (mut random, mut multiplier) = (Random(34), Multiplier::default());
    for bits in [8, 10, 12, 16, 20, 32, 64, 256, 1024, 4096, 16_384].map(|size| 1024 * size) {
        let (x, y) = (random.bits(bits), random.bits(bits));
        let calls = 1 + 4_000_000 / bits as usize;
        let gmp = time(calls, || drop(Integer::from(&x * &y)));
        let ours = time(calls, || drop(multiplier.product(&x, &y)));
        let mut multiplicand = multiplier.prepare(&x, 2 * bits);
        let again = time(calls, || drop(multiplicand.times(&y)));
        println!("{bits} bits: GMP {gmp:.1} us, ours {ours:.1} us, and again {again:.1} us");
    }
}
