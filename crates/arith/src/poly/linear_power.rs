//! Powers of `X + c` modulo `(n, X^r - a)`, by Kronecker substitution at two points.
//!
//! The square of `f` has coefficients below `2^(2h)`. With `P = f(2^h)^2` and `M = f(-2^h)^2`, the
//! even ones can be read off `P + M` and the odd ones off `P - M`, so two integer squarings of
//! `rh` bits replace one of `2rh`. Folding by `X^r = a` and multiplying by `X + c` happen before
//! the one Montgomery reduction that each coefficient gets.

use rug::integer::Order;
use rug::{Assign, Integer};

/// `(X + c)^e` modulo `(n, X^r - a)`, where `e` grows by one bit at a time.
pub struct LinearPower {
    ring: Ring,
    /// `r` coefficients of `k` words each, below `n`, times `R = 2^(64k)`.
    coefficients: Vec<u64>,
    /// The even and the odd coefficients, `h` bits apart: of `f` first, then of its square.
    packed: [Vec<u64>; 2],
    values: [Integer; 4],
}

struct Ring {
    n: Integer,
    r: usize,
    a: u32,
    c: i32,
    h: usize,
    /// `n` in `k` words, where `k` is so large that every unreduced coefficient is below `nR`.
    words: Vec<u64>,
    /// `-1/n` modulo `2^64`.
    inverse: u64,
    /// A multiple of `n`, in `2k` words, that keeps a coefficient positive when `c` is not.
    offset: Vec<u64>,
}

impl LinearPower {
    /// Starts at `e = 0`.
    ///
    /// # Panics
    /// Unless `n` is odd and at least 3, and `r` and `a` are positive.
    pub fn new(n: &Integer, r: usize, a: u32, c: i32) -> Self {
        assert!(n.is_odd() && *n > 1 && r > 0 && a > 0);
        // A folded coefficient is below a r n^2; times X + c it is within n * spread of zero.
        let spread = Integer::from(n * r) * a * (u64::from(a) + u64::from(c.unsigned_abs()));
        let k = (spread.significant_bits() as usize + 1).div_ceil(64);
        let slot = (n.clone().square() * r).significant_bits() as usize;
        let h = slot.div_ceil(2);
        let inverse = Integer::from(-n).invert(&(Integer::from(1) << 64));
        let ring = Ring {
            n: n.clone(),
            r,
            a,
            c,
            h,
            words: to_words(n, k),
            inverse: inverse.expect("n is odd").to_u64_wrapping(),
            offset: to_words(&(spread * n), 2 * k),
        };
        let mut power = Self {
            ring,
            coefficients: vec![0; r * k],
            packed: [(); 2].map(|()| vec![0; 2 * r * h / 64 + 2 * k + 2]),
            values: Default::default(),
        };
        power.set_coefficients(&[Integer::from(1)]);
        power
    }

    /// Goes from `e` to `2e + bit`. A second thread pays from about a million bits a polynomial.
    pub fn append_bit(&mut self, bit: bool, second_thread: bool) {
        // Constant word counts let the compiler keep a coefficient in registers.
        match self.ring.words.len() {
            1 => self.step(bit, second_thread, &mut [0; 8]),
            2 => self.step(bit, second_thread, &mut [0; 16]),
            3 => self.step(bit, second_thread, &mut [0; 24]),
            k => self.step(bit, second_thread, &mut vec![0; 8 * k]),
        }
    }

    /// The `r` coefficients, constant first, each in `0..n`.
    pub fn coefficients(&self) -> Vec<Integer> {
        let Ring { n, words, .. } = &self.ring;
        let unscale = (Integer::from(1) << (64 * words.len())).invert(n);
        let unscale = unscale.expect("n is odd");
        let plain = |words| Integer::from_digits(words, Order::Lsf) * &unscale % n;
        self.coefficients.chunks(words.len()).map(plain).collect()
    }

    /// Replaces the polynomial by one of up to `r` coefficients, constant first.
    pub fn set_coefficients(&mut self, coefficients: &[Integer]) {
        let k = self.ring.words.len();
        self.coefficients.fill(0);
        for (words, value) in self.coefficients.chunks_mut(k).zip(coefficients) {
            let scaled = Integer::from(value << (64 * k)).modulo(&self.ring.n);
            scaled.write_digits(words, Order::Lsf);
        }
    }

    /// `scratch` has `8k` words.
    #[inline(always)]
    fn step(&mut self, bit: bool, second_thread: bool, scratch: &mut [u64]) {
        let k = scratch.len() / 8;
        self.packed.iter_mut().for_each(|words| words.fill(0));
        for (i, words) in self.coefficients.chunks_exact(k).enumerate() {
            deposit(&mut self.packed[i % 2], i * self.ring.h, words);
        }
        self.square_packed(second_thread);

        let (ring, packed) = (&self.ring, &self.packed);
        let (previous, scratch) = scratch.split_at_mut(2 * k);
        let (current, scratch) = scratch.split_at_mut(2 * k);
        let (wide, spare) = scratch.split_at_mut(2 * k);
        ring.fold(packed, ring.r - 1, previous, spare);
        let mut wrap = ring.a;
        for (i, words) in self.coefficients.chunks_exact_mut(k).enumerate() {
            ring.fold(packed, i, current, spare);
            if bit {
                ring.times_linear(wide, previous, wrap, current);
                previous.copy_from_slice(current);
                wrap = 1;
            } else {
                wide.copy_from_slice(current);
            }
            ring.reduce(words, wide);
        }
    }

    /// Leaves twice the square's even and odd parts in `packed`.
    fn square_packed(&mut self, second_thread: bool) {
        let [even, odd, plus, minus] = &mut self.values;
        let used = self.ring.r * self.ring.h / 64 + 1;
        even.assign_digits(&self.packed[0][..used], Order::Lsf);
        odd.assign_digits(&self.packed[1][..used], Order::Lsf);
        plus.assign(&*even + &*odd);
        minus.assign(&*even - &*odd);
        let shared = second_thread
            && std::thread::scope(|scope| {
                let helper = std::thread::Builder::new()
                    .spawn_scoped(scope, || odd.assign(minus.square_ref()));
                helper.map(|_| even.assign(plus.square_ref())).is_ok()
            });
        if !shared {
            even.assign(plus.square_ref());
            odd.assign(minus.square_ref());
        }
        plus.assign(&*even + &*odd);
        minus.assign(&*even - &*odd);
        plus.write_digits(&mut self.packed[0], Order::Lsf);
        minus.write_digits(&mut self.packed[1], Order::Lsf);
    }
}

impl Ring {
    /// Coefficient `i` of the square modulo `X^r - a`.
    #[inline(always)]
    fn fold(&self, packed: &[Vec<u64>; 2], i: usize, out: &mut [u64], high: &mut [u64]) {
        let j = i + self.r;
        extract(out, &packed[i % 2], i * self.h + 1, 2 * self.h);
        extract(high, &packed[j % 2], j * self.h + 1, 2 * self.h);
        let mut carry = 0;
        for (word, &high) in out.iter_mut().zip(high.iter()) {
            carry += u128::from(*word) + u128::from(high) * u128::from(self.a);
            *word = carry as u64;
            carry >>= 64;
        }
    }

    /// `out = offset + wrap * previous + c * current`.
    #[inline(always)]
    fn times_linear(&self, out: &mut [u64], previous: &[u64], wrap: u32, current: &[u64]) {
        let offset = &self.offset[..out.len()];
        let mut carry = 0;
        for (i, word) in out.iter_mut().enumerate() {
            carry += i128::from(offset[i])
                + i128::from(previous[i]) * i128::from(wrap)
                + i128::from(current[i]) * i128::from(self.c);
            *word = carry as u64;
            carry >>= 64;
        }
    }

    /// `out = wide / R mod n`, for `wide < nR`. As `2n < R`, nothing overflows.
    #[inline(always)]
    fn reduce(&self, out: &mut [u64], wide: &mut [u64]) {
        let k = wide.len() / 2;
        let n = &self.words[..k];
        let mut top = 0;
        for i in 0..k {
            let quotient = u128::from(wide[i].wrapping_mul(self.inverse));
            let mut carry = 0;
            for j in 0..k {
                carry += u128::from(wide[i + j]) + quotient * u128::from(n[j]);
                wide[i + j] = carry as u64;
                carry >>= 64;
            }
            top += carry + u128::from(wide[i + k]);
            wide[i + k] = top as u64;
            top >>= 64;
        }
        let mut borrow = 0;
        for j in 0..k {
            borrow += i128::from(wide[k + j]) - i128::from(n[j]);
            out[j] = borrow as u64;
            borrow >>= 64;
        }
        if borrow < 0 {
            out[..k].copy_from_slice(&wide[k..2 * k]);
        }
    }
}

fn to_words(value: &Integer, count: usize) -> Vec<u64> {
    let mut words = vec![0; count];
    value.write_digits(&mut words, Order::Lsf);
    words
}

/// Writes `words` into the zero bits of `packed` that start at bit `at`.
#[inline(always)]
fn deposit(packed: &mut [u64], at: usize, words: &[u64]) {
    let packed = &mut packed[at / 64..][..words.len() + 1];
    for (i, &word) in words.iter().enumerate() {
        let shifted = u128::from(word) << (at % 64);
        packed[i] |= shifted as u64;
        packed[i + 1] |= (shifted >> 64) as u64;
    }
}

/// Reads the `width` bits of `packed` that start at bit `at`.
#[inline(always)]
fn extract(out: &mut [u64], packed: &[u64], at: usize, width: usize) {
    let packed = &packed[at / 64..][..out.len() + 1];
    for (i, word) in out.iter_mut().enumerate() {
        let pair = u128::from(packed[i]) | u128::from(packed[i + 1]) << 64;
        let mask = (1u128 << width.saturating_sub(64 * i).min(64)) - 1;
        *word = (pair >> (at % 64)) as u64 & mask as u64;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn schoolbook(f: &[Integer], g: &[Integer], a: u32, n: &Integer) -> Vec<Integer> {
        let r = f.len();
        let mut product = vec![Integer::new(); r];
        for (i, x) in f.iter().enumerate() {
            for (j, y) in g.iter().enumerate() {
                product[(i + j) % r] += Integer::from(x * y) * if i + j < r { 1 } else { a };
            }
        }
        product.into_iter().map(|value| value.modulo(n)).collect()
    }

    #[test]
    fn agrees_with_schoolbook_products_at_every_word_boundary() {
        let shapes = [
            (1, 1, 1),
            (2, 1, -1),
            (7, 1, -300),
            (16, 19, 5),
            (5, u32::MAX, i32::MIN),
        ];
        for bits in (2..270).chain([521]) {
            let top = Integer::from(1) << bits;
            for n in [Integer::from(&top - 1), top + 1] {
                for (r, a, c) in shapes {
                    let mut power = LinearPower::new(&n, r, a, c);
                    // The largest coefficients that the slots have to hold.
                    let unscale = (Integer::from(1) << (64 * power.ring.words.len())).invert(&n);
                    let mut expected = vec![&n - unscale.unwrap(); r];
                    power.set_coefficients(&expected);
                    for bit in [bits % 2 == 0, true, false, true] {
                        power.append_bit(bit, bits == 521);
                        expected = schoolbook(&expected, &expected, a, &n);
                        if bit {
                            expected = schoolbook(&expected, &[c.into(), 1.into()], a, &n);
                        }
                        assert_eq!(power.coefficients(), expected, "n = {n}, r = {r}");
                    }
                }
            }
        }
    }
}
