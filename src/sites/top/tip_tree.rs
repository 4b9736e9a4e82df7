//! The tree that a component's tip sets form, joined by the bridges between them.
//!
//! A *leaf* is a side of a tip set with no further tip set beyond its segment.

use std::iter::successors;

use rayon::prelude::*;

use super::weight::Weight;
use crate::graph::{Components, Mates, Side};
use crate::support::{AtomicBits, NONE};

/// A part of the tree with no choice in it: bridges, and tip sets of two between them.
#[derive(Clone, Copy)]
pub struct Branch {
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
    pub branches: Vec<Branch>,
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
    pub fn new(start: Side, snarls: &Mates, mut weigh: impl FnMut(Side) -> Weight) -> TipTree {
        let (mut branches, mut weights) = (Vec::new(), Vec::new());
        let mut waiting = vec![(start, NONE)];
        while let Some((start, parent)) = waiting.pop() {
            let add = |(_, sum), onward| (onward, sum + weigh(onward));
            let (end, weight) = bridges_from(start, snarls).fold((start, Weight::default()), add);
            waiting.extend(snarls.others(end).map(|start| (start, branches.len() as u32)));
            branches.push(Branch { start, end, parent, heaviest_child: NONE });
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
