//! A graph with its paths. This is where the stages are put together, for the library and the commands.
//!
//! ```text
//! Pangenome (graph, lengths, reference) ─┬→ Sites (tree, places) ─→ Variants (records)
//!                                        └→ Extract
//! ```

mod error;
mod extract;
mod reference;
mod sites;
mod variants;

use std::fmt::Display;
use std::sync::{Mutex, OnceLock};

pub use self::error::Error;
pub(crate) use self::extract::{Extract, Request};
pub use self::sites::Sites;
pub use self::variants::{Variants, VcfOptions};
use crate::graph::{Graph, Lengths, Sequences};
use crate::input::{
    Details, Failure, Format, Input, Notice, Oddity, Options, Plan, Reading, Route, StoredFile,
};
use crate::paths::{Catalogue, Reference, Region, Selection};
use crate::sites::Topology;
use crate::support::{Context, Quoted, locked};

/// A graph with its lengths and its reference. It keeps the file open, since the other paths are not
/// held in memory.
pub struct Pangenome {
    pub(crate) name: String,
    pub(crate) graph: Graph,
    pub(crate) lengths: Lengths,
    pub(crate) catalogue: Catalogue,
    pub(crate) selection: Selection,
    pub(crate) reference: Reference,
    format: Box<dyn Format>,
    file: StoredFile,
    sequences: OnceLock<Sequences>,
    notices: Mutex<Vec<Notice>>,
}

impl Pangenome {
    /// With `will_spell`, all sequences are kept as they pass.
    pub(crate) fn read(
        input: Input,
        options: Options,
        selection: Selection,
        will_spell: bool,
        context: Context,
    ) -> Result<Pangenome, Error> {
        let (name, plan) =
            (input.name.clone(), Plan { selection: &selection, sequences: will_spell });
        let (loaded, Details { lengths, catalogue, unended, format }, file) =
            input.load_with(options, plan, context).map_err(|failure| failure.in_file(&name))?;
        let (graph, notices) = (loaded.graph, Mutex::new(loaded.notices));
        let (reference, sequences) = Default::default();
        let mut pangenome = Pangenome {
            name,
            graph,
            lengths,
            catalogue,
            selection,
            reference,
            format,
            file,
            sequences,
            notices,
        };
        pangenome.note_unknown_lengths();
        context.stage("reference");
        pangenome.check_last_path(unended, context)?;
        pangenome.reference = pangenome.read_reference(context)?;
        Ok(pangenome)
    }

    /// What there is to say of the input since the last call.
    pub(crate) fn take_notices(&self) -> Vec<Notice> {
        std::mem::take(&mut locked(&self.notices))
    }

    pub(crate) fn region(&self, text: &[u8]) -> Result<Region, Error> {
        Region::parse(text, &self.reference.contigs(&self.lengths))
            .map_err(|error| self.refuse(error))
    }

    /// All sequences, in upper case and with `N` for any other letter.
    pub(crate) fn sequences(&self, context: Context) -> Result<&Sequences, Error> {
        if let Some(sequences) = self.sequences.get() {
            return Ok(sequences);
        }
        let mut sequences = self.revisit(context, |format, reading| format.sequences(reading))?;
        sequences.simplify();
        Ok(self.sequences.get_or_init(|| sequences))
    }

    /// A later reading of the file.
    fn revisit<T>(
        &self,
        context: Context,
        read: impl FnOnce(&dyn Format, Reading) -> Result<T, Failure>,
    ) -> Result<T, Error> {
        let Pangenome { file, graph, lengths, catalogue, .. } = self;
        let outcome = read(&*self.format, Reading { file, graph, lengths, catalogue, context });
        Ok(outcome.map_err(|failure| failure.in_file(&self.name))?)
    }

    fn route<'a>(&'a self, paths: &'a [u32], topology: &'a Topology) -> Route<'a> {
        let (adjacency, components) = (topology.adjacency(), topology.components());
        Route { paths, adjacency, components, reference: &self.reference }
    }

    fn refuse(&self, problem: impl Display) -> Error {
        Error::Refused { file: self.name.clone(), problem: problem.to_string() }
    }

    fn note(&self, notice: Option<Notice>) {
        locked(&self.notices).extend(notice);
    }

    fn note_paths(&self, oddity: Oddity, paths: &[u32]) {
        self.note(paths.iter().min().map(|&first| {
            let first = self.catalogue.heading(first);
            let name = Some(first.name.written()).filter(|name| !name.is_empty()).map(Quoted::new);
            Notice { oddity, count: paths.len() as u64, line: first.line, name }
        }));
    }

    /// Tells of these paths, and of those that were known to be broken before.
    fn note_broken(&self, mut broken: Vec<u32>) {
        let known = (0..).zip(&self.catalogue.paths);
        let known = known
            .filter(|(_, path)| path.first.is_none() && !self.selection.leaves_out(&path.name));
        broken.extend(known.map(|(number, _)| number));
        self.note_paths(Oddity::BadPath, &broken);
    }

    fn note_unknown_lengths(&self) {
        let mut unknown =
            self.graph.segments().filter(|&segment| self.lengths.of(segment).known().is_none());
        self.note(unknown.next().map(|first| Notice {
            oddity: Oddity::UnknownLength,
            count: 1 + unknown.count() as u64,
            line: None,
            name: Some(Quoted::new(&self.graph.name(first))),
        }));
    }
}
