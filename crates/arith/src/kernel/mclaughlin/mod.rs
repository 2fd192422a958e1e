//! Montgomery squares by floating-point transforms, one number to a lane.
//!
//! The method is McLaughlin's (*New frameworks for Montgomery's modular multiplication method*,
//! 2004). With `N = 2M` signed digits of `b` bits and `X = 2^b`, it works modulo `R = X^N - X^M + 1`
//! and `Q = X^N + 1`:
//!
//! ```text
//! t = a^2             (mod R)
//! m = -t/n            (mod R)
//! r = (a^2 + mn) / R  (mod Q), where 1/R = X^M
//! ```
//!
//! The last division is exact, so the digits are those of `r` itself as long as `|r| < Q/4`. Each
//! of the three products wraps around, and needs no padding. A real polynomial modulo `R` or `Q` is
//! a complex one of `M` coefficients, in which `X^M` is `e^(iπ/3)` or `i`.
//!
//! Nothing here looks at the rounding errors: [`Shape::digit_bits`] says when they are small enough.
#![allow(
    clippy::needless_range_loop,
    reason = "plain counted loops are sure to be unrolled"
)]

mod carry;
mod dft;
mod passes;
mod plan;

pub(crate) use plan::Shape;

use super::Buffer;
use super::vector::{self, Complex, Vector};
use crate::path::Path;
use passes::{AtLeaves, down, leaves, up};
use plan::Plan;

/// The `N` digits of one number in each lane. Complex vector `j` has the digits `j` and `j + M`.
pub(crate) struct Numbers(Buffer);

/// The arrays of a run of squarings.
struct Arrays<'a> {
    a: &'a mut [u64],
    spare: &'a mut [u64],
    /// The transforms of `-1/n` modulo `R`, and of `n X^M` modulo `Q`.
    inverse: &'a mut [u64],
    n: &'a mut [u64],
}

enum Job<'a> {
    /// Turns the digits of the two constants into their transforms.
    Prepare,
    /// For each entry a square, and then a product by the `factors` in the lanes whose bit is set.
    Square(&'a [u8], &'a [f64]),
}

#[inline(always)]
fn run<V: Vector>(plan: &Plan, arrays: Arrays, job: Job) {
    let (a, spare) = (Complex::view_mut(arrays.a), Complex::view_mut(arrays.spare));
    let inverse = Complex::<V>::view_mut(arrays.inverse);
    let n = Complex::view_mut(arrays.n);
    let (r, q) = (&plan.modulo_r, &plan.modulo_q);
    let Job::Square(steps, factors) = job else {
        for (ring, x) in [(r, inverse), (q, n)] {
            down(ring, x, None);
            leaves(ring, x, AtLeaves::Stop);
        }
        return;
    };
    let mut factor = V::splat(1.0);
    factor.lanes_mut().copy_from_slice(factors);
    let scale = V::splat(1.0 / a.len() as f64);
    for &lanes in steps {
        for is_square in [true, false] {
            down(r, spare, is_square.then_some(a));
            match is_square {
                true => leaves(r, spare, AtLeaves::Square),
                false => leaves(r, spare, AtLeaves::Multiply(inverse)),
            }
            up(r, spare);
            carry::round::<V, true>(spare, scale, plan.base);
        }
        for x in [&mut *spare, &mut *a] {
            down(q, x, None);
        }
        leaves(q, a, AtLeaves::Reduce { m: spare, n });
        up(q, a);
        carry::round::<V, false>(a, scale, plan.base);
        if lanes != 0 {
            carry::round::<V, false>(a, V::splat(1.0).blend(factor, lanes), plan.base);
        }
    }
}

/// The code for one set of instructions, which the CPU has.
#[derive(Clone, Copy)]
pub(crate) struct Instructions {
    pub width: usize,
    run: unsafe fn(&Plan, Arrays, Job),
}

impl Instructions {
    /// Plain doubles with the roundings of the vector paths, for tests on any CPU.
    #[cfg(test)]
    pub const MODEL: Self = Self {
        width: 2,
        run: run::<vector::Plain<2, true>>,
    };

    /// `None` for the portable path, and if this CPU lacks the instructions.
    pub fn of(path: Path) -> Option<Self> {
        #[cfg(target_arch = "x86_64")]
        {
            #[target_feature(enable = "avx2,fma")]
            fn avx2(plan: &Plan, arrays: Arrays, job: Job) {
                run::<vector::x86::Avx2>(plan, arrays, job);
            }
            #[target_feature(enable = "avx512f")]
            fn avx512(plan: &Plan, arrays: Arrays, job: Job) {
                run::<vector::x86::Avx512>(plan, arrays, job);
            }
            let has_avx2 = is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma");
            if path == Path::Avx2 && has_avx2 {
                let run = avx2;
                return Some(Self { width: 4, run });
            } else if path == Path::Ifma && is_x86_feature_detected!("avx512f") {
                let run = avx512;
                return Some(Self { width: 8, run });
            }
        }
        None
    }
}

impl Numbers {
    /// From the digits of each lane, lowest first. The lanes that are left hold zero.
    pub fn new(shape: Shape, width: usize, lanes: impl Iterator<Item = Vec<i32>>) -> Self {
        let mut words = Buffer::zeroed(shape.digits() * width);
        for (lane, digits) in lanes.enumerate() {
            for (at, digit) in positions(shape, width, lane).zip(digits) {
                words[at] = f64::from(digit).to_bits();
            }
        }
        Self(words)
    }
}

/// The words that hold the digits of a lane, from the lowest up.
fn positions(shape: Shape, width: usize, lane: usize) -> impl Iterator<Item = usize> {
    let half = move |part| (0..shape.digits() / 2).map(move |j| (2 * j + part) * width + lane);
    half(0).chain(half(1))
}

/// A number `a` in each lane, with what it takes to square it modulo that lane's `n`.
pub(crate) struct Squarer {
    instructions: Instructions,
    shape: Shape,
    plan: Plan,
    /// As in [`Arrays`].
    arrays: [Buffer; 4],
}

impl Squarer {
    /// From `a`, `-1/n` modulo `R`, and `n X^M` modulo `Q`.
    pub fn new(instructions: Instructions, shape: Shape, [a, inverse, n]: [Numbers; 3]) -> Self {
        let spare = Buffer::zeroed(a.0.len());
        let mut squarer = Self {
            instructions,
            shape,
            plan: Plan::new(shape),
            arrays: [a.0, spare, inverse.0, n.0],
        };
        squarer.run(Job::Prepare);
        squarer
    }

    /// For each of the `steps`, `a` becomes `a^2 / R`, times its lane's factor if the lane's bit is
    /// set. With `|a| <= fn` for a factor `f`, that bound still holds afterwards if `R > 4nf^2`.
    pub fn square(&mut self, steps: &[u8], factors: &[f64]) {
        self.run(Job::Square(steps, factors));
    }

    /// The digits of `a` in this lane, lowest first.
    pub fn digits(&self, lane: usize) -> impl Iterator<Item = i32> {
        let positions = positions(self.shape, self.instructions.width, lane);
        positions.map(|at| f64::from_bits(self.arrays[0][at]) as i32)
    }

    fn run(&mut self, job: Job) {
        let [a, spare, inverse, n] = self.arrays.each_mut().map(|array| &mut array[..]);
        let arrays = Arrays {
            a,
            spare,
            inverse,
            n,
        };
        // SAFETY: a value of `Instructions` exists only if the CPU has them.
        unsafe { (self.instructions.run)(&self.plan, arrays, job) }
    }
}

#[cfg(test)]
mod tests;
