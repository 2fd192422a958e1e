//! Weighted convolutions of `N` digits modulo `X^N - 1` or `X^N + 1`, in floating point, with the
//! rounding and the carries that follow.
//!
//! The transform is a tree of remainders (Bernstein, *Multidigit multiplication for
//! mathematicians*): a polynomial modulo `X^2h - w^2` is known by its remainders modulo `X^h - w`
//! and `X^h + w`. Nothing is ever reordered.
//!
//! With `W` doubles to a vector, the digits form `2W` runs. Vector `i` holds digit `i` of each run:
//! the low `W` runs as real parts and the high `W` as imaginary parts. So the top `log2 W` levels
//! work across the lanes, and below them each lane has a tree of its own.
//!
//! All of it is written once, over [`Vector`], and compiled for each set of instructions.
#![allow(
    clippy::needless_range_loop,
    reason = "plain counted loops are sure to be unrolled"
)]

mod butterfly;
mod ends;
mod leaf;
mod subtree;
mod tables;
mod uniform;

pub(crate) use ends::Addend;
pub(crate) use tables::{Place, Shape};
pub(crate) use uniform::BLOCK;

use super::vector::{self, Plain, Vector};
use ends::{Carries, Columns, Rounded};
use subtree::AtLeaves;
use tables::{COEFFICIENT_BITS, Tables};

/// One part of a product.
enum Job<'a> {
    Enter(Columns<'a>),
    Subtree(usize, &'a mut [u64], AtLeaves<'a>),
    Leave(Columns<'a>, Option<Addend<'a>>, &'a mut Rounded),
    CarryIn(&'a mut [u64], usize, &'a Carries),
    Cut(&'a [u64], &'a mut [u64]),
    Join(&'a [u64], &'a mut [u64], &'a mut i64),
}

#[inline(always)]
fn run<V: Vector>(tables: &Tables, job: Job) {
    match (job, tables.is_cyclic) {
        (Job::Enter(columns), true) => ends::enter::<V, true>(tables, columns),
        (Job::Enter(columns), false) => ends::enter::<V, false>(tables, columns),
        (Job::Subtree(node, x, at_leaves), _) => subtree::run::<V>(tables, node, x, at_leaves),
        (Job::Leave(columns, addend, out), true) => {
            *out = ends::leave::<V, true>(tables, columns, addend);
        }
        (Job::Leave(columns, addend, out), false) => {
            *out = ends::leave::<V, false>(tables, columns, addend);
        }
        (Job::CarryIn(x, first, carries), _) => ends::carry_in::<V>(tables, x, first, carries),
        (Job::Cut(words, x), _) => uniform::cut::<V>(tables, words, x),
        (Job::Join(x, words, carry), _) => *carry = uniform::join::<V>(tables, x, words),
    }
}

/// The transform's code for one set of instructions, which the CPU has.
#[derive(Clone, Copy)]
pub(crate) struct Instructions {
    width: usize,
    run: unsafe fn(&Tables, Job),
}

impl Instructions {
    /// Two doubles to a vector, as SSE2 and NEON have. Only the latter is sure to fuse.
    pub const PORTABLE: Self = Self {
        width: 2,
        run: run::<Plain<2, { cfg!(target_arch = "aarch64") }>>,
    };

    /// The width and the roundings of AVX-512 on plain doubles, for tests on any CPU.
    #[cfg(test)]
    pub const AVX512_MODEL: Self = Self {
        width: 8,
        run: run::<Plain<8, true>>,
    };

    /// `None` if this CPU lacks AVX2 or FMA.
    pub fn avx2() -> Option<Self> {
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma") {
            #[target_feature(enable = "avx2,fma")]
            fn run_avx2(tables: &Tables, job: Job) {
                run::<vector::x86::Avx2>(tables, job);
            }
            let run = run_avx2;
            return Some(Self { width: 4, run });
        }
        None
    }

    /// `None` if this CPU lacks AVX-512.
    pub fn avx512() -> Option<Self> {
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx512f") {
            #[target_feature(enable = "avx512f")]
            fn run_avx512(tables: &Tables, job: Job) {
                run::<vector::x86::Avx512>(tables, job);
            }
            let run = run_avx512;
            return Some(Self { width: 8, run });
        }
        None
    }

    /// Doubles to a vector.
    pub fn width(self) -> usize {
        self.width
    }
}

/// The convolution of one length, with one set of weights. Digits are the bits of doubles, in a
/// [`Buffer`](super::Buffer) and at the [`Shape::positions`].
pub(crate) struct Convolution {
    instructions: Instructions,
    tables: Tables,
    two_threads: bool,
}

/// A product that lacks only the carry out of its top digit.
pub(crate) struct Unwrapped {
    /// That carry.
    pub top_carry: f64,
    /// The greatest rounding error, or 0.5 if the coefficients were too large to show it.
    pub error: f64,
    /// The carries into the first vector, without the one into the lowest digit.
    carries: Carries,
}

impl Convolution {
    /// Modulo `X^N - 1` if `is_cyclic`, else modulo `X^N + 1`. With `two_threads`, each part of a
    /// product is offered to a second thread of the caller's pool.
    pub fn new(
        instructions: Instructions,
        shape: Shape,
        is_cyclic: bool,
        places: impl Iterator<Item = Place>,
        two_threads: bool,
    ) -> Self {
        assert_eq!(shape.width, instructions.width);
        let tables = Tables::new(shape, is_cyclic, places);
        Self {
            instructions,
            two_threads: two_threads && tables.carry_steps < shape.vectors() / 4,
            tables,
        }
    }

    /// Modulo `X^N + 1` and without weights, for digits that all have so many bits.
    pub fn uniform(instructions: Instructions, shape: Shape, digit_bits: u32) -> Self {
        assert!(shape.width == instructions.width && shape.vectors().is_multiple_of(BLOCK));
        Self {
            instructions,
            tables: Tables::uniform(shape, digit_bits),
            two_threads: false,
        }
    }

    /// For a [uniform](Self::uniform) one: the digits `x` of the number with these words, which is
    /// less than half of what the digits can hold.
    pub fn cut(&self, words: &[u64], x: &mut [u64]) {
        self.run(Job::Cut(words, x));
    }

    /// The reverse, for the digits of a product. Returns the carry out of the top word.
    pub fn join(&self, x: &[u64], words: &mut [u64]) -> i64 {
        let mut carry = 0;
        self.run(Job::Join(x, words, &mut carry));
        carry
    }

    fn run(&self, job: Job) {
        // SAFETY: a value of `Instructions` exists only if the CPU has them.
        unsafe { (self.instructions.run)(&self.tables, job) }
    }

    fn run_both(&self, first: Job, second: Job) {
        if self.two_threads {
            rayon::join(|| self.run(first), || self.run(second));
        } else {
            self.run(first);
            self.run(second);
        }
    }

    /// All the columns, or one half of them for each thread.
    fn columns<'a>(&self, x: &'a mut [u64]) -> (Columns<'a>, Option<Columns<'a>>) {
        assert_eq!(x.len(), self.tables.shape.length());
        let columns = |low, high, first| Columns { low, high, first };
        let (low, high) = x.split_at_mut(x.len() / 2);
        if !self.two_threads {
            return (columns(low, high, 0), None);
        }
        let middle = low.len() / 2;
        let (low, high) = (low.split_at_mut(middle), high.split_at_mut(middle));
        let second = columns(low.1, high.1, self.tables.shape.vectors() / 4);
        (columns(low.0, high.0, 0), Some(second))
    }

    /// Takes digits down to the leaves, and unless they stop there, up to the top node's children.
    fn descend(&self, x: &mut [u64], at_leaves: [AtLeaves; 2]) {
        match self.columns(x) {
            (all, None) => self.run(Job::Enter(all)),
            (first, Some(second)) => self.run_both(Job::Enter(first), Job::Enter(second)),
        }
        let (low, high) = x.split_at_mut(x.len() / 2);
        self.run_both(
            Job::Subtree(2, low, at_leaves[0]),
            Job::Subtree(3, high, at_leaves[1]),
        );
    }

    /// Turns digits into a factor for [`Self::multiply`].
    pub fn transform(&self, x: &mut [u64]) {
        self.descend(x, [AtLeaves::Stop; 2]);
    }

    /// Multiplies the digits `x` by a transformed factor, or by themselves, and adds the addend.
    /// [`Self::wrap`] has to follow.
    pub fn multiply(&self, x: &mut [u64], y: Option<&[u64]>, addend: Option<Addend>) -> Unwrapped {
        let at_leaves = match y.map(|y| y.split_at(y.len() / 2)) {
            Some((low, high)) => [AtLeaves::Multiply(low), AtLeaves::Multiply(high)],
            None => [AtLeaves::Square; 2],
        };
        self.descend(x, at_leaves);
        let [mut left, mut right] = [Rounded::default(); 2];
        let quarter = self.tables.shape.vectors() / 4;
        let last = match self.columns(x) {
            (all, None) => {
                self.run(Job::Leave(all, addend, &mut left));
                self.run(Job::CarryIn(x, 2 * quarter, &left.carries[0]));
                &left.carries[1]
            }
            (first, Some(second)) => {
                self.run_both(
                    Job::Leave(first, addend, &mut left),
                    Job::Leave(second, addend, &mut right),
                );
                self.run(Job::CarryIn(x, quarter, &left.carries[0]));
                self.run(Job::CarryIn(x, 2 * quarter, &right.carries[0]));
                self.run(Job::CarryIn(x, 3 * quarter, &left.carries[1]));
                &right.carries[1]
            }
        };
        // The carry out of each run goes into the next run.
        let top = 2 * self.tables.shape.width - 1;
        let mut carries = Carries::default();
        carries[1..=top].copy_from_slice(&last[..top]);
        // The maxima pass over a NaN, but a NaN anywhere spreads to every carry.
        let is_small = left.size.max(right.size) < (1u64 << COEFFICIENT_BITS) as f64;
        Unwrapped {
            top_carry: last[top],
            error: match is_small && last[top].is_finite() {
                true => left.error.max(right.error),
                false => 0.5,
            },
            carries,
        }
    }

    /// Finishes a product, with this carry into its lowest digit.
    pub fn wrap(&self, x: &mut [u64], mut product: Unwrapped, lowest_carry: f64) {
        product.carries[0] = lowest_carry;
        self.run(Job::CarryIn(x, 0, &product.carries));
    }
}
