//! Modular powers on the lanes.

use crate::lanes::{BETWEEN_CHECKS, Lanes, Residues};
use crate::path::Path;
use crate::window::{lanes_of_each_bit, runs};
use rug::Integer;

impl Lanes {
    /// `base^exponent` in every lane, by sliding windows.
    ///
    /// # Errors
    /// The first error of `go_on`, which is asked after every few products.
    ///
    /// # Panics
    /// If the exponent is negative.
    pub fn pow<E>(
        &self,
        base: &Residues,
        exponent: &Integer,
        go_on: impl Fn() -> Result<(), E>,
    ) -> Result<Residues, E> {
        let (count, runs) = runs(exponent);
        let (mut odd_powers, mut square) = (vec![base.clone()], base.clone());
        self.square_assign(&mut square);
        for i in 1..count {
            odd_powers.push(odd_powers[i - 1].clone());
            self.mul_assign(&mut odd_powers[i], &square);
        }
        let mut power = self.splat(Integer::ONE);
        let mut squarings = 0;
        for run in runs {
            for _ in 0..run.squarings {
                squarings += 1;
                if squarings % BETWEEN_CHECKS == 0 {
                    go_on()?;
                }
                self.square_assign(&mut power);
            }
            if let Some(index) = run.odd_power {
                self.mul_assign(&mut power, &odd_powers[index]);
            }
        }
        Ok(power)
    }

    /// Two to the power of each lane's own exponent. Multiplying by the base is a doubling.
    ///
    /// # Errors
    /// As for [`Self::pow`].
    pub fn pow_of_two<E>(
        &self,
        exponents: &[Integer],
        go_on: impl Fn() -> Result<(), E>,
    ) -> Result<Residues, E> {
        let set = lanes_of_each_bit(exponents.iter());
        let mut power = self.splat(Integer::ONE);
        for block in set.rchunks(BETWEEN_CHECKS) {
            go_on()?;
            for &lanes in block.iter().rev() {
                self.square_and_double(&mut power, lanes);
            }
        }
        Ok(power)
    }

    /// Whether `count` powers modulo numbers of this size are quicker on the lanes than one by one.
    pub fn pay_for(count: usize, bits: u32) -> bool {
        match Path::for_bits(bits) {
            Path::Portable => false,
            Path::Ifma if (1000..9_900).contains(&bits) => count > 2,
            _ => count > 1,
        }
    }
}
