//! The levels below one child of the top node: down to the leaves and back up, depth first, so that
//! most levels find their data in the cache.
//!
//! Node `j` has the children `2j` and `2j + 1`, so the first node of each level is a power of two.

use super::butterfly::{down, up};
use super::leaf;
use super::tables::Tables;
use crate::kernel::vector::{Complex, Vector};

/// The leaves that are taken level by level. They are enough to keep the processor's pipelines full.
const BLOCK: usize = 16;

/// What to do at the leaves.
#[derive(Clone, Copy)]
pub(super) enum AtLeaves<'a> {
    /// Stay there, which makes the data a factor for [`Self::Multiply`].
    Stop,
    Square,
    Multiply(&'a [u64]),
}

struct Tree<'a, V> {
    roots: &'a [Complex<V>],
    leaf: usize,
    is_cyclic: bool,
}

#[inline(always)]
pub(super) fn run<V: Vector>(tables: &Tables, node: usize, x: &mut [u64], at_leaves: AtLeaves) {
    let x = Complex::<V>::view_mut(x);
    let tree = Tree {
        roots: Complex::view(&tables.roots),
        leaf: tables.shape.leaf,
        is_cyclic: tables.is_cyclic,
    };
    // The levels go in pairs, after a single one if their number is odd.
    let depth = tables.shape.levels - 1;
    let (pairs, first_leaf) = (depth / 2, node << depth);
    let block = BLOCK.min(1 << (2 * pairs));
    if depth % 2 == 1 {
        tree.one_level::<true>(x, node);
    }
    for start in (0..1 << depth).step_by(block) {
        let end = start + block;
        for height in (1..=pairs).rev() {
            // The nodes of `span` leaves that begin in this block.
            let (span, shift) = (1usize << (2 * height), 2 * height);
            if start & (span - 1) == 0 {
                let x = &mut x[start * tree.leaf..(start + span.max(block)) * tree.leaf];
                tree.two_levels::<true>(x, (first_leaf + start) >> shift, span);
            }
        }
        let range = start * tree.leaf..end * tree.leaf;
        let y = match at_leaves {
            AtLeaves::Stop => continue,
            AtLeaves::Square => None,
            AtLeaves::Multiply(y) => Some(&Complex::view(y)[range.clone()]),
        };
        tree.leaves(&mut x[range], y, first_leaf + start);
        for height in 1..=pairs {
            // The nodes that end in this block.
            let (span, shift) = (1usize << (2 * height), 2 * height);
            if end & (span - 1) == 0 {
                let start = end - span.max(block);
                let x = &mut x[start * tree.leaf..end * tree.leaf];
                tree.two_levels::<false>(x, (first_leaf + start) >> shift, span);
            }
        }
    }
    if depth % 2 == 1 && !matches!(at_leaves, AtLeaves::Stop) {
        tree.one_level::<false>(x, node);
    }
}

impl<V: Vector> Tree<'_, V> {
    #[inline(always)]
    fn is_real(&self, node: usize) -> bool {
        self.is_cyclic && node & node.wrapping_sub(1) == 0
    }

    #[inline(always)]
    fn one_level<const DOWN: bool>(&self, x: &mut [Complex<V>], node: usize) {
        let (w, is_real) = (self.roots[node], self.is_real(node));
        let (low, high) = x.split_at_mut(x.len() / 2);
        for (a, b) in low.iter_mut().zip(high) {
            (*a, *b) = match DOWN {
                true => down((*a, *b), w, is_real),
                false => up((*a, *b), w, is_real),
            };
        }
    }

    /// Two levels below each of the nodes in `x`, which have `span` leaves each.
    #[inline(always)]
    fn two_levels<const DOWN: bool>(&self, mut x: &mut [Complex<V>], first: usize, span: usize) {
        let (mut node, quarter) = (first, span / 4 * self.leaf);
        while let Some((part, rest)) = x.split_at_mut_checked(quarter << 2) {
            let children = node << 1;
            let roots = [
                self.roots[node],
                self.roots[children],
                self.roots[children | 1],
            ];
            match self.is_real(node) {
                true => radix_four::<V, DOWN, true>(part, roots),
                false => radix_four::<V, DOWN, false>(part, roots),
            }
            (x, node) = (rest, node.wrapping_add(1));
        }
    }

    #[inline(always)]
    fn leaves(&self, x: &mut [Complex<V>], y: Option<&[Complex<V>]>, first: usize) {
        let (constants, is_real) = (&self.roots[first..], self.is_real(first));
        match self.leaf {
            3 => leaf::multiply::<V, 3>(x, y, constants, is_real),
            4 => leaf::multiply::<V, 4>(x, y, constants, is_real),
            5 => leaf::multiply::<V, 5>(x, y, constants, is_real),
            _ => leaf::multiply::<V, 7>(x, y, constants, is_real),
        }
    }
}

/// A node and its two children, with their roots in that order.
#[inline(always)]
fn radix_four<V: Vector, const DOWN: bool, const REAL: bool>(
    x: &mut [Complex<V>],
    [w, left, right]: [Complex<V>; 3],
) {
    let quarter = x.len() / 4;
    let (x0, x) = x.split_at_mut(quarter);
    let (x1, x) = x.split_at_mut(quarter);
    let (x2, x) = x.split_at_mut(quarter);
    let x3 = &mut x[..quarter];
    for i in 0..quarter {
        if DOWN {
            let (a, c) = down((x0[i], x2[i]), w, REAL);
            let (b, d) = down((x1[i], x3[i]), w, REAL);
            (x0[i], x1[i]) = down((a, b), left, REAL);
            (x2[i], x3[i]) = down((c, d), right, false);
        } else {
            let (a, b) = up((x0[i], x1[i]), left, REAL);
            let (c, d) = up((x2[i], x3[i]), right, false);
            (x0[i], x2[i]) = up((a, c), w, REAL);
            (x1[i], x3[i]) = up((b, d), w, REAL);
        }
    }
}
