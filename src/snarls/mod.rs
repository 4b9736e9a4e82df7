//! Finds every snarl (Sena et al., "The snarl algorithm").
//!
//! Cutting each segment that parts its component gives the *sign-cut graphs*. A snarl is two tips of
//! one of them, or else lies in one block, where the block's SPQR tree shows it.

mod nodes;
mod tip_sets;

use rayon::prelude::*;

use crate::blocks::Blocks;
use crate::fold::{Core, Twins, fold};
use crate::graph::{Graph, Mates, Side};
use crate::passes::Decomposition;
use crate::support::{Context, NONE};

pub fn find(graph: &Graph, context: Context) -> Mates {
    find_with_lone_tips(graph, context).0
}

/// Also gives each side that is the only tip of its sign-cut graph, and has a link.
pub fn find_with_lone_tips(graph: &Graph, context: Context) -> (Mates, Vec<Side>) {
    let found = Mates::new(graph.segment_count());
    let twins = Twins::new(graph.segment_count());
    let core = fold(graph, &found, Some(&twins), context);

    context.stage("blocks");
    let parts = Decomposition::new(&core.adjacency, context);
    context.stage("trees and passes");
    let in_trees = || {
        parts.for_each_block(|scratch, builder, block| {
            let tree = builder.build(block.block, context.branch_vertices);
            nodes::find(tree, &block, scratch, |ends| {
                let [a, b] = ends.map(|end| core.original(block.side(end)));
                found.pair_if_free(a, b, false);
            });
        });
    };
    let between_trees = || {
        let lone_tips = tip_sets::find(&parts, &core, &found);
        correct_twins_in_bridges(&parts.blocks, &core, &twins, &found);
        lone_tips
    };
    let ((), lone_tips) = rayon::join(in_trees, between_trees);
    (found, lone_tips)
}

fn correct_twins_in_bridges(blocks: &Blocks, core: &Core, twins: &Twins, found: &Mates) {
    let mut bridged_to = vec![NONE; core.adjacency.segment_count()];
    for bridge in blocks.iter().filter(|block| block.edge_count() == 1) {
        bridged_to[bridge.original(1) as usize] = bridge.original(0);
    }
    core.twins.par_iter().for_each(|&([a, b], list)| {
        if bridged_to[a.index()] == b.0 || bridged_to[b.index()] == a.0 {
            twins.pair_across(list, &core.order, found);
        }
    });
}
