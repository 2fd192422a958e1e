//! Residues and powers modulo any `n > 1`, prime or not.

use crate::options::Options;
use crate::powers::{WIDEST, power};
use crate::refusal::Check;
use rug::ops::RemRounding;
use rug::{Complete, Integer};

/// GMP's own power is a third quicker than ours, but cannot be interrupted. Its work is at most the
/// exponent's bits times the square of the modulus's, and this much takes under half a second.
const MOST_WORK_FOR_GMP: u128 = 12_288u128.pow(3);
/// Below this `m` a division is as quick as the shifts and sums that would replace it.
const LEAST_SHIFT: u32 = 512;

pub(crate) struct Modulus<'a> {
    n: &'a Integer,
    form: Option<SpecialForm>,
    options: &'a Options,
}

/// `n = k 2^m + c`, with `c` = 1 or -1 and `k < 2^m`.
struct SpecialForm {
    k: Integer,
    m: u32,
    c: i32,
}

impl SpecialForm {
    fn of(n: &Integer) -> Option<Self> {
        let c: i32 = if n.mod_u(4) == 1 { 1 } else { -1 };
        let multiple = n.clone() - c;
        let m = multiple.find_one(0)?;
        let k = multiple >> m;
        (m >= LEAST_SHIFT && k.significant_bits() <= m).then_some(Self { k, m, c })
    }

    /// A number that is `x` modulo `n`, and within `|x|/(n-1) + 1` of the range `0..=n`.
    ///
    /// Write `x = (qk + r) 2^m + low` with `0 <= r < k` and `0 <= low < 2^m`.
    /// Since `k 2^m = -c (mod n)`, `x = r 2^m + low - cq (mod n)`.
    fn fold(&self, x: Integer) -> Integer {
        let high = (&x >> self.m).complete();
        let low = x.keep_bits(self.m);
        let (q, r) = high.div_rem_floor(self.k.clone());
        (r << self.m) + low - q * self.c
    }
}

impl<'a> Modulus<'a> {
    pub fn new(n: &'a Integer, options: &'a Options) -> Self {
        let form = SpecialForm::of(n);
        Self { n, form, options }
    }

    /// `x mod n`, in `0..n`. After a fold the quotient is tiny, so the division costs little.
    pub fn reduce(&self, x: Integer) -> Check<Integer> {
        self.options.check_time()?;
        Ok(match &self.form {
            Some(form) => form.fold(x).rem_euc(self.n),
            None => x.rem_euc(self.n),
        })
    }

    /// `a^e mod n`, for `e >= 0`.
    pub fn pow(&self, a: &Integer, e: &Integer) -> Check<Integer> {
        let a = self.reduce(a.clone())?;
        let [e_bits, n_bits] = [e, self.n].map(|x| u128::from(x.significant_bits()));
        if self.form.is_none() && e_bits * n_bits * n_bits <= MOST_WORK_FOR_GMP {
            return Ok(a.pow_mod(e, self.n).expect("e is not negative"));
        }
        let mul = |x: &Integer, y: &Integer| self.reduce((x * y).complete());
        power(&a, e, WIDEST, 1.into(), mul)
    }
}

#[cfg(test)]
mod tests {
    use super::{MOST_WORK_FOR_GMP, Modulus};
    use crate::options::Options;
    use rug::Integer;
    use rug::ops::{Pow, RemRounding};

    #[test]
    fn special_forms_agree_with_division() {
        let options = Options::default();
        let factors = [
            1.into(),
            3.into(),
            u64::MAX.into(),
            Integer::from(3).pow(320),
        ];
        for (k, m) in factors
            .iter()
            .flat_map(|k| [512, 513, 575, 576].map(|m| (k, m)))
        {
            for c in [1, -1] {
                let n: Integer = (k.clone() << m) + c;
                let modulus = Modulus::new(&n, &options);
                assert!(modulus.form.is_some());
                let (square, mixed) = (n.clone().square(), Integer::from(7).pow(600));
                for edge in [0.into(), n.clone(), n.clone() - c, square, mixed] {
                    for x in (-2..=2).flat_map(|d: i32| [edge.clone() + d, d - edge.clone()]) {
                        assert_eq!(modulus.reduce(x.clone()), Ok(x.rem_euc(&n)));
                    }
                }
                let (a, e) = (Integer::from(5).pow(300), n.clone() / 7u32);
                assert_eq!(modulus.pow(&a, &e).ok(), a.pow_mod(&e, &n).ok());
            }
        }
    }

    #[test]
    fn long_powers_agree_with_gmp() {
        let (n, options) = (Integer::from(3).pow(50_000), Options::default());
        let (a, e) = (Integer::from(5).pow(40_000), Integer::from(7).pow(120));
        let [e_bits, n_bits] = [&e, &n].map(|x| u128::from(x.significant_bits()));
        assert!(e_bits * n_bits * n_bits > MOST_WORK_FOR_GMP);
        let power = Modulus::new(&n, &options).pow(&a, &e);
        assert_eq!(power.ok(), a.pow_mod(&e, &n).ok());
    }
}
