//! The square roots of prime discriminants that a level takes.

use super::shares::Cores;
use crate::methods::ecpp::chain::Field;
use crate::methods::ecpp::costs::Costs;
use crate::number::class::Discriminant;
use crate::number::powers;
use crate::number::sqrt::{Rough, SquareRoots};
use crate::run::context::Context;
use crate::run::job::{Job, JobContext};
use crate::run::scheduler::{Results, Scheduler};
use crate::run::wire::wire_struct;
use crate::stop::Stop;
use rug::Integer;
use std::sync::Arc;

/// Square roots of prime discriminants modulo `n`, sorted by the primes.
#[derive(Clone)]
pub(super) struct Known {
    pub n: Integer,
    primes: Vec<i16>,
    roots: Vec<Integer>,
}
wire_struct!(Known { n, primes, roots });

impl Known {
    pub fn has(&self, prime: i16) -> bool {
        self.primes.binary_search(&prime).is_ok()
    }

    pub fn get(&self, prime: i16) -> &Integer {
        &self.roots[self.primes.partition_point(|&p| p < prime)]
    }

    fn insert(&mut self, prime: i16, root: Integer) {
        let index = self.primes.partition_point(|&p| p < prime);
        self.primes.insert(index, prime);
        self.roots.insert(index, root);
    }

    pub fn is_well_formed(&self) -> bool {
        let Self { n, primes, roots } = self;
        n.is_odd()
            && *n > 1
            && primes.is_sorted()
            && roots.len() == primes.len()
            && roots.iter().all(|root| is_residue(root, n))
    }
}

/// Roots that are under way: that of the generator's base if there is one, and one for each prime.
struct Started<'a> {
    has_generator: bool,
    primes: Vec<i16>,
    roots: Results<'a, TakeRoots>,
}

/// The square roots that one level has taken.
pub(super) struct Roots<'a> {
    method: SquareRoots<'a>,
    pub known: Arc<Known>,
    started: Vec<Started<'a>>,
}

impl<'a> Roots<'a> {
    pub fn new(n: &'a Integer) -> Self {
        Self {
            method: SquareRoots::new(n),
            known: Arc::new(Known {
                n: n.clone(),
                primes: Vec::new(),
                roots: Vec::new(),
            }),
            started: Vec::new(),
        }
    }

    /// Those whose roots are known, are under way, or will come with the first.
    pub fn primes(&self) -> Vec<i16> {
        let started = self.started.iter().flat_map(|batch| &batch.primes);
        let all = started.chain(&self.known.primes);
        all.chain(self.method.by_products()).copied().collect()
    }

    /// The base that the next call of [`Self::start`] needs beside one for each prime.
    fn generator_base(&self) -> Option<i32> {
        self.method
            .generator_base()
            .filter(|_| self.started.is_empty())
    }

    pub fn extra_powers(&self) -> usize {
        self.generator_base().iter().count()
    }

    /// Starts on the roots of these primes, which are squares if `n` is prime.
    pub fn start(
        &mut self,
        primes: Vec<i16>,
        costs: &Costs,
        scheduler: Scheduler<'a>,
    ) -> Result<(), Stop> {
        if primes.is_empty() {
            return Ok(());
        }
        let generator = self.generator_base();
        let numbers = Vec::from_iter(
            generator
                .into_iter()
                .chain(primes.iter().map(|&p| p.into())),
        );
        let (per_job, _) = Cores::free(scheduler, costs).for_powers(numbers.len(), costs);
        let n = Arc::new(self.known.n.clone());
        let jobs = numbers.chunks(per_job).map(|numbers| TakeRoots {
            n: n.clone(),
            numbers: numbers.to_vec(),
        });
        self.started.push(Started {
            has_generator: generator.is_some(),
            primes,
            roots: scheduler.start_all(jobs)?,
        });
        Ok(())
    }

    /// Waits for the roots that are under way.
    pub fn finish(&mut self, ctx: &Context) -> Result<(), Stop> {
        let known = Arc::make_mut(&mut self.known);
        for started in std::mem::take(&mut self.started) {
            let (mut needs_generator, mut primes) =
                (started.has_generator, started.primes.into_iter());
            for roots in started.roots {
                for rough in roots? {
                    if std::mem::take(&mut needs_generator) {
                        self.method.set_generator(rough);
                    } else if let Some(prime) = primes.next() {
                        known.insert(prime, self.method.finish(&prime.into(), rough, ctx)?);
                    }
                }
            }
        }
        if !self.method.by_products().iter().all(|&p| known.has(p)) {
            for (prime, root) in self.method.roots_of_by_products(ctx)? {
                known.insert(prime, root);
            }
        }
        Ok(())
    }

    pub fn field(&self, d: Discriminant) -> Field {
        let roots = d
            .primes()
            .iter()
            .map(|&p| self.known.get(p).clone())
            .collect();
        Field { d, roots }
    }
}

fn is_residue(x: &Integer, n: &Integer) -> bool {
    *x >= 0 && x < n
}

wire_struct!(Rough { x, unit });

/// The rough square root of each of the `numbers` modulo `n`.
pub(crate) struct TakeRoots {
    n: Arc<Integer>,
    numbers: Vec<i32>,
}
wire_struct!(TakeRoots { n, numbers });

impl Job for TakeRoots {
    const NAME: &'static str = "ecpp-square-roots";
    const IS_EVEN: bool = true;
    type Output = Vec<Rough>;

    fn run(&self, ctx: &JobContext) -> Result<Vec<Rough>, Stop> {
        let method = SquareRoots::new(&self.n);
        let bases = Vec::from_iter(self.numbers.iter().map(|&a| method.base(a)));
        let powers = powers::likely_of_each(&bases, &method.exponent, &self.n, ctx)?;
        let rough = |(&a, power): (&i32, _)| method.rough(&a.into(), power);
        Ok(self.numbers.iter().zip(powers).map(rough).collect())
    }

    fn is_well_formed(&self) -> bool {
        self.n.is_odd() && *self.n > 1 && self.numbers.iter().all(|a| a.checked_mul(2).is_some())
    }

    fn accepts(&self, roots: &Vec<Rough>) -> bool {
        let fits = |Rough { x, unit }: &Rough| is_residue(x, &self.n) && is_residue(unit, &self.n);
        roots.len() == self.numbers.len() && roots.iter().all(fits)
    }
}
