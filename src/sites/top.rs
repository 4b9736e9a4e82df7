//! Chooses each component's top chain, and cuts each tip set down to the pair that is its site.

use std::ops::Add;

use super::frontier::Frontier;
use super::{Ground, Topology};
use crate::graph::{Bases, Mates, Segment, Side};
use crate::superbubbles::ultrabubbles;
use crate::support::{Bits, Context};

/// The side by which a component's top chain is entered.
#[derive(Clone, Copy)]
pub enum Top {
    Path(Side),
    Ring(Side),
}

pub fn top_chains(ground: Ground, Topology { graph, components, .. }: &Topology) -> Vec<Top> {
    let sides = (0..ground.snarls.side_count() as u32).map(Side);
    let sides = sides.filter(|&side| ground.snarls.mate(side).is_some());
    let mut tops = vec![None; components.count];
    let mut in_ring = Bits::new(ground.snarls.side_count() / 2);
    let mut tip_tree = TipTree::new(ground);
    let mut rings = Vec::new();
    for side in sides {
        let top = &mut tops[components.of(side.segment())];
        if top.is_some() || in_ring.contains(side.segment().index()) {
            continue;
        }
        match ground.end_of_chain(side) {
            Some(leaf) => *top = Some(Top::Path(tip_tree.settle(leaf))),
            None => {
                ground
                    .chain(side)
                    .for_each(|[entry, _]| _ = in_ring.insert(entry.segment().index()));
                rings.push(side);
            }
        }
    }
    rings.retain(|ring| tops[components.of(ring.segment())].is_none());
    if !rings.is_empty() {
        let tipless =
            graph.with_links(|link| tops[components.of(link.sides()[0].segment())].is_none());
        drop_those_inside(&ultrabubbles(&tipless, Context::default()), ground, &mut rings);
    }
    let length = |ring| {
        ground.chain(ring).map(|[entry, _]| ground.weight(entry.segment()).bases).sum::<Bases>()
    };
    rings.sort_by_cached_key(|&ring| std::cmp::Reverse(length(ring)));
    for ring in rings {
        tops[components.of(ring.segment())].get_or_insert(Top::Ring(ring));
    }
    tops.into_iter().flatten().collect()
}

impl Ground<'_> {
    /// The entry and exit of each snarl from this side on, until the chain ends or closes. It leaves
    /// a tip set by any other side.
    pub(super) fn chain(self, first: Side) -> impl Iterator<Item = [Side; 2]> {
        let snarl = move |entry: Side| Some([entry, self.snarls.mate(entry)?]);
        let next = move |&[_, exit]: &[Side; 2]| {
            Some(exit.opposite()).filter(|&entry| entry != first).and_then(snarl)
        };
        std::iter::successors(snarl(first), next)
    }

    /// The last exit. A ring has none.
    fn end_of_chain(self, first: Side) -> Option<Side> {
        self.chain(first).last().map(|[_, exit]| exit).filter(|exit| exit.opposite() != first)
    }

    /// A segment of no or unknown length counts as one base.
    fn weight(self, segment: Segment) -> Weight {
        let bases = Bases(self.lengths.of(segment).known().unwrap_or(1).max(1));
        let if_so = |holds| if holds { bases } else { Bases(0) };
        Weight {
            run_along: if_so(self.trace.runs_along(segment)),
            visited: if_so(self.trace.visits(segment)),
            bases,
        }
    }
}

/// Drops the rings that lie in an ultrabubble. Each ultrabubble marks its own level only.
fn drop_those_inside(ultrabubbles: &Mates, ground: Ground, rings: &mut Vec<Side>) {
    let mut inside = Bits::new(ground.snarls.side_count() / 2);
    let mut waiting = Vec::new();
    for [entry, exit] in ultrabubbles.starts(0..ultrabubbles.side_count(), false) {
        waiting.extend(ground.adjacency.linked(entry));
        while let Some(arrival) = waiting.pop() {
            if arrival != exit && inside.insert(Side::segment(arrival).index()) {
                let onward = arrival.opposite();
                match ultrabubbles.mate(onward) {
                    Some(mate) => waiting.push(mate),
                    None => waiting.extend(ground.adjacency.linked(onward)),
                }
            }
        }
    }
    rings.retain(|ring| !inside.contains(ring.segment().index()));
}

/// What makes one path of tip sets the top chain rather than another, the weightiest first.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Weight {
    run_along: Bases,
    visited: Bases,
    bases: Bases,
}

impl Add for Weight {
    type Output = Weight;

    fn add(self, other: Weight) -> Weight {
        Weight {
            run_along: self.run_along + other.run_along,
            visited: self.visited + other.visited,
            bases: self.bases + other.bases,
        }
    }
}

/// A stretch of the tree with no choice in it: from a side, through tip sets of two, to a dead end
/// or into a larger tip set.
struct Stretch {
    /// The side by which it leaves the tip set above.
    start: Side,
    /// The side by which it enters the tip set below, or faces its dead end.
    end: Side,
    parent: usize,
    weight: Weight,
    heaviest_child: Option<usize>,
}

struct TipTree<'a> {
    ground: Ground<'a>,
    /// The sides that each of the two descents has weighed.
    weighed: [Bits; 2],
    stretches: Vec<Stretch>,
    waiting: Frontier<'a>,
}

impl<'a> TipTree<'a> {
    fn new(ground: Ground<'a>) -> Self {
        let weighed = [(); 2].map(|()| Bits::new(ground.snarls.side_count()));
        TipTree { ground, weighed, stretches: Vec::new(), waiting: Frontier::new(ground) }
    }

    /// Returns an end of the heaviest path: in a tree, the end of the heaviest path from any leaf.
    fn settle(&mut self, leaf: Side) -> Side {
        let snarls = self.ground.snarls;
        if !self.ground.chain(leaf).any(|[entry, _]| snarls.branches(entry)) {
            return leaf;
        }
        self.descend(leaf, 0);
        let heaviest = std::iter::successors(self.stretches.first(), |at| {
            Some(&self.stretches[at.heaviest_child?])
        });
        let first = heaviest.last().map_or(leaf, |last| last.end.opposite());
        self.descend(first, 1);
        for stretch in &self.stretches[1..] {
            snarls.unpair(stretch.start, stretch.start);
        }
        for stretch in &self.stretches {
            if let Some(child) = stretch.heaviest_child {
                snarls.pair(stretch.end, self.stretches[child].start, false);
            }
        }
        first
    }

    /// Lists the stretches from a leaf on, and finds the heaviest way down from each.
    fn descend(&mut self, leaf: Side, round: usize) {
        let snarls = self.ground.snarls;
        let stretch = |start, parent| Stretch {
            start,
            end: start,
            parent,
            weight: Weight::default(),
            heaviest_child: None,
        };
        self.stretches.clear();
        self.stretches.push(stretch(leaf.opposite(), 0));
        let mut index = 0;
        while index < self.stretches.len() {
            let (mut exit, mut weight) = (self.stretches[index].start, Weight::default());
            loop {
                weight = weight
                    + self.ground.weight(exit.segment())
                    + self.weigh_behind(exit.opposite(), round);
                match snarls.mate(exit.opposite()).filter(|_| !snarls.branches(exit.opposite())) {
                    Some(mate) => exit = mate,
                    None => break,
                }
            }
            (self.stretches[index].end, self.stretches[index].weight) = (exit.opposite(), weight);
            self.stretches
                .extend(snarls.others(exit.opposite()).map(|start| stretch(start, index)));
            index += 1;
        }
        for index in (0..self.stretches.len()).rev() {
            let below = |at: usize| {
                self.stretches[at].heaviest_child.map(|child| self.stretches[child].weight)
            };
            let (weight, parent) = (
                self.stretches[index].weight + below(index).unwrap_or_default(),
                self.stretches[index].parent,
            );
            if index > 0 && Some(weight) > below(parent) {
                self.stretches[parent].heaviest_child = Some(index);
            }
            self.stretches[index].weight = weight;
        }
    }

    /// What the sign-cut graph of this tip holds. The reference may pass a segment here once in the
    /// midst of a detour, so none counts as run along.
    fn weigh_behind(&mut self, tip: Side, round: usize) -> Weight {
        let (weighed, mut weight) = (&mut self.weighed[round], Weight::default());
        for tip in self.ground.snarls.others(tip).chain([tip]) {
            weighed.insert(tip.index());
            self.waiting.push(tip);
        }
        while let Some(linked) = self.waiting.next_linked() {
            for &far in linked {
                if weighed.insert(far.index()) {
                    weighed.insert(far.opposite().index());
                    far.segment().sides().into_iter().for_each(|side| self.waiting.push(side));
                    weight = weight + self.ground.weight(far.segment());
                }
            }
        }
        Weight { run_along: Bases(0), ..weight }
    }
}
