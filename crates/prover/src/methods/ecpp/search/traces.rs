//! From discriminants to the traces of their curves, by Cornacchia's algorithm.
//!
//! If `4n = t^2 + |D|v^2`, some curve with complex multiplication by `D` has `n + 1 - t` points.

use super::roots::Known;
use crate::number::class::{Cornacchia, Discriminant};
use crate::run::job::{Job, JobContext};
use crate::run::wire::{Reader, Wire, wire_struct};
use crate::stop::Stop;
use rug::Integer;
use rug::integer::Order;
use std::sync::Arc;

/// Whether `t` is within Hasse's bound.
pub(super) fn is_trace(t: &Integer, n: &Integer) -> bool {
    2 * t.significant_bits() <= n.significant_bits() + 1
        || Integer::from(t.square_ref()) <= Integer::from(n << 2u32)
}

/// Discriminants, which travel as the digits of one number: for each a zero, and then its primes.
#[derive(Clone)]
pub(super) struct Packed(pub Vec<Discriminant>);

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

/// A trace, and the index of its discriminant.
#[derive(Clone)]
pub(crate) struct Trace {
    pub index: usize,
    pub t: Integer,
}
wire_struct!(Trace { index, t });

/// Cornacchia's algorithm for each discriminant. Most have no trace.
///
/// Workers know it only as a part of [`FindOrders`](super::FindOrders).
pub(super) struct FindTraces {
    pub known: Arc<Known>,
    pub discriminants: Packed,
}
wire_struct!(FindTraces {
    known,
    discriminants
});

impl Job for FindTraces {
    const NAME: &'static str = "ecpp-cornacchia";
    type Output = Vec<Trace>;

    fn run(&self, ctx: &JobContext) -> Result<Vec<Trace>, Stop> {
        let (cornacchia, root_of) = (Cornacchia::new(&self.known.n), |prime| {
            self.known.get(prime)
        });
        let traces = cornacchia.traces_of_each(&self.discriminants.0, root_of, ctx)?;
        let indexed =
            |(index, traces): (_, Vec<_>)| traces.into_iter().map(move |t| Trace { index, t });
        Ok(traces.into_iter().enumerate().flat_map(indexed).collect())
    }

    fn is_well_formed(&self) -> bool {
        let mut needed = self.discriminants.0.iter().flat_map(Discriminant::primes);
        self.known.is_well_formed() && needed.all(|&prime| self.known.has(prime))
    }

    fn accepts(&self, traces: &Vec<Trace>) -> bool {
        let count = self.discriminants.0.len();
        traces
            .iter()
            .all(|Trace { index, t }| *index < count && is_trace(t, &self.known.n))
    }
}
