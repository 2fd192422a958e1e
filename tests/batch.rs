//! `prove --batch`, and `verify` against a `moduli` file.

use crate::support::{Run, Sandbox};

const LIST: &str = "97\n2^127-1\n0xfff1\n";
/// Three safe primes, as OpenSSH lists them.
const MODULI: &str = "\
# Time Type Tests Tries Size Generator Modulus
20240101000000 2 6 100 9 2 3FB
20240101000000 2 6 100 10 5 7F7
20240101000000 2 6 100 19 2 F44DB
";

fn column(run: &Run, field: &str) -> Vec<String> {
    let text = |value: &serde_json::Value| value.as_str().map_or(value.to_string(), str::to_owned);
    run.verdicts()
        .iter()
        .map(|verdict| text(&verdict[field]))
        .collect()
}

fn prove(s: &Sandbox, flags: &str) -> Run {
    s.shell(&format!(
        "primeproof prove --batch list -o out --json {flags}"
    ))
}

#[test]
fn every_line_is_tried_and_gets_its_own_verdict() {
    let s = Sandbox::new();
    s.write("list", "97\n\n12x\n561\n1\n97\n2^89-1\n");
    let run = prove(&s, "").exits(1);
    assert_eq!(
        column(&run, "verdict"),
        [
            "proved",
            "error",
            "composite",
            "not-prime",
            "proved",
            "proved"
        ]
    );
    assert_eq!(column(&run, "line"), ["1", "3", "4", "5", "6", "7"]);
    s.verifier(&[&column(&run, "file")[0], "--n", "97"])
        .exits(0);
    s.primeproof(&["verify", "out"])
        .says("3 files: 2 proved, 1 composite");
    assert_eq!(
        column(&prove(&s, "").exits(1), "verdict"),
        column(&run, "verdict")
    );
}

#[test]
fn a_second_run_skips_what_is_proved_but_trusts_no_file() {
    let s = Sandbox::new();
    s.write("list", LIST);
    let files = column(&prove(&s, "").exits(0), "file");
    s.write("list", format!("101\n{LIST}"));
    assert_eq!(
        column(&prove(&s, "").exits(0), "skipped"),
        ["null", "true", "true", "true"]
    );

    s.write(&files[0], s.read(&files[1]));
    s.write(&files[2], "{");
    let run = prove(&s, "").exits(2).says("--force");
    assert_eq!(
        column(&run, "verdict"),
        ["proved", "error", "proved", "error"]
    );
    assert_eq!(s.read(&files[2]), b"{");
    prove(&s, "--force").exits(0);
    s.primeproof(&["verify", "out"]).exits(0).says("4 proved");
}

#[test]
fn a_list_is_read_however_it_was_saved() {
    let s = Sandbox::new();
    s.write("plain", LIST);
    s.write("list", LIST);
    let expected = column(&prove(&s, ""), "n");
    for save in [
        r"printf '\xef\xbb\xbf'; cat plain",
        r"sed 's/$/\r/' plain",
        r"tr '\n' '\r' < plain",
        "iconv -t UTF-16 plain",
        "iconv -t UTF-16BE plain",
        "gzip < plain",
        "echo Primes; echo; cat plain",
        "echo 'sep=;'; cat plain",
        "echo '```text'; cat plain; echo '```'",
        r"printf '# caf\xe9\n'; sed 's/$/  # a note/' plain",
    ] {
        s.shell(&format!("({save}) > list")).exits(0);
        assert_eq!(column(&prove(&s, "").exits(0), "n"), expected, "{save}");
    }
}

#[test]
fn no_line_that_may_be_a_number_is_skipped_in_silence() {
    let s = Sandbox::new();
    s.write("list", "prime\nabout 97\nNaN\n101\n#DIV/0!\n１０３\n");
    let run = prove(&s, "")
        .exits(2)
        .says("up to line 2")
        .says("ASCII digits");
    assert_eq!(
        column(&run, "verdict"),
        ["error", "proved", "error", "error"]
    );
}

#[test]
fn a_secret_list_leaves_no_digits_in_names_or_verdicts() {
    let s = Sandbox::new();
    s.write("list", "2^127-1\n");
    let run = prove(&s, "--secret").exits(0).omits("17014").omits("05727");
    assert_eq!(
        (s.mode("out"), s.mode(&column(&run, "file")[0])),
        (0o700, 0o600)
    );
}

#[test]
fn each_modulus_needs_a_valid_proof() {
    let s = Sandbox::new();
    s.write("list", MODULI);
    let files = column(&prove(&s, "").exits(0), "file");
    let verify = || s.primeproof(&["verify", "out", "--key", "list", "--json"]);
    assert_eq!(column(&verify().exits(0), "file"), files);
    s.primeproof(&["verify", &files[1], "--key", "list"])
        .exits(0);

    s.shell(&format!("primeproof prove 2039 -o {} --force", files[1]))
        .exits(0);
    let run = verify().exits(1).says("left out");
    assert_eq!(column(&run, "verdict"), ["proved", "invalid", "proved"]);
    assert_eq!(column(&run, "n")[1], "2039");
    s.primeproof(&["verify", &files[1], "--key", "list"])
        .exits(1);
}
