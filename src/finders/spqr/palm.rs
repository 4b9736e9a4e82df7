//! The palm tree: each vertex's arcs, in the order that the path search must take them.
//!
//! Vertices come numbered in a preorder of some depth-first search, so no further search is needed.
//! A vertex's parent is its latest earlier neighbour, and one sweep from the last vertex to the
//! first meets every child before its parent.

use std::ops::Range;

use super::edge::EdgeTag;
use crate::support::sort_by_key;

/// A tree arc to a child, or a frond to an ancestor.
#[derive(Clone, Copy)]
pub struct PalmArc {
    pub target: u32,
    /// The lowpoint, above an [`ArcKind`]. Arcs are sorted by it.
    rank: u32,
    pub tag: EdgeTag,
}

/// Orders the arcs of a vertex that have the same lowpoint.
#[derive(Clone, Copy)]
enum ArcKind {
    /// A tree arc whose subtree has fronds to two or more of the vertex's ancestors.
    Several,
    Frond,
    /// A tree arc whose subtree has fronds to no ancestor but the lowpoint.
    One,
}

impl PalmArc {
    fn new(target: u32, low: u32, kind: ArcKind, tag: EdgeTag) -> PalmArc {
        PalmArc { target, rank: low << 2 | kind as u32, tag }
    }

    /// The earliest vertex that this arc, or a frond below it, leads to.
    pub fn low(&self) -> u32 {
        self.rank >> 2
    }

    /// Whether only the arc's source and its lowpoint attach the subtree to the rest.
    pub fn hangs_by_two(&self) -> bool {
        self.rank & 3 == ArcKind::One as u32
    }
}

/// The two earliest vertices that the fronds of a subtree lead to.
#[derive(Clone, Copy)]
struct Lows(u32, u32);

impl Lows {
    #[inline(always)]
    fn add(&mut self, vertex: u32) {
        let second = if vertex == self.0 { self.1 } else { self.0.max(vertex) };
        *self = Lows(self.0.min(vertex), self.1.min(second));
    }
}

/// A subtree that waits for the sweep to reach its parent.
struct Subtree {
    parent: u32,
    arc: PalmArc,
    lows: Lows,
}

#[derive(Default)]
pub struct Palm {
    pub arcs: Vec<PalmArc>,
    waiting: Vec<Subtree>,
}

impl Palm {
    pub fn clear(&mut self) {
        self.arcs.clear();
    }

    /// Adds the root's only arc, after all other vertices, and returns where it is.
    pub fn add_root(&mut self) -> Range<u32> {
        self.arcs.push(self.waiting.pop().expect("the root has a child").arc);
        self.arcs.len() as u32 - 1..self.arcs.len() as u32
    }

    /// Takes a vertex's edges to earlier ones, and returns where its arcs are. The last vertex comes first.
    #[inline(always)]
    pub fn add(&mut self, vertex: u32, mut up: impl Iterator<Item = (u32, EdgeTag)>) -> Range<u32> {
        let start = self.arcs.len();
        let mut lows = Lows(vertex, vertex);
        let first = up.next().expect("the vertex has an edge");
        let (parent, tag) = up.fold(first, |latest, edge| {
            let (latest, (upper, tag)) =
                if edge.0 < latest.0 { (latest, edge) } else { (edge, latest) };
            lows.add(upper);
            self.arcs.push(PalmArc::new(upper, upper, ArcKind::Frond, tag));
            latest
        });
        while let Some(child) = self.waiting.pop_if(|child| child.parent == vertex) {
            lows.add(child.lows.0);
            lows.add(child.lows.1);
            self.arcs.push(child.arc);
        }
        sort_by_key(&mut self.arcs[start..], |arc| arc.rank);
        let kind = if lows.1 < parent { ArcKind::Several } else { ArcKind::One };
        self.waiting.push(Subtree { parent, arc: PalmArc::new(vertex, lows.0, kind, tag), lows });
        start as u32..self.arcs.len() as u32
    }
}
