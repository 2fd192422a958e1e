//! Cornacchia's algorithm, which solves `4n = t^2 + |D|v^2`.
//!
//! If there is a solution and `n` is prime, some curve modulo `n` with complex multiplication by
//! `D` has `n + 1 - t` points. Such a `t` is a *trace*.

use super::Discriminant;
use crate::stop::{Monitor, Stop};
use primeproof_arith::{first_remainder_at_most, first_remainders_at_most};
use rug::ops::SubFrom;
use rug::{Complete, Integer};
use std::collections::HashMap;

/// The runs between two looks at the monitor. They fill the lanes of every path.
const BATCH: usize = 32;

/// Solves the equation for one odd `n >= 3` and many discriminants.
pub(crate) struct Cornacchia<'a> {
    n: &'a Integer,
    twice: Integer,
    four_times: Integer,
    /// `2 sqrt(n)`, rounded down.
    bound: Integer,
}

impl<'a> Cornacchia<'a> {
    pub fn new(n: &'a Integer) -> Self {
        let four_times = Integer::from(n << 2u32);
        Self {
            n,
            twice: Integer::from(n << 1u32),
            bound: four_times.sqrt_ref().into(),
            four_times,
        }
    }

    /// The traces of all the twists, or none. `roots` has a square root in `0..n` of each prime of `d`.
    pub fn traces<'b>(
        &self,
        d: Discriminant,
        roots: impl Iterator<Item = &'b Integer>,
    ) -> Vec<Integer> {
        let root = roots.fold(Integer::from(1), |product, root| product * root % self.n);
        let t = first_remainder_at_most(&self.twice, &self.with_parity(d, root), &self.bound);
        all_traces(d, &t, &self.four_times).unwrap_or_default()
    }

    /// [`Self::traces`] for each discriminant, with the root that `root_of` gives for each prime.
    pub fn traces_of_each<'b>(
        &self,
        discriminants: &'b [Discriminant],
        root_of: impl Fn(i16) -> &'b Integer,
        monitor: &dyn Monitor,
    ) -> Result<Vec<Vec<Integer>>, Stop> {
        let mut products = Products {
            n: self.n,
            root_of,
            tails: HashMap::new(),
        };
        let mut traces = Vec::with_capacity(discriminants.len());
        for batch in discriminants.chunks(BATCH) {
            monitor.check()?;
            let root = |d: &'b Discriminant| self.with_parity(*d, products.of(d.primes()));
            let roots: Vec<_> = batch.iter().map(root).collect();
            let remainders = first_remainders_at_most(&self.twice, &roots, &self.bound);
            for (&d, t) in batch.iter().zip(&remainders) {
                traces.push(all_traces(d, t, &self.four_times).unwrap_or_default());
            }
        }
        Ok(traces)
    }

    /// The one of `root` and `n - root` that is a square root of `D` modulo `4n` too.
    fn with_parity(&self, d: Discriminant, mut root: Integer) -> Integer {
        if root.is_odd() != (d.value() % 2 != 0) {
            root.sub_from(self.n);
        }
        root
    }
}

/// Products of the roots of primes, modulo `n`.
struct Products<'a, 'b, F> {
    n: &'a Integer,
    root_of: F,
    /// Those for lists without their first prime. It is the largest, so many lists share a tail.
    tails: HashMap<&'b [i16], Integer>,
}

impl<'b, F: Fn(i16) -> &'b Integer> Products<'_, 'b, F> {
    fn of(&mut self, primes: &'b [i16]) -> Integer {
        let (first, tail) = ((self.root_of)(primes[0]), &primes[1..]);
        let times_first = |rest: &Integer| (first * rest).complete() % self.n;
        match tail {
            [] => first.clone(),
            &[last] => times_first((self.root_of)(last)),
            _ => match self.tails.get(tail) {
                Some(rest) => times_first(rest),
                None => {
                    let rest = self.of(tail);
                    self.tails.insert(tail, rest);
                    self.of(primes)
                }
            },
        }
    }
}

/// The traces of all the twists, if `t` is one of them.
pub(crate) fn all_traces(d: Discriminant, t: &Integer, four_n: &Integer) -> Option<Vec<Integer>> {
    let (rest, size) = (
        Integer::from(four_n - t * t),
        d.value().unsigned_abs() as u32,
    );
    let square = rest.is_divisible_u(size).then(|| rest.div_exact_u(size))?;
    let v = square.is_perfect_square().then(|| square.sqrt())?;
    let traces = match d.units() {
        6 => vec![
            t.clone(),
            (v.clone() * 3u32 + t) / 2u32,
            (v * 3u32 - t) / 2u32,
        ],
        4 => vec![t.clone(), v * 2u32],
        _ => vec![t.clone()],
    };
    Some(traces.into_iter().flat_map(|t| [-t.clone(), t]).collect())
}

#[cfg(test)]
mod tests {
    use super::super::Table;
    use super::*;
    use crate::number::random::Random;
    use crate::number::sqrt::SquareRoots;
    use crate::number::testing::Unlimited;
    use std::collections::BTreeMap;

    #[test]
    fn a_batch_finds_a_planted_trace_and_what_single_runs_find() {
        let planted = Discriminant::from_primes(&[-11, -7, 5, -3]).unwrap();
        for bits in [10u32, 40, 150, 300] {
            let limit = Integer::from(1) << bits;
            let mut random = Random::new("traces", &limit);
            let (n, half_trace) = loop {
                let (x, y) = (random.below(&limit), random.below(&limit));
                let n = x.clone().square() - y.square() * planted.value();
                if n.is_probably_prime(20) != rug::integer::IsPrime::No {
                    break (n, x);
                }
            };
            let is_square = |p: &i16| Integer::from(*p).jacobi(&n) == 1;
            let usable = Table::built_in().iter();
            let usable =
                usable.filter(|d| d.primes().iter().all(|p| p.abs() < 200 && is_square(p)));
            let discriminants: Vec<_> = usable.take(300).chain([planted]).collect();
            let (mut method, mut roots) = (SquareRoots::new(&n), BTreeMap::new());
            for &p in discriminants.iter().flat_map(Discriminant::primes) {
                let root = || method.of(&p.into(), &Unlimited).unwrap();
                roots.entry(p).or_insert_with(root);
            }
            let cornacchia = Cornacchia::new(&n);
            let batch = cornacchia.traces_of_each(&discriminants, |p| &roots[&p], &Unlimited);
            let batch = batch.unwrap();
            let alone =
                |d: &Discriminant| cornacchia.traces(*d, d.primes().iter().map(|p| &roots[p]));
            assert_eq!(batch, Vec::from_iter(discriminants.iter().map(alone)));
            assert!(batch[batch.len() - 1].contains(&(half_trace * 2u32)));
        }
    }
}
