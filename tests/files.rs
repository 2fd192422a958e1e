//! Files are written whole or not at all, and never over something that must be kept.

use crate::bad_input::ENDLESS;
use crate::support::Sandbox;

/// A toy RSA key: 3233 is 61 times 53.
const KEY: &str = r#"{"kty": "RSA", "n": "DKE", "e": "EQ", "d": "AZ0", "p": "PQ", "q": "NQ"}"#;

#[test]
fn an_existing_file_is_replaced_only_by_force_and_only_by_a_result() {
    let s = Sandbox::new();
    s.write("c", "mine");
    s.shell("primeproof prove 97 -o c").exits(2).says("--force");
    s.shell("primeproof prove 1009 --method lucas-lehmer -o c --force")
        .exits(3);
    assert_eq!(s.read("c"), b"mine");
    s.shell("primeproof prove 97 -o c --force && primeproof-verify c")
        .exits(0);
    assert_eq!(s.files(), ["c"]);
}

#[test]
fn no_input_is_overwritten_under_any_of_its_names() {
    let s = Sandbox::new();
    s.write("key", KEY);
    s.write("n", "97");
    s.shell("ln -s key soft && ln key hard && primeproof prove 97 -o c")
        .exits(0);
    let contents = || ["key", "n", "c"].map(|name| s.read(name));
    let before = contents();
    for line in [
        "prove --key key -o key",
        "prove --key key -o ./soft",
        "prove --key soft -o hard",
        "prove --key - -o key < key",
        "prove --key key -o /dev/fd/3 3>> key",
        "prove --key key -o - >> key",
        "prove @n -o n",
        "prove 97 --passphrase-file n -o n",
        "convert c --format mpu -o c",
    ] {
        s.shell(&format!("primeproof {line} --force"))
            .exits(2)
            .says("never overwritten");
        assert_eq!(contents(), before, "{line}");
    }
}

#[test]
fn a_secret_file_is_private_whatever_was_there() {
    let s = Sandbox::new();
    s.write("key", KEY);
    s.shell("umask 0; touch old; echo 97 > n; primeproof prove 97 -o public")
        .exits(0);
    assert_eq!(s.mode("public"), 0o666);
    for (line, file) in [
        ("--secret @n -o new", "new"),
        ("--secret @n -o old --force", "old"),
        ("97 -o new --force", "new"),
        ("--secret @n > redirected", "redirected"),
        ("--key key", "key.proof.json"),
        ("--key <(cat key) > piped", "piped"),
    ] {
        s.shell(&format!(
            "umask 0; primeproof prove {line} && primeproof-verify {file}"
        ))
        .exits(0);
        assert_eq!(s.mode(file), 0o600, "{line}");
    }
}

#[test]
fn a_secret_proof_never_reaches_a_terminal() {
    let s = Sandbox::new();
    s.write("n", "2^127-1");
    for output in ["-", "/dev/stdout", "/dev/tty"] {
        let run = s.terminal(&format!("primeproof prove --secret @n -o {output}"), "");
        run.exits(2).says("terminal").omits("1701411");
    }
    s.terminal("primeproof prove --secret @n", "")
        .exits(0)
        .omits("1701411");
    assert_eq!(s.mode("proof-127-bits.json"), 0o600);
}

#[test]
fn links_pipes_and_devices_stay_what_they_are() {
    let s = Sandbox::new();
    s.shell("touch target; ln -s target link; ln -s gone lost; mkfifo pipe")
        .exits(0);
    s.shell("primeproof prove 97 -o link").exits(2);
    s.shell("primeproof prove 97 -o link --force && test -L link && primeproof-verify target")
        .exits(0);
    s.shell("primeproof prove 97 -o lost --force")
        .exits(2)
        .says("link to nothing");
    s.shell("primeproof prove 97 -o pipe & primeproof-verify pipe && wait $! && test -p pipe")
        .exits(0);
    s.shell("primeproof prove 97 -o /dev/null && test -c /dev/null")
        .exits(0);
}

#[test]
fn a_full_disk_is_an_error_and_leaves_no_part_of_a_file() {
    let s = Sandbox::new();
    s.write("old", "mine");
    let limited = |blocks, line: &str| {
        s.shell(&format!(
            "trap '' XFSZ; ulimit -f {blocks}; primeproof {line}"
        ))
    };
    limited(0, &format!("prove {ENDLESS} -o c"))
        .exits(2)
        .says("cannot write");
    limited(1, "prove 2^2203-1 -o old --force")
        .exits(2)
        .says("cannot write");
    s.shell("primeproof prove 97 -o /dev/full")
        .exits(2)
        .says("No space");
    s.shell("primeproof prove 97 > /dev/full")
        .exits(2)
        .says("No space");
    assert_eq!(
        (s.files(), s.read("old")),
        (vec!["old".to_owned()], b"mine".to_vec())
    );
}

#[test]
fn a_read_only_folder_is_found_before_the_work() {
    // Not even root can make a file here.
    Sandbox::new()
        .primeproof(&["prove", ENDLESS, "-o", "/sys/c"])
        .exits(2)
        .says("cannot write");
}
