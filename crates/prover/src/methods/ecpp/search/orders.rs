//! From discriminants to the orders of curves: square roots, then Cornacchia's algorithm.
//!
//! If `4n = t^2 + |D|v^2`, some curve with complex multiplication by `D` has `n + 1 - t` points.

use super::is_trace;
use super::prime_discriminants::ByPrime;
use super::shares::Cores;
use crate::methods::ecpp::chain::Field;
use crate::methods::ecpp::costs::Costs;
use crate::number::class::{Cornacchia, Discriminant};
use crate::number::powers;
use crate::number::sqrt::SquareRoots;
use crate::run::context::Context;
use crate::run::job::Job;
use crate::run::scheduler::{Results, Scheduler};
use crate::run::wire::{Reader, Wire, wire_struct};
use crate::stop::Stop;
use rug::Integer;
use rug::integer::Order;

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

    fn insert(&mut self, prime: i16, root: Integer) {
        let index = self.primes.partition_point(|&p| p < prime);
        self.primes.insert(index, prime);
        self.roots.insert(index, root);
    }

    fn needed_by(&self, discriminants: &[Discriminant]) -> Self {
        let bound = self.primes.iter().map(|p| p.unsigned_abs()).max();
        let mut is_needed = ByPrime::new(bound.unwrap_or(0).into(), false);
        for &prime in discriminants.iter().flat_map(Discriminant::padded) {
            *is_needed.at(prime) = true;
        }
        let all = self.primes.iter().zip(&self.roots);
        let needed = all.filter(|&(&prime, _)| *is_needed.at(prime));
        let (primes, roots) = needed.map(|(prime, root)| (prime, root.clone())).unzip();
        Self { primes, roots }
    }
}

/// Powers that are under way: that of the generator's base if there is one, and one for each prime.
struct Started<'a> {
    generator: Option<i32>,
    primes: Vec<i16>,
    powers: Results<'a, Powers>,
}

/// The square roots that one level has taken.
pub(super) struct Roots<'a> {
    n: &'a Integer,
    method: SquareRoots<'a>,
    known: Known,
    started: Vec<Started<'a>>,
}

impl<'a> Roots<'a> {
    pub fn new(n: &'a Integer) -> Self {
        Self {
            n,
            method: SquareRoots::new(n),
            known: Known::default(),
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
        let bases = primes.iter().map(|&p| self.method.base(p.into()));
        let bases: Vec<i32> = generator.into_iter().chain(bases).collect();
        let (per_job, _) = Cores::free(scheduler, costs).for_powers(bases.len(), costs);
        let jobs = bases.chunks(per_job).map(|bases| Powers {
            n: self.n.clone(),
            bases: bases.to_vec(),
        });
        let powers = scheduler.start_all(jobs)?;
        self.started.push(Started {
            generator,
            primes,
            powers,
        });
        Ok(())
    }

    /// Waits for the roots that are under way.
    pub fn finish(&mut self, ctx: &Context) -> Result<(), Stop> {
        for Started {
            mut generator,
            primes,
            powers,
        } in std::mem::take(&mut self.started)
        {
            let mut primes = primes.into_iter();
            for powers in powers {
                for power in powers? {
                    if let Some(base) = generator.take() {
                        self.method.set_generator(base, power);
                    } else if let Some(prime) = primes.next() {
                        let root = self.method.finish(&prime.into(), power, ctx)?;
                        self.known.insert(prime, root);
                    }
                }
            }
        }
        for &prime in self.method.by_products() {
            if !self.known.primes.contains(&prime) {
                self.known
                    .insert(prime, self.method.by_product(prime, ctx)?);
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

    /// The traces of the curves of these discriminants, each with the index of its own. Most have none.
    pub fn traces(
        &self,
        discriminants: &[Discriminant],
        costs: &Costs,
        scheduler: Scheduler,
    ) -> Result<Vec<(usize, Integer)>, Stop> {
        let parts = scheduler.parts(costs.cornacchia_microseconds(discriminants.len()));
        let share = discriminants.len().div_ceil(parts).max(1);
        // Neighbours by their largest prime need few roots between them, which keeps the jobs short.
        let mut indices = Vec::from_iter(0..discriminants.len());
        if parts > 2 {
            indices.sort_by_cached_key(|&index| discriminants[index].padded()[0].unsigned_abs());
        }
        let jobs = indices.chunks(share).map(|indices| {
            let discriminants = Vec::from_iter(indices.iter().map(|&index| discriminants[index]));
            FindTraces {
                n: self.n.clone(),
                known: self.known.needed_by(&discriminants),
                discriminants: Packed(discriminants),
            }
        });
        let mut found = Vec::new();
        for (indices, traces) in indices.chunks(share).zip(scheduler.run_all(jobs)?) {
            let indices = traces.indices.into_iter().map(|index| indices[index]);
            found.extend(indices.zip(traces.values));
        }
        found.sort_by_key(|&(index, _)| index);
        Ok(found)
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

/// Discriminants, which travel as the digits of one number: for each a zero, and then its primes.
struct Packed(Vec<Discriminant>);

impl Wire for Packed {
    fn put(&self, out: &mut Vec<Integer>) {
        let digits = self.0.iter().flat_map(|d| [0].iter().chain(d.primes()));
        let digits: Vec<u16> = digits.map(|&p| p as u16).collect();
        out.push(Integer::from_digits(&digits, Order::Lsf));
    }

    fn take(input: &mut Reader) -> Option<Self> {
        let digits = input.next()?.to_digits::<u16>(Order::Lsf);
        let digits: Vec<i16> = digits.into_iter().map(|p| p as i16).collect();
        let lists = digits.split(|&p| p == 0).skip(1);
        lists
            .map(Discriminant::from_primes)
            .collect::<Option<_>>()
            .map(Self)
    }
}

/// Traces, and for each the index of its discriminant.
#[derive(Clone)]
pub(crate) struct Traces {
    indices: Vec<usize>,
    values: Vec<Integer>,
}
wire_struct!(Traces { indices, values });

/// Cornacchia's algorithm for each discriminant.
pub(crate) struct FindTraces {
    n: Integer,
    known: Known,
    discriminants: Packed,
}
wire_struct!(FindTraces {
    n,
    known,
    discriminants
});

impl Job for FindTraces {
    const NAME: &'static str = "ecpp-cornacchia";
    type Output = Traces;

    fn run(&self, ctx: &Context) -> Result<Traces, Stop> {
        let root_of = |prime| self.known.get(prime);
        let traces =
            Cornacchia::new(&self.n).traces_of_each(&self.discriminants.0, root_of, ctx)?;
        let indexed = |(index, traces): (_, Vec<_>)| traces.into_iter().map(move |t| (index, t));
        let (indices, values) = traces.into_iter().enumerate().flat_map(indexed).unzip();
        Ok(Traces { indices, values })
    }

    fn is_well_formed(&self) -> bool {
        let (n, Known { primes, roots }) = (&self.n, &self.known);
        let mut needed = self.discriminants.0.iter().flat_map(Discriminant::primes);
        n.is_odd()
            && *n > 1
            && primes.is_sorted()
            && needed.all(|p| primes.binary_search(p).is_ok())
            && roots.len() == primes.len()
            && roots.iter().all(|root| is_residue(root, n))
    }

    fn accepts(&self, Traces { indices, values }: &Traces) -> bool {
        indices.len() == values.len()
            && indices
                .iter()
                .all(|&index| index < self.discriminants.0.len())
            && values.iter().all(|t| is_trace(t, &self.n))
    }
}
