//! The lengths that the transforms may have, and their roots of unity.

use std::f64::consts::FRAC_PI_2;

/// The radix of the last level, which is done together with the products.
pub(super) const LEAF: usize = 4;
/// The largest radix.
pub(super) const MAX_RADIX: usize = 8;

/// The radices of a pass, each with its time for one coefficient. The unit is arbitrary.
const RADICES: [(usize, usize); 6] = [(3, 10), (4, 10), (5, 13), (6, 13), (7, 18), (8, 15)];
/// The time of the leaves and the carries, in the same unit.
const FIXED_TIME: usize = 22;

/// The radices of the passes above the leaves, from the top down. A third pass may be left out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Shape([usize; 3]);

impl Shape {
    /// Every shape, with its estimated time.
    pub fn all() -> impl Iterator<Item = (Self, usize)> {
        let up_to = |most| RADICES.into_iter().filter(move |&(radix, _)| radix <= most);
        up_to(MAX_RADIX).flat_map(move |a| {
            up_to(a.0).flat_map(move |b| {
                up_to(b.0).chain([(1, 0)]).map(move |c| {
                    let shape = Self([a.0, b.0, c.0]);
                    (shape, shape.digits() * (FIXED_TIME + a.1 + b.1 + c.1))
                })
            })
        })
    }

    /// The quickest one whose digits hold so many bits.
    pub fn holding(bits: u32) -> Option<Self> {
        let large_enough = Self::all().filter(|(shape, _)| shape.bits() >= bits);
        let quickest = large_enough.min_by_key(|&(_, time)| time);
        quickest.map(|(shape, _)| shape)
    }

    /// `N`.
    pub fn digits(self) -> usize {
        2 * LEAF * self.0.iter().product::<usize>()
    }

    /// `b`. For digits that look random, the rounding errors then have a standard deviation below a
    /// twelfth of the half that would spoil a result. Digits that repeat a short pattern can do worse.
    pub fn digit_bits(self) -> u32 {
        match self.digits() {
            ..=128 => 23,
            129..=1344 => 22,
            _ => 21,
        }
    }

    /// `bN`.
    pub fn bits(self) -> u32 {
        self.digit_bits() * self.digits() as u32
    }
}

/// A root of unity, as its cosine and sine.
pub(super) type Root = [f64; 2];

/// `e^(2πi part/whole)`. The angle is reduced exactly, so its rounding hardly adds to the error.
fn root(part: usize, whole: usize) -> Root {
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
    pub twiddles: Vec<Root>,
}

/// The transform modulo `R` or `Q`.
pub(super) struct Ring {
    /// Whether `X^M` is `e^(iπ/3)` and not `i`.
    pub is_skew: bool,
    pub passes: Vec<Pass>,
    pub leaves: Pass,
}

impl Ring {
    fn new(shape: Shape, is_skew: bool) -> Self {
        // Each polynomial's modulus is `X^length - root(part, whole)`.
        let (mut parts, mut whole) = (vec![1], if is_skew { 6 } else { 4 });
        let mut span = shape.digits() / 2;
        let mut pass = |radix: usize| {
            let powers = |&part| (1..radix).map(move |t| root(part * t, whole * radix));
            let twiddles = parts.iter().flat_map(powers).collect();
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
        let radices = shape.0.into_iter().filter(|&radix| radix > 1);
        Self {
            is_skew,
            passes: radices.map(&mut pass).collect(),
            leaves: pass(LEAF),
        }
    }
}

pub(super) struct Plan {
    /// `X`.
    pub base: f64,
    pub modulo_r: Ring,
    pub modulo_q: Ring,
}

impl Plan {
    pub fn new(shape: Shape) -> Self {
        Self {
            base: f64::from(1 << shape.digit_bits()),
            modulo_r: Ring::new(shape, true),
            modulo_q: Ring::new(shape, false),
        }
    }
}
