//! The quickest way to strip a batch of orders on some cores, by estimated times. `docs/ecpp.md` has their origin.

use super::Primes;
use primeproof_arith::{Path, TrialDivisors};

/// The most ranges of primes that the lanes are given.
const MAX_RANGES: usize = 16;

/// So many orders of so many bits, to be stripped of the primes below `2^smooth_bits`.
#[derive(Clone, Copy)]
pub(crate) struct Batch {
    pub bits: u32,
    pub orders: f64,
    pub smooth_bits: u32,
}

/// Who does the work. The times are in microseconds.
#[derive(Clone, Copy)]
pub(crate) struct Crew {
    pub cores: usize,
    /// The time that it takes to hand over one job.
    pub overhead: f64,
    /// Whether the cores are in one process, and so share their tables.
    pub is_local: bool,
}

impl Crew {
    pub const ALONE: Self = Self {
        cores: 1,
        overhead: 0.0,
        is_local: true,
    };
}

/// A job for each of so many groups of orders and each of so many ranges of primes.
#[derive(Clone, Copy)]
pub(crate) struct Cut {
    pub by_tree: bool,
    pub groups: usize,
    ranges: usize,
    /// The microseconds until all have ended, and those for making the tables, which a process does once.
    pub time: f64,
    pub once: f64,
}

impl Batch {
    /// The microseconds for each order, beside the pass over the primes.
    pub fn per_order(self, by_tree: bool) -> f64 {
        let size = f64::from(self.bits) / 1024.0;
        if by_tree {
            return (18.0 + 0.6 * size) * size;
        }
        let primes = f64::from(1u32 << self.smooth_bits) / f64::from(self.smooth_bits);
        let per_prime = if Path::current() == Path::Ifma {
            6e-6
        } else {
            2e-5
        };
        primes * (9.0 + 20.0 * size) * per_prime
    }

    /// The quickest way, once the tables have been made.
    pub fn cut(self, crew: Crew) -> Cut {
        self.best_cut(crew, |cut| cut.time)
    }

    /// The same method, cut for a batch that has to make the tables. Each range makes its own part of them.
    pub fn first_cut(self, crew: Crew) -> Cut {
        let by_tree = self.cut(crew).by_tree;
        self.best_cut(crew, |cut| match cut.by_tree == by_tree {
            true => cut.time + cut.once / cut.ranges as f64,
            false => f64::INFINITY,
        })
    }

    /// Only threads split the primes into ranges.
    fn best_cut(self, crew: Crew, time: impl Fn(&Cut) -> f64) -> Cut {
        let (bound, path) = (f64::from(1u32 << self.smooth_bits), Path::current());
        let ranges_up_to = |most: usize| {
            1..=if crew.is_local {
                crew.cores.min(most)
            } else {
                1
            }
        };
        // Each job passes over its primes however few orders it has, and each range needs all the orders.
        let with = |by_tree, ranges: usize, pass: f64, per_order: f64, once| {
            let (work, count) = (self.orders * per_order, ranges as f64);
            let groups = (work / (count * crew.overhead)).sqrt() as usize;
            let groups = groups.clamp(1, crew.cores / ranges);
            let handing_over = count * crew.overhead * (groups as f64 + self.orders / 80.0);
            let time = pass / count + work / groups as f64 + handing_over;
            Cut {
                by_tree,
                groups,
                ranges,
                time,
                once,
            }
        };
        let pass = 100.0
            + bound
                * if path == Path::Portable {
                    1.5e-3
                } else {
                    3.2e-4
                };
        // The tree has tables for two ranges.
        let by_tree = ranges_up_to(2)
            .map(|ranges| with(true, ranges, pass, self.per_order(true), bound * 6e-3));
        let has_lanes =
            self.smooth_bits <= TrialDivisors::MAX_BITS && TrialDivisors::pay_for(self.bits);
        let per_order = self.per_order(false);
        let pass = per_order * if path == Path::Ifma { 22.0 } else { 8.0 };
        let on_lanes = ranges_up_to(MAX_RANGES)
            .filter(|_| has_lanes)
            .map(|ranges| {
                with(
                    false,
                    ranges,
                    pass,
                    per_order / ranges as f64,
                    bound * 1.5e-3,
                )
            });
        let quickest = on_lanes
            .chain(by_tree)
            .min_by(|a, b| time(a).total_cmp(&time(b)));
        quickest.expect("there is a core")
    }
}

impl Cut {
    /// Ranges that have about equally many of the primes below `2^smooth_bits`.
    pub fn ranges(self, smooth_bits: u32) -> impl Iterator<Item = Primes> {
        let start = move |index: usize| {
            let share = index as f64 / self.ranges as f64;
            let for_density = if self.by_tree {
                1.0
            } else {
                1.0 - 0.12 * (1.0 - share)
            };
            (f64::from(1u32 << smooth_bits) * share * for_density) as u32
        };
        (0..self.ranges).map(move |index| Primes {
            low: start(index),
            high: start(index + 1),
        })
    }
}
