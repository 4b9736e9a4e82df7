//! Components and their block-cut trees. Knows no signs: edges carry a label that it only copies.
//!
//! Every vertex gets a *slot*. The slots of a block are consecutive, but for its *head*: the cut
//! vertex through which the search entered it, whose slot is in the block above. So the heads are
//! the block-cut tree, and a block comes after the one that holds its head. Within a block, slots
//! are in the order of a depth-first search, which the SPQR trees rely on.

mod edges;
mod intervals;
mod search;

use std::ops::Range;

use self::search::BlockOrder;
use crate::graph::{Adjacency, Segment, Sign};
use crate::support::{Context, NONE};

/// An undirected graph with at most 2^30 vertices. It may have parallel edges.
pub trait Undirected: Sync {
    fn vertex_count(&self) -> usize;

    /// The sum of their degrees, or more.
    fn degrees(&self, vertices: Range<u32>) -> usize;

    /// Calls `visit` with the far vertex and a two-bit label for each edge. Loops are ignored.
    fn for_each_edge(&self, vertex: u32, visit: impl FnMut(u32, u32));

    /// Whether neighbours lie so far apart in memory that prefetching pays.
    fn is_scattered(&self) -> bool {
        false
    }

    /// Brings a vertex's edges into the cache.
    fn prefetch(&self, _vertex: u32) {}
}

/// Each segment is a vertex. An edge's label is the sign at this vertex, above that at the far one.
impl Undirected for Adjacency {
    fn vertex_count(&self) -> usize {
        self.segment_count()
    }

    fn degrees(&self, vertices: Range<u32>) -> usize {
        self.link_ends(vertices)
    }

    #[inline(always)]
    fn for_each_edge(&self, vertex: u32, mut visit: impl FnMut(u32, u32)) {
        let (linked, at_plus) = self.around(Segment(vertex));
        for (index, far) in linked.iter().enumerate() {
            visit(far.segment().0, u32::from(index >= at_plus) << 1 | far.sign() as u32);
        }
    }

    fn is_scattered(&self) -> bool {
        self.is_scattered()
    }

    #[inline(always)]
    fn prefetch(&self, vertex: u32) {
        self.prefetch(Segment(vertex).side(Sign::Plus));
    }
}

/// An edge, as it is stored with its later end: the earlier end, above the label.
#[derive(Clone, Copy)]
struct UpEdge(u32);

impl UpEdge {
    fn new(upper: u32, label: u32) -> Self {
        UpEdge(upper << 2 | label)
    }

    fn upper(self) -> u32 {
        self.0 >> 2
    }

    fn label(self) -> u32 {
        self.0 & 3
    }
}

/// The start of a block, or of a component: a component's root has a slot and no head.
#[derive(Clone, Copy)]
struct Start {
    slot: u32,
    head: u32,
}

pub struct Blocks {
    /// For each slot.
    vertices: Vec<u32>,
    /// For each slot, and one more.
    first_edges: Vec<u32>,
    edges: Vec<UpEdge>,
    /// Ends with one past the last slot.
    starts: Vec<Start>,
}

impl Blocks {
    pub fn new(graph: &impl Undirected, context: Context) -> Blocks {
        let stretch = context.branch_vertices as usize;
        Blocks::of(graph, intervals::search(graph, stretch), stretch)
    }

    /// The same blocks, in an order that follows from the graph alone and so may show in an output. One
    /// thread searches each component.
    pub fn in_fixed_order(graph: &impl Undirected, context: Context) -> Blocks {
        let stretch = context.branch_vertices as usize;
        Blocks::of(graph, BlockOrder::new(graph, stretch), stretch)
    }

    fn of(graph: &impl Undirected, order: BlockOrder, stretch: usize) -> Blocks {
        let slots = order.slots();
        let starts = order.starts(&slots);
        let vertices = order.vertices;
        drop(order.entrances);
        let (first_edges, edges) = edges::by_slot(graph, &vertices, &slots, stretch);
        Blocks { vertices, first_edges, edges, starts }
    }

    /// The vertex in each slot.
    pub fn vertices(&self) -> &[u32] {
        &self.vertices
    }

    /// Blocks and roots, counted together.
    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn get(&self, index: usize) -> Block<'_> {
        let Start { slot, head } = self.starts[index];
        Block { blocks: self, index, head, start: slot, end: self.starts[index + 1].slot }
    }

    /// Each component's root, followed by its blocks.
    pub fn iter(&self) -> impl Iterator<Item = Block<'_>> + Clone {
        (0..self.len()).map(|index| self.get(index))
    }
}

/// A block, or a component's root. A block numbers its vertices from 0, which is its head.
#[derive(Clone, Copy)]
pub struct Block<'a> {
    blocks: &'a Blocks,
    pub index: usize,
    head: u32,
    start: u32,
    end: u32,
}

impl<'a> Block<'a> {
    /// The head's slot. A root has none.
    pub fn head(&self) -> Option<u32> {
        (self.head != NONE).then_some(self.head)
    }

    /// The slots of all its vertices but the head.
    pub fn slots(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    pub fn vertex_count(&self) -> u32 {
        self.end - self.start + 1
    }

    pub fn edge_count(&self) -> usize {
        self.stored_edges(self.slots()).len()
    }

    fn stored_edges(&self, slots: Range<usize>) -> &'a [UpEdge] {
        let first_edges = &self.blocks.first_edges;
        &self.blocks.edges[first_edges[slots.start] as usize..first_edges[slots.end] as usize]
    }

    /// The labels of the head's edges.
    pub fn edges_at_head(&self) -> impl Iterator<Item = u32> {
        let edges = self.stored_edges(self.slots()).iter();
        edges.filter(|edge| edge.upper() == self.head).map(|edge| edge.label())
    }

    pub fn slot(&self, vertex: u32) -> usize {
        if vertex == 0 { self.head as usize } else { (self.start + vertex - 1) as usize }
    }

    /// One of the block's vertices, in the graph's own numbers.
    pub fn original(&self, vertex: u32) -> u32 {
        self.blocks.vertices[self.slot(vertex)]
    }

    /// The earlier end and the label of each edge from `vertex`, not the head, to an earlier vertex.
    pub fn edges_up(&self, vertex: u32) -> impl Iterator<Item = (u32, u32)> + Clone + use<'a> {
        let (slot, before) = ((self.start + vertex - 1) as usize, self.start - 1);
        let edges = self.stored_edges(slot..slot + 1).iter();
        edges.map(move |edge| (edge.upper().saturating_sub(before), edge.label()))
    }

    /// The later end, the earlier end and the label of each edge, from the last vertex to the first.
    pub fn edges(self) -> impl Iterator<Item = (u32, u32, u32)> + Clone {
        (1..self.vertex_count()).rev().flat_map(move |vertex| {
            self.edges_up(vertex).map(move |(upper, label)| (vertex, upper, label))
        })
    }
}
