//! The text that FLINT's `ecpp` module prints: a chain of curves, in blocks `[0]`, `[1]`, ...

use super::budget::Budget;
use super::error::{Result, require, unreadable};
use super::proof::translate;
use super::rules::{self, Curve, quotient};
use super::text::{self, Spelling};
use super::{Imported, Source};
use primeproof_verifier::Step;
use rug::Integer;

pub const HEADER: &[u8] = b"ecpp certificate,";

pub fn read(text: &[u8], budget: &Budget) -> Result<Imported> {
    let mut lines = text::lines(text);
    let count = lines.next().and_then(|(_, line)| step_count(line));
    let count =
        count.ok_or_else(|| unreadable("FLINT's first line does not give the number of steps"))?;
    let blocks = (0..count).map(|index| Block::parse(index, &mut lines, budget));
    let blocks = blocks.collect::<Result<Vec<_>>>()?;
    if let Some((number, _)) = lines.next() {
        return Err(
            unreadable("more text follows the steps that the first line counts").at_line(number),
        );
    }
    let Some(subject) = blocks.first().map(|block| block.n.clone()) else {
        return Err(unreadable(
            "a FLINT certificate with no steps names no number, and proves nothing",
        ));
    };
    translate(Source::Flint, &subject, budget, |proof| {
        let mut blocks = blocks.into_iter().enumerate().peekable();
        while let Some((index, block)) = blocks.next() {
            let next = blocks.peek().map(|(_, next)| &next.n);
            proof.add(format!("step [{index}]"), block.translate(next, budget))?;
        }
        Ok(())
    })
}

fn step_count(line: &[u8]) -> Option<usize> {
    let words = line.strip_prefix(HEADER)?.trim_ascii_start();
    match text::split_pair(words, u8::is_ascii_whitespace)? {
        (count, b"steps" | b"step") => text::count(count),
        _ => None,
    }
}

struct Block {
    n: Integer,
    m: Integer,
    q: Integer,
    curve: Curve,
}

impl Block {
    fn parse<'a>(
        index: usize,
        lines: &mut impl Iterator<Item = (usize, &'a [u8])>,
        budget: &Budget,
    ) -> Result<Self> {
        let mut field = |key: &str| {
            let cut_off = || {
                unreadable(format!(
                    "the FLINT certificate is cut off in step [{index}]"
                ))
            };
            let (number, line) = lines.next().ok_or_else(cut_off)?;
            let value = match text::split_assignment(line) {
                Some((found, value)) if found == key.as_bytes() => {
                    text::integer(value, Spelling::Decimal, budget)
                }
                _ => Err(unreadable(format!(
                    "the FLINT certificate needs \"{key} = \" here"
                ))),
            };
            value.map_err(|error| error.at_line(number))
        };
        let n = field(&format!("[{index}] n"))?;
        // The discriminant says how the curve was found, and is no part of the proof.
        field("D")?;
        let (a, b, m, q) = (field("a")?, field("b")?, field("m")?, field("q")?);
        let curve = Curve::Point {
            a,
            b,
            x: field("x")?,
            y: field("y")?,
        };
        Ok(Self { n, m, q, curve })
    }

    fn translate(self, next: Option<&Integer>, budget: &Budget) -> Result<Step> {
        let s = quotient(self.m, &self.q, "q is not a positive divisor of m")?;
        require(
            next.is_none_or(|next| *next == self.q),
            "q is not the n of the next step",
        )?;
        rules::elliptic(&self.n, &s, &self.q, self.curve, budget)
    }
}
