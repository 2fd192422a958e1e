//! A curve with complex multiplication and a point on it for a link, or its base on `n - 1` or `n + 1`.

use crate::methods::ecpp::chain::{Field, Group, Link};
use crate::methods::ecpp::tiny;
use crate::methods::sides;
use crate::number::class::{Discriminant, Tower, all_traces, twist_with_trace};
use crate::number::curve::Point;
use crate::number::modulus::Modulus;
use crate::number::roots::Solver;
use crate::number::sqrt::non_square;
use crate::run::context::Context;
use crate::run::job::{Job, JobContext};
use crate::run::wire::wire_struct;
use crate::stop::Stop;
use primeproof_verifier::Step;
use rug::Integer;

/// Each try of the search for a twist of `j = 0` or 1728 succeeds at least half the time if `n` is prime.
const TRIES: u32 = 200;

/// The points that may give the link its step, the likeliest first. There may be none if `n` is composite.
///
/// On a thread it also has the first point's step checked. A job for that could start only after the
/// level under way, and early in a proof there is no other work to fill the wait.
pub(crate) struct FindPoints(pub(in crate::methods::ecpp) Link);
wire_struct!(FindPoints { 0 });

impl Job for FindPoints {
    const NAME: &'static str = "ecpp-curves";
    type Output = Vec<Point>;

    fn run(&self, ctx: &JobContext) -> Result<Vec<Point>, Stop> {
        let link = &self.0;
        let points = match &link.group {
            Group::Curve(field) if field.d.units() == 2 => on_both_twists(link, field, ctx),
            Group::Curve(field) => on_special_curve(link, field.d, ctx),
            Group::MinusOne | Group::PlusOne => base(link, ctx.run),
        };
        let points = match points {
            Err(Stop::Composite(_)) => Vec::new(),
            points => points?,
        };
        if let (Some(point), Some(checker)) = (points.first(), &ctx.run.checker) {
            checker.check_within(link.clone().step(point.clone()), ctx)?;
        }
        Ok(points)
    }

    fn is_well_formed(&self) -> bool {
        let n = &self.0.n;
        self.0.is_well_formed() && n.significant_bits() > tiny::BITS && !n.is_perfect_square()
    }

    fn accepts(&self, points: &Vec<Point>) -> bool {
        points.iter().all(|point| point.is_reduced(&self.0.n))
    }
}

/// The `a` of a step on `n - 1` or `n + 1`.
fn base(link: &Link, ctx: &Context) -> Result<Vec<Point>, Stop> {
    let primes = std::slice::from_ref(&link.q);
    let step = match link.group {
        Group::MinusOne => sides::pocklington_step(&link.n, primes, ctx)?,
        _ => sides::lucas_step(&link.n, primes, ctx)?,
    };
    let bases = match step {
        Step::Pocklington { factors, .. } => factors.into_iter().map(|witness| witness.a).collect(),
        Step::Lucas { a, .. } => vec![a],
        _ => Vec::new(),
    };
    let point = |a| Point {
        a,
        ..Point::default()
    };
    Ok(bases.into_iter().map(point).collect())
}

/// A point on the twist that has the link's order, and then one on the other twist.
fn on_both_twists(link: &Link, field: &Field, ctx: &JobContext) -> Result<Vec<Point>, Stop> {
    let Some(tower) = Tower::new(field.d, ctx)? else {
        return Ok(Vec::new());
    };
    let n = &link.n;
    let mut solver = Solver::new(n, ctx);
    let root = tower.root(n, &field.roots, |polynomial| solver.root(polynomial))?;
    let twist = twist_with_trace(n, field.d, &root, &link.trace(), ctx)?;
    let k = Integer::from(1728 - &root.j);
    let a = Integer::from(&root.j * &k) * 3u32 % n;
    let b = (root.j * k.square() * 2u32) % n;
    let point = |twist| Point::on_twist(n, &a, &b, twist);
    Ok([twist, -twist].into_iter().filter_map(point).collect())
}

/// For `D = -3` the curves are `y^2 = x^3 + c`, with `w = 6` twists, and for `D = -4` they are
/// `y^2 = x^3 - cx`, with `w = 4`. Modulo `n`, the trace for `c` is `c^((n-1)/w)` times the trace
/// for 1, and that is the only one whose order is a multiple of 6, or of 8.
fn on_special_curve(link: &Link, d: Discriminant, ctx: &JobContext) -> Result<Vec<Point>, Stop> {
    let (n, wanted, w) = (&link.n, link.trace(), d.units());
    let traces = all_traces(d, &wanted, &Integer::from(n << 2u32)).unwrap_or_default();
    let is_for_one =
        |t: &Integer| (Integer::from(n + 1u32) - t).is_divisible_u(if w == 6 { 6 } else { 8 });
    let Some(for_one) = traces.into_iter().find(is_for_one) else {
        return Ok(Vec::new());
    };
    let mut g = 1;
    for _ in 0..TRIES {
        g = non_square(g + 1, n);
        let symbol = Modulus::new(n).pow(&g.into(), &Integer::from(n / w), ctx)?;
        let (mut c, mut trace) = (Integer::from(1), for_one.clone());
        for _ in 0..w {
            if trace.is_congruent(&wanted, n) {
                let (a, b) = if w == 6 {
                    (Integer::new(), c)
                } else {
                    (-c, Integer::new())
                };
                return Ok(Point::on_twist(n, &a, &b, 1).into_iter().collect());
            }
            (c, trace) = (c * g, trace * &symbol % n);
        }
    }
    Ok(Vec::new())
}
