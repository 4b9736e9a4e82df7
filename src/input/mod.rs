//! Bytes to a [`Graph`]. The format and the compression are told from the content.

mod bytes;
mod collect;
mod edge_list;
mod error;
mod gbz;
mod gfa;
mod notice;
mod record;
mod resolve;
mod text;

use std::fs::File;
use std::io::Read;
use std::path::Path;

use self::bytes::Source;
pub use self::error::ReadError;
use self::error::{Failure, Problem};
use self::gbz::Gbz;
pub(crate) use self::gbz::panics_are_caught;
pub(crate) use self::notice::Notice;
use crate::graph::Graph;
use crate::support::Context;

/// Reads the graph in a file.
///
/// The file may be GFA 1, rGFA, GFA 2, GBZ or a `.graph` edge list, plain or compressed with gzip,
/// bgzip, zstd, xz or bzip2. A segment that a link names and no line defines is made. A plain file
/// is mapped into memory, and must not shrink while it is read.
pub fn read(path: impl AsRef<Path>) -> Result<Graph, ReadError> {
    Ok(Input::open(path.as_ref())?.load(Options::default(), Context::default())?.graph)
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
    pub name: String,
    source: Source<'a>,
    found: Found,
}

enum Found {
    Gfa,
    EdgeList,
    /// It is kept only if it will be needed again.
    Gbz(Option<Box<Gbz>>),
}

impl<'a> Input<'a> {
    pub fn open(path: &Path) -> Result<Self, ReadError> {
        Self::from_file(File::open(path), &path.display().to_string())
    }

    pub fn from_file(file: std::io::Result<File>, name: &str) -> Result<Self, ReadError> {
        let source =
            file.and_then(Source::new).map_err(|error| Failure::Io(error).in_file(name))?;
        Ok(Input { name: name.to_owned(), source, found: Found::Gfa })
    }

    pub fn from_reader(reader: impl Read + Send + 'a, name: &str) -> Self {
        Input { name: name.to_owned(), source: Source::Pipe(Box::new(reader)), found: Found::Gfa }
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
            self.found = Found::Gbz(options.will_return.then(|| Box::new(gbz)));
            return Ok(Loaded { graph, notices: Vec::new(), is_directed: false });
        }
        let looks_like_edge_list = || edge_list::promised_arcs(&content.head).is_some();
        if options.format.map_or_else(looks_like_edge_list, |format| format == TextFormat::EdgeList)
        {
            self.found = Found::EdgeList;
            return edge_list::read(content, context);
        }
        gfa::read(content, options.directed, context)
    }
}
