//! The conditions that no forged vector breaks, each broken by one change to a true certificate.

use crate::bytes;
use primeproof_verifier::{Certificate, Options, Refusal, check_step, verify};
use serde_json::Value;

/// Each row has a valid vector, a JSON pointer, the new value, and the condition that then fails.
const CHANGES: &str = include_str!("conditions.tsv");

#[test]
fn each_change_fails_its_condition() {
    for row in CHANGES.lines() {
        let [name, pointer, value, expected] = Vec::from_iter(row.split('\t'))[..] else {
            panic!("not four cells: {row}");
        };
        let text = bytes(&format!("valid/{name}.json"));
        let mut tree: Value = serde_json::from_slice(&text).unwrap();
        *tree.pointer_mut(pointer).unwrap() = serde_json::from_str(value).unwrap();
        let read = Certificate::from_json(tree.to_string().as_bytes()).unwrap();
        let outcome = match pointer.starts_with("/claim") {
            true => verify(&read, &Options::default()).map(drop),
            false => check_step(&read.steps[0], 0, &Options::default()),
        };
        let (Err(Refusal::Step { condition, .. }) | Err(Refusal::Claim(condition))) = outcome
        else {
            panic!("{row}: {outcome:?}");
        };
        assert_eq!(condition, expected, "{row}");
    }
}
