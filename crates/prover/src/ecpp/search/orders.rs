//! From discriminants to the orders of curves: square roots, then Cornacchia's algorithm.
//!
//! If `4n = t^2 + |D|v^2`, some curve with complex multiplication by `D` has `n + 1 - t` points.

use crate::context::{Context, Stop};
use crate::ecpp::chain::Field;
use crate::ecpp::class::Discriminant;
use crate::ecpp::crew::{Crew, Job};
use crate::ecpp::sqrt::SquareRoots;
use crate::ecpp::wire::wire_struct;
use primeproof_arith::{first_remainder_at_most, pow_batch};
use rug::Integer;

/// Roots of prime discriminants, sorted by the primes.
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

/// The roots that one level has taken.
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

    pub fn add(&mut self, primes: &[i16], crew: &Crew) -> Result<(), Stop> {
        if primes.is_empty() {
            return Ok(());
        }
        let generator = self.method.generator_base();
        let bases = primes.iter().map(|&p| self.method.base(p.into()));
        let bases: Vec<Integer> = generator.iter().cloned().chain(bases).collect();
        let jobs = bases.chunks(crew.batch(bases.len())).map(|bases| Powers {
            n: self.n.clone(),
            exponent: self.method.exponent.clone(),
            bases: bases.to_vec(),
        });
        let mut powers = crew.run(jobs)?.into_iter();
        if let Some((base, power)) = generator.iter().zip(&mut powers).next() {
            self.method.set_generator(base, power);
        }
        for (&prime, power) in primes.iter().zip(powers) {
            let root = self.method.finish(&prime.into(), power, crew.ctx)?;
            self.known.insert_with(prime, || root);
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
        discriminants: Vec<Discriminant>,
        crew: &Crew,
    ) -> Result<Vec<Vec<Integer>>, Stop> {
        let share = discriminants
            .len()
            .div_ceil(2 * crew.size())
            .clamp(16, 1024);
        crew.run(discriminants.chunks(share).map(|discriminants| {
            let mut known = Known::default();
            for &prime in discriminants.iter().flat_map(Discriminant::primes) {
                known.insert_with(prime, || self.known.get(prime).clone());
            }
            let (n, discriminants) = (self.n.clone(), discriminants.to_vec());
            FindTraces {
                n,
                known,
                discriminants,
            }
        }))
    }
}

/// Each base to the same power.
pub(crate) struct Powers {
    n: Integer,
    exponent: Integer,
    bases: Vec<Integer>,
}
wire_struct!(Powers { n, exponent, bases });

impl Job for Powers {
    const KIND: u8 = 1;
    type Answer = Integer;

    fn run(&self, _: &Context) -> Result<Vec<Integer>, Stop> {
        Ok(pow_batch(&self.bases, &self.exponent, &self.n))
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
    const KIND: u8 = 2;
    type Answer = Vec<Integer>;

    fn run(&self, _: &Context) -> Result<Vec<Vec<Integer>>, Stop> {
        let n = &self.n;
        let (twice, four_times) = (Integer::from(n << 1u32), Integer::from(n << 2u32));
        let bound = Integer::from(four_times.sqrt_ref());
        let solve = |d: &Discriminant| {
            let roots = d.primes().iter().map(|&p| self.known.get(p));
            let mut root = roots.fold(Integer::from(1), |product, root| product * root % n);
            if root.is_odd() != (d.value() % 2 != 0) {
                root = n - root;
            }
            let t = first_remainder_at_most(&twice, &root, &bound);
            all_traces(*d, &t, &four_times).unwrap_or_default()
        };
        Ok(self.discriminants.iter().map(solve).collect())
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
