//! Reading. Each format's module parses the whole file first, so that a wrong shape is never
//! taken for a false proof, and then hands its steps to the rules that all formats share.

mod budget;
mod detect;
mod error;
mod flint;
mod gp;
mod mpu;
mod pari;
mod primo;
mod proof;
mod rules;
mod text;
mod witness;

pub use error::{ImportError, ImportErrorKind};

use crate::decode;
use budget::Budget;
use detect::Syntax;
use error::{Result, unreadable};
use primeproof_verifier::{Certificate, MAX_FILE_BYTES, Refusal};
use std::fmt;
use std::time::Instant;

/// The format that a certificate was read from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Source {
    /// Our own format.
    Json,
    /// Primo's format with this number. CM and PARI/GP write format 4 too.
    Primo(u8),
    /// A PARI/GP vector or bare integer. CM and FLINT write the vector too.
    Pari,
    /// Math::Prime::Util.
    Mpu,
    /// FLINT's text.
    Flint,
}

impl fmt::Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Json => f.write_str("primeproof JSON"),
            Self::Primo(format) => write!(f, "Primo format {format}"),
            Self::Pari => f.write_str("PARI/GP"),
            Self::Mpu => f.write_str("Math::Prime::Util"),
            Self::Flint => f.write_str("FLINT"),
        }
    }
}

/// A file translated into our steps. Nothing is proved until the verifier accepts it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Imported {
    /// What to hand to the verifier.
    pub certificate: Certificate,
    /// The format of the file.
    pub source: Source,
    /// Where each step stands in a foreign file.
    places: Vec<String>,
}

impl Imported {
    /// Where the step with this index stands in the file, such as `step [12]`.
    pub fn place(&self, step: usize) -> String {
        let own = || format!("step {}", step + 1);
        self.places.get(step).cloned().unwrap_or_else(own)
    }

    /// The verifier's refusal of this certificate, pointing into the file that it came from.
    pub fn explain(&self, refusal: &Refusal) -> String {
        match refusal {
            Refusal::Step { index, condition } if self.source != Source::Json => {
                failure(&self.place(*index), condition)
            }
            _ => refusal.to_string(),
        }
    }
}

/// The verifier states the condition that should hold, in the letters of our own step.
fn failure(place: &str, condition: &str) -> String {
    format!("{place} fails the condition: {condition}")
}

/// Reads a certificate in any known format, which is told from the content. The bytes go through
/// [`decode`] first. Some formats leave witnesses to be searched for; `deadline` ends the search.
pub fn read(bytes: &[u8], deadline: Option<Instant>) -> Result<Imported> {
    if bytes.len() > MAX_FILE_BYTES {
        return Err(unreadable("the file is larger than the limit of 1 GiB"));
    }
    let bytes = decode(bytes).map_err(unreadable)?;
    let reader = match detect::syntax(&bytes)? {
        Syntax::Json => {
            return Ok(Imported {
                certificate: Certificate::from_json(&bytes).map_err(unreadable)?,
                source: Source::Json,
                places: Vec::new(),
            });
        }
        Syntax::Primo => primo::read,
        Syntax::Pari => pari::read,
        Syntax::Mpu => mpu::read,
        Syntax::Flint => flint::read,
    };
    reader(&bytes, &Budget::new(bytes.len(), deadline))
}
