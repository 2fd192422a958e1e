//! Products modulo `n`, reduced by further products in integers that are used again and again. That
//! is quicker than GMP's division.
//!
//! **The result is congruent**, since it only ever changes by a multiple of `n`: a *fold* turns
//! `high 2^k + low` into `high (2^k mod n) + low`, and the last stage subtracts `qn` for some `q`.
//! For a negative value too, `>>` rounds `high` down and `keep_bits_mut` leaves `0 <= low < 2^k`.
//!
//! **The result is short**, on which only the speed depends. Let `n` have `L` bits, and
//! `|x| <= 2^(L+e)`. A fold at `k >= L + e/2` leaves `|x| <= 2^(k+1)`, so it halves the *excess*
//! `e`. Then `q` is Barrett's estimate of `x/n`, which leaves `-n <= x < 4n`. Every shift is by whole
//! words, which GMP only has to copy.

use rug::{Assign, Integer};

/// A value of up to `2^SPARE_BITS n^2` in size gives a short result. Those of a curve stay far below.
const SPARE_BITS: u32 = 16;
/// Up to this excess, a fold takes more time than it saves the last stage. Measured on Zen 5.
const MOST_EXCESS: u32 = 550;

/// `reducer.product(a, b).minus(c, d).to(x)` sets `x` to a short value of `ab - cd` modulo `n`.
pub struct Reducer<'a> {
    n: &'a Integer,
    /// Each `k`, with `2^k mod n`.
    folds: Vec<(u32, Integer)>,
    /// The last stage shifts by `i <= L` and then by `j`, where `i + j >= L + e`.
    shifts: [u32; 2],
    /// `floor(2^(i+j) / n)`.
    reciprocal: Integer,
    value: Integer,
    spare: Integer,
}

impl<'a> Reducer<'a> {
    pub fn new(n: &'a Integer) -> Self {
        let bits = n.significant_bits();
        let (mut folds, mut excess) = (Vec::new(), bits + SPARE_BITS);
        while excess > MOST_EXCESS {
            let k = (bits + excess.div_ceil(2)).next_multiple_of(64);
            folds.push((k, (Integer::from(1) << k) % n));
            excess = k + 1 - bits;
        }
        let (i, top) = (bits / 64 * 64, (bits + excess).next_multiple_of(64));
        Self {
            n,
            folds,
            shifts: [i, top - i],
            reciprocal: (Integer::from(1) << top) / n,
            value: Integer::ZERO,
            spare: Integer::ZERO,
        }
    }

    pub fn product(&mut self, a: &Integer, b: &Integer) -> &mut Self {
        self.value.assign(a * b);
        self
    }

    pub fn minus(&mut self, a: &Integer, b: &Integer) -> &mut Self {
        self.value -= a * b;
        self
    }

    /// Until the last line, `out` holds `high` or `q`.
    pub fn to(&mut self, out: &mut Integer) {
        for (k, power) in &self.folds {
            out.assign(&self.value >> k);
            self.value.keep_bits_mut(*k);
            self.value += &*out * power;
        }
        out.assign(&self.value >> self.shifts[0]);
        self.spare.assign(&*out * &self.reciprocal);
        out.assign(&self.spare >> self.shifts[1]);
        self.spare.assign(&*out * self.n);
        out.assign(&self.value - &self.spare);
    }
}

#[cfg(test)]
mod tests {
    use super::{Reducer, SPARE_BITS};
    use rug::Integer;
    use rug::ops::Pow;

    /// The least and greatest odd numbers of this length, and one with mixed bits.
    fn shapes(bits: u32) -> [Integer; 3] {
        let top = Integer::from(1) << (bits - 1);
        let mixed = Integer::from(7).pow(bits).keep_bits(bits) | &top;
        [top.clone() + 1, top * 2 - 1, mixed]
    }

    #[test]
    fn results_are_congruent_and_short_at_every_length() {
        let lengths = (2..1400).chain((1400..12_000).step_by(61));
        for (bits, n) in lengths.flat_map(|bits| shapes(bits).map(|n| (bits, n))) {
            let (reducer, out) = (&mut Reducer::new(&n), &mut Integer::from(-5));
            let largest = n.clone() << (SPARE_BITS / 2 - 1);
            let [sparse, full, mixed] = shapes(bits + 3);
            let values = [0.into(), 1.into(), n.clone(), largest, sparse, full, mixed];
            for (i, a) in values.iter().enumerate() {
                for b in values[i..].iter().flat_map(|b| [b.clone(), -b.clone()]) {
                    let (product, square) = (b.clone() * a, a.clone().square());
                    reducer.product(a, &b).to(out);
                    assert!(out.is_congruent(&product, &n), "{bits} bits");
                    reducer.product(a, &b).minus(a, a).to(out);
                    assert!(out.is_congruent(&(product - square), &n), "{bits} bits");
                    assert!(*out >= -n.clone() && *out < n.clone() * 4, "{bits} bits");
                }
            }
        }
    }

    #[test]
    fn a_value_beyond_the_bound_stays_congruent() {
        for n in [5, 64, 700, 3000].into_iter().flat_map(shapes) {
            let (a, b) = (Integer::from(3).pow(9000), Integer::from(-5).pow(999));
            let mut out = Integer::new();
            Reducer::new(&n).product(&a, &b).to(&mut out);
            assert!(out.is_congruent(&(a * b), &n));
        }
    }
}
