//! The small prime divisors of many numbers `c ± t` at once.

use crate::kernel::Kernel;
use crate::kernel::trial::{Block, MAX_NUMBER_BITS, Numbers, PRIME_BITS, Scan};
#[cfg(target_arch = "x86_64")]
use crate::kernel::trial_fma::FmaScan;
use crate::path::Path;
use rug::Integer;
use std::ops::Range;

/// With AVX2 the time for each prime grows with the size, and that of a remainder tree hardly does.
const MAX_AVX2_BITS: u32 = 5000;

/// Small odd primes, laid out for trial division on the lanes.
pub struct TrialDivisors(Layout);

enum Layout {
    Ifma(Scan, Vec<Block>),
    #[cfg(target_arch = "x86_64")]
    Avx2(FmaScan, Vec<u32>),
}

impl TrialDivisors {
    /// The primes must lie below two to this power.
    pub const MAX_BITS: u32 = PRIME_BITS;

    /// Whether trial division beats a remainder tree for numbers of this size.
    pub fn pay_for(bits: u32) -> bool {
        match Path::current() {
            Path::Ifma => bits <= MAX_NUMBER_BITS,
            Path::Avx2 => bits <= MAX_AVX2_BITS,
            Path::Portable => false,
        }
    }

    /// `None` on [`Path::Portable`].
    ///
    /// # Panics
    /// If a prime is even, too large or out of order.
    pub fn new(primes: &[u32]) -> Option<Self> {
        Self::with_kernel(Path::current().kernel()?, primes)
    }

    pub(crate) fn with_kernel(kernel: &dyn Kernel, primes: &[u32]) -> Option<Self> {
        assert!(primes.iter().all(|p| p % 2 == 1 && p >> PRIME_BITS == 0) && primes.is_sorted());
        let blocks = || primes.chunks(Block::PRIMES).map(Block::new).collect();
        match kernel.scan() {
            Some(scan) => Some(Self(Layout::Ifma(scan, blocks()))),
            #[cfg(target_arch = "x86_64")]
            None if kernel.width() > 1 => {
                Some(Self(Layout::Avx2(FmaScan::new()?, primes.to_vec())))
            }
            None => None,
        }
    }

    /// For each offset `t`, a short list that holds every prime of the `sets` within the `range` that
    /// divides `centre - t` or `centre + t`. It may also hold others of the range, and may hold one twice.
    ///
    /// # Panics
    /// If a number has over 100,000 bits.
    pub fn suspects<'a>(
        sets: impl IntoIterator<Item = &'a Self>,
        range: Range<u32>,
        centre: &Integer,
        offsets: &[&Integer],
    ) -> Vec<Vec<u32>> {
        let (mut numbers, mut found) = (None, vec![vec![]; offsets.len()]);
        for Self(layout) in sets {
            match layout {
                Layout::Ifma(scan, blocks) => {
                    let numbers = numbers.get_or_insert_with(|| Numbers::new(centre, offsets));
                    let from = blocks.partition_point(|block| *block.primes().end() < range.start);
                    let count =
                        blocks[from..].partition_point(|block| *block.primes().start() < range.end);
                    scan.run(&blocks[from..][..count], numbers, &mut found);
                }
                #[cfg(target_arch = "x86_64")]
                Layout::Avx2(scan, primes) => {
                    let from = primes.partition_point(|&p| p < range.start);
                    let count = primes[from..].partition_point(|&p| p < range.end);
                    scan.run(&primes[from..][..count], centre, offsets, &mut found);
                }
            }
        }
        for list in &mut found {
            list.retain(|p| range.contains(p));
        }
        found
    }
}
