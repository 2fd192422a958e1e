use super::passes::{AtLeaves, SKEW, Shared, leaves, up};
use super::plan::Ring;
use super::squares::down;
use super::*;
use crate::kernel::vector::{Complex, Vector};
use crate::testing::Random;

type V = vector::Plain<2, true>;

/// The sum of the squares of the distances to a whole number, over the coefficients of a product.
pub(super) fn squared_errors<V: Vector>(x: &[Complex<V>], is_skew: bool, shape: Shape) -> f64 {
    let (scale, mut squares) = (2.0 / shape.digits() as f64, 0.0);
    for &Complex { re, im } in x {
        let (re, high_scale) = match is_skew {
            true => (
                re.minus_product(im, V::splat(0.5 / SKEW)),
                scale * (1.0 / SKEW),
            ),
            false => (re, scale),
        };
        for (values, scale) in [(re, scale), (im, high_scale)] {
            let error = |v: &f64| v.mul_add(scale, -(v * scale).round());
            squares += values.lanes().iter().map(|v| error(v).powi(2)).sum::<f64>();
        }
    }
    squares
}

/// The standard deviation of the distance to a whole number, for each of the three products.
fn rounding_errors(shape: Shape, random: &mut Random) -> [f64; 3] {
    let (r, q, length) = (
        Ring::new(shape, true),
        Ring::new(shape, false),
        shape.length(),
    );
    let rounds = 6000usize.div_ceil(shape.digits());
    let mut transformed = |ring, goes_to_leaves: bool| {
        let mut x = vec![Complex::<V>::zero(); length];
        for digit in x.iter_mut().flat_map(|x| [&mut x.re, &mut x.im]) {
            let any = || (random.word() as i64 >> (64 - shape.digit_bits())) as f64;
            digit.lanes_mut().fill_with(any);
        }
        down(ring, &mut x, None);
        if goes_to_leaves {
            leaves::<V, Shared>(ring, &mut x, AtLeaves::Stop);
        }
        x
    };
    [0, 1, 2].map(|product| {
        let ring = [&r, &r, &q][product];
        let mut squares = 0.0;
        for _ in 0..rounds {
            let [mut x, m, n] = [false, false, true].map(|is_last| transformed(ring, is_last));
            let (m, n) = (&m[..], &n[..]);
            let at_leaves = [
                AtLeaves::Square,
                AtLeaves::Multiply(n),
                AtLeaves::Reduce { m, n },
            ];
            leaves::<V, Shared>(ring, &mut x, at_leaves[product]);
            up::<V, Shared>(ring, &mut x);
            squares += squared_errors(&x, ring.is_skew, shape);
        }
        (squares / (2 * rounds * shape.digits()) as f64).sqrt()
    })
}

#[test]
fn a_rounding_error_of_a_half_is_twelve_standard_deviations_away() {
    for (shape, _) in Shape::all(1, 1) {
        let errors = rounding_errors(shape, &mut Random(1));
        assert!(
            errors.iter().all(|&error| 12.0 * error < 0.5),
            "{shape:?}: {errors:?}"
        );
    }
}
