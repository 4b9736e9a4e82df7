//! A graph's counts.

use rayon::prelude::*;

use super::Census;
use crate::finders::superbubbles;
use crate::graph::{Graph, Mates};
use crate::support::{AtomicBits, Context};

pub struct Stats {
    pub segments: usize,
    pub links: usize,
    /// Sides with no link.
    pub tips: usize,
    pub census: Census,
    /// Snarls, superbubbles and ultrabubbles.
    pub results: [ResultCount; 3],
}

#[derive(Clone, Copy, Default)]
pub struct ResultCount {
    pub trivial: usize,
    pub others: usize,
}

impl Stats {
    /// The caller counts the snarls, since it may need them for more.
    pub fn new(graph: &Graph, snarls: ResultCount, context: Context) -> Stats {
        let (ultrabubbles, found) =
            superbubbles::after_ultrabubbles(graph, context, ResultCount::new);
        let results = [snarls, ResultCount::new(&found), ultrabubbles];
        drop(found);
        Stats {
            segments: graph.segment_count(),
            links: graph.links().len(),
            tips: count_tips(graph),
            census: Census::new(graph, context),
            results,
        }
    }
}

impl ResultCount {
    pub fn new(found: &Mates) -> Self {
        let others = found.count(false);
        ResultCount { trivial: found.count(true) - others, others }
    }
}

fn count_tips(graph: &Graph) -> usize {
    let sides = 2 * graph.segment_count();
    let linked = AtomicBits::new(sides);
    let links = graph.sorted_links().par_iter().with_min_len(1 << 14);
    links.for_each(|link| link.sides().iter().for_each(|side| linked.insert(side.index())));
    (0..sides).into_par_iter().with_min_len(1 << 16).filter(|&side| !linked.contains(side)).count()
}
