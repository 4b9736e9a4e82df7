//! The superbubbles that are their own mirror.
//!
//! Such a one leads from an oriented segment to its reverse. Its side is *closed*: the segment splits,
//! and all walks from that side come back to it, past no dead end and round no cycle. So it is a tip
//! of a sign-cut graph whose other tips all lead to closed sides, and which has no cycle if walks
//! turn round at those.

use fixedbitset::FixedBitSet;

use crate::finders::passes::{CutSegment, SignedBlocks, cuts};
use crate::graph::{Adjacency, Side};

/// The sides that are closed. Those at which no ultrabubble starts are minimal.
pub fn closed_sides(parts: &SignedBlocks, adjacency: &Adjacency) -> Vec<Side> {
    let (cuts, graph_count) = cuts(parts);
    let mut open_tips = vec![0u32; graph_count];
    for (graph, _) in cuts.iter().flat_map(|cut| [cut.near, cut.far]) {
        open_tips[graph as usize] += 1;
    }
    let (mut sort, mut closed) = (TopologicalSort::new(adjacency), Vec::new());
    let away_from_root = cuts.iter().rev().map(|&CutSegment { near, far }| (far, near.0));
    let toward_root = cuts.iter().map(|&CutSegment { near, far }| (near, far.0));
    for ((graph, tip), graph_behind) in away_from_root.chain(toward_root) {
        let is_open = !sort.turns.contains(tip.index());
        if open_tips[graph as usize] == u32::from(is_open) && sort.comes_back(tip) {
            sort.turns.insert(tip.opposite().index());
            open_tips[graph_behind as usize] -= 1;
            closed.push(tip);
        }
    }
    closed
}

/// A topological sort of the doubled graph (Kahn), from one oriented segment.
///
/// Two sorts in one sign-cut graph reach the same vertex only if each of their tips is reached from
/// the other alone. So no vertex is reached more than twice.
struct TopologicalSort<'a> {
    adjacency: &'a Adjacency,
    /// The sides whose opposites are closed. A walk that enters one comes out of it again.
    turns: FixedBitSet,
    /// For each side, by how many of its links the sort has entered it.
    entered: Vec<u32>,
    /// The sides that the sort has left through.
    exits: Vec<Side>,
}

impl<'a> TopologicalSort<'a> {
    fn new(adjacency: &'a Adjacency) -> Self {
        let sides = 2 * adjacency.segment_count();
        TopologicalSort {
            adjacency,
            turns: FixedBitSet::with_capacity(sides),
            entered: vec![0; sides],
            exits: Vec::new(),
        }
    }

    /// Whether the sort gets back to `tip`. It has then passed all that leads there, which is the
    /// mirror image of all that `tip` leads to.
    fn comes_back(&mut self, tip: Side) -> bool {
        let TopologicalSort { adjacency, turns, entered, exits } = self;
        exits.push(tip);
        let (mut done, mut is_back) = (0, false);
        while let Some(&exit) = exits.get(done) {
            for &entry in adjacency.linked(exit) {
                entered[entry.index()] += 1;
                if (entered[entry.index()] as usize) < adjacency.linked(entry).len() {
                    continue;
                }
                if entry == tip {
                    is_back = true;
                } else {
                    exits.push(if turns.contains(entry.index()) {
                        entry
                    } else {
                        entry.opposite()
                    });
                }
            }
            done += 1;
        }
        for entry in exits.drain(..).flat_map(|exit| adjacency.linked(exit)) {
            entered[entry.index()] = 0;
        }
        is_back
    }
}
