//! Segments, sides and links, each one machine word.

use std::fmt;

/// A segment of a [`Graph`](super::Graph).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Segment(pub(crate) u32);

impl Segment {
    /// The segment's place in its graph's order, from 0.
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// One of the segment's two ends.
    pub fn side(self, sign: Sign) -> Side {
        Side(self.0 << 1 | sign as u32)
    }

    pub(crate) fn sides(self) -> [Side; 2] {
        Sign::BOTH.map(|sign| self.side(sign))
    }
}

/// Which end of a segment.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Sign {
    /// The right end, written `+`.
    Plus,
    /// The left end, written `-`.
    Minus,
}

impl Sign {
    pub(crate) const BOTH: [Sign; 2] = [Sign::Plus, Sign::Minus];

    /// The sign that the lowest bit stands for.
    pub(crate) fn from_bit(bits: u32) -> Sign {
        if bits & 1 == 0 { Sign::Plus } else { Sign::Minus }
    }

    pub(crate) fn from_byte(byte: u8) -> Option<Sign> {
        // '+' and '-' are two apart, so that one test takes both and no branch depends on which.
        let offset = byte.wrapping_sub(b'+');
        (offset & !2 == 0).then(|| Sign::from_bit(u32::from(offset) >> 1))
    }

    pub(crate) fn byte(self) -> u8 {
        b'+' + 2 * self as u8
    }

    pub(crate) fn opposite(self) -> Sign {
        Sign::from_bit(self as u32 ^ 1)
    }
}

impl fmt::Display for Sign {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}", char::from(self.byte()))
    }
}

/// One end of a segment: `v+` is its right end, `v-` its left.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Side(pub(crate) u32);

impl Side {
    /// The segment that this is an end of.
    pub fn segment(self) -> Segment {
        Segment(self.0 >> 1)
    }

    /// Which end it is.
    pub fn sign(self) -> Sign {
        Sign::from_bit(self.0)
    }

    /// The other end of the same segment.
    pub fn opposite(self) -> Side {
        Side(self.0 ^ 1)
    }

    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// A link between two sides. It has no direction.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Link(pub(super) u64);

impl Link {
    /// The link that joins two sides, given in either order.
    pub fn new(a: Side, b: Side) -> Link {
        Link(u64::from(a.min(b).0) << 32 | u64::from(a.max(b).0))
    }

    /// Its two sides, the smaller first.
    pub fn sides(self) -> [Side; 2] {
        [Side((self.0 >> 32) as u32), Side(self.0 as u32)]
    }

    pub(crate) fn segments(self) -> [Segment; 2] {
        self.sides().map(Side::segment)
    }

    /// The like link between segments that come so many later.
    pub(crate) fn shifted(self, segments: u32) -> Link {
        Link(self.0 + Link::new(Side(2 * segments), Side(2 * segments)).0)
    }
}

impl fmt::Debug for Link {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let [a, b] = self.sides();
        f.debug_tuple("Link").field(&a).field(&b).finish()
    }
}
