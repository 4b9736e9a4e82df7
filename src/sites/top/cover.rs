//! What chains cover of one reference path: their own segments that it visits, and the insides of
//! their snarls that it crosses.

use std::cmp::Reverse;

use hashbrown::HashMap;
use rayon::prelude::*;

use crate::graph::paths::{Reference, Subpath};
use crate::graph::{Bases, Link, Segment, Side};
use crate::sites::SnarlGraph;

/// The subpaths of each reference path.
pub fn reference_paths(reference: &Reference) -> impl ParallelIterator<Item = &[Subpath]> {
    reference.subpaths.par_chunk_by(|a, b| a.name == b.name)
}

/// No chain covers more of the path than this.
pub fn length(path: &[Subpath], graph: SnarlGraph) -> Bases {
    path.iter().flat_map(|subpath| spelled(&subpath.steps, graph)).map(|(_, bases)| bases).sum()
}

/// The two sides of each own segment that the path visits, and the two ends of each snarl between
/// such segments that it crosses, with the bases between them. Larger tip sets are left out.
///
/// Each counts once: of each subpath's first crossing, the longest.
pub fn cover(
    path: &[Subpath],
    graph: SnarlGraph,
    is_own: impl Fn(Segment) -> bool,
) -> Vec<(Link, Bases)> {
    let mate = |side| graph.snarls.mate(side).filter(|_| !graph.snarls.branches(side));
    let of_subpath = |subpath: &Subpath| {
        let (mut covered, mut entered, mut place) = (Vec::new(), HashMap::new(), Bases(0));
        for (step, bases) in spelled(&subpath.steps, graph) {
            if is_own(step.segment()) {
                let arrival = step.opposite();
                if let Some(snarl) = mate(arrival).map(|mate| Link::new(arrival, mate))
                    && let Some((entry, Bases(start))) = entered.remove(&snarl)
                    && entry != arrival
                {
                    covered.push((snarl, Bases(place.0 - start)));
                }
                covered.push((Link::new(arrival, step), bases));
                if let Some(mate) = mate(step) {
                    entered.insert(Link::new(step, mate), (step, place + bases));
                }
            }
            place += bases;
        }
        covered.sort_by_key(|&(sides, _)| sides);
        covered.dedup_by_key(|&mut (sides, _)| sides);
        covered
    };
    if let [subpath] = path {
        return of_subpath(subpath);
    }
    let mut covered: Vec<_> = path.iter().flat_map(of_subpath).collect();
    covered.sort_by_key(|&(sides, bases)| (sides, Reverse(bases)));
    covered.dedup_by_key(|&mut (sides, _)| sides);
    covered
}

/// Each step, with the bases that it adds: one at least.
pub fn spelled(steps: &[Side], graph: SnarlGraph) -> impl Iterator<Item = (Side, Bases)> {
    let overlap = move |at: usize| match at.checked_sub(1) {
        Some(before) if graph.lengths.has_overlaps() => {
            graph.lengths.overlap(steps[before], steps[at].opposite()).into()
        }
        _ => 0,
    };
    steps.iter().enumerate().map(move |(at, &step)| {
        (step, Bases(graph.weight(step.segment()).0.saturating_sub(overlap(at)).max(1)))
    })
}
