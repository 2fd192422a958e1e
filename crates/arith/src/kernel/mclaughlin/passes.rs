//! The passes of a transform over a whole array, and the products at its leaves.

use super::dft::dft;
use super::plan::{LEAF, Pass, Ring};
use crate::kernel::vector::{Complex, Vector};

/// `sin(π/3)`.
pub(super) const SKEW: f64 = 0.866_025_403_784_438_6;

/// A twiddle as a [`Pass`] keeps it: [one for all the lanes](Shared), or one for each.
pub(super) trait Twiddle<V>: Copy {
    fn all(pass: &Pass) -> &[Self];
    fn vector(self) -> Complex<V>;
}

pub(super) type Shared = [u64; 2];

impl<V: Vector> Twiddle<V> for Shared {
    #[inline(always)]
    fn all(pass: &Pass) -> &[Self] {
        pass.twiddles.as_chunks().0
    }

    #[inline(always)]
    fn vector(self) -> Complex<V> {
        let (cos, sin) = (f64::from_bits(self[0]), f64::from_bits(self[1]));
        Complex::new(V::splat(cos), V::splat(sin))
    }
}

impl<V: Vector> Twiddle<V> for Complex<V> {
    #[inline(always)]
    fn all(pass: &Pass) -> &[Self] {
        Self::view(&pass.twiddles)
    }

    #[inline(always)]
    fn vector(self) -> Self {
        self
    }
}

/// One coefficient of each of a polynomial's remainders, from the coefficients that make it up.
#[inline(always)]
pub(super) fn split<V: Vector, const K: usize>(
    mut x: [Complex<V>; K],
    twiddles: &[impl Twiddle<V>],
    pass: &Pass,
) -> [Complex<V>; K] {
    for t in 1..K {
        x[t] = x[t].times(twiddles[t - 1].vector());
    }
    dft::<V, K, false>(x, &pass.circle)
}

/// The reverse of [`split`], times `K`.
#[inline(always)]
pub(super) fn join<V: Vector, const K: usize>(
    x: [Complex<V>; K],
    twiddles: &[impl Twiddle<V>],
    pass: &Pass,
) -> [Complex<V>; K] {
    let mut x = dft::<V, K, true>(x, &pass.circle);
    for t in 1..K {
        x[t] = x[t].times_conjugate(twiddles[t - 1].vector());
    }
    x
}

/// Turns the digits `(u, v)` into `u + v e^(iπ/3)`.
#[inline(always)]
fn skew<V: Vector>(Complex { re, im }: Complex<V>) -> Complex<V> {
    Complex::new(re.plus_product(im, V::splat(0.5)), im * V::splat(SKEW))
}

/// The three kinds of pass. The second starts with [`skew`].
const DOWN: u8 = 0;
const SKEW_DOWN: u8 = 1;
const UP: u8 = 2;

/// One pass, which reads the `source` if there is one, and else `x` itself.
#[inline(always)]
fn sweep<V: Vector, T: Twiddle<V>, const K: usize, const KIND: u8>(
    pass: &Pass,
    x: &mut [Complex<V>],
    source: Option<&[Complex<V>]>,
) {
    let (span, twiddles) = (pass.span, T::all(pass));
    assert!(x.len() == twiddles.len() / (K - 1) * K * span);
    assert!(source.is_none_or(|source| source.len() == x.len()));
    let to = x.as_mut_ptr();
    let from = source.map_or(to.cast_const(), <[_]>::as_ptr);
    for (node, twiddles) in twiddles.chunks_exact(K - 1).enumerate() {
        let start = node.wrapping_mul(K).wrapping_mul(span);
        for j in start..start.wrapping_add(span) {
            let mut column = [Complex::zero(); K];
            for t in 0..K {
                // SAFETY: the index is below `(node + 1) K span`, and so below both lengths.
                column[t] = unsafe { *from.add(j).add(t.wrapping_mul(span)) };
                if KIND == SKEW_DOWN {
                    column[t] = skew(column[t]);
                }
            }
            let column = match KIND {
                UP => join(column, twiddles, pass),
                _ => split(column, twiddles, pass),
            };
            for t in 0..K {
                // SAFETY: as above.
                unsafe { *to.add(j).add(t.wrapping_mul(span)) = column[t] };
            }
        }
    }
}

#[inline(always)]
fn any_sweep<V: Vector, T: Twiddle<V>, const KIND: u8>(
    pass: &Pass,
    x: &mut [Complex<V>],
    source: Option<&[Complex<V>]>,
) {
    match pass.radix {
        2 => sweep::<V, T, 2, KIND>(pass, x, source),
        3 => sweep::<V, T, 3, KIND>(pass, x, source),
        4 => sweep::<V, T, 4, KIND>(pass, x, source),
        5 => sweep::<V, T, 5, KIND>(pass, x, source),
        6 => sweep::<V, T, 6, KIND>(pass, x, source),
        7 => sweep::<V, T, 7, KIND>(pass, x, source),
        _ => sweep::<V, T, 8, KIND>(pass, x, source),
    }
}

/// The first pass down modulo `R`, from digits that may be in another `source`.
#[inline(always)]
pub(super) fn skew_down<V: Vector>(
    pass: &Pass,
    x: &mut [Complex<V>],
    source: Option<&[Complex<V>]>,
) {
    any_sweep::<V, Shared, SKEW_DOWN>(pass, x, source);
}

/// Takes `x` down through the `passes`.
#[inline(always)]
pub(super) fn down<V: Vector, T: Twiddle<V>>(passes: &[Pass], x: &mut [Complex<V>]) {
    for pass in passes {
        any_sweep::<V, T, DOWN>(pass, x, None);
    }
}

/// From the level above the leaves to the coefficients of each lane's polynomial, times `L`.
#[inline(always)]
pub(super) fn up<V: Vector, T: Twiddle<V>>(ring: &Ring, x: &mut [Complex<V>]) {
    for pass in ring.passes.iter().rev() {
        any_sweep::<V, T, UP>(pass, x, None);
    }
}

/// What to do with the values `x` at the leaves.
#[derive(Clone, Copy)]
pub(super) enum AtLeaves<'a, V> {
    /// Leave them as they are, and do not go up again.
    Stop,
    Square,
    /// By these values.
    Multiply(&'a [Complex<V>]),
    /// `i x^2 + mn`. Like `x`, the `m` has yet to go down the last level.
    Reduce {
        m: &'a [Complex<V>],
        n: &'a [Complex<V>],
    },
}

/// Goes down the last level, works on the values, and goes up that level again.
#[inline(always)]
pub(super) fn leaves<V: Vector, T: Twiddle<V>>(
    ring: &Ring,
    x: &mut [Complex<V>],
    at_leaves: AtLeaves<V>,
) {
    let (pass, nodes) = (&ring.leaves, x.as_chunks_mut::<LEAF>().0);
    let twiddles = T::all(pass).as_chunks::<{ LEAF - 1 }>().0;
    for (index, (node, twiddles)) in nodes.iter_mut().zip(twiddles).enumerate() {
        let mut values = split(*node, twiddles, pass);
        match at_leaves {
            AtLeaves::Stop => {
                *node = values;
                continue;
            }
            AtLeaves::Square => {
                for Complex { re, im } in &mut values {
                    (*re, *im) = ((*re * *re).minus_product(*im, *im), (*re + *re) * *im);
                }
            }
            AtLeaves::Multiply(factors) => {
                let factors = &factors.as_chunks::<LEAF>().0[index];
                for t in 0..LEAF {
                    values[t] = values[t].times(factors[t]);
                }
            }
            AtLeaves::Reduce { m, n } => {
                let m = split(m.as_chunks::<LEAF>().0[index], twiddles, pass);
                let n = &n.as_chunks::<LEAF>().0[index];
                for t in 0..LEAF {
                    let (Complex { re, im }, product) = (values[t], m[t].times(n[t]));
                    values[t] = Complex::new(
                        product.re.minus_product(re + re, im),
                        product.im.plus_product(re, re).minus_product(im, im),
                    );
                }
            }
        }
        *node = join(values, twiddles, pass);
    }
}
