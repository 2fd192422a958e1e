//! The readers, the writers and `decode`, through the public interface.

mod decoding;
mod exports;
mod false_proofs;
mod limits;
mod mutations;
mod shapes;

use primeproof_formats::{ImportErrorKind, read};
use primeproof_verifier::{Options, verify};
use rug::Integer;

/// True certificates that hold every kind of step of every format.
const SAMPLES: [&str; 7] = [
    "primo2.out",
    "primo3.out",
    "primo4.out",
    "pari-ecpp.gp",
    "pari-n-minus-1.gp",
    "mpu.cert",
    "flint.txt",
];

fn data(name: &str) -> String {
    let path = format!("{}/../../tests/data/{name}", env!("CARGO_MANIFEST_DIR"));
    std::fs::read_to_string(path).unwrap()
}

fn sample(name: &str) -> String {
    data(&format!("foreign/{name}"))
}

/// A sample with the first `from` replaced.
fn edited(name: &str, from: &str, to: &str) -> String {
    let text = sample(name);
    assert!(text.contains(from), "{name} has no {from}");
    text.replacen(from, to, 1)
}

fn mpu(subject: impl std::fmt::Display, blocks: &str) -> String {
    format!("[MPU - Primality Certificate]\nVersion 1.0\n\nProof for:\nN {subject}\n\n{blocks}\n")
}

#[derive(Debug, PartialEq)]
enum Verdict {
    Proved(Integer),
    Invalid(String),
    Error(String),
}

fn audit(file: impl AsRef<[u8]>) -> Verdict {
    match read(file.as_ref(), None) {
        Ok(imported) => match verify(&imported.certificate, &Options::default()) {
            Ok(_) => Verdict::Proved(imported.certificate.claim.n().clone()),
            Err(refusal) => Verdict::Invalid(imported.explain(&refusal)),
        },
        Err(error) if error.kind() == ImportErrorKind::Invalid => {
            Verdict::Invalid(error.to_string())
        }
        Err(error) => Verdict::Error(error.to_string()),
    }
}

#[track_caller]
fn proved(file: impl AsRef<[u8]>) -> Integer {
    match audit(file) {
        Verdict::Proved(n) => n,
        other => panic!("not proved: {other:?}"),
    }
}

#[track_caller]
fn assert_invalid(file: impl AsRef<[u8]>, words: &str) {
    let verdict = audit(file);
    let fits = matches!(&verdict, Verdict::Invalid(reason) if reason.contains(words));
    assert!(fits, "wanted invalid with {words:?}, got {verdict:?}");
}

#[track_caller]
fn assert_error(file: impl AsRef<[u8]>, words: &str) {
    let verdict = audit(file);
    let fits = matches!(&verdict, Verdict::Error(reason) if reason.contains(words));
    assert!(fits, "wanted an error with {words:?}, got {verdict:?}");
}
