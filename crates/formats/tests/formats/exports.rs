//! The writers. The real peers check the same exports in the end-to-end tests.

use crate::*;
use primeproof_formats::{Format, Format::*, write};
use primeproof_verifier::{Certificate, Claim};

fn certificate(text: &str) -> Certificate {
    read(text.as_bytes(), None).unwrap().certificate
}

#[test]
fn each_export_reads_back_to_the_same_claim() {
    for (name, formats) in [
        ("primo3.out", &[Json, Primo, Mpu][..]),
        ("pari-ecpp.gp", &[Json, Primo, Pari, Mpu]),
        ("pari-n-minus-1.gp", &[Json, Pari, Mpu]),
        ("mpu.cert", &[Json, Mpu]),
    ] {
        for &format in formats {
            let export = write(&certificate(&sample(name)), format).unwrap();
            assert_eq!(proved(export), proved(sample(name)), "{name} as {format}");
        }
    }
}

#[test]
fn a_curve_chain_comes_back_as_pari_wrote_it() {
    let vector = sample("pari-ecpp.gp");
    assert_eq!(write(&certificate(&vector), Pari).unwrap(), vector);
}

#[test]
fn small_primes_are_written_without_steps() {
    for format in [Primo, Pari, Mpu] {
        for (text, n) in [
            ("2", 2),
            ("[101, [2, 5]]", 101),
            ("18446744073709551557", u64::MAX - 58),
        ] {
            assert_eq!(proved(write(&certificate(text), format).unwrap()), n);
        }
    }
}

#[test]
fn a_step_that_a_format_cannot_hold_is_named() {
    let mersenne = r#"{"format": "primeproof", "version": 1,
        "claim": {"type": "prime", "n": "618970019642690137449562111"},
        "steps": [{"type": "lucas-lehmer", "n": "618970019642690137449562111"}]}"#;
    for (text, format, words) in [
        (
            sample("primo4.out"),
            Pari,
            "pari format cannot hold step 2 (lucas)",
        ),
        (
            sample("mpu.cert"),
            Primo,
            "primo format cannot hold step 1 (bls)",
        ),
        (
            mersenne.into(),
            Mpu,
            "mpu format cannot hold step 1 (lucas-lehmer)",
        ),
    ] {
        let reason = write(&certificate(&text), format).unwrap_err().to_string();
        assert!(reason.contains(words), "{reason}");
    }
}

#[test]
fn only_json_holds_other_claims() {
    let safe = Certificate::new(Claim::SafePrime { n: 23.into() }, Vec::new());
    assert!(write(&safe, Json).is_ok());
    for format in [Primo, Pari, Mpu] {
        assert!(
            write(&safe, format)
                .unwrap_err()
                .to_string()
                .contains("safe-prime")
        );
    }
}

#[test]
fn every_true_vector_is_written_truly_or_refused() {
    let index = data("vectors/INDEX.tsv");
    let names = index.lines().filter_map(|row| row.split('\t').next());
    let mut written = 0;
    for name in names.filter(|name| name.starts_with("valid/")) {
        let original = certificate(&data(&format!("vectors/{name}")));
        for export in [Primo, Pari, Mpu]
            .map(|format| write(&original, format))
            .into_iter()
            .flatten()
        {
            assert_eq!(proved(export), *original.claim.n(), "{name}");
            written += 1;
        }
    }
    assert!(written > 20);
}

#[test]
fn format_names_parse() {
    for format in [Json, Primo, Pari, Mpu] {
        assert_eq!(format.to_string().parse(), Ok(format));
    }
    assert!("magma".parse::<Format>().is_err());
}
