//! The passes of a transform over a whole array, and the products at its leaves.

use super::dft::dft;
use super::plan::{LEAF, Pass, Ring, Root};
use crate::kernel::vector::{Complex, Vector};

/// `sin(π/3)`.
pub(super) const SKEW: f64 = 0.866_025_403_784_438_6;

#[inline(always)]
fn splat<V: Vector>([cos, sin]: Root) -> Complex<V> {
    Complex::new(V::splat(cos), V::splat(sin))
}

/// One coefficient of each of a polynomial's remainders, from the coefficients that make it up.
#[inline(always)]
pub(super) fn split<V: Vector, const K: usize>(
    mut x: [Complex<V>; K],
    twiddles: &[Root],
    pass: &Pass,
) -> [Complex<V>; K] {
    for t in 1..K {
        x[t] = x[t].times(splat(twiddles[t - 1]));
    }
    dft::<V, K, false>(x, &pass.circle)
}

/// The reverse of [`split`], times `K`.
#[inline(always)]
pub(super) fn join<V: Vector, const K: usize>(
    x: [Complex<V>; K],
    twiddles: &[Root],
    pass: &Pass,
) -> [Complex<V>; K] {
    let mut x = dft::<V, K, true>(x, &pass.circle);
    for t in 1..K {
        x[t] = x[t].times_conjugate(splat(twiddles[t - 1]));
    }
    x
}

/// Turns the digits `(u, v)` into `u + v e^(iπ/3)`.
#[inline(always)]
pub(super) fn skew<V: Vector>(Complex { re, im }: Complex<V>) -> Complex<V> {
    Complex::new(re.plus_product(im, V::splat(0.5)), im * V::splat(SKEW))
}

/// The three kinds of pass. The second starts with [`skew`].
const DOWN: u8 = 0;
const SKEW_DOWN: u8 = 1;
const UP: u8 = 2;

/// One pass, which reads the `source` if there is one, and else `x` itself.
#[inline(always)]
fn sweep<V: Vector, const K: usize, const KIND: u8>(
    pass: &Pass,
    x: &mut [Complex<V>],
    source: Option<&[Complex<V>]>,
) {
    let span = pass.span;
    assert!(x.len() == pass.twiddles.len() / (K - 1) * K * span);
    assert!(source.is_none_or(|source| source.len() == x.len()));
    let to = x.as_mut_ptr();
    let from = source.map_or(to.cast_const(), <[_]>::as_ptr);
    for (node, twiddles) in pass.twiddles.chunks_exact(K - 1).enumerate() {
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
fn any_sweep<V: Vector, const KIND: u8>(
    pass: &Pass,
    x: &mut [Complex<V>],
    source: Option<&[Complex<V>]>,
) {
    match pass.radix {
        3 => sweep::<V, 3, KIND>(pass, x, source),
        4 => sweep::<V, 4, KIND>(pass, x, source),
        5 => sweep::<V, 5, KIND>(pass, x, source),
        6 => sweep::<V, 6, KIND>(pass, x, source),
        7 => sweep::<V, 7, KIND>(pass, x, source),
        _ => sweep::<V, 8, KIND>(pass, x, source),
    }
}

/// Takes digits down to the level above the leaves. Modulo `R` they may come from another `source`.
#[inline(always)]
pub(super) fn down<V: Vector>(ring: &Ring, x: &mut [Complex<V>], source: Option<&[Complex<V>]>) {
    if ring.is_skew {
        any_sweep::<V, SKEW_DOWN>(&ring.passes[0], x, source);
    }
    for pass in &ring.passes[usize::from(ring.is_skew)..] {
        any_sweep::<V, DOWN>(pass, x, None);
    }
}

/// From that level to the coefficients of the whole polynomial, times `M`.
#[inline(always)]
pub(super) fn up<V: Vector>(ring: &Ring, x: &mut [Complex<V>]) {
    for pass in ring.passes.iter().rev() {
        any_sweep::<V, UP>(pass, x, None);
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
pub(super) fn leaves<V: Vector>(ring: &Ring, x: &mut [Complex<V>], at_leaves: AtLeaves<V>) {
    let (pass, nodes) = (&ring.leaves, x.as_chunks_mut::<LEAF>().0);
    let twiddles = pass.twiddles.as_chunks::<{ LEAF - 1 }>().0;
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
