//! Turns split components into nodes, as the search finds them.
//!
//! The search splits a cycle into triangles and a bond into triples. Rather than merge them
//! afterwards, an S-node or a P-node stays *open*, as a linked list, until its virtual edge goes
//! into a component of another kind.

use rayon::prelude::*;

use super::edge::{Edge, EdgeTag, TagClass};
use super::tree::{Node, NodeKind, NodeList};
use crate::support::{NONE, filled, offsets, split};

#[derive(Clone, Copy)]
struct EdgeCell {
    edge: Edge,
    next: u32,
}

impl EdgeCell {
    const BLANK: EdgeCell = EdgeCell { edge: Edge::BLANK, next: NONE };
}

pub struct Assembler {
    pub finished: NodeList,
    /// Circular lists, each known by its last cell.
    cells: Vec<EdgeCell>,
    /// Cells are used again, so that they stay in the cache.
    free: u32,
}

impl Default for Assembler {
    fn default() -> Self {
        Assembler { finished: NodeList::default(), cells: Vec::new(), free: NONE }
    }
}

impl Assembler {
    /// One whose nodes are numbered after those of `branches`. It takes over their open nodes, and the
    /// edges that each has left are renumbered to suit.
    pub fn after(branches: &[Assembler], left: &mut [Vec<Edge>]) -> Assembler {
        let node_counts = Vec::from_iter(branches.iter().map(|branch| branch.finished.nodes.len()));
        let cell_counts = Vec::from_iter(branches.iter().map(Assembler::cell_count));
        let mut cells = filled(EdgeCell::BLANK, cell_counts.iter().sum());
        let places = split(&mut cells, cell_counts.iter().copied());
        let tasks = (branches, left, places, offsets(&node_counts), offsets(&cell_counts));
        tasks.into_par_iter().for_each(|(branch, left, place, first_node, first_cell)| {
            let shifted =
                |edge: Edge| Edge { tag: edge.tag.shifted(first_node, first_cell), ..edge };
            for (new, &EdgeCell { edge, next }) in place.iter_mut().zip(&branch.cells) {
                *new =
                    EdgeCell { edge: shifted(edge), next: next.saturating_add(first_cell as u32) };
            }
            left.iter_mut().for_each(|edge| *edge = shifted(*edge));
        });
        let finished = NodeList { base: node_counts.iter().sum(), ..NodeList::default() };
        Assembler { finished, cells, free: NONE }
    }

    pub fn restart(&mut self) {
        self.finished.base = 0;
        self.finished.nodes.clear();
        self.finished.edges.clear();
        self.cells.clear();
        self.free = NONE;
    }

    /// The most edges that open nodes have held at once.
    pub fn cell_count(&self) -> usize {
        self.cells.len()
    }

    /// Two edges between the same vertices.
    pub fn bond(&mut self, a: Edge, b: Edge) -> EdgeTag {
        self.join(TagClass::OpenBond, a, b)
    }

    /// Two edges, the second of which starts where the first ends.
    pub fn series(&mut self, first: Edge, second: Edge) -> EdgeTag {
        self.join(TagClass::OpenSeries, first, second)
    }

    /// A split component, less the virtual edge that will stand for it. The edges are as they lay on
    /// the search's stack, so that two of them are a path from the second to the first.
    pub fn component(&mut self, edges: &mut [Edge], poles: [u32; 2]) -> EdgeTag {
        match *edges {
            [second, first] => self.series(first, second),
            _ => self.rigid(edges, Some(poles)),
        }
    }

    /// The last component, which is the root.
    pub fn root(&mut self, edges: &mut [Edge]) {
        match *edges {
            [bond] => self.finish_list(bond.tag, None),
            [third, second, first] => {
                let tag = self.series(first, second);
                let cycle = self.series(Edge { from: first.from, to: second.to, tag }, third);
                self.finish_list(cycle, None)
            }
            _ => self.rigid(edges, None),
        };
    }

    fn rigid(&mut self, edges: &mut [Edge], poles: Option<[u32; 2]>) -> EdgeTag {
        edges.iter_mut().for_each(|edge| *edge = self.close(*edge));
        self.finished.edges.extend_from_slice(edges);
        self.finish(NodeKind::Rigid, poles)
    }

    #[inline]
    fn join(&mut self, class: TagClass, a: Edge, b: Edge) -> EdgeTag {
        let (a, b) = (self.list(class, a) as usize, self.list(class, b) as usize);
        let a_first = self.cells[a].next;
        self.cells[a].next = std::mem::replace(&mut self.cells[b].next, a_first);
        EdgeTag::new(class, b as u32)
    }

    /// The edges that `edge` brings to an open node: its own list, if it is one of the same class.
    #[inline(always)]
    fn list(&mut self, class: TagClass, edge: Edge) -> u32 {
        if edge.tag.class() == class {
            return edge.tag.number();
        }
        let edge = self.close(edge);
        if self.free == NONE {
            self.free = self.cells.len() as u32;
            self.cells.push(EdgeCell { edge, next: NONE });
        }
        let cell = self.free;
        self.free =
            std::mem::replace(&mut self.cells[cell as usize], EdgeCell { edge, next: cell }).next;
        cell
    }

    #[inline]
    fn close(&mut self, edge: Edge) -> Edge {
        match edge.tag.class() {
            TagClass::Real | TagClass::Node => edge,
            _ => Edge { tag: self.finish_list(edge.tag, Some(edge.ends())), ..edge },
        }
    }

    fn finish_list(&mut self, list: EdgeTag, poles: Option<[u32; 2]>) -> EdgeTag {
        members(&self.cells, list).for_each(|edge| self.finished.edges.push(edge));
        let last = &mut self.cells[list.number() as usize];
        std::mem::swap(&mut last.next, &mut self.free);
        let kind =
            if list.class() == TagClass::OpenBond { NodeKind::Parallel } else { NodeKind::Series };
        self.finish(kind, poles)
    }

    fn finish(&mut self, kind: NodeKind, poles: Option<[u32; 2]>) -> EdgeTag {
        let number = self.finished.base + self.finished.nodes.len();
        self.finished.nodes.push(Node { kind, poles, end: self.finished.edges.len() as u32 });
        EdgeTag::new(TagClass::Node, number as u32)
    }
}

fn members(cells: &[EdgeCell], list: EdgeTag) -> impl Iterator<Item = Edge> {
    let last = list.number();
    let next = move |&cell: &u32| (cell != last).then(|| cells[cell as usize].next);
    std::iter::successors(Some(cells[last as usize].next), next)
        .map(|cell| cells[cell as usize].edge)
}
