//! What is asked of the engine, and what it answers.

/// Changes to the plain problem, and hints for the engine.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Options {
    pub(super) limit: Option<usize>,
    pub(super) start: Vec<u32>,
}

impl Options {
    /// Any number of sites may open, and every client must be served.
    pub fn new() -> Self {
        Self::default()
    }

    /// At most `limit` sites may open. Without opening costs this is the k-median.
    #[must_use]
    pub fn with_limit(self, limit: usize) -> Self {
        Self { limit: Some(limit), ..self }
    }

    /// Open sites to start from. If they are a solution, the outcome is no worse.
    #[must_use]
    pub fn with_start(self, start: Vec<u32>) -> Self {
        Self { start, ..self }
    }
}

/// A solution, and how good it is known to be.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Outcome {
    /// The open sites, in rising order.
    pub open: Vec<u32>,
    /// Their opening costs and what all clients pay.
    pub cost: f64,
    /// No solution costs less. It equals the cost when the solution is proved optimal.
    pub lower_bound: f64,
}

impl Outcome {
    /// Whether it is proved that no solution costs less.
    pub fn is_optimal(&self) -> bool {
        self.lower_bound >= self.cost
    }
}
