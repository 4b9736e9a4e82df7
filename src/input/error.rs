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
        /// The same, as values.
        kind: Problem,
    },
}

/// What is wrong with an input. Names and fields are the exact bytes of the file.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Problem {
    /// It has no bytes, or only blank lines.
    #[error("the file is empty; did the step that writes it fail?")]
    Empty,
    /// It is text with no GFA in it, and this is its first line.
    #[error("this is not a graph: it has no GFA segment, link or header; its first line is {}", Quoted::new(.0))]
    NoGfaLine(Vec<u8>),
    /// It is a file of a kind that is not read.
    #[error("this is {kind}, not a graph in GFA or GBZ; {advice}")]
    OtherKind {
        /// Such as `FASTQ`.
        kind: &'static str,
        /// How to get a graph from it.
        advice: &'static str,
    },
    /// Data of this compression, such as `gzip`, ends too soon.
    #[error("the {0} data is truncated")]
    Truncated(&'static str),
    /// The decoder of this compression gave up, for this reason.
    #[error("the {0} data is corrupt or truncated ({1})")]
    Corrupt(&'static str, String),
    /// The decoder of this compression needs more memory than it can get.
    #[error("out of memory while unpacking the {0} data")]
    NoMemory(&'static str),
    /// A bgzip file ends between two blocks, and so was cut.
    #[error("the bgzip data is truncated: its end block is missing")]
    NoEndBlock,
    /// A GBZ is inconsistent in this way.
    #[error("the GBZ file is damaged, truncated or of an unknown version ({0})")]
    DamagedGbz(String),
    /// A field has a value that it cannot have.
    #[error("{what} is {}, expected {expected}", Quoted::new(.found))]
    BadField {
        /// Which field.
        what: &'static str,
        /// Its value.
        found: Vec<u8>,
        /// What it may be.
        expected: &'static str,
    },
    /// A line ends where this was expected.
    #[error("the line ends too soon, expected {0}")]
    MissingField(&'static str),
    /// A line starts with these bytes, which are no text.
    #[error("the line starts with {}, expected text; the file may be damaged", Quoted::new(.0))]
    BinaryLine(Vec<u8>),
    /// This name is too long.
    #[error("a name is longer than the limit of {MAX_NAME} bytes: {}", Quoted::new(.0))]
    LongName(Vec<u8>),
    /// There are more of these, such as `links`, than 32-bit indices hold.
    #[error("the graph has more than {MAX_COUNT} {0}, which is the limit")]
    TooMany(&'static str),
    /// A `Q` line has this name, which already means something else.
    #[error("the Q line's name {} is also that of a segment or of another Q line", Quoted::new(.0))]
    RuleNameTaken(Vec<u8>),
    /// The walk of the `Q` line with this name leads back to that line.
    #[error("the Q line {} holds itself, so its walk has no end", Quoted::new(.0))]
    RuleHoldsItself(Vec<u8>),
    /// The `Q` lines make the path with this name too long.
    #[error("the path {} has more than 2^32 steps, which is the limit", Quoted::new(.0))]
    LongPath(Vec<u8>),
    /// An edge list has too few arcs.
    #[error("the first line promises {promised} arcs, but {found} follow; is the file truncated?")]
    ArcCount {
        /// By its first line.
        promised: u64,
        /// In the file.
        found: u64,
    },
    /// A GBZ cannot be read as a directed graph.
    #[error("--directed needs links as they were written, which a GBZ does not keep")]
    DirectedGbz,
    /// The file's size or its time of change is not what it was.
    #[error("the file changed while it was being read")]
    Changed,
}

impl Problem {
    pub(crate) fn bad_field(what: &'static str, found: &[u8], expected: &'static str) -> Problem {
        Problem::BadField { what, found: found.to_vec(), expected }
    }

    pub(crate) fn on_line(self, line: u64) -> Failure {
        Failure::Invalid(Some(line), self)
    }

    /// For a reader, which can fail in no other way.
    pub(crate) fn into_io(self) -> io::Error {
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
                ReadError::Invalid { file, line, problem: problem.to_string(), kind: problem }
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
