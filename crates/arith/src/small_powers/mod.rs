//! Powers of small bases modulo long numbers, side by side, by floating-point transforms.

use crate::kernel::mclaughlin::{Instructions, Montgomery, Shape, Squarer};
use crate::path::Path;
use rug::Integer;

/// The windows between two calls of `go_on`. They take a hundredth of a second at most.
const BETWEEN_CHECKS: u32 = 16;

/// One `base^exponent mod n`, for an odd `n >= 3` and an exponent that is not negative.
#[derive(Clone, Copy)]
pub struct SmallPower<'a> {
    /// The base, which has at most [`SmallPower::BASE_BITS`].
    pub base: i32,
    /// The exponent.
    pub exponent: &'a Integer,
    /// The modulus.
    pub n: &'a Integer,
}

impl SmallPower<'_> {
    /// The most bits in a base.
    pub const BASE_BITS: u32 = 20;

    /// Whether, for moduli of this size, [`Self::likely`] is quicker than [`Lanes`](crate::Lanes).
    /// The ignored test `speed_beside_the_lanes` prints both times.
    pub fn pays_for(bits: u32) -> bool {
        match Path::for_bits(bits) {
            Path::Ifma => bits >= 4300,
            Path::Avx2 => bits >= 2300,
            Path::Portable => false,
        }
    }

    /// The value of each of the `powers`, or `None` if the transforms cannot take them. As many as
    /// the [`Path`] is wide cost the same as one.
    ///
    /// **A value may be wrong**, since rounding errors are not watched. That does not happen by
    /// chance, but it can if the digits of a modulus repeat a short pattern. So the caller has to
    /// check the values, or must lose nothing but time by a wrong one.
    ///
    /// # Errors
    /// The first error of `go_on`, which is asked after every few squarings.
    pub fn likely<E>(
        powers: &[Self],
        go_on: impl Fn() -> Result<(), E>,
    ) -> Result<Option<Vec<Integer>>, E> {
        let Some(instructions) = Path::current().mclaughlin() else {
            return Ok(None);
        };
        let mut values = Vec::new();
        for powers in powers.chunks(instructions.width) {
            let bits = powers
                .iter()
                .map(Self::bits)
                .try_fold(0, |a, b| b.map(|b| b.max(a)));
            let Some(shape) = bits.and_then(|bits| Shape::holding(bits, 1, 1)) else {
                return Ok(None);
            };
            match side_by_side(instructions, shape, powers, &go_on)? {
                Some(more) => values.extend(more),
                None => return Ok(None),
            }
        }
        Ok(Some(values))
    }

    /// The bits of the exponent that share one product by a small factor.
    pub(crate) fn window(&self) -> u32 {
        if self.base == 2 { 3 } else { 1 }
    }

    /// The factor for so many bits of the exponent, from the `lowest` up.
    pub(crate) fn factor(&self, lowest: u32, window: u32) -> i32 {
        let bits = (lowest..lowest + window).map(|bit| u32::from(self.exponent.get_bit(bit)));
        self.base.pow(bits.rfold(0, |digit, bit| 2 * digit + bit))
    }

    /// The bits of the largest factor, unless the base is too large.
    pub(crate) fn factor_bits(&self) -> Option<u32> {
        let largest = self.base.unsigned_abs().pow((1 << self.window()) - 1);
        Some(u32::BITS - largest.leading_zeros()).filter(|&bits| bits <= Self::BASE_BITS)
    }

    /// The bits that `R` needs.
    fn bits(&self) -> Option<u32> {
        Some(self.n.significant_bits() + 2 * self.factor_bits()? + 3)
    }
}

/// The values of the powers in the lanes of one vector. `None` if some `n` has a factor in common with `R`.
fn side_by_side<E>(
    instructions: Instructions,
    shape: Shape,
    powers: &[SmallPower],
    go_on: &impl Fn() -> Result<(), E>,
) -> Result<Option<Vec<Integer>>, E> {
    let mut moduli = Vec::new();
    for same in powers.chunk_by(|a, b| a.n == b.n) {
        let Some(modulus) = Montgomery::new(same[0].n, shape) else {
            return Ok(None);
        };
        moduli.extend(std::iter::repeat_n(modulus, same.len()));
    }
    let mut squarer = Squarer::new(instructions, shape, &moduli);
    let mut factors = vec![1.0; instructions.width];
    let window = powers.iter().map(SmallPower::window).min().unwrap_or(1);
    let length = powers.iter().map(|power| power.exponent.significant_bits());
    for index in (0..length.max().unwrap_or(0).div_ceil(window)).rev() {
        if index % BETWEEN_CHECKS == 0 {
            go_on()?;
        }
        for (factor, power) in factors.iter_mut().zip(powers) {
            *factor = power.factor(index * window, window).into();
        }
        squarer.square(window, &factors);
    }
    let value = |(lane, power): (usize, &SmallPower)| {
        (squarer.value(lane) * &moduli[lane].inverse_of_r).modulo(power.n)
    };
    Ok(Some(powers.iter().enumerate().map(value).collect()))
}

#[cfg(test)]
mod tests;
