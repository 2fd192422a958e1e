//! The `primeproof` command as a library.

pub mod text;
