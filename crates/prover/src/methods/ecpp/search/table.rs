//! Makes the later tables of discriminants on all the cores.

use crate::number::class::sieve::{self, Row};
use crate::number::class::{TIERS, Table};
use crate::run::job::{Job, JobContext};
use crate::run::scheduler::Scheduler;
use crate::run::wire::{Reader, Wire, wire_struct};
use crate::stop::{Monitor, Stop};
use rug::Integer;
use rug::integer::Order;
use std::ops::Range;

/// The table of this tier.
pub(super) fn table(tier: usize, scheduler: Scheduler) -> Result<Table, Stop> {
    Table::tier_from_rows(tier, scheduler.is_local(), scheduler.ctx, || {
        let job = |Range { start, end }| ListDiscriminants { tier, start, end };
        let lists = scheduler.run_all(sieve::parts(tier, scheduler.free()).map(job))?;
        Ok(lists.into_iter().flat_map(|rows| rows.0).collect())
    })
}

/// Rows, which travel as the digits of one number.
#[derive(Clone)]
pub(crate) struct Rows(Vec<Row>);

impl Wire for Rows {
    fn put(&self, out: &mut Vec<Integer>) {
        out.push(Integer::from_digits(self.0.as_flattened(), Order::Lsf));
    }

    fn take(input: &mut Reader) -> Option<Self> {
        let words = input.next()?.to_digits::<u64>(Order::Lsf);
        let mut bytes = Vec::from_iter(words.iter().flat_map(|word| word.to_le_bytes()));
        // The number has lost the zeros at the end of the last row.
        bytes.resize(bytes.len().next_multiple_of(size_of::<Row>()), 0);
        let mut rows = bytes.as_chunks().0.to_vec();
        rows.pop_if(|row| *row == Row::default());
        Some(Self(rows))
    }
}

/// The rows of a tier whose `|D|/2` is in `start..end`.
pub(crate) struct ListDiscriminants {
    tier: usize,
    start: usize,
    end: usize,
}
wire_struct!(ListDiscriminants { tier, start, end });

impl Job for ListDiscriminants {
    const NAME: &'static str = "ecpp-discriminants";
    const IS_EVEN: bool = true;
    type Output = Rows;

    fn run(&self, ctx: &JobContext) -> Result<Rows, Stop> {
        sieve::rows(self.tier, self.start..self.end, &|| ctx.check()).map(Rows)
    }

    fn is_well_formed(&self) -> bool {
        self.tier < TIERS && self.start <= self.end && self.end <= sieve::range(self.tier) / 2
    }

    fn accepts(&self, rows: &Rows) -> bool {
        /// In every tier, each range of this length has some rows.
        const NEVER_EMPTY: usize = 1 << 14;
        let fits = |row| Table::is_row(row, self.start..self.end);
        rows.0.iter().all(fits) && (!rows.0.is_empty() || self.end - self.start < NEVER_EMPTY)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::run::context::Context;

    #[test]
    fn rows_come_back_from_the_wire_and_a_changed_one_is_refused() {
        for end in 0..60 {
            let job = ListDiscriminants {
                tier: 1,
                start: 0,
                end,
            };
            let rows = job.run(&JobContext::alone(&Context::default())).unwrap();
            let mut back = Rows::from_list(rows.to_list()).unwrap();
            assert!(back.0 == rows.0 && job.accepts(&back));
            if let Some(row) = back.0.last_mut() {
                row[2] ^= 2;
                assert!(!job.accepts(&back), "{end}");
            }
        }
    }

    #[test]
    fn the_thinnest_part_of_each_tier_has_rows_and_no_other_part_takes_them() {
        for tier in 1..TIERS {
            let part = |end: usize| ListDiscriminants {
                tier,
                start: end - (1 << 14),
                end,
            };
            let last = part(sieve::range(tier) / 2);
            let rows = last.run(&JobContext::alone(&Context::default())).unwrap();
            assert!(rows.0.len() > 40 && last.accepts(&rows), "{}", rows.0.len());
            assert!(!part(last.start).accepts(&rows) && !last.accepts(&Rows(Vec::new())));
        }
    }
}
