//! The lengths that a transform may have, and its roots of unity and weights.

use crate::kernel::Buffer;
use std::f64::consts::TAU;

/// No coefficient of a trusted product reaches two to this power. Doubles of that size lie a
/// quarter apart, which is too coarse to show a rounding error.
pub(super) const COEFFICIENT_BITS: u32 = 50;

/// The vectors that the two ends of a product take at a time, from each half.
pub(super) const STRETCH: usize = 32;

/// A transform of `2 width leaf 2^levels` doubles.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Shape {
    /// Doubles to a vector.
    pub width: usize,
    /// Complex vectors to a leaf: 3, 4, 5 or 7.
    pub leaf: usize,
    /// The levels of butterflies between whole vectors, at least 3.
    pub levels: u32,
}

impl Shape {
    /// Every shape for this width, by rising length.
    pub fn all(width: usize) -> impl Iterator<Item = Self> {
        (3..24).flat_map(move |levels| {
            [(4, levels), (5, levels), (3, levels + 1), (7, levels)].map(|(leaf, levels)| Self {
                width,
                leaf,
                levels,
            })
        })
    }

    /// The number of digits.
    pub fn length(self) -> usize {
        2 * self.width * self.vectors()
    }

    /// The number of complex vectors, which is that of the digits in a run.
    pub fn vectors(self) -> usize {
        self.leaf << self.levels
    }

    /// Where each digit is kept, from the lowest digit up.
    pub fn positions(self) -> impl Iterator<Item = usize> {
        let runs = 2 * self.width;
        (0..runs).flat_map(move |run| (0..self.vectors()).map(move |i| i * runs + run))
    }
}

/// What the transform has to know of one digit.
pub(crate) struct Place {
    pub bits: u32,
    /// Multiplies the digit on the way in.
    pub weight: f64,
    /// Multiplies the coefficient on the way out.
    pub inverse_weight: f64,
}

/// The constants of one transform, as the bits of doubles in complex vectors.
pub(super) struct Tables {
    pub shape: Shape,
    /// Whether the modulus is `X^N - 1`, and not `X^N + 1`.
    pub is_cyclic: bool,
    /// The roots of up to three levels across the lanes.
    pub lane_roots: Buffer,
    /// By node: the `w` of its butterfly, or for a leaf the `c` of its modulus.
    pub roots: Buffer,
    /// Whether all digits have the same [`Place`]. The next three tables then hold only a [`STRETCH`]
    /// for each half.
    is_uniform: bool,
    pub weights: Buffer,
    /// These also undo the doubling at each level.
    pub inverse_weights: Buffer,
    pub inverse_bases: Buffer,
    /// How many digits it takes to use up a carry.
    pub carry_steps: usize,
    /// The bits of the shortest digit.
    pub digit_bits: usize,
}

/// The modulus of a node.
#[derive(Clone, Copy)]
enum Node {
    /// `X^2h - 1`, over the reals.
    Real,
    /// `X^h - c`, where `c` is this fraction of a turn round the unit circle.
    Complex(f64),
}

impl Node {
    fn children(self) -> [Self; 2] {
        match self {
            Self::Real => [Self::Real, Self::Complex(0.25)],
            Self::Complex(c) => [Self::Complex(c / 2.0), Self::Complex(c / 2.0 + 0.5)],
        }
    }

    fn turn(self) -> f64 {
        match self {
            Self::Real => 0.0,
            Self::Complex(c) => c,
        }
    }
}

fn next_level(nodes: &[Node]) -> Vec<Node> {
    nodes.iter().flat_map(|node| node.children()).collect()
}

/// The cosine and sine of a fraction of a turn. Whole quarters are taken out first, exactly, since
/// the error of the angle grows with its size.
fn on_circle(turn: f64) -> (f64, f64) {
    let quarters = (4.0 * turn).round();
    let (sin, cos) = (TAU * (turn - quarters / 4.0)).sin_cos();
    match quarters as u32 % 4 {
        0 => (cos, sin),
        1 => (-sin, cos),
        2 => (-cos, -sin),
        _ => (sin, -cos),
    }
}

impl Tables {
    /// `places` has one item for each digit, from the lowest up.
    pub fn new(shape: Shape, is_cyclic: bool, places: impl Iterator<Item = Place>) -> Self {
        Self::with_places(shape, is_cyclic, false, shape.positions().zip(places))
    }

    /// Modulo `X^N + 1`, for digits of equal width, which need no weights.
    pub fn uniform(shape: Shape, bits: u32) -> Self {
        let place = || Place {
            bits,
            weight: 1.0,
            inverse_weight: 1.0,
        };
        let places = (0..4 * shape.width * STRETCH).map(|at| (at, place()));
        Self::with_places(shape, false, true, places)
    }

    /// Where the constants of the digits in this vector are.
    #[inline(always)]
    pub fn index(&self, vector: usize) -> usize {
        if self.is_uniform { 0 } else { vector }
    }

    fn with_places(
        shape: Shape,
        is_cyclic: bool,
        is_uniform: bool,
        places: impl Iterator<Item = (usize, Place)>,
    ) -> Self {
        let length = match is_uniform {
            true => 4 * shape.width * STRETCH,
            false => shape.length(),
        };
        let mut tables = Self {
            shape,
            is_cyclic,
            is_uniform,
            lane_roots: Buffer::zeroed(3 * 2 * shape.width),
            roots: Buffer::zeroed((4 * shape.width) << shape.levels),
            weights: Buffer::zeroed(length),
            inverse_weights: Buffer::zeroed(length),
            inverse_bases: Buffer::zeroed(length),
            carry_steps: 0,
            digit_bits: 0,
        };
        tables.fill_roots();
        let doubling = (shape.width << shape.levels) as f64;
        let mut fewest_bits = u32::MAX;
        for (at, place) in places {
            tables.weights[at] = place.weight.to_bits();
            tables.inverse_weights[at] = (place.inverse_weight / doubling).to_bits();
            tables.inverse_bases[at] = (1.0 / f64::from(1 << place.bits)).to_bits();
            fewest_bits = fewest_bits.min(place.bits);
        }
        tables.digit_bits = fewest_bits as usize;
        tables.carry_steps = (COEFFICIENT_BITS / fewest_bits) as usize;
        assert!(tables.carry_steps < shape.vectors() / 2);
        tables
    }

    fn fill_roots(&mut self) {
        let Shape { width, levels, .. } = self.shape;
        let set = |table: &mut Buffer, vector: usize, lane: usize, turn: f64| {
            let (re, im) = on_circle(turn);
            table[2 * vector * width + lane] = re.to_bits();
            table[(2 * vector + 1) * width + lane] = im.to_bits();
        };
        // A real polynomial modulo X^2h + 1 is a complex one modulo X^h - i.
        let mut nodes = vec![match self.is_cyclic {
            true => Node::Real,
            false => Node::Complex(0.25),
        }];
        for level in 0..width.ilog2() as usize {
            let distance = width >> 1 >> level;
            for lane in 0..width {
                let turn = match lane & distance {
                    0 => 0.0,
                    _ => nodes[lane / (2 * distance)].turn() / 2.0,
                };
                set(&mut self.lane_roots, level, lane, turn);
            }
            nodes = next_level(&nodes);
        }
        for level in 0..=levels {
            let (count, is_leaf) = (1 << level, level == levels);
            for (i, node) in nodes.iter().enumerate() {
                let turn = node.turn() / if is_leaf { 1.0 } else { 2.0 };
                set(&mut self.roots, count + i % count, i / count, turn);
            }
            nodes = next_level(&nodes);
        }
    }
}
