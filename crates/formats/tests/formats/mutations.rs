//! Changes one number of a true file at a time.

use crate::*;
use rug::integer::IsPrime;
use std::ops::Range;

/// Where each run of digits stands, with its radix.
fn numbers(text: &str) -> Vec<(Range<usize>, i32)> {
    let mut found = Vec::new();
    let mut start = 0;
    while start < text.len() {
        let hex = ["$=", "$=-", "$", "0x"]
            .iter()
            .any(|mark| text[..start].ends_with(mark));
        let radix = if hex { 16 } else { 10 };
        let length = text[start..]
            .chars()
            .take_while(|c| c.is_digit(radix))
            .count();
        if length > 0 {
            found.push((start..start + length, radix as i32));
        }
        start += length.max(1);
    }
    found
}

#[test]
fn no_change_of_one_number_proves_a_composite() {
    let mut seed = 1u64;
    let mut random = |below: usize| {
        seed = seed
            .wrapping_mul(6364136223846793005)
            .wrapping_add(1442695040888963407);
        (seed >> 33) as usize % below
    };
    for name in SAMPLES {
        let text = sample(name);
        let numbers = numbers(&text);
        let value = |(range, radix): &(Range<usize>, i32)| {
            Integer::from_str_radix(&text[range.clone()], *radix).unwrap()
        };
        let mut refused = 0;
        for number in &numbers {
            let old = value(number);
            let mut changes: Vec<Integer> = (-1..=3).map(Integer::from).collect();
            changes.extend([-2, -1, 1, 2].map(|step| old.clone() + step));
            changes.extend([-1, 2, 3].map(|factor| old.clone() * factor));
            for _ in 0..4 {
                changes.push(value(&numbers[random(numbers.len())]));
                changes.push(old.clone() ^ (Integer::from(1) << random(200)));
            }
            for new in changes {
                let mut file = text.clone();
                file.replace_range(number.0.clone(), &new.to_string_radix(number.1));
                match audit(&file) {
                    Verdict::Proved(n) => {
                        assert_ne!(n.is_probably_prime(30), IsPrime::No, "{file}")
                    }
                    _ => refused += 1,
                }
            }
        }
        assert!(
            refused > 8 * numbers.len(),
            "{name}: only {refused} changes were refused"
        );
    }
}

#[test]
fn no_short_list_of_factors_proves_a_composite() {
    let mut proofs = 0;
    for n in 0..3000u32 {
        let is_prime = |m: u32| m > 1 && (2..m).all(|d| !m.is_multiple_of(d));
        let factors: Vec<u32> = (2..n)
            .filter(|&p| (n - 1) % p == 0 && is_prime(p))
            .collect();
        for length in 1..=factors.len() {
            for listed in factors.windows(length) {
                let is_proved = matches!(audit(format!("[{n}, {listed:?}]")), Verdict::Proved(_));
                assert!(!is_proved || is_prime(n), "{n} {listed:?}");
                assert!(
                    is_proved || !is_prime(n) || length < factors.len(),
                    "{n} {listed:?}"
                );
                proofs += usize::from(is_proved);
            }
        }
    }
    assert!(proofs > 1000);
}
