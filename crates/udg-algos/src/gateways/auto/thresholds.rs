//! Where `auto` changes its method.

/// Only tests move them, to run each method on networks that another can check.
#[derive(Debug, Clone, Copy)]
pub struct Thresholds {
    /// Up to this root mean square of the degrees, the sites come from the circle sweep, whose cost
    /// grows with its square. Above it they come from subdivision.
    pub swept_degree: f64,
    /// With more nodes to serve than this, a round of row generation takes a good share of a second.
    /// Such a task is not settled in any usual time limit, so its stages may share the clock.
    pub large_task: usize,
    /// A sum of hops or a capacity is planned on a list of all sites if they hear about so many nodes
    /// between them at most, which takes a second to list.
    pub listed_entries: f64,
}

impl Thresholds {
    /// The methods for few links, whatever the network.
    pub const SPARSE: Self =
        Self { swept_degree: f64::INFINITY, large_task: usize::MAX, listed_entries: f64::INFINITY };
    /// Those for many links.
    pub const DENSE: Self = Self { swept_degree: -1.0, listed_entries: -1.0, ..Self::SPARSE };
}

impl Default for Thresholds {
    fn default() -> Self {
        Self { swept_degree: 80.0, large_task: 80_000, listed_entries: 2e7 }
    }
}
