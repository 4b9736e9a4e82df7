//! The components, blocks and SPQR trees of a whole graph, unfolded, and their counts.

use std::ops::Range;

use rayon::prelude::*;

use crate::blocks::{Block, Blocks};
use crate::graph::{Adjacency, Graph, Mates, Segment};
use crate::spqr::{Builder, Tree};
use crate::support::Context;
use crate::{snarls, superbubbles};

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
        let blocks = Blocks::new(&adjacency, context);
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

pub struct Stats {
    pub segments: usize,
    pub links: usize,
    pub components: usize,
    /// Sides with no link.
    pub tips: usize,
    /// Item `i` counts the blocks with at least 2^i links, and fewer than twice that.
    pub blocks_by_links: Vec<usize>,
    /// Its links and its segments.
    pub largest_block: (usize, usize),
    /// S-, P- and R-nodes.
    pub nodes: [usize; 3],
    /// Snarls, superbubbles and ultrabubbles.
    pub results: [ResultCount; 3],
}

pub struct ResultCount {
    pub trivial: usize,
    pub others: usize,
}

impl Stats {
    pub fn new(graph: &Graph, context: Context) -> Stats {
        let snarls = ResultCount::new(&snarls::find(graph, context));
        let (ultrabubbles, found) =
            superbubbles::after_ultrabubbles(graph, context, ResultCount::new);
        let results = [snarls, ResultCount::new(&found), ultrabubbles];
        drop(found);
        let structure = Structure::new(graph, context);
        context.stage("trees");
        let blocks = structure.blocks.iter().filter(|block| block.head().is_some());
        let mut blocks_by_links = Vec::new();
        for class in blocks.clone().map(|block| block.edge_count().ilog2() as usize) {
            blocks_by_links.resize(blocks_by_links.len().max(class + 1), 0);
            blocks_by_links[class] += 1;
        }
        let sides = graph.segments().flat_map(Segment::sides);
        let sizes = blocks.map(|block| (block.edge_count(), block.vertex_count() as usize));
        Stats {
            segments: graph.segment_count(),
            links: graph.links().len(),
            components: structure.components().count(),
            tips: sides.filter(|&side| structure.adjacency.linked(side).is_empty()).count(),
            blocks_by_links,
            largest_block: sizes.max().unwrap_or_default(),
            nodes: count_nodes(&structure),
            results,
        }
    }
}

impl ResultCount {
    fn new(found: &Mates) -> Self {
        let others = found.count(false);
        ResultCount { trivial: found.count(true) - others, others }
    }
}

fn count_nodes(structure: &Structure) -> [usize; 3] {
    let blocks =
        (0..structure.blocks.len()).into_par_iter().map(|index| structure.blocks.get(index));
    let counts = blocks.map_init(Builder::default, |builder, block| {
        let mut counts = [0; 3];
        let skeletons = structure.tree(block, builder).into_iter().flat_map(Tree::skeletons);
        skeletons.for_each(|(_, skeleton)| counts[skeleton.kind as usize] += 1);
        counts
    });
    counts.reduce(|| [0; 3], |a, b| std::array::from_fn(|kind| a[kind] + b[kind]))
}
