//! Finds every superbubble (Sena et al., "Finding superbubbles via SPQR trees") and ultrabubble.
//!
//! Both come from one search of the doubled graph for *weak* superbubbles, which may have an arc
//! from the exit back to the entrance. Superbubbles are those without one. Ultrabubbles are those
//! whose ends are on different segments.

mod digraph;
mod phases;

use rayon::prelude::*;

use crate::fold::{Core, fold};
use crate::graph::{Graph, Link, Mates, Side, Sign};
use crate::passes::{Decomposition, Doubled};
use crate::support::Context;

pub fn superbubbles(graph: &Graph, context: Context) -> Mates {
    let (found, core) = weak_superbubbles(graph, context);
    for_each_link(&core, |a, b| {
        if a == b && core.adjacency.linked(a).len() == 1 {
            // A lone hairpin is one arc, from an oriented segment to its own reverse.
            found.pair(core.original(a), core.original(a), true);
        }
    });
    // An arc back shows in the core, but so does a chain, which is no arc.
    for_each_link(&core, |a, b| {
        let (a, b) = (core.original(a), core.original(b));
        if found.mate(a.opposite()) == Some(b.opposite()) && graph.has_link(Link::new(a, b)) {
            found.unpair(a.opposite(), b.opposite());
        }
    });
    found
}

pub fn ultrabubbles(graph: &Graph, context: Context) -> Mates {
    let (found, core) = weak_superbubbles(graph, context);
    sides(&core).map(|side| core.original(side)).for_each(|side| {
        if found.mate(side) == Some(side) {
            found.unpair(side, side);
        }
    });
    found
}

/// All but those that are a lone hairpin.
fn weak_superbubbles(graph: &Graph, context: Context) -> (Mates, Core) {
    let found = Mates::new(graph.segment_count());
    let core = fold(graph, &found, None, context);

    context.stage("blocks");
    let parts = Decomposition::new(Doubled(&core.adjacency));
    context.stage("trees and passes");
    parts.for_each_block(|scratch, builder, block| {
        let report = |entrance, exit| {
            let side = |vertex, sign| core.original(parts.side(&block, vertex, sign));
            found.pair_if_free(side(entrance, Sign::Plus), side(exit, Sign::Minus), false);
        };
        phases::find(builder.build(block.block, context.branch_vertices), &block, scratch, report);
    });
    drop(parts);
    (found, core)
}

fn sides(core: &Core) -> impl ParallelIterator<Item = Side> {
    (0..2 * core.adjacency.segment_count() as u32).into_par_iter().with_min_len(1 << 12).map(Side)
}

fn for_each_link(core: &Core, visit: impl Fn(Side, Side) + Sync) {
    sides(core).for_each(|a| {
        core.adjacency.linked(a).iter().filter(|&&b| a <= b).for_each(|&b| visit(a, b));
    });
}
