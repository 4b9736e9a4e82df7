//! Finds every snarl (Sena et al., "The snarl algorithm").
//!
//! Cutting each segment that parts its component gives the *sign-cut graphs*. A snarl is two tips of
//! one of them, or else lies in one block, where the block's SPQR tree shows it.

mod nodes;
mod tip_sets;

use rayon::prelude::*;

use crate::finders::blocks::Blocks;
use crate::finders::fold::{Core, TwinList, Twins, fold};
use crate::finders::passes::Decomposition;
use crate::graph::{Adjacency, Graph, Mates, Segment, Side};
use crate::support::Context;

/// The snarls, and what finding them shows of the graph.
pub struct Snarls {
    pub found: Mates,
    /// Each side that is the only tip of its sign-cut graph, and has a link.
    pub lone_tips: Vec<Side>,
    /// How many components have a link.
    pub linked_components: usize,
}

pub fn find(graph: &Graph, context: Context) -> Mates {
    survey(graph, None, context).found
}

/// The graph's adjacency lists save some work, if the caller has them.
pub fn survey(graph: &Graph, whole: Option<&Adjacency>, context: Context) -> Snarls {
    let found = Mates::new(graph.segment_count());
    let twins = Twins::new(graph.segment_count());
    let Core { originals, order, adjacency, twins: lists } =
        fold(graph, whole, &found, Some(&twins), context);

    context.stage("blocks");
    let parts = Decomposition::new(&adjacency, context);
    context.stage("trees and passes");
    let in_trees = || {
        parts.for_each_block(|scratch, builder, block| {
            let tree = builder.build(block.block, context.branch_vertices);
            nodes::find(tree, &block, scratch, |ends| {
                let [a, b] = ends.map(|end| originals.of(block.side(end)));
                found.pair_if_free(a, b, false);
            });
        });
    };
    // This is soon done, and frees what the trees do not need.
    let between_trees = || {
        let lone_tips = tip_sets::find(&parts, &adjacency, &originals, &found);
        drop(adjacency);
        for_each_in_bridge(&parts.blocks, lists, |list| twins.pair_across(list, &order, &found));
        drop((twins, order));
        (lone_tips, parts.blocks.iter().filter(|block| block.head().is_none()).count())
    };
    let ((lone_tips, linked_components), ()) = rayon::join(between_trees, in_trees);
    Snarls { found, lone_tips, linked_components }
}

/// Visits the lists of twins whose core link is a bridge.
fn for_each_in_bridge(
    blocks: &Blocks,
    lists: Vec<([Segment; 2], TwinList)>,
    visit: impl Fn(TwinList) + Sync,
) {
    // One more than the segment at the head of the bridge that each segment has its slot in.
    let mut bridged_to = vec![0; blocks.vertices().len()];
    for bridge in blocks.iter().filter(|block| block.edge_count() == 1) {
        bridged_to[bridge.original(1) as usize] = bridge.original(0) + 1;
    }
    lists.into_par_iter().for_each(|([a, b], list)| {
        if bridged_to[a.index()] == b.0 + 1 || bridged_to[b.index()] == a.0 + 1 {
            visit(list);
        }
    });
}
