//! Powers of bases that fit in a word. A product by such a base is one pass over the limbs, and is
//! not reduced: `R` is made so large that the next squaring does that too.

use super::{BETWEEN_CHECKS, LANES, Lanes};
use crate::path::Path;
use rug::Integer;

impl Lanes {
    /// Each of one to [`LANES`] bases to the same power, modulo the same `n`. It takes about a sixth
    /// less time than [`Self::pow`], or is `None` on [`Path::Portable`].
    ///
    /// # Errors
    /// The first error of `go_on`, which is asked after every few products.
    ///
    /// # Panics
    /// If the exponent is negative, or as [`Self::new`] does.
    pub fn powers_of_short<E>(
        bases: &[i32],
        exponent: &Integer,
        n: &Integer,
        go_on: impl Fn() -> Result<(), E>,
    ) -> Result<Option<Vec<Integer>>, E> {
        assert!(!exponent.is_negative());
        let kernel = Path::for_bits(n.significant_bits()).kernel();
        let Some((kernel, scale)) = kernel.and_then(|kernel| Some((kernel, kernel.scale()?)))
        else {
            return Ok(None);
        };
        // After a product by `b` the weight is `|b|`, and the reduction of its square needs `R > 9 b^2 n`.
        let mut factors = [0; LANES];
        for (factor, base) in factors.iter_mut().zip(bases) {
            *factor = base.unsigned_abs();
        }
        let base_bits = u32::BITS - factors.into_iter().fold(0, u32::max).leading_zeros();
        let lanes = Self::with_headroom(kernel, &vec![n; bases.len()], 2 * base_bits + 4);

        let mut power = lanes.splat(Integer::ONE);
        for bit in (0..exponent.significant_bits()).rev() {
            if (bit as usize).is_multiple_of(BETWEEN_CHECKS) {
                go_on()?;
            }
            lanes.square_assign(&mut power);
            if exponent.get_bit(bit) {
                for (span, factors) in lanes.spans().zip(factors.chunks(lanes.width)) {
                    scale(lanes.shape, &mut power.words[span], factors);
                }
            }
        }
        let with_sign = |(power, &base): (Integer, &i32)| match base < 0 && exponent.is_odd() {
            true => (-power).modulo(n),
            false => power,
        };
        let powers = lanes.store(&power).into_iter().zip(bases);
        Ok(Some(powers.map(with_sign).collect()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn powers_agree_with_gmp_for_every_length_of_the_top_limb() {
        let lists: [&[i32]; 4] = [
            &[1, 0, -1],
            &[-3, 5, -7, 7, 2],
            &[-1023, 1023, 509, -4, 8, -8, 1021, -1019],
            &[i32::MIN, i32::MAX, -65_534],
        ];
        let exponents = [0u128, 1, u128::MAX, 0x9e37_79b9_7f4a_7c15_f39c].map(Integer::from);
        for bits in (2..210)
            .chain(1170..1260)
            .chain(1490..1600)
            .chain([3000, 7000])
        {
            let top = Integer::from(1) << (bits - 1);
            let mixed = Integer::from(Integer::u_pow_u(7, bits)).keep_bits(bits) | &top;
            for n in [top.clone() + 1u32, top * 2u32 - 1u32, mixed] {
                for (bases, exponent) in lists
                    .iter()
                    .flat_map(|l| exponents.iter().map(move |e| (l, e)))
                {
                    let by_gmp = |&base| Integer::from(base).pow_mod(exponent, &n).unwrap();
                    let expected = (Path::for_bits(bits) != Path::Portable)
                        .then(|| bases.iter().map(by_gmp).collect());
                    let found = Lanes::powers_of_short(bases, exponent, &n, || Ok::<(), ()>(()));
                    assert_eq!(found, Ok(expected), "{bases:?}, {bits} bits");
                }
            }
        }
    }
}
