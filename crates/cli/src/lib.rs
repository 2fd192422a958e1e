//! The `primeproof` command as a library.

pub mod number;
pub mod show;
pub mod text;
