//! Products modulo one large number, by weighted transforms in floating point.
//!
//! Each value remembers the largest rounding error on the way to it. That watch is statistical and
//! is blind to faults of the hardware, so a caller that draws conclusions checks its results too.

mod digits;
mod general;
mod plain;
mod special;
#[cfg(test)]
mod tests;

pub use digits::Digits;
pub use plain::{Multiplicand, Multiplier};

use crate::kernel::weighted::{Instructions, Shape};
use crate::path;
use general::{General, Radix};
use rug::Integer;
use special::{Form, Special};

/// From these sizes on a transform beats GMP: for `k 2^m ± 1`, and for any other number. The
/// ignored test `speed_by_length` prints the times.
const MIN_SPECIAL_BITS: u32 = 4096;
const MIN_GENERAL_BITS: u32 = 8192;
/// Setting up for a number of no special form takes a modular inverse, which cannot be interrupted.
/// At this size that takes most of a second.
const MAX_GENERAL_BITS: u32 = 2_500_000;

/// Arithmetic modulo one large odd number.
///
/// ```
/// use primeproof_arith::Transform;
/// use rug::Integer;
///
/// let n = (Integer::from(3) << 5000u32) + 1u32;
/// let transform = Transform::new(&n, false).unwrap();
/// let mut x = transform.load(&Integer::from(&n - 5u32));
/// transform.square(&mut x);
/// assert_eq!(transform.store(&x).unwrap(), 25);
/// ```
pub struct Transform {
    plan: Plan,
    shape: Shape,
    ring: Ring,
}

/// All that does not depend on the length.
#[derive(Clone)]
struct Plan {
    n: Integer,
    /// The form of `n`, or with a radix that of `R`.
    form: Form,
    radix: Option<Radix>,
    instructions: Instructions,
    two_threads: bool,
}

#[allow(clippy::large_enum_variant, reason = "there is one for a whole power")]
enum Ring {
    Special(Special),
    General { ring: General, two: Digits },
}

/// A value that is ready to be multiplied by, any number of times.
pub struct Factor(Transformed);

enum Transformed {
    Special(Digits),
    General([Digits; 2]),
}

impl Plan {
    fn new(n: &Integer, instructions: Instructions, two_threads: bool) -> Option<Self> {
        let bits = n.significant_bits();
        let has_shape = |form: &Form| form.shapes(instructions.width()).next().is_some();
        let (form, radix) = match Form::of(n).filter(has_shape) {
            Some(form) => (form, None),
            None if (MIN_GENERAL_BITS..=MAX_GENERAL_BITS).contains(&bits) => {
                let radix = Radix::new(n)?;
                (radix.form(-1), Some(radix))
            }
            None => return None,
        };
        Some(Self {
            n: n.clone(),
            form,
            radix,
            instructions,
            two_threads,
        })
    }

    /// The shortest transform with more than `length` digits.
    fn longer_than(self, length: usize) -> Option<Transform> {
        let mut shapes = self.form.shapes(self.instructions.width());
        let shape = shapes.find(|shape| shape.length() > length)?;
        Some(self.with_shape(shape))
    }

    fn with_shape(self, shape: Shape) -> Transform {
        let two_threads = self.two_threads;
        let ring = match &self.radix {
            None => Ring::Special(Special::new(
                self.form,
                self.instructions,
                shape,
                two_threads,
            )),
            Some(radix) => {
                let ring = General::new(&self.n, radix, self.instructions, shape, two_threads);
                let two = ring.load(&Integer::from(2));
                Ring::General { ring, two }
            }
        };
        Transform {
            plan: self,
            shape,
            ring,
        }
    }
}

impl Transform {
    /// From this size on, a second thread repays the handing over of each part of a product.
    pub const TWO_THREADS_BITS: u32 = 200_000;

    /// The shortest transform for `n`. `None` if `n` is not odd and positive, or is better left to GMP.
    ///
    /// With `second_thread`, long products share their work with another thread of the rayon pool
    /// that they are called in. The results are the same.
    pub fn new(n: &Integer, second_thread: bool) -> Option<Self> {
        if !Self::suits(n) {
            return None;
        }
        let two_threads = second_thread && n.significant_bits() >= Self::TWO_THREADS_BITS;
        Plan::new(n, path::transform_instructions(), two_threads)?.longer_than(0)
    }

    /// A quick test that `n` has to pass to get a transform. Nearly all that pass get one.
    pub fn suits(n: &Integer) -> bool {
        let bits = n.significant_bits();
        let is_large =
            bits >= MIN_GENERAL_BITS || (bits >= MIN_SPECIAL_BITS && Form::of(n).is_some());
        is_large && n.is_odd() && n.is_positive()
    }

    /// The next longer transform for the same number, whose rounding errors are far smaller.
    pub fn longer(&self) -> Option<Self> {
        self.plan.clone().longer_than(self.length())
    }

    /// The number of digits.
    pub fn length(&self) -> usize {
        self.shape.length()
    }

    /// A value of any size and sign.
    pub fn load(&self, x: &Integer) -> Digits {
        let x = Integer::from(x.modulo_ref(&self.plan.n));
        match &self.ring {
            Ring::Special(ring) => ring.load(&x, &self.plan.n),
            Ring::General { ring, .. } => ring.load(&x),
        }
    }

    /// The least non-negative residue, or `None` if the value [is not trusted](Digits::is_trusted).
    pub fn store(&self, x: &Digits) -> Option<Integer> {
        let value = match &self.ring {
            Ring::Special(ring) => x.is_trusted().then(|| ring.value(x)),
            Ring::General { ring, .. } => ring.value(x),
        };
        Some(value?.modulo(&self.plan.n))
    }

    /// `x` as a factor.
    pub fn factor(&self, x: &Digits) -> Factor {
        Factor(match &self.ring {
            Ring::Special(ring) => Transformed::Special(ring.transform(x.clone())),
            Ring::General { ring, .. } => Transformed::General(ring.transform(x)),
        })
    }

    /// `x <- x^2`.
    pub fn square(&self, x: &mut Digits) {
        match &self.ring {
            Ring::Special(ring) => ring.multiply(x, None, None, 0),
            Ring::General { ring, .. } => ring.multiply(x, None, None),
        }
    }

    /// `x <- x^2 - 2`.
    pub fn square_minus_two(&self, x: &mut Digits) {
        match &self.ring {
            Ring::Special(ring) => ring.multiply(x, None, None, -2),
            Ring::General { ring, two } => ring.multiply(x, None, Some(two)),
        }
    }

    /// `x <- xy - z`, where no `z` means 0.
    ///
    /// # Panics
    /// May panic if a value is another transform's.
    pub fn multiply(&self, x: &mut Digits, y: &Factor, z: Option<&Digits>) {
        match (&self.ring, &y.0) {
            (Ring::Special(ring), Transformed::Special(y)) => {
                ring.multiply(x, Some(y), z.map(|z| (-1.0, z)), 0);
            }
            (Ring::General { ring, .. }, Transformed::General(y)) => ring.multiply(x, Some(y), z),
            _ => panic!("the factor belongs to another transform"),
        }
    }
}
