//! Chooses each component's top chain, and cuts each tip set down to the pair that is its site.
//!
//! The top chain is the one that covers the most bases of one reference path. Of equals, a path of
//! tip sets comes before a ring, a heavier path before a lighter, and a longer ring before a shorter.

mod cover;
mod paths;
mod rings;
mod tip_tree;

use hashbrown::HashSet;
use rayon::prelude::*;

use self::tip_tree::{TipTree, Weights};
use super::{SnarlGraph, Topology};
use crate::graph::Side;
use crate::graph::paths::Reference;
use crate::support::AtomicBits;

#[derive(Clone, Copy)]
pub enum Top {
    /// The entry of its first snarl, and the exit of its last.
    Path([Side; 2]),
    /// The entry of one of its snarls.
    Ring(Side),
}

/// In the order of the components. One with no snarl has none.
pub fn top_chains(graph: SnarlGraph, topology: &Topology, reference: &Reference) -> Vec<Top> {
    let snarls = graph.snarls;
    let bridges = AtomicBits::new(topology.graph.segment_count());
    let leaves = tip_tree::leaves(snarls, topology.components(), &bridges);
    let weights = Weights::new(graph, topology.graph, &bridges);
    let trees = leaves.into_par_iter().map(|leaf| Some(weights.tree_along_heaviest(leaf?, &[])));
    let trees: Vec<Option<TipTree>> = trees.collect();

    let paths = paths::best(graph, topology.components(), &trees, reference);
    let rings = rings::best(graph, topology, &bridges, &paths, reference);
    let choices = (trees, paths, rings).into_par_iter();
    let tops = choices.filter_map(|(tree, path, ring)| {
        if let Some(ring) = ring {
            if tree.is_some() {
                hang_from(ring, graph, &bridges, &weights);
            }
            return Some(Top::Ring(ring));
        }
        let tree = match path?.through {
            Some(through) => weights.tree_along_heaviest(tree?.first(), &through),
            None => tree?,
        };
        tree.cut(snarls);
        Some(Top::Path([tree.first(), tree.last()]))
    });
    tops.collect()
}

/// The tip set around a top ring gives no site. Each of its tips starts a chain inside the ring.
fn hang_from(ring: Side, graph: SnarlGraph, bridges: &AtomicBits, weights: &Weights) {
    let tip = nearest_tip(ring, graph, bridges);
    let tips: Vec<Side> = graph.snarls.others(tip).chain([tip]).collect();
    for &tip in &tips {
        graph.snarls.unpair(tip, tip);
        weights.tree_from(tip, &[]).cut(graph.snarls);
    }
}

/// A tip of the sign-cut graph that `start` lies in.
fn nearest_tip(start: Side, graph: SnarlGraph, bridges: &AtomicBits) -> Side {
    let mut seen: HashSet<_> = [start.segment()].into();
    let mut waiting = start.segment().sides().to_vec();
    loop {
        let side = waiting.pop().expect("a component with a tip set has a bridge");
        for &far in graph.adjacency.linked(side) {
            if bridges.contains(far.segment().index()) {
                return far;
            }
            if seen.insert(far.segment()) {
                waiting.extend(far.segment().sides());
            }
        }
    }
}
