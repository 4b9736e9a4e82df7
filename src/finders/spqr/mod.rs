//! The SPQR tree of one block. Knows no signs, and nothing of genomes.
//!
//! The tree is the unique one: it has no Q-nodes, and no two S-nodes or P-nodes are adjacent. It is
//! found by Hopcroft and Tarjan's path search, with Gutwenger and Mutzel's corrections, in linear
//! time and with explicit stacks. `docs/spqr.md` works through an example.

mod assemble;
mod branches;
mod edge;
mod palm;
mod search;
mod tree;

pub use edge::{Edge, EdgeContent};
use search::PathSearch;
pub use tree::{NodeKind, Skeleton, Tree};

use crate::finders::blocks::Block;

/// Builds one tree after another in the same scratch space.
#[derive(Default)]
pub struct Builder {
    search: PathSearch,
    tree: Tree,
}

/// A block with more edges than this gives its scratch space back, as the passes will need room.
const LARGE: usize = 1 << 16;

impl Builder {
    /// The tree of a block with two edges or more. Two vertices make a single P-node.
    pub fn build(&mut self, block: Block, branch_vertices: u32) -> &Tree {
        self.tree.branches.clear();
        if let Some(branches) = branches::split(block, branch_vertices) {
            let edges = branches::graft(branches, &mut self.tree.branches, &mut self.search.nodes);
            self.make_room(edges.len());
            self.search.split(0..block.vertex_count(), &edges);
        } else {
            self.search.nodes.restart();
            self.make_room(block.edge_count());
            self.search.split_block(block);
        }
        self.search.finish_root();
        std::mem::swap(&mut self.tree.trunk, &mut self.search.nodes.finished);
        if block.edge_count() > LARGE {
            self.search = PathSearch::default();
        }
        &self.tree
    }

    fn make_room(&mut self, edges: usize) {
        if edges + self.search.nodes.cell_count() > LARGE {
            self.search.reserve(edges);
        }
    }
}
