//! Diffie-Hellman and DSA groups, and the claim that each stands for.

use primeproof_verifier::Claim;
use rug::Integer;

/// A modulus `p` with a generator `g` that should have order `q`, or `2q` if `p = 2q + 1`.
#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Group {
    pub p: Integer,
    pub q: Integer,
    pub g: Integer,
}

impl Group {
    /// A group that names no order, and so relies on `p` being a safe prime.
    pub fn safe(p: Integer, g: Integer) -> Self {
        let q = Integer::from(&p >> 1);
        Self { p, q, g }
    }

    pub fn claim(self) -> Claim {
        // Modulo a safe prime, the squares have order q and the other generators have order 2q.
        if self.needs_only_a_safe_prime() && self.g.jacobi(&self.p) != 1 {
            return Claim::SafePrime { n: self.p };
        }
        let Self { p, q, g } = self;
        Claim::DhGroup { p, q, g }
    }

    pub fn matches(&self, claim: &Claim) -> bool {
        match claim {
            Claim::DhGroup { p, q, g } => (p, q, g) == (&self.p, &self.q, &self.g),
            Claim::SafePrime { n } => *n == self.p && self.needs_only_a_safe_prime(),
            _ => false,
        }
    }

    /// Whether `p = 2q + 1` and `1 < g < p - 1`: if `p` is a safe prime, `g` has order `q` or `2q`.
    fn needs_only_a_safe_prime(&self) -> bool {
        let twice_q = Integer::from(&self.q << 1);
        self.g > 1 && self.g < twice_q && twice_q + 1 == self.p
    }
}
