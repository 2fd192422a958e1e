use super::*;
use crate::Lanes;
use crate::testing::{Random, go_on, modulus, radix, seconds};

fn by_gmp(power: &SmallPower) -> Integer {
    Integer::from(power.base)
        .pow_mod(power.exponent, power.n)
        .unwrap()
}

#[test]
fn every_shape_agrees_with_gmp_on_the_longest_moduli_that_it_takes() {
    let random = &mut Random(1);
    let bases = [2, -1_048_575, 3, 0, -1, 32_749, -8, 1];
    let shapes = Shape::all(1, 1).map(|(shape, _)| shape);
    for (shape, bases) in shapes.flat_map(|shape| [(shape, bases), (shape, [2; 8])]) {
        let largest_factor = |base: i32| if base == 2 { 128 } else { base.unsigned_abs() };
        let room = |base| 2 * (32 - largest_factor(base).leading_zeros()) + 3;
        let moduli = bases.map(|base| modulus(shape.bits() - room(base), shape, random));
        let exponents = [40, 41, 3, 5, 9, 30, 0, 7].map(|bits| random.bits(bits));
        let power = |i: usize| SmallPower {
            base: bases[i],
            exponent: &exponents[i],
            n: &moduli[i],
        };
        let powers: Vec<_> = (0..8).map(power).collect();
        assert!(
            powers
                .iter()
                .all(|power| power.bits() == Some(shape.bits()))
        );
        let expected: Vec<_> = powers.iter().map(by_gmp).collect();
        for instructions in Instructions::all() {
            let width = instructions.width;
            let values = side_by_side(instructions, shape, &powers[..width], &go_on).unwrap();
            assert_eq!(values.unwrap(), expected[..width], "{shape:?}");
        }
    }
}

#[test]
fn long_powers_in_any_number_agree_with_gmp() {
    let random = &mut Random(2);
    // The last one has few digits that are not zero.
    let sparse = (Integer::from(1) << 2500u32) + 177u32;
    for n in [
        &modulus(2900, Shape::holding(2940, 1, 1).unwrap(), random),
        &sparse,
    ] {
        let exponent = &Integer::from(n >> 1u32);
        let power = |base| SmallPower { base, exponent, n };
        let powers = [-65_498, -4, 8, 2, -3, 5, 13, -7, 32_749].map(power);
        let has_lanes = Path::current() != Path::Portable;
        let expected = has_lanes.then(|| powers.iter().map(by_gmp).collect());
        assert_eq!(SmallPower::likely(&powers, go_on), Ok(expected));
    }
}

#[test]
fn what_the_transforms_cannot_take_is_refused() {
    let r = radix(Shape::holding(1, 1, 1).unwrap());
    let factor = (3..).find(|&p| r.is_divisible_u(p)).unwrap();
    let too_long = (Integer::from(1) << 100_000u32) + 1u32;
    for (base, n) in [(2, &factor.into()), (2, &too_long), (1 << 20, &5.into())] {
        let power = SmallPower {
            base,
            exponent: n,
            n,
        };
        assert_eq!(SmallPower::likely(&[power], go_on), Ok(None));
    }
}

#[test]
#[ignore = "a measurement"]
fn speed_beside_the_lanes() {
    crate::tune_gmp();
    let (random, width) = (&mut Random(1), Path::current().width());
    for bits in [
        1600, 2048, 2500, 2900, 3400, 4096, 4600, 5200, 6000, 8192, 10_000,
    ] {
        let shape = Shape::holding(bits + 19, 1, 1).unwrap();
        let moduli: Vec<_> = (0..width).map(|_| modulus(bits, shape, random)).collect();
        let power = |n| SmallPower {
            base: 2,
            exponent: n,
            n,
        };
        let powers: Vec<_> = moduli.iter().map(power).collect();
        let ours = seconds(|| SmallPower::likely(&powers, go_on));
        let lanes = seconds(|| Lanes::new(&Vec::from_iter(&moduli)).pow_of_two(&moduli, go_on));
        let [ours, lanes] = [ours, lanes].map(|time| time * 1e6 / width as f64);
        println!("{bits} bits: {ours:.0} us a power by {shape:?}, {lanes:.0} us on the lanes");
    }
}
