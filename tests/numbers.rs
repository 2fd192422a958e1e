//! Numbers as people paste them, through each way into the program.

use crate::support::{PRIMEPROOF, Sandbox};

const MERSENNE: &str = "170141183460469231731687303715884105727";

#[test]
fn each_form_is_read_from_an_argument_a_file_and_a_pipe() {
    let s = Sandbox::new();
    let forms = [
        "2^{127}\u{2212}1",
        "2 × 2**126 - 1",
        "0X7FFFFFFFFFFFFFFFFFFFFFFFFFFFFFFF",
        "170,141,183,460,469,231,731,687,303,715,884,105,727",
        "170\u{a0}141\u{a0}183\u{a0}460\u{a0}469\u{a0}231\u{a0}731\u{a0}687\u{a0}303\u{a0}715\u{a0}884\u{a0}105\u{a0}727",
        "1701411834604692317316873\r\n03715884105727\r\n",
        "1701411834604692317\\\n31687303715884105727\n",
        "prime1:\n    7f:ff:ff:ff:ff:ff:ff:ff:ff:ff:ff:ff:ff:ff:ff:\n    ff\n",
    ];
    for form in forms {
        s.write("n", form);
        for argument in [form, "@n", "-"] {
            let run = s.run(
                s.command(PRIMEPROOF).args(["test", argument, "--json"]),
                form,
            );
            assert_eq!(run.exits(0).verdict()["n"], MERSENNE, "{form}");
        }
    }
}

#[test]
fn what_is_ambiguous_is_refused_with_its_cause() {
    let s = Sandbox::new();
    let cases = [
        ("1,234", "comma is ambiguous"),
        ("1.234", "point is ambiguous"),
        ("7fffffff", "put 0x before it"),
        ("101 103", "one number or several"),
        ("1000000007\n1000000009", "one number or several"),
        ("(2^127-1)/3", "at character 10: the division is not exact"),
    ];
    for (text, cause) in cases {
        s.primeproof(&["prove", text, "-o", "proof"])
            .exits(2)
            .says(cause);
    }
    assert!(s.files().is_empty());
}

#[test]
fn a_batch_does_not_take_a_wrapped_number_for_several() {
    let s = Sandbox::new();
    s.write(
        "list",
        format!("{}\n{}\n", &MERSENNE[..22], &MERSENNE[22..]),
    );
    s.primeproof(&["prove", "--batch", "list", "-o", "out"])
        .exits(2)
        .says("one wrapped number");
    assert!(s.files() == ["list"]);
}

#[test]
#[ignore = "needs openssl"]
fn peer_openssl_text_is_read_as_it_is_printed() {
    let s = Sandbox::new();
    s.shell(
        "set -e; openssl genrsa -out key.pem 1024
        openssl rsa -in key.pem -noout -modulus > modulus
        openssl rsa -in key.pem -noout -text > text
        sed -n '/^modulus:/,/^publicExponent/p' text | sed '$d' > n
        sed -n '/^prime1:/,/^prime2:/p' text | sed '$d' > p
        sed -n '/^prime2:/,/^exponent1:/p' text | sed '$d' > q",
    )
    .exits(0);
    let read = |file, code| -> rug::Integer {
        let verdict = s
            .primeproof(&["test", file, "--json"])
            .exits(code)
            .verdict();
        verdict["n"].as_str().unwrap().parse().unwrap()
    };
    let product = read("@p", 0) * read("@q", 0);
    assert_eq!(
        [read("@n", 1), read("@modulus", 1)],
        [product.clone(), product]
    );
}
