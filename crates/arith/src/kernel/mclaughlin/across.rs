//! The top levels of a transform whose number is spread over the lanes.
//!
//! Lane `w` of vector `j` has the coefficient `wL + j`. Each level pairs the lanes whose indices differ
//! in one bit, and splits a polynomial modulo `X^2k - z^2` into its remainders modulo `X^k - z` and
//! `X^k + z`. That leaves each lane with a modulus `X^L - c` of its own. Substituting `X = θY`, with
//! `θ^L = c/i`, gives them all the modulus `Y^L - i`.

use super::passes::skew;
use super::plan::{Root, Shape, root};
use crate::kernel::Buffer;
use crate::kernel::vector::{Complex, Vector};

/// The levels of the widest vector.
const MAX_LEVELS: usize = 3;

/// The roots of unity modulo `R` or `Q`, as complex vectors.
pub(super) struct Across {
    /// For each level, `z` in the upper lane of each pair and 1 in the lower.
    levels: Buffer,
    /// The powers of each lane's `θ`.
    twists: Buffer,
}

/// So many complex vectors, from the root for each of their lanes.
fn vectors(count: usize, width: usize, root_at: impl Fn(usize, usize) -> Root) -> Buffer {
    let mut words = Buffer::zeroed(2 * count * width);
    for (index, vector) in words.chunks_mut(2 * width).enumerate() {
        for lane in 0..width {
            [vector[lane], vector[width + lane]] = root_at(index, lane).map(f64::to_bits);
        }
    }
    words
}

impl Across {
    pub fn new(shape: Shape, is_skew: bool) -> Self {
        let (width, length) = (shape.lanes, shape.length());
        let (levels, whole) = (width.ilog2() as usize, if is_skew { 6 } else { 4 });
        // After so many levels, a lane's modulus has the constant `root(part, whole << done)`.
        let part = |lane: usize, done: usize| {
            let term = |level: usize| (lane >> (levels - 1 - level) & 1) * (whole << level);
            1 + (0..done).map(term).sum::<usize>()
        };
        let z = |level: usize, lane: usize| match lane >> (levels - 1 - level) & 1 {
            0 => [1.0, 0.0],
            _ => root(part(lane, level), whole << (level + 1)),
        };
        // The angle of `1/i` is taken as three quarters, so that no angle is negative.
        let circle = whole * width;
        let twist =
            |j: usize, lane| root(j * (part(lane, levels) + 3 * circle / 4), circle * length);
        Self {
            levels: vectors(levels, width, z),
            twists: vectors(length, width, twist),
        }
    }

    /// The `z` of each level, and a vector with 1 in its lower lanes and -1 in its upper ones.
    #[inline(always)]
    fn constants<V: Vector>(&self) -> [(Complex<V>, V); MAX_LEVELS] {
        let mut constants = [(Complex::zero(), V::splat(1.0)); MAX_LEVELS];
        for level in 0..V::WIDTH.ilog2() as usize {
            let upper = [0xaa, 0xcc, 0xf0][distance::<V>(level).ilog2() as usize];
            let signs = V::splat(1.0).blend(V::splat(-1.0), upper);
            constants[level] = (Complex::view(&self.levels)[level], signs);
        }
        constants
    }

    /// From digits to the coefficients of each lane's polynomial in `Y`.
    #[inline(always)]
    pub fn down<V: Vector, const IS_SKEW: bool>(
        &self,
        out: &mut [Complex<V>],
        digits: &[Complex<V>],
    ) {
        let constants = self.constants::<V>();
        for ((out, &x), &twist) in out.iter_mut().zip(digits).zip(Complex::view(&self.twists)) {
            let mut x = if IS_SKEW { skew(x) } else { x };
            for level in 0..V::WIDTH.ilog2() as usize {
                let (z, signs) = constants[level];
                x = butterfly(x.times(z), signs, level);
            }
            *out = x.times(twist);
        }
    }

    /// Back to the coefficients of the whole polynomial, times the number of lanes.
    #[inline(always)]
    pub fn up<V: Vector>(&self, out: &mut [Complex<V>], values: &[Complex<V>]) {
        let constants = self.constants::<V>();
        for ((out, x), &twist) in out.iter_mut().zip(values).zip(Complex::view(&self.twists)) {
            let mut x = x.times_conjugate(twist);
            for level in (0..V::WIDTH.ilog2() as usize).rev() {
                let (z, signs) = constants[level];
                x = butterfly(x, signs, level).times_conjugate(z);
            }
            *out = x;
        }
    }
}

/// How far apart the lanes of a pair are.
#[inline(always)]
fn distance<V: Vector>(level: usize) -> usize {
    V::WIDTH >> (level + 1)
}

/// The sum of each pair of lanes in its lower lane, and the difference in its upper one.
#[inline(always)]
fn butterfly<V: Vector>(x: Complex<V>, signs: V, level: usize) -> Complex<V> {
    let (re, im) = (
        x.re.swap(distance::<V>(level)),
        x.im.swap(distance::<V>(level)),
    );
    Complex::new(re.plus_product(signs, x.re), im.plus_product(signs, x.im))
}
