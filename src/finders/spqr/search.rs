//! The path search, which finds the separation pairs and cuts a split component off at each.
//!
//! Edges go on a stack as the search backs over them, so a split component is always the top of
//! that stack. Where the published algorithm renumbers the vertices and bounds a component by its
//! highest vertex, this one notes the height of the stack. It needs no second search, and any
//! preorder will do.

use std::ops::Range;

use super::assemble::Assembler;
use super::edge::{Edge, EdgeTag};
use super::palm::{Palm, PalmArc};
use crate::finders::blocks::Block;
use crate::support::{NONE, filled, reserved};

#[derive(Clone, Copy)]
struct PalmVertex {
    first_arc: u32,
    end_arc: u32,
    /// How many edges on the stack leave it.
    out_degree: u32,
    /// The lowest place on the stack of a frond that leads to it, or [`NONE`].
    first_frond_in: u32,
}

/// A pair that may be a separation pair of type 2: an ancestor and a descendant, which would cut
/// off the edges from `height` up.
#[derive(Clone, Copy)]
struct CandidatePair {
    height: u32,
    upper: u32,
    lower: u32,
}

/// A tree arc on the path from the root.
#[derive(Clone, Copy)]
struct Descent {
    /// The arc's source.
    from: u32,
    arc: u32,
    /// The height of the edge stack when the arc was taken.
    height: u32,
    /// The floor when the arc was taken.
    floor: u32,
}

#[derive(Default)]
pub struct PathSearch {
    pub nodes: Assembler,
    /// After a run, the last split component.
    pub edges: Vec<Edge>,
    palm: Palm,
    root: u32,
    /// From the root on.
    vertices: Vec<PalmVertex>,
    path: Vec<Descent>,
    candidates: Vec<CandidatePair>,
    /// Candidates below this belong to other paths, and are out of reach for now.
    floor: u32,
}

impl PathSearch {
    pub fn split_block(&mut self, block: Block) {
        let up =
            |vertex| block.edges_up(vertex).map(|(upper, label)| (upper, EdgeTag::real(label)));
        let vertices = 0..block.vertex_count();
        self.run(vertices.clone(), vertices.skip(1).rev().map(|vertex| (vertex, up(vertex))));
    }

    /// Splits a two-connected graph. Its `edges` are sorted by their later end, the last vertex
    /// first, and its vertices are in preorder, though not all of the range need be used.
    pub fn split(&mut self, vertices: Range<u32>, edges: &[Edge]) {
        let by_vertex = edges.chunk_by(|a, b| a.ends()[1] == b.ends()[1]);
        let up = |edge: &Edge| (edge.ends()[0], edge.tag);
        self.run(vertices, by_vertex.map(|edges| (edges[0].ends()[1], edges.iter().map(up))));
    }

    fn run(
        &mut self,
        vertices: Range<u32>,
        edges_up: impl Iterator<Item = (u32, impl Iterator<Item = (u32, EdgeTag)>)>,
    ) {
        self.root = vertices.start;
        if self.vertices.len() < vertices.len() {
            self.vertices = filled(PalmVertex::new(0..0), vertices.len());
        }
        self.palm.clear();
        for (vertex, up) in edges_up {
            *self.vertex_mut(vertex) = PalmVertex::new(self.palm.add(vertex, up));
        }
        self.vertices[0] = PalmVertex::new(self.palm.add_root());
        self.edges.clear();
        self.candidates.clear();
        self.floor = 0;
        self.walk();
    }

    /// Has all threads fault in memory that a run on so many edges will fill.
    pub fn reserve(&mut self, edges: usize) {
        self.palm.arcs = reserved(edges + 1);
        self.nodes.finished.edges = reserved(edges + self.nodes.cell_count());
    }

    pub fn finish_root(&mut self) {
        self.nodes.root(&mut self.edges);
    }

    fn walk(&mut self) {
        let (mut at, mut next) = (self.root, self.vertex(self.root).first_arc);
        loop {
            if next < self.vertex(at).end_arc {
                (at, next) = self.take_arc(at, next);
            } else if let Some(descent) = self.path.pop() {
                self.back_up(descent);
                (at, next) = (descent.from, descent.arc + 1);
            } else {
                return;
            }
        }
    }

    /// Returns the vertex that the search is at then, and its next arc.
    #[inline]
    fn take_arc(&mut self, at: u32, index: u32) -> (u32, u32) {
        let arc = self.palm.arcs[index as usize];
        let starts_path = index != self.vertex(at).first_arc;
        if starts_path {
            self.propose(arc.low(), at);
        }
        if arc.target < at {
            self.add_frond(Edge { from: at, to: arc.target, tag: arc.tag });
            return (at, index + 1);
        }
        let height = self.edges.len() as u32;
        self.path.push(Descent { from: at, arc: index, height, floor: self.floor });
        if starts_path {
            self.floor = self.candidates.len() as u32;
        }
        (arc.target, self.vertex(arc.target).first_arc)
    }

    /// A path from `lower` to `upper` starts. It spoils each candidate whose upper vertex it passes,
    /// and the new candidate takes in what those would have cut off.
    #[inline]
    fn propose(&mut self, upper: u32, lower: u32) {
        let mut candidate = CandidatePair { height: self.edges.len() as u32, upper, lower };
        while let Some(spoilt) = self.pop_candidate_if(|old| old.upper > upper) {
            candidate = CandidatePair { upper, ..spoilt };
        }
        self.candidates.push(candidate);
    }

    /// The search is back from a child.
    #[inline]
    fn back_up(&mut self, descent: Descent) {
        let (at, arc) = (descent.from, self.palm.arcs[descent.arc as usize]);
        self.push(Edge { from: at, to: arc.target, tag: arc.tag });
        if at == self.root {
            return;
        }
        while self.split_type_two(at) {}
        if self.is_type_one(descent, arc) {
            let tag = self.cut_off(descent.height, [arc.low(), at]);
            self.add_frond(Edge { from: at, to: arc.low(), tag });
        }
        let PalmVertex { first_arc, first_frond_in, .. } = *self.vertex(at);
        if descent.arc != first_arc {
            self.candidates.truncate(self.floor as usize);
            self.floor = descent.floor;
        }
        // A frond into this vertex from outside a candidate's edges ties them to the rest.
        while self.pop_candidate_if(|old| old.lower != at && first_frond_in < old.height).is_some()
        {
        }
    }

    /// Whether the arc's subtree is cut off by its source and its lowpoint, with something left over.
    #[inline]
    fn is_type_one(&self, descent: Descent, arc: PalmArc) -> bool {
        let is_all =
            || self.path.len() == 1 && descent.arc + 1 == self.vertex(descent.from).end_arc;
        arc.hangs_by_two() && !is_all()
    }

    /// Looks for a pair of `at` and a descendant, and replaces what lies between them by a tree arc.
    /// The top of the stack is the tree arc from `at`. Returns whether to look again.
    #[inline]
    fn split_type_two(&mut self, at: u32) -> bool {
        let height = self.edges.len();
        let child = self.edges[height - 1].to;
        if self.pop_candidate_if(|top| top.upper == at && top.lower == child).is_some() {
            return true;
        }
        let PalmVertex { out_degree, first_frond_in, .. } = *self.vertex(child);
        let passes_on =
            out_degree == 1 && first_frond_in == NONE && !self.edges[height - 2].is_frond();
        let (height, lower) = if passes_on {
            (height as u32 - 2, self.edges[height - 2].to)
        } else if let Some(candidate) = self.pop_candidate_if(|top| top.upper == at) {
            (candidate.height, candidate.lower)
        } else {
            return false;
        };

        // A frond between the pair itself is among the edges, or right beneath them.
        let joins_pair = |edge: &Edge| edge.from == lower && edge.to == at;
        let height = height as usize;
        let height = height - usize::from(height > 0 && joins_pair(&self.edges[height - 1]));
        self.forget_from(height);
        let place = self.edges[height..].iter().position(joins_pair);
        let frond = place.map(|place| self.edges.remove(height + place));
        let tag = self.nodes.component(&mut self.edges[height..], [at, lower]);
        self.edges.truncate(height);
        let arc = Edge { from: at, to: lower, tag };
        let tag = frond.map_or(tag, |frond| self.nodes.bond(arc, frond));
        self.push(Edge { tag, ..arc });
        true
    }

    /// Makes a component of the edges from `height` up.
    fn cut_off(&mut self, height: u32, poles: [u32; 2]) -> EdgeTag {
        let height = height as usize;
        self.forget_from(height);
        let tag = self.nodes.component(&mut self.edges[height..], poles);
        self.edges.truncate(height);
        tag
    }

    /// Stacks a frond, or bonds it with the edge that it runs beside.
    #[inline(always)]
    fn add_frond(&mut self, frond: Edge) {
        let descent = *self.path.last().expect("the root has no frond");
        if frond.to == descent.from {
            let arc = &mut self.palm.arcs[descent.arc as usize];
            arc.tag = self.nodes.bond(Edge { from: frond.to, to: frond.from, tag: arc.tag }, frond);
        } else if let Some(top) = self.edges.last_mut()
            && (top.from, top.to) == (frond.from, frond.to)
        {
            top.tag = self.nodes.bond(*top, frond);
        } else {
            let place = self.edges.len() as u32;
            let first = &mut self.vertex_mut(frond.to).first_frond_in;
            *first = place.min(*first);
            self.push(frond);
        }
    }

    #[inline]
    fn push(&mut self, edge: Edge) {
        self.vertex_mut(edge.from).out_degree += 1;
        self.edges.push(edge);
    }

    /// Takes the edges from `height` up out of the counts of their vertices.
    #[inline]
    fn forget_from(&mut self, height: usize) {
        for place in height..self.edges.len() {
            let edge = self.edges[place];
            self.vertex_mut(edge.from).out_degree -= 1;
            let first = &mut self.vertex_mut(edge.to).first_frond_in;
            *first = if *first == place as u32 { NONE } else { *first };
        }
    }

    #[inline]
    fn pop_candidate_if(
        &mut self,
        test: impl FnOnce(&CandidatePair) -> bool,
    ) -> Option<CandidatePair> {
        let in_reach = self.candidates.len() > self.floor as usize;
        self.candidates.pop_if(|top| in_reach && test(top))
    }

    fn vertex(&self, vertex: u32) -> &PalmVertex {
        &self.vertices[(vertex - self.root) as usize]
    }

    fn vertex_mut(&mut self, vertex: u32) -> &mut PalmVertex {
        &mut self.vertices[(vertex - self.root) as usize]
    }
}

impl PalmVertex {
    fn new(arcs: Range<u32>) -> PalmVertex {
        PalmVertex { first_arc: arcs.start, end_arc: arcs.end, out_degree: 0, first_frond_in: NONE }
    }
}
