//! The certificate as data. Field names are those of the format's reference page.
#![allow(missing_docs, reason = "the format's page defines each field")]

use crate::fields::{Read, Value, object, optional, record};
use crate::json::{self, Fields, Json};
use crate::{ReadError, limits};
use rug::Integer;
use std::collections::BTreeMap;

const FORMAT: &str = "primeproof";
const VERSION: u64 = 1;

/// A claim and the steps that should establish it. Nothing in it is checked yet.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Certificate {
    pub claim: Claim,
    pub steps: Vec<Step>,
    /// Free text that no check reads.
    pub meta: BTreeMap<String, String>,
}

record! {
    /// What a certificate says.
    enum Claim {
        "prime" => Prime { n: Integer },
        "safe-prime" => SafePrime { n: Integer },
        "rsa-modulus" => RsaModulus { n: Integer, primes: Vec<Integer> },
        "dh-group" => DhGroup { p: Integer, q: Integer, g: Integer },
        "composite" => Composite { n: Integer, evidence: Evidence },
    }
}

record! {
    /// One use of one theorem: `n` is prime if the step's dependencies are.
    enum Step {
        "pocklington" => Pocklington { n: Integer, factors: Vec<Witness> },
        "bls" => Bls { n: Integer, factors: Vec<Witness> },
        "lucas" => Lucas { n: Integer, a: Integer, factors: Vec<Integer> },
        "bls-combined" => BlsCombined {
            n: Integer, minus: Vec<Witness>, a: Integer, plus: Vec<Integer>
        },
        "lucas-lehmer" => LucasLehmer { n: Integer },
        "ecpp" => Ecpp { n: Integer, a: Integer, x: Integer, y: Integer, s: Integer, q: Integer },
        "aprcl" => Aprcl { n: Integer, t: Integer, primes: Vec<Integer>, extra: Vec<Pair> },
        "aks-classic" => AksClassic { n: Integer, r: Integer },
        "aks" => Aks { n: Integer, r: Integer, s: Integer, d: Integer, i: Integer, j: Integer },
        "aks-kummer" => AksKummer { n: Integer, r: Integer, a: Integer },
        "finite-field" => FiniteField {
            n: Integer, f: Vec<Integer>, alpha: Vec<Integer>, s: Integer, factors: Vec<Integer>
        },
    }
}

record! {
    /// A prime `p` that divides `n-1`, with its base `a`.
    struct Witness { p, a }
}

record! {
    /// An extra pair of an `aprcl` step.
    struct Pair { p, q }
}

/// Why a number is composite.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Evidence {
    Factor(Integer),
    /// A base to which the number fails the strong test.
    Witness(Integer),
}

/// The field's name tells the variant, so it is chosen here and not by the claim.
impl Value for Evidence {
    fn read(json: Json) -> Read<Self> {
        Integer::read(json).map(Self::Factor)
    }

    fn write(&self) -> Json {
        self.integers()[0].write()
    }

    fn take(fields: &mut Fields, _: &str) -> Read<Self> {
        match (optional(fields, "factor")?, optional(fields, "witness")?) {
            (Some(factor), None) => Ok(factor),
            (None, Some(witness)) => Ok(Self::Witness(witness)),
            _ => Err("exactly one of `factor` and `witness` is expected".into()),
        }
    }

    fn field(&self, _: &str) -> (String, Json) {
        match self {
            Self::Factor(_) => ("factor".into(), self.write()),
            Self::Witness(_) => ("witness".into(), self.write()),
        }
    }

    fn integers(&self) -> Vec<&Integer> {
        let (Self::Factor(value) | Self::Witness(value)) = self;
        vec![value]
    }
}

impl Step {
    /// The numbers that must be prime for this step to prove anything.
    pub fn dependencies(&self) -> Vec<&Integer> {
        match self {
            Self::Pocklington { factors, .. } | Self::Bls { factors, .. } => {
                factors.iter().map(|factor| &factor.p).collect()
            }
            Self::BlsCombined { minus, plus, .. } => {
                minus.iter().map(|factor| &factor.p).chain(plus).collect()
            }
            Self::Lucas { factors, .. } | Self::FiniteField { factors, .. } => factors.integers(),
            Self::Ecpp { q, .. } => vec![q],
            Self::LucasLehmer { .. } | Self::Aprcl { .. } => Vec::new(),
            Self::AksClassic { .. } | Self::Aks { .. } | Self::AksKummer { .. } => Vec::new(),
        }
    }
}

/// What every version of the format has.
#[derive(serde::Deserialize)]
struct Header {
    format: String,
    version: u64,
}

impl Certificate {
    /// A certificate with no `meta`.
    pub fn new(claim: Claim, steps: Vec<Step>) -> Self {
        let meta = BTreeMap::new();
        Self { claim, steps, meta }
    }

    /// Reads strict UTF-8 JSON, within the limits. Checks no mathematics.
    pub fn from_json(bytes: &[u8]) -> Result<Self, ReadError> {
        let read = json::parse(bytes).and_then(|tree| object(tree, Self::from_fields));
        read.map_err(|why| match serde_json::from_slice(bytes) {
            Ok(Header { format, version }) if format == FORMAT && version > VERSION => {
                ReadError("the format's version is above 1: a newer verifier is needed".into())
            }
            _ => ReadError(why),
        })
    }

    fn from_fields(fields: &mut Fields) -> Read<Self> {
        if String::take(fields, "format")? != FORMAT {
            return Err(format!("the `format` is not \"{FORMAT}\""));
        }
        let is_one = |value: &Json| matches!(value, Json::Number(VERSION));
        let is_version = |(name, value): &_| name == "version" && is_one(value);
        let version = fields.iter().position(is_version);
        fields.remove(version.ok_or("the `version` is not the number 1")?);
        let (claim, steps) = (Claim::take(fields, "claim")?, Vec::take(fields, "steps")?);
        let meta = optional(fields, "meta")?.unwrap_or_default();
        let certificate = Self { claim, steps, meta };
        limits::check(&certificate).map_err(|refusal| refusal.to_string())?;
        Ok(certificate)
    }

    /// The file's text, indented and ending in a newline.
    pub fn to_json(&self) -> String {
        let mut fields = vec![
            FORMAT.to_string().field("format"),
            ("version".into(), Json::Number(VERSION)),
            self.claim.field("claim"),
            self.steps.field("steps"),
        ];
        fields.extend((!self.meta.is_empty()).then(|| self.meta.field("meta")));
        serde_json::to_string_pretty(&Json::Object(fields)).expect("every key is a string") + "\n"
    }
}
