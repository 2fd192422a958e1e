//! **Theorem.** Let `n` pass a minus side with `F` and a plus side with `G`, and `s = lcm(F, G)`.
//! Every prime divisor of `n` is 1 or `n` modulo `s`, and `n^2 = 1 (mod s)`, so a composite `n` has
//! a proper divisor that is 1 modulo `s`. When `s^3 > n`, the search below finds it (Lenstra,
//! *Divisors in residue classes*, 1984).
//!
//! With `r = n mod s` and `n = (xs + 1)(ys + r)`, each row `(A, B, C)` has `Ax + By = C (mod s)`,
//! and for some row `c = Ax + By` lies in the range that is tried.

use super::{lucas::plus_side, pocklington::minus_side, *};

const NO_DIVISOR: &str = "no proper divisor of n is 1 modulo s";

pub fn check(n: &Integer, minus: &[Witness], a: &Integer, plus: &[Integer], work: &Work) -> Check {
    let s = minus_side(n, minus, work)?.lcm(&plus_side(n, a, plus, work)?);
    require(s.clone().pow(3) > *n, "s^3 > n")?;
    search(n, &s, work)
}

fn search(n: &Integer, s: &Integer, work: &Work) -> Check {
    let (quotient, r) = n.clone().div_rem(s.clone());
    require(!is_proper_divisor(&r, n), NO_DIVISOR)?;
    let most_xy = n / s.clone().square();
    let mut previous = [s.clone(), Integer::ZERO, Integer::ZERO];
    let (mut row, mut odd) = ([r.clone(), Integer::from(1), quotient % s], true);
    loop {
        work.tick()?;
        let [a, b, residue] = &row;
        let ab = a.clone() * b;
        let (low, high): (Integer, Integer) = match odd {
            true => (ab.clone() * 2, ab + &most_xy),
            false => (1 - s.clone(), s.clone() - 1),
        };
        let mut c: Integer = (residue.clone() - &low).rem_euc(s) + low;
        while c <= high {
            let w = c.clone() * s + a + b * &r;
            require(!reveals_divisor(n, a, b, w), NO_DIVISOR)?;
            c += s;
        }
        if *a == 0 {
            return Ok(());
        }
        odd = !odd;
        let k = (previous[0].clone() - u32::from(odd)) / a;
        for (entry, later) in previous.iter_mut().zip(&row) {
            *entry -= &k * later;
        }
        std::mem::swap(&mut previous, &mut row);
    }
}

/// For the right `c`, the roots of `T^2 - wT + ABn` are `A(xs + 1)` and `B(ys + r)`.
fn reveals_divisor(n: &Integer, a: &Integer, b: &Integer, w: Integer) -> bool {
    let discriminant = w.clone().square() - n.clone() * a * b * 4u32;
    if !discriminant.is_perfect_square() {
        return false;
    }
    let root = (discriminant.sqrt() + &w) / 2u32;
    let divides = |t: &Integer, by: &Integer| *by != 0 && is_proper_divisor(&(t.clone() / by), n);
    let roots = [w - &root, root];
    roots.iter().any(|t| divides(t, a) || divides(t, b))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_search_misses_no_divisor_and_invents_none() {
        for n in (3u32..6000).step_by(2) {
            let divisors: Vec<_> = (2..n).filter(|d| n % d == 0).collect();
            for s in (2u32..80).filter(|s| s.pow(3) > n && coprime(&n.into(), &(*s).into())) {
                let passes = search(&n.into(), &s.into(), &Work::default()).is_ok();
                let has_one = divisors.iter().any(|d| d % s == 1);
                assert!(!(passes && has_one), "missed: n = {n}, s = {s}");
                assert!(passes || !divisors.is_empty(), "invented: n = {n}, s = {s}");
            }
        }
    }
}
