//! The certificate as data. Field names are those of the format's reference page.
#![allow(missing_docs, reason = "the format's page defines each field")]

use rug::Integer;
use std::collections::BTreeMap;

/// A claim and the steps that should establish it. Nothing in it is checked yet.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Certificate {
    pub claim: Claim,
    pub steps: Vec<Step>,
    /// Free text that no check reads.
    pub meta: BTreeMap<String, String>,
}

impl Certificate {
    /// A certificate with no `meta`.
    pub fn new(claim: Claim, steps: Vec<Step>) -> Self {
        let meta = BTreeMap::new();
        Self { claim, steps, meta }
    }
}

/// What a certificate says.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Claim {
    Prime { n: Integer },
    SafePrime { n: Integer },
    RsaModulus { n: Integer, primes: Vec<Integer> },
    DhGroup { p: Integer, q: Integer, g: Integer },
    Composite { n: Integer, evidence: Evidence },
}

/// Why a number is composite.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Evidence {
    Factor(Integer),
    /// A base to which the number fails the strong test.
    Witness(Integer),
}

/// A prime `p` that divides `n-1`, with its base `a`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Witness {
    pub p: Integer,
    pub a: Integer,
}

/// An extra pair of an `aprcl` step.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pair {
    pub p: Integer,
    pub q: Integer,
}

/// One use of one theorem: `n` is prime if the step's dependencies are.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Step {
    Pocklington {
        n: Integer,
        factors: Vec<Witness>,
    },
    Bls {
        n: Integer,
        factors: Vec<Witness>,
    },
    Lucas {
        n: Integer,
        a: Integer,
        factors: Vec<Integer>,
    },
    BlsCombined {
        n: Integer,
        minus: Vec<Witness>,
        a: Integer,
        plus: Vec<Integer>,
    },
    LucasLehmer {
        n: Integer,
    },
    Ecpp {
        n: Integer,
        a: Integer,
        x: Integer,
        y: Integer,
        s: Integer,
        q: Integer,
    },
    Aprcl {
        n: Integer,
        t: Integer,
        primes: Vec<Integer>,
        extra: Vec<Pair>,
    },
    AksClassic {
        n: Integer,
        r: Integer,
    },
    Aks {
        n: Integer,
        r: Integer,
        s: Integer,
        d: Integer,
        i: Integer,
        j: Integer,
    },
    AksKummer {
        n: Integer,
        r: Integer,
        a: Integer,
    },
    FiniteField {
        n: Integer,
        f: Vec<Integer>,
        alpha: Vec<Integer>,
        s: Integer,
        factors: Vec<Integer>,
    },
}
