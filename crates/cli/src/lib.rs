//! The `primeproof` command as a library.
