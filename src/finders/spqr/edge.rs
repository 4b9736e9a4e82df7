//! An edge of a skeleton, in three words.

/// Its vertices are the block's own numbers.
#[derive(Clone, Copy, Debug)]
pub struct Edge {
    pub from: u32,
    pub to: u32,
    pub(super) tag: EdgeTag,
}

/// What an edge of a finished tree stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EdgeContent {
    /// An edge of the block, with its label.
    Real(u32),
    /// A virtual edge: everything below this child.
    Child(usize),
}

impl Edge {
    pub(super) const BLANK: Edge = Edge { from: 0, to: 0, tag: EdgeTag(0) };

    pub(super) fn real(from: u32, to: u32, label: u32) -> Edge {
        Edge { from, to, tag: EdgeTag::real(label) }
    }

    /// Its vertices, the earlier first.
    pub fn ends(&self) -> [u32; 2] {
        [self.from.min(self.to), self.from.max(self.to)]
    }

    pub fn content(&self) -> EdgeContent {
        match self.tag.class() {
            TagClass::Real => EdgeContent::Real(self.tag.number()),
            _ => EdgeContent::Child(self.tag.number() as usize),
        }
    }

    /// During the search, an edge leads down the palm tree, or is a frond back to an ancestor.
    pub(super) fn is_frond(&self) -> bool {
        self.from > self.to
    }
}

/// A class and a 30-bit number.
#[derive(Clone, Copy, Debug)]
pub(super) struct EdgeTag(u32);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum TagClass {
    /// The number is the label.
    Real,
    /// The number is a finished node's.
    Node,
    /// An S-node that may yet grow. The number is the last cell of its list of edges.
    OpenSeries,
    /// A P-node that may yet grow, likewise.
    OpenBond,
}

impl EdgeTag {
    pub fn new(class: TagClass, number: u32) -> EdgeTag {
        EdgeTag(number << 2 | class as u32)
    }

    pub fn real(label: u32) -> EdgeTag {
        EdgeTag::new(TagClass::Real, label)
    }

    pub fn class(self) -> TagClass {
        match self.0 & 3 {
            0 => TagClass::Real,
            1 => TagClass::Node,
            2 => TagClass::OpenSeries,
            _ => TagClass::OpenBond,
        }
    }

    /// The same, if so many nodes and cells are put before all others.
    pub fn shifted(self, nodes: usize, cells: usize) -> EdgeTag {
        let by = [0, nodes, cells, cells][self.class() as usize];
        EdgeTag::new(self.class(), self.number() + by as u32)
    }

    pub fn number(self) -> u32 {
        self.0 >> 2
    }
}
