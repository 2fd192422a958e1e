//! Remainders modulo `n` and a monic polynomial `f`. Constants come first.

use crate::stop::{Monitor, Stop};
use primeproof_arith::{LikelySingle, Residue, Single};
use rug::Integer;

/// What is left of `g`, whose degree is no lower than that of `f`.
pub(super) fn remainder(mut g: Vec<Integer>, f: &[Integer], n: &Integer) -> Vec<Integer> {
    let minus_f = negated_tail(&Plain(n), f);
    divide(&mut Plain(n), &mut g, &minus_f);
    g.truncate(minus_f.len());
    g
}

/// What is left of `X^((n-1)/2)`, for an `f` of degree 2 at least.
pub(super) fn half_power(
    f: &[Integer],
    n: &Integer,
    monitor: &dyn Monitor,
) -> Result<Vec<Integer>, Stop> {
    // A coefficient gathers at most a degree's worth of terms from the square, and as many from `f`.
    match Single::for_sums(n, 2 * (f.len() - 1)) {
        Some(single) => {
            let spare = single.load(&Integer::ZERO);
            raise(OnVectors { single, spare }, f, n, monitor)
        }
        None => raise(Plain(n), f, n, monitor),
    }
}

/// [`half_power`] for a caller that can afford a wrong result.
pub(super) fn likely_half_power(
    f: &[Integer],
    n: &Integer,
    monitor: &dyn Monitor,
) -> Result<Vec<Integer>, Stop> {
    if let Some(single) = LikelySingle::for_polynomials(n, f.len() as u32 - 1)
        && let Some(power) = single.power_of_x(f, &(n >> 1u32).into(), || monitor.check())?
    {
        return Ok(power);
    }
    half_power(f, n, monitor)
}

fn raise<C: Coefficients>(
    mut ring: C,
    f: &[Integer],
    n: &Integer,
    monitor: &dyn Monitor,
) -> Result<Vec<Integer>, Stop> {
    let (degree, zero) = (f.len() - 1, ring.load(&Integer::ZERO));
    let minus_f = negated_tail(&ring, f);
    let (mut power, mut product) = (vec![zero.clone(); degree], vec![zero.clone(); 2 * degree]);
    power[0] = ring.load(Integer::ONE);
    for bit in (1..n.significant_bits()).rev() {
        monitor.check()?;
        let times_x = usize::from(n.get_bit(bit));
        product.iter_mut().for_each(|sum| sum.clone_from(&zero));
        let product = &mut product[..2 * degree - 1 + times_x];
        for (k, sum) in product[times_x..].iter_mut().enumerate() {
            for i in (k + 1).saturating_sub(degree)..k.div_ceil(2) {
                ring.add_product(sum, &power[i], &power[k - i]);
            }
            ring.double(sum);
            if k % 2 == 0 {
                ring.add_product(sum, &power[k / 2], &power[k / 2]);
            }
        }
        divide(&mut ring, product, &minus_f);
        power.swap_with_slice(&mut product[..degree]);
    }
    Ok(power.iter().map(|c| ring.store(c)).collect())
}

/// `-f` without its leading term.
fn negated_tail<C: Coefficients>(ring: &C, f: &[Integer]) -> Vec<C::Value> {
    let tail = &f[..f.len() - 1];
    tail.iter().map(|c| ring.load(&-c.clone())).collect()
}

/// Leaves the remainder in the low coefficients of `g`.
fn divide<C: Coefficients>(ring: &mut C, g: &mut [C::Value], minus_f: &[C::Value]) {
    for top in (0..g.len()).rev() {
        let (low, high) = g.split_at_mut(top);
        ring.reduce(&mut high[0]);
        if let Some(start) = top.checked_sub(minus_f.len()) {
            for (sum, c) in low[start..].iter_mut().zip(minus_f) {
                ring.add_product(sum, &high[0], c);
            }
        }
    }
}

trait Coefficients {
    type Value: Clone;

    fn load(&self, x: &Integer) -> Self::Value;
    fn store(&self, x: &Self::Value) -> Integer;
    fn add_product(&mut self, sum: &mut Self::Value, a: &Self::Value, b: &Self::Value);
    fn double(&self, sum: &mut Self::Value);
    /// Makes a sum fit to be multiplied.
    fn reduce(&self, sum: &mut Self::Value);
}

struct Plain<'a>(&'a Integer);

impl Coefficients for Plain<'_> {
    type Value = Integer;

    fn load(&self, x: &Integer) -> Integer {
        x.clone()
    }

    fn store(&self, x: &Integer) -> Integer {
        x.clone()
    }

    fn add_product(&mut self, sum: &mut Integer, a: &Integer, b: &Integer) {
        *sum += a * b;
    }

    fn double(&self, sum: &mut Integer) {
        *sum <<= 1u32;
    }

    fn reduce(&self, sum: &mut Integer) {
        *sum %= self.0;
    }
}

struct OnVectors<'a> {
    single: Single<'a>,
    spare: Residue,
}

impl Coefficients for OnVectors<'_> {
    type Value = Residue;

    fn load(&self, x: &Integer) -> Residue {
        self.single.load(x)
    }

    fn store(&self, x: &Residue) -> Integer {
        self.single.store(x)
    }

    fn add_product(&mut self, sum: &mut Residue, a: &Residue, b: &Residue) {
        self.single.product(&mut self.spare, a, b, sum);
        std::mem::swap(sum, &mut self.spare);
    }

    fn double(&self, sum: &mut Residue) {
        self.single.double(sum);
    }

    /// Each product is reduced already.
    fn reduce(&self, _: &mut Residue) {}
}
