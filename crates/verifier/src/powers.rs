//! Powers by sliding windows, for any associative product.

use crate::refusal::Check;
use rug::Integer;

/// The most bits in a window, where the table of [`window_width`] ends.
pub(crate) const WIDEST: u32 = 6;

/// Digits `d_i`, highest first, with `k = sum d_i 2^i`, for `k >= 0` and `1 <= width <= WIDEST`.
/// Each is 0, or odd and below `2^width` in size. The first is positive. If `signed`, any but `d_0`
/// may be negative, and more of them are 0.
pub(crate) fn window_digits(k: &Integer, width: u32, signed: bool) -> Vec<i8> {
    let mut digits = Vec::new();
    // The place of the lowest 1 in what is left of `k`.
    let mut next = k.find_one(0);
    while let Some(low) = next {
        // A signed window has one more bit. If that is set, the digit is `window - 2^span`, and
        // 1 is carried to the bits above.
        let span = width + u32::from(signed && low > 0);
        let bit = |i| i16::from(k.get_bit(low + i)) << i;
        let window = 1 + (1..span).map(bit).sum::<i16>();
        let carry = window >> width;
        digits.resize(low as usize, 0);
        digits.push((window - (carry << span)) as i8);
        // A carry runs through the ones above the window, and turns the next zero into a one.
        next = match carry {
            0 => k.find_one(low + span),
            _ => k.find_zero(low + span),
        };
    }
    digits.reverse();
    digits
}

/// The width, at most [`WIDEST`], that needs the fewest products for an exponent of this many bits.
pub(crate) fn window_width(bits: u32) -> u32 {
    1 + [12, 24, 80, 240, 672].partition_point(|&most| most < bits) as u32
}

/// `base^e` for the product `mul`, whose neutral element is `one`. No window exceeds `widest` bits.
pub(crate) fn power<T: Clone>(
    base: &T,
    e: &Integer,
    widest: u32,
    one: T,
    mul: impl Fn(&T, &T) -> Check<T>,
) -> Check<T> {
    let width = window_width(e.significant_bits()).min(widest);
    // `odd_powers[i]` is `base^(2i+1)`.
    let mut odd_powers = vec![base.clone()];
    if width > 1 {
        let square = mul(base, base)?;
        for i in 1..1 << (width - 1) {
            odd_powers.push(mul(&odd_powers[i - 1], &square)?);
        }
    }
    let mut result = one;
    for digit in window_digits(e, width, false) {
        result = mul(&result, &result)?;
        if digit != 0 {
            result = mul(&result, &odd_powers[digit as usize / 2])?;
        }
    }
    Ok(result)
}

#[cfg(test)]
mod tests {
    use super::window_digits;

    #[test]
    fn window_digits_add_up_and_keep_their_bounds() {
        for (k, width) in (1..20_000).flat_map(|k| (1..=6).map(move |width| (k, width))) {
            for signed in [false, true] {
                let digits = window_digits(&k.into(), width, signed);
                let value = digits.iter().fold(0, |sum, &d| 2 * sum + i32::from(d));
                assert_eq!(value, k);
                assert!(digits[0] > 0 && digits[digits.len() - 1] >= 0);
                for digit in digits.into_iter().filter(|&digit| digit != 0) {
                    assert!(digit % 2 != 0 && digit.abs() < 1 << width);
                    assert!(signed || digit > 0);
                }
            }
        }
    }
}
