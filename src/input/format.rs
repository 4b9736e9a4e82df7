//! The one interface behind which each format keeps its paths and sequences.

use fixedbitset::FixedBitSet;
use hashbrown::HashMap;

use super::depths::Depths;
use super::error::Failure;
use super::notice::Notice;
use super::path_source::{NoPaths, PathSource, Reading};
use crate::graph::paths::{PathIndex, Reference, Subpath};
use crate::graph::{Adjacency, Bases, Components, Graph, Lengths, Link, Segment, Sequences, Side};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum TextFormat {
    Gfa,
    EdgeList,
}

/// How to read the graph.
#[derive(Clone, Copy, Default)]
pub struct Options {
    /// What to take text for, if not for what it looks like.
    pub format: Option<TextFormat>,
    /// Makes each link one arc between oriented segments, with no mirror.
    pub directed: bool,
    /// Takes a GBZ's nodes for the segments.
    pub nodes: bool,
}

/// What will be asked for after the graph. The first reading prepares for it.
#[derive(Clone, Copy, Default)]
pub struct Plan {
    /// Whether all sequences will be.
    pub sequences: bool,
    /// Whether the segments' read depths will be.
    pub depths: bool,
    /// Whether [`InputFormat::texts`] will be. Not with `sequences`, which a format gives away.
    pub texts: bool,
}

impl Plan {
    pub const SEQUENCES: Plan = Plan { sequences: true, depths: false, texts: false };
    pub const ALLELES: Plan = Plan { depths: true, ..Plan::SEQUENCES };
    pub const TEXTS: Plan = Plan { sequences: false, depths: false, texts: true };
}

/// What a format makes of the first reading.
pub struct Loaded {
    pub graph: Graph,
    pub notices: Vec<Notice>,
    /// Whether the graph stands for a directed one.
    pub is_directed: bool,
    /// Only with a [`Plan`], and only if the format has more than a graph.
    pub details: Option<Details>,
}

pub struct Details {
    pub lengths: Lengths,
    pub depths: Depths,
    pub path_index: PathIndex,
    /// The path on the file's last line, if that has no line end.
    pub unended: Option<u32>,
    pub format: Box<dyn InputFormat>,
}

impl Details {
    /// With no depths and no paths.
    pub fn new(lengths: Lengths, format: impl InputFormat + 'static) -> Details {
        let (depths, path_index, unended) = Default::default();
        Details { lengths, depths, path_index, unended, format: Box::new(format) }
    }
}

/// Some paths, and what tells the way through the graph.
#[derive(Clone, Copy)]
pub struct ChosenPaths<'a> {
    /// In the order of the file.
    pub paths: &'a [u32],
    pub adjacency: &'a Adjacency,
    pub components: &'a Components,
    pub reference: &'a Reference,
}

/// Each of a format's later readings.
pub trait InputFormat: Send + Sync {
    fn paths(&self) -> &dyn PathSource {
        &NoPaths
    }

    /// What the file says of some segments, which are in order, and of the links among them.
    fn texts(&self, _: Reading, _segments: &[Segment]) -> Result<Texts, Failure> {
        Ok(Texts::default())
    }

    /// All sequences. They are given once, and only if the [`Plan`] said so.
    fn sequences(&self, reading: Reading) -> Result<Sequences, Failure> {
        Ok(Sequences::gather(reading.graph.segment_count(), std::iter::empty()))
    }
}

/// A format that has only a graph.
impl InputFormat for NoPaths {}

/// The segments that subpaths are cut from.
#[derive(Clone, Copy)]
pub struct Within<'a> {
    pub segments: &'a FixedBitSet,
    /// Whether every path's length is wanted.
    pub needs_lengths: bool,
}

impl Within<'_> {
    pub fn has(&self, step: Side) -> bool {
        self.segments.contains(step.segment().index())
    }
}

/// What a path does among some segments.
pub struct PathSubpaths {
    pub path: u32,
    /// It may be unknown if neither the caller nor the path's name needs it.
    pub length: Bases,
    /// Its stretches among the segments, as if it started at 0.
    pub subpaths: Vec<Subpath>,
    /// Whether it is circular, and its last subpath runs on into its first along a link.
    pub wraps: bool,
}

/// Records as the file has them. A format that has no such record gives none.
#[derive(Default)]
pub struct Texts {
    pub segments: HashMap<Segment, SegmentText>,
    pub links: HashMap<Link, LinkText>,
}

#[derive(Default)]
pub struct SegmentText {
    pub sequence: Option<Vec<u8>>,
    pub tags: Vec<Vec<u8>>,
}

pub struct LinkText {
    /// The side that it is written to leave, and the side that it enters.
    pub sides: [Side; 2],
    pub overlap: Vec<u8>,
    pub tags: Vec<Vec<u8>>,
}

impl Texts {
    /// For a format that has sequences and no other text.
    pub fn of_sequences(sequences: impl Iterator<Item = (Segment, Vec<u8>)>) -> Texts {
        let text = |bases: Vec<u8>| SegmentText {
            sequence: (!bases.is_empty()).then_some(bases),
            tags: Vec::new(),
        };
        let segments = sequences.map(|(segment, bases)| (segment, text(bases))).collect();
        Texts { segments, links: HashMap::new() }
    }
}
