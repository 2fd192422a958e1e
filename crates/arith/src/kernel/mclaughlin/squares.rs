//! Runs of squarings with one number to a lane. Complex vector `j` has the digits `j` and `j + M`.

use super::convert::{Montgomery, read, write};
use super::passes::{self, AtLeaves, Shared, leaves, up};
use super::plan::{Ring, Shape};
use super::{Instructions, carry};
use crate::kernel::Buffer;
use crate::kernel::vector::{Complex, Vector};
use rug::Integer;

pub(super) struct Plan {
    base: f64,
    modulo_r: Ring,
    modulo_q: Ring,
}

/// The arrays of a run of squarings.
pub(super) struct Arrays<'a> {
    a: &'a mut [u64],
    spare: &'a mut [u64],
    /// The transforms of `-1/n` modulo `R`, and of `n X^M` modulo `Q`.
    inverse: &'a mut [u64],
    n: &'a mut [u64],
}

pub(super) enum Job<'a> {
    /// Turns the digits of the two constants into their transforms.
    Prepare,
    /// So many squarings, and then a product by a factor for each lane.
    Square(u32, &'a [f64]),
}

/// Takes digits down to the level above the leaves. Modulo `R` they may come from another `source`.
#[inline(always)]
pub(super) fn down<V: Vector>(ring: &Ring, x: &mut [Complex<V>], source: Option<&[Complex<V>]>) {
    if ring.is_skew {
        passes::skew_down(&ring.passes[0], x, source);
    }
    passes::down::<V, Shared>(&ring.passes[usize::from(ring.is_skew)..], x);
}

#[inline(always)]
pub(super) fn run<V: Vector>(plan: &Plan, arrays: Arrays, job: Job) {
    let (a, spare) = (Complex::view_mut(arrays.a), Complex::view_mut(arrays.spare));
    let inverse = Complex::<V>::view_mut(arrays.inverse);
    let n = Complex::view_mut(arrays.n);
    let (r, q) = (&plan.modulo_r, &plan.modulo_q);
    let Job::Square(count, factors) = job else {
        for (ring, x) in [(r, inverse), (q, n)] {
            down(ring, x, None);
            leaves::<V, Shared>(ring, x, AtLeaves::Stop);
        }
        return;
    };
    let scale = V::splat(1.0 / a.len() as f64);
    for _ in 0..count {
        for is_square in [true, false] {
            down(r, spare, is_square.then_some(a));
            match is_square {
                true => leaves::<V, Shared>(r, spare, AtLeaves::Square),
                false => leaves::<V, Shared>(r, spare, AtLeaves::Multiply(inverse)),
            }
            up::<V, Shared>(r, spare);
            carry::round::<V, true, false>(spare, scale, plan.base);
        }
        for x in [&mut *spare, &mut *a] {
            down(q, x, None);
        }
        leaves::<V, Shared>(q, a, AtLeaves::Reduce { m: spare, n });
        up::<V, Shared>(q, a);
        carry::round::<V, false, false>(a, scale, plan.base);
    }
    if factors.iter().any(|&factor| factor != 1.0) {
        let mut factor = V::splat(1.0);
        factor.lanes_mut().copy_from_slice(factors);
        carry::round::<V, false, false>(a, factor, plan.base);
    }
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
    /// Each `a` starts as `R`, which stands for 1. The lanes beyond the `moduli` hold zero.
    pub fn new(instructions: Instructions, shape: Shape, moduli: &[Montgomery]) -> Self {
        let width = instructions.width;
        let mut arrays = [(); 4].map(|()| Buffer::zeroed(shape.digits() * width));
        for (lane, modulus) in moduli.iter().enumerate() {
            for (array, x) in [
                (0, &modulus.one),
                (2, &modulus.inverse),
                (3, &modulus.shifted),
            ] {
                write(x, shape, &mut arrays[array], width, lane);
            }
        }
        let plan = Plan {
            base: shape.base(),
            modulo_r: Ring::new(shape, true),
            modulo_q: Ring::new(shape, false),
        };
        let mut squarer = Self {
            instructions,
            shape,
            plan,
            arrays,
        };
        squarer.run(Job::Prepare);
        squarer
    }

    /// So many times `a` becomes `a^2 / R`, and then it is multiplied by its lane's factor. With
    /// `|a| <= fn` for a factor of up to `f`, that bound still holds afterwards if `R > 4nf^2`.
    pub fn square(&mut self, count: u32, factors: &[f64]) {
        self.run(Job::Square(count, factors));
    }

    /// The `a` of this lane.
    pub fn value(&self, lane: usize) -> Integer {
        read(self.shape, &self.arrays[0], self.instructions.width, lane)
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
        unsafe { (self.instructions.squares)(&self.plan, arrays, job) }
    }
}
