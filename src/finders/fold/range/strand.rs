//! What joins two sides while a range is folded: a link, a bundle or a chain.

use crate::graph::Side;
use crate::support::NONE;

pub const NO_SIDE: Side = Side(NONE);

/// The number of one of a strand's two ends, which lie side by side.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct EndId(pub u32);

impl EndId {
    pub fn far(self) -> EndId {
        EndId(self.0 ^ 1)
    }

    pub fn strand(self) -> usize {
        self.0 as usize / 2
    }
}

#[derive(Clone, Copy)]
pub struct End {
    /// The side that the strand is attached to. Once the strand is part of another, one of its ends
    /// has [`NO_SIDE`].
    pub side: Side,
    /// In a chain, the side that faces `side`, and whether the gap between the two is a bundle.
    /// Elsewhere, [`NO_SIDE`] and whether the strand itself is one.
    pub facing: Flagged,
}

/// A side and a flag in one word.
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
