//! One depth-first search, which is the only random walk through memory that the method needs.

use std::ops::Range;

use prefetch_index::prefetch_index;

use super::{Undirected, UpEdge};
use crate::support::{NONE, filled, reserved};

/// A range of the graph, renumbered in the order of the search.
pub struct Search {
    pub vertices: Vec<u32>,
    /// For each visit, and one more.
    first_edges: Vec<u32>,
    edges: Vec<UpEdge>,
}

/// A vertex's place in the search tree.
#[derive(Clone, Copy)]
pub struct Visit {
    /// [`NONE`] for a root.
    pub parent: u32,
    /// The earliest vertex that this one or a descendant has an edge to.
    low: u32,
    /// This vertex and its descendants in the same block.
    pub size: u32,
}

impl Visit {
    /// Whether the edge from the parent is the first of a block. A root counts as a block too.
    pub fn starts_block(&self) -> bool {
        self.parent == NONE || self.low >= self.parent
    }
}

impl Search {
    /// Searches a range that no edge leaves.
    ///
    /// Each vertex's edges are read once, when it is reached: those to visited vertices are recorded,
    /// and the other ends go on the stack. All visited neighbours are ancestors, the latest the parent.
    pub fn new(graph: &impl Undirected, range: Range<u32>) -> (Search, Vec<Visit>) {
        let (count, place) = (range.len(), |vertex: u32| (vertex - range.start) as usize);
        let (mut vertices, mut first_edges) = (reserved(count), reserved(count + 1));
        let (mut tree, mut edges) = (reserved(count), reserved(graph.edge_count(range.clone())));
        // Numbers count from 1 here, so that zero says "not visited".
        let mut numbers = filled(0u32, count);
        let (mut stack, mut roots) = (Vec::new(), range.clone());
        while let Some(vertex) = stack.pop().or_else(|| roots.next()) {
            if numbers[place(vertex)] != 0 {
                continue;
            }
            if graph.is_scattered() {
                graph.for_each_edge(vertex, |far, _| {
                    prefetch_index(&numbers, place(far));
                    graph.prefetch(far);
                });
            }
            first_edges.push(edges.len() as u32);
            let (mut earliest, mut latest) = (NONE, 0);
            graph.for_each_edge(vertex, |far, label| match numbers[place(far)] {
                0 => stack.push(far),
                number => {
                    edges.push(UpEdge::new(number - 1, label));
                    (earliest, latest) = (earliest.min(number - 1), latest.max(number));
                }
            });
            vertices.push(vertex);
            tree.push(Visit { parent: latest.wrapping_sub(1), low: earliest, size: 1 });
            // Numbered last, so that a loop is not taken for an edge up.
            numbers[place(vertex)] = vertices.len() as u32;
            if vertices.len() == count {
                break;
            }
        }
        first_edges.push(edges.len() as u32);
        pass_up_lows_and_sizes(&mut tree);
        (Search { vertices, first_edges, edges }, tree)
    }

    pub fn edges_up(&self, visit: u32) -> &[UpEdge] {
        let [start, end] = [visit, visit + 1].map(|i| self.first_edges[i as usize] as usize);
        &self.edges[start..end]
    }
}

fn pass_up_lows_and_sizes(tree: &mut [Visit]) {
    for number in (0..tree.len()).rev() {
        let visit = tree[number];
        if !visit.starts_block() {
            let parent = &mut tree[visit.parent as usize];
            parent.low = parent.low.min(visit.low);
            parent.size += visit.size;
        }
    }
}
