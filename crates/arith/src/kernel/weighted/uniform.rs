//! Between the words of a number and digits of one width.
//!
//! So many digits as [`BLOCK`] fill whole words. A block of each run is copied to a *tile*, which
//! holds the runs side by side as the vectors do, so that all runs take the same shifts.

use super::ends::ROUNDER;
use super::tables::Tables;
use crate::kernel::vector::Vector;

/// The digits of a run have to be a multiple of this.
pub(crate) const BLOCK: usize = 64;
/// The most runs, and the most words in a block with one on each side.
const RUNS: usize = 16;
const ROWS: usize = 27;

type Tile = [[u64; RUNS]; ROWS];

/// The digits of a number that is less than half of what they can hold. Each is its field as a
/// signed number, plus the bit below the field (Booth's recoding), so none waits for a carry.
#[inline(always)]
pub(super) fn cut<V: Vector>(tables: &Tables, words: &[u64], digits: &mut [u64]) {
    let (runs, width) = (2 * V::WIDTH, tables.digit_bits);
    let blocks = tables.shape.vectors() / BLOCK;
    for (block, digits) in digits.chunks_exact_mut(runs * BLOCK).enumerate() {
        // The first row has the word below the block.
        let mut tile: Tile = [[0; RUNS]; ROWS];
        for run in 0..runs {
            let start = (run * blocks + block) * width;
            let below = words.get(start.wrapping_sub(1)).copied().unwrap_or(0);
            let present = words.get(start..).unwrap_or_default();
            tile[0][run] = below;
            copy_to_column(&present[..present.len().min(width)], &mut tile[1..], run);
        }
        for (i, vector) in digits.chunks_exact_mut(runs).enumerate() {
            let below = 63 + i * width;
            let (low, high, shift) = (tile[below / 64], tile[below / 64 + 1], below % 64);
            for run in 0..runs {
                let bits = low[run] >> shift | high[run] << 1 << (63 - shift);
                // Flipping the sign bit adds half the base.
                let raised = (bits & ((2 << width) - 1) ^ 1 << width).wrapping_add(1) >> 1;
                let digit = f64::from_bits(ROUNDER.to_bits() | raised);
                vector[run] = (digit - (ROUNDER + f64::from(1 << (width - 1)))).to_bits();
            }
        }
    }
}

/// Is kept apart from the vector instructions, whose scattered stores are slower than plain ones.
#[inline(never)]
fn copy_to_column(words: &[u64], rows: &mut [[u64; RUNS]], run: usize) {
    for (row, &word) in rows.iter_mut().zip(words) {
        row[run] = word;
    }
}

/// Writes the number with these carried digits, and returns the carry out of its top word.
#[inline(always)]
pub(super) fn join<V: Vector>(tables: &Tables, digits: &[u64], words: &mut [u64]) -> i64 {
    /// Is added to each carry, so that it is never negative.
    const BIAS: u64 = 1 << 20;
    let (runs, width) = (2 * V::WIDTH, tables.digit_bits);
    let blocks = tables.shape.vectors() / BLOCK;
    let offset = ((BIAS << width) - BIAS).wrapping_sub(ROUNDER.to_bits());
    let mut carries = [BIAS; RUNS];
    let mut tile: Tile = [[0; RUNS]; ROWS];
    for (block, digits) in digits.chunks_exact(runs * BLOCK).enumerate() {
        let mut row = [0; RUNS];
        for (i, vector) in digits.chunks_exact(runs).enumerate() {
            let (mut fields, shift) = ([0; RUNS], i * width % 64);
            for run in 0..runs {
                let digit = (f64::from_bits(vector[run]) + ROUNDER).to_bits();
                let sum = digit.wrapping_add(offset).wrapping_add(carries[run]);
                (fields[run], carries[run]) = (sum & ((1 << width) - 1), sum >> width);
                row[run] |= fields[run] << shift;
            }
            if shift + width >= 64 {
                tile[i * width / 64] = row;
                for run in 0..runs {
                    row[run] = fields[run] >> (64 - shift);
                }
            }
        }
        for run in 0..runs {
            let words = &mut words[(run * blocks + block) * width..][..width];
            for (word, row) in words.iter_mut().zip(&tile) {
                *word = row[run];
            }
        }
    }
    let mut carry = 0;
    for (run, out) in words.chunks_exact_mut(blocks * width).zip(carries) {
        carry = add(run, carry) + (out as i64 - BIAS as i64);
    }
    carry
}

/// Adds `carry` to the words, and returns what goes above them.
fn add(words: &mut [u64], mut carry: i64) -> i64 {
    for word in words {
        if carry == 0 {
            break;
        }
        let sum = i128::from(*word) + i128::from(carry);
        (*word, carry) = (sum as u64, (sum >> 64) as i64);
    }
    carry
}
