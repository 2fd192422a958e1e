//! The cutting of an exponent into sliding windows.

use rug::Integer;

/// One window of an exponent: square so often, then multiply by the base to the power `2 odd_power + 1`.
pub(crate) struct Run {
    pub squarings: u32,
    pub odd_power: Option<usize>,
}

/// How many odd powers of the base a sliding window needs, and its runs from the top bit down.
pub(crate) fn runs(exponent: &Integer) -> (usize, impl Iterator<Item = Run>) {
    assert!(!exponent.is_negative());
    let mut next = exponent.significant_bits();
    let cost = |window: &u32| (1 << (window - 1)) + next / (window + 1);
    let window = (1..=7).min_by_key(cost).unwrap_or(1);
    let words = exponent.as_limbs();
    let bit = |index: u32| (words[index as usize / 64] >> (index % 64) & 1) as usize;
    let runs = std::iter::from_fn(move || {
        let (top, mut digit) = (next, 0);
        if let Some(high) = (0..top).rfind(|&index| bit(index) == 1) {
            next = ((high + 1).saturating_sub(window)..=high).find(|&index| bit(index) == 1)?;
            digit = (next..=high).rfold(0, |digit, index| 2 * digit + bit(index));
        } else {
            next = 0;
        }
        (top > 0).then_some(Run {
            squarings: top - next,
            odd_power: (digit > 0).then_some(digit / 2),
        })
    });
    (1 << (window - 1), runs)
}

/// For each bit from the lowest up, which of the eight or fewer `exponents` have it.
pub(crate) fn lanes_of_each_bit<'a>(exponents: impl Iterator<Item = &'a Integer>) -> Vec<u8> {
    let mut set = Vec::new();
    for (lane, exponent) in exponents.enumerate() {
        set.resize(set.len().max(exponent.significant_bits() as usize), 0);
        for (set, word) in set.chunks_mut(64).zip(exponent.as_limbs()) {
            for (bit, lanes) in set.iter_mut().enumerate() {
                *lanes |= ((word >> bit & 1) as u8) << lane;
            }
        }
    }
    set
}
