//! Polynomial rings over `Z/n`.

mod cyclotomic;
mod karatsuba;
#[cfg(target_arch = "x86_64")]
mod linear_ifma;
mod linear_power;
mod linear_powers;

pub use cyclotomic::{Cyclotomic, Elements};
pub use linear_power::LinearPower;
pub use linear_powers::LinearPowers;
