//! Renumbers searches so that each block lies in one piece.

use rayon::prelude::*;

use super::search::{Search, Visit};
use super::{Blocks, Start, UpEdge};
use crate::support::{NONE, concatenated, filled, offsets, split};

/// A search of one range of vertices, which gets the same range of slots.
pub struct Slotted {
    search: Search,
    /// For each visit.
    slots: Vec<u32>,
    /// For each of its slots.
    visits: Vec<u32>,
    starts: Vec<Start>,
}

impl Slotted {
    /// Gives each block a range of slots, and each vertex one, in a preorder of the block's search tree.
    ///
    /// A child with more than half of its parent's descendants comes after its siblings. A small side
    /// branch then lies beside the vertex it hangs from, not beyond the rest of the block, so that a
    /// range of slots has few edges to the outside and can be decomposed on its own.
    pub fn new(search: Search, tree: Vec<Visit>, first_slot: u32) -> Slotted {
        let [mut slots, mut visits, mut next_child] = [(); 3].map(|()| filled(0, tree.len()));
        let (mut starts, mut used) = (Vec::new(), first_slot);
        for (number, visit) in tree.iter().enumerate() {
            let parent = visit.parent as usize;
            let slot = if visit.starts_block() {
                starts.push(Start { slot: used, head: slots.get(parent).copied().unwrap_or(NONE) });
                used += visit.size;
                used - visit.size
            } else if 2 * visit.size > tree[parent].size {
                slots[parent] + tree[parent].size - visit.size
            } else {
                next_child[parent] += visit.size;
                next_child[parent] - visit.size
            };
            (slots[number], next_child[number]) = (slot, slot + 1);
            visits[(slot - first_slot) as usize] = number as u32;
        }
        Slotted { search, slots, visits, starts }
    }
}

/// Each `stretch` of slots is a task.
pub fn by_block(searches: &[Slotted], stretch: usize) -> Blocks {
    let tasks =
        searches.iter().flat_map(|all| all.visits.chunks(stretch).map(move |run| (all, run)));
    let tasks: Vec<(&Slotted, &[u32])> = tasks.collect();
    let edge_counts = tasks.par_iter().map(|(all, visits)| {
        visits.iter().map(|&visit| all.search.edges_up(visit).len()).sum::<usize>()
    });
    let edge_counts: Vec<usize> = edge_counts.collect();
    let slot_counts = || tasks.iter().map(|(_, visits)| visits.len());
    let mut vertices = vec![0; slot_counts().sum()];
    let mut first_edges = vec![0; vertices.len() + 1];
    let mut edges = bytemuck::zeroed_vec(edge_counts.iter().sum());
    let places = (
        split(&mut vertices, slot_counts()),
        split(&mut first_edges[1..], slot_counts()),
        split(&mut edges, edge_counts.iter().copied()),
        offsets(&edge_counts),
    );
    tasks.par_iter().zip(places).for_each(|(&(all, visits), (vertices, ends, edges, offset))| {
        let mut count = 0;
        for ((&visit, vertex), end) in visits.iter().zip(vertices).zip(ends) {
            for edge in all.search.edges_up(visit) {
                edges[count] = UpEdge::new(all.slots[edge.upper() as usize], edge.label());
                count += 1;
            }
            (*vertex, *end) = (all.search.vertices[visit as usize], (offset + count) as u32);
        }
    });
    let end = [Start { slot: vertices.len() as u32, head: NONE }];
    let starts: Vec<&[Start]> =
        searches.iter().map(|all| &all.starts[..]).chain([&end[..]]).collect();
    Blocks { vertices, first_edges, edges, starts: concatenated(&starts, end[0]) }
}
