//! The two ends of a product: from digits through the top levels of the tree, and back to digits.
//!
//! Each lane of the real and of the imaginary parts is a run of consecutive digits, so all the runs
//! are carried at once. The top butterfly pairs a vector of the low half with one of the high half.

use super::butterfly::{down, down_the_lanes, up, up_the_lanes};
use super::tables::{STRETCH, Tables};
use crate::kernel::vector::{Complex, Vector};

/// Adding and then subtracting this rounds a double below 2^51 to a whole number.
pub(super) const ROUNDER: f64 = (3u64 << 51) as f64;

/// The same stretch of the low and of the high half of the vectors.
pub(super) struct Columns<'a> {
    pub low: &'a mut [u64],
    pub high: &'a mut [u64],
    /// The index of the first vector of `low`.
    pub first: usize,
}

/// Digits to add to a product, each times `sign`.
#[derive(Clone, Copy)]
pub(crate) struct Addend<'a> {
    pub digits: &'a [u64],
    pub sign: f64,
}

/// The carry out of each run of digits, lowest run first.
pub(super) type Carries = [f64; 16];

/// What the rounding of some columns found.
#[derive(Clone, Copy, Default)]
pub(super) struct Rounded {
    /// Out of the low half, and out of the high half.
    pub carries: [Carries; 2],
    /// The greatest distance of a coefficient from a whole number.
    pub error: f64,
    /// The greatest size of a coefficient.
    pub size: f64,
}

/// The vectors of a table that belong to `count` columns, in each half.
#[inline(always)]
fn halves<V: Vector>(table: &[u64], first: usize, count: usize) -> [&[Complex<V>]; 2] {
    let table = Complex::view(table);
    let (low, high) = table.split_at(table.len() / 2);
    [&low[first..][..count], &high[first..][..count]]
}

/// Some vectors of the low half, and as many of the high half.
type Stretch<'a, V> = (&'a mut [Complex<V>], &'a mut [Complex<V>]);

/// The columns in stretches, each with the index of its first vector.
#[inline(always)]
fn stretches<'a, V: Vector + 'a>(
    columns: Columns<'a>,
) -> impl Iterator<Item = (usize, Stretch<'a, V>)> {
    let low = Complex::view_mut(columns.low).chunks_mut(STRETCH);
    let high = Complex::view_mut(columns.high).chunks_mut(STRETCH);
    (columns.first..).step_by(STRETCH).zip(low.zip(high))
}

/// The roots of the levels across the lanes, and of the top node below them.
#[inline(always)]
fn top_roots<V: Vector>(tables: &Tables) -> ([Complex<V>; 3], Complex<V>) {
    let across = Complex::view(&tables.lane_roots);
    let top = Complex::view(&tables.roots)[1];
    ([across[0], across[1], across[2]], top)
}

/// Weights the digits, and takes them down to the children of the top node.
#[inline(always)]
pub(super) fn enter<V: Vector, const CYCLIC: bool>(tables: &Tables, columns: Columns) {
    let (across, top) = top_roots(tables);
    for (first, (low, high)) in stretches::<V>(columns) {
        let high = &mut high[..low.len()];
        let weights = halves(&tables.weights, tables.index(first), low.len());
        for i in 0..low.len() {
            let a = down_the_lanes::<V, CYCLIC>(weigh(low[i], weights[0][i]), &across);
            let b = down_the_lanes::<V, CYCLIC>(weigh(high[i], weights[1][i]), &across);
            (low[i], high[i]) = down((a, b), top, CYCLIC);
        }
    }
}

#[inline(always)]
fn weigh<V: Vector>(x: Complex<V>, weights: Complex<V>) -> Complex<V> {
    Complex::new(x.re * weights.re, x.im * weights.im)
}

/// Undoes [`enter`], rounds the coefficients and carries them. Each run starts with no carry.
#[inline(always)]
pub(super) fn leave<V: Vector, const CYCLIC: bool>(
    tables: &Tables,
    columns: Columns,
    addend: Option<Addend>,
) -> Rounded {
    let (across, top) = top_roots(tables);
    let mut watch = Watch {
        error: V::splat(0.0),
        size: V::splat(0.0),
    };
    let mut carries = [Complex::zero(); 2];
    for (first, (low, high)) in stretches::<V>(columns) {
        let count = low.len();
        let high = &mut high[..count];
        let unweights = halves(&tables.inverse_weights, tables.index(first), count);
        let bases = halves(&tables.inverse_bases, tables.index(first), count);
        let addend = addend.map(|a| (halves(a.digits, first, count), a.sign));
        // One loop would be so long a chain of dependent operations that it would fill the
        // processor's queue and stall.
        for i in 0..count {
            let (a, b) = up((low[i], high[i]), top, CYCLIC);
            low[i] = up_the_lanes::<V, CYCLIC>(a, &across);
            high[i] = up_the_lanes::<V, CYCLIC>(b, &across);
        }
        for i in 0..count {
            let mut a = watch.round(low[i], unweights[0][i]);
            let mut b = watch.round(high[i], unweights[1][i]);
            if let Some((digits, sign)) = addend {
                a = add_signed(a, digits[0][i], V::splat(sign));
                b = add_signed(b, digits[1][i], V::splat(sign));
            }
            low[i] = carry(a, bases[0][i], &mut carries[0]);
            high[i] = carry(b, bases[1][i], &mut carries[1]);
        }
    }
    let mut rounded = Rounded {
        error: watch.error.lanes().iter().copied().fold(0.0, f64::max),
        size: watch.size.lanes().iter().copied().fold(0.0, f64::max),
        ..Rounded::default()
    };
    for (lanes, carry) in rounded.carries.iter_mut().zip(carries) {
        lanes[..V::WIDTH].copy_from_slice(carry.re.lanes());
        lanes[V::WIDTH..][..V::WIDTH].copy_from_slice(carry.im.lanes());
    }
    rounded
}

/// Adds carries to the runs of digits from the vector `first` on. They have shrunk to a fraction of
/// a digit after [`Tables::carry_steps`], and the next digit takes what is left.
#[inline(always)]
pub(super) fn carry_in<V: Vector>(tables: &Tables, x: &mut [u64], first: usize, lanes: &Carries) {
    let steps = tables.carry_steps;
    let x = &mut Complex::<V>::view_mut(x)[first..=first + steps];
    let bases = &Complex::view(&tables.inverse_bases)[tables.index(first)..][..steps];
    let mut carries = Complex::<V>::zero();
    carries.re.lanes_mut().copy_from_slice(&lanes[..V::WIDTH]);
    let upper = &lanes[V::WIDTH..][..V::WIDTH];
    carries.im.lanes_mut().copy_from_slice(upper);
    for (x, &base) in x.iter_mut().zip(bases) {
        *x = carry(*x, base, &mut carries);
    }
    x[steps] = x[steps].plus(carries);
}

/// The running maxima of [`Rounded`].
struct Watch<V> {
    error: V,
    size: V,
}

impl<V: Vector> Watch<V> {
    #[inline(always)]
    fn round(&mut self, x: Complex<V>, inverse_weights: Complex<V>) -> Complex<V> {
        Complex::new(
            self.round_part(x.re, inverse_weights.re),
            self.round_part(x.im, inverse_weights.im),
        )
    }

    #[inline(always)]
    fn round_part(&mut self, x: V, inverse_weight: V) -> V {
        let whole = nearest(x, inverse_weight);
        self.error = self.error.max_abs(whole.minus_product(x, inverse_weight));
        self.size = self.size.max_abs(whole);
        whole
    }
}

/// The whole number nearest to `ab`.
#[inline(always)]
fn nearest<V: Vector>(a: V, b: V) -> V {
    V::splat(ROUNDER).plus_product(a, b) - V::splat(ROUNDER)
}

#[inline(always)]
fn add_signed<V: Vector>(x: Complex<V>, y: Complex<V>, sign: V) -> Complex<V> {
    Complex::new(x.re.plus_product(y.re, sign), x.im.plus_product(y.im, sign))
}

/// The digits of `x` plus `carries`, each within half its base. Leaves the new carries.
#[inline(always)]
fn carry<V: Vector>(
    x: Complex<V>,
    inverse_bases: Complex<V>,
    carries: &mut Complex<V>,
) -> Complex<V> {
    let sum = x.plus(*carries);
    carries.re = nearest(sum.re, inverse_bases.re);
    carries.im = nearest(sum.im, inverse_bases.im);
    let Complex { re, im } = inverse_bases;
    Complex::new(
        sum.re.minus_product(carries.re, re.reciprocal()),
        sum.im.minus_product(carries.im, im.reciprocal()),
    )
}
