//! Renumbers a search so that each block lies in one piece.

use super::search::{Search, Visit};
use super::{Blocks, Start, UpEdge};
use crate::support::{NONE, filled, reserved};

pub fn by_block(search: Search) -> Blocks {
    let Search { vertices: visited, visits, first_edges: visit_edges, edges: found } = search;
    let (slots, starts) = assign_slots(&visits);
    drop(visits);

    let mut vertices = filled(0, slots.len());
    let mut first_edges = filled(0, slots.len() + 1);
    for ((&slot, vertex), edges) in slots.iter().zip(visited).zip(visit_edges.windows(2)) {
        vertices[slot as usize] = vertex;
        first_edges[slot as usize + 1] = edges[1] - edges[0];
    }
    let mut total = 0;
    for first in &mut first_edges {
        total += *first;
        *first = total;
    }
    let mut edges = filled(0, found.len());
    for (&slot, range) in slots.iter().zip(visit_edges.windows(2)) {
        let places = &mut edges[first_edges[slot as usize] as usize..];
        for (place, edge) in places.iter_mut().zip(&found[range[0] as usize..range[1] as usize]) {
            *place = UpEdge::new(slots[edge.upper() as usize], edge.label()).0;
        }
    }
    Blocks { vertices, first_edges, edges: edges.into_iter().map(UpEdge).collect(), starts }
}

/// Gives each block a range of slots, and each vertex one, in a preorder of the block's search tree.
///
/// A child with more than half of its parent's descendants comes after its siblings. A small side
/// branch then lies beside the vertex it hangs from, not beyond the rest of the block, so that a
/// range of slots has few edges to the outside and can be decomposed on its own.
fn assign_slots(visits: &[Visit]) -> (Vec<u32>, Vec<Start>) {
    let mut slots: Vec<u32> = reserved(visits.len());
    let mut next_child: Vec<u32> = reserved(visits.len());
    let (mut starts, mut used) = (Vec::new(), 0);
    for visit in visits {
        let parent = visit.parent as usize;
        let slot = if visit.starts_block() {
            starts.push(Start { slot: used, head: slots.get(parent).copied().unwrap_or(NONE) });
            used += visit.size;
            used - visit.size
        } else if 2 * visit.size > visits[parent].size {
            slots[parent] + visits[parent].size - visit.size
        } else {
            next_child[parent] += visit.size;
            next_child[parent] - visit.size
        };
        slots.push(slot);
        next_child.push(slot + 1);
    }
    starts.push(Start { slot: used, head: NONE });
    (slots, starts)
}
