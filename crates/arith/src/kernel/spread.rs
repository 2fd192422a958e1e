//! The IFMA product of a single pair of numbers, whose limbs are spread over the lanes.
//!
//! It works modulo a multiple `N = -1 (mod 2^52)` of the modulus, so that the quotient digit of each
//! row is simply the lowest limb of the total (Orup 1995). With `M = (N + 1) / 2^52`, a row drops that
//! limb `q` and adds `qM`. A limb gathers fewer than `4L + 2` terms below `2^52`.
//!
//! # Safety
//! Every `unsafe` function here needs the instructions of `V`, and pointers to `K` vectors.
#![allow(
    unsafe_op_in_unsafe_fn,
    reason = "one contract covers the whole module"
)]
#![allow(
    clippy::needless_range_loop,
    reason = "plain counted loops are sure to be unrolled"
)]

use super::fused::{limb as vector, reread};
use super::instructions::{Instructions, LOW, RADIX};

/// The numbers of `ab / 2^(52 limbs) + c`, each of the same length.
pub(crate) struct Row<'a> {
    pub limbs: usize,
    pub a: &'a [u64],
    pub b: &'a [u64],
    pub c: &'a [u64],
    /// `M` and `2^52 M`.
    pub m: [&'a [u64]; 2],
}

/// [`product`] for one number of vectors, on instructions that the CPU has.
#[derive(Clone, Copy)]
pub(crate) struct Spread {
    words: usize,
    run: unsafe fn(*mut u64, &Row),
}

impl Spread {
    pub(super) unsafe fn new(vectors: usize, run: unsafe fn(*mut u64, &Row)) -> Self {
        let words = 8 * vectors;
        Self { words, run }
    }

    /// The result is below `ab / 2^(52 limbs) + N + c`, which must fit the limbs.
    pub fn product(self, out: &mut [u64], row: &Row) {
        let numbers = [out, row.a, row.b, row.c, row.m[0], row.m[1]];
        assert!(numbers.iter().all(|number| number.len() == self.words));
        // SAFETY: the caller of `new` has checked the instructions, and the lengths are checked here.
        unsafe { (self.run)(out.as_mut_ptr(), row) };
    }
}

/// Brings each limb below `2^52`.
pub(crate) fn carry(limbs: &mut [u64]) {
    let mut carry = 0;
    for limb in limbs {
        let sum = *limb + carry;
        (*limb, carry) = (sum & LOW as u64, sum >> RADIX);
    }
}

/// See [`Spread::product`].
#[inline(always)]
pub(super) unsafe fn product<V: Instructions, const K: usize>(out: *mut u64, row: &Row) {
    let (zero, b) = (V::splat(0), &row.b[..row.limbs]);
    let lowest_lane = V::load([u64::MAX, 0, 0, 0, 0, 0, 0, 0].as_ptr());
    let (mut sum, mut y) = ([zero; K], V::splat(b[0] as i64));
    for k in 0..K {
        sum[k] = zero.add_low(y, vector(row.a.as_ptr(), k));
    }
    for i in 1..=b.len() {
        let next = V::splat(b.get(i).map_or(0, |&limb| limb as i64));
        let q = sum[0].lowest();
        let mut carry = sum[0].overflow().and(lowest_lane);
        let a = reread(row.a.as_ptr(), K > 6);
        let (m, raised) = (
            reread(row.m[0].as_ptr(), K > 6),
            reread(row.m[1].as_ptr(), K > 6),
        );
        for k in 0..K {
            let more = zero.add_high(y, vector(a, k)).add_low(next, vector(a, k));
            let above = if k + 1 < K { sum[k + 1] } else { zero };
            // The next row waits for these, so the two products by `q` run side by side.
            let low = more.add(carry).add_low(q, vector(m, k));
            let high = sum[k].shift_down(above).add_high(q, vector(raised, k));
            sum[k] = low.add(high);
            carry = zero;
        }
        y = next;
    }
    // Each limb passes its carry up at once. It is rare that this makes a further one.
    let (mut below, mut too_long) = (zero, 0);
    for k in 0..K {
        let total = sum[k].add(vector(row.c.as_ptr(), k));
        let carries = total.overflow();
        let limbs = total.and(V::splat(LOW)).add(carries.shift_up(below));
        limbs.store(out.add(8 * k));
        too_long |= limbs.meets(V::splat(!LOW), u8::MAX);
        below = carries;
    }
    if too_long != 0 {
        carry(std::slice::from_raw_parts_mut(out, 8 * K));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tests::kernels;

    #[test]
    fn a_carry_runs_through_full_limbs() {
        let spreads = kernels()
            .into_iter()
            .filter_map(|(_, kernel)| kernel.spread(2));
        for (spread, full) in spreads.flat_map(|spread| (0..14).map(move |full| (spread, full))) {
            let (zero, mut c, mut want) = (&[0; 16], [0; 16], [0; 16]);
            c[0] = 1 << RADIX;
            c[1..=full].fill(LOW as u64);
            want[full + 1] = 1;
            let (limbs, a, b, c, m) = (16, zero, zero, &c, [&zero[..]; 2]);
            let mut out = [7; 16];
            spread.product(&mut out, &Row { limbs, a, b, c, m });
            assert_eq!(out, want);
        }
    }
}
