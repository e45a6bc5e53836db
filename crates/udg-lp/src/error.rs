/// Why an engine could not take an instance or finish it.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Time ran out, or the run was cancelled, before there was anything to return.
    #[error("stopped before there was a solution")]
    Stopped,
    /// It is proved that no set of sites within the limit serves every client.
    #[error("the clients cannot all be served")]
    NoSolution,
    /// All the allowed columns together do not meet the demand of some rows.
    #[error("no choice of columns covers row {:?} ({} such rows)", rows.first().unwrap_or(&0), rows.len())]
    #[non_exhaustive]
    Uncoverable {
        /// Those rows, in rising order.
        rows: Vec<u32>,
    },
    /// A column's cost is negative or not finite.
    #[error("column {column} costs {cost}, but a cost must be finite and not negative")]
    #[non_exhaustive]
    BadCost {
        /// The index that the column would have had.
        column: u32,
        /// The cost given.
        cost: f64,
    },
    /// A row was named that does not exist.
    #[error("row {row} is not among the {row_count} rows")]
    #[non_exhaustive]
    NoSuchRow {
        /// The row named.
        row: u32,
        /// How many rows there are.
        row_count: usize,
    },
    /// A column was named that does not exist.
    #[error("column {column} is not among the {column_count} columns")]
    #[non_exhaustive]
    NoSuchColumn {
        /// The column named.
        column: u32,
        /// How many columns there are.
        column_count: usize,
    },
    /// More columns are fixed than a search may hold.
    #[error("{fixed} columns are fixed, but only {size} may be chosen")]
    #[non_exhaustive]
    TooManyFixed {
        /// How many are fixed.
        fixed: usize,
        /// How many may be chosen.
        size: usize,
    },
    /// The model has more entries than can be indexed.
    #[error("the model has more entries than can be indexed")]
    TooLarge,
    /// HiGHS refused a model or failed on it.
    #[error("HiGHS failed: {0}")]
    Solver(String),
    /// The instance or an option makes no sense.
    #[error("{0}")]
    BadInstance(String),
}
