//! The cost model that steers the search. It decides which proof is found, and no condition of it.
//!
//! The unit of cost is one modular power on the lanes. `docs/ecpp.md` gives the origin of each
//! constant. The time to compute a tower is in `number/class/sieve.rs` instead, since the build
//! script sorts the table of discriminants by it, and that of stripping is in `number/smooth/`.
//!
//! Changing a constant changes the certificates. Only `+ - * /` and square roots are used, so that
//! the results are the same on every machine.

mod plan;

pub(super) use plan::Plan;

use crate::number::class::Discriminant;
use crate::number::smooth::Batch;
use primeproof_arith::Path;
use rug::Integer;
use std::num::NonZeroU32;

/// The costs at one level.
pub(super) struct Costs {
    bits: u32,
    /// The size of the first level.
    top_bits: u32,
    /// The bits over 1024.
    size: f64,
    /// How many numbers the arithmetic handles in the time of one.
    pub lanes: usize,
    /// The unit, in microseconds.
    pub unit: f64,
    /// One power that has no others to share the lanes with.
    pub single_power: f64,
    /// The same by transforms, even where that is the slower way.
    spread_power: f64,
    /// The verifier's check of a step on a curve.
    pub check: f64,
    /// Whether `n = ±1 (mod 9)`, where Cardano's formula may not give the root of a cubic.
    hard_cubics: bool,
    pub plan: Plan,
}

/// The share of its orders that a discriminant counts for in the choice of square roots: all if it
/// costs nothing, and 0.3 if it costs the most that is allowed.
pub(super) fn discount(cost: f64, max_cost: f64) -> f64 {
    1.0 - 0.7 * cost / max_cost
}

/// One stripped order in this many is prime: `ln n / (e^γ ln B)`, by Mertens's theorem.
fn orders_per_prime(bits: u32, smooth_bits: u32) -> f64 {
    f64::from(bits) / (1.781 * f64::from(smooth_bits))
}

impl Costs {
    /// For the level `n` of a chain whose first number has `top_bits`.
    pub fn new(n: &Integer, top_bits: u32, width: NonZeroU32) -> Self {
        let bits = n.significant_bits();
        let (size, path) = (f64::from(bits) / 1024.0, Path::for_bits(bits));
        let gmp_power = (6.0 + 10.0 * size + 220.0 * size * size) * size;
        // A power by exact products and by transforms, on one lane and on all of them.
        let ([exact, exact_lone], [transformed, spread]) = match path {
            Path::Ifma => {
                let exact = gmp_power / (3.0 + 5.0 * size).min(6.2 + 0.9 * size);
                let lone = gmp_power.min(exact * (1.9 + 2.0 / size));
                let spread = (220.0 * size).max(950.0) * size;
                ([exact, lone], [(77.0 + 1.9 * size) * size * size, spread])
            }
            Path::Avx2 => {
                let exact = gmp_power / (1.0 + 2.0 * size).min(3.0);
                let spread = (265.0 * size).max(580.0) * size;
                (
                    [exact, gmp_power],
                    [(152.0 + 6.0 * size) * size * size, spread],
                )
            }
            _ => ([gmp_power; 2], [f64::INFINITY; 2]),
        };
        let unit = exact.min(transformed);
        let mut costs = Self {
            bits,
            top_bits,
            size,
            lanes: path.width(),
            unit,
            single_power: exact_lone.min(spread) / unit,
            spread_power: spread / unit,
            check: 13.0 / size.sqrt() * gmp_power / unit,
            hard_cubics: matches!(n.mod_u(9), 1 | 8),
            plan: Plan::default(),
        };
        costs.plan = costs.plan_for(width);
        costs
    }

    /// See [`orders_per_prime`].
    pub fn orders_per_prime(&self) -> f64 {
        orders_per_prime(self.bits, self.plan.smooth_bits)
    }

    /// How many orders to gather in a round.
    pub fn orders_wanted(&self, round: usize) -> f64 {
        self.orders_per_prime()
            * match round {
                0 => self.plan.first_orders,
                _ => self.plan.later_orders,
            }
    }

    /// The score of [`Plan::least_gain`].
    pub fn least_score(&self) -> f64 {
        self.plan.value_of_bit * f64::from(self.plan.smooth_bits) * self.plan.least_gain
    }

    /// The work that is saved if the next level has `e` times as many orders to draw on.
    pub fn value_of_supply(&self) -> f64 {
        self.plan.gain_of_supply * f64::from(self.plan.smooth_bits) * self.plan.value_of_bit
    }

    /// The work on points that a step on `n - 1` or `n + 1` does not have.
    pub fn saved_without_curve(&self) -> f64 {
        0.8 * self.check - 2.0 * self.single_power
    }

    /// A square root is taken only if it is expected to bring so many orders.
    pub fn least_value_of_root(&self, max_cost: f64) -> f64 {
        self.plan.least_value_of_root * self.orders_per_prime() / max_cost
    }

    /// The time of so many runs of Cornacchia's algorithm.
    pub fn cornacchia_microseconds(&self, runs: usize) -> f64 {
        let slowdown = if self.lanes == 1 { 1.7 } else { 1.0 };
        (0.3 + 0.65 * self.size + 0.28 * self.size * self.size) * slowdown * runs as f64
    }

    /// The work of stripping so many orders.
    pub fn stripping(&self, orders: usize) -> Batch {
        Batch {
            bits: self.bits,
            orders: orders as f64,
            smooth_bits: self.plan.smooth_bits,
        }
    }

    /// The runs of Cornacchia's algorithm that find one prime through discriminants of this degree.
    pub fn cornacchia_per_prime(&self, degree: u32) -> f64 {
        let one_run = self.cornacchia_microseconds(1) / self.unit;
        self.orders_per_prime() * f64::from(degree) / 2.0 * one_run
    }

    /// Finding a root of each floor of a tower of this degree.
    pub fn solving(&self, degree: u32) -> f64 {
        let floor = |p: u32| match p {
            2 => 1.2 * self.single_power,
            3 if self.hard_cubics => 8.0 * self.single_power,
            3 => 2.2 * self.single_power,
            _ => {
                let p = f64::from(p);
                let by_transforms = (2.0 + 2.0 * p + 0.04 * p * p) * self.spread_power;
                by_transforms.min(1.3 * p * p * self.single_power)
            }
        };
        let (mut rest, mut cost) = (degree, 0.0);
        for p in 2..=degree {
            while rest.is_multiple_of(p) {
                (rest, cost) = (rest / p, cost + floor(p));
            }
        }
        cost
    }

    /// Computing the tower.
    pub fn tower(&self, d: Discriminant, degree: u32) -> f64 {
        d.effort(degree) / self.unit
    }

    /// How many tiers of discriminants a level tries before the downrun backtracks.
    pub fn tiers(&self) -> usize {
        let starts = [5000, 9000, 20_000];
        1 + starts.iter().filter(|&&from| self.bits >= from).count()
    }
}
