//! Why a pangenome gave no answer.

use std::io;

use crate::input::ReadError;

/// Why the sites or the variants of a [`Pangenome`](super::Pangenome) could not be given.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The file could not be read, or has changed since it was opened.
    #[error(transparent)]
    Read(#[from] ReadError),
    /// The graph lacks what was asked for or what that needs, such as a path, a contig or sequences.
    #[error("{file}: {problem}")]
    #[non_exhaustive]
    Refused {
        /// The input's name.
        file: String,
        /// What is lacking and what to do, in words.
        problem: String,
    },
    /// The output or a temporary file failed.
    #[error(transparent)]
    Io(#[from] io::Error),
}
