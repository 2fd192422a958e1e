//! How a proof can end. No text here ever holds digits of the number.

use primeproof_verifier::Certificate;
use std::fmt;
use std::path::PathBuf;

/// What was found out about a claim.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// The claim holds.
    Proved(Certificate),
    /// A number that the claim calls prime is composite.
    Composite {
        /// A `composite` claim with its evidence. It is as secret as the number.
        certificate: Certificate,
        /// Which number that is.
        part: Part,
    },
    /// The number is below 2.
    NotPrime,
    /// The claim is false for another reason than a composite number.
    Invalid(String),
    /// Time ran out, or the method cannot settle the number. The text says what to try.
    Undecided(String),
}

/// One of the numbers that a claim calls prime.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Part {
    /// The claim's `n`, or `p` of a group.
    Number,
    /// `(n-1)/2` of a safe prime.
    Half,
    /// `q` of a group.
    Order,
    /// The prime of an RSA modulus at this index, counted from 0.
    RsaPrime(usize),
}

/// Why the work could not be done.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// The cancel flag was set. Progress was saved if there is a checkpoint folder.
    Cancelled,
    /// The options do not fit each other or the number.
    Usage(String),
    /// The number or its proof is past a limit of the certificate format.
    Limit(String),
    /// A checkpoint or its folder cannot be used.
    Checkpoint {
        /// The file or folder.
        path: PathBuf,
        /// What is wrong with it, and what to do.
        problem: String,
    },
    /// The threads could not be started.
    Threads(String),
    /// The prover went wrong, through a bug or faulty hardware. Nothing follows about the number.
    Internal(String),
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Cancelled => f.write_str("interrupted"),
            Self::Usage(text) | Self::Limit(text) => f.write_str(text),
            Self::Checkpoint { path, problem } => write!(f, "checkpoint {path:?} {problem}"),
            Self::Threads(text) => write!(f, "cannot start the threads: {text}; ask for fewer"),
            Self::Internal(text) => write!(f, "internal error, please report it: {text}"),
        }
    }
}

impl std::error::Error for Error {}
