//! The trusted core of primeproof: the certificate types and every check.
//!
//! A [`Certificate`] is only data. [`verify`] alone turns it into a [`Verified`].
//! `docs/certificate.md` states every condition that is checked here.
//!
//! ```
//! use primeproof_verifier::{Certificate, Options, verify};
//!
//! let text = br#"{
//!     "format": "primeproof",
//!     "version": 1,
//!     "claim": {"type": "prime", "n": "618970019642690137449562111"},
//!     "steps": [{"type": "lucas-lehmer", "n": "618970019642690137449562111"}]
//! }"#;
//! let certificate = Certificate::from_json(text)?;
//! let verified = verify(&certificate, &Options::default())?;
//! assert_eq!(verified.claim().kind(), "prime");
//! assert_eq!(verified.claim().n().significant_bits(), 89);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
#![forbid(unsafe_code)]

mod certificate;
mod claims;
mod fields;
mod json;
mod limits;
mod numbers;
mod refusal;
mod ring;
mod steps;
mod verify;
mod work;

pub use certificate::{Certificate, Claim, Evidence, Pair, Step, Witness};
pub use limits::{MAX_DIGITS, MAX_FILE_BYTES, MAX_INTEGERS};
pub use refusal::{ReadError, Refusal};
pub use verify::{Verified, check_links, check_step, verify};
pub use work::Options;
