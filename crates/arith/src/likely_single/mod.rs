//! Powers, Lucas sequences and powers of a polynomial modulo one long number, by floating-point transforms.

use crate::kernel::mclaughlin::{Instructions, Montgomery, Shape, Summer, Term, Transformed};
use crate::path::Path;
use crate::small_powers::SmallPower;
use crate::window::runs;
use rug::Integer;

/// The steps between two calls of `go_on`. They take a hundredth of a second at most.
const BETWEEN_CHECKS: u32 = 16;

/// Arithmetic modulo one odd `n >= 3`, whose digits are spread over the lanes.
///
/// Each method returns `None` if the transforms cannot take `n`, and ends with the first error of
/// `go_on`. No exponent may be negative. **A value may be wrong**, as for [`SmallPower::likely`].
#[derive(Clone, Copy)]
pub struct LikelySingle<'a> {
    instructions: Instructions,
    n: &'a Integer,
}

impl<'a> LikelySingle<'a> {
    /// `None` if another way is quicker for powers and Lucas sequences. The ignored test
    /// `speed_beside_exact_products` prints the times behind this and the next function.
    pub fn for_powers(n: &'a Integer) -> Option<Self> {
        Self::from_bits(n, 4400, 1550)
    }

    /// `None` if another way is quicker for [`Self::power_of_x`] at this degree.
    pub fn for_polynomials(n: &'a Integer, degree: u32) -> Option<Self> {
        Self::from_bits(n, 10_000 / degree, 5000 / degree)
    }

    fn from_bits(n: &'a Integer, with_ifma: u32, with_avx2: u32) -> Option<Self> {
        let path = Path::current();
        let least = if path == Path::Ifma {
            with_ifma
        } else {
            with_avx2
        };
        let instructions = path
            .mclaughlin()
            .filter(|_| n.significant_bits() >= least)?;
        Some(Self { instructions, n })
    }

    /// `base^exponent`.
    pub fn pow<E>(
        self,
        base: &Integer,
        exponent: &Integer,
        go_on: impl Fn() -> Result<(), E>,
    ) -> Result<Option<Integer>, E> {
        let n = self.n;
        if let Some(small) = base.to_i32().map(|base| SmallPower { base, exponent, n })
            && let Some(bits) = small.factor_bits()
        {
            let power = |registers| small_power(registers, small, go_on);
            return self.registers(1, bits).map(power).transpose();
        }
        let power = |registers| sliding_power(registers, base, exponent, go_on);
        self.registers(1, 0).map(power).transpose()
    }

    /// `V_k`, where `V_0 = 2`, `V_1 = a` and `V_(i+1) = a V_i - V_(i-1)`.
    pub fn lucas<E>(
        self,
        a: &Integer,
        k: &Integer,
        go_on: impl Fn() -> Result<(), E>,
    ) -> Result<Option<Integer>, E> {
        let Some(mut registers) = self.registers(2, 0) else {
            return Ok(None);
        };
        let pair = [2.into(), a.clone()].map(|x| registers.push(&x));
        let [one, minus_a, minus_two] =
            [1.into(), -a.clone(), (-2).into()].map(|x| registers.push(&x));
        for bit in (0..k.significant_bits()).rev() {
            every_few(bit, &go_on)?;
            let doubled = usize::from(k.get_bit(bit));
            let (kept, other) = (pair[doubled], pair[1 - doubled]);
            registers.assign(other, [&[], &[(kept, other), (one, minus_a)]]);
            registers.assign(kept, [&[], &[(kept, kept), (one, minus_two)]]);
        }
        Ok(Some(registers.get(pair[0])))
    }

    /// The remainder of `X^exponent` modulo the monic `f`, whose degree is 2 at least. Constants come first.
    pub fn power_of_x<E>(
        self,
        f: &[Integer],
        exponent: &Integer,
        go_on: impl Fn() -> Result<(), E>,
    ) -> Result<Option<Vec<Integer>>, E> {
        let degree = f.len() - 1;
        // A doubled product counts as four in the rounding error, and a square as two.
        let Some(mut registers) = self.registers(3 * degree + 1, 0) else {
            return Ok(None);
        };
        // The registers hold the power, then its square with room for a factor `X`, then `-f`.
        let (square, minus_f) = (degree, 3 * degree);
        for index in 0..minus_f {
            registers.push(&u32::from(index == 0).into());
        }
        for coefficient in &f[..degree] {
            registers.push(&-coefficient.clone());
        }
        // Coefficient `k` of the square, with the multiples of `f` that clear those above it.
        let terms = |k: usize, times_x: usize| {
            let (mut twice, mut once) = (Vec::new(), Vec::new());
            if let Some(k) = k.checked_sub(times_x) {
                twice.extend(((k + 1).saturating_sub(degree)..k.div_ceil(2)).map(|i| (i, k - i)));
                once.extend(k.is_multiple_of(2).then_some((k / 2, k / 2)));
            }
            let tops = degree.max(k + 1)..(2 * degree - 1 + times_x).min(k + degree + 1);
            once.extend(tops.map(|top| (square + top, minus_f + k + degree - top)));
            [twice, once]
        };
        let sums = [0, 1].map(|times_x| {
            Vec::from_iter((0..2 * degree - 1 + times_x).map(|k| terms(k, times_x)))
        });
        for bit in (0..exponent.significant_bits()).rev() {
            every_few(bit, &go_on)?;
            for (k, [twice, once]) in sums[usize::from(exponent.get_bit(bit))]
                .iter()
                .enumerate()
                .rev()
            {
                registers.assign(square + k, [twice, once]);
            }
            (0..degree).for_each(|k| registers.values.swap(k, square + k));
        }
        Ok(Some((0..degree).map(|k| registers.get(k)).collect()))
    }

    /// With room for sums of so many products, which may then take a factor of so many bits.
    fn registers(self, terms: usize, factor_bits: u32) -> Option<Registers<'a>> {
        let Self { instructions, n } = self;
        let bits = n.significant_bits() + terms.ilog2() + 2 * factor_bits + 3;
        let shape = Shape::holding(bits, instructions.width, terms)?;
        let modulus = Montgomery::new(n, shape)?;
        let summer = Summer::new(instructions, shape, &modulus);
        let values = Vec::new();
        Some(Registers {
            n,
            modulus,
            summer,
            values,
        })
    }
}

fn every_few<E>(step: u32, go_on: &impl Fn() -> Result<(), E>) -> Result<(), E> {
    match step % BETWEEN_CHECKS {
        0 => go_on(),
        _ => Ok(()),
    }
}

/// A product by a small factor is a pass over the digits.
fn small_power<E>(
    mut registers: Registers,
    power: SmallPower,
    go_on: impl Fn() -> Result<(), E>,
) -> Result<Integer, E> {
    let window = power.window();
    registers.set(Integer::ONE);
    for index in (0..power.exponent.significant_bits().div_ceil(window)).rev() {
        every_few(index, &go_on)?;
        (0..window).for_each(|_| registers.summer.square());
        match power.factor(index * window, window) {
            1 => {}
            factor => registers.summer.scale(factor),
        }
    }
    Ok(registers.result())
}

fn sliding_power<E>(
    mut registers: Registers,
    base: &Integer,
    exponent: &Integer,
    go_on: impl Fn() -> Result<(), E>,
) -> Result<Integer, E> {
    let (count, runs) = runs(exponent);
    let [x, square, odd_powers] = [Integer::ONE, base, base].map(|x| registers.push(x));
    registers.multiply(square, (square, square));
    for _ in 1..count {
        let next = registers.push(&Integer::ZERO);
        registers.multiply(next, (next - 1, square));
    }
    registers.set(Integer::ONE);
    let mut steps = 0;
    for run in runs {
        for _ in 0..run.squarings {
            every_few(steps, &go_on)?;
            registers.summer.square();
            steps += 1;
        }
        if let Some(index) = run.odd_power {
            let Registers { summer, values, .. } = &mut registers;
            summer.transform(&mut values[x]);
            summer.sum(values, [&[], &[(x, odd_powers + index)]]);
        }
    }
    Ok(registers.result())
}

/// Numbered values in Montgomery's form, each at most `n` in size, or that times a small factor.
struct Registers<'a> {
    n: &'a Integer,
    modulus: Montgomery,
    summer: Summer,
    values: Vec<Transformed>,
}

impl Registers<'_> {
    /// Makes `x` the result of the summer.
    fn set(&mut self, x: &Integer) {
        self.summer
            .set(&(Integer::from(x * &self.modulus.one) % self.n));
    }

    /// The least non-negative residue of that result.
    fn result(&self) -> Integer {
        (self.summer.get() * &self.modulus.inverse_of_r).modulo(self.n)
    }

    /// The number of a new register that holds `x`.
    fn push(&mut self, x: &Integer) -> usize {
        let mut value = self.summer.zero();
        self.set(x);
        self.summer.transform(&mut value);
        self.values.push(value);
        self.values.len() - 1
    }

    /// The products of the first list count twice.
    fn assign(&mut self, out: usize, terms: [&[Term]; 2]) {
        self.summer.sum(&self.values, terms);
        self.summer.transform(&mut self.values[out]);
    }

    fn multiply(&mut self, out: usize, factors: Term) {
        self.assign(out, [&[], &[factors]]);
    }

    /// The least non-negative residue.
    fn get(&mut self, index: usize) -> Integer {
        let one = self.push(Integer::ONE);
        self.summer.sum(&self.values, [&[], &[(index, one)]]);
        self.values.pop();
        self.result()
    }
}

#[cfg(test)]
mod tests;
