//! Lists the fundamental discriminants whose class polynomials are cheap to solve.
//!
//! The build script runs this for the first tier, so it uses nothing but the standard library.
//!
//! A discriminant `D` is a product of `k` *prime discriminants* (-4, 8, -8, and `±p = 1 (mod 4)`).
//! Its class number is `h = 2^(k-1) d`, and the *degree* `d` is that of the class polynomial's
//! factors once the roots of those primes are known.

use std::ops::Range;

/// Each tier has four times the range of the one before and twice the degrees.
pub const TIERS: usize = 4;
/// The most primes in a discriminant.
pub const MAX_PRIMES: usize = 8;
/// Bounds the time and the memory of one class polynomial.
const MAX_CLASS_NUMBER: usize = 4096;

/// The bound on `|D|` in a tier.
pub fn range(tier: usize) -> usize {
    1 << (21 + 2 * tier)
}

/// The largest degree in a tier.
pub fn max_degree(tier: usize) -> usize {
    48 << tier
}

/// At least so many ranges of `|D|/2` that make up a tier. Even one core is quicker with ranges that fit its cache.
pub fn parts(tier: usize, least: usize) -> impl Iterator<Item = Range<usize>> {
    let (count, end) = (least.max(8 << tier), range(tier) / 2);
    (0..count).map(move |part| end * part / count..end * (part + 1) / count)
}

/// Little-endian `i16`s: the degree, then the primes from the largest down, then zeros.
pub type Row = [u8; 2 * (1 + MAX_PRIMES)];

pub fn field(row: &Row, index: usize) -> i16 {
    i16::from_le_bytes([row[2 * index], row[2 * index + 1]])
}

/// Orders the rows by rising degree, and then by rising [`effort`]. It is quick on sorted parts.
pub fn sort(rows: &mut Vec<Row>) {
    let key = |(index, row): (usize, &Row)| {
        let primes = (1..=MAX_PRIMES).map(|i| field(row, i).unsigned_abs());
        let with = |(size, count), p| (size * usize::from(p), count + 1);
        let (size, count) = primes.take_while(|&p| p > 0).fold((1, 0), with);
        let degree = field(row, 0) as u32;
        // The bits of positive doubles are in the order of their values.
        (
            degree,
            effort(size, degree, degree << (count - 1)).to_bits(),
            index as u32,
        )
    };
    let mut keys = Vec::from_iter(rows.iter().enumerate().map(key));
    keys.sort();
    *rows = keys.iter().map(|key| rows[key.2 as usize]).collect();
}

/// The [sorted](sort) rows of a tier whose `|D|/2` is among the `indices`.
/// The work ends early with the first error of `check`.
pub fn rows<E>(
    tier: usize,
    indices: Range<usize>,
    check: &impl Fn() -> Result<(), E>,
) -> Result<Vec<Row>, E> {
    assert!(tier < TIERS && indices.end <= range(tier) / 2);
    let max_degree = max_degree(tier);
    let max_prime = if tier == 0 {
        1 << 13
    } else {
        i16::MAX as usize
    };
    // What is left after these is a prime.
    let odd_primes: Vec<usize> = (3..=range(tier).isqrt())
        .filter(|&p| (2..=p.isqrt()).all(|d| p % d != 0))
        .collect();
    let mut rows = Vec::new();
    for (index, h) in indices.clone().zip(count_forms(indices, check)?) {
        if index % 4096 == 0 {
            check()?;
        }
        let (size, h) = (2 * index + index % 2, usize::from(h));
        if h == 0 || h >> h.trailing_zeros() > max_degree || !admits(h) {
            continue;
        }
        if let Some(primes) = prime_discriminants(size, &odd_primes)
            && primes.len() <= MAX_PRIMES
            && primes[0].unsigned_abs() as usize <= max_prime
            && h >> (primes.len() - 1) <= max_degree
        {
            let degree = (h >> (primes.len() - 1)) as i64;
            let mut row: Row = Default::default();
            for (bytes, value) in row.chunks_mut(2).zip([degree].into_iter().chain(primes)) {
                bytes.copy_from_slice(&(value as i16).to_le_bytes());
            }
            rows.push(row);
        }
    }
    sort(&mut rows);
    Ok(rows)
}

/// About how many microseconds it takes to compute the tower of the discriminant `-size`.
pub fn effort(size: usize, degree: u32, class_number: u32) -> f64 {
    let digits = (size as f64).sqrt()
        * if size.is_multiple_of(3) {
            4.5e-3
        } else {
            1.5e-3
        };
    let (degree, h) = (f64::from(degree), f64::from(class_number));
    let per_form = 12.0 + 1.5 * degree + 0.2 * h / degree + 60.0 * digits * digits.sqrt();
    size as f64 * 3e-4 + h * per_form
}

/// Whether a discriminant of class number `h >= 1` may be listed. A tower solves one polynomial for
/// each prime of `h`, at a cost near its square, so the primes have to be small.
pub fn admits(mut h: usize) -> bool {
    if h > MAX_CLASS_NUMBER {
        return false;
    }
    for p in [2, 3, 5, 7, 11, 13] {
        while h.is_multiple_of(p) {
            h /= p;
        }
    }
    h == 1
}

/// For each `|D|/2` among the `indices`, the number of reduced forms `(a, b, c)` with `4ac - b^2 = |D|`.
/// For a fundamental discriminant that is the class number.
fn count_forms<E>(
    indices: Range<usize>,
    check: &impl Fn() -> Result<(), E>,
) -> Result<Vec<u16>, E> {
    let (low, mut counts) = (indices.start, vec![0u16; indices.len()]);
    for a in 1..=(2 * indices.end / 3).isqrt() {
        check()?;
        // From |D| = 4a^2 + 1 on every b has c > a, and the counts repeat with period 4a.
        let (start, period) = ((2 * a * a + 1).max(low), 2 * a);
        let mut pattern = vec![0u16; period];
        for b in 0..=a {
            let signs = if b == 0 || b == a { 1 } else { 2 };
            let first = (4 * a * a - b * b) / 2;
            // The first index of this b from some bound on.
            let from = |bound: usize| first + bound.saturating_sub(first).next_multiple_of(period);
            for index in (from(low)..start.min(indices.end)).step_by(period) {
                counts[index - low] += if index == first { 1 } else { signs };
            }
            pattern[from(start) - start] += signs;
        }
        let repeating = counts.get_mut(start - low..).unwrap_or_default();
        for counts in repeating.chunks_mut(period) {
            for (count, more) in counts.iter_mut().zip(&pattern) {
                *count = count.wrapping_add(*more);
            }
        }
    }
    Ok(counts)
}

/// The factors of `-size`, largest first, if it is a fundamental discriminant.
fn prime_discriminants(size: usize, odd_primes: &[usize]) -> Option<Vec<i64>> {
    let signed = |p: u32| {
        if p % 4 == 1 {
            i64::from(p)
        } else {
            -i64::from(p)
        }
    };
    let mut rest = (size >> size.trailing_zeros()) as u32;
    let mut primes = Vec::new();
    for p in odd_primes.iter().map(|&p| p as u32) {
        if p * p > rest {
            break;
        }
        if rest.is_multiple_of(p) {
            rest /= p;
            if rest.is_multiple_of(p) {
                return None;
            }
            primes.push(signed(p));
        }
    }
    primes.extend((rest > 1).then(|| signed(rest)));
    match -(size as i64) / primes.iter().product::<i64>() {
        1 => {}
        even @ (-4 | 8 | -8) => primes.push(even),
        _ => return None,
    }
    primes.sort_by_key(|p| -p.abs());
    Some(primes)
}
