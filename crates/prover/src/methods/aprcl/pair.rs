//! The pair test, for several primes `q` with one `m` at once: they share the ring and the exponent.
//!
//! In each case `S = base^floor(n/m) * tail`, where `base` and `tail` take only a few products.

use super::jacobi::Pair;
use crate::run::job::{Job, JobContext};
use crate::run::wire::wire_struct;
use crate::stop::{Monitor, Stop};
use primeproof_arith::LANES;
use primeproof_arith::poly::{Cyclotomic, Elements};
use rug::Integer;

/// The [`test`] of some pairs with one `m`.
pub(super) struct TestPairs {
    pub n: Integer,
    pub pairs: Vec<Pair>,
}
wire_struct!(TestPairs { n, pairs });

impl Job for TestPairs {
    const NAME: &'static str = "aprcl-pairs";
    type Output = Vec<bool>;

    fn run(&self, ctx: &JobContext) -> Result<Vec<bool>, Stop> {
        test(&self.n, &Vec::from_iter(&self.pairs), ctx)
    }

    fn is_well_formed(&self) -> bool {
        let fits = |pair: &Pair| pair.is_well_formed() && pair.m == self.pairs[0].m;
        self.n.is_odd()
            && self.n > 1
            && (1..=LANES).contains(&self.pairs.len())
            && self.pairs.iter().all(fits)
    }

    fn accepts(&self, primitive: &Vec<bool>) -> bool {
        primitive.len() == self.pairs.len()
    }
}

/// Whether `S` is a primitive `m`-th root of unity, for each pair. If one is no power of `z`,
/// then `n` is composite.
pub(super) fn test(n: &Integer, pairs: &[&Pair], ctx: &dyn Monitor) -> Result<Vec<bool>, Stop> {
    let (p, m) = (pairs[0].p as usize, pairs[0].m as usize);
    let ring = Cyclotomic::new(n, p, m, pairs.len());
    let residue = n.mod_u(m as u32) as usize;
    let mut batch = Batch {
        ring,
        pairs,
        m,
        residue,
    };
    let (base, tail) = match (p, m) {
        (2, 2) => (batch.q_times(-1), batch.ring.one()),
        (2, 4) => batch.order_four(),
        (2, _) => batch.higher_power_of_two(),
        _ => batch.twisted_products(1, |x| x % p != 0),
    };
    let ring = &mut batch.ring;
    let mut s = ring.pow(&base, &Integer::from(n / m as u32), || ctx.check())?;
    ring.mul_assign(&mut s, &tail);
    let primitive = |s: &Vec<Integer>| Some(logarithm(s, m, n)? % p != 0);
    let results: Option<_> = ring.store(&s).iter().map(primitive).collect();
    results.ok_or(Stop::Composite(None))
}

/// The `i` with `s = z^i`. From the degree `d` on, `z^i` is minus the sum of the lower powers
/// whose exponents are `i` modulo `m - d`.
fn logarithm(s: &[Integer], m: usize, n: &Integer) -> Option<usize> {
    let (degree, minus_one) = (s.len(), Integer::from(n - 1u32));
    (0..m).find(|&i| {
        s.iter().enumerate().all(|(j, coefficient)| {
            if i >= degree && (i - j) % (m - degree) == 0 {
                *coefficient == minus_one
            } else {
                *coefficient == u32::from(i == j)
            }
        })
    })
}

struct Batch<'a> {
    ring: Cyclotomic,
    pairs: &'a [&'a Pair],
    m: usize,
    /// `n mod m`.
    residue: usize,
}

impl Batch<'_> {
    fn q_times(&self, sign: i64) -> Elements {
        let q = |lane: usize| sign * self.pairs[lane].q as i64;
        self.ring.load(|lane, i| if i == 0 { q(lane) } else { 0 })
    }

    /// `sigma_x^-1(j(c))`, where `sigma_x` sends `z` to `z^x`.
    fn conjugate(&self, c: usize, x: usize) -> Elements {
        self.ring
            .load(|lane, i| self.pairs[lane].sums[c - 1][i * x % self.m])
    }

    /// `q j(1)^2`, and `j(1)^2` if `n = 3 (mod 4)`.
    fn order_four(&mut self) -> (Elements, Elements) {
        let (j, mut base) = (self.conjugate(1, 1), self.q_times(1));
        let mut square = j.clone();
        self.ring.mul_assign(&mut square, &j);
        self.ring.mul_assign(&mut base, &square);
        (
            base,
            if self.residue == 3 {
                square
            } else {
                self.ring.one()
            },
        )
    }

    fn higher_power_of_two(&mut self) -> (Elements, Elements) {
        let in_set = |x| matches!(x % 8, 1 | 3);
        let (base, mut tail) = self.twisted_products(2, in_set);
        if !in_set(self.residue) {
            // j(3) with z^(m/8) for z.
            let stride = self.m / 8;
            let eighth = self.ring.load(|lane, i| match i % stride {
                0 => self.pairs[lane].sums[2][i / stride..]
                    .iter()
                    .step_by(8)
                    .sum(),
                _ => 0,
            });
            (0..2).for_each(|_| self.ring.mul_assign(&mut tail, &eighth));
        }
        (base, tail)
    }

    /// With `J = j(1) ... j(count)`, the products of `sigma_x^-1(J)^x` and of
    /// `sigma_x^-1(J)^floor((n mod m) x / m)` over the `x` of a set.
    ///
    /// Both exponents grow with `x` by steps of at most 1, so at each step a product gains the
    /// conjugates from there up.
    fn twisted_products(
        &mut self,
        count: usize,
        in_set: impl Fn(usize) -> bool,
    ) -> (Elements, Elements) {
        let one = self.ring.one();
        let (mut base, mut tail, mut upper) = (one.clone(), one.clone(), one);
        for x in (1..self.m).rev() {
            for c in (1..=count).filter(|_| in_set(x)) {
                let conjugate = self.conjugate(c, x);
                self.ring.mul_assign(&mut upper, &conjugate);
            }
            self.ring.mul_assign(&mut base, &upper);
            if self.residue * x / self.m > self.residue * (x - 1) / self.m {
                self.ring.mul_assign(&mut tail, &upper);
            }
        }
        (base, tail)
    }
}
