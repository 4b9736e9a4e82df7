//! Connected components.

use rayon::prelude::*;

use super::{Graph, Segment};
use crate::support::Partition;

/// Components are numbered in the order of their first segments.
pub struct Components {
    segments: Partition,
    pub count: usize,
}

impl Components {
    pub fn new(graph: &Graph) -> Self {
        let links = graph.sorted_links().par_iter();
        let pairs = links.map(|link| link.segments().map(|segment| segment.0));
        let segments = Partition::new(graph.segment_count(), pairs);
        Components { count: segments.count, segments }
    }

    /// Of a graph that is known to be connected.
    pub fn one() -> Self {
        Components { segments: Partition::whole(), count: 1 }
    }

    pub fn of(&self, segment: Segment) -> usize {
        self.segments.class(segment.index())
    }
}
