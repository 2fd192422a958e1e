//! PARI/GP's vectors: a chain of curves or a tree of N-1 proofs, never a mix.

use super::link::{self, Curve};
use super::{Numbered, Steps};
use crate::limits;
use crate::math::split;
use primeproof_verifier::{MAX_FILE_BYTES, Step, Witness};
use rug::{Integer, ops::Pow};

const MIXED: &str = "the format holds either curve steps alone or N-1 steps alone; \
                     prove the number again with --format";

pub fn write(subject: &Integer, steps: &Steps) -> Result<String, String> {
    let mut text = String::new();
    match steps.proving(subject)? {
        None => text += &subject.to_string(),
        Some(first) if matches!(first.step, Step::Ecpp { .. }) => text += &chain(subject, steps)?,
        Some(first) => tree(first, steps, 2, &mut text)?,
    }
    Ok(text + "\n")
}

fn chain<'a>(mut n: &'a Integer, steps: &Steps<'a>) -> Result<String, String> {
    let mut entries = Vec::new();
    while let Some(found) = steps.proving(n)? {
        if !matches!(found.step, Step::Ecpp { .. }) {
            return Err(found.refuse(MIXED));
        }
        let Curve {
            a,
            x,
            y,
            s,
            q,
            trace,
            ..
        } = link::curve(found.step).map_err(|why| found.refuse(why))?;
        entries.push(format!("[{n}, {trace}, {s}, {a}, [{x}, {y}]]"));
        n = q;
    }
    Ok(format!("[{}]", entries.join(", ")))
}

/// Appends `[N, [factors]]`, whose factors stand inside `depth` brackets. The format cannot share a
/// proof between branches, so a shared one is written each time.
fn tree(found: Numbered, steps: &Steps, depth: usize, text: &mut String) -> Result<(), String> {
    let (Step::Pocklington { n, factors } | Step::Bls { n, factors }) = found.step else {
        return Err(found.refuse(MIXED));
    };
    if depth > limits::NESTING || text.len() > MAX_FILE_BYTES {
        return Err(
            found.refuse("written as a tree, the proof is past the limit on nesting or size")
        );
    }
    let factors = link::with_two_first(n, factors).map_err(|why| found.refuse(why))?;
    if split(n, factors.iter().map(|factor| &factor.p)).0.pow(3) <= *n {
        return Err(found.refuse("the factored part of n-1 is not above the cube root of n"));
    }
    *text += &format!("[{n}, [2");
    for Witness { p, a } in &factors[1..] {
        match steps.proving(p)? {
            None => *text += &format!(", {p}"),
            Some(branch) => {
                *text += &format!(", [{p}, {a}, ");
                tree(branch, steps, depth + 3, text)?;
                *text += "]";
            }
        }
    }
    *text += "]]";
    Ok(())
}
