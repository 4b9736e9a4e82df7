//! What the snarl pass and the superbubble pass share: blocks with signs, and the loop over them.
//!
//! Both passes ask of a part of a block, which hangs by two vertices, whether it holds all the
//! links of one sign at each and none of the other. Counting the signs answers that for the part
//! and, by subtraction, for the rest of the block.

mod corners;
mod cuts;
mod signs;

use rayon::prelude::*;

use corners::Corner;
pub use cuts::{CutSegment, cuts};
pub use signs::{Expansion, SignCounts};

use crate::finders::blocks::{Block, Blocks};
use crate::finders::spqr::{Builder, Tree};
use crate::graph::{Adjacency, Segment, Side, Sign};
use crate::support::Context;

/// A block with more edges than this is a task of its own.
const LARGE_BLOCK: usize = 1 << 12;

/// A side of one of a block's vertices.
pub type BlockSide = (u32, Sign);

/// A graph's blocks, and the signs at their vertices.
pub struct SignedBlocks {
    pub blocks: Blocks,
    /// Each vertex in the block that has its slot.
    slots: Vec<Corner>,
    /// Each block's head.
    heads: Vec<Corner>,
}

impl SignedBlocks {
    pub fn new(adjacency: &Adjacency, context: Context) -> Self {
        context.stage("blocks");
        let blocks = Blocks::new(adjacency, context);
        let (slots, heads) = corners::of_slots_and_heads(adjacency, &blocks);
        SignedBlocks { blocks, slots, heads }
    }

    /// Calls `pass` on each block that has a tree, in parallel: the largest first, and the small
    /// ones in batches that share their scratch space.
    pub fn for_each_tree<S: Default>(
        &self,
        context: Context,
        pass: impl Fn(&Tree, &SignedBlock, &mut S) + Sync,
    ) {
        let all = (0..self.blocks.len()).into_par_iter().map(|index| self.blocks.get(index));
        let is_large = |block: &Block| block.edge_count() > LARGE_BLOCK;
        let run = |(scratch, builder): &mut (S, Builder), block: Block| {
            let (head, others) = (self.heads[block.index], &self.slots[block.slots()]);
            let tree = builder.build(block, context.branch_vertices);
            pass(tree, &SignedBlock { block, head, others }, scratch);
        };
        let mut large: Vec<Block> = all.clone().filter(is_large).collect();
        large.sort_by_key(|block| std::cmp::Reverse(block.edge_count()));
        let small = all.filter(|block| block.edge_count() > 1 && !is_large(block));
        rayon::join(
            || large.into_iter().par_bridge().for_each_init(Default::default, run),
            || small.for_each_init(Default::default, run),
        );
    }
}

/// A block, and the signs at its vertices.
#[derive(Clone, Copy)]
pub struct SignedBlock<'a> {
    pub block: Block<'a>,
    head: Corner,
    others: &'a [Corner],
}

impl SignedBlock<'_> {
    pub fn corner(&self, vertex: u32) -> Corner {
        vertex.checked_sub(1).map_or(self.head, |index| self.others[index as usize])
    }

    /// An end, in the graph's own numbers.
    pub fn side(&self, (vertex, sign): BlockSide) -> Side {
        Segment(self.block.original(vertex)).side(sign)
    }

    /// All of the block but `expansion`.
    pub fn complement(&self, expansion: Expansion) -> Expansion {
        let rest = |end: usize| self.corner(expansion.ends[end]).inside - expansion.signs[end];
        Expansion { ends: expansion.ends, signs: [rest(0), rest(1)] }
    }
}
