//! Counts what the reading of one file uses: items, memory and time.

use super::error::{ImportError, ImportErrorKind, Result, unreadable};
use crate::limits;
use primeproof_verifier::MAX_INTEGERS;
use rug::Integer;
use std::cell::Cell;
use std::time::Instant;

/// Up to this size of modulus one modular power takes about a second at most.
const QUICK_POWER_BITS: u32 = 16_384;

pub struct Budget {
    items: Cell<usize>,
    bytes: Cell<usize>,
    pub deadline: Option<Instant>,
}

impl Budget {
    pub fn new(text_bytes: usize, deadline: Option<Instant>) -> Self {
        Self {
            items: Cell::new(MAX_INTEGERS),
            bytes: Cell::new(limits::translated_bytes(text_bytes)),
            deadline,
        }
    }

    /// Counts one integer, vector or section of the file.
    pub fn count_item(&self) -> Result<()> {
        spend(&self.items, 1).ok_or_else(|| {
            let limit = MAX_INTEGERS;
            unreadable(format!(
                "the file is past the limit of {limit} integers, vectors and sections"
            ))
        })
    }

    /// Counts a number that the translation keeps.
    pub fn keep(&self, number: Integer) -> Result<Integer> {
        self.check_time()?;
        let spent = spend(&self.bytes, number.significant_digits::<u8>());
        spent.map(|()| number).ok_or_else(|| {
            unreadable("the steps expand past the limit of 64 MiB plus eight times the file's size")
        })
    }

    pub fn check_time(&self) -> Result<()> {
        match self.deadline {
            Some(deadline) if Instant::now() >= deadline => Err(timeout()),
            _ => Ok(()),
        }
    }

    /// `base^exponent` modulo `n`, for `0 <= base < n` and `exponent >= 0`, within the deadline.
    pub fn power(&self, base: &Integer, exponent: &Integer, n: &Integer) -> Result<Integer> {
        self.check_time()?;
        if (self.deadline.is_none() || n.significant_bits() <= QUICK_POWER_BITS)
            && let Some(power) = base.pow_mod_ref(exponent, n)
        {
            return Ok(power.into());
        }
        let mut power = Integer::from(1);
        for bit in (0..exponent.significant_bits()).rev() {
            self.check_time()?;
            power = power.square() % n;
            if exponent.get_bit(bit) {
                power = power * base % n;
            }
        }
        Ok(power)
    }
}

pub fn timeout() -> ImportError {
    ImportError::new(ImportErrorKind::Timeout, "time ran out")
}

fn spend(left: &Cell<usize>, amount: usize) -> Option<()> {
    left.set(left.get().checked_sub(amount)?);
    Some(())
}
