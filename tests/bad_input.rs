//! Wrong usage and unreadable input: one line that names the cause, exit code 2, and no file.

use crate::support::Sandbox;

/// It would take days, so a test that uses it ends only if the fault is found before the work.
pub const ENDLESS: &str = "2^3021377-1";

#[test]
fn each_fault_gets_one_line_that_names_it() {
    let s = Sandbox::new();
    s.write("empty", "");
    s.write("cut.json", r#"{"format": "primeproof", "version": 1, "cla"#);
    s.write("broken.pem", "-----BEGIN PRIVATE KEY-----\nMIIE\n");
    let before = s.files();
    for (line, cause) in [
        ("prove -o c", "no number"),
        ("prove '' -o c", "the number"),
        ("prove twelve -o c", "the number"),
        ("prove empty -o c", "@FILE"),
        ("prove @missing -o c", "No such file"),
        ("prove @broken.pem -o c", "--key"),
        ("prove @. -o c", "directory"),
        ("prove 1 000 003 -o c", "quotes"),
        ("prove --key broken.pem", "broken.pem"),
        ("prove --key empty", "empty"),
        ("prove 7 --key broken.pem", "cannot be used with"),
        ("prove 7 -o c --method guess", "pocklington"),
        ("prove 7 -o c --threads 0", "--threads"),
        ("prove 7 -o c --timeout -1", "--timeout"),
        ("prove 7 -o c --timeout nan", "--timeout"),
        ("prove 7 -o c --jsno", "--jsno"),
        ("prove 1009 -o c --factor 11", "neither n-1 nor n+1"),
        ("prove - -o c --factor - <<< 7", "twice"),
        ("prove ENDLESS -o nowhere/c", "nowhere does not exist"),
        ("prove ENDLESS -o .", "folder"),
        ("prove ENDLESS -o new/", "folder"),
        ("prove ENDLESS -o empty", "--force"),
        ("prove ENDLESS -o empty/c", "Not a directory"),
        ("prove ENDLESS -o c --recipient nobody", "--recipient"),
        ("prove ENDLESS -o c --safe --format pari", "safe-prime"),
        (
            "prove ENDLESS -o c --passphrase-file missing",
            "passphrase file",
        ),
        ("prove --batch empty -o d", "no number"),
        ("prove --batch broken.pem -o d", "--key"),
        ("prove --batch empty -o -", "folder"),
        ("verify", "PATH"),
        ("verify cut.json", "cut.json"),
        ("verify missing", "No such file"),
        ("verify cut.json --n twelve", "--n"),
        ("convert cut.json -o c", "--format"),
        ("test 7 --base 2", "base"),
        ("proove 7", "'prove'"),
    ] {
        let line = format!("primeproof {}", line.replace("ENDLESS", ENDLESS));
        let run = s.shell(&line).exits(2).says(cause);
        assert!(
            run.stderr.starts_with("error: ") && run.output().lines().count() == 1,
            "{line}: {run:#?}"
        );
        if !line.ends_with("-o -") {
            let verdict = s
                .shell(&format!("{line} --json"))
                .exits(2)
                .says(cause)
                .verdict();
            assert_eq!(verdict["verdict"], "error", "{line}");
            assert!(verdict["reason"].is_string(), "{line}");
        }
        assert_eq!(s.files(), before, "{line}");
    }
}

#[test]
fn a_secret_in_the_wrong_place_is_not_echoed() {
    let s = Sandbox::new();
    for line in [
        "prove --secret 7 #",
        "prove 7 #",
        "prove --secret 7 4105727",
        "prove --secret #x",
        "prove --secret -#+1",
        "prove --secret @#",
        "prove --secret#",
        "prove --secret=#",
        "prove --key #",
        "prove 7 --method #",
        "prove 7 --threads #",
        "prove 7 --factor #",
        "prove 7 --passphrase-file 4105727",
        "prove 7 --recipient AGE-SECRET-KEY-1#",
        "prove 7 --identity AGE-SECRET-KEY-1#",
        "prove --key $'key\\n#'",
        "test 7 --rounds #",
        "verify #",
        "#",
    ] {
        let line = line.replace('#', "170141183460469231731687303715884105727");
        s.shell(&format!("primeproof {line}"))
            .exits(2)
            .omits("4105727");
        s.shell(&format!("primeproof {line} --json"))
            .exits(2)
            .omits("4105727");
    }
}

#[test]
fn arguments_that_are_not_text_are_no_trouble() {
    let s = Sandbox::new();
    s.shell(r"primeproof prove $'\xff7'").exits(2);
    s.shell(r"primeproof prove 7 -o $'\xff' && primeproof verify $'\xff' --json")
        .exits(0);
}
