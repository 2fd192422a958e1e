//! Powers of eight `X + c` modulo `(n, X^r - 1)` on AVX-512 IFMA, for a short `n` and an odd `r`.
//!
//! Coefficient `2m` of the square of `f` is `f_m^2 + 2 sum f_(m-d) f_(m+d)` over `0 < d < r/2`,
//! with indices modulo `r`. The whole sum stays in registers and gets one Montgomery reduction.
//!
//! A coefficient has `K` limbs of 52 bits and is below `2n`. With `R = 2^(52K) >= 4rn`, a sum of
//! `r` products is below `nR`, and so reduces to less than `2n` again. A column adds up fewer than
//! `2K(r + 1) + 1` halves of products, which fits a word.
#![allow(unsafe_code)]

use crate::kernel::{fields, from_digits};
use crate::{LANES, Path};
use rug::Integer;
use std::arch::x86_64::*;

const RADIX: u32 = 52;
/// With more limbs, the columns no longer fit the registers.
const MAX_LIMBS: usize = 4;
/// With one limb, GMP's subquadratic squares have nearly caught up by this `r`.
const MAX_R: usize = 500;
const _: () = assert!(2 * MAX_LIMBS * (MAX_R + 1) < 1 << (64 - RADIX));

/// One limb of each lane.
#[derive(Clone, Copy, Default)]
#[repr(C, align(64))]
struct Limb([u64; LANES]);

/// A value of this type exists only where the CPU has the instructions.
pub(super) struct Cyclic {
    n: Integer,
    r: usize,
    count: usize,
    limbs: usize,
    /// `-1/n` modulo `2^52`.
    inverse: Limb,
    /// `n`, then 1 and `c` in Montgomery form.
    constants: Vec<Limb>,
    /// The coefficients twice over, so that no index wraps.
    f: Vec<Limb>,
    square: Vec<Limb>,
}

impl Cyclic {
    fn limbs(n: &Integer, r: usize) -> usize {
        (n.significant_bits() + (4 * r).next_power_of_two().ilog2()).div_ceil(RADIX) as usize
    }

    /// Whether this ring can be had here, and is quicker than Kronecker substitution.
    pub fn pays(n: &Integer, r: usize) -> bool {
        let fits = r % 2 == 1 && (3..=MAX_R).contains(&r) && Self::limbs(n, r) <= MAX_LIMBS;
        fits && Path::current() == Path::Ifma
    }

    /// Starts at 1.
    ///
    /// # Panics
    /// Unless it [`pays`](Self::pays), `n` is odd and positive, and the lanes hold the constants.
    pub fn new(n: &Integer, r: usize, constants: &[i32]) -> Self {
        assert!(Self::pays(n, r) && n.is_odd() && *n > 0 && constants.len() <= LANES);
        let limbs = Self::limbs(n, r);
        let inverse = Integer::from(-n).invert(&(Integer::from(1) << RADIX));
        let mut ring = Self {
            n: n.clone(),
            r,
            count: constants.len(),
            limbs,
            inverse: Limb([inverse.expect("n is odd").to_u64_wrapping(); LANES]),
            constants: vec![Limb::default(); 3 * limbs],
            f: vec![Limb::default(); 2 * r * limbs],
            square: vec![Limb::default(); r * limbs],
        };
        let one = ring.scaled(Integer::ONE);
        splat(&mut ring.constants[..limbs], n);
        splat(&mut ring.constants[limbs..2 * limbs], &one);
        for (lane, &c) in constants.iter().enumerate() {
            let c = ring.scaled(&c.into());
            let limbs = ring.constants[2 * limbs..].iter_mut();
            limbs
                .zip(fields(c.as_limbs(), RADIX))
                .for_each(|(limb, digit)| limb.0[lane] = digit);
        }
        ring.set_coefficients(&[Integer::from(1)]);
        ring
    }

    fn scaled(&self, value: &Integer) -> Integer {
        Integer::from(value << (RADIX * self.limbs as u32)).modulo(&self.n)
    }

    pub fn set_coefficients(&mut self, coefficients: &[Integer]) {
        self.f.fill(Limb::default());
        for (i, value) in coefficients.iter().take(self.r).enumerate() {
            let value = self.scaled(value);
            splat(&mut self.f[i * self.limbs..][..self.limbs], &value);
        }
    }

    pub fn coefficients(&self) -> Vec<Vec<Integer>> {
        let n = &self.n;
        let unscale = (Integer::from(1) << (RADIX * self.limbs as u32)).invert(n);
        let unscale = unscale.expect("n is odd");
        let plain = |limbs: &[Limb], lane: usize| {
            // A prime leaves nearly every coefficient at 0 or n, which need no arithmetic.
            let mut pairs = limbs.iter().zip(&self.constants);
            if limbs.iter().all(|limb| limb.0[lane] == 0)
                || pairs.all(|(limb, n)| limb.0[lane] == n.0[lane])
            {
                return Integer::new();
            }
            from_digits(limbs.iter().map(|limb| limb.0[lane].into()), RADIX) * &unscale % n
        };
        let columns = || self.f.chunks(self.limbs).take(self.r);
        let polynomial = |lane| columns().map(|limbs| plain(limbs, lane)).collect();
        (0..self.count).map(polynomial).collect()
    }

    pub fn append_bit(&mut self, bit: bool) {
        // SAFETY: `new` has checked that the CPU has the instructions.
        unsafe {
            match self.limbs {
                1 => self.step::<1>(bit),
                2 => self.step::<2>(bit),
                3 => self.step::<3>(bit),
                _ => self.step::<MAX_LIMBS>(bit),
            }
        }
    }

    #[target_feature(enable = "avx512f,avx512ifma")]
    fn step<const K: usize>(&mut self, bit: bool) {
        let (r, half) = (self.r, self.r / 2);
        let f = self.f.as_chunks_mut::<K>().0;
        let square = self.square.as_chunks_mut::<K>().0;
        let [n, one, c] = self.constants.as_chunks::<K>().0 else {
            unreachable!("there are three constants");
        };
        f.copy_within(..r, r);
        let mut index = r - 1;
        // The middle of the first window is `m = half`, and `2m = r - 1`.
        for window in f.windows(r).take(r) {
            let mut sum = Columns::new();
            for (a, b) in window[..half].iter().zip(window[half + 1..].iter().rev()) {
                sum.add_product(a, b);
            }
            sum.double();
            sum.add_product(&window[half], &window[half]);
            square[index] = sum.reduce(n, self.inverse);
            index += 2;
            index -= if index >= r { r } else { 0 };
        }
        if !bit {
            return f[..r].copy_from_slice(square);
        }
        let mut previous = &square[r - 1];
        for (out, current) in f.iter_mut().zip(square.iter()) {
            let mut sum = Columns::new();
            sum.add_product(previous, one);
            sum.add_product(current, c);
            (*out, previous) = (sum.reduce(n, self.inverse), current);
        }
    }
}

/// Puts a value that is not negative in every lane.
fn splat(limbs: &mut [Limb], value: &Integer) {
    for (limb, digit) in limbs.iter_mut().zip(fields(value.as_limbs(), RADIX)) {
        *limb = Limb([digit; LANES]);
    }
}

#[inline(always)]
fn vector(limb: Limb) -> __m512i {
    // SAFETY: both types are 64 bytes, and any bits are valid for both.
    unsafe { std::mem::transmute(limb) }
}

#[inline(always)]
fn limb(vector: __m512i) -> Limb {
    // SAFETY: as in `vector`.
    unsafe { std::mem::transmute(vector) }
}

/// A sum of products, not carried. `high[k]` belongs to column `k + 1`, and is kept apart from
/// `low[k + 1]` so that neither waits for the other.
struct Columns<const K: usize> {
    low: [__m512i; 2 * MAX_LIMBS],
    high: [__m512i; 2 * MAX_LIMBS],
}

impl<const K: usize> Columns<K> {
    #[inline]
    #[target_feature(enable = "avx512f,avx512ifma")]
    fn new() -> Self {
        let zeros = [_mm512_setzero_si512(); 2 * MAX_LIMBS];
        Self {
            low: zeros,
            high: zeros,
        }
    }

    /// Adds `ab`, shifted by `shift` limbs.
    #[inline]
    #[target_feature(enable = "avx512f,avx512ifma")]
    fn add_row(&mut self, shift: usize, a: __m512i, b: &[Limb; K]) {
        for (j, &b) in b.iter().enumerate() {
            self.low[shift + j] = _mm512_madd52lo_epu64(self.low[shift + j], a, vector(b));
            self.high[shift + j] = _mm512_madd52hi_epu64(self.high[shift + j], a, vector(b));
        }
    }

    #[inline]
    #[target_feature(enable = "avx512f,avx512ifma")]
    fn add_product(&mut self, a: &[Limb; K], b: &[Limb; K]) {
        for (i, &a) in a.iter().enumerate() {
            self.add_row(i, vector(a), b);
        }
    }

    #[inline]
    #[target_feature(enable = "avx512f,avx512ifma")]
    fn double(&mut self) {
        for k in 0..2 * K - 1 {
            self.low[k] = _mm512_add_epi64(self.low[k], self.low[k]);
            self.high[k] = _mm512_add_epi64(self.high[k], self.high[k]);
        }
    }

    /// Passes what column `k` owes on to the next.
    #[inline]
    #[target_feature(enable = "avx512f,avx512ifma")]
    fn carry(&mut self, k: usize) {
        let owed = _mm512_add_epi64(self.high[k], _mm512_srli_epi64::<RADIX>(self.low[k]));
        self.low[k + 1] = _mm512_add_epi64(self.low[k + 1], owed);
    }

    /// The sum over `R`, modulo `n`.
    #[inline]
    #[target_feature(enable = "avx512f,avx512ifma")]
    fn reduce(mut self, n: &[Limb; K], inverse: Limb) -> [Limb; K] {
        for k in 0..K {
            let q = _mm512_madd52lo_epu64(_mm512_setzero_si512(), self.low[k], vector(inverse));
            self.add_row(k, q, n);
            self.carry(k);
        }
        for k in K..2 * K - 1 {
            self.carry(k);
        }
        let (mask, mut out) = (_mm512_set1_epi64((1 << RADIX) - 1), [Limb::default(); K]);
        for (k, out) in out.iter_mut().enumerate() {
            *out = limb(_mm512_and_si512(self.low[K + k], mask));
        }
        out
    }
}

#[cfg(test)]
mod tests {
    use super::super::LinearPower;
    use super::*;

    #[test]
    fn agrees_with_kronecker_substitution_at_every_limb_boundary() {
        if Path::current() != Path::Ifma {
            return eprintln!("skipped: this CPU has no AVX-512 IFMA");
        }
        let constants = [1, -1, 0, 77, -32_768, i32::MAX, i32::MIN];
        let mut compared = 0;
        for (r, step) in [(3, 1), (31, 1), (33, 1), (499, 3)] {
            for bits in (2..208).step_by(step) {
                let n = (Integer::from(1) << bits) - 1;
                if !Cyclic::pays(&n, r) {
                    continue;
                }
                let mut lanes = Cyclic::new(&n, r, &constants);
                // The largest coefficients that the bounds allow.
                let top = Integer::from(&n * 2) - 1;
                lanes
                    .f
                    .chunks_mut(lanes.limbs)
                    .for_each(|limbs| splat(limbs, &top));
                let start = lanes.coefficients().swap_remove(0);
                let exponent = [bits % 2 == 0, true, false, true, true];
                exponent.iter().for_each(|&bit| lanes.append_bit(bit));
                for (found, c) in lanes.coefficients().into_iter().zip(constants) {
                    let mut power = LinearPower::new(&n, r, 1, c);
                    power.set_coefficients(&start);
                    exponent
                        .iter()
                        .for_each(|&bit| power.append_bit(bit, false));
                    assert_eq!(found, power.coefficients(), "{bits} bits, r = {r}");
                    compared += 1;
                }
            }
        }
        assert!(compared > 4000);
    }
}
