//! Discriminants as products of signed primes, and the tables that list them.

use super::sieve::{self, MAX_PRIMES, Row, TIERS, field};
use crate::number::memo::Memo;
use crate::number::primes;
use crate::stop::{Monitor, Stop};
use std::ops::Range;
use std::sync::LazyLock;

/// For each size of an `i16`.
static IS_PRIME: LazyLock<Vec<bool>> = LazyLock::new(|| {
    let mut is_prime = vec![false; 1 << 15];
    for p in primes::up_to(i16::MAX as u32) {
        is_prime[p as usize] = true;
    }
    is_prime
});

/// A negative fundamental discriminant: its prime discriminants from the largest down, then zeros.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Discriminant([i16; MAX_PRIMES]);

impl Discriminant {
    /// The product of these prime discriminants, if they are distinct, in order, and make a
    /// negative discriminant within the range of the tables.
    pub fn from_primes(factors: &[i16]) -> Option<Self> {
        let mut padded = [0; MAX_PRIMES];
        padded.get_mut(..factors.len())?.copy_from_slice(factors);
        let is_prime_discriminant = |&p: &i16| {
            matches!(p, -4 | 8 | -8)
                || (p.rem_euclid(4) == 1 && IS_PRIME[usize::from(p.unsigned_abs())])
        };
        let value = factors
            .iter()
            .try_fold(1i32, |d, &p| d.checked_mul(p.into()))?;
        let is_valid = factors.iter().all(is_prime_discriminant)
            && factors.is_sorted_by(|p, q| p.unsigned_abs() > q.unsigned_abs())
            && factors.iter().filter(|&&p| p % 2 == 0).count() <= 1
            && value < 0
            && (value.unsigned_abs() as usize) < sieve::range(TIERS - 1);
        is_valid.then_some(Self(padded))
    }

    fn of_row(row: &Row) -> Self {
        Self(std::array::from_fn(|i| field(row, i + 1)))
    }

    /// Its prime discriminants, from the largest down.
    pub fn primes(&self) -> &[i16] {
        &self.0[..self.0.iter().filter(|&&p| p != 0).count()]
    }

    pub fn value(&self) -> i64 {
        self.primes().iter().map(|&p| i64::from(p)).product()
    }

    /// The number of genera.
    pub fn genera(&self) -> u32 {
        1 << (self.primes().len() - 1)
    }

    /// About how many microseconds it takes to compute its tower, which has this degree.
    pub fn effort(&self, degree: u32) -> f64 {
        sieve::effort(-self.value() as usize, degree, degree * self.genera())
    }

    /// The primes, then zeros.
    pub fn padded(&self) -> &[i16; MAX_PRIMES] {
        &self.0
    }

    /// The number of units, and so of twists and of traces.
    pub fn units(&self) -> u32 {
        match self.0 {
            [-3, 0, ..] => 6,
            [-4, 0, ..] => 4,
            _ => 2,
        }
    }
}

/// The discriminants of one tier, or of one degree in it.
#[derive(Clone, Copy)]
pub(crate) struct Table(&'static [Row]);

impl Table {
    /// The first tier, which the build script has made.
    pub fn built_in() -> Self {
        static BYTES: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/discriminants"));
        Self(BYTES.as_chunks().0)
    }

    /// Any tier. Those after the first are made on first use, in 1 to 100 seconds, and then kept.
    pub fn tier(tier: usize, monitor: &dyn Monitor) -> Result<Self, Stop> {
        Self::tier_from_rows(tier, true, monitor, || {
            let rows = |part| sieve::rows(tier, part, &|| monitor.check());
            let lists: Result<Vec<_>, _> = sieve::parts(tier, 1).map(rows).collect();
            Ok(lists?.concat())
        })
    }

    /// The same, where `make` gives the [rows](sieve::rows) of all the [parts](sieve::parts) in order.
    /// A table that was not made in this process is kept apart, since it cannot be checked in full.
    pub fn tier_from_rows(
        tier: usize,
        is_local: bool,
        monitor: &dyn Monitor,
        make: impl FnOnce() -> Result<Vec<Row>, Stop>,
    ) -> Result<Self, Stop> {
        static LATER: [[Memo<Vec<Row>>; 2]; TIERS - 1] =
            [const { [Memo::new(), Memo::new()] }; TIERS - 1];
        let Some(memo) = tier
            .checked_sub(1)
            .map(|later| &LATER[later][usize::from(is_local)])
        else {
            return Ok(Self::built_in());
        };
        let sorted = || {
            let mut rows = make()?;
            sieve::sort(&mut rows);
            Ok(rows)
        };
        Ok(Self(memo.get(monitor, sorted)?))
    }

    /// Whether a row has a discriminant whose `|D|/2` is among the `indices`, and a degree that a table could have.
    pub fn is_row(row: &Row, indices: Range<usize>) -> bool {
        let d = Discriminant::of_row(row);
        (1..=sieve::max_degree(TIERS - 1)).contains(&(field(row, 0) as usize))
            && Discriminant::from_primes(d.primes()) == Some(d)
            && indices.contains(&(-d.value() as usize / 2))
    }

    /// The part that has this degree.
    pub fn of_degree(self, degree: u32) -> Self {
        let below = |bound| self.0.partition_point(|row| (field(row, 0) as u32) < bound);
        Self(&self.0[below(degree)..below(degree + 1)])
    }

    pub fn max_degree(self) -> u32 {
        self.0.last().map_or(0, |row| field(row, 0) as u32)
    }

    /// Within one degree, by rising [`Discriminant::effort`].
    pub fn iter(self) -> impl Iterator<Item = Discriminant> {
        self.0.iter().map(Discriminant::of_row)
    }
}

#[cfg(test)]
mod tests {
    use super::super::forms::ClassGroup;
    use super::*;

    #[test]
    fn the_counts_of_small_class_numbers_are_the_known_ones() {
        let count = |h: u32| {
            let of_degree = |d| {
                Table::built_in()
                    .of_degree(d)
                    .iter()
                    .filter(|x| x.genera() * d == h)
                    .count()
            };
            (1..=h).map(of_degree).sum::<usize>()
        };
        // Watkins, Class numbers of imaginary quadratic fields (2004).
        assert_eq!(
            [1, 2, 3, 4, 5, 6, 7, 8].map(count),
            [9, 18, 16, 54, 25, 51, 31, 131]
        );
        // Euler's idoneal numbers give as many fields with one class to a genus.
        assert_eq!(Table::built_in().of_degree(1).iter().count(), 65);
    }

    #[test]
    fn parts_of_any_length_make_up_the_table() {
        let ends = [0, 1, 2, 77, 4096, 300_001, sieve::range(0) / 2];
        let part = |ends: &[usize]| sieve::rows(0, ends[0]..ends[1], &|| Ok::<(), ()>(())).unwrap();
        let mut rows: Vec<Row> = ends.windows(2).flat_map(part).collect();
        sieve::sort(&mut rows);
        assert!(
            rows == Table::built_in().0 && rows.iter().all(|row| Table::is_row(row, 0..ends[6]))
        );
    }

    #[test]
    fn degrees_agree_with_the_class_groups() {
        for degree in 1..=Table::built_in().max_degree() {
            for d in Table::built_in().of_degree(degree).iter().step_by(301) {
                let group = ClassGroup::new(d.value());
                assert_eq!(
                    group.indices.iter().product::<usize>(),
                    degree as usize,
                    "{d:?}"
                );
                assert_eq!(group.genera.len(), d.genera() as usize, "{d:?}");
            }
        }
    }
}
