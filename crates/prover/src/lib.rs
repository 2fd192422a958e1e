//! Proves numbers prime.
