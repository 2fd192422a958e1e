//! The congruences `(X + c)^n = X^n + c` modulo `(n, X^r - a)`, with threads and checkpoints.

use super::{estimate, max_r, power_of};
use crate::run::checklist::Checklist;
use crate::run::context::Context;
use crate::run::estimate::seconds;
use crate::run::job::{Job, JobContext};
use crate::run::wire::wire_struct;
use crate::stop::{Monitor, Stop};
use primeproof_arith::poly::{LinearPower, LinearPowers};
use rug::Integer;

const PHASE: &str = "polynomial congruences";

/// From this many bits of a polynomial, half a square takes far longer than starting a thread.
const SECOND_THREAD_BITS: u64 = 1 << 18;

/// No test has a larger constant: the classic one reaches `sqrt(r) L`, with `r L` below 2^29 and
/// `L^2` below `r`.
const MAX_CONSTANT: u32 = 1 << 20;

/// The congruence of each `c` modulo `X^r - 1`.
pub(super) struct Congruences<'a> {
    n: &'a Integer,
    r: usize,
    constants: Vec<i32>,
    list: Checklist<'a>,
}

impl<'a> Congruences<'a> {
    /// Reads the checkpoint of the stage `tag`, and tells the user if the rest will take long.
    /// The first of the method's `parameters` is `r`.
    pub fn announce(
        n: &'a Integer,
        parameters: &[u64],
        constants: Vec<i32>,
        tag: &str,
        ctx: &'a Context,
    ) -> Result<Self, Stop> {
        let count = constants.len();
        let list = Checklist::open(ctx, tag, n, parameters, vec![1; count])?;
        let r = parameters[0] as usize;
        let threads = rayon::current_num_threads();
        let squares = |count: usize, at_once| {
            count.div_ceil(at_once) as u64 * u64::from(n.significant_bits())
        };
        let proof = || {
            let mut powers = LinearPowers::new(n, r, &[1]);
            powers.set_coefficients(&estimate::dense(n, r));
            let squares = squares(list.pending().len(), threads * LinearPowers::width(n, r));
            seconds(squares, ctx, || powers.append_bit(true))
        };
        estimate::announce(n, r, proof, squares(count, threads), ctx)?;
        Ok(Self {
            n,
            r,
            constants,
            list,
        })
    }

    /// Checks them side by side.
    pub fn check(self) -> Result<(), Stop> {
        let Self {
            n,
            r,
            constants,
            list,
        } = self;
        let pending = list.pending();
        let batches = pending.chunks(LinearPowers::width(n, r));
        let job = |items: &[usize]| TestCongruences {
            n: n.clone(),
            r,
            constants: items.iter().map(|&item| constants[item]).collect(),
        };
        list.run_jobs(PHASE, batches, job).map(drop)
    }
}

/// Stops unless the congruence of each constant holds modulo `X^r - 1`.
pub(super) struct TestCongruences {
    n: Integer,
    r: usize,
    constants: Vec<i32>,
}
wire_struct!(TestCongruences { n, r, constants });

impl Job for TestCongruences {
    const NAME: &'static str = "aks-congruences";
    /// A [`Checklist`] keeps one bit for each item, which is not used here.
    type Output = Vec<bool>;

    fn run(&self, ctx: &JobContext) -> Result<Vec<bool>, Stop> {
        let Self { n, r, constants } = self;
        // A worker may have fewer lanes than the process that made the job.
        for constants in constants.chunks(LinearPowers::width(n, *r)) {
            let mut powers = LinearPowers::new(n, *r, constants);
            for bit in (0..n.significant_bits()).rev() {
                ctx.check()?;
                powers.append_bit(n.get_bit(bit));
            }
            for (power, &c) in powers.coefficients().into_iter().zip(constants) {
                compare(power, n, n.mod_u(*r as u32), Integer::ONE, c)?;
            }
        }
        Ok(vec![false; constants.len()])
    }

    fn is_well_formed(&self) -> bool {
        let Self { n, r, constants } = self;
        n.is_odd()
            && *n > 1
            && (3..=max_r(n)).contains(&(*r as u64))
            && constants.iter().all(|c| c.unsigned_abs() <= MAX_CONSTANT)
    }

    fn accepts(&self, output: &Vec<bool>) -> bool {
        output.len() == self.constants.len()
    }
}

/// Checks the congruence of `c = -1` modulo `X^r - a`, where `r > 1` divides `n-1`.
pub(super) fn check_one(n: &Integer, r: u64, a: u32, ctx: &Context) -> Result<(), Stop> {
    let bits = n.significant_bits();
    let slot = ctx.checkpoint("aks-kummer", n)?;
    let mut power = LinearPower::new(n, r as usize, a, -1);
    let first = match slot.load().as_deref() {
        None => 0,
        Some([done, base, coefficients @ ..])
            if *done >= 0 && *done <= bits && *base == a && coefficients.len() as u64 == r =>
        {
            power.set_coefficients(coefficients);
            done.to_u32_wrapping()
        }
        Some(_) => return Err(slot.damaged()),
    };
    let second_thread =
        rayon::current_num_threads() > 1 && r * u64::from(bits) >= SECOND_THREAD_BITS;
    let proof = || estimate::kronecker(n, r as usize, (bits - first).into(), second_thread, ctx);
    estimate::announce(n, r as usize, proof, bits.into(), ctx)?;
    for done in first..bits {
        slot.tick(|| {
            [done.into(), a.into()]
                .into_iter()
                .chain(power.coefficients())
                .collect()
        })?;
        ctx.phase(PHASE, done.into(), bits.into());
        power.append_bit(n.get_bit(bits - 1 - done), second_thread);
    }
    compare(power.coefficients(), n, 1, &power_of(a.into(), r, n), -1)
}

/// Stops unless `power` is `leading X^degree + c`, for `degree > 0`.
fn compare(
    mut power: Vec<Integer>,
    n: &Integer,
    degree: u32,
    leading: &Integer,
    c: i32,
) -> Result<(), Stop> {
    power[degree as usize] -= leading;
    power[0] -= c;
    match power.iter().all(|value| value.is_divisible(n)) {
        true => Ok(()),
        false => Err(Stop::Composite(None)),
    }
}
