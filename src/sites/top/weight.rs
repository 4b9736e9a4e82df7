//! What makes one path of tip sets heavier than another.

use std::ops::Add;

use rayon::prelude::*;

use super::tip_tree::TipTree;
use crate::graph::{Bases, Graph, Segment, Side};
use crate::sites::SnarlGraph;
use crate::support::{AtomicBits, Partition};

/// Fields are compared in order.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Weight {
    /// Bridges that the path has to take.
    required: u32,
    /// Of bridges only: inside a site, the reference may pass a segment once amid a detour.
    run_along: Bases,
    visited: Bases,
    bases: Bases,
}

impl Add for Weight {
    type Output = Weight;

    fn add(self, other: Weight) -> Weight {
        Weight {
            required: self.required + other.required,
            run_along: self.run_along + other.run_along,
            visited: self.visited + other.visited,
            bases: self.bases + other.bases,
        }
    }
}

pub struct Weights<'a> {
    graph: SnarlGraph<'a>,
    /// None if no tip set has more than two sides, so that there is no choice to make.
    sign_cut_graphs: Option<SignCutGraphs>,
}

struct SignCutGraphs {
    sides: Partition,
    /// What each holds beside its tips: the bases that the reference visits, and all bases.
    contents: Vec<[Bases; 2]>,
}

impl<'a> Weights<'a> {
    pub fn new(graph: SnarlGraph<'a>, whole: &Graph, bridges: &AtomicBits) -> Self {
        let sides = (0..graph.snarls.side_count() as u32).into_par_iter().map(Side);
        let has_choice = sides.filter(|&side| graph.snarls.branches(side)).count() > 0;
        Weights {
            graph,
            sign_cut_graphs: has_choice.then(|| SignCutGraphs::new(graph, whole, bridges)),
        }
    }

    /// The tree of this leaf, rooted at an end of its heaviest path through the `required` bridges.
    /// In a tree, the heaviest path from any leaf ends at such an end.
    pub fn tree_along_heaviest(&self, leaf: Side, required: &[Segment]) -> TipTree {
        let tree = self.tree_from(leaf.opposite(), required);
        if tree.branches.len() == 1 {
            tree
        } else {
            self.tree_from(tree.last().opposite(), required)
        }
    }

    pub fn tree_from(&self, start: Side, required: &[Segment]) -> TipTree {
        TipTree::new(start, self.graph.snarls, |onward| {
            let Some(SignCutGraphs { sides, contents }) = &self.sign_cut_graphs else {
                return Weight::default();
            };
            let (bridge, beyond) = (onward.segment(), contents[sides.class(onward.index())]);
            let [visited, bases] = content(self.graph, bridge);
            Weight {
                required: required.contains(&bridge).into(),
                run_along: if self.graph.visits.runs_along(bridge) { bases } else { Bases(0) },
                visited: visited + beyond[0],
                bases: bases + beyond[1],
            }
        })
    }
}

impl SignCutGraphs {
    fn new(graph: SnarlGraph, whole: &Graph, bridges: &AtomicBits) -> Self {
        let is_uncut = |segment: &Segment| !bridges.contains(segment.index());
        let segments = (0..whole.segment_count() as u32).into_par_iter().map(Segment);
        let links = whole.sorted_links().par_iter().map(|link| link.sides());
        let pairs = segments.filter(is_uncut).map(Segment::sides).chain(links);
        let sides =
            Partition::new(graph.snarls.side_count(), pairs.map(|pair| pair.map(|side| side.0)));

        let mut contents = vec![[Bases(0); 2]; sides.count];
        for segment in whole.segments().filter(is_uncut) {
            let sums = &mut contents[sides.class(segment.sides()[0].index())];
            sums.iter_mut().zip(content(graph, segment)).for_each(|(sum, part)| *sum += part);
        }
        SignCutGraphs { sides, contents }
    }
}

fn content(graph: SnarlGraph, segment: Segment) -> [Bases; 2] {
    let bases = graph.weight(segment);
    [if graph.visits.contains(segment) { bases } else { Bases(0) }, bases]
}
