//! Squaring modulo `2^p - 1` by the weighted transform of Crandall and Fagin.
//!
//! A residue is cut into `N` signed digits, digit `j` starting at bit `ceil(pj/N)`. With the
//! weights `2^(ceil(pj/N) - pj/N)`, squaring modulo `2^p - 1` becomes squaring a polynomial modulo
//! `X^N - 1`: the shift and add of the reduction is the wrap-around, and costs nothing.
//!
//! The transform is a tree of remainders in floating point. Node `j` works modulo `X^len - c_j`,
//! and its children `2j` and `2j+1` modulo `X^(len/2) ∓ c_2j`. So `c_0 = 1`, `c_1 = -1`, `c_2 = i`.

use rug::Integer;
use rug::integer::Order;
use std::f64::consts::TAU;

/// Adding this to a float below 2^51 rounds it, and leaves the integer in the low bits.
const ROUNDER: f64 = (3u64 << 51) as f64;
/// A coefficient further than this from an integer is not trusted.
const MAX_ERROR: f64 = 0.25;

/// Rounds of the Lucas-Lehmer test for one exponent.
pub struct Mersenne {
    p: u32,
    /// The length at which the tree ends: 3, 4 or 5.
    leaf: usize,
    places: Vec<Place>,
    /// `c_j`.
    roots: Vec<(f64, f64)>,
}

struct Place {
    width: u32,
    weight: f64,
    inverse_weight: f64,
}

impl Mersenne {
    /// For `2^p - 1`, or `None` if GMP squares numbers of that size as quickly.
    pub fn new(p: u32) -> Option<Self> {
        // A coefficient is a sum of N products of two digits, and must leave some of the 53 bits
        // for the rounding errors. The tests try the widest digits of each length.
        let fits = |len: usize| f64::from(p) / len as f64 <= 22.5 - 0.27 * (len as f64).log2();
        let lengths = (4..).flat_map(|k| [3, 4, 5].map(|leaf| (leaf << k, leaf)));
        let (len, leaf) = lengths.into_iter().find(|&(len, _)| fits(len))?;
        (p >= 12_000).then(|| Self::with_length(p, len, leaf))
    }

    fn with_length(p: u32, len: usize, leaf: usize) -> Self {
        let (p64, n) = (u64::from(p), len as u64);
        let start = |j: u64| (p64 * j).div_ceil(n);
        let place = |j| {
            let excess = (start(j) * n - p64 * j) as f64 / n as f64;
            let width = (start(j + 1) - start(j)) as u32;
            Place {
                width,
                weight: excess.exp2(),
                inverse_weight: (-excess).exp2(),
            }
        };
        let root = |j: u32| {
            let (sin, cos) = (TAU * f64::from(j.reverse_bits()) / 2f64.powi(32)).sin_cos();
            (cos, sin)
        };
        let places = (0..n).map(place).collect();
        let roots = (0..(len / leaf) as u32).map(root).collect();
        Self {
            p,
            leaf,
            places,
            roots,
        }
    }

    /// The residue after so many `rounds` of `u <- u^2 - 2`, for `0 <= u < 2^p`. `None` if a
    /// rounding error came too close to mattering; the caller then has to use exact arithmetic.
    pub fn lucas_lehmer(&self, u: &Integer, rounds: u32) -> Option<Integer> {
        let mut digits = self.cut(u);
        let mut x = vec![0.0; digits.len()];
        self.balance(&mut digits, 0);
        for _ in 0..rounds {
            for ((x, &digit), place) in x.iter_mut().zip(&digits).zip(&self.places) {
                *x = f64::from(digit as i32) * place.weight;
            }
            match self.leaf {
                3 => self.square_real::<3>(&mut x, 1.0),
                4 => self.square_real::<4>(&mut x, 1.0),
                _ => self.square_real::<5>(&mut x, 1.0),
            }
            let mut exact = true;
            for ((x, digit), place) in x.iter().zip(&mut digits).zip(&self.places) {
                let coefficient = x * place.inverse_weight;
                let rounded = coefficient + ROUNDER;
                exact &= (rounded - ROUNDER - coefficient).abs() < MAX_ERROR;
                *digit = rounded.to_bits().wrapping_sub(ROUNDER.to_bits()) as i64;
            }
            if !exact {
                return None;
            }
            self.balance(&mut digits, -2);
        }
        Some(self.join(&digits))
    }

    /// Adds `carry` and brings every digit within half its base. `2^p = 1`, so carries go round.
    fn balance(&self, digits: &mut [i64], mut carry: i64) {
        let step = |digit: &mut i64, place: &Place, carry: i64| {
            let half = 1 << (place.width - 1);
            let raised = *digit + half + carry;
            *digit = (raised & (2 * half - 1)) - half;
            raised >> place.width
        };
        for (digit, place) in digits.iter_mut().zip(&self.places) {
            carry = step(digit, place, carry);
        }
        for j in (0..digits.len()).cycle() {
            if carry == 0 {
                break;
            }
            carry = step(&mut digits[j], &self.places[j], carry);
        }
    }

    fn cut(&self, u: &Integer) -> Vec<i64> {
        let mut words = u.to_digits::<u32>(Order::Lsf).into_iter();
        let (mut buffer, mut held) = (0i64, 0);
        let digit = |place: &Place| {
            if held < place.width {
                buffer |= i64::from(words.next().unwrap_or(0)) << held;
                held += 32;
            }
            let digit = buffer & ((1 << place.width) - 1);
            (buffer, held) = (buffer >> place.width, held - place.width);
            digit
        };
        self.places.iter().map(digit).collect()
    }

    fn join(&self, digits: &[i64]) -> Integer {
        let (mut words, mut buffer, mut held) = (Vec::new(), 0i64, 0);
        for (digit, place) in digits.iter().zip(&self.places) {
            buffer += digit << held;
            held += place.width;
            if held >= 32 {
                words.push(buffer as u32);
                (buffer, held) = (buffer >> 32, held - 32);
            }
        }
        let top = Integer::from(buffer) << (32 * words.len());
        let modulus = (Integer::from(1) << self.p) - 1u32;
        (Integer::from_digits(&words, Order::Lsf) + top).modulo(&modulus)
    }

    /// `x <- scale x^2` modulo `X^len - 1`.
    fn square_real<const LEAF: usize>(&self, x: &mut [f64], scale: f64) {
        let len = x.len();
        if len == 2 * LEAF {
            let (old, index) = (x.to_vec(), |k: usize, j: usize| (len + k - j) % len);
            for (k, x) in x.iter_mut().enumerate() {
                *x = scale * (0..len).map(|j| old[j] * old[index(k, j)]).sum::<f64>();
            }
            return;
        }
        let butterflies = |low: &mut [f64], high: &mut [f64]| {
            low.iter_mut()
                .zip(high)
                .for_each(|(a, b)| (*a, *b) = (*a + *b, *a - *b));
        };
        let (low, high) = x.split_at_mut(len / 2);
        butterflies(low, high);
        self.square_real::<LEAF>(low, scale / 2.0);
        // A real polynomial modulo X^2m + 1 is a complex one modulo X^m - i.
        let (re, im) = high.split_at_mut(len / 4);
        self.square_complex::<LEAF>(re, im, 2, scale / 2.0);
        butterflies(low, high);
    }

    /// `x <- scale x^2` at this `node` of the tree, where `x = re + i im`.
    fn square_complex<const LEAF: usize>(
        &self,
        re: &mut [f64],
        im: &mut [f64],
        node: usize,
        scale: f64,
    ) {
        if re.len() == LEAF {
            return square_leaf::<LEAF>(re, im, self.roots[node], scale);
        }
        let (half, (c, s)) = (re.len() / 2, self.roots[2 * node]);
        let ((ar, br), (ai, bi)) = (re.split_at_mut(half), im.split_at_mut(half));
        let (br, bi) = (&mut br[..half], &mut bi[..half]);
        for j in 0..half {
            let (tr, ti) = (br[j] * c - bi[j] * s, br[j] * s + bi[j] * c);
            (ar[j], ai[j], br[j], bi[j]) = (ar[j] + tr, ai[j] + ti, ar[j] - tr, ai[j] - ti);
        }
        self.square_complex::<LEAF>(ar, ai, 2 * node, scale / 2.0);
        self.square_complex::<LEAF>(br, bi, 2 * node + 1, scale / 2.0);
        for j in 0..half {
            let (tr, ti) = (ar[j] - br[j], ai[j] - bi[j]);
            (ar[j], ai[j]) = (ar[j] + br[j], ai[j] + bi[j]);
            (br[j], bi[j]) = (tr * c + ti * s, ti * c - tr * s);
        }
    }
}

/// `x <- scale x^2` modulo `X^LEAF - (c + is)`, term by term.
#[inline]
fn square_leaf<const LEAF: usize>(re: &mut [f64], im: &mut [f64], (c, s): (f64, f64), scale: f64) {
    let (re, im) = (&mut re[..LEAF], &mut im[..LEAF]);
    // Half of each coefficient of the square. Adding to -0.0 compiles to nothing.
    let mut halves = [(-0.0, -0.0); 10];
    for j in 0..LEAF {
        halves[2 * j].0 += 0.5 * (re[j] + im[j]) * (re[j] - im[j]);
        halves[2 * j].1 += re[j] * im[j];
        for k in 0..LEAF {
            if k > j {
                halves[j + k].0 += re[j] * re[k] - im[j] * im[k];
                halves[j + k].1 += re[j] * im[k] + im[j] * re[k];
            }
        }
    }
    for j in 0..LEAF {
        let (low, high) = (halves[j], halves[j + LEAF]);
        re[j] = (low.0 + high.0 * c - high.1 * s) * (2.0 * scale);
        im[j] = (low.1 + high.0 * s + high.1 * c) * (2.0 * scale);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn plain(u: &Integer, rounds: u32, n: &Integer) -> Integer {
        (0..rounds).fold(u.clone(), |u, _| (u.square() - 2u32).modulo(n))
    }

    fn dense(n: &Integer) -> Integer {
        Integer::from(Integer::u_pow_u(3, n.significant_bits())) % n
    }

    #[test]
    fn the_widest_digits_of_each_length_agree_with_gmp() {
        let length = |p| Mersenne::new(p).unwrap().places.len();
        let mut first = 12_000;
        while first < 300_000 {
            let exponents: Vec<u32> = (first..2 * first).collect();
            let p = exponents[exponents.partition_point(|&p| length(p) == length(first)) - 1];
            let (n, mersenne) = ((Integer::from(1) << p) - 1u32, Mersenne::new(p).unwrap());
            for u in [
                0.into(),
                1.into(),
                n.clone() - 1u32,
                n.clone() >> 1,
                dense(&n),
            ] {
                assert_eq!(mersenne.lucas_lehmer(&u, 4), Some(plain(&u, 4, &n)), "{p}");
            }
            first = p + 1;
        }
    }

    #[test]
    fn digits_that_are_too_wide_are_noticed() {
        let n = (Integer::from(1) << 24_001) - 1u32;
        assert_eq!(
            Mersenne::with_length(24_001, 1024, 4).lucas_lehmer(&dense(&n), 4),
            None
        );
    }
}
