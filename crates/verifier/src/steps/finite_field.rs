//! **Theorem** (Lenstra, *Galois theory and primality testing*, 1985). In
//! `A = (Z/n)[X] / (X^t + f)` let `alpha^s = 1`, and `alpha^(s/p) - 1` be a unit for each prime `p`
//! that divides `s`. If the product of `Y - alpha^(n^i)` over `0 <= i < t` has its coefficients in
//! `Z/n`, then every prime divisor of `n` is `n^i` modulo `s` for some `0 <= i < t`.
//!
//! So with `s^2 > n`, a composite `n` has one of these residues as a proper divisor.

use super::*;

pub fn check(n: &Integer, [f, alpha, factors]: [&[Integer]; 3], s: &Integer, work: &Work) -> Check {
    let (t, primes) = (f.len(), Vec::from_iter(factors));
    require(t >= 1 && alpha.len() == t, "f and alpha have t >= 1 terms")?;
    let reduced = f.iter().chain(alpha).all(|c| c < n);
    require(reduced, "the coefficients are below n")?;
    require(s.clone().square() > *n, "s^2 > n")?;
    let is_complete = factored_part(s, &primes, work)? == *s;
    require(is_complete, "each prime divisor of s is listed")?;

    let ring = Ring::new(n, t, f.iter().cloned().enumerate().collect(), work);
    let alpha = ring.element(alpha.iter().cloned())?;
    let raise = |x: &Integer, e: &Integer| ring.pow(x, e);
    require(raise(&alpha, s)? == 1, "alpha^s = 1")?;

    // The product's coefficients, highest first.
    let (mut product, mut root) = (vec![Integer::from(1)], alpha.clone());
    for degree in 1..=t {
        product.push(Integer::ZERO);
        for k in (1..=degree).rev() {
            product[k] = ring.sub(&product[k], &ring.mul(&product[k - 1], &root)?)?;
        }
        root = ring.pow(&root, &(n.clone() % s))?;
    }
    let is_rational = product.iter().all(|c| c < n);
    require(is_rational, "the product has its coefficients in Z/n")?;

    each_cofactor_power(&alpha, s, &primes, &raise, &|x, _| {
        let difference = ring.coefficients(&ring.sub(&x, &1.into())?);
        let is_unit = are_coprime(n, [f, &[1.into()]].concat(), difference, work)?;
        require(is_unit, "alpha^(s/p) - 1 is a unit")
    })?;
    check_final_division(n, s, t as u64, work)
}

/// Euclid's algorithm: `true` shows that the polynomials `a` and `b` generate 1 modulo `n`.
/// It may wrongly say `false`, but only on meeting a proper divisor of `n`.
fn are_coprime(n: &Integer, mut a: Vec<Integer>, mut b: Vec<Integer>, work: &Work) -> Check<bool> {
    while b.len() > 1 {
        let Some(Ok(inverse)) = b.last().map(|lead| lead.clone().invert(n)) else {
            return Ok(false);
        };
        let degree = b.len() - 1;
        let monic = b[..degree].iter().map(|c| c.clone() * &inverse % n);
        let ring = Ring::new(n, degree, monic.enumerate().collect(), work);
        (a, b) = (b, ring.coefficients(&ring.element(a.into_iter())?));
    }
    Ok(b.first().is_some_and(|constant| coprime(constant, n)))
}
