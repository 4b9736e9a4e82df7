//! Bytes to a [`Graph`]. The format and the compression are told from the content.

mod bytes;
mod catalogue;
mod collect;
mod details;
mod edge_list;
mod error;
mod gbz;
mod gfa;
mod keys;
mod line_log;
mod notice;
mod paths;
mod record;
mod resolve;
mod revisit;
mod text;

use std::fs::File;
use std::io::Read;

use self::bytes::Source;
use self::catalogue::Catalogue;
pub(crate) use self::details::{Details, Stable, Wanted};
pub use self::error::ReadError;
use self::error::{Failure, Problem};
use self::gbz::Gbz;
pub(crate) use self::gbz::panics_are_caught;
pub(crate) use self::notice::{Notice, Oddity};
pub(crate) use self::paths::{Heading, Path, PathName};
pub(crate) use self::revisit::{LinkText, Revisit, Texts};
use crate::graph::Graph;
use crate::support::Context;

/// Reads the graph in a file.
///
/// The file may be GFA 1, rGFA, GFA 2, GBZ or a `.graph` edge list, plain or compressed with gzip,
/// bgzip, zstd, xz or bzip2. A segment that a link names and no line defines is made. A plain file
/// is mapped into memory, and must not shrink while it is read.
pub fn read(path: impl AsRef<std::path::Path>) -> Result<Graph, ReadError> {
    let mut input = Input::from_file(File::open(&path), &path.as_ref().display().to_string())?;
    Ok(input.load(Options::default(), Context::default())?.graph)
}

/// Reads a graph from a stream, in any form that [`read`] takes.
pub fn read_from(reader: impl Read + Send) -> Result<Graph, ReadError> {
    Ok(Input::from_reader(reader, "input").load(Options::default(), Context::default())?.graph)
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum TextFormat {
    Gfa,
    EdgeList,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Options {
    /// What to take text for, if not for what it looks like.
    pub format: Option<TextFormat>,
    /// Makes each link one arc between oriented segments, with no mirror.
    pub directed: bool,
    /// Whether lengths or paths will be asked for afterwards.
    pub will_return: bool,
}

pub(crate) struct Loaded {
    pub graph: Graph,
    pub notices: Vec<Notice>,
    /// Whether the graph stands for a directed one.
    pub is_directed: bool,
}

/// A file or a stream, and what has been learnt of it.
pub(crate) struct Input<'a> {
    name: String,
    source: Source<'a>,
    found: Found,
}

/// What a later reading starts from.
enum Found {
    Gfa(Catalogue),
    Gbz(Box<Gbz>),
    /// The graph is all there is, or all that is wanted.
    NoMore,
}

impl<'a> Input<'a> {
    pub fn from_file(file: std::io::Result<File>, name: &str) -> Result<Self, ReadError> {
        let source =
            file.and_then(Source::new).map_err(|error| Failure::Io(error).in_file(name))?;
        Ok(Input { name: name.to_owned(), source, found: Found::NoMore })
    }

    pub fn from_reader(reader: impl Read + Send + 'a, name: &str) -> Self {
        Input {
            name: name.to_owned(),
            source: Source::Pipe(Box::new(reader)),
            found: Found::NoMore,
        }
    }

    pub fn load(&mut self, options: Options, context: Context) -> Result<Loaded, ReadError> {
        self.try_load(options, context).map_err(|failure| failure.in_file(&self.name))
    }

    fn try_load(&mut self, options: Options, context: Context) -> Result<Loaded, Failure> {
        context.stage("read");
        if options.will_return {
            self.source.make_repeatable(context.observer)?;
        }
        let content = self.source.open(context.observer)?;
        if content.is_gbz() {
            if options.directed {
                return Err(Problem::DirectedGbz.into());
            }
            let gbz = Gbz::load(content.body)?;
            let graph = gbz.graph()?;
            if options.will_return {
                self.found = Found::Gbz(Box::new(gbz));
            }
            return Ok(Loaded { graph, notices: Vec::new(), is_directed: false });
        }
        let looks_like_edge_list = || edge_list::promises(&content.head).is_some();
        if options.format.map_or_else(looks_like_edge_list, |format| format == TextFormat::EdgeList)
        {
            return edge_list::read(content, context);
        }
        let (loaded, catalogue) = gfa::read(content, options, context)?;
        self.found = Found::Gfa(catalogue);
        Ok(loaded)
    }
}
