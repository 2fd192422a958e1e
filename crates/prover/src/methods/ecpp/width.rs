//! The width of the search: the larger it is, the more orders each level gathers.

use crate::run::context::Context;
use crate::run::progress::Progress;
use rug::Integer;
use std::num::NonZeroU32;

/// Below this size a proof takes seconds at most, and no width is suggested.
const HINT_BITS: u32 = 3000;
/// The largest width that is suggested. No larger one has been modelled.
const HINT_WIDTH: u32 = 6;

/// The cores that a width above 1 is planned for. `docs/long-runs.md` has the model's speed-ups.
pub(super) fn cores_for(width: u32) -> f64 {
    3.5 * f64::from(width) * f64::from(width)
}

/// The width for a proof of `n`: that of the `saved` chain, or else the one asked for, or else 1.
/// The number of cores decides only what the user is told, so the certificate does not depend on it.
pub(super) fn choose(n: &Integer, saved: Option<NonZeroU32>, ctx: &Context) -> NonZeroU32 {
    let notice = match (saved, ctx.width) {
        (Some(saved), Some(asked)) if saved != asked => Some(format!(
            "the checkpoint has width {saved}, which this run keeps; use another folder for width {asked}"
        )),
        (None, None) => hint(n.significant_bits(), cores(ctx)),
        _ => None,
    };
    notice
        .into_iter()
        .for_each(|notice| ctx.report(Progress::Notice(notice)));
    saved.or(ctx.width).unwrap_or(NonZeroU32::MIN)
}

fn cores(ctx: &Context) -> usize {
    match &ctx.workers {
        Some(workers) => workers.count() + 1,
        None => rayon::current_thread_index().map_or(1, |_| rayon::current_num_threads()),
    }
}

/// Names the largest width for which there are enough cores.
fn hint(bits: u32, cores: usize) -> Option<String> {
    let widths = (2..=HINT_WIDTH).take_while(|&width| cores_for(width) <= cores as f64);
    let width = widths.last().filter(|_| bits >= HINT_BITS)?;
    Some(format!(
        "on {cores} cores, --width {width} should end sooner"
    ))
}
