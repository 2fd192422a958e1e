//! Which square roots to take next, and which discriminants they complete.
//!
//! A discriminant can give a curve modulo `n` only if each of its prime discriminants is a square
//! there. If so, it gives one with probability `1/d`, where `d` is its degree over the genus field.
//! One square root serves every discriminant that has the prime. So the primes are chosen greedily,
//! by the number of orders that each is expected to bring.

use super::bounds::Bounds;
use super::prime_discriminants::{ByPrime, squares};
use crate::methods::ecpp::costs::{self, Costs};
use crate::number::class::{Discriminant, Table};
use crate::stop::{Monitor, Stop};
use rug::Integer;
use std::collections::HashSet;

/// A discriminant whose primes are all squares modulo `n`.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub d: Discriminant,
    /// The cost of computing its class polynomial and finding a root.
    pub cost: f64,
    /// The number of orders to expect from it.
    pub orders: f64,
    /// The share of those that it counts for, given its cost.
    discount: f64,
    /// How many of its primes have no square root yet.
    missing: u32,
}

impl Entry {
    /// What it adds to the value of each of its primes: a quarter as much for each missing root.
    fn contribution(&self) -> f64 {
        self.orders * self.discount / f64::from(1u32 << (2 * self.missing))
    }
}

/// The discriminants within some [`Bounds`] that a level has not used yet.
pub(super) struct DiscriminantPool {
    entries: Vec<Entry>,
    /// For each prime without a square root, the indices of the entries that have it.
    users: ByPrime<Vec<u32>>,
    /// The indices of the entries that have got their last root since the last round.
    completed: Vec<u32>,
    /// Entries that have all their roots, and were more than the last round needed.
    surplus: Vec<Entry>,
    /// The primes that are squares and have no root yet.
    rootless: Vec<i16>,
    /// For each of those, the sum of the entries' contributions.
    values: ByPrime<f64>,
    /// The root of a prime of lower value brings too few orders for its cost.
    least_value: f64,
    /// See [`Plan::most_orders`](costs::Plan::most_orders).
    most_orders: f64,
}

/// The primes of [`Plan::first_roots`](costs::Plan::first_roots), but for those that are `rooted`.
/// With the `other_powers` they fill the lanes.
pub(super) fn first_primes(
    n: &Integer,
    costs: &Costs,
    rooted: &[i16],
    other_powers: usize,
) -> Result<Vec<i16>, Stop> {
    let count = costs.plan.first_roots.saturating_sub(other_powers);
    if count == 0 {
        return Ok(Vec::new());
    }
    let mut primes = squares(n, Bounds::first(costs).max_prime(costs))?;
    primes.retain(|prime| !rooted.contains(prime));
    primes.truncate(count);
    Ok(primes)
}

impl DiscriminantPool {
    /// The discriminants within the `bounds` but for those `tried`. The `rooted` primes already
    /// have their square roots.
    pub fn new(
        n: &Integer,
        table: Table,
        bounds: Bounds,
        costs: &Costs,
        rooted: &[i16],
        tried: &[Discriminant],
        monitor: &dyn Monitor,
    ) -> Result<Self, Stop> {
        /// Counts as more missing roots than any discriminant has primes.
        const NON_SQUARE: u8 = u8::MAX;
        let max_prime = bounds.max_prime_given(rooted, costs);
        let max_cost = bounds.max_cost(costs);
        let mut pool = Self {
            entries: Vec::new(),
            users: ByPrime::new(max_prime, Vec::new()),
            completed: Vec::new(),
            surplus: Vec::new(),
            rootless: squares(n, max_prime)?,
            values: ByPrime::new(max_prime, 0.0),
            least_value: costs.least_value_of_root(max_cost),
            most_orders: costs.plan.most_orders,
        };
        let mut missing_roots = ByPrime::new(max_prime, NON_SQUARE);
        *missing_roots.at(0) = 0;
        for &p in &pool.rootless {
            *missing_roots.at(p) = u8::from(!rooted.contains(&p));
        }
        pool.rootless.retain(|&p| *missing_roots.at(p) == 1);

        let tried: HashSet<&Discriminant> = tried.iter().collect();
        for degree in 1..=table.max_degree() {
            monitor.check()?;
            let (finding, solving) = (costs.cornacchia_per_prime(degree), costs.solving(degree));
            if finding >= max_cost {
                break;
            } else if finding + solving > max_cost {
                continue;
            }
            for d in table.of_degree(degree).iter() {
                if u32::from(d.padded()[0].unsigned_abs()) > max_prime {
                    continue;
                }
                let missing = d
                    .padded()
                    .iter()
                    .map(|&p| u32::from(*missing_roots.at(p)))
                    .sum();
                if missing >= u32::from(NON_SQUARE) || (missing == 0 && tried.contains(&d)) {
                    continue;
                }
                let cost = solving + costs.tower(d, degree);
                if finding + cost > max_cost {
                    break;
                }
                let orders = f64::from(d.units()) / f64::from(degree);
                let discount = costs::discount(finding + cost, max_cost);
                pool.insert(Entry {
                    d,
                    cost,
                    orders,
                    discount,
                    missing,
                });
            }
        }
        Ok(pool)
    }

    /// About how long it took to make.
    #[cfg(test)]
    pub fn microseconds(&self) -> f64 {
        0.02 * self.values.0.len() as f64 + 0.25 * self.entries.len() as f64
    }

    fn insert(&mut self, entry: Entry) {
        let index = self.entries.len() as u32;
        if entry.missing == 0 {
            self.completed.push(index);
        } else {
            for &p in entry.d.primes() {
                *self.values.at(p) += entry.contribution();
                self.users.at(p).push(index);
            }
        }
        self.entries.push(entry);
    }

    /// Primes to take square roots of, and discriminants that should then give about `wanted`
    /// orders. Together with the `other_powers`, the primes fill whole batches of `lanes`.
    pub fn next(
        &mut self,
        wanted: f64,
        lanes: usize,
        other_powers: usize,
        monitor: &dyn Monitor,
    ) -> Result<(Vec<i16>, Vec<Entry>), Stop> {
        let completed = self.completed.iter().map(|&i| &self.entries[i as usize]);
        let mut expected: f64 = completed
            .chain(&self.surplus)
            .map(|entry| entry.orders)
            .sum();
        let mut primes = Vec::new();
        loop {
            monitor.check()?;
            let has_free_lane =
                !primes.is_empty() && !(primes.len() + other_powers).is_multiple_of(lanes);
            if !has_free_lane && expected >= wanted.max(1.0) {
                break;
            }
            let Some(prime) =
                self.take_best_prime(if has_free_lane { 0.0 } else { self.least_value })
            else {
                break;
            };
            primes.push(prime);
            expected += self.note_root(prime);
        }
        Ok((
            primes,
            self.take_cheapest(self.most_orders * wanted.max(4.0)),
        ))
    }

    /// Entries that have all their roots, as far as the first that brings their expected orders to
    /// `most`. Wider bounds may admit far more than one round needs.
    fn take_cheapest(&mut self, most: f64) -> Vec<Entry> {
        self.completed.sort_unstable();
        let completed = self.completed.drain(..).map(|i| self.entries[i as usize]);
        let mut entries: Vec<Entry> = completed.chain(self.surplus.drain(..)).collect();
        entries.sort_by(|a, b| b.discount.total_cmp(&a.discount));
        let mut room = most;
        let fits = |entry: &&Entry| {
            room -= entry.orders;
            room + entry.orders > 0.0
        };
        self.surplus = entries.split_off(entries.iter().take_while(fits).count());
        entries
    }

    /// Takes out the prime of the highest value, if that exceeds `least`.
    fn take_best_prime(&mut self, least: f64) -> Option<i16> {
        let (mut best, mut highest) = (None, least);
        for (index, &prime) in self.rootless.iter().enumerate() {
            if *self.values.at(prime) > highest {
                (best, highest) = (Some(index), *self.values.at(prime));
            }
        }
        best.map(|index| self.rootless.remove(index))
    }

    /// Notes that a prime gets its root, and returns the orders expected of the entries that this
    /// completes.
    fn note_root(&mut self, prime: i16) -> f64 {
        let mut expected = 0.0;
        for index in std::mem::take(self.users.at(prime)) {
            let entry = &mut self.entries[index as usize];
            let before = entry.contribution();
            entry.missing -= 1;
            for &p in entry.d.primes() {
                *self.values.at(p) += entry.contribution() - before;
            }
            if entry.missing == 0 {
                expected += entry.orders;
                self.completed.push(index);
            }
        }
        expected
    }
}
