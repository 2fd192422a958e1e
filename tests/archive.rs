//! Encrypted proofs, against the real `age`.

use crate::key_files::made;

const ENCRYPTED_KEY: &str = "openssl genrsa -aes256 -passout file:pass -out key.pem 512
    openssl pkey -in key.pem -passin file:pass -pubout -out public.pem";

#[test]
#[ignore = "needs openssl and age"]
fn peer_age_opens_a_proof_for_its_recipients() {
    let s = made(
        "openssl genrsa -out key.pem 512; for k in one two stranger; do age-keygen -o $k; done",
    );
    let recipients = "--recipient $(age-keygen -y one) --recipient $(age-keygen -y two)";
    s.shell(&format!("primeproof prove --key key.pem {recipients}"))
        .exits(0);
    let proof = "key.pem.proof.json.age";
    assert_eq!(s.mode(proof), 0o600);
    for identity in ["one", "two"] {
        s.shell(&format!(
            "age -d -i {identity} {proof} | primeproof-verify -"
        ))
        .exits(0)
        .says("proved");
        s.primeproof(&["verify", proof, "--identity", identity, "--key", "key.pem"])
            .exits(0);
    }
    s.primeproof(&["verify", proof, "--identity", "one", "--key", "other.pem"])
        .exits(1);
    s.primeproof(&["verify", proof, "--identity", "stranger"])
        .exits(2)
        .says("any identity");
    s.primeproof(&["verify", proof]).exits(2).says("--identity");
    s.primeproof(&["show", proof, "--identity", "one"])
        .exits(0)
        .says("sizes only");
    s.verifier(&[proof]).exits(2).says("age");
}

#[test]
#[ignore = "needs openssl and age"]
fn peer_proofs_that_age_encrypted_are_read() {
    let s = made(
        "age-keygen -o identity; primeproof prove 2^127-1 -o proof
        age -e -i identity -o binary proof; age -e -a -i identity -o armoured proof
        sed 's/$/\\r/' armoured > mailed; sed 's/.*/  & /' armoured > indented
        head -c -1 binary > cut",
    );
    for proof in ["binary", "armoured", "mailed", "indented"] {
        s.primeproof(&["verify", proof, "--identity", "identity", "--n", "2^127-1"])
            .exits(0);
    }
    s.primeproof(&["verify", "cut", "--identity", "identity"])
        .exits(2)
        .says("cut off");
}

#[test]
#[ignore = "needs openssl, ssh-keygen and age"]
fn peer_the_proof_of_an_encrypted_key_takes_its_passphrase() {
    let s = made(&format!(
        "{ENCRYPTED_KEY}; ssh-keygen -q -t rsa -b 1024 -a 2 -N 'correct horse' -f id; echo wrong > wrong"
    ));
    for (key, public) in [("key.pem", "public.pem"), ("id", "id.pub")] {
        let (before, proof) = (s.files(), format!("{key}.proof.json.age"));
        s.primeproof(&["prove", "--key", key])
            .exits(2)
            .says("--passphrase-file");
        s.primeproof(&["prove", "--key", key, "--passphrase-file", "wrong"])
            .exits(2)
            .says("wrong passphrase");
        s.primeproof(&["prove", "--key", key, "--passphrase-file", "pass"])
            .exits(0);
        let new: Vec<_> = s
            .files()
            .into_iter()
            .filter(|file| !before.contains(file))
            .collect();
        assert_eq!(new, [proof.as_str()]);
        s.primeproof(&[
            "verify",
            &proof,
            "--key",
            public,
            "--passphrase-file",
            "pass",
        ])
        .exits(0);
    }
    let proof = "key.pem.proof.json.age";
    s.primeproof(&["verify", proof, "--passphrase-file", "wrong"])
        .exits(2)
        .says("wrong passphrase");
    s.terminal(
        &format!("age -d {proof} | primeproof-verify -"),
        "correct horse\n",
    )
    .exits(0)
    .says("proved");
}

#[test]
#[ignore = "needs openssl"]
fn peer_a_terminal_asks_for_the_passphrase() {
    let s = made(ENCRYPTED_KEY);
    let run = s.terminal("primeproof prove --key key.pem", "a slip\ncorrect horse\n");
    run.exits(0)
        .says("Wrong passphrase")
        .says("key.pem.proof.json.age");
    let verify = "primeproof verify key.pem.proof.json.age --key key.pem";
    let run = s.terminal(verify, "correct horse\n").exits(0);
    assert_eq!(run.stdout.matches("Passphrase for").count(), 1);
}
