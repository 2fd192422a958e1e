//! Modular powers in batches.

use crate::{LANES, Lanes, Path, Residues};
use rug::Integer;

impl Lanes {
    /// `base^exponent` in every lane, by sliding windows.
    ///
    /// # Panics
    /// If the exponent is negative.
    pub fn pow(&self, base: &Residues, exponent: &Integer) -> Residues {
        assert!(!exponent.is_negative());
        let mut next = exponent.significant_bits();
        let cost = |window: &u32| (1 << (window - 1)) + next / (window + 1);
        let window = (1..=7).min_by_key(cost).unwrap_or(1);
        let (mut odd_powers, mut square) = (vec![base.clone()], base.clone());
        self.square_assign(&mut square);
        for i in 1..1 << (window - 1) {
            odd_powers.push(odd_powers[i - 1].clone());
            self.mul_assign(&mut odd_powers[i], &square);
        }
        let mut power = self.splat(Integer::ONE);
        while next > 0 {
            let low = match exponent.get_bit(next - 1) {
                true => exponent.find_one(next.saturating_sub(window)).unwrap_or(0),
                false => next - 1,
            };
            let mut digit = 0;
            for bit in (low..next).rev() {
                self.square_assign(&mut power);
                digit = 2 * digit + usize::from(exponent.get_bit(bit));
            }
            if digit > 0 {
                self.mul_assign(&mut power, &odd_powers[digit / 2]);
            }
            next = low;
        }
        power
    }

    /// Two to the power of each lane's own exponent. Multiplying by the base is a doubling.
    pub(crate) fn pow_of_two(&self, exponents: &[Integer]) -> Residues {
        let bits = exponents.iter().map(Integer::significant_bits).max();
        let (mut power, mut square) = (self.splat(Integer::ONE), self.zero());
        for bit in (0..bits.unwrap_or(0)).rev() {
            let set = |lanes: u8, e: &Integer| lanes << 1 | u8::from(e.get_bit(bit));
            self.square(&mut square, &power);
            self.add_where(
                &mut power,
                &square,
                &square,
                exponents.iter().rev().fold(0, set),
            );
        }
        power
    }
}

/// Whether `count` numbers of this size are quicker on the lanes than through GMP's `powm`.
fn lanes_pay(count: usize, n: &Integer) -> bool {
    count > 1 && Path::for_bits(n.significant_bits()) != Path::Portable
}

fn gmp_pow(base: &Integer, exponent: &Integer, n: &Integer) -> Integer {
    let power = base.pow_mod_ref(exponent, n);
    power.expect("the exponent is not negative").into()
}

/// Each base to the same power, modulo the same `n`.
///
/// # Panics
/// Unless `n` is odd and positive and the exponent is not negative.
pub fn pow_batch(bases: &[Integer], exponent: &Integer, n: &Integer) -> Vec<Integer> {
    assert!(n.is_odd() && n.is_positive() && !exponent.is_negative());
    let batch = |bases: &[Integer]| {
        if !lanes_pay(bases.len(), n) {
            return bases
                .iter()
                .map(|base| gmp_pow(base, exponent, n))
                .collect();
        }
        let lanes = Lanes::new(&vec![n; bases.len()]);
        lanes.store(&lanes.pow(&lanes.load(bases), exponent))
    };
    bases.chunks(LANES).flat_map(batch).collect()
}

/// For each `n`, whether `2^((n-1)/2) = ±1 (mod n)`, as it is for every odd prime.
///
/// # Panics
/// Unless every number is odd and positive.
pub fn euler_base_two(numbers: &[Integer]) -> Vec<bool> {
    assert!(numbers.iter().all(|n| n.is_odd() && n.is_positive()));
    let batch = |numbers: &[Integer]| {
        let halves: Vec<_> = numbers.iter().map(|n| Integer::from(n >> 1u32)).collect();
        if !lanes_pay(numbers.len(), &numbers[0]) {
            let (two, pairs) = (Integer::from(2), halves.iter().zip(numbers));
            return pairs.map(|(half, n)| gmp_pow(&two, half, n)).collect();
        }
        let lanes = Lanes::new(&numbers.iter().collect::<Vec<_>>());
        lanes.store(&lanes.pow_of_two(&halves))
    };
    let powers = numbers.chunks(LANES).flat_map(batch).zip(numbers);
    powers
        .map(|(power, n)| power == 1 || power + 1u32 == *n)
        .collect()
}
