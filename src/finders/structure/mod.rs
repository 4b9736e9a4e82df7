//! The components, blocks and SPQR trees of a whole graph, unfolded, and their counts.

mod census;
mod reduce;
mod stats;

use std::ops::Range;

pub use self::census::Census;
pub use self::stats::{ResultCount, Stats};
use crate::finders::blocks::{Block, Blocks};
use crate::finders::spqr::{Builder, Tree};
use crate::graph::{Adjacency, Graph, Segment};
use crate::support::Context;

pub struct Structure {
    pub adjacency: Adjacency,
    pub blocks: Blocks,
    branch_vertices: u32,
}

/// A root and the blocks that follow it.
#[derive(Clone)]
pub struct Component<'a> {
    all: &'a Blocks,
    indices: Range<usize>,
}

impl Structure {
    pub fn new(graph: &Graph, context: Context) -> Self {
        context.stage("blocks");
        let adjacency = graph.adjacency();
        let blocks = Blocks::in_fixed_order(&adjacency, context);
        Structure { adjacency, blocks, branch_vertices: context.branch_vertices }
    }

    pub fn components(&self) -> impl Iterator<Item = Component<'_>> {
        let roots =
            self.blocks.iter().filter(|block| block.head().is_none()).map(|root| root.index);
        let ends = roots.clone().skip(1).chain([self.blocks.len()]);
        roots.zip(ends).map(|(root, end)| Component { all: &self.blocks, indices: root..end })
    }

    /// A block of two segments has no tree.
    pub fn tree<'b>(&self, block: Block, builder: &'b mut Builder) -> Option<&'b Tree> {
        (block.vertex_count() > 2).then(|| builder.build(block, self.branch_vertices))
    }

    pub fn segment_in(&self, slot: usize) -> Segment {
        Segment(self.blocks.vertices()[slot])
    }
}

impl<'a> Component<'a> {
    pub fn slots(&self) -> Range<usize> {
        self.all.get(self.indices.start).slots().start
            ..self.all.get(self.indices.end - 1).slots().end
    }

    pub fn blocks(&self) -> impl Iterator<Item = Block<'a>> + use<'a> {
        let all = self.all;
        self.indices.clone().skip(1).map(|index| all.get(index))
    }
}
