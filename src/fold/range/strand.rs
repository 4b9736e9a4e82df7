//! What joins two sides while a range is folded.

use crate::fold::twins::TwinList;
use crate::graph::Side;
use crate::support::NONE;

pub const NO_SIDE: Side = Side(NONE);

/// A link, a bundle or a chain.
#[derive(Clone, Copy)]
pub struct Strand {
    pub ends: [End; 2],
    pub twins: TwinList,
}

#[derive(Clone, Copy)]
pub struct End {
    /// The side that the strand is attached to; [`NO_SIDE`] once the strand is part of another.
    pub side: Side,
    /// In a chain, the side that faces `side`, and whether the gap between the two is a bundle.
    /// Elsewhere, [`NO_SIDE`] and whether the strand itself is one.
    pub facing: Flagged,
}

/// A side and a flag in one word, which keeps a strand at 20 bytes.
#[derive(Clone, Copy)]
pub struct Flagged(u32);

impl Flagged {
    pub const LINK: Flagged = Flagged(NONE - 1);
    pub const BUNDLE: Flagged = Flagged(NONE);

    pub fn side(self) -> Option<Side> {
        (self.0 < Self::LINK.0).then_some(Side(self.0 >> 1))
    }

    pub fn is_bundle(self) -> bool {
        self.0 & 1 == 1
    }

    pub fn with_side(self, side: Side) -> Flagged {
        Flagged(side.0 << 1 | self.0 & 1)
    }
}

impl Strand {
    /// The end at `side`, then the other.
    pub fn seen_from(&self, side: Side) -> [End; 2] {
        let near = usize::from(self.ends[0].side != side);
        [self.ends[near], self.ends[near ^ 1]]
    }

    pub fn joins(&self, a: Side, b: Side) -> bool {
        let [x, y] = self.ends.map(|end| end.side);
        (x == a) & (y == b) | (x == b) & (y == a)
    }
}
