//! The palm tree: each vertex's arcs, in the order that the path search must take them.
//!
//! Vertices come numbered in a preorder of some depth-first search, so no further search is needed.
//! A vertex's parent is its latest earlier neighbour, and one sweep from the last vertex to the
//! first meets every child before its parent.

use std::ops::Range;

use super::edge::{Edge, Tag};
use crate::support::{NONE, sort_by_key};

/// A tree arc to a child, or a frond to an ancestor.
#[derive(Clone, Copy)]
pub struct Arc {
    pub target: u32,
    /// The lowpoint, above a [`Reach`]. Arcs are sorted by it.
    rank: u32,
    pub tag: Tag,
}

/// Orders the arcs of a vertex that have the same lowpoint.
#[derive(Clone, Copy)]
enum Reach {
    /// A tree arc whose subtree has fronds to two or more of the vertex's ancestors.
    Several,
    Frond,
    /// A tree arc whose subtree has fronds to no ancestor but the lowpoint.
    One,
}

impl Arc {
    fn new(target: u32, low: u32, reach: Reach, tag: Tag) -> Arc {
        Arc { target, rank: low << 2 | reach as u32, tag }
    }

    /// The earliest vertex that this arc, or a frond below it, leads to.
    pub fn low(&self) -> u32 {
        self.rank >> 2
    }

    /// Whether only the arc's source and its lowpoint attach the subtree to the rest.
    pub fn hangs_by_two(&self) -> bool {
        self.rank & 3 == Reach::One as u32
    }
}

/// The two earliest vertices that the fronds of a subtree lead to.
#[derive(Clone, Copy)]
struct Lows(u32, u32);

impl Lows {
    fn add(&mut self, vertex: u32) {
        if vertex != self.0 {
            *self = Lows(self.0.min(vertex), self.1.min(self.0.max(vertex)));
        }
    }
}

/// A subtree that waits for the sweep to reach its parent.
struct Subtree {
    parent: u32,
    arc: Arc,
    lows: Lows,
}

#[derive(Default)]
pub struct Palm {
    pub arcs: Vec<Arc>,
    waiting: Vec<Subtree>,
}

impl Palm {
    /// Reads edges that are sorted by their later end, the last vertex first. Tells `place` where
    /// each vertex's arcs are, and returns the root's only arc.
    pub fn build(
        &mut self,
        edges: impl Iterator<Item = Edge>,
        mut place: impl FnMut(u32, Range<u32>),
    ) -> Arc {
        self.arcs.clear();
        let (mut vertex, mut start) = (NONE, 0);
        edges.for_each(|edge| {
            let [upper, lower] = edge.ends();
            if lower != vertex {
                if vertex != NONE {
                    place(vertex, self.finish_vertex(vertex, start));
                }
                (vertex, start) = (lower, self.arcs.len());
            }
            self.arcs.push(Arc::new(upper, upper, Reach::Frond, edge.tag));
        });
        place(vertex, self.finish_vertex(vertex, start));
        self.waiting.pop().expect("the root has a child").arc
    }

    /// The arcs from `start` are the vertex's edges up, all taken for fronds so far.
    #[inline]
    fn finish_vertex(&mut self, vertex: u32, start: usize) -> Range<u32> {
        let to_parent = (start..self.arcs.len()).max_by_key(|&i| self.arcs[i].target);
        let Arc { target: parent, tag, .. } =
            self.arcs.swap_remove(to_parent.expect("the vertex has an edge"));
        let mut lows = Lows(vertex, vertex);
        self.arcs[start..].iter().for_each(|frond| lows.add(frond.target));
        while let Some(child) = self.waiting.pop_if(|child| child.parent == vertex) {
            lows.add(child.lows.0);
            lows.add(child.lows.1);
            self.arcs.push(child.arc);
        }
        sort_by_key(&mut self.arcs[start..], |arc| arc.rank);
        let reach = if lows.1 < parent { Reach::Several } else { Reach::One };
        self.waiting.push(Subtree { parent, arc: Arc::new(vertex, lows.0, reach, tag), lows });
        start as u32..self.arcs.len() as u32
    }
}
