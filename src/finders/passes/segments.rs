//! Adjacency lists as an undirected graph, with a vertex for each segment.

use std::ops::Range;

use crate::finders::blocks::Undirected;
use crate::graph::{Adjacency, Segment, Sign};

/// An edge's label is the sign at this vertex, above that at the far one.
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
