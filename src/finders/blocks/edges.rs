//! Gathers the edges in the order of the slots, so that each block's lie in one piece.

use rayon::prelude::*;

use super::{Undirected, UpEdge};
use crate::support::{LOOK_AHEAD, concatenated, offsets};

const STRETCHES_IN_TASK: usize = 4;

/// Each edge goes with its later end. Returns where each slot's edges start, and the edges. Work
/// is shared out in whole `stretch`es of slots.
pub fn by_slot(
    graph: &impl Undirected,
    vertices: &[u32],
    slots: &[u32],
    stretch: usize,
) -> (Vec<u32>, Vec<UpEdge>) {
    let mut first_edges = vec![0; vertices.len() + 1];
    let tasks = (vertices.par_chunks(stretch), first_edges[1..].par_chunks_mut(stretch));
    let parts = tasks.into_par_iter().with_max_len(STRETCHES_IN_TASK).enumerate().map_init(
        Vec::new,
        |edges, (task, (vertices, ends))| {
            let count = gather(graph, vertices, (task * stretch) as u32, slots, ends, edges);
            edges[..count].to_vec()
        },
    );
    let parts: Vec<Vec<UpEdge>> = parts.collect();
    let offsets = offsets(&Vec::from_iter(parts.iter().map(Vec::len)));
    first_edges[1..].par_chunks_mut(stretch).zip(offsets).for_each(|(ends, offset)| {
        ends.iter_mut().for_each(|end| *end += offset as u32);
    });
    (first_edges, concatenated(&parts, UpEdge(0)))
}

/// Writes the edges of some slots in a row to the start of `edges`, and returns how many there are.
fn gather(
    graph: &impl Undirected,
    vertices: &[u32],
    first_slot: u32,
    slots: &[u32],
    ends: &mut [u32],
    edges: &mut Vec<UpEdge>,
) -> usize {
    let mut count = 0;
    for (index, (&vertex, end)) in vertices.iter().zip(ends).enumerate() {
        if graph.is_scattered()
            && let Some(&soon) = vertices.get(index + LOOK_AHEAD)
        {
            graph.prefetch(soon);
        }
        let room = count + graph.degrees(vertex..vertex + 1);
        if edges.len() < room {
            edges.resize(room + vertices.len(), UpEdge(0));
        }
        let edges = &mut edges[..];
        graph.for_each_edge(vertex, |far, label| {
            let slot = slots[far as usize];
            edges[count] = UpEdge::new(slot, label);
            count += usize::from(slot < first_slot + index as u32);
        });
        *end = count as u32;
    }
    count
}
