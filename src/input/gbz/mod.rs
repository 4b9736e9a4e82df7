//! GBZ: a GBWT index of the paths, and the sequences of its nodes. It holds only what the paths visit.
//!
//! A GBZ cuts long segments into several *nodes*, and may keep the way back. Each strand of a node has
//! a *record*: its edges, and for each visit to it the edge that the path takes next. A path is stored
//! once for each strand, and is known at a node only by the *offset* of its visit there.
//!
//! The file is read as a stream, so that the finders keep neither the visits nor the sequences.

mod layout;
mod links;
mod metadata;
mod nodes;
mod order;
mod record;
mod sds;
mod subpaths;
mod sweep;

use std::any::Any;
use std::io::Read;

use self::nodes::Nodes;
pub use self::order::SweepOrder;
use self::record::{GbwtRecords, Position};
use self::sds::{SdsReader, damaged};
pub use self::sweep::{Sweep, Visitor};
use super::bytes::Content;
use super::error::{Failure, Problem};
use super::format::{Details, InputFormat, Loaded, Options, Plan, Texts};
use super::path_source::{ChunkEnd, PathSource, Reading, StepChunk, StepReader};
use crate::graph::{Graph, NameList, Segment, Sequences, Side};
use crate::support::Context;

pub struct Gbz {
    records: GbwtRecords,
    nodes: Nodes,
    /// Where each path starts on its forward strand, and on its reverse one.
    starts: Vec<[Option<Position>; 2]>,
    /// Where in the file the sequences are.
    sequences_at: u64,
}

pub fn read(
    content: Content,
    options: Options,
    plan: Option<Plan>,
    context: Context,
) -> Result<Loaded, Failure> {
    if options.directed {
        return Err(Problem::DirectedGbz.into());
    }
    let mut reader = SdsReader::new(content.body.into_stream(context.observer));
    let file = layout::read(&mut reader, plan.is_some())?;
    // An archive's checksum comes last.
    std::io::copy(&mut reader.by_ref(), &mut std::io::sink())?;

    let translation = file.translation.filter(|_| !options.nodes);
    let (nodes, names) = Nodes::new(file.first_node, &file.is_visited, translation)?;
    let (links, lengths) = rayon::join(
        || nodes.links(file.links),
        || {
            file.sequence_index
                .check()
                .map(|()| plan.is_some().then(|| nodes.lengths(&file.sequence_index)))
        },
    );
    let graph = Graph::new(names, links?);
    let mut loaded = Loaded { graph, notices: Vec::new(), is_directed: false, details: None };
    if let Some(lengths) = lengths? {
        let starts = file.records.starts()?;
        let firsts = starts.iter().map(|[start, _]| Some(nodes.entered((*start)?.node)?.segment()));
        let path_index = file.metadata.path_index(firsts, &file.reference_samples);
        let gbz = Gbz { records: file.records, nodes, starts, sequences_at: file.sequences_at };
        loaded.details = Some(Details { path_index, ..Details::new(lengths, gbz) });
    }
    Ok(loaded)
}

impl Gbz {
    /// The GBZ that a source is, if it is one. It has a quicker way than one path at a time.
    pub fn of(source: &dyn PathSource) -> Option<&Gbz> {
        (source as &dyn Any).downcast_ref()
    }

    /// Of all paths together, by nodes.
    pub fn step_count(&self) -> u64 {
        self.records.visits / 2
    }

    /// One strand of one path, by itself. That decodes a record for each step.
    fn steps(&self, start: Option<Position>) -> impl Iterator<Item = Result<Side, Failure>> {
        let step = |node: Result<_, _>| node.map(|node| self.nodes.entered(node)).transpose();
        self.records.nodes_from(start).filter_map(step)
    }

    /// The sequences of some segments, which are in order.
    fn read_sequences(
        &self,
        reading: Reading,
        segments: impl Iterator<Item = Segment>,
    ) -> Result<NameList, Failure> {
        reading.read(|content| {
            let mut reader = SdsReader::new(content.body.into_stream(reading.context.observer));
            reader.skip(self.sequences_at)?;
            layout::sequences(&mut reader, segments.map(|segment| self.nodes.of(segment)))
        })
    }
}

impl PathSource for Gbz {
    fn steps<'a>(&'a self, reading: Reading<'a>, path: u32) -> Box<dyn StepReader + 'a> {
        let steps = self.steps(self.starts[path as usize][0]);
        Box::new(PathReader { steps, in_chunk: reading.context.chunk_bytes.div_ceil(64) })
    }

    fn size(&self, _: u32) -> u64 {
        0
    }
}

struct PathReader<I> {
    steps: I,
    in_chunk: usize,
}

impl<I: Iterator<Item = Result<Side, Failure>>> StepReader for PathReader<I> {
    fn read(&mut self, chunk: &mut StepChunk) -> Result<ChunkEnd, Failure> {
        chunk.clear();
        for step in self.steps.by_ref().take(self.in_chunk) {
            chunk.steps.push(step?);
        }
        let is_full = chunk.steps.len() == self.in_chunk;
        Ok(if is_full { ChunkEnd::More } else { ChunkEnd::End { is_circular: false } })
    }
}

impl InputFormat for Gbz {
    fn paths(&self) -> &dyn PathSource {
        self
    }

    fn texts(&self, reading: Reading, segments: &[Segment]) -> Result<Texts, Failure> {
        let all = self.read_sequences(reading, segments.iter().copied())?;
        let sequences = (0..).zip(segments).map(|(at, &segment)| (segment, all.get(at).to_vec()));
        Ok(Texts::of_sequences(sequences))
    }

    fn sequences(&self, reading: Reading) -> Result<Sequences, Failure> {
        self.read_sequences(reading, reading.graph.segments()).map(Sequences)
    }
}

fn require(holds: bool, otherwise: &str) -> Result<(), Failure> {
    if holds { Ok(()) } else { Err(damaged(otherwise)) }
}
