//! Trial division on the IFMA lanes: which small primes divide `c - t` or `c + t`?
//!
//! A lane holds the product `P < 2^50` of two primes, and a table of the weights `w` of the digits
//! modulo `P`. A number is congruent to the inner product of its digits `x` with the table, which
//! takes one multiplication for two digits (Winograd 1968):
//!
//! ```text
//! x0 w0 + x1 w1 = (x0 + w1)(x1 + w0) - x0 x1 - w0 w1
//! ```
//!
//! The last two terms are known beforehand. One remainder of `t` serves both signs, and `t` is half
//! as long as `c`.
//!
//! A prime `p` divides `y < 4P` if and only if `y / p mod 2^52` is below `4P / p`. Asking only whether it
//! is below `2^27` also passes one in 2^25 of the primes that do not divide.
//!
//! # Safety
//! Every `unsafe` function here needs the instructions of `V`.
#![allow(
    unsafe_op_in_unsafe_fn,
    reason = "one contract covers the whole module"
)]
#![allow(
    clippy::needless_range_loop,
    reason = "plain counted loops are sure to be unrolled"
)]

use super::fields;
use super::instructions::{Instructions, LOW, RADIX};
use rug::Integer;
use std::array::from_fn;
use std::ops::RangeInclusive;

/// The primes lie below two to this power.
pub(crate) const PRIME_BITS: u32 = 25;
/// Longer numbers could overflow a word with the sum of their products.
pub(crate) const MAX_NUMBER_BITS: u32 = 100_000;
/// Enough independent chains to hide the multiplier's latency.
const VECTORS: usize = 4;
const PAIRS: usize = 8 * VECTORS;
/// A digit plus a weight fits a limb.
const DIGIT_BITS: u32 = RADIX - 1;

/// The primes that one scan tries.
#[repr(C, align(64))]
pub(crate) struct Block {
    /// `1/P mod 2^64` for each pair.
    inverses: [u64; PAIRS],
    pairs: [[u32; 2]; PAIRS],
}

impl Block {
    pub const PRIMES: usize = 2 * PAIRS;

    /// The last of the odd `primes` fills any room that is left.
    pub fn new(primes: &[u32]) -> Self {
        let prime = |i: usize| primes[i.min(primes.len() - 1)];
        let pairs = from_fn(|i| [prime(2 * i), prime(2 * i + 1)]);
        let inverses = pairs.map(|[p, q]| {
            let product = u64::from(p) * u64::from(q);
            // Newton's iteration, from five correct bits.
            let step = |x: u64, _| x.wrapping_mul(2u64.wrapping_sub(product.wrapping_mul(x)));
            (0..4).fold((3 * product) ^ 2, step)
        });
        Self { inverses, pairs }
    }

    /// From its first prime to its last.
    pub fn primes(&self) -> RangeInclusive<u32> {
        self.pairs[0][0]..=self.pairs[PAIRS - 1][1]
    }
}

/// Two neighbouring digits, or their weights, the lower first.
type Two<T> = [T; 2];

struct Number {
    digits: Vec<Two<i64>>,
    /// The sum of `x0 x1`, as a low and a high limb.
    products: Two<i64>,
}

impl Number {
    fn new(x: &Integer, length: usize) -> Self {
        let mut all = fields(x.as_limbs(), DIGIT_BITS).map(|digit| digit as i64);
        let two = |_| from_fn(|_| all.next().unwrap_or(0));
        let digits: Vec<Two<i64>> = (0..length).map(two).collect();
        let product = |&[x0, x1]: &Two<i64>| i128::from(x0) * i128::from(x1);
        let sum: i128 = digits.iter().map(product).sum();
        let products = [sum as i64 & LOW, (sum >> RADIX) as i64];
        Self { digits, products }
    }
}

/// The numbers of a scan.
pub(crate) struct Numbers {
    /// All of one length.
    offsets: Vec<Number>,
    /// At least as long.
    centre: Number,
}

impl Numbers {
    /// Signs are ignored.
    ///
    /// # Panics
    /// If a number has over [`MAX_NUMBER_BITS`].
    pub fn new(centre: &Integer, offsets: &[&Integer]) -> Self {
        let short = offsets
            .iter()
            .map(|t| t.significant_bits())
            .fold(0, u32::max);
        let long = short.max(centre.significant_bits());
        assert!(long <= MAX_NUMBER_BITS);
        let [short, long] = [short, long].map(|bits| bits.div_ceil(2 * DIGIT_BITS) as usize);
        Self {
            offsets: offsets.iter().map(|t| Number::new(t, short)).collect(),
            centre: Number::new(centre, long),
        }
    }
}

/// [`scan`], on instructions that the CPU has.
#[derive(Clone, Copy)]
pub(crate) struct Scan(unsafe fn(&[Block], &Numbers, &mut [Vec<u32>]));

impl Scan {
    pub(super) unsafe fn new(run: unsafe fn(&[Block], &Numbers, &mut [Vec<u32>])) -> Self {
        Self(run)
    }

    /// Adds to each offset's list both primes of every pair in which one seems to divide.
    pub fn run(self, blocks: &[Block], numbers: &Numbers, found: &mut [Vec<u32>]) {
        // SAFETY: the caller of `new` has checked that the CPU has the instructions.
        unsafe { self.0(blocks, numbers, found) }
    }
}

type Row<V> = [V; VECTORS];

/// The products `P` of one block.
struct Moduli<V> {
    products: Row<V>,
    inverses: Row<V>,
}

impl<V: Instructions> Moduli<V> {
    /// For a `q` with `qP = x (mod 2^52)`, the high limb of `qP`, which is below `P`.
    #[inline(always)]
    unsafe fn correction(&self, v: usize, x: V) -> V {
        let zero = V::splat(0);
        zero.add_high(zero.add_low(x, self.inverses[v]), self.products[v])
    }

    /// `x / 2^52` modulo `P`, for any word `x`.
    #[inline(always)]
    unsafe fn shifted(&self, v: usize, x: V) -> V {
        x.overflow().sub(self.correction(v, x))
    }

    /// Fills the table with weights from 1 to `P`. The top digit has weight 1.
    #[inline(always)]
    unsafe fn weigh(&self, table: &mut [Two<Row<V>>]) {
        let mut weights = [V::splat(1); VECTORS];
        for row in table.as_flattened_mut().iter_mut().rev() {
            *row = weights;
            for v in 0..VECTORS {
                weights[v] = self.products[v].sub(self.correction(v, weights[v].add(weights[v])));
            }
        }
    }

    /// A fixed multiple of the number, from `-P` to `P`, given the table's sum of `w0 w1`.
    #[inline(always)]
    unsafe fn remainders(&self, of: &Number, table: &[Two<Row<V>>], known: &Two<Row<V>>) -> Row<V> {
        let [mut low, mut high] = *known;
        for v in 0..VECTORS {
            low[v] = V::splat(-of.products[0]).sub(low[v]);
            high[v] = V::splat(-of.products[1]).sub(high[v]);
        }
        for (&[x0, x1], [w0, w1]) in of.digits.iter().zip(table) {
            for v in 0..VECTORS {
                let (a, b) = (V::splat(x0).add(w1[v]), V::splat(x1).add(w0[v]));
                (low[v], high[v]) = (low[v].add_low(a, b), high[v].add_high(a, b));
            }
        }
        for v in 0..VECTORS {
            high[v] = self.shifted(v, high[v].add(self.shifted(v, low[v])));
        }
        high
    }
}

/// Adds each `w0 w1` of the table to a low and a high limb.
#[inline(always)]
unsafe fn add_products<V: Instructions>([low, high]: &mut Two<Row<V>>, table: &[Two<Row<V>>]) {
    for [w0, w1] in table {
        for v in 0..VECTORS {
            low[v] = low[v].add_low(w0[v], w1[v]);
            high[v] = high[v].add_high(w0[v], w1[v]);
        }
    }
}

#[inline(always)]
pub(super) unsafe fn scan<V: Instructions>(blocks: &[Block], of: &Numbers, found: &mut [Vec<u32>]) {
    let (zero, large) = (V::splat(0), V::splat(LOW & -1 << (PRIME_BITS + 2)));
    let zeros = [zero; VECTORS];
    let short = of.offsets.first().map_or(0, |t| t.digits.len());
    let mut table = vec![[zeros; 2]; of.centre.digits.len()];
    for block in blocks {
        let (mut products, mut inverses) = (zeros, zeros);
        let mut prime_inverses = [[zero; 2]; VECTORS];
        for v in 0..VECTORS {
            let pairs = &block.pairs[8 * v..][..8];
            let [mut first, mut second] = [[0u64; 8]; 2];
            for lane in 0..8 {
                (first[lane], second[lane]) = (pairs[lane][0].into(), pairs[lane][1].into());
            }
            let (first, second) = (V::load(first.as_ptr()), V::load(second.as_ptr()));
            products[v] = zero.add_low(first, second);
            inverses[v] = V::load(block.inverses[8 * v..][..8].as_ptr());
            prime_inverses[v] = [
                zero.add_low(inverses[v], second),
                zero.add_low(inverses[v], first),
            ];
        }
        let moduli = Moduli { products, inverses };
        moduli.weigh(&mut table);
        let mut for_offsets = [zeros; 2];
        add_products(&mut for_offsets, &table[..short]);
        let mut for_centre = for_offsets;
        add_products(&mut for_centre, &table[short..]);

        let centre = moduli.remainders(&of.centre, &table, &for_centre);
        let mut starts = [[zero; 4]; VECTORS];
        for v in 0..VECTORS {
            let twice = products[v].add(products[v]);
            let signed = [twice.add(centre[v]), twice.sub(centre[v])];
            for test in 0..4 {
                starts[v][test] = zero.add_low(signed[test / 2], prime_inverses[v][test % 2]);
            }
        }
        for (offset, found) in of.offsets.iter().zip(&mut *found) {
            let remainders = moduli.remainders(offset, &table, &for_offsets);
            let mut clear = [u8::MAX; VECTORS];
            for v in 0..VECTORS {
                for test in 0..4 {
                    let y = starts[v][test].add_low(remainders[v], prime_inverses[v][test % 2]);
                    clear[v] = y.meets(large, clear[v]);
                }
            }
            let mut hits = !u32::from_le_bytes(clear);
            while hits != 0 {
                found.extend(block.pairs[hits.trailing_zeros() as usize]);
                hits &= hits - 1;
            }
        }
    }
}
