//! Bytes to a [`Graph`] and its paths. The format and the compression are told from the content.
//!
//! `bytes/` unpacks, `text/` finds lines and fields, and `naming/` turns names into segments. Each
//! format has a folder or a file with a function `read`, which [`read_content`] calls, and keeps what
//! else it offers behind [`InputFormat`].

mod bytes;
mod depths;
mod edge_list;
mod error;
mod fasta;
mod format;
pub(crate) mod gbz;
mod gfa;
mod naming;
mod notice;
mod path_source;
mod text;

use std::fs::File;
use std::io::{self, Read, Seek};

pub(crate) use self::bytes::StoredFile;
use self::bytes::{Content, Counted, Stream, kind};
pub(crate) use self::depths::Depths;
pub(crate) use self::error::Failure;
pub use self::error::{Problem, ReadError};
pub(crate) use self::format::{
    ChosenPaths, Details, InputFormat, LinkText, Loaded, Options, PathSubpaths, Plan, TextFormat,
    Texts, Within,
};
pub(crate) use self::notice::{Notice, NoticeKind};
use self::path_source::NoPaths;
pub(crate) use self::path_source::{ChunkEnd, PathSource, Reading, StepChunk};
use crate::graph::{Graph, Lengths};
use crate::support::Context;

/// Reads the graph in a file.
///
/// The file may be GFA 1, rGFA, GFA 2, GBZ, unitig FASTA, FASTG or a `.graph` edge list, plain or
/// compressed with gzip, bgzip, zstd, xz or bzip2. A segment that a link names and no line defines
/// is made.
pub fn read(path: impl AsRef<std::path::Path>) -> Result<Graph, ReadError> {
    Ok(Input::from_path(path.as_ref())?.load(Options::default(), Context::default())?.graph)
}

/// Reads a graph from a stream, in any form that [`read`] takes.
pub fn read_from(reader: impl Read + Send) -> Result<Graph, ReadError> {
    Ok(Input::from_reader(reader, "input").load(Options::default(), Context::default())?.graph)
}

/// A file or a stream, with its name for messages.
pub(crate) struct Input<'a> {
    pub name: String,
    source: Source<'a>,
}

impl<'a> Input<'a> {
    pub fn from_path(path: &std::path::Path) -> Result<Self, ReadError> {
        Input::from_file(File::open(path), &path.display().to_string())
    }

    pub fn from_file(file: io::Result<File>, name: &str) -> Result<Self, ReadError> {
        let source =
            file.and_then(Source::new).map_err(|error| Failure::Io(error).in_file(name))?;
        Ok(Input { name: name.to_owned(), source })
    }

    pub fn from_reader(reader: impl Read + Send + 'a, name: &str) -> Self {
        Input { name: name.to_owned(), source: Source::Pipe(Box::new(reader)) }
    }

    /// Reads the graph and nothing else.
    pub fn load(self, options: Options, context: Context) -> Result<Loaded, ReadError> {
        let read = self.source.read(options, None, context);
        read.map(|(loaded, _)| loaded).map_err(|failure| failure.in_file(&self.name))
    }

    /// Reads the graph with its details. Also gives the file, if later readings may need it.
    pub fn load_with(
        self,
        options: Options,
        plan: Plan,
        context: Context,
    ) -> Result<(Loaded, Details, Option<StoredFile>), Failure> {
        let (mut loaded, file) = self.source.read(options, Some(plan), context)?;
        let bare = || Details::new(Lengths::unknown(loaded.graph.segment_count()), NoPaths);
        let details = loaded.details.take().unwrap_or_else(bare);
        Ok((loaded, details, file))
    }
}

enum Source<'a> {
    File(StoredFile),
    Pipe(Stream<'a>),
}

impl Source<'_> {
    /// A file that is partly read already, as standard input may be, goes on from where it is.
    fn new(mut file: File) -> io::Result<Self> {
        let metadata = file.metadata()?;
        if metadata.is_dir() {
            Err(io::ErrorKind::IsADirectory.into())
        } else if metadata.is_file() && metadata.len() > 0 && file.stream_position()? == 0 {
            StoredFile::new(file).map(Source::File)
        } else {
            Ok(Source::Pipe(Box::new(file)))
        }
    }

    /// The first reading. A pipe is copied to a file only if the plan will come back to it.
    fn read(
        self,
        options: Options,
        plan: Option<Plan>,
        context: Context,
    ) -> Result<(Loaded, Option<StoredFile>), Failure> {
        context.stage("read");
        let (read, observer) =
            (|content: Content| read_content(content, options, plan, context), context.observer);
        let file = match self {
            Source::File(file) => file,
            Source::Pipe(pipe) => {
                observer.expect_bytes(None);
                let pipe = Counted(pipe, observer);
                if plan.is_some_and(|plan| plan.texts) {
                    StoredFile::copy_of(pipe)?
                } else {
                    let content = Content::of_stream(pipe)?;
                    if plan.is_none() || !kind::is_gbz(&content.head) {
                        return Ok((read(content)?, None));
                    }
                    // A GBZ's sequences are read later.
                    StoredFile::copy_of(content.body.into_stream(observer))?
                }
            }
        };
        Ok((Content::read(&file, observer, read)?, Some(file)))
    }
}

fn read_content(
    content: Content,
    options: Options,
    plan: Option<Plan>,
    context: Context,
) -> Result<Loaded, Failure> {
    match options.format {
        _ if kind::is_gbz(&content.head) => gbz::read(content, options, plan, context),
        _ if kind::is_fasta(&content.head) => fasta::read(content, options, plan, context),
        Some(TextFormat::EdgeList) => edge_list::read(content, context),
        None if edge_list::promises(&content.head).is_some() => edge_list::read(content, context),
        _ => gfa::read(content, options, plan, context),
    }
}
