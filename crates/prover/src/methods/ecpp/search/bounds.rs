//! The bounds on the discriminants that a level uses, and how they widen when those run out.

use crate::methods::ecpp::costs::Costs;

const MAX_PRIME: u32 = i16::MAX as u32;
/// After so many doublings of the bounds, they admit the whole tier.
const MAX_DOUBLINGS: u32 = 5;
/// The second bounds of a wide plan admit primes that are so many times as large as its first.
const MORE_PRIMES: u32 = 4;

/// A tier of the tables, a largest prime and a largest cost. The last two double each time that the
/// discriminants run out.
///
/// In a wide plan a small round takes as long as a full one, and a costly curve would hold up the
/// whole proof. So it has one round within the first bounds, and then takes many more primes at the
/// same cost. After that it would rather backtrack.
#[derive(Clone, Copy)]
pub(super) struct Bounds {
    pub tier: usize,
    doublings: u32,
    has_more_primes: bool,
}

impl Bounds {
    pub fn first(costs: &Costs) -> Self {
        Self {
            tier: costs.tiers() - 1,
            doublings: 0,
            has_more_primes: false,
        }
    }

    /// Whether the level goes on to wider bounds after one round, whatever is left within these.
    pub fn have_one_round(self, costs: &Costs) -> bool {
        costs.plan.is_wide && !self.has_more_primes
    }

    /// Whether a level that fails within these bounds had better backtrack, if it can.
    pub fn are_wide_enough(self) -> bool {
        self.has_more_primes
    }

    /// The next bounds within so many tiers.
    pub fn wider(self, costs: &Costs, tiers: usize) -> Option<Self> {
        if self.have_one_round(costs) {
            return Some(Self {
                has_more_primes: true,
                ..self
            });
        }
        if !self.is_whole_tier() {
            let doublings = self.doublings + 1;
            return Some(Self { doublings, ..self });
        }
        let tier = self.tier + 1;
        (tier < tiers).then_some(Self {
            tier,
            doublings: 1,
            ..self
        })
    }

    fn is_whole_tier(self) -> bool {
        self.doublings == MAX_DOUBLINGS
    }

    /// The most that it may cost to find a probable prime through discriminants like one, and to
    /// make its curve.
    pub fn max_cost(self, costs: &Costs) -> f64 {
        let factor = match self.is_whole_tier() {
            true => u32::MAX,
            false => 1 << self.doublings,
        };
        costs.plan.max_cost * f64::from(factor)
    }

    /// The least score of a candidate that is tested. It falls by what new orders cost more now than
    /// within the first bounds, and there is none if the level may be about to backtrack.
    pub fn least_score(self, costs: &Costs, is_exhausted: bool) -> f64 {
        let extra_cost = costs.plan.max_cost * f64::from((1 << self.doublings) - 1);
        match self.has_more_primes || (is_exhausted && self.is_whole_tier()) {
            true => f64::MIN,
            false => costs.least_score() - extra_cost,
        }
    }

    /// [`Self::max_prime`], once the `rooted` primes have their square roots. A single round takes no others.
    pub fn max_prime_given(self, rooted: &[i16], costs: &Costs) -> u32 {
        let sizes = rooted.iter().map(|p| p.unsigned_abs().into());
        match self.have_one_round(costs) {
            true => sizes.fold(8, u32::max),
            false => self.max_prime(costs),
        }
    }

    pub fn max_prime(self, costs: &Costs) -> u32 {
        let first = (costs.plan.max_prime as u32).min(MAX_PRIME);
        let factor = if self.has_more_primes { MORE_PRIMES } else { 1 };
        match self.is_whole_tier() {
            true => MAX_PRIME,
            false => ((first * factor) << self.doublings).min(MAX_PRIME),
        }
    }
}
