//! The faults in a call that only its command can tell. They end the run with status 2.

#[derive(Debug, thiserror::Error)]
pub enum UsageError {
    #[error("{0}")]
    Invalid(String),
    /// Standard input is a terminal, so the command's help is shown.
    #[error("no graph is named")]
    NoGraph,
}

pub fn error(message: impl Into<String>) -> UsageError {
    UsageError::Invalid(message.into())
}
