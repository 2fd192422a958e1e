//! What a level does, given its [`Costs`] and the width.

use super::{Costs, orders_per_prime};
use crate::methods::ecpp::width::cores_for;
use crate::number::smooth::{Batch, Crew, MAX_SMOOTH_BITS};
use crate::run::scheduler::REMOTE_OVERHEAD;
use std::num::NonZeroU32;

/// How a level spends its work.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::methods::ecpp) struct Plan {
    /// Whether it is made for the least wait on many cores, and not for the least work.
    pub is_wide: bool,
    /// The orders are stripped of the primes below `B = 2^smooth_bits`.
    pub smooth_bits: u32,
    /// So many square roots are started at once, for the smallest primes, while the discriminants are listed.
    pub first_roots: usize,
    /// Any further roots are taken so many at a time.
    pub roots_together: usize,
    /// So many cores are kept free of curves and checks, so that the roots can all start at once.
    pub reserved_cores: usize,
    /// The orders to gather in the first round, and in each later one, for each one that is prime.
    pub first_orders: f64,
    pub later_orders: f64,
    /// If more orders come without further roots, a round takes at most so many times those it wants.
    pub most_orders: f64,
    /// Rather than test a candidate that gains less than so many times `smooth_bits`, after the cost
    /// of its curve, the search gathers more orders.
    pub least_gain: f64,
    /// The work that is saved by making the chain one bit shorter.
    pub value_of_bit: f64,
    /// A cofactor with `e` times as many orders to draw on is worth so many times `smooth_bits` more bits.
    pub gain_of_supply: f64,
    /// The first bound on a discriminant's [`Costs::cornacchia_per_prime`], tower and solving.
    pub max_cost: f64,
    /// The first bound on the primes whose square roots are taken.
    pub max_prime: f64,
    /// See [`Costs::least_value_of_root`].
    pub least_value_of_root: f64,
}

impl Costs {
    pub(super) fn plan_for(&self, width: NonZeroU32) -> Plan {
        match width.get() {
            1 => self.plan_for_few_cores(),
            width => self.plan_for_many_cores(width),
        }
    }

    /// The share of the making of a table of primes that this level bears.
    pub fn share_of_tables(&self, is_wide: bool) -> f64 {
        // Each rank makes its own tables, so there no level should need larger ones than the first.
        let fraction = if is_wide {
            0.6
        } else {
            f64::from(self.bits) / f64::from(self.top_bits.max(self.bits))
        };
        fraction * fraction * fraction * 800.0 / f64::from(self.top_bits)
    }

    /// The `smooth_bits` for which a level takes the least time for each bit that it gains, which is
    /// in proportion to them. It gathers so many orders for each prime, and `rest` is its time beside
    /// the stripping, given the orders to a prime.
    fn best_smooth_bits(&self, crew: Crew, orders: f64, rest: impl Fn(f64) -> f64) -> u32 {
        let time_per_bit = |smooth_bits: u32| {
            let per_prime = orders_per_prime(self.bits, smooth_bits);
            let batch = Batch {
                bits: self.bits,
                orders: orders * per_prime,
                smooth_bits,
            };
            let cut = batch.cut(crew);
            (cut.time + cut.once * self.share_of_tables(!crew.is_local) + rest(per_prime))
                / f64::from(smooth_bits)
        };
        (2..=MAX_SMOOTH_BITS.min(self.bits / 4))
            .map(|smooth_bits| (smooth_bits, time_per_bit(smooth_bits)))
            .min_by(|a, b| a.1.total_cmp(&b.1))
            .map_or(2, |(smooth_bits, _)| smooth_bits)
    }

    /// Spends the least work.
    fn plan_for_few_cores(&self) -> Plan {
        let (bits, first_orders) = (f64::from(self.bits), 1.8);
        // Beside its stripping an order costs about 1.7 powers.
        let rest = |per_prime: f64| first_orders * per_prime * 1.7 * (self.unit + 2.0);
        let smooth_bits = self.best_smooth_bits(Crew::ALONE, first_orders, rest);
        // With AVX2 a check takes up to 40 units. Where it takes more, a shorter chain is worth more.
        let extra_check = (self.check - 40.0).max(0.0);
        let per_prime = orders_per_prime(self.bits, smooth_bits);
        Plan {
            is_wide: false,
            smooth_bits,
            first_roots: 0,
            roots_together: self.lanes,
            reserved_cores: 0,
            first_orders,
            later_orders: 0.75,
            most_orders: 1.8,
            least_gain: 0.8,
            gain_of_supply: 0.5,
            value_of_bit: 2.5 + bits / 600.0 + 0.09 * extra_check,
            max_cost: 15.0 + 0.7 * per_prime + 0.5 * extra_check,
            max_prime: bits,
            least_value_of_root: 0.45,
        }
    }

    /// Waits the least. On many cores a round takes a few lone powers and its messages, however many
    /// orders it has. So a round takes all the orders that one wave of square roots gives, and a
    /// second one is rare.
    fn plan_for_many_cores(&self, width: u32) -> Plan {
        let (bits, cores) = (f64::from(self.bits), cores_for(width));
        let root_of_width = f64::from(width).sqrt();
        let orders = 4.5 * root_of_width;
        let crew = Crew {
            cores: cores as usize,
            overhead: REMOTE_OVERHEAD,
            is_local: false,
        };
        let wait = 2.0 * self.single_power * self.unit + 10_000.0;
        let rest = |per_prime: f64| wait + 2.0 * per_prime * self.unit / cores;
        let smooth_bits = self.best_smooth_bits(crew, orders, rest);
        let roots = 3.2 * (orders * orders_per_prime(self.bits, smooth_bits)).sqrt();
        // The roots should fit one wave of the cores that curves and checks leave free: of lone
        // powers, or else of powers on the lanes.
        let (free, lanes) = ((0.9 * cores - 1.0) as usize, self.lanes);
        let roots = (roots.min(1000.0) as usize).max(1).next_multiple_of(lanes);
        let waves = [free / lanes * lanes, free.saturating_mul(lanes)];
        let wave = waves.into_iter().find(|&wave| roots / 2 < wave);
        let first_roots = roots.min(wave.unwrap_or(roots));
        // A curve that cost more would still be under way when the search has ended.
        let usual_cost = 20.0 + bits / 25.0;
        // The messages take no less time on a quick machine, so there is a tenth of a second more.
        let max_cost = usual_cost + usual_cost.min(1e5 / self.unit);
        Plan {
            is_wide: true,
            smooth_bits,
            first_roots,
            roots_together: first_roots,
            reserved_cores: first_roots.min(free),
            first_orders: 1.0,
            later_orders: 1.0,
            most_orders: orders,
            least_gain: 0.2,
            gain_of_supply: 0.55,
            value_of_bit: (2.5 + bits / 600.0) * root_of_width,
            max_cost,
            max_prime: 18.0 * first_roots as f64,
            least_value_of_root: 0.25 * max_cost / first_roots as f64,
        }
    }
}
