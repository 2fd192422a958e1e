//! Tells a file's format from its content, or says what else it seems to be.

use super::error::{Result, unreadable};
use super::text::{is_digits, lines};
use super::{flint, gp, mpu, primo};

pub enum Syntax {
    Json,
    Primo,
    Pari,
    Mpu,
    Flint,
}

/// Beginnings of files that people mistake for certificates.
const LOOKALIKES: &[(&[u8], &str)] = &[
    (
        b"[PRIMO - Certification Report]",
        "a Primo report (.cr), which holds no proof; the certificate is the .out file",
    ),
    (
        b"[PRIMO",
        "a Primo file other than a certificate, or one that is cut off",
    ),
    (
        b"[MPU",
        "a Math::Prime::Util certificate with a damaged or cut-off header",
    ),
    (b"[Candidate]", "a Primo input file, which holds no proof"),
    (
        b"age-encryption.org/",
        "encrypted with age; decrypt it first",
    ),
    (b"-----BEGIN AGE", "encrypted with age; decrypt it first"),
    (
        b"-----BEGIN ",
        "a PEM key or X.509 certificate, not a primality certificate",
    ),
    (
        b"ssh-",
        "an OpenSSH public key, not a primality certificate",
    ),
    (b"PK\x03\x04", "a zip archive; unpack it first"),
    (b"7z\xbc\xaf", "a 7z archive; unpack it first"),
    (b"BZh", "compressed with bzip2; unpack it first"),
    (b"\xfd7zXZ", "compressed with xz; unpack it first"),
    (b"\x28\xb5\x2f\xfd", "compressed with zstd; unpack it first"),
    (b"%PDF", "a PDF document"),
    (b"{\\rtf", "an RTF document; save it as plain text"),
    (
        b"<",
        "HTML or XML, perhaps a web page saved in place of the certificate",
    ),
    (
        b"[1]\n N = ",
        "PARI's export for people, which cannot be checked; save the vector itself",
    ),
];

pub fn syntax(bytes: &[u8]) -> Result<Syntax> {
    let start = bytes.trim_ascii_start();
    let seems = |what| Err(unreadable(format!("the file seems to be {what}")));
    let has_line = |header| lines(bytes).any(|(_, line)| line == header);
    if start.is_empty() {
        return Err(unreadable("the file is empty"));
    } else if start.starts_with(primo::HEADER) {
        return Ok(Syntax::Primo);
    } else if start.starts_with(flint::HEADER) {
        return Ok(Syntax::Flint);
    } else if start.starts_with(b"{") && !start.starts_with(b"{\\") {
        return Ok(Syntax::Json);
    } else if start.get(257..262) == Some(b"ustar") {
        return seems("a tar archive; unpack it first");
    } else if has_line(mpu::HEADER) {
        // This format allows any text before its header.
        return Ok(Syntax::Mpu);
    }
    if let Some((_, what)) = LOOKALIKES.iter().find(|(head, _)| start.starts_with(head)) {
        seems(*what)
    } else if has_line(primo::HEADER) {
        seems("a Primo certificate with other text before its header; remove that text")
    } else if is_list_of_numbers(bytes) {
        seems("a CM checkpoint (.cert1, .cert2) or another list of numbers, which holds no proof")
    } else if gp::starts_like_value(start) {
        Ok(Syntax::Pari)
    } else if start.iter().take(1024).any(|&byte| byte == 0) {
        seems("binary data, not a primality certificate")
    } else {
        seems(
            "text in no known certificate format (primeproof, Primo, PARI/GP, Math::Prime::Util, CM, FLINT)",
        )
    }
}

/// Several lines that each begin with a number, which may be a timing such as `1.5`.
fn is_list_of_numbers(bytes: &[u8]) -> bool {
    let is_numeric = |(_, line): (usize, &[u8])| {
        let parts = line.split(|byte| b" \t.-".contains(byte));
        parts.filter(|part| !part.is_empty()).all(is_digits)
    };
    lines(bytes).nth(1).is_some() && lines(bytes).take(4).all(is_numeric)
}
