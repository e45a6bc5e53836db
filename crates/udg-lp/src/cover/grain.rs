//! The one place where costs and bounds are compared.

/// Costs that differ by less than this share count as equal, unless they are whole numbers.
const TOLERANCE: f64 = 1e-9;
/// Above this, sums of whole costs are too close to the rounding of a bound to be told apart.
const LARGEST_WHOLE: f64 = 1e7;

/// Whether all covers cost a whole number.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Grain {
    Whole,
    Fine,
}

impl Grain {
    /// The grain of `costs` when they are measured in the unit returned with it.
    pub(super) fn of(costs: &[f64]) -> (Self, f64) {
        let largest = costs.iter().copied().fold(0.0, f64::max);
        if costs.iter().all(|&cost| cost == largest || cost == 0.0) {
            return (Self::Whole, if largest > 0.0 { largest } else { 1.0 });
        }
        for scale in [1.0, 1e1, 1e2, 1e3, 1e4] {
            let is_whole = |cost: f64| (cost - cost.round()).abs() <= 1e-14 * cost;
            if largest * scale < 1e15 && costs.iter().all(|&cost| is_whole(cost * scale)) {
                let wholes = costs.iter().map(|&cost| (cost * scale).round() as u64);
                let unit = wholes.fold(0, common_divisor) as f64 / scale;
                if largest / unit <= LARGEST_WHOLE {
                    return (Self::Whole, unit);
                }
            }
        }
        // A power of two changes no digits.
        (Self::Fine, largest.log2().floor().clamp(-1000.0, 1000.0).exp2())
    }

    /// `cost` in the `unit` that came with this grain.
    pub(super) fn measure(self, cost: f64, unit: f64) -> f64 {
        if self == Self::Whole { (cost / unit).round() } else { cost / unit }
    }

    /// The most that a cover can cost if it is better than one of `cost`.
    pub(super) fn below(self, cost: f64) -> f64 {
        match self {
            Self::Whole => cost - 1.0,
            Self::Fine => (cost * (1.0 - TOLERANCE)).next_down(),
        }
    }

    /// The least that a cover can cost if it is worse than `limit`.
    pub(super) fn above(self, limit: f64) -> f64 {
        if self == Self::Whole { limit + 1.0 } else { self.loosen(limit).next_up() }
    }

    /// The most that a cover can cost if it costs at most `limit`.
    pub(super) fn round_down(self, limit: f64) -> f64 {
        match self {
            Self::Whole => (limit + 1e-12 * limit.abs()).floor(),
            Self::Fine => limit,
        }
    }

    /// A hair more than a fine `limit`, so that no rounding of sums can hide that it was passed.
    pub(super) fn loosen(self, limit: f64) -> f64 {
        if self == Self::Whole { limit } else { limit + 1e-12 * limit.abs() }
    }

    /// A computed bound above this rules out every cover that costs at most `limit`.
    pub(super) fn with_margin(self, limit: f64) -> f64 {
        if self == Self::Whole { limit * (1.0 + 2e-12) + 2e-5 } else { limit }
    }

    /// The least that a cover can cost, given a computed `bound`.
    #[inline]
    pub(super) fn round_up(self, bound: f64) -> f64 {
        match self {
            Self::Whole => (bound * (1.0 - 1e-12) - 1e-5).ceil() + 0.0,
            Self::Fine => bound,
        }
    }
}

fn common_divisor(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { common_divisor(b, a % b) }
}
