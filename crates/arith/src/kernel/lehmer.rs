//! Lehmer's method on many pairs of numbers side by side, in doubles.
//!
//! A *pass* runs Euclid's algorithm on the leading digits `x0 >= y0` of each pair, for as long as
//! they settle the quotients, and applies the matrix of those steps to the whole numbers. Each pair
//! therefore stays two consecutive remainders of its own sequence, in either order.
//!
//! **Which steps are right.** Let `x0` and `y0` be within `e` of the whole numbers. A step that
//! divides by `y` leaves `r = u x0 + v y0` with `|u| <= |v| <= x0/y`, so the true remainder is within
//! `2e x0/y` of `r`, and the true divisor as close to `y`. If `r` and `y - r` both exceed `4e x0/y`,
//! the true remainder lies between 0 and the true divisor. If `y - bound` does too, the true divisor
//! is above the bound.
//!
//! **Nothing else is rounded.** A remainder of two doubles is a double. Since `e >= x0/2^52`, a step
//! has `y^2 > 8e x0`, and so cofactors below `2^24.5`. Those of a row have opposite signs and no digit
//! is negative, so with its carry a new digit is below `2^53` in size.
//!
//! The loops over the lanes are plain ones, which the compiler turns into vector instructions.
#![allow(
    clippy::needless_range_loop,
    reason = "plain counted loops are sure to be unrolled"
)]

use super::digits::fields;
use rug::Integer;
use rug::integer::Order;

/// Bits to a digit.
const RADIX: u32 = 28;
const BASE: f64 = (1u64 << RADIX) as f64;
/// The leading digits that a pass reads. They are in the same places for all lanes, so a lane that
/// is over a digit ahead has fewer bits to go by, and the others catch up.
const LEADING: usize = 4;

/// One double in each lane.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Doubles<const LANES: usize>([f64; LANES]);

/// The digits of `x` and `y` in one place. Each is divided by [`BASE`], so that it lies in `[0, 1)`.
type Place<const LANES: usize> = [Doubles<LANES>; 2];

/// The code for one set of instructions, which the CPU has.
#[derive(Clone, Copy)]
pub(crate) struct Lehmer {
    lanes: usize,
    run: unsafe fn(&Integer, &[Integer], &Integer) -> Vec<Integer>,
}

impl Lehmer {
    /// The same code without vector instructions, for tests on any CPU.
    #[cfg(test)]
    pub const MODEL: Self = Self {
        lanes: 4,
        run: run::<4>,
    };

    /// `None` if this CPU lacks AVX2 or FMA. Four vectors take turns, which hides the latency of a division.
    pub fn avx2() -> Option<Self> {
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma") {
            #[target_feature(enable = "avx2,fma")]
            fn run_avx2(a: &Integer, bs: &[Integer], bound: &Integer) -> Vec<Integer> {
                run::<16>(a, bs, bound)
            }
            let run = run_avx2;
            return Some(Self { lanes: 16, run });
        }
        None
    }

    /// `None` if this CPU lacks AVX-512.
    pub fn avx512() -> Option<Self> {
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx512f") {
            #[target_feature(enable = "avx512f")]
            fn run_avx512(a: &Integer, bs: &[Integer], bound: &Integer) -> Vec<Integer> {
                run::<32>(a, bs, bound)
            }
            let run = run_avx512;
            return Some(Self { lanes: 32, run });
        }
        None
    }

    /// How many pairs cost the same as one.
    pub fn lanes(self) -> usize {
        self.lanes
    }

    /// For each `b`, a term of `a`, `b`, `a mod b`, ... that no term at most `bound` comes before.
    /// It is at most `bound` itself, unless some lane has met a quotient of over 20 bits or a term
    /// very close to the bound.
    ///
    /// There must be at most [`Self::lanes`] of `bs`. They and `bound` must lie in `0..a`.
    pub fn remainders(self, a: &Integer, bs: &[Integer], bound: &Integer) -> Vec<Integer> {
        assert!(bs.len() <= self.lanes);
        // SAFETY: `new` has checked the instructions.
        unsafe { (self.run)(a, bs, bound) }
    }
}

#[inline(always)]
fn run<const LANES: usize>(a: &Integer, bs: &[Integer], bound: &Integer) -> Vec<Integer> {
    let length = LEADING.max(a.significant_bits().div_ceil(RADIX) as usize);
    let bound: Vec<f64> = digits(bound).take(length).collect();
    // A spare lane holds two zeros, and never takes a step.
    let mut places = vec![[Doubles([0.0; LANES]); 2]; length];
    for ([x, _], digit) in places.iter_mut().zip(digits(a)) {
        x.0[..bs.len()].fill(digit);
    }
    for (lane, b) in bs.iter().enumerate() {
        for ([_, y], digit) in places.iter_mut().zip(digits(b)) {
            y.0[lane] = digit;
        }
    }
    loop {
        let leading = places.len() - LEADING..places.len();
        let [x, y] = values(&places[leading.clone()]);
        let bound = bound[leading].iter().fold(0.0, |low, d| low / BASE + d);
        let Some(matrix) = steps(x, y, bound) else {
            let smaller = |lane: usize| usize::from(y[lane] < x[lane]);
            let lanes = 0..bs.len();
            return lanes.map(|l| integer(&places, smaller(l), l)).collect();
        };
        apply(&matrix, &mut places);
        while places.len() > LEADING && is_zero(&places[places.len() - 1]) {
            places.pop();
        }
    }
}

/// The digits of a number, lowest first, then zeros without end.
#[inline(always)]
fn digits(x: &Integer) -> impl Iterator<Item = f64> {
    fields(x.as_limbs(), RADIX).map(|digit| f64::from(digit as i32) / BASE)
}

/// The `x` or the `y` of one lane.
#[inline(always)]
fn integer<const LANES: usize>(places: &[Place<LANES>], side: usize, lane: usize) -> Integer {
    let mut words = Vec::with_capacity(places.len() / 2 + 1);
    let (mut pending, mut bits) = (0u128, 0);
    for place in places {
        pending |= u128::from((place[side].0[lane] * BASE) as u32) << bits;
        bits += RADIX;
        if bits >= 64 {
            words.push(pending as u64);
            (pending, bits) = (pending >> 64, bits - 64);
        }
    }
    words.push(pending as u64);
    Integer::from_digits(&words, Order::Lsf)
}

#[inline(always)]
fn is_zero<const LANES: usize>([x, y]: &Place<LANES>) -> bool {
    (0..LANES).fold(0, |any, i| any | (x.0[i] + y.0[i]).to_bits()) == 0
}

/// The numbers that these places make, as fractions in `[0, 1]`.
#[inline(always)]
fn values<const LANES: usize>(places: &[Place<LANES>]) -> [[f64; LANES]; 2] {
    let mut values = [[0.0f64; LANES]; 2];
    for place in places {
        for (value, digit) in values.iter_mut().zip(place) {
            for i in 0..LANES {
                value[i] = value[i].mul_add(1.0 / BASE, digit.0[i]);
            }
        }
    }
    values
}

/// A remainder `u x0 + v y0` of the leading digits, in each lane.
struct Row<const LANES: usize> {
    value: [f64; LANES],
    u: [f64; LANES],
    v: [f64; LANES],
}

impl<const LANES: usize> Row<LANES> {
    #[inline(always)]
    fn new(value: [f64; LANES], u: f64, v: f64) -> Self {
        let (u, v) = ([u; LANES], [v; LANES]);
        Self { value, u, v }
    }

    /// Becomes its remainder by `divisor` in the lanes where that step is surely right, given their
    /// `margin` of `4e x0`. Says whether any has changed.
    #[inline(always)]
    fn reduce(&mut self, divisor: &Self, margin: &[f64; LANES], bound: f64) -> bool {
        let least = |a: f64, b: f64| if a < b { a } else { b };
        let mut quotients = 0;
        for i in 0..LANES {
            let (x, y) = (self.value[i], divisor.value[i]);
            let q = (x / y).floor();
            let r = (-q).mul_add(y, x);
            // This fails too if `x/y` was rounded up to an integer, or if `y` is 0.
            let is_right = least(least(r, y - r), y - bound) * y > margin[i];
            let q = if is_right { q } else { 0.0 };
            self.value[i] = (-q).mul_add(y, x);
            self.u[i] = (-q).mul_add(divisor.u[i], self.u[i]);
            self.v[i] = (-q).mul_add(divisor.v[i], self.v[i]);
            quotients |= q.to_bits();
        }
        quotients != 0
    }
}

/// The matrix of one pass, unless no lane can take a step.
#[inline(always)]
fn steps<const LANES: usize>(
    x: [f64; LANES],
    y: [f64; LANES],
    bound: f64,
) -> Option<[Row<LANES>; 2]> {
    // The digits that are left out, and the roundings of `values`.
    let cut_off = 1.0 / BASE.powi(LEADING as i32);
    let mut margin = [0.0; LANES];
    for i in 0..LANES {
        let x0 = if x[i] > y[i] { x[i] } else { y[i] };
        margin[i] = 4.0 * x0.mul_add(f64::EPSILON, cut_off) * x0;
    }
    let (mut x, mut y) = (Row::new(x, 1.0, 0.0), Row::new(y, 0.0, 1.0));
    let mut has_moved = false;
    // The smaller of a pair has the quotient 0, so it does not matter which of the two that is.
    while x.reduce(&y, &margin, bound) | y.reduce(&x, &margin, bound) {
        has_moved = true;
    }
    has_moved.then_some([x, y])
}

#[inline(always)]
fn apply<const LANES: usize>(matrix: &[Row<LANES>; 2], places: &mut [Place<LANES>]) {
    let mut carries = [[0.0f64; LANES]; 2];
    for place in places {
        let [x, y] = *place;
        for side in 0..2 {
            let (Row { u, v, .. }, carry) = (&matrix[side], &mut carries[side]);
            for i in 0..LANES {
                let sum = carry[i].mul_add(1.0 / BASE, u[i].mul_add(x.0[i], v[i] * y.0[i]));
                carry[i] = sum.floor();
                place[side].0[i] = sum - carry[i];
            }
        }
    }
}
