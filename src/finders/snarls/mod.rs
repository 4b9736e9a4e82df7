//! Finds every snarl (Sena et al., "The snarl algorithm").
//!
//! Cutting each segment that parts its component gives the *sign-cut graphs*. A snarl is two tips of
//! one of them, or else lies in one block, where the block's SPQR tree shows it.

mod nodes;

use rayon::prelude::*;

use crate::finders::blocks::Blocks;
use crate::finders::fold::{Core, Originals, TwinList, Twins, fold};
use crate::finders::passes::{SignedBlocks, cuts};
use crate::graph::{Adjacency, Graph, Mates, Segment, Side};
use crate::support::{Context, sort_by_key};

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

    let parts = SignedBlocks::new(&adjacency, context);
    context.stage("trees and passes");
    let in_trees = || {
        parts.for_each_tree(context, |tree, block, scratch| {
            nodes::find(tree, block, scratch, |ends| {
                let [a, b] = ends.map(|end| originals.of(block.side(end)));
                found.pair_if_free(a, b, false);
            });
        });
    };
    // This is soon done, and frees what the trees do not need.
    let between_trees = || {
        let lone_tips = join_tips(&parts, &adjacency, &originals, &found);
        drop(adjacency);
        for_each_in_bridge(&parts.blocks, lists, |list| twins.pair_across(list, &order, &found));
        drop((twins, order));
        (lone_tips, parts.blocks.iter().filter(|block| block.head().is_none()).count())
    };
    let ((lone_tips, linked_components), ()) = rayon::join(between_trees, in_trees);
    Snarls { found, lone_tips, linked_components }
}

/// Records the tips of each sign-cut graph, any two of which are a snarl.
///
/// Returns the tips that are alone in theirs, and have a link, in order.
fn join_tips(
    parts: &SignedBlocks,
    adjacency: &Adjacency,
    originals: &Originals,
    found: &Mates,
) -> Vec<Side> {
    let (cuts, _) = cuts(parts);
    let mut tips: Vec<(u32, Side)> = cuts.into_iter().flat_map(|cut| [cut.near, cut.far]).collect();
    sort_by_key(&mut tips, |&(graph, _)| graph);
    let (mut sides, mut lone_tips) = (Vec::new(), Vec::new());
    for set in tips.chunk_by(|a, b| a.0 == b.0) {
        if let &[(_, tip)] = set
            && !adjacency.linked(tip).is_empty()
        {
            lone_tips.push(originals.of(tip));
        }
        sides.clear();
        sides.extend(set.iter().map(|&(_, side)| originals.of(side)));
        sort_by_key(&mut sides, |side| side.0);
        found.join(&sides);
    }
    sort_by_key(&mut lone_tips, |side| side.0);
    lone_tips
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
