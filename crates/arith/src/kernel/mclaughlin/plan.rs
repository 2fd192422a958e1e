//! The lengths that the transforms may have, and their roots of unity.

use crate::kernel::Buffer;
use std::f64::consts::FRAC_PI_2;

/// The radix of the last level, which is done together with the products.
pub(super) const LEAF: usize = 4;
/// The largest radix.
pub(super) const MAX_RADIX: usize = 8;

/// The radices of a pass, each with its time for one coefficient. The unit is arbitrary.
const RADICES: [(usize, usize); 7] = [(2, 8), (3, 10), (4, 10), (5, 13), (6, 13), (7, 18), (8, 15)];
/// The time of the leaves and the carries, in the same unit.
const FIXED_TIME: usize = 22;

/// The most digits for which the rounding errors were measured.
const MAX_DIGITS: usize = 4096;
/// A sum of so many products has the rounding errors of a Montgomery square.
const FEW_TERMS: usize = 2;
/// A sum of so many has them if its digits are a bit shorter.
pub(crate) const MAX_TERMS: usize = 40;

/// The length of a transform, and how it is laid out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Shape {
    /// Those of the passes above the leaves, from the top down. A pass that is left out has 1.
    radices: [usize; 3],
    /// The lanes that one number takes: one, or all.
    pub(super) lanes: usize,
    has_many_terms: bool,
}

impl Shape {
    /// Every shape for a number on so many lanes and sums of so many products, with its estimated time.
    pub fn all(lanes: usize, terms: usize) -> impl Iterator<Item = (Self, usize)> {
        let up_to = |most| {
            let radices = [(1, 0)].into_iter().chain(RADICES);
            radices.filter(move |&(radix, _)| radix <= most)
        };
        // With a twiddle for each lane, the larger radices overflow the sixteen registers of AVX2.
        let largest = if lanes == 4 { 6 } else { MAX_RADIX };
        let tops = RADICES
            .into_iter()
            .filter(move |&(radix, _)| radix <= largest);
        let passes = tops
            .flat_map(move |a| up_to(a.0).flat_map(move |b| up_to(b.0).map(move |c| [a, b, c])));
        let shapes = passes.map(move |passes| {
            let shape = Self {
                radices: passes.map(|(radix, _)| radix),
                lanes,
                has_many_terms: terms > FEW_TERMS,
            };
            let time: usize = passes.iter().map(|(_, time)| time).sum();
            (shape, shape.digits() * (FIXED_TIME + time))
        });
        shapes.filter(move |(shape, _)| shape.digits() <= MAX_DIGITS && terms <= MAX_TERMS)
    }

    /// The quickest of [those](Self::all) whose digits hold so many bits.
    pub fn holding(bits: u32, lanes: usize, terms: usize) -> Option<Self> {
        let large_enough = Self::all(lanes, terms).filter(|(shape, _)| shape.bits() >= bits);
        let quickest = large_enough.min_by_key(|&(_, time)| time);
        quickest.map(|(shape, _)| shape)
    }

    /// `L`, the complex vectors of an array.
    pub(super) fn length(self) -> usize {
        LEAF * self.radices.iter().product::<usize>()
    }

    /// `N`.
    pub fn digits(self) -> usize {
        2 * self.length() * self.lanes
    }

    /// `b`. For digits that look random, the rounding errors then have a standard deviation below a
    /// twelfth of the half that would spoil a result, or an eighth in a long sum on all the lanes. Digits
    /// that repeat a short pattern can do worse.
    pub fn digit_bits(self) -> u32 {
        let most = match self.digits() {
            ..=128 => 23,
            129..=1344 => 22,
            _ => 21,
        };
        most - u32::from(self.has_many_terms)
    }

    /// `bN`.
    pub fn bits(self) -> u32 {
        self.digit_bits() * self.digits() as u32
    }

    /// `X`.
    pub(super) fn base(self) -> f64 {
        f64::from(1 << self.digit_bits())
    }
}

/// A root of unity, as its cosine and sine.
pub(super) type Root = [f64; 2];

/// `e^(2πi part/whole)`. The angle is reduced exactly, so its rounding hardly adds to the error.
pub(super) fn root(part: usize, whole: usize) -> Root {
    let quarters = (4 * part + whole / 2) / whole;
    let rest = (4 * part) as f64 - (quarters * whole) as f64;
    let (sin, cos) = (FRAC_PI_2 * rest / whole as f64).sin_cos();
    [[cos, sin], [-sin, cos], [-cos, -sin], [sin, -cos]][quarters % 4]
}

/// One level of the tree of remainders. It splits each polynomial modulo `X^(radix span) - w^radix`
/// into its remainders modulo `X^span - w ζ^k`, where `ζ = e^(2πi/radix)`.
pub(super) struct Pass {
    pub radix: usize,
    pub span: usize,
    /// The powers of `ζ`.
    pub circle: [Root; MAX_RADIX],
    /// For each polynomial, the powers of its `w` from the first to the one before the `radix`-th.
    /// Each is a cosine for every lane that the number takes, and then a sine for every lane.
    pub twiddles: Buffer,
}

/// So many complex numbers with a part for each of the `lanes`, from the root for each index and lane.
pub(super) fn roots(count: usize, lanes: usize, root_at: impl Fn(usize, usize) -> Root) -> Buffer {
    let mut words = Buffer::zeroed(2 * count * lanes);
    for (index, parts) in words.chunks_mut(2 * lanes).enumerate() {
        for lane in 0..lanes {
            [parts[lane], parts[lanes + lane]] = root_at(index, lane).map(f64::to_bits);
        }
    }
    words
}

/// The transform within each lane. The whole polynomial is taken modulo `X^M - e^(iπ/3)` or `X^M - i`.
pub(super) struct Ring {
    /// Whether it is the first.
    pub is_skew: bool,
    pub passes: Vec<Pass>,
    pub leaves: Pass,
}

/// The order of `X^M`.
pub(super) fn order(is_skew: bool) -> usize {
    if is_skew { 6 } else { 4 }
}

impl Ring {
    pub fn new(shape: Shape, is_skew: bool) -> Self {
        // In lane 0, each polynomial's modulus is `X^span - root(part, whole)`.
        let (lanes, mut span) = (shape.lanes, shape.length());
        let (mut parts, mut whole) = (vec![1], order(is_skew) * lanes);
        // The levels across the lanes leave their remainders in bit-reversed order.
        let offset = |lane: usize| order(is_skew) * lane.reverse_bits().rotate_left(lanes.ilog2());
        let mut pass = |radix: usize| {
            let twiddles = roots(parts.len() * (radix - 1), lanes, |index, lane| {
                let (part, t) = (parts[index / (radix - 1)], 1 + index % (radix - 1));
                root((part + offset(lane)) * t, whole * radix)
            });
            let children = |&part| (0..radix).map(move |k| part + k * whole);
            parts = parts.iter().flat_map(children).collect();
            (whole, span) = (whole * radix, span / radix);
            Pass {
                radix,
                span,
                circle: std::array::from_fn(|k| root(k, radix)),
                twiddles,
            }
        };
        let radices = shape.radices.into_iter().filter(|&radix| radix > 1);
        Self {
            is_skew,
            passes: radices.map(&mut pass).collect(),
            leaves: pass(LEAF),
        }
    }
}
