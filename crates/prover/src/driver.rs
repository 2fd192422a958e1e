//! The library's entry points: options checked, threads started, the claim proved and rechecked.

use crate::checkpoint::Store;
use crate::claims::{self, Failure, Subject};
use crate::context::{Context, Kind, Stop};
use crate::{Error, Method, Options, Outcome, Progress, evidence};
use primeproof_verifier::{Certificate, Claim, MAX_DIGITS, Refusal, verify};
use rug::Integer;
use std::num::NonZeroUsize;

/// Proves `n` prime, or composite.
///
/// # Errors
///
/// See [`Error`]. A composite number or a search that gives up is an [`Outcome`], not an error.
pub fn prove(n: &Integer, options: &Options) -> Result<Outcome, Error> {
    prove_claim(&Claim::Prime { n: n.clone() }, options)
}

/// Proves a claim about a prime, a safe prime, an RSA modulus or a Diffie-Hellman group.
///
/// # Errors
///
/// As for [`prove`]; also for a `composite` claim.
pub fn prove_claim(claim: &Claim, options: &Options) -> Result<Outcome, Error> {
    run(claim, Context::new(options.clone()))
}

/// [`prove_claim`] in a context that a test may have changed.
pub(crate) fn run(claim: &Claim, mut ctx: Context) -> Result<Outcome, Error> {
    let subjects = claims::subjects(claim)?;
    check_target(&ctx)?;
    if let Some(outcome) = claims::plainly_false(claim) {
        return Ok(outcome);
    }
    check_size(claim.n())?;
    check_factors(&ctx.options.factors, &subjects)?;
    if let Some(folder) = &ctx.options.checkpoint {
        let (store, notices) = Store::open(folder, claim.n(), is_secret(claim, &ctx.options))?;
        notices
            .into_iter()
            .for_each(|notice| ctx.report(Progress::Notice(notice)));
        ctx.store = Some(store);
    }
    let threads = useful_threads(ctx.options.method, &subjects);
    match with_threads(threads, &ctx, || settle(claim, &subjects, &ctx))? {
        Ok(outcome) if ctx.options.keep_checkpoints => Ok(outcome),
        Ok(outcome) => remove_secret_checkpoints(claim, &ctx.options).map(|()| outcome),
        Err(stop) => reason(stop, &ctx).map(Outcome::Undecided),
    }
}

/// Removes the checkpoints of a secret claim, which [`Options::keep_checkpoints`] has kept.
/// Those of a public one stay.
///
/// # Errors
///
/// [`Error::Checkpoint`] if a file cannot be removed.
pub fn remove_secret_checkpoints(claim: &Claim, options: &Options) -> Result<(), Error> {
    match &options.checkpoint {
        Some(folder) if is_secret(claim, options) => Store::clear(folder, claim.n()),
        _ => Ok(()),
    }
}

fn is_secret(claim: &Claim, options: &Options) -> bool {
    options.secret || matches!(claim, Claim::RsaModulus { .. })
}

fn check_target(ctx: &Context) -> Result<(), Error> {
    let Options { method, target, .. } = ctx.options;
    let kind = match method {
        Method::Auto | Method::Ecpp => Kind::Curve,
        Method::Pocklington => Kind::MinusOnePrime,
        Method::Bls => Kind::Minus,
        Method::Lucas => Kind::PlusOnePrime,
        _ => Kind::Other,
    };
    if ctx.allows(kind) {
        return Ok(());
    }
    let (method, target) = (method.name(), target.name());
    Err(Error::Usage(format!(
        "the {target} format cannot hold {method} steps; use the method auto or the format json"
    )))
}

fn check_size(n: &Integer) -> Result<(), Error> {
    // A digit holds over three bits, which spares nearly every number the power of ten.
    let is_long = n.significant_bits() as usize > 3 * MAX_DIGITS;
    if is_long && *n >= Integer::from(Integer::u_pow_u(10, MAX_DIGITS as u32)) {
        return Err(Error::Limit(format!(
            "the number has more than {MAX_DIGITS} digits, the most that a certificate can hold"
        )));
    }
    Ok(())
}

fn check_factors(factors: &[Integer], subjects: &[Subject]) -> Result<(), Error> {
    let divides =
        |d: &Integer, n: &Integer| n.is_congruent(&1.into(), d) || n.is_congruent(&(-1).into(), d);
    let is_wrong = |d: &Integer| *d < 1 || !subjects.iter().any(|s| divides(d, &s.n));
    match factors.iter().position(is_wrong) {
        None => Ok(()),
        Some(index) => Err(Error::Usage(format!(
            "given factor number {} is a positive divisor of neither n-1 nor n+1",
            index + 1
        ))),
    }
}

/// On a machine with many cores, starting them all would take longer than a small proof, or
/// more memory than a large one is worth.
fn useful_threads(method: Method, subjects: &[Subject]) -> usize {
    let bits = subjects.iter().map(|s| s.n.significant_bits()).max();
    match method {
        Method::Auto | Method::Ecpp if bits < Some(384) => subjects.len(),
        Method::Auto | Method::Ecpp => (bits.unwrap_or(0) as usize / 128).pow(2),
        // Each thread holds a polynomial of about 2 L^3 bits, and the scratch space to square it.
        Method::AksClassic => {
            ((1 << 29) / (bits.unwrap_or(0) as usize + 1).saturating_pow(3)).max(1)
        }
        _ => usize::MAX,
    }
}

/// Runs `work` in a pool of as many threads as the options allow, and at most `useful`.
pub(crate) fn with_threads<T: Send>(
    useful: usize,
    ctx: &Context,
    work: impl FnOnce() -> T + Send,
) -> Result<T, Error> {
    let allowed = ctx
        .options
        .threads
        .or_else(|| std::thread::available_parallelism().ok());
    let threads = allowed.map_or(1, NonZeroUsize::get).min(useful);
    // A caller that is in a pool of that size already is spared the start of another.
    if rayon::current_thread_index().is_some() && rayon::current_num_threads() == threads {
        return Ok(work());
    }
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    Ok(pool
        .map_err(|e| Error::Threads(e.to_string()))?
        .install(work))
}

fn settle(claim: &Claim, subjects: &[Subject], ctx: &Context) -> Result<Outcome, Stop> {
    match claims::steps(claim, subjects, ctx) {
        Ok(steps) => recheck(Certificate::new(claim.clone(), steps), ctx).map(Outcome::Proved),
        Err(Failure::Stopped(Subject { part, n }, Stop::Composite(offered))) => {
            let (n, evidence) = (n.clone(), evidence::complete(n, offered, ctx)?);
            let certificate = Certificate::new(Claim::Composite { n, evidence }, Vec::new());
            let (certificate, part) = (recheck(certificate, ctx)?, *part);
            Ok(Outcome::Composite { certificate, part })
        }
        Err(Failure::Stopped(_, stop)) => Err(stop),
        Err(Failure::False(reason)) => Ok(Outcome::Invalid(reason.into())),
    }
}

/// Hands the finished certificate to the verifier, unless the options say not to.
fn recheck(certificate: Certificate, ctx: &Context) -> Result<Certificate, Stop> {
    if !ctx.options.check {
        return Ok(certificate);
    }
    ctx.phase("checking", 0, 1);
    let mut options = primeproof_verifier::Options::default();
    options.threads = rayon::current_num_threads();
    options.deadline = ctx.options.deadline;
    options.cancel = ctx.options.cancel.clone();
    match verify(&certificate, &options) {
        Ok(_) => Ok(certificate),
        Err(Refusal::Timeout) => ctx.check().and(Err(Stop::TimedOut)),
        Err(limit @ Refusal::Limit(_)) => Err(Error::Limit(limit.to_string()).into()),
        Err(refusal) => {
            Err(Error::Internal(format!("the verifier refused the proof: {refusal}")).into())
        }
    }
}

/// Why the work stayed undecided, or the error that ended it.
pub(crate) fn reason(stop: Stop, ctx: &Context) -> Result<String, Error> {
    match stop {
        Stop::Undecided(reason) => Ok(reason),
        Stop::TimedOut if ctx.store.is_some() => {
            Ok("time ran out; the same command resumes from the checkpoint".into())
        }
        Stop::TimedOut => Ok("time ran out; allow more time".into()),
        Stop::Failed(error) => Err(error),
        Stop::Composite(_) => Err(Error::Internal("a composite has no evidence".into())),
    }
}
