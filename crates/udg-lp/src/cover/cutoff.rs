//! A limit on a cover's cost, in the terms that HiGHS is given and answers in.

use crate::Tolerance;
use crate::highs::MipOutcome;

/// HiGHS's tolerances are absolute, so fine costs are scaled to make the limit this large.
const FINE_LIMIT: f64 = 1e6;

pub(super) struct Cutoff {
    grain: Tolerance,
    limit: f64,
    scale: f64,
    /// The cutoff for HiGHS.
    pub(super) value: f64,
}

impl Cutoff {
    /// Only covers that cost at most `limit` are of interest.
    pub(super) fn new(grain: Tolerance, limit: f64) -> Self {
        let (scale, value) = match grain {
            Tolerance::Whole => (1.0, limit + 0.01),
            Tolerance::Relative(_) => (FINE_LIMIT / limit.max(1e-290), FINE_LIMIT),
        };
        Self { grain, limit, scale, value }
    }

    /// A column's `cost` for HiGHS. One that is too dear need not be more than that.
    pub(super) fn cost(&self, cost: f64) -> f64 {
        (cost * self.scale).min(2.0 * self.value + 1.0)
    }

    /// What a `bound` of HiGHS proves. It solves its linear programs only to a tolerance.
    pub(super) fn bound(&self, bound: f64) -> f64 {
        let bound = bound / self.scale;
        self.grain.round_up((bound - 1e-7 * bound.abs()).min(self.limit))
    }

    /// What `outcome` proves, where `best` is the cost of the cheapest cover known.
    pub(super) fn proved(&self, outcome: &MipOutcome, best: f64) -> f64 {
        if outcome.finished {
            best.min(self.grain.above(self.limit))
        } else {
            self.bound(outcome.lower_bound)
        }
    }
}
