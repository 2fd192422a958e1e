//! The little arithmetic that readers and writers share.

use rug::Integer;
use rug::integer::IsPrime;
use rug::ops::RemRounding;

/// Whether `n` is below 2^64, where no format asks for a step.
pub fn is_small(n: &Integer) -> bool {
    n.significant_bits() <= 64
}

/// Whether `n` is a prime below 2^64. GMP runs the Baillie-PSW test, which is exact there.
pub fn is_small_prime(n: &Integer) -> bool {
    *n >= 2 && is_small(n) && n.is_probably_prime(24) != IsPrime::No
}

/// `value` modulo the positive `n`, from 0 to `n - 1`.
pub fn reduce(value: impl Into<Integer>, n: &Integer) -> Integer {
    let mut residue = value.into().rem_euc(n);
    residue.shrink_to_fit();
    residue
}

/// `x^3 + ax + b` modulo `n`.
pub fn cubic(x: &Integer, a: &Integer, b: &Integer, n: &Integer) -> Integer {
    reduce((Integer::from(x * x) + a) * x + b, n)
}

/// The `b` that puts the point `(x, y)` on the curve `Y^2 = X^3 + aX + b` modulo `n`.
pub fn curve_b(x: &Integer, y: &Integer, a: &Integer, n: &Integer) -> Integer {
    reduce(y * y - cubic(x, a, &Integer::ZERO, n), n)
}

/// The trace `n + 1 - sq` of a curve of order `sq`, if Hasse's theorem allows that order.
pub fn trace(n: &Integer, s: &Integer, q: &Integer) -> Option<Integer> {
    let trace = Integer::from(n + 1u32) - s * q;
    (Integer::from(trace.square_ref()) < Integer::from(n * 4u32)).then_some(trace)
}

/// The part of `n - 1` made of `primes`, and the rest. Needs `n > 1` and every prime above 1.
pub fn split<'a>(n: &Integer, primes: impl Iterator<Item = &'a Integer>) -> (Integer, Integer) {
    let whole = Integer::from(n - 1u32);
    let mut rest = whole.clone();
    for p in primes {
        rest.remove_factor_mut(p);
    }
    (whole.div_exact(&rest), rest)
}

/// The least `a` whose Jacobi symbol modulo the odd `n` is not 1; a square `n` has none that counts.
/// For a prime `n` it is the witness for the factor 2 of `n - 1`.
pub fn non_residue(n: &Integer) -> Option<Integer> {
    if n.is_perfect_square() {
        return None;
    }
    (2u64..).map(Integer::from).find(|a| a.jacobi(n) != 1)
}

/// Primo gives only Q of a Lucas pair; this is its P.
pub fn primo_lucas_p(q: &Integer) -> Integer {
    Integer::from(if q.is_odd() { 2 } else { 1 })
}

/// The `a` of our `lucas` step for the pair `(p, q)` and an odd `n`, or the condition that fails.
///
/// With `a = p^2/q - 2`, our sequence at `k` is the pair's at `2k`, divided by `q^k`. Once the
/// verifier has shown `n` prime, the source's `V((n+1)/2) = 0` says that `q` is no square.
pub fn lucas_parameter(p: &Integer, q: &Integer, n: &Integer) -> Result<Integer, &'static str> {
    let (p, q) = (reduce(p, n), reduce(q, n));
    if (p.clone().square() - &q * 4u32).jacobi(n) != -1 {
        return Err("the Jacobi symbol of the Lucas discriminant P^2 - 4Q is not -1");
    }
    let symbol = q.jacobi(n);
    match q.invert(n) {
        Ok(inverse) if symbol == -1 => Ok(reduce(p.square() * inverse - 2u32, n)),
        _ => Err("the Jacobi symbol of the Lucas parameter Q is not -1, as V((N+1)/2) = 0 needs"),
    }
}
