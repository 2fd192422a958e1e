//! The ways to say no. No text made here holds a digit of a certificate's numbers.

use std::fmt;

/// Why a file is not a readable certificate.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ReadError(pub(crate) String);

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for ReadError {}

/// Why a certificate was not accepted. An `index` counts from 0; messages count steps from 1.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Refusal {
    /// A step is false.
    Step {
        /// Its place in the list of steps.
        index: usize,
        /// What its theorem requires, and does not hold.
        condition: &'static str,
    },
    /// A step depends on a number that is neither a prime below 2^64 nor proved by a later step.
    Unproved {
        /// Its place in the list of steps.
        index: usize,
        /// The number's place in [`Step::dependencies`](crate::Step::dependencies).
        dependency: usize,
    },
    /// The claim fails this condition.
    Claim(&'static str),
    /// The certificate is past this limit, and was not checked.
    Limit(&'static str),
    /// The deadline passed, or the check was cancelled.
    Timeout,
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Step { index, condition } => {
                write!(f, "step {} fails the condition: {condition}", index + 1)
            }
            Self::Unproved { index, .. } => {
                let unproved = "is neither a prime below 2^64 nor proved by a later step";
                write!(f, "step {} depends on a number that {unproved}", index + 1)
            }
            Self::Claim(condition) => write!(f, "the claim fails the condition: {condition}"),
            Self::Limit(limit) => write!(f, "past the limit: {limit}"),
            Self::Timeout => f.write_str("time ran out before the check ended; allow more time"),
        }
    }
}

impl std::error::Error for Refusal {}

/// Why a check stopped. Its caller knows whether the claim or a step is to blame.
#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Stop {
    /// This condition does not hold.
    Fails(&'static str),
    Timeout,
}

impl Stop {
    /// `culprit` makes the refusal for a condition that does not hold.
    pub fn blame(self, culprit: impl FnOnce(&'static str) -> Refusal) -> Refusal {
        match self {
            Self::Fails(condition) => culprit(condition),
            Self::Timeout => Refusal::Timeout,
        }
    }
}

pub(crate) type Check<T = ()> = Result<T, Stop>;

/// One hypothesis of a theorem, with the words that name it in a refusal.
pub(crate) fn require(holds: bool, condition: &'static str) -> Check {
    holds.then_some(()).ok_or(Stop::Fails(condition))
}

/// One limit of the format, with the words that name it in a refusal.
pub(crate) fn within(holds: bool, limit: &'static str) -> Result<(), Refusal> {
    holds.then_some(()).ok_or(Refusal::Limit(limit))
}
