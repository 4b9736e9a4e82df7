//! One depth-first search, which is the only random walk through memory that the method needs.

use prefetch_index::prefetch_index;

use super::{Undirected, UpEdge};
use crate::support::{NONE, filled, reserved};

/// The graph, renumbered in the order of the search.
pub struct Search {
    pub vertices: Vec<u32>,
    pub visits: Vec<Visit>,
    /// For each visit, and one more.
    pub first_edges: Vec<u32>,
    pub edges: Vec<UpEdge>,
}

#[derive(Clone, Copy)]
pub struct Visit {
    /// [`NONE`] for a root.
    pub parent: u32,
    /// The earliest vertex that this one or a descendant has an edge to.
    pub low: u32,
    /// This vertex and its descendants in the same block.
    pub size: u32,
}

impl Visit {
    /// Whether the edge from the parent is the first of a block. A root counts as a block too.
    pub fn starts_block(&self) -> bool {
        self.parent == NONE || self.low >= self.parent
    }
}

/// Each vertex's edges are read once, when it is reached: those to visited vertices are recorded,
/// and the other ends go on the stack. All visited neighbours are ancestors, the latest the parent.
pub fn search(graph: &impl Undirected) -> Search {
    let count = graph.vertex_count();
    let mut found = Search {
        vertices: reserved(count),
        visits: reserved(count),
        first_edges: reserved(count + 1),
        edges: reserved(graph.edge_count()),
    };
    // Numbers count from 1 here, so that zero says "not visited".
    let mut numbers = filled(0u32, count);
    let mut stack = Vec::new();
    for root in 0..count as u32 {
        if numbers[root as usize] != 0 {
            continue;
        }
        stack.push(root);
        while let Some(vertex) = stack.pop() {
            if numbers[vertex as usize] == 0 {
                found.visit(graph, vertex, &mut numbers, &mut stack);
            }
        }
    }
    found.first_edges.push(found.edges.len() as u32);
    found.pass_up_lows_and_sizes();
    found
}

impl Search {
    #[inline]
    fn visit(
        &mut self,
        graph: &impl Undirected,
        vertex: u32,
        numbers: &mut [u32],
        stack: &mut Vec<u32>,
    ) {
        self.first_edges.push(self.edges.len() as u32);
        let (mut earliest, mut latest) = (NONE, 0);
        if graph.is_scattered() {
            graph.for_each_edge(vertex, |far, _| {
                prefetch_index(&*numbers, far as usize);
                graph.prefetch(far);
            });
        }
        graph.for_each_edge(vertex, |far, label| match numbers[far as usize] {
            0 => stack.push(far),
            number => {
                self.edges.push(UpEdge::new(number - 1, label));
                (earliest, latest) = (earliest.min(number - 1), latest.max(number));
            }
        });
        self.vertices.push(vertex);
        self.visits.push(Visit { parent: latest.wrapping_sub(1), low: earliest, size: 1 });
        // Numbered last, so that a loop is not taken for an edge up.
        numbers[vertex as usize] = self.vertices.len() as u32;
    }

    fn pass_up_lows_and_sizes(&mut self) {
        for number in (0..self.visits.len()).rev() {
            let visit = self.visits[number];
            if !visit.starts_block() {
                let parent = &mut self.visits[visit.parent as usize];
                parent.low = parent.low.min(visit.low);
                parent.size += visit.size;
            }
        }
    }
}
