//! Many modular powers, side by side on the lanes where that pays. They stop promptly however large
//! the numbers are.

use crate::number::modulus::Modulus;
use crate::stop::{Monitor, Stop};
use primeproof_arith::{LANES, Lanes, LikelySingle, Path, SmallPower};
use rug::Integer;

/// Each base to the same power, which is not negative, modulo the same odd `n >= 3`.
fn of_each(
    bases: &[i32],
    exponent: &Integer,
    n: &Integer,
    monitor: &dyn Monitor,
) -> Result<Vec<Integer>, Stop> {
    let mut powers = Vec::new();
    for bases in bases.chunks(LANES) {
        let (go_on, long) = (
            || monitor.check(),
            bases.iter().map(|&base| Integer::from(base)),
        );
        if !Lanes::pay_for(bases.len(), n.significant_bits()) {
            for base in long {
                powers.push(Modulus::new(n).pow(&base.modulo(n), exponent, monitor)?);
            }
        } else if let Some(found) = Lanes::powers_of_short(bases, exponent, n, go_on)? {
            powers.extend(found);
        } else {
            let lanes = Lanes::new(&vec![n; bases.len()]);
            let bases = lanes.load(&Vec::from_iter(long));
            powers.extend(lanes.store(&lanes.pow(&bases, exponent, go_on)?));
        }
    }
    Ok(powers)
}

/// For each odd `n >= 3`, whether `2^((n-1)/2) = ±1 (mod n)`, as it is for every odd prime.
pub(crate) fn euler_base_two(
    numbers: &[Integer],
    monitor: &dyn Monitor,
) -> Result<Vec<bool>, Stop> {
    let mut powers = Vec::new();
    for numbers in numbers.chunks(LANES) {
        let halves: Vec<_> = numbers.iter().map(|n| Integer::from(n >> 1u32)).collect();
        if Lanes::pay_for(numbers.len(), numbers[0].significant_bits()) {
            let lanes = Lanes::new(&Vec::from_iter(numbers));
            powers.extend(lanes.store(&lanes.pow_of_two(&halves, || monitor.check())?));
        } else {
            for (n, half) in numbers.iter().zip(&halves) {
                powers.push(Modulus::new(n).pow(&2.into(), half, monitor)?);
            }
        }
    }
    Ok(are_plus_or_minus_one(powers, numbers))
}

fn are_plus_or_minus_one(powers: Vec<Integer>, numbers: &[Integer]) -> Vec<bool> {
    let passes = |(power, n): (Integer, &Integer)| power == 1 || power + 1u32 == *n;
    powers.into_iter().zip(numbers).map(passes).collect()
}

/// One power, for a caller that checks it: see [`SmallPower::likely`].
pub(crate) fn likely(
    base: &Integer,
    exponent: &Integer,
    n: &Integer,
    monitor: &dyn Monitor,
) -> Result<Integer, Stop> {
    if let Some(single) = LikelySingle::for_powers(n)
        && let Some(power) = single.pow(base, exponent, || monitor.check())?
    {
        return Ok(power);
    }
    Modulus::new(n).pow(&base.clone().modulo(n), exponent, monitor)
}

/// [`Modulus::lucas`] for such a caller.
pub(crate) fn likely_lucas(
    a: &Integer,
    k: &Integer,
    n: &Integer,
    monitor: &dyn Monitor,
) -> Result<Integer, Stop> {
    if let Some(single) = LikelySingle::for_powers(n)
        && let Some(v) = single.lucas(a, k, || monitor.check())?
    {
        return Ok(v);
    }
    Modulus::new(n).lucas(a, k, monitor)
}

/// [`of_each`] for such a caller.
pub(crate) fn likely_of_each(
    bases: &[i32],
    exponent: &Integer,
    n: &Integer,
    monitor: &dyn Monitor,
) -> Result<Vec<Integer>, Stop> {
    let power = |&base| SmallPower { base, exponent, n };
    match by_transforms(&Vec::from_iter(bases.iter().map(power)), monitor)? {
        Some(powers) => Ok(powers),
        None => of_each(bases, exponent, n, monitor),
    }
}

/// [`euler_base_two`] for a caller that can afford to miss a prime.
pub(crate) fn likely_euler_base_two(
    numbers: &[Integer],
    monitor: &dyn Monitor,
) -> Result<Vec<bool>, Stop> {
    let halves: Vec<_> = numbers.iter().map(|n| Integer::from(n >> 1u32)).collect();
    let base = 2;
    let power = |(n, exponent)| SmallPower { base, exponent, n };
    let powers: Vec<_> = numbers.iter().zip(&halves).map(power).collect();
    match by_transforms(&powers, monitor)? {
        Some(powers) => Ok(are_plus_or_minus_one(powers, numbers)),
        None => euler_base_two(numbers, monitor),
    }
}

/// `None` if another way is quicker.
fn by_transforms(
    powers: &[SmallPower],
    monitor: &dyn Monitor,
) -> Result<Option<Vec<Integer>>, Stop> {
    let Some(SmallPower { n, .. }) = powers.first() else {
        return Ok(None);
    };
    // One power on all the lanes takes less time than two on a lane each.
    if 2 * powers.len() <= Path::current().width() && LikelySingle::for_powers(n).is_some() {
        let lone =
            |power: &SmallPower| likely(&power.base.into(), power.exponent, power.n, monitor);
        return powers.iter().map(lone).collect::<Result<_, _>>().map(Some);
    }
    match SmallPower::pays_for(n.significant_bits()) {
        true => SmallPower::likely(powers, || monitor.check()),
        false => Ok(None),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::number::random::Random;
    use crate::number::testing::{Unlimited, is_prime};

    #[test]
    fn batches_of_any_length_agree_with_gmp() {
        let mut random = Random::new("powers", &Integer::ZERO);
        let (n, e) = (random.bits(300) | 1u32, random.bits(300));
        for count in [0, 1, 8, 9, 21] {
            let bases: Vec<_> = (0..count)
                .map(|_| random.bits(32).to_i32_wrapping())
                .collect();
            let expected = bases
                .iter()
                .map(|&base| Integer::from(base).pow_mod(&e, &n).unwrap());
            assert_eq!(of_each(&bases, &e, &n, &Unlimited), Ok(expected.collect()));
        }
        let numbers: Vec<_> = (3..1100).step_by(2).map(Integer::from).collect();
        let expected = numbers
            .iter()
            .map(|n| is_prime(n) || *n == 341 || *n == 561);
        assert_eq!(euler_base_two(&numbers, &Unlimited), Ok(expected.collect()));
    }

    #[test]
    fn likely_powers_agree_with_gmp_on_both_sides_of_every_threshold() {
        let mut random = Random::new("likely powers", &Integer::ZERO);
        for bits in [300, 1800, 2400, 4700] {
            let n = ((Integer::from(1) << bits) - random.bits(bits - 1)) | 1u32;
            let (a, e) = (random.below(&n), random.bits(200));
            let by_gmp = |base: Integer| base.pow_mod(&e, &n).unwrap();
            assert_eq!(
                likely(&-a.clone(), &e, &n, &Unlimited),
                Ok(by_gmp(-a.clone()))
            );
            let exact = Modulus::new(&n).lucas(&a, &e, &Unlimited);
            assert_eq!(likely_lucas(&a, &e, &n, &Unlimited), exact);
            for count in [0, 1, 3, 4, 9] {
                let bases: Vec<i32> = (0..count).map(|i| 1001 * i - 7).collect();
                let expected = bases.iter().map(|&base| by_gmp(base.into())).collect();
                assert_eq!(likely_of_each(&bases, &e, &n, &Unlimited), Ok(expected));
            }
        }
    }
}
