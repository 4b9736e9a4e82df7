//! Finds every superbubble (Sena et al., "Finding superbubbles via SPQR trees") and ultrabubble.
//!
//! The doubled graph is not built, and not searched twice over. A superbubble that holds a segment in
//! both orientations is its own mirror. Any other is a part of the graph itself whose segments can
//! be oriented so that it is a directed graph, and the three phases find those. They allow an arc
//! from the exit back to the entrance, which makes them the ultrabubbles.

mod digraph;
mod mirrors;
mod phases;

use rayon::prelude::*;

use crate::finders::fold::{Core, fold};
use crate::finders::passes::SignedBlocks;
use crate::graph::{Graph, Link, Mates, Side};
use crate::support::Context;

pub fn superbubbles(graph: &Graph, context: Context) -> Mates {
    after_ultrabubbles(graph, context, |_| ()).1
}

/// Lets `inspect` see the ultrabubbles, and then makes them into the superbubbles.
pub fn after_ultrabubbles<T>(
    graph: &Graph,
    context: Context,
    inspect: impl FnOnce(&Mates) -> T,
) -> (T, Mates) {
    let (found, core, parts) = decompose(graph, context);
    let ((), closed) = rayon::join(
        || find_in_blocks(&parts, &core, &found, context),
        || mirrors::closed_sides(&parts, &core.adjacency),
    );
    let seen = inspect(&found);
    for side in closed {
        let is_lone_hairpin = core.adjacency.linked(side) == [side];
        found.pair_if_free(core.originals.of(side), core.originals.of(side), is_lone_hairpin);
    }
    drop_those_with_arc_back(graph, &core, &found);
    (seen, found)
}

pub fn ultrabubbles(graph: &Graph, context: Context) -> Mates {
    let (found, core, parts) = decompose(graph, context);
    find_in_blocks(&parts, &core, &found, context);
    found
}

fn decompose(graph: &Graph, context: Context) -> (Mates, Core, SignedBlocks) {
    let found = Mates::new(graph.segment_count());
    let core = fold(graph, None, &found, None, context);
    let parts = SignedBlocks::new(&core.adjacency, context);
    context.stage("trees and passes");
    (found, core, parts)
}

fn find_in_blocks(parts: &SignedBlocks, core: &Core, found: &Mates, context: Context) {
    parts.for_each_tree(context, |tree, block, scratch| {
        phases::find(tree, block, scratch, |ends| {
            let [a, b] = ends.map(|end| core.originals.of(block.side(end)));
            found.pair_if_free(a, b, false);
        });
    });
}

/// An arc back shows in the core, but so does a chain, which is no arc.
fn drop_those_with_arc_back(graph: &Graph, core: &Core, found: &Mates) {
    let sides = (0..2 * core.adjacency.segment_count() as u32).into_par_iter();
    sides.with_min_len(1 << 12).with_max_len(1 << 16).map(Side).for_each(|side| {
        let outer = core.originals.of(side);
        let Some(mate) = found.mate(outer.opposite()) else { return };
        let mut linked = core.adjacency.linked(side).iter().map(|&far| core.originals.of(far));
        if linked.any(|far| far == mate.opposite())
            && graph.has_link(Link::new(outer, mate.opposite()))
        {
            found.unpair(outer.opposite(), mate);
        }
    });
}
