//! A graph with its paths. This is where the stages are put together, for the library and the commands.
//!
//! ```text
//! Pangenome (graph, lengths, reference) ─┬→ Sites (tree, places) ─┬→ Variants (records)
//!                                        └→ Extract               └→ Alleles ─→ Report
//! ```

mod allele;
mod alleles;
pub(crate) mod bubbles;
mod error;
pub(crate) mod extract;
mod options;
mod overlaps;
mod paths;
mod reference;
mod report;
mod rows;
mod site;
mod sites;
mod variant;
mod variants;

use std::fmt::{self, Display};
use std::path::Path;
use std::sync::{Mutex, OnceLock};

use rayon::prelude::*;

pub use self::allele::{Allele, Crossing, Haplotype, SiteAlleles};
pub use self::alleles::{AlleleOptions, Alleles};
pub use self::error::{Error, Reason};
pub(crate) use self::extract::Request;
pub use self::options::{OpenOptions, VcfOptions};
pub(crate) use self::rows::Filter;
pub use self::site::{Place, Site};
pub use self::sites::Sites;
pub use self::variant::Variant;
pub use self::variants::Variants;
use crate::graph::paths::{PathIndex, Reference, Region, Selection};
use crate::graph::{Graph, Lengths, Segment, Sequences};
use crate::haplotypes::Paths;
use crate::input::{
    ChosenPaths, Depths, Details, Failure, Input, InputFormat, Notice, NoticeKind, Options, Plan,
    Reading, StoredFile,
};
use crate::sites::Topology;
use crate::support::{Context, Quoted, locked};

/// A graph with its lengths and its reference. It keeps the file open, since the other paths are not
/// held in memory.
pub struct Pangenome {
    pub(crate) name: String,
    pub(crate) graph: Graph,
    pub(crate) lengths: Lengths,
    pub(crate) depths: Depths,
    pub(crate) path_index: PathIndex,
    pub(crate) selection: Selection,
    pub(crate) reference: Reference,
    format: Box<dyn InputFormat>,
    file: Option<StoredFile>,
    keeps_sequences: bool,
    sequences: OnceLock<Sequences>,
    /// Only if paths state overlaps of their own.
    lengths_on_paths: OnceLock<Lengths>,
    notices: Mutex<Vec<Notice>>,
}

impl fmt::Debug for Pangenome {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Pangenome { name, graph, .. } = self;
        f.debug_struct("Pangenome")
            .field("name", name)
            .field("graph", graph)
            .finish_non_exhaustive()
    }
}

impl Pangenome {
    /// Opens a file in any form that [`read`](crate::read) takes, with its own reference.
    pub fn open(path: impl AsRef<Path>) -> Result<Pangenome, Error> {
        Pangenome::open_with(path, OpenOptions::default())
    }

    /// The same, with a choice of reference and of what is kept.
    pub fn open_with(path: impl AsRef<Path>, options: OpenOptions) -> Result<Pangenome, Error> {
        let OpenOptions { selection, nodes, drops_sequences } = options;
        // Only alleles have depths, and they need the sequences too.
        let plan = if drops_sequences { Plan::default() } else { Plan::ALLELES };
        let (input, context) = (Input::from_path(path.as_ref())?, Context::default());
        let options = Options { nodes, ..Options::default() };
        let pangenome = Pangenome::read(input, options, plan, selection, context)?;
        // Callers on several threads must not race for them later.
        if pangenome.keeps_sequences {
            pangenome.sequences(context)?;
        }
        Ok(pangenome)
    }

    /// Its segments and links.
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// What has been found amiss in the file since the last call, in words. Most faults of paths
    /// show only when [`Sites::variants`] follows them.
    pub fn take_warnings(&self) -> Vec<String> {
        let warnings = self.take_notices().into_iter().filter(Notice::is_warning);
        warnings.map(|notice| notice.to_string()).collect()
    }

    pub(crate) fn read(
        input: Input,
        options: Options,
        plan: Plan,
        selection: Selection,
        context: Context,
    ) -> Result<Pangenome, Error> {
        let name = input.name.clone();
        let (loaded, Details { lengths, depths, path_index, unended, format }, file) =
            input.load_with(options, plan, context).map_err(|failure| failure.in_file(&name))?;
        let (graph, notices) = (loaded.graph, Mutex::new(loaded.notices));
        let (reference, sequences, lengths_on_paths) = Default::default();
        let mut pangenome = Pangenome {
            name,
            graph,
            lengths,
            depths,
            path_index,
            selection,
            reference,
            format,
            file,
            keeps_sequences: plan.sequences,
            sequences,
            lengths_on_paths,
            notices,
        };
        pangenome.note_unknown_lengths();
        context.stage("reference");
        pangenome.check_last_path(unended, context)?;
        pangenome.settle_paths(context)?;
        pangenome.reference = pangenome.read_reference(context)?;
        Ok(pangenome)
    }

    /// What there is to say of the input since the last call.
    pub(crate) fn take_notices(&self) -> Vec<Notice> {
        std::mem::take(&mut locked(&self.notices))
    }

    pub(crate) fn region(&self, text: &[u8]) -> Result<Region, Error> {
        Region::parse(text, &self.reference.contigs(&self.lengths))
            .and_then(|region| region.require_places(&self.reference, &self.lengths))
            .map_err(|error| self.refuse(Reason::Region(text.to_vec()), error))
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

    /// A later reading of the file. Whatever it makes of a file that has changed, that is the error.
    pub(crate) fn revisit<T>(
        &self,
        context: Context,
        read: impl FnOnce(&dyn InputFormat, Reading) -> Result<T, Failure>,
    ) -> Result<T, Error> {
        let Pangenome { file, graph, lengths, path_index, .. } = self;
        let reading = Reading { file: file.as_ref(), graph, lengths, path_index, context };
        let outcome = read(&*self.format, reading);
        Ok(reading.check_unchanged().and(outcome).map_err(|failure| failure.in_file(&self.name))?)
    }

    /// A later reading of some paths, which are in the order of the file.
    pub(crate) fn revisit_paths<T>(
        &self,
        topology: &Topology,
        paths: &[u32],
        context: Context,
        read: impl FnOnce(Paths) -> Result<T, Failure>,
    ) -> Result<T, Error> {
        let (adjacency, components) = (topology.adjacency(), topology.components());
        let chosen = ChosenPaths { paths, adjacency, components, reference: &self.reference };
        self.revisit(context, |format, reading| {
            read(Paths { source: format.paths(), reading, chosen })
        })
    }

    /// The paths that count as haplotypes.
    fn haplotype_paths(&self) -> Vec<u32> {
        self.path_index.haplotypes().map(|(path, _)| path).collect()
    }

    fn refuse(&self, reason: Reason, problem: impl Display) -> Error {
        Error::Refused { file: self.name.clone(), problem: problem.to_string(), reason }
    }

    fn note(&self, notice: Option<Notice>) {
        locked(&self.notices).extend(notice);
    }

    fn note_paths(&self, kind: NoticeKind, paths: &[u32]) {
        self.note(paths.iter().min().map(|&first| {
            let first = self.path_index.entry(first);
            let name = Some(first.name.written()).filter(|name| !name.is_empty()).map(Quoted::new);
            Notice { kind, count: paths.len() as u64, line: first.line, name }
        }));
    }

    /// Tells of these paths, and of those that were known to be broken before.
    fn note_broken(&self, mut broken: Vec<u32>) {
        let known = (0..).zip(&self.path_index.paths);
        let known = known.filter(|(_, path)| path.first.is_none() && !path.is_left_out());
        broken.extend(known.map(|(number, _)| number));
        self.note_paths(NoticeKind::BadPath, &broken);
    }

    fn note_unknown_lengths(&self) {
        let is_unknown = |&segment: &Segment| self.lengths.of(segment).known().is_none();
        let segments = (0..self.graph.segment_count() as u32).into_par_iter().map(Segment);
        let count = segments.filter(is_unknown).count();
        let first = self.graph.segments().filter(is_unknown).take(count).next();
        self.note(first.map(|first| Notice {
            kind: NoticeKind::UnknownLength,
            count: count as u64,
            line: None,
            name: Some(Quoted::new(&self.graph.name(first))),
        }));
    }
}
