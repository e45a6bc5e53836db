/// Why an engine could not take an instance or finish it.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Time ran out, or the run was cancelled, before there was anything to return.
    #[error("stopped before there was a solution")]
    Stopped,
    /// The instance or an option makes no sense.
    #[error("{0}")]
    BadInstance(String),
}
