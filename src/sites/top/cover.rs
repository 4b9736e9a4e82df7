//! What chains cover of one reference path: their own segments that it visits, and the insides of
//! their snarls that it crosses.

use std::cmp::Reverse;

use hashbrown::HashMap;
use rayon::prelude::*;

use crate::graph::{Bases, Link, Segment, Side};
use crate::paths::{Piece, Reference};
use crate::sites::SnarlGraph;

/// The pieces of each reference path.
pub fn reference_paths(reference: &Reference) -> impl ParallelIterator<Item = &[Piece]> {
    reference.pieces.par_chunk_by(|a, b| a.name == b.name)
}

/// No chain covers more of the path than this.
pub fn length(path: &[Piece], graph: SnarlGraph) -> Bases {
    path.iter().flat_map(|piece| spelled(&piece.steps, graph)).map(|(_, bases)| bases).sum()
}

/// The two sides of each own segment that the path visits, and the two ends of each snarl between
/// such segments that it crosses, with the bases between them. Larger tip sets are left out.
///
/// Each counts once: of each piece's first crossing, the longest.
pub fn cover(
    path: &[Piece],
    graph: SnarlGraph,
    is_own: impl Fn(Segment) -> bool,
) -> Vec<(Link, Bases)> {
    let mate = |side| graph.snarls.mate(side).filter(|_| !graph.snarls.branches(side));
    let of_piece = |piece: &Piece| {
        let (mut covered, mut entered, mut place) = (Vec::new(), HashMap::new(), Bases(0));
        for (step, bases) in spelled(&piece.steps, graph) {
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
    if let [piece] = path {
        return of_piece(piece);
    }
    let mut covered: Vec<_> = path.iter().flat_map(of_piece).collect();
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
