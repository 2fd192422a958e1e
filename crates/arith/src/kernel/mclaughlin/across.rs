//! The top levels of a transform whose number is spread over `W` lanes.
//!
//! Lane `w` of vector `j` has the coefficient `wL + j` of a polynomial modulo `X^WL - θ^W`. Each lane is
//! multiplied by `θ^w`, and a discrete Fourier transform is taken across the lanes. That leaves the
//! remainders modulo `X^L - θ ζ^k`, for `ζ = e^(2πi/W)`, with `k` the lane's bits reversed.

use super::plan::{Shape, order, root, roots};
use crate::kernel::Buffer;
use crate::kernel::vector::{Complex, Vector};

/// The roots of unity modulo `R` or `Q`, as three complex vectors: what the digits `j` and `j + M`
/// are worth, and the twiddles after the first level of eight lanes.
pub(super) struct Across(Buffer);

impl Across {
    pub fn new(shape: Shape, is_skew: bool) -> Self {
        let (lanes, whole) = (shape.lanes, order(is_skew) * shape.lanes);
        Self(roots(3, lanes, |index, lane| match index {
            0 => root(lane, whole),
            1 => root(lane + lanes, whole),
            _ => root(lane.saturating_sub(4), 8),
        }))
    }

    #[inline(always)]
    fn constants<V: Vector>(&self) -> [Complex<V>; 3] {
        Complex::view(&self.0).as_chunks().0[0]
    }

    /// From digits to the coefficients of each lane's remainder.
    #[inline(always)]
    pub fn down<V: Vector>(&self, out: &mut [Complex<V>], digits: &[Complex<V>]) {
        let [low, high, eighths] = self.constants();
        for (out, x) in out.iter_mut().zip(digits) {
            let re = (x.re * low.re).plus_product(x.im, high.re);
            let im = (x.re * low.im).plus_product(x.im, high.im);
            *out = forward(Complex::new(re, im), eighths);
        }
    }

    /// Back to the coefficients of the whole polynomial, times the number of lanes.
    #[inline(always)]
    pub fn up<V: Vector>(&self, out: &mut [Complex<V>], values: &[Complex<V>]) {
        let [low, _, eighths] = self.constants();
        for (out, &x) in out.iter_mut().zip(values) {
            *out = backward(x, eighths).times_conjugate(low);
        }
    }
}

/// The last lane of every four.
const FOURTH_LANES: u8 = 0x88;

/// The transform across the lanes, by decimation in frequency.
#[inline(always)]
fn forward<V: Vector>(mut x: Complex<V>, eighths: Complex<V>) -> Complex<V> {
    if V::WIDTH == 8 {
        x = butterfly(x, 4).times(eighths);
    }
    if V::WIDTH >= 4 {
        let Complex { re, im } = butterfly(x, 2);
        x = Complex::new(
            re.blend(V::splat(0.0) - im, FOURTH_LANES),
            im.blend(re, FOURTH_LANES),
        );
    }
    butterfly(x, 1)
}

/// The reverse of [`forward`], times the number of lanes.
#[inline(always)]
fn backward<V: Vector>(mut x: Complex<V>, eighths: Complex<V>) -> Complex<V> {
    x = butterfly(x, 1);
    if V::WIDTH >= 4 {
        let Complex { re, im } = x;
        x = Complex::new(
            re.blend(im, FOURTH_LANES),
            im.blend(V::splat(0.0) - re, FOURTH_LANES),
        );
        x = butterfly(x, 2);
    }
    if V::WIDTH == 8 {
        x = butterfly(x.times_conjugate(eighths), 4);
    }
    x
}

/// For each pair of lanes at this distance, the sum in its lower lane and the difference in its upper one.
#[inline(always)]
fn butterfly<V: Vector>(x: Complex<V>, distance: usize) -> Complex<V> {
    let upper = [0xaa, 0xcc, 0xf0][distance.ilog2() as usize];
    let signs = V::splat(1.0).blend(V::splat(-1.0), upper);
    Complex::new(
        x.re.swap(distance).plus_product(signs, x.re),
        x.im.swap(distance).plus_product(signs, x.im),
    )
}
