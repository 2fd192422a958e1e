//! The trusted core of primeproof: the certificate types and every check.
#![forbid(unsafe_code)]

mod certificate;

pub use certificate::{Certificate, Claim, Evidence, Pair, Step, Witness};
