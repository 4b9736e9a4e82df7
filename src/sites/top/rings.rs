//! The ring of snarls that is a component's top chain, where one is.

use std::cmp::Reverse;

use fixedbitset::FixedBitSet;
use hashbrown::HashMap;
use rayon::prelude::*;

use super::cover::{cover, length, reference_paths};
use super::paths::BestPath;
use crate::finders::superbubbles::ultrabubbles;
use crate::graph::paths::{Reference, Subpath};
use crate::graph::{Bases, Mates, Segment, Side};
use crate::sites::{SnarlGraph, Topology};
use crate::support::{AtomicBits, Context};

struct Ring {
    /// Its smallest side.
    first: Side,
    /// The most that it covers of one reference path.
    covered: Bases,
    /// Of the segments between its snarls.
    length: Bases,
}

/// For each component, the best ring that lies in no ultrabubble and beats every path of tip sets.
pub fn best(
    graph: SnarlGraph,
    topology: &Topology,
    bridges: &AtomicBits,
    paths: &[Option<BestPath>],
    reference: &Reference,
) -> Vec<Option<Side>> {
    let component = |side: Side| topology.components().of(side.segment());
    let beats_paths = |covered, at: usize| paths[at].is_none_or(|path| covered > path.covered);

    // Only a reference path that is longer than what is covered can show a better ring.
    let undecided = reference_paths(reference).filter_map(|path| {
        let (length, steps) = (length(path, graph), path.iter().flat_map(|subpath| &subpath.steps));
        let mut open: Vec<usize> =
            steps.map(|&step| component(step)).filter(|&at| beats_paths(length, at)).collect();
        open.dedup();
        open.shrink_to_fit();
        (!open.is_empty()).then_some((path, open))
    });
    let (undecided, open): (Vec<&[Subpath]>, Vec<_>) = undecided.unzip();
    let mut is_open: Vec<bool> = paths.iter().map(Option::is_none).collect();
    open.into_iter().flatten().for_each(|at| is_open[at] = true);

    let mut best = vec![None; paths.len()];
    if is_open.contains(&true) {
        let is_wanted =
            |side: Side| is_open[component(side)] && !bridges.contains(side.segment().index());
        let mut rings = weigh(graph, is_wanted, &undecided);
        rings.retain(|ring| beats_paths(ring.covered, component(ring.first)));
        drop_those_in_ultrabubbles(graph, topology, &mut rings);
        rings.sort_by_key(|ring| Reverse((ring.covered, ring.length)));
        for ring in rings {
            best[component(ring.first)].get_or_insert(ring.first);
        }
    }
    best
}

/// The rings whose sides are wanted, in order.
fn weigh(
    graph: SnarlGraph,
    is_wanted: impl Fn(Side) -> bool + Sync,
    paths: &[&[Subpath]],
) -> Vec<Ring> {
    let snarls = graph.snarls;
    let sides = (0..snarls.side_count() as u32).into_par_iter().step_by(2).map(Side);
    let sides = sides.filter(|&side| snarls.mate(side).is_some() && is_wanted(side));
    // For each segment, one more than the index of its ring.
    let (mut numbers, mut rings) = (vec![0u32; snarls.side_count() / 2], Vec::new());
    for first in sides.collect::<Vec<_>>() {
        if numbers[first.segment().index()] == 0 {
            let mut length = Bases(0);
            for segment in segments_of_ring(first, snarls) {
                numbers[segment.index()] = rings.len() as u32 + 1;
                length += graph.weight(segment);
            }
            rings.push(Ring { first, covered: Bases(0), length });
        }
    }

    let number = |segment: Segment| numbers[segment.index()] as usize;
    let by_path = paths.par_iter().flat_map_iter(|path| {
        let mut covered: HashMap<usize, Bases> = HashMap::new();
        for (sides, bases) in cover(path, graph, |segment| number(segment) > 0) {
            *covered.entry(number(sides.segments()[0]) - 1).or_default() += bases;
        }
        covered
    });
    for (ring, covered) in by_path.collect::<Vec<_>>() {
        rings[ring].covered = rings[ring].covered.max(covered);
    }
    rings
}

fn segments_of_ring(first: Side, snarls: &Mates) -> impl Iterator<Item = Segment> {
    let next =
        move |&entry: &Side| Some(snarls.mate(entry)?.opposite()).filter(|&next| next != first);
    std::iter::successors(Some(first), next).map(Side::segment)
}

/// Each ultrabubble marks its own level only.
fn drop_those_in_ultrabubbles(graph: SnarlGraph, topology: &Topology, rings: &mut Vec<Ring>) {
    if rings.is_empty() {
        return;
    }
    let component = |side: Side| topology.components().of(side.segment());
    let mut has_ring = FixedBitSet::with_capacity(topology.components().count);
    rings.iter().for_each(|ring| has_ring.insert(component(ring.first)));
    let around = topology.graph.with_links(|link| has_ring.contains(component(link.sides()[0])));
    let ultrabubbles = ultrabubbles(&around, Context::default());

    let mut inside = FixedBitSet::with_capacity(around.segment_count());
    let mut waiting = Vec::new();
    for [entry, exit] in ultrabubbles.starts(0..ultrabubbles.side_count(), false) {
        waiting.extend(graph.adjacency.linked(entry));
        while let Some(arrival) = waiting.pop() {
            if arrival != exit && !inside.put(Side::segment(arrival).index()) {
                let onward = arrival.opposite();
                match ultrabubbles.mate(onward) {
                    Some(mate) => waiting.push(mate),
                    None => waiting.extend(graph.adjacency.linked(onward)),
                }
            }
        }
    }
    rings.retain(|ring| !inside.contains(ring.first.segment().index()));
}
