//! The vocabulary: segments, their sides, links, and the graph that holds them.
//!
//! ```text
//!          segment a                segment b
//!     a- [===========] a+ ------ b- [===========] b+
//!                          link
//! ```
//!
//! A link joins two sides. A walk that reads `a` forward enters through `a-` and leaves through
//! `a+`, so an oriented segment is known here by the side that it leaves through. A directed graph
//! is a [`Graph`] whose links all join a `+` to a `-`.

mod adjacency;
mod builder;
mod components;
mod lengths;
mod links;
mod mates;
mod names;
pub(crate) mod paths;
mod pattern;
mod petgraph;
mod sequences;
mod side;

use std::fmt;

pub(crate) use adjacency::Adjacency;
pub use builder::{BuildError, GraphBuilder};
pub(crate) use components::Components;
pub(crate) use lengths::{Bases, Lengths, Overlap, Overlaps};
pub(crate) use links::{into_buckets, sorted_links, starting_in};
pub(crate) use mates::Mates;
pub(crate) use names::{Interner, NameIndex, NameList, Names, Numbers};
pub(crate) use pattern::Pattern;
pub(crate) use sequences::{Sequences, reverse_complement};
pub use side::{Link, Segment, Side, Sign};

/// The most segments, and the most links, in a graph. Every index into the doubled graph then fits
/// in 30 bits, which leaves two bits of a word for signs.
pub(crate) const MAX_COUNT: usize = (1 << 29) - 8;

/// The most bytes in a segment's name.
pub(crate) const MAX_NAME: usize = 64 << 10;

/// A bidirected graph: named segments, and the distinct links between their sides.
///
/// It holds no sequences and no paths. Get one from [`read`](crate::read), from a
/// [`GraphBuilder`], or from a petgraph graph.
#[derive(Clone)]
pub struct Graph {
    names: Names,
    /// Sorted, with no repeats.
    links: Vec<Link>,
    lookup: names::Lookup,
}

impl Graph {
    pub(crate) fn new(names: Names, links: Vec<Link>) -> Self {
        debug_assert!(links.is_sorted_by(|a, b| a < b));
        Graph { names, links, lookup: Default::default() }
    }

    /// Every segment, in the graph's order.
    pub fn segments(&self) -> impl ExactSizeIterator<Item = Segment> + use<> {
        (0..self.segment_count() as u32).map(Segment)
    }

    /// Every link once, ordered by its sides.
    pub fn links(&self) -> impl ExactSizeIterator<Item = Link> {
        self.links.iter().copied()
    }

    /// A segment's name. Names are exact bytes, and need not be UTF-8.
    ///
    /// # Panics
    /// If the segment belongs to another, larger graph.
    pub fn name(&self, segment: Segment) -> Vec<u8> {
        assert!(segment.index() < self.segment_count(), "the segment is not of this graph");
        let mut name = Vec::new();
        self.names.write(segment, &mut name);
        name
    }

    /// The segment with this name, if there is one.
    pub fn segment(&self, name: impl AsRef<[u8]>) -> Option<Segment> {
        self.index().find(name.as_ref())
    }

    /// A side as the finders print it, such as `12+`. Bytes that are not UTF-8 are replaced.
    ///
    /// # Panics
    /// If the side belongs to another, larger graph.
    pub fn label(&self, side: Side) -> String {
        format!("{}{}", String::from_utf8_lossy(&self.name(side.segment())), side.sign())
    }

    pub(crate) fn segment_count(&self) -> usize {
        self.names.len()
    }

    pub(crate) fn names(&self) -> &Names {
        &self.names
    }

    pub(crate) fn index(&self) -> NameIndex<'_> {
        NameIndex { names: &self.names, lookup: &self.lookup }
    }

    pub(crate) fn sorted_links(&self) -> &[Link] {
        &self.links
    }

    pub(crate) fn has_link(&self, link: Link) -> bool {
        self.links.binary_search(&link).is_ok()
    }

    /// The same segments, unnamed, with only some of the links.
    pub(crate) fn with_links(&self, keep: impl Fn(&Link) -> bool) -> Graph {
        let numbers = Numbers::Consecutive(0..self.segment_count() as u32);
        Graph::new(Names::Numbered(Pattern::plain(), numbers), self.links().filter(keep).collect())
    }

    pub(crate) fn adjacency(&self) -> Adjacency {
        Adjacency::of_sorted(self.segment_count(), &self.links)
    }
}

/// Shows only its size, as a graph may have millions of links.
impl fmt::Debug for Graph {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (segments, links) = (self.segment_count(), self.links.len());
        f.debug_struct("Graph").field("segments", &segments).field("links", &links).finish()
    }
}
