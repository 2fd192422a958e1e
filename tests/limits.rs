//! Input past a limit is refused with exit code 2, in little memory and little processor time.

use crate::support::Sandbox;

fn refuses(s: &Sandbox, arguments: &str) {
    // Each takes a small part of these ten seconds; without its limit, hours.
    let line = format!("ulimit -v 2000000 -t 10; primeproof {arguments}");
    let run = s.shell(&line).exits(2);
    assert!(run.output().len() < 500, "{arguments}");
}

#[test]
fn runaway_expressions_are_refused() {
    let s = Sandbox::new();
    s.write(
        "brackets",
        format!("{}7{}", "(".repeat(200_000), ")".repeat(200_000)),
    );
    s.write("digits", "7".repeat(30_000_000));
    s.write("fewer", "7".repeat(10_000_000));
    for number in [
        "'9^9^9^9'",
        "'(10^12)!+1'",
        "'(10^12)#+1'",
        "7/2",
        "@brackets",
        "@digits",
        "@fewer",
        "@/dev/zero",
    ] {
        refuses(&s, &format!("prove {number}"));
        refuses(&s, &format!("test {number}"));
    }
    refuses(&s, "prove --batch digits -o out");
    refuses(&s, "verify digits");
}

#[test]
fn runaway_files_are_refused() {
    let s = Sandbox::new();
    let claim = format!(r#"{{"type": "prime", "n": "{}"}}"#, "7".repeat(30_000_000));
    s.write(
        "integer",
        format!(r#"{{"format": "primeproof", "version": 1, "claim": {claim}, "steps": []}}"#),
    );
    s.write("brackets", "[".repeat(200_000));
    s.shell("head -c 1M /dev/zero | gzip > one; truncate -s 3G huge")
        .exits(0);
    s.write("bomb", s.read("one").repeat(4096));
    for file in ["integer", "brackets", "bomb", "huge"] {
        refuses(&s, &format!("verify {file}"));
        refuses(&s, &format!("prove --key {file}"));
    }
    refuses(&s, "prove --batch bomb -o out");
    refuses(&s, "prove @bomb");
}
