//! Powers of several `X + c` modulo `(n, X^r - 1)`, on the lanes where that pays.

use super::LinearPower;
#[cfg(target_arch = "x86_64")]
use super::linear_ifma::Cyclic;
use rug::Integer;

/// `(X + c)^e` for each of some `c`, where `e` grows by one bit at a time.
pub struct LinearPowers(Engine);

enum Engine {
    Apart(Vec<LinearPower>),
    #[cfg(target_arch = "x86_64")]
    Lanes(Cyclic),
}

impl LinearPowers {
    /// How many constants cost the same as one.
    #[cfg_attr(not(target_arch = "x86_64"), expect(unused_variables))]
    pub fn width(n: &Integer, r: usize) -> usize {
        #[cfg(target_arch = "x86_64")]
        if Cyclic::pays(n, r) {
            return crate::LANES;
        }
        1
    }

    /// Starts at `e = 0`.
    ///
    /// # Panics
    /// With more constants than [`Self::width`], and as [`LinearPower::new`] does.
    pub fn new(n: &Integer, r: usize, constants: &[i32]) -> Self {
        assert!(constants.len() <= Self::width(n, r));
        #[cfg(target_arch = "x86_64")]
        if Cyclic::pays(n, r) {
            return Self(Engine::Lanes(Cyclic::new(n, r, constants)));
        }
        let power = |&c: &i32| LinearPower::new(n, r, 1, c);
        Self(Engine::Apart(constants.iter().map(power).collect()))
    }

    /// Goes from `e` to `2e + bit`.
    pub fn append_bit(&mut self, bit: bool) {
        match &mut self.0 {
            Engine::Apart(powers) => powers.iter_mut().for_each(|f| f.append_bit(bit, false)),
            #[cfg(target_arch = "x86_64")]
            Engine::Lanes(lanes) => lanes.append_bit(bit),
        }
    }

    /// The `r` coefficients of each power, constant first, each in `0..n`.
    pub fn coefficients(&self) -> Vec<Vec<Integer>> {
        match &self.0 {
            Engine::Apart(powers) => powers.iter().map(LinearPower::coefficients).collect(),
            #[cfg(target_arch = "x86_64")]
            Engine::Lanes(lanes) => lanes.coefficients(),
        }
    }

    /// Replaces each power by the same polynomial of up to `r` coefficients, constant first.
    pub fn set_coefficients(&mut self, coefficients: &[Integer]) {
        match &mut self.0 {
            Engine::Apart(powers) => powers
                .iter_mut()
                .for_each(|f| f.set_coefficients(coefficients)),
            #[cfg(target_arch = "x86_64")]
            Engine::Lanes(lanes) => lanes.set_coefficients(coefficients),
        }
    }
}
