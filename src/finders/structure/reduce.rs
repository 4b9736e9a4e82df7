//! Replaces series-parallel parts by single edges, so that few blocks and trees need to be built. That
//! saves a third of the time of `stats`.
//!
//! The rules are the fold's. But this counts what each part holds, and puts no segment back. It need
//! not be complete either, and works on ranges of segments in parallel.

use std::ops::Range;

use rayon::prelude::*;

use crate::finders::fold::in_ranges;
use crate::finders::spqr::NodeKind;
use crate::graph::{Graph, Link, Segment, Side, starting_in};
use crate::support::{AtomicBits, Context, NONE};

/// A series-parallel part of the graph between two segments, of which only counts are kept.
#[derive(Clone, Copy)]
pub struct SeriesParallel {
    pub links: u32,
    /// Without the two at its ends.
    pub segments: u32,
    pub composition: Composition,
}

#[derive(Clone, Copy)]
pub enum Composition {
    Link,
    /// Links and bundles in series. It has one cell of a circular list of its bundles, or [`NONE`].
    Chain(u32),
    /// Links and chains in parallel. The counts stop at 255.
    Bundle {
        members: u8,
        chains: u8,
    },
}

/// Numbers of S-, P- and R-nodes. One task's may be negative, where it corrects another's.
#[derive(Clone, Copy, Default)]
pub struct NodeCounts(pub [i64; 3]);

impl NodeCounts {
    pub fn add(&mut self, kind: NodeKind, count: i64) {
        self.0[kind as usize] += count;
    }

    pub fn plus(self, other: NodeCounts) -> NodeCounts {
        NodeCounts(std::array::from_fn(|kind| self.0[kind] + other.0[kind]))
    }
}

impl SeriesParallel {
    pub const LINK: SeriesParallel =
        SeriesParallel { links: 1, segments: 0, composition: Composition::Link };

    /// The node of the SPQR tree that it is, if it lies in a larger block.
    pub fn kind(self) -> Option<NodeKind> {
        match self.composition {
            Composition::Link => None,
            Composition::Chain(_) => Some(NodeKind::Series),
            Composition::Bundle { .. } => Some(NodeKind::Parallel),
        }
    }

    /// Counts a node that holds both parts, and has merged with those of its own kind.
    fn count_join(self, other: SeriesParallel, kind: NodeKind, nodes: &mut NodeCounts) {
        let merged = |part: SeriesParallel| i64::from(part.kind() == Some(kind));
        nodes.add(kind, 1 - merged(self) - merged(other));
    }

    pub fn beside(self, other: SeriesParallel, nodes: &mut NodeCounts) -> SeriesParallel {
        self.count_join(other, NodeKind::Parallel, nodes);
        let [a, b] = [self, other].map(|part| match part.composition {
            Composition::Link => [1, 0],
            Composition::Chain(_) => [1, 1],
            Composition::Bundle { members, chains } => [members, chains],
        });
        let [members, chains] = [0, 1].map(|count| a[count].saturating_add(b[count]));
        let (links, segments) = (self.links + other.links, self.segments + other.segments);
        SeriesParallel { links, segments, composition: Composition::Bundle { members, chains } }
    }
}

/// The bundles in chains. They are blocks by themselves if their chain proves to be a bridge.
#[derive(Default)]
struct BundleLists {
    /// Each with the next cell.
    cells: Vec<(SeriesParallel, u32)>,
}

impl BundleLists {
    /// Two parts and the segment between them.
    fn chain(
        &mut self,
        a: SeriesParallel,
        b: SeriesParallel,
        nodes: &mut NodeCounts,
    ) -> SeriesParallel {
        a.count_join(b, NodeKind::Series, nodes);
        let [first, second] = [a, b].map(|part| self.list_of(part));
        if let Ok([(_, x), (_, y)]) = self.cells.get_disjoint_mut([first as usize, second as usize])
        {
            std::mem::swap(x, y);
        }
        let (links, segments) = (a.links + b.links, a.segments + b.segments + 1);
        SeriesParallel { links, segments, composition: Composition::Chain(first.min(second)) }
    }

    fn list_of(&mut self, part: SeriesParallel) -> u32 {
        match part.composition {
            Composition::Link => NONE,
            Composition::Chain(cell) => cell,
            Composition::Bundle { .. } => {
                let cell = self.cells.len() as u32;
                self.cells.push((part, cell));
                cell
            }
        }
    }

    fn bundles_in(&self, part: SeriesParallel) -> impl Iterator<Item = SeriesParallel> {
        let first = match part.composition {
            Composition::Chain(cell) if cell != NONE => Some(cell),
            _ => None,
        };
        let next =
            move |&cell: &u32| Some(self.cells[cell as usize].1).filter(|&n| Some(n) != first);
        std::iter::successors(first, next).map(|cell| self.cells[cell as usize].0)
    }
}

#[derive(Clone, Copy)]
pub struct ReducedEdge {
    pub link: Link,
    pub part: SeriesParallel,
}

/// What is left of one range.
#[derive(Default)]
pub struct Reduced {
    pub segments: Vec<u32>,
    pub edges: Vec<ReducedEdge>,
    /// The bundles in the edges that are chains, each after its edge's index.
    pub bundles: Vec<(u32, SeriesParallel)>,
    /// Those in the edges' parts, as if each edge lay in a larger block.
    pub nodes: NodeCounts,
}

/// The segments may be numbered afresh.
pub fn reduce(graph: &Graph, context: Context) -> Vec<Reduced> {
    let (segments, (_, bits, links)) = (graph.segment_count(), in_ranges(graph, None, context));
    let pinned = AtomicBits::new(segments);
    links.par_chunks(1 << 14).for_each(|links| {
        let crossing = links.iter().map(ends_of).filter(|[a, b]| a >> bits != b >> bits);
        crossing.flatten().for_each(|segment| pinned.insert(segment as usize));
    });
    let ranges = (0..segments.div_ceil(1 << bits)).into_par_iter();
    let reduced = ranges.map_init(Reducer::default, |reducer, range| {
        let (start, end) = (range << bits, segments.min((range + 1) << bits));
        reducer.reduce(start as u32..end as u32, starting_in(&links, start..end), &pinned)
    });
    reduced.collect()
}

pub fn ends_of(link: &Link) -> [u32; 2] {
    link.segments().map(|segment| segment.0)
}

/// A side's edges. If there is one, their XOR is its index.
#[derive(Clone, Copy, Default)]
struct Incidence {
    degree: u32,
    xor: u32,
    /// The edge that the last splice left here. The next is likely to be parallel to it.
    latest: u32,
}

#[derive(Default)]
struct Reducer {
    first_side: usize,
    sides: Vec<Incidence>,
    /// One that is gone has no links.
    edges: Vec<ReducedEdge>,
    bundles: BundleLists,
    nodes: NodeCounts,
}

impl Reducer {
    fn reduce(&mut self, segments: Range<u32>, links: &[Link], pinned: &AtomicBits) -> Reduced {
        self.start(&segments, links.len());
        let mut crossing = Vec::new();
        for &link in links {
            match ends_of(&link) {
                [a, b] if a == b => {}
                [_, b] if b >= segments.end => {
                    crossing.push(ReducedEdge { link, part: SeriesParallel::LINK })
                }
                _ => self.add(link),
            }
        }
        let (mut is_gone, mut waiting) = (vec![false; segments.len()], Vec::new());
        for first in segments.clone() {
            waiting.push(first);
            while let Some(segment) = waiting.pop() {
                if !pinned.contains(segment as usize) && self.splice(Segment(segment), &mut waiting)
                {
                    is_gone[(segment - segments.start) as usize] = true;
                }
            }
        }
        let edges = self.edges.iter().copied().filter(|edge| edge.part.links > 0);
        let edges: Vec<ReducedEdge> = edges.chain(crossing).collect();
        let bundles = (0..).zip(&edges).flat_map(|(index, edge)| {
            self.bundles.bundles_in(edge.part).map(move |bundle| (index, bundle))
        });
        Reduced {
            segments: segments
                .zip(is_gone)
                .filter_map(|(at, gone)| (!gone).then_some(at))
                .collect(),
            bundles: bundles.collect(),
            edges,
            nodes: self.nodes,
        }
    }

    fn start(&mut self, segments: &Range<u32>, links: usize) {
        self.first_side = 2 * segments.start as usize;
        self.sides.clear();
        self.sides.resize(2 * segments.len(), Incidence::default());
        self.edges.clear();
        self.edges.reserve(links);
        self.bundles.cells.clear();
        self.nodes = NodeCounts::default();
    }

    fn at(&mut self, side: Side) -> &mut Incidence {
        &mut self.sides[side.index() - self.first_side]
    }

    /// Puts an edge on its sides with a change of 1, or takes it off with -1.
    fn attach(&mut self, index: u32, change: i32) {
        for side in self.edges[index as usize].link.sides() {
            let at = self.at(side);
            (at.degree, at.xor) = (at.degree.wrapping_add_signed(change), at.xor ^ index);
        }
    }

    fn add(&mut self, link: Link) {
        let index = self.edges.len() as u32;
        self.edges.push(ReducedEdge { link, part: SeriesParallel::LINK });
        self.attach(index, 1);
    }

    /// Returns whether the segment is gone. Its neighbours join `waiting` if that makes a bundle.
    fn splice(&mut self, segment: Segment, waiting: &mut Vec<u32>) -> bool {
        let sides = segment.sides();
        let [left, right] = sides.map(|side| *self.at(side));
        if (left.degree, right.degree) != (1, 1) {
            return false;
        }
        let [a, b] = [left.xor, right.xor].map(|index| self.edges[index as usize]);
        let far = |edge: ReducedEdge, near: Side| {
            edge.link.sides()[usize::from(edge.link.sides()[0] == near)]
        };
        let link = Link::new(far(a, sides[0]), far(b, sides[1]));
        let ends = ends_of(&link);
        if ends[0] == ends[1] {
            return false;
        }
        self.remove(left.xor);
        self.remove(right.xor);
        let mut index = left.xor;
        let part = self.bundles.chain(a.part, b.part, &mut self.nodes);
        self.edges[index as usize] = ReducedEdge { link, part };
        self.attach(index, 1);
        while let Some(other) = self.parallel_to(index) {
            let part = self.remove(index).part;
            let bundle = &mut self.edges[other as usize].part;
            *bundle = bundle.beside(part, &mut self.nodes);
            waiting.extend(ends);
            index = other;
        }
        link.sides().into_iter().for_each(|side| self.at(side).latest = index);
        true
    }

    fn remove(&mut self, index: u32) -> ReducedEdge {
        self.attach(index, -1);
        let edge = self.edges[index as usize];
        self.edges[index as usize].part.links = 0;
        edge
    }

    /// It may miss one where both sides have many edges.
    fn parallel_to(&mut self, index: u32) -> Option<u32> {
        let link = self.edges[index as usize].link;
        let guesses = link.sides().map(|side| match *self.at(side) {
            Incidence { degree: 2, xor, .. } => xor ^ index,
            Incidence { latest, .. } => latest,
        });
        guesses.into_iter().find(|&other| {
            let edge = &self.edges[other as usize];
            other != index && edge.link == link && edge.part.links > 0
        })
    }
}
