//! A series-parallel part of the graph between two segments, of which only counts are kept.

use crate::finders::spqr::Kind;
use crate::support::NONE;

#[derive(Clone, Copy)]
pub struct Part {
    pub links: u32,
    /// Without the two at its ends.
    pub segments: u32,
    pub shape: Shape,
}

#[derive(Clone, Copy)]
pub enum Shape {
    Link,
    /// Links and bundles in series. It has one cell of a ring of its bundles, or [`NONE`].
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
    pub fn add(&mut self, kind: Kind, count: i64) {
        self.0[kind as usize] += count;
    }

    pub fn plus(self, other: NodeCounts) -> NodeCounts {
        NodeCounts(std::array::from_fn(|kind| self.0[kind] + other.0[kind]))
    }
}

impl Part {
    pub const LINK: Part = Part { links: 1, segments: 0, shape: Shape::Link };

    /// The node of the SPQR tree that it is, if it lies in a larger block.
    pub fn kind(self) -> Option<Kind> {
        match self.shape {
            Shape::Link => None,
            Shape::Chain(_) => Some(Kind::Series),
            Shape::Bundle { .. } => Some(Kind::Parallel),
        }
    }

    /// Counts a node that holds both parts, and has merged with those of its own kind.
    fn count_join(self, other: Part, kind: Kind, nodes: &mut NodeCounts) {
        let merged = |part: Part| i64::from(part.kind() == Some(kind));
        nodes.add(kind, 1 - merged(self) - merged(other));
    }

    pub fn beside(self, other: Part, nodes: &mut NodeCounts) -> Part {
        self.count_join(other, Kind::Parallel, nodes);
        let [a, b] = [self, other].map(|part| match part.shape {
            Shape::Link => [1, 0],
            Shape::Chain(_) => [1, 1],
            Shape::Bundle { members, chains } => [members, chains],
        });
        let [members, chains] = [0, 1].map(|count| a[count].saturating_add(b[count]));
        let (links, segments) = (self.links + other.links, self.segments + other.segments);
        Part { links, segments, shape: Shape::Bundle { members, chains } }
    }
}

/// The bundles in chains. They are blocks by themselves if their chain proves to be a bridge.
#[derive(Default)]
pub struct Rings {
    /// Each with the next cell.
    cells: Vec<(Part, u32)>,
}

impl Rings {
    pub fn clear(&mut self) {
        self.cells.clear();
    }

    /// Two parts and the segment between them.
    pub fn chain(&mut self, a: Part, b: Part, nodes: &mut NodeCounts) -> Part {
        a.count_join(b, Kind::Series, nodes);
        let [first, second] = [a, b].map(|part| self.ring_of(part));
        if let Ok([(_, x), (_, y)]) = self.cells.get_disjoint_mut([first as usize, second as usize])
        {
            std::mem::swap(x, y);
        }
        let (links, segments) = (a.links + b.links, a.segments + b.segments + 1);
        Part { links, segments, shape: Shape::Chain(first.min(second)) }
    }

    fn ring_of(&mut self, part: Part) -> u32 {
        match part.shape {
            Shape::Link => NONE,
            Shape::Chain(cell) => cell,
            Shape::Bundle { .. } => {
                let cell = self.cells.len() as u32;
                self.cells.push((part, cell));
                cell
            }
        }
    }

    pub fn bundles_in(&self, part: Part) -> impl Iterator<Item = Part> {
        let first = match part.shape {
            Shape::Chain(cell) if cell != NONE => Some(cell),
            _ => None,
        };
        let next =
            move |&cell: &u32| Some(self.cells[cell as usize].1).filter(|&n| Some(n) != first);
        std::iter::successors(first, next).map(|cell| self.cells[cell as usize].0)
    }
}
