//! Which of the two twists of a curve with complex multiplication has a given trace, found without
//! any arithmetic on points (after Rubin and Silverberg, *Choosing the correct elliptic curve in
//! the CM method*, 2010).
//!
//! The curve of `j` is `y^2 = x^3 + 3jk x + 2jk^2`, with `k = 1728 - j`. It is the twist by `γ2 γ3`
//! of `y^2 = x^3 - 3γ2 x + 2γ3`, whose Frobenius element `π = (t + v√D)/2` is picked out of `±π` by
//! a congruence modulo 4. So the sign is a character of `π` modulo 4 times the quadratic character
//! of `3 j γ3` modulo `n`, where `√D` is `-t/v`. For `D = 12 (mod 16)` no multiple of `γ3` is a class
//! invariant, but then `n = 1 (mod 4)` and the quartic character of `k` takes its place.
//!
//! No proof rests on this: a wrong sign would only cost a second test of a point's order.

use super::{ClassRoot, Discriminant};
use crate::number::powers;
use crate::stop::{Monitor, Stop};
use rug::Integer;

/// 1 if the curve of the `root` has trace `t` modulo the prime `n`, and -1 if its twist has.
/// `D` is below -4, and `4n = t^2 + |D|v^2` for some `v`.
pub(crate) fn twist_with_trace(
    n: &Integer,
    d: Discriminant,
    root: &ClassRoot,
    t: &Integer,
    monitor: &dyn Monitor,
) -> Result<i32, Stop> {
    let (d, ClassRoot { j, w }) = (d.value(), root);
    let v = ((Integer::from(n << 2u32) - t * t) / d).abs().sqrt();
    let three_j = Integer::from(j * 3u32);
    let symbol = if d.rem_euclid(16) == 12 {
        let k = Integer::from(1728 - j).modulo(n);
        let quartic = powers::likely(&k, &Integer::from(n >> 2u32), n, monitor)?;
        // For an even v it is ±1. For an odd one it is ±i, with i = t / 2vw.
        let is_plus = match v.is_even() {
            true => quartic == 1,
            false => (quartic * &v * w * 2u32).is_congruent(t, n),
        };
        three_j.jacobi(n) * if is_plus { 1 } else { -1 }
    } else {
        (three_j * w % n * t * &v).jacobi(n)
    };
    Ok(if symbol == character(d, t, &v, n) {
        1
    } else {
        -1
    })
}

/// The character modulo 4 of `π = (t + v√D)/2`, whose norm is `n`.
fn character(d: i64, t: &Integer, v: &Integer, n: &Integer) -> i32 {
    let [mut t, mut v, n] = [t, v, n].map(|value| i64::from(value.mod_u(8)));
    if t % 2 == 1 {
        // π^3 has the same character, and even coordinates.
        (t, v) = (t * (t * t - 3 * n), v * (t * t - n));
    }
    // π = x + y√D for an odd D, and x + y√(D/4) for an even one.
    let (x, y) = (t / 2, if d % 2 == 0 { v } else { v / 2 });
    let sign = |odd: i64| if odd.rem_euclid(4) == 1 { 1 } else { -1 };
    match d.rem_euclid(32) {
        _ if y % 2 == 0 => sign(x + y),
        8 => sign(y),
        24 => -sign(y),
        residue if residue == 12 || residue % 8 == 1 => -sign(x + y),
        _ => sign(x + y),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::number::class::{Cornacchia, Table, Tower};
    use crate::number::primes;
    use crate::number::roots::Solver;
    use crate::number::sqrt::SquareRoots;
    use crate::number::testing::Unlimited;

    /// The trace of the curve of `j`, by counting its points.
    fn counted_trace(j: u64, n: u64) -> i64 {
        let mut symbols = vec![-1; n as usize];
        (0..n).for_each(|y| symbols[(y * y % n) as usize] = i64::from(y != 0));
        let k = 1728 + n - j;
        let (a, b) = (3 * j * k % n, 2 * j * k * k % n);
        -(0..n)
            .map(|x| symbols[((x * x * x + a * x + b) % n) as usize])
            .sum::<i64>()
    }

    #[test]
    fn the_sign_agrees_with_a_count_of_points() {
        let small = Table::built_in()
            .iter()
            .filter(|d| (-500..-4).contains(&d.value()));
        let mut compared = 0;
        for d in small {
            let tower = Tower::new(d, &Unlimited).unwrap().unwrap();
            for word in primes::from(3000).take(150) {
                let n = Integer::from(word);
                let mut square_roots = SquareRoots::new(&n);
                let roots = d
                    .primes()
                    .iter()
                    .map(|&p| square_roots.of(&p.into(), &Unlimited));
                let Ok(roots) = roots.collect::<Result<Vec<_>, _>>() else {
                    continue;
                };
                let traces = Cornacchia::new(&n).traces(d, roots.iter());
                if traces.is_empty() {
                    continue;
                }
                // Modulo so small a prime, two roots of a floor now and then coincide.
                let mut solver = Solver::new(&n, &Unlimited);
                let root = tower.root(&n, &roots, |polynomial| solver.root(polynomial));
                let Some(root) = root
                    .ok()
                    .filter(|root| root.w != 0 && root.j != 0 && root.j != 1728)
                else {
                    continue;
                };
                let counted = counted_trace(root.j.to_u64().unwrap(), word);
                for t in traces {
                    let twist = twist_with_trace(&n, d, &root, &t, &Unlimited).unwrap();
                    assert_eq!(t * twist, counted, "{d:?} modulo {n}");
                }
                compared += 1;
            }
        }
        assert!(compared > 1500, "{compared}");
    }
}
