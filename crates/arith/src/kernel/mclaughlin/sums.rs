//! Sums of products with one number on all the lanes.
//!
//! A factor is kept as its two transforms, so a sum takes a few operations for each product and then
//! one reduction.

use super::across::Across;
use super::convert::{Montgomery, read, write};
use super::passes::{AtLeaves, Twiddle, down, join, leaves, split, up};
use super::plan::{LEAF, Ring, Shape};
use super::{Instructions, carry};
use crate::kernel::Buffer;
use crate::kernel::vector::{Complex, Vector};
use rug::Integer;

/// The index of each of the two moduli.
const R: usize = 0;
const Q: usize = 1;

/// A number's transforms modulo `R` and `Q`.
#[derive(Clone)]
pub(crate) struct Transformed([Buffer; 2]);

/// The indices of two factors.
pub(crate) type Term = (usize, usize);

/// Products of `factors`: twice those of the first list, and once those of the second.
#[derive(Clone, Copy)]
pub(super) struct Sum<'a> {
    factors: &'a [Transformed],
    terms: [&'a [Term]; 2],
}

pub(super) struct Plan {
    base: f64,
    across: [Across; 2],
    within: [Ring; 2],
}

impl Plan {
    fn new(shape: Shape) -> Self {
        Self {
            base: shape.base(),
            across: [true, false].map(|is_skew| Across::new(shape, is_skew)),
            within: [true, false].map(|is_skew| Ring::new(shape, is_skew)),
        }
    }
}

/// What to do with an array, modulo `R` or `Q`.
pub(super) enum Stage<'a> {
    /// Fill it from these digits, down to the level above the leaves.
    Down(&'a [u64]),
    /// Take it from that level up to these digits.
    Up(&'a mut [u64]),
    /// Go down the last level.
    Finish,
    /// Square it.
    Square,
    /// Multiply by this transform.
    Multiply(&'a [u64]),
    /// Turn it into `i x^2 + mn`, for this `m` and this transform of `n X^M`.
    ReduceSquare(&'a [u64], &'a [u64]),
    /// Fill it with a sum.
    Sum(Sum<'a>),
    /// Turn its `m` into `i sum + mn`, for this transform of `n X^M`.
    ReduceSum(Sum<'a>, &'a [u64]),
    /// Multiply its digits by a small number.
    Scale(f64),
}

#[inline(always)]
pub(super) fn run<V: Vector>(plan: &Plan, modulus: usize, x: &mut [u64], stage: Stage) {
    let (x, across, ring) = (
        Complex::<V>::view_mut(x),
        &plan.across[modulus],
        &plan.within[modulus],
    );
    let view = Complex::view;
    match stage {
        Stage::Down(digits) => {
            across.down(x, view(digits));
            down::<V, Complex<V>>(&ring.passes, x);
        }
        Stage::Up(digits) => {
            let digits = Complex::view_mut(digits);
            let scale = V::splat(1.0 / (x.len() * V::WIDTH) as f64);
            up::<V, Complex<V>>(ring, x);
            across.up(digits, x);
            match modulus {
                R => carry::round::<V, true, true>(digits, scale, plan.base),
                _ => carry::round::<V, false, true>(digits, scale, plan.base),
            }
        }
        Stage::Finish => leaves::<V, Complex<V>>(ring, x, AtLeaves::Stop),
        Stage::Square => leaves::<V, Complex<V>>(ring, x, AtLeaves::Square),
        Stage::Multiply(factor) => {
            leaves::<V, Complex<V>>(ring, x, AtLeaves::Multiply(view(factor)))
        }
        Stage::ReduceSquare(m, n) => {
            let (m, n) = (view(m), view(n));
            leaves::<V, Complex<V>>(ring, x, AtLeaves::Reduce { m, n });
        }
        Stage::Sum(sum) => sum_at_leaves(ring, x, sum, None),
        Stage::ReduceSum(sum, n) => sum_at_leaves(ring, x, sum, Some(view(n))),
        Stage::Scale(factor) => carry::round::<V, false, true>(x, V::splat(factor), plan.base),
    }
}

/// [`Stage::ReduceSum`] if there is an `n`, and else [`Stage::Sum`].
#[inline(always)]
fn sum_at_leaves<V: Vector>(ring: &Ring, x: &mut [Complex<V>], sum: Sum, n: Option<&[Complex<V>]>) {
    let (pass, nodes) = (&ring.leaves, x.as_chunks_mut::<LEAF>().0);
    let twiddles = Complex::all(pass).as_chunks::<{ LEAF - 1 }>().0;
    let modulus = if n.is_some() { Q } else { R };
    for (index, (node, twiddles)) in nodes.iter_mut().zip(twiddles).enumerate() {
        let mut values = [Complex::zero(); LEAF];
        add_products(&mut values, sum.factors, sum.terms[0], modulus, index);
        for value in &mut values {
            *value = value.plus(*value);
        }
        add_products(&mut values, sum.factors, sum.terms[1], modulus, index);
        if let Some(n) = n {
            let (m, n) = (
                split(*node, twiddles, pass),
                &n.as_chunks::<LEAF>().0[index],
            );
            for t in 0..LEAF {
                let (Complex { re, im }, product) = (values[t], m[t].times(n[t]));
                values[t] = Complex::new(product.re - im, product.im + re);
            }
        }
        *node = join(values, twiddles, pass);
    }
}

/// Adds the `terms` at the leaves of the node that has this `index`.
#[inline(always)]
fn add_products<V: Vector>(
    values: &mut [Complex<V>; LEAF],
    factors: &[Transformed],
    terms: &[Term],
    modulus: usize,
    index: usize,
) {
    for &(a, b) in terms {
        let a = &Complex::view(&factors[a].0[modulus]).as_chunks::<LEAF>().0[index];
        let b = &Complex::view(&factors[b].0[modulus]).as_chunks::<LEAF>().0[index];
        for t in 0..LEAF {
            values[t] = values[t].plus_product(a[t], b[t]);
        }
    }
}

/// The code and its tables.
struct Engine {
    instructions: Instructions,
    plan: Plan,
}

impl Engine {
    fn run(&self, modulus: usize, x: &mut [u64], stage: Stage) {
        // SAFETY: a value of `Instructions` exists only if the CPU has them.
        unsafe { (self.instructions.sums)(&self.plan, modulus, x, stage) }
    }

    fn transform(&self, out: &mut [u64], modulus: usize, digits: &[u64]) {
        self.run(modulus, out, Stage::Down(digits));
        self.run(modulus, out, Stage::Finish);
    }
}

/// One number, the *result*, with what it takes to compute it modulo `n`.
pub(crate) struct Summer {
    engine: Engine,
    shape: Shape,
    /// The transforms of `-1/n` modulo `R`, and of `n X^M` modulo `Q`.
    constants: [Buffer; 2],
    digits: Buffer,
    spares: [Buffer; 2],
}

impl Summer {
    /// The `shape` has to take all the lanes of the `instructions`.
    pub fn new(instructions: Instructions, shape: Shape, modulus: &Montgomery) -> Self {
        assert_eq!(shape.lanes, instructions.width);
        let plan = Plan::new(shape);
        let (engine, spare) = (
            Engine { instructions, plan },
            Buffer::zeroed(shape.digits()),
        );
        let (mut digits, mut constants) = (spare.clone(), [spare.clone(), spare.clone()]);
        for (index, x) in [(R, &modulus.inverse), (Q, &modulus.shifted)] {
            write(x, shape, &mut digits, shape.lanes, 0);
            engine.transform(&mut constants[index], index, &digits);
        }
        Self {
            engine,
            shape,
            constants,
            digits,
            spares: [spare.clone(), spare],
        }
    }

    pub fn zero(&self) -> Transformed {
        Transformed([(); 2].map(|()| Buffer::zeroed(self.shape.digits())))
    }

    /// Sets the result to a number that is at most half of `R` in size.
    pub fn set(&mut self, x: &Integer) {
        write(x, self.shape, &mut self.digits, self.shape.lanes, 0);
    }

    pub fn get(&self) -> Integer {
        read(self.shape, &self.digits, self.shape.lanes, 0)
    }

    /// Makes the result a factor.
    pub fn transform(&self, out: &mut Transformed) {
        for modulus in [R, Q] {
            self.engine
                .transform(&mut out.0[modulus], modulus, &self.digits);
        }
    }

    /// Sets the result to `s/R` modulo `n`, where `s` sums the `terms`, those of the first list twice.
    /// It is below `|s|/R + 0.51 n` in size.
    pub fn sum(&mut self, factors: &[Transformed], terms: [&[Term]; 2]) {
        let sum = Sum { factors, terms };
        self.engine.run(R, &mut self.spares[0], Stage::Sum(sum));
        self.find_multiple();
        let (engine, [m, _]) = (&self.engine, &mut self.spares);
        engine.run(Q, m, Stage::ReduceSum(sum, &self.constants[Q]));
        engine.run(Q, m, Stage::Up(&mut self.digits));
    }

    /// Sets the result to its square over `R`, like a [sum](Self::sum) of one term.
    pub fn square(&mut self) {
        let (engine, [t, x]) = (&self.engine, &mut self.spares);
        engine.run(R, t, Stage::Down(&self.digits));
        engine.run(Q, x, Stage::Down(&self.digits));
        engine.run(R, t, Stage::Square);
        self.find_multiple();
        let (engine, [m, x]) = (&self.engine, &mut self.spares);
        engine.run(Q, x, Stage::ReduceSquare(m, &self.constants[Q]));
        engine.run(Q, x, Stage::Up(&mut self.digits));
    }

    /// Turns the first spare from `t` modulo `R` into `m` modulo `Q`, both at the level above the leaves.
    fn find_multiple(&mut self) {
        let (engine, x, digits) = (&self.engine, &mut self.spares[0][..], &mut self.digits[..]);
        engine.run(R, x, Stage::Up(digits));
        engine.run(R, x, Stage::Down(digits));
        engine.run(R, x, Stage::Multiply(&self.constants[R]));
        engine.run(R, x, Stage::Up(digits));
        engine.run(Q, x, Stage::Down(digits));
    }

    /// Multiplies the result by a number of up to 20 bits.
    pub fn scale(&mut self, factor: i32) {
        self.engine
            .run(Q, &mut self.digits, Stage::Scale(factor.into()));
    }
}

#[cfg(test)]
mod tests {
    use super::super::plan::MAX_TERMS;
    use super::super::tests::squared_errors;
    use super::*;
    use crate::kernel::vector::Plain;
    use crate::testing::Random;

    /// The standard deviation of the rounding errors in a sum modulo `R`, and in one modulo `Q`. The
    /// sum counts as so many products.
    fn rounding_errors<V: Vector>(shape: Shape, count: usize, random: &mut Random) -> [f64; 2] {
        let (plan, length) = (Plan::new(shape), shape.length());
        let mut above_leaves = |modulus| {
            let (mut x, mut digits) = (
                Buffer::zeroed(shape.digits()),
                Buffer::zeroed(shape.digits()),
            );
            digits.fill_with(|| {
                ((random.word() as i64 >> (64 - shape.digit_bits())) as f64).to_bits()
            });
            run::<V>(&plan, modulus, &mut x, Stage::Down(&digits));
            x
        };
        let terms: Vec<_> = (0..count).map(|i| (2 * i, 2 * i + 1)).collect();
        let (rounds, mut squares) = (4000usize.div_ceil(shape.digits()), [0.0; 2]);
        for _ in 0..rounds {
            let mut factor = |_| {
                let mut both = [R, Q].map(&mut above_leaves);
                for modulus in [R, Q] {
                    run::<V>(&plan, modulus, &mut both[modulus], Stage::Finish);
                }
                Transformed(both)
            };
            let factors: Vec<_> = (0..=2 * count).map(&mut factor).collect();
            let (factors, n) = (&factors[..], &factors[2 * count].0[Q]);
            let sum = Sum {
                factors,
                terms: [&[], &terms],
            };
            for (modulus, stage) in [(R, Stage::Sum(sum)), (Q, Stage::ReduceSum(sum, n))] {
                let (mut x, mut out) = (above_leaves(modulus), vec![Complex::zero(); length]);
                run::<V>(&plan, modulus, &mut x, stage);
                let x = Complex::<V>::view_mut(&mut x);
                up::<V, Complex<V>>(&plan.within[modulus], x);
                plan.across[modulus].up(&mut out, x);
                squares[modulus] += squared_errors(&out, modulus == R, shape);
            }
        }
        squares.map(|sum| (sum / (rounds * shape.digits()) as f64).sqrt())
    }

    fn check_errors<V: Vector>() {
        for count in [2, MAX_TERMS] {
            for (shape, _) in Shape::all(V::WIDTH, count) {
                let errors = rounding_errors::<V>(shape, count, &mut Random(1));
                assert!(
                    errors.iter().all(|&error| 8.0 * error < 0.5),
                    "{shape:?}: {errors:?}"
                );
            }
        }
    }

    #[test]
    fn a_rounding_error_of_a_half_is_eight_standard_deviations_away() {
        check_errors::<Plain<4, true>>();
        check_errors::<Plain<8, true>>();
    }
}
