//! Finds the small prime factors of a batch of group orders, such as `n + 1 - t`.
//!
//! With SIMD and few primes, the lanes divide by every prime. Otherwise the product of the primes
//! is reduced modulo each order through a tree, and a gcd gives those that divide it.

mod cut;
mod divisor;
mod primorial;
mod tree;

pub(crate) use cut::{Batch, Crew};
pub(crate) use primorial::MAX_SMOOTH_BITS;

use crate::number::primes;
use crate::stop::{Monitor, Stop};
use primeproof_arith::{Multiplier, TrialDivisors};
use rug::Integer;
use std::sync::OnceLock;

/// The bits of the orders in one tree. Its longest product then takes a few hundredths of a second.
const TREE_BITS: usize = 1 << 22;
/// The primes up to this size are few, and make one set of trial divisors.
const FIRST_SET: u32 = 11;

/// The primes in `low..high`, where `high` is at most two to the power [`MAX_SMOOTH_BITS`].
#[derive(Clone, Copy)]
pub(crate) struct Primes {
    pub low: u32,
    pub high: u32,
}

/// Each of the positive orders `centre - offset`, without its prime factors below `2^smooth_bits`.
pub(crate) fn rough_parts(
    centre: &Integer,
    offsets: &[Integer],
    smooth_bits: u32,
    monitor: &dyn Monitor,
) -> Result<Vec<Integer>, Stop> {
    let (bits, orders) = (centre.significant_bits(), offsets.len() as f64);
    let cut = Batch {
        bits,
        orders,
        smooth_bits,
    }
    .cut(Crew::ALONE);
    let (low, high) = (0, 1 << smooth_bits);
    let smooth = smooth_parts(centre, offsets, Primes { low, high }, cut.by_tree, monitor)?;
    let rough = |(offset, smooth)| Integer::from(centre - offset).div_exact(smooth);
    Ok(offsets.iter().zip(&smooth).map(rough).collect())
}

/// The largest divisor of each of the positive orders `centre - offset` that is made of the `primes`.
/// On the lanes, two offsets `t` and `-t` that are next to each other cost as much as one.
pub(crate) fn smooth_parts(
    centre: &Integer,
    offsets: &[Integer],
    primes: Primes,
    prefers_tree: bool,
    monitor: &dyn Monitor,
) -> Result<Vec<Integer>, Stop> {
    let lengths = offsets.iter().chain([centre]);
    let bits = lengths.map(Integer::significant_bits).max().unwrap_or(0);
    let on_lanes = !prefers_tree && TrialDivisors::pay_for(bits);
    let orders: Vec<Integer> = offsets.iter().map(|t| (centre - t).into()).collect();
    let divisors = match on_lanes.then(|| trial_divisors(primes)).flatten() {
        Some(sets) => by_trial_division(centre, offsets, &sets, primes, monitor)?,
        None => by_tree(&orders, bits, primes, monitor)?,
    };
    let smooth_part = |(order, mut divisor): (Integer, Integer)| {
        monitor.check()?;
        let twos = order.find_one(0).unwrap_or(0);
        let mut rest = order >> twos;
        let mut smooth = Integer::from(1)
            << if (primes.low..primes.high).contains(&2) {
                twos
            } else {
                0
            };
        loop {
            divisor.gcd_mut(&rest);
            if divisor == 1 {
                return Ok(smooth);
            }
            rest.div_exact_mut(&divisor);
            smooth *= &divisor;
        }
    };
    orders.into_iter().zip(divisors).map(smooth_part).collect()
}

/// For each order, a number whose odd prime factors in common with it are those among the `primes`,
/// which the `sets` hold.
fn by_trial_division(
    centre: &Integer,
    offsets: &[Integer],
    sets: &[&TrialDivisors],
    Primes { low, high }: Primes,
    monitor: &dyn Monitor,
) -> Result<Vec<Integer>, Stop> {
    /// The bits of the offsets in one scan, which then takes a fraction of a second at most.
    const SCAN_BITS: usize = 1 << 18;
    let pairs = offsets.chunk_by(|s, t| s.cmp_abs(t).is_eq());
    let one_of_each: Vec<&Integer> = pairs.clone().map(|pair| &pair[0]).collect();
    let per_scan = (SCAN_BITS / (centre.significant_bits() as usize / 2 + 1)).max(1);
    let mut products = Vec::new();
    for offsets in one_of_each.chunks(per_scan) {
        monitor.check()?;
        let suspects = TrialDivisors::suspects(sets.iter().copied(), low..high, centre, offsets);
        let product = |primes: Vec<u32>| primes.into_iter().fold(Integer::from(1), |x, p| x * p);
        products.extend(suspects.into_iter().map(product));
    }
    let for_each_offset = |(pair, product): (&[_], _)| std::iter::repeat_n(product, pair.len());
    Ok(pairs.zip(products).flat_map(for_each_offset).collect())
}

/// The same for any `primes`, and orders of up to so many bits.
fn by_tree(
    orders: &[Integer],
    bits: u32,
    primes: Primes,
    monitor: &dyn Monitor,
) -> Result<Vec<Integer>, Stop> {
    let multiplier = &mut Multiplier::default();
    let pieces = primorial::factors(primes.low..primes.high, multiplier, monitor)?;
    let pieces: Vec<&Integer> = pieces.iter().map(|piece| &**piece).collect();
    let trees = (orders.len() * bits as usize).div_ceil(TREE_BITS).max(1);
    let mut remainders = Vec::new();
    for orders in orders.chunks(orders.len().div_ceil(trees).max(1)) {
        remainders.extend(tree::remainders(&pieces, orders, multiplier, monitor)?);
    }
    Ok(remainders)
}

/// Sets that hold the odd `primes`, if the lanes can try them. Each size of prime is a set of its own.
fn trial_divisors(primes: Primes) -> Option<Vec<&'static TrialDivisors>> {
    static KNOWN: [OnceLock<Option<TrialDivisors>>; 32] = [const { OnceLock::new() }; 32];
    let set = |size: u32| {
        let make = || {
            let primes = primes::from(if size > FIRST_SET { 1 << (size - 1) } else { 3 });
            let primes = primes.take_while(|p| p >> size == 0).map(|p| p as u32);
            TrialDivisors::new(&primes.collect::<Vec<_>>())
        };
        KNOWN[size as usize].get_or_init(make).as_ref()
    };
    let size = |x: u32| (u32::BITS - x.leading_zeros()).max(FIRST_SET);
    let sizes = size(primes.low)..=size(primes.high.saturating_sub(1));
    (*sizes.end() <= TrialDivisors::MAX_BITS).then(|| sizes.map(set).collect())?
}

#[cfg(test)]
mod tests;
