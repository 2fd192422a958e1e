//! Trial division on the IFMA lanes: which small primes divide `c - t` or `c + t`?
//!
//! A lane holds the product `P < 2^50` of two primes. Dividing from the low end (Hensel), each limb
//! costs two multiplications and leaves `-x / 2^(52k) mod P` of a number `x` of `k` limbs. One
//! remainder of `t` serves both signs, and `t` is half as long as `c`.
//!
//! A prime `p` divides `y < 4P` just if `y / p mod 2^52` is below `4P / p`. Asking only whether it
//! is below `2^27` lets one stranger in 2^25 through.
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

/// The primes lie below two to this power.
pub(crate) const PRIME_BITS: u32 = 25;
/// Enough independent chains to hide the multiplier's latency.
const VECTORS: usize = 8;
const PAIRS: usize = 8 * VECTORS;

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
        let pairs = std::array::from_fn(|i| [prime(2 * i), prime(2 * i + 1)]);
        let inverses = pairs.map(|[p, q]| {
            let product = u64::from(p) * u64::from(q);
            // Newton's iteration, from five correct bits.
            let step = |x: u64, _| x.wrapping_mul(2u64.wrapping_sub(product.wrapping_mul(x)));
            (0..4).fold((3 * product) ^ 2, step)
        });
        Self { inverses, pairs }
    }
}

/// The numbers of a scan, in limbs.
pub(crate) struct Numbers {
    /// `k` limbs each.
    offsets: Vec<i64>,
    /// `2k` limbs.
    centre: Vec<i64>,
    /// The number 1, in `k - 1` limbs.
    one: Vec<i64>,
}

impl Numbers {
    /// Signs are ignored.
    pub fn new(centre: &Integer, offsets: &[&Integer]) -> Self {
        let sizes = offsets.iter().map(|t| t.significant_bits());
        let bits = sizes.fold(centre.significant_bits().div_ceil(2), u32::max);
        let k = bits.div_ceil(RADIX).max(2) as usize;
        let limbs = |x: &Integer, count| -> Vec<i64> {
            let limbs = fields(x.as_limbs(), RADIX).take(count);
            limbs.map(|limb| limb as i64).collect()
        };
        Self {
            offsets: offsets.iter().flat_map(|t| limbs(t, k)).collect(),
            centre: limbs(centre, 2 * k),
            one: limbs(Integer::ONE, k - 1),
        }
    }
}

/// [`scan`], on instructions that the CPU has.
#[derive(Clone, Copy)]
pub(crate) struct Scan(unsafe fn(&Block, &Numbers, &mut [Vec<u32>]));

impl Scan {
    pub(super) unsafe fn new(run: unsafe fn(&Block, &Numbers, &mut [Vec<u32>])) -> Self {
        Self(run)
    }

    /// Adds to each offset's list both primes of every pair in which one seems to divide.
    pub fn run(self, block: &Block, numbers: &Numbers, found: &mut [Vec<u32>]) {
        // SAFETY: `new` vouches for the instructions.
        unsafe { self.0(block, numbers, found) }
    }
}

type Row<V> = [V; VECTORS];

/// For each product, the remainder of the module's description, from 0 to `P`.
#[inline(always)]
unsafe fn remainders<V: Instructions>(
    limbs: &[i64],
    products: &Row<V>,
    inverses: &Row<V>,
) -> Row<V> {
    let mut owed = [V::splat(0); VECTORS];
    for &limb in limbs {
        for v in 0..VECTORS {
            let rest = V::splat(limb).sub(owed[v]);
            let quotient = V::splat(0).add_low(rest, inverses[v]);
            owed[v] = rest.sign().add_high(quotient, products[v]);
        }
    }
    owed
}

#[inline(always)]
pub(super) unsafe fn scan<V: Instructions>(block: &Block, of: &Numbers, found: &mut [Vec<u32>]) {
    let zero = V::splat(0);
    let (mut products, mut inverses) = ([zero; VECTORS], [zero; VECTORS]);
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
    // A Montgomery product with `scale` brings an offset's remainder to the scale of the centre's.
    let scale = remainders(&of.one, &products, &inverses);
    let centre = remainders(&of.centre, &products, &inverses);
    let (mut scale_quotient, mut starts) = ([zero; VECTORS], [[zero; 4]; VECTORS]);
    for v in 0..VECTORS {
        scale_quotient[v] = zero.add_low(scale[v], inverses[v]);
        let twice = products[v].add(products[v]);
        for test in 0..4 {
            let y = if test < 2 {
                twice.add(centre[v])
            } else {
                twice.sub(centre[v])
            };
            starts[v][test] = zero.add_low(y, prime_inverses[v][test % 2]);
        }
    }
    let large = V::splat(LOW & -1 << (PRIME_BITS + 2));
    for (offset, found) in of.offsets.chunks_exact(of.one.len() + 1).zip(found) {
        let owed = remainders(offset, &products, &inverses);
        let mut clear = [u8::MAX; VECTORS];
        for v in 0..VECTORS {
            let quotient = zero.add_low(owed[v], scale_quotient[v]);
            let r = zero.add_high(owed[v], scale[v]);
            let r = r.sub(zero.add_high(quotient, products[v]));
            for test in 0..4 {
                let y = starts[v][test].add_low(r, prime_inverses[v][test % 2]);
                clear[v] = y.meets(large, clear[v]);
            }
        }
        let mut hits = !u64::from_le_bytes(clear);
        while hits != 0 {
            found.extend(block.pairs[hits.trailing_zeros() as usize]);
            hits &= hits - 1;
        }
    }
}
