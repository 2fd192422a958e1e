//! The products of all the primes of some sizes. They are made on first use, and then kept.

use crate::number::memo::Memo;
use crate::number::primes;
use crate::stop::{Monitor, Stop};
use primeproof_arith::Multiplier;
use rug::Integer;
use std::borrow::Cow;
use std::ops::Range;

/// The primes lie below two to this power. Their product then takes 194 MB.
pub(crate) const MAX_SMOOTH_BITS: u32 = 30;
/// No piece has primes that lie further apart than two to this power. Making a piece takes ten times
/// its memory, which is then 6 MB.
const PIECE_BITS: u32 = 25;

/// Numbers whose product is that of the primes in this range. They are kept only if it reaches up to
/// a power of two, from 0 or from the power before.
pub(super) fn factors(
    Range { start, end }: Range<u32>,
    multiplier: &mut Multiplier,
    monitor: &dyn Monitor,
) -> Result<Vec<Cow<'static, Integer>>, Stop> {
    if end >= 4 && end.is_power_of_two() && [0, end / 2].contains(&start) {
        let pieces = pieces(end.ilog2(), start > 0, multiplier, monitor)?;
        return Ok(pieces.into_iter().map(Cow::Borrowed).collect());
    }
    let lows = (start.max(2)..end).step_by(1 << PIECE_BITS).map(u64::from);
    let piece = |low| {
        between(
            low,
            (low + (1 << PIECE_BITS)).min(end.into()),
            multiplier,
            monitor,
        )
    };
    lows.map(piece).map(|piece| piece.map(Cow::Owned)).collect()
}

/// Numbers whose product is that of the primes below `2^bits`, or with `is_top_only` that of the
/// primes of exactly so many bits.
fn pieces(
    bits: u32,
    is_top_only: bool,
    multiplier: &mut Multiplier,
    monitor: &dyn Monitor,
) -> Result<Vec<&'static Integer>, Stop> {
    const COUNT: usize = 1 << (MAX_SMOOTH_BITS - PIECE_BITS);
    static LATER: [Memo<Integer>; COUNT] = [const { Memo::new() }; COUNT];
    let Some(doublings) = bits.checked_sub(PIECE_BITS + 1) else {
        let only = if is_top_only { of_size } else { up_to_size };
        return Ok(vec![only(bits, multiplier, monitor)?]);
    };
    let first = if is_top_only { 1 << doublings } else { 0 };
    let piece = |i: u64| match i {
        0 => up_to_size(PIECE_BITS, multiplier, monitor),
        _ => LATER[i as usize].get(monitor, || {
            between(i << PIECE_BITS, (i + 1) << PIECE_BITS, multiplier, monitor)
        }),
    };
    (first..2 << doublings).map(piece).collect()
}

fn of_size(
    bits: u32,
    multiplier: &mut Multiplier,
    monitor: &dyn Monitor,
) -> Result<&'static Integer, Stop> {
    static KNOWN: [Memo<Integer>; 32] = [const { Memo::new() }; 32];
    KNOWN[bits as usize].get(monitor, || {
        between(1 << (bits - 1), 1 << bits, multiplier, monitor)
    })
}

fn up_to_size(
    bits: u32,
    multiplier: &mut Multiplier,
    monitor: &dyn Monitor,
) -> Result<&'static Integer, Stop> {
    static KNOWN: [Memo<Integer>; 32] = [const { Memo::new() }; 32];
    KNOWN[bits as usize].get(monitor, || {
        if bits < 2 {
            return Ok(1.into());
        }
        let below = up_to_size(bits - 1, multiplier, monitor)?;
        let top = of_size(bits, multiplier, monitor)?;
        Ok(multiplier.product(below, top))
    })
}

/// The product of the primes in `low..high`.
fn between(
    low: u64,
    high: u64,
    multiplier: &mut Multiplier,
    monitor: &dyn Monitor,
) -> Result<Integer, Stop> {
    if high - low <= 1 << 16 {
        let primes = primes::between(low, high);
        let pairs = primes.chunks(2).map(|pair| pair.iter().product());
        return Ok(of_words(&pairs.collect::<Vec<_>>(), multiplier));
    }
    let middle = low.midpoint(high);
    let left = between(low, middle, multiplier, monitor)?;
    let right = between(middle, high, multiplier, monitor)?;
    monitor.check()?;
    Ok(multiplier.product(&left, &right))
}

fn of_words(words: &[u64], multiplier: &mut Multiplier) -> Integer {
    if words.len() <= 24 {
        let mut product = Integer::with_capacity(64 * words.len() + 64) + 1u32;
        words.iter().for_each(|word| product *= word);
        return product;
    }
    let (left, right) = words.split_at(words.len() / 2);
    let [left, right] = [left, right].map(|half| of_words(half, multiplier));
    multiplier.product(&left, &right)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::number::testing::Unlimited;

    fn product(bits: u32, is_top_only: bool) -> Integer {
        let pieces = pieces(bits, is_top_only, &mut Multiplier::default(), &Unlimited);
        pieces.unwrap().into_iter().product()
    }

    fn compare_with_gmp(bits: u32) {
        let expected = Integer::from(Integer::primorial(1 << bits));
        assert!(product(bits, false) == expected, "{bits} bits");
        assert!(product(bits - 1, false) * product(bits, true) == expected);
    }

    #[test]
    fn primorials_agree_with_gmp() {
        (2..=20).for_each(compare_with_gmp);
    }

    #[test]
    #[ignore = "slow"]
    fn primorials_of_several_pieces_agree_with_gmp() {
        (PIECE_BITS..=PIECE_BITS + 2).for_each(compare_with_gmp);
    }
}
