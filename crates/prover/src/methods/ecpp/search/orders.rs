//! From discriminants to the orders of curves: square roots, then Cornacchia's algorithm.
//!
//! If `4n = t^2 + |D|v^2`, some curve with complex multiplication by `D` has `n + 1 - t` points.

use super::is_trace;
use crate::methods::ecpp::chain::Field;
use crate::methods::ecpp::costs::Costs;
use crate::number::class::{Cornacchia, Discriminant};
use crate::number::powers;
use crate::number::sqrt::SquareRoots;
use crate::run::context::Context;
use crate::run::job::Job;
use crate::run::scheduler::Scheduler;
use crate::run::wire::wire_struct;
use crate::stop::Stop;
use rug::Integer;

/// Square roots of prime discriminants, sorted by the primes.
#[derive(Default)]
struct Known {
    primes: Vec<i16>,
    roots: Vec<Integer>,
}
wire_struct!(Known { primes, roots });

impl Known {
    fn get(&self, prime: i16) -> &Integer {
        &self.roots[self.primes.partition_point(|&p| p < prime)]
    }

    fn insert_with(&mut self, prime: i16, root: impl FnOnce() -> Integer) {
        if let Err(index) = self.primes.binary_search(&prime) {
            self.primes.insert(index, prime);
            self.roots.insert(index, root());
        }
    }
}

/// The square roots that one level has taken.
pub(super) struct Roots<'a> {
    n: &'a Integer,
    method: SquareRoots<'a>,
    known: Known,
}

impl<'a> Roots<'a> {
    pub fn new(n: &'a Integer) -> Self {
        let (method, known) = (SquareRoots::new(n), Known::default());
        Self { n, method, known }
    }

    pub fn primes(&self) -> &[i16] {
        &self.known.primes
    }

    /// The powers that the next call of [`Self::add`] needs beside one for each prime.
    pub fn extra_powers(&self) -> usize {
        self.method.generator_base().iter().count()
    }

    /// Takes the roots of these primes, which are squares if `n` is prime.
    pub fn add(&mut self, primes: &[i16], costs: &Costs, scheduler: Scheduler) -> Result<(), Stop> {
        if primes.is_empty() {
            return Ok(());
        }
        let mut generator = self.method.generator_base();
        let bases = primes.iter().map(|&p| self.method.base(p.into()));
        let bases: Vec<i32> = generator.into_iter().chain(bases).collect();
        let (cores, overhead) = (scheduler.free(), scheduler.overhead());
        let is_lone = costs.prefers_lone_powers(bases.len(), cores, overhead);
        let jobs = bases
            .chunks(if is_lone { 1 } else { costs.lanes })
            .map(|bases| Powers {
                n: self.n.clone(),
                bases: bases.to_vec(),
            });
        let mut primes = primes.iter();
        for powers in scheduler.run_until(jobs, |_| false) {
            for power in powers? {
                if let Some(base) = generator.take() {
                    self.method.set_generator(base, power);
                } else if let Some(&prime) = primes.next() {
                    let root = self.method.finish(&prime.into(), power, scheduler.ctx)?;
                    self.known.insert_with(prime, || root);
                }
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

    /// For each discriminant, the traces of its curves: most often none.
    pub fn traces(
        &self,
        discriminants: &[Discriminant],
        costs: &Costs,
        scheduler: Scheduler,
    ) -> Result<Vec<Vec<Integer>>, Stop> {
        let parts = scheduler.parts(costs.cornacchia_microseconds(discriminants.len()));
        let share = discriminants.len().div_ceil(parts).max(1);
        let jobs = discriminants.chunks(share).map(|discriminants| {
            let mut known = Known::default();
            for &prime in discriminants.iter().flat_map(Discriminant::primes) {
                known.insert_with(prime, || self.known.get(prime).clone());
            }
            FindTraces {
                n: self.n.clone(),
                known,
                discriminants: discriminants.to_vec(),
            }
        });
        Ok(scheduler.run_all(jobs)?.into_iter().flatten().collect())
    }
}

fn is_residue(x: &Integer, n: &Integer) -> bool {
    *x >= 0 && x < n
}

/// Each base to the power that square roots modulo `n` start from.
pub(crate) struct Powers {
    n: Integer,
    bases: Vec<i32>,
}
wire_struct!(Powers { n, bases });

impl Job for Powers {
    const NAME: &'static str = "ecpp-square-roots";
    type Output = Vec<Integer>;

    fn run(&self, ctx: &Context) -> Result<Vec<Integer>, Stop> {
        let exponent = SquareRoots::new(&self.n).exponent;
        powers::likely_of_each(&self.bases, &exponent, &self.n, ctx)
    }

    fn is_well_formed(&self) -> bool {
        self.n.is_odd() && self.n > 1
    }

    fn accepts(&self, powers: &Vec<Integer>) -> bool {
        powers.len() == self.bases.len() && powers.iter().all(|x| is_residue(x, &self.n))
    }
}

/// Cornacchia's algorithm for each discriminant.
pub(crate) struct FindTraces {
    n: Integer,
    known: Known,
    discriminants: Vec<Discriminant>,
}
wire_struct!(FindTraces {
    n,
    known,
    discriminants
});

impl Job for FindTraces {
    const NAME: &'static str = "ecpp-cornacchia";
    type Output = Vec<Vec<Integer>>;

    fn run(&self, ctx: &Context) -> Result<Vec<Vec<Integer>>, Stop> {
        let root_of = |prime| self.known.get(prime);
        Cornacchia::new(&self.n).traces_of_each(&self.discriminants, root_of, ctx)
    }

    fn is_well_formed(&self) -> bool {
        let (n, Known { primes, roots }) = (&self.n, &self.known);
        let mut needed = self.discriminants.iter().flat_map(Discriminant::primes);
        n.is_odd()
            && *n > 1
            && primes.is_sorted()
            && needed.all(|p| primes.binary_search(p).is_ok())
            && roots.len() == primes.len()
            && roots.iter().all(|root| is_residue(root, n))
    }

    fn accepts(&self, traces: &Vec<Vec<Integer>>) -> bool {
        traces.len() == self.discriminants.len()
            && traces.iter().flatten().all(|t| is_trace(t, &self.n))
    }
}
