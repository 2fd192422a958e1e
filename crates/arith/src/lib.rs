//! Modular arithmetic on eight numbers at once.
