//! Why a file gave no graph.

use std::io;

use crate::graph::{MAX_COUNT, MAX_NAME};
use crate::support::Quoted;

/// Why a graph could not be read.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ReadError {
    /// The system could not open or read the input.
    #[error("cannot read {file}")]
    #[non_exhaustive]
    Io {
        /// The input's name.
        file: String,
        /// What the system said.
        source: io::Error,
    },
    /// The input is damaged, is no graph, or is beyond a limit.
    #[error("{file}{}: {problem}", line.map(|line| format!(":{line}")).unwrap_or_default())]
    #[non_exhaustive]
    Invalid {
        /// The input's name.
        file: String,
        /// The line at fault, from 1, if there is one.
        line: Option<u64>,
        /// What was found and what was expected, in words.
        problem: String,
    },
}

#[derive(Debug, thiserror::Error)]
pub enum Problem {
    #[error("the file is empty; did the step that writes it fail?")]
    Empty,
    #[error("this is not a graph: it has no GFA segment, link or header; its first line is {0}")]
    NoGfaLine(Quoted),
    #[error("this is {kind}, not a graph in GFA or GBZ; {advice}")]
    OtherKind { kind: &'static str, advice: &'static str },
    #[error("the {0} data is truncated")]
    Truncated(&'static str),
    #[error("the {0} data is corrupt or truncated ({1})")]
    Corrupt(&'static str, String),
    #[error("out of memory while unpacking the {0} data")]
    NoMemory(&'static str),
    #[error("the bgzip data is truncated: its end block is missing")]
    NoEndBlock,
    #[error("the GBZ file is damaged, truncated or of an unknown version ({0})")]
    DamagedGbz(String),
    #[error("{what} is {found}, expected {expected}")]
    BadField { what: &'static str, found: Quoted, expected: &'static str },
    #[error("the line ends too soon, expected {0}")]
    MissingField(&'static str),
    #[error("the line starts with {0}, expected text; the file may be damaged")]
    BinaryLine(Quoted),
    #[error("a name is longer than the limit of {MAX_NAME} bytes: {0}")]
    LongName(Quoted),
    #[error("the graph has more than {MAX_COUNT} {0}, which is the limit")]
    TooMany(&'static str),
    #[error("the first line promises {promised} arcs, but {found} follow; is the file truncated?")]
    ArcCount { promised: u64, found: u64 },
    #[error("--directed needs links as they were written, which a GBZ does not keep")]
    DirectedGbz,
    #[error("the file changed while it was being read")]
    Changed,
}

impl Problem {
    pub fn bad_field(what: &'static str, found: &[u8], expected: &'static str) -> Problem {
        Problem::BadField { what, found: Quoted::new(found), expected }
    }

    /// For a reader, which can fail in no other way.
    pub fn into_io(self) -> io::Error {
        io::Error::other(self)
    }
}

/// A failure that does not yet know its file's name.
#[derive(Debug)]
pub enum Failure {
    Io(io::Error),
    Invalid(Option<u64>, Problem),
}

impl Failure {
    pub fn in_file(self, file: &str) -> ReadError {
        let file = file.to_owned();
        match self {
            Failure::Io(source) => ReadError::Io { file, source },
            Failure::Invalid(line, problem) => {
                ReadError::Invalid { file, line, problem: problem.to_string() }
            }
        }
    }
}

impl From<Problem> for Failure {
    fn from(problem: Problem) -> Self {
        Failure::Invalid(None, problem)
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        error.downcast::<Problem>().map_or_else(Failure::Io, Failure::from)
    }
}
