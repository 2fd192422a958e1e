//! `prove` and `test` on single numbers: verdicts, exit codes, and where things are written.

use crate::support::{PRIMEPROOF, Sandbox};
use serde_json::Value;

const M127: &str = "170141183460469231731687303715884105727";

#[test]
fn each_form_of_a_number_is_proved_and_rechecked() {
    let s = Sandbox::new();
    s.write("n.txt", format!("{M127}\n"));
    for form in [
        M127,
        "0x7fffffffffffffffffffffffffffffff",
        "2^127-1",
        "@n.txt",
        "-",
        "@-",
    ] {
        let args = ["prove", form, "--json", "--force", "-o", "c"];
        let verdict = s
            .run(s.command(PRIMEPROOF).args(args), M127)
            .exits(0)
            .verdict();
        assert_eq!(verdict["verdict"], "proved");
        assert_eq!(verdict["claim"], "prime");
        assert_eq!(verdict["n"], M127);
        assert_eq!(verdict["file"], "c");
        assert_eq!(verdict.get("reason"), None);
        s.verifier(&["c", "--n", M127]).exits(0);
    }
}

#[test]
fn without_a_file_the_certificate_alone_takes_standard_output() {
    let s = Sandbox::new();
    for output in ["", "-o -", "-o /dev/stdout"] {
        let run = s.shell(&format!(
            "primeproof prove 2^127-1 --json {output} | primeproof-verify -"
        ));
        let verdict: Value = serde_json::from_str(&run.exits(0).stderr).unwrap();
        assert_eq!(verdict["verdict"], "proved");
        assert_eq!(verdict.get("file"), None);
    }
    assert!(s.files().is_empty());
}

#[test]
fn on_a_terminal_each_certificate_gets_a_new_file() {
    let s = Sandbox::new();
    for name in ["proof-127-bits.json", "proof-127-bits-2.json"] {
        s.terminal("primeproof prove 2^127-1", "")
            .exits(0)
            .says(name)
            .omits("steps");
        s.verifier(&[name]).exits(0);
    }
}

#[test]
fn a_composite_gets_evidence_and_exit_code_1() {
    let s = Sandbox::new();
    for (n, format) in [("561", "json"), ("2^257-1", "json"), ("341", "primo")] {
        let run = s.primeproof(&[
            "prove", n, "--json", "--format", format, "-o", "c", "--force",
        ]);
        let verdict = run.exits(1).verdict();
        assert_eq!(verdict["verdict"], "composite");
        assert!(verdict["reason"].is_string());
        assert_eq!(
            s.verifier(&["c", "--json"]).exits(1).verdict()["verdict"],
            "composite"
        );
    }
}

#[test]
fn numbers_below_two_are_not_prime_and_get_no_file() {
    let s = Sandbox::new();
    for n in ["0", "1", "-7", "2-9"] {
        let proved = s.primeproof(&["prove", n, "--json", "-o", "c"]);
        assert_eq!(proved.exits(1).verdict()["verdict"], "not-prime");
        assert_eq!(
            s.primeproof(&["test", n, "--json"]).exits(1).verdict()["verdict"],
            "not-prime"
        );
    }
    assert!(s.files().is_empty());
}

#[test]
fn a_safe_prime_needs_its_half_to_be_prime() {
    let s = Sandbox::new();
    let safe = s.primeproof(&["prove", "--safe", "1019", "--json", "-o", "a"]);
    assert_eq!(safe.exits(0).verdict()["claim"], "safe-prime");
    s.primeproof(&["prove", "--safe", "1009", "-o", "b"])
        .exits(1)
        .says("1009 is not a safe prime");
}

#[test]
fn a_skipped_check_is_admitted() {
    let s = Sandbox::new();
    s.primeproof(&["prove", "2^89-1", "--no-check"])
        .exits(0)
        .says("not checked");
    s.primeproof(&["prove", "2^89-1"])
        .exits(0)
        .omits("not checked");
    let run = s.primeproof(&["prove", "2^89-1", "--no-check", "--json", "-o", "c"]);
    assert_eq!(run.verdict()["checked"], false);
}

#[test]
fn what_is_not_settled_is_undecided_and_gets_no_file() {
    let s = Sandbox::new();
    for flags in [
        ["1009", "--method", "lucas-lehmer"],
        ["2^3021377-1", "--timeout", "0.05"],
    ] {
        let run = s.primeproof(&[&["prove", "--json", "-o", "c"], &flags[..]].concat());
        assert_eq!(run.exits(3).verdict()["verdict"], "undecided");
    }
    assert!(s.files().is_empty());
}

#[test]
fn a_test_never_says_proved() {
    let s = Sandbox::new();
    let verdict = |args: &str| {
        let run = s.shell(&format!("primeproof test --json {args}"));
        (
            run.verdict()["verdict"].as_str().unwrap().to_owned(),
            run.code,
        )
    };
    let (passes, fails) = (
        ("probable-prime".to_owned(), 0),
        ("composite".to_owned(), 1),
    );
    assert_eq!(verdict("2^127-1"), passes);
    assert_eq!(verdict("341 --method fermat --base 2"), passes);
    assert_eq!(verdict("2047 --method miller-rabin --base 2"), passes);
    assert_eq!(
        verdict("2047 --method miller-rabin --base 2 --base 3"),
        fails
    );
    assert_eq!(verdict("341"), fails);
    assert_eq!(verdict("2047"), fails);
}

#[test]
fn the_thread_count_does_not_change_the_bytes() {
    let s = Sandbox::new();
    for n in ["2^255-19", "2^512+75", "3*2^534+1"] {
        let proof = |threads| {
            s.primeproof(&["prove", n, "--threads", threads])
                .exits(0)
                .stdout
        };
        let alone = proof("1");
        assert!(alone == proof("2") && alone == proof("7"), "{n}");
    }
}

#[test]
fn a_small_proof_needs_no_second_thread() {
    // No thread can be given a stack of this size.
    let prove = |n| {
        Sandbox::new().shell(&format!(
            "RUST_MIN_STACK=$((1 << 60)) primeproof prove {n} --threads 2"
        ))
    };
    prove("2^255-19").exits(0);
    prove("2^1024+643")
        .exits(2)
        .says("cannot start the threads");
}
