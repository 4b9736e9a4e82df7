//! The tree that a component's tip sets form, joined by the bridges between them, and its heaviest path.
//!
//! A *leaf* is a side of a tip set with no further tip set beyond its segment.

use std::iter::successors;
use std::ops::Add;

use rayon::prelude::*;

use crate::graph::{Bases, Components, Graph, Mates, Segment, Side};
use crate::sites::SnarlGraph;
use crate::support::{AtomicBits, NONE, Partition};

/// A part of the tree with no choice in it: bridges, and tip sets of two between them.
#[derive(Clone, Copy)]
pub struct TipBranch {
    /// The side of its first bridge that faces the root.
    pub start: Side,
    /// The side of its last bridge that faces away.
    pub end: Side,
    pub parent: u32,
    /// The first branch of the heaviest way on from it, or [`NONE`].
    heaviest_child: u32,
}

pub struct TipTree {
    /// Each is followed by those below it.
    pub branches: Vec<TipBranch>,
}

/// Of each bridge in the branch that starts at this side, the side that faces away from the root.
pub fn bridges_from(start: Side, snarls: &Mates) -> impl Iterator<Item = Side> {
    successors(Some(start.opposite()), move |&onward| {
        Some(snarls.mate(onward).filter(|_| !snarls.branches(onward))?.opposite())
    })
}

/// For each component with a tip set, the leaf at the end of the chain from the smallest side of
/// any. Adds all their segments to `bridges`.
pub fn leaves(snarls: &Mates, components: &Components, bridges: &AtomicBits) -> Vec<Option<Side>> {
    let has_mate = |side: &Side| snarls.mate(*side).is_some();
    let segments = (0..snarls.side_count() as u32 / 2).into_par_iter().map(|at| Side(2 * at));
    let all = segments.filter(|plus| has_mate(plus) != has_mate(&plus.opposite()));
    let mut leaves = vec![None; components.count];
    for plus in all.collect::<Vec<_>>() {
        leaves[components.of(plus.segment())] = plus.segment().sides().into_iter().find(has_mate);
    }
    leaves.par_iter_mut().flatten().for_each(|leaf| {
        let mut smallest = *leaf;
        TipTree::new(leaf.opposite(), snarls, |onward| {
            bridges.insert(onward.segment().index());
            smallest =
                onward.segment().sides().into_iter().filter(has_mate).fold(smallest, Side::min);
            Weight::default()
        });
        let entries = successors(Some(smallest), |&entry| Some(snarls.mate(entry)?.opposite()));
        *leaf = entries.last().unwrap_or(smallest).opposite();
    });
    leaves
}

impl TipTree {
    /// All that lies beyond the bridge of `start`. `weigh` is given the far side of each bridge.
    fn new(start: Side, snarls: &Mates, mut weigh: impl FnMut(Side) -> Weight) -> TipTree {
        let (mut branches, mut weights) = (Vec::new(), Vec::new());
        let mut waiting = vec![(start, NONE)];
        while let Some((start, parent)) = waiting.pop() {
            let add = |(_, sum), onward| (onward, sum + weigh(onward));
            let (end, weight) = bridges_from(start, snarls).fold((start, Weight::default()), add);
            waiting.extend(snarls.others(end).map(|start| (start, branches.len() as u32)));
            branches.push(TipBranch { start, end, parent, heaviest_child: NONE });
            weights.push(weight);
        }
        for index in (1..branches.len()).rev() {
            let below = |at: usize| weights.get(branches[at].heaviest_child as usize).copied();
            let parent = branches[index].parent as usize;
            let weight = weights[index] + below(index).unwrap_or_default();
            if Some(weight) >= below(parent) {
                branches[parent].heaviest_child = index as u32;
            }
            weights[index] = weight;
        }
        TipTree { branches }
    }

    /// The leaf at the root.
    pub fn first(&self) -> Side {
        self.branches[0].start.opposite()
    }

    /// The leaf at the other end of the heaviest path from the root.
    pub fn last(&self) -> Side {
        self.branches[self.heaviest_path().last().unwrap_or(0)].end.opposite()
    }

    pub fn heaviest_path(&self) -> impl Iterator<Item = usize> {
        let next =
            |&at: &usize| Some(self.branches[at].heaviest_child).filter(|&child| child != NONE);
        successors(Some(0), move |at| Some(next(at)? as usize))
    }

    /// Leaves of each tip set only the side towards the root and that of the heaviest way on.
    pub fn cut(&self, snarls: &Mates) {
        for branch in &self.branches[1..] {
            snarls.unpair(branch.start, branch.start);
        }
        for branch in &self.branches {
            if let Some(child) = self.branches.get(branch.heaviest_child as usize) {
                snarls.pair(branch.end, child.start, false);
            }
        }
    }
}

/// What makes one path of tip sets heavier than another. Fields are compared in order.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Weight {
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

/// Weighs the bridges, to make trees of them.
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
