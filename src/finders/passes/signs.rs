//! Counts of signs, at a vertex and at the two ends of a part of a block.

use std::ops::{Add, Sub};

use bytemuck::Zeroable;

use crate::finders::spqr::{Edge, EdgeContent, NodeKind, Skeleton};
use crate::graph::Sign;

/// How many links of each sign meet a vertex: those at `-` above those at `+`, in one word.
#[derive(Clone, Copy, Default, PartialEq, Eq, Zeroable)]
#[repr(C, packed(4))]
pub struct SignCounts(u64);

impl SignCounts {
    pub fn new(plus: usize, minus: usize) -> SignCounts {
        SignCounts((minus as u64) << u32::BITS | plus as u64)
    }

    pub fn one(sign: Sign) -> SignCounts {
        SignCounts(1 << (u32::BITS * sign as u32))
    }

    /// Its links of one sign.
    fn of(self, sign: Sign) -> SignCounts {
        SignCounts(self.0 & u64::from(u32::MAX) << (u32::BITS * sign as u32))
    }

    pub fn has(self, sign: Sign) -> bool {
        self.of(sign) != SignCounts(0)
    }

    pub fn is_mixed(self) -> bool {
        self.has(Sign::Plus) & self.has(Sign::Minus)
    }

    /// The sign of its links, if it has some and they agree.
    pub fn only_sign(self) -> Option<Sign> {
        let (plus, minus) = (self.has(Sign::Plus), self.has(Sign::Minus));
        (plus != minus).then(|| Sign::from_bit(u32::from(minus)))
    }

    /// The sign of which this has all of `whole`'s links, if it has none of the other.
    pub fn fills(self, whole: SignCounts) -> Option<Sign> {
        let sign = Sign::from_bit(self.has(Sign::Minus).into());
        ((self == whole.of(sign)) & (self != SignCounts(0))).then_some(sign)
    }
}

impl Add for SignCounts {
    type Output = SignCounts;

    fn add(self, other: SignCounts) -> SignCounts {
        SignCounts(self.0 + other.0)
    }
}

impl Sub for SignCounts {
    type Output = SignCounts;

    fn sub(self, other: SignCounts) -> SignCounts {
        SignCounts(self.0 - other.0)
    }
}

/// A part of a block that meets the rest in two vertices: what an edge of a skeleton expands to.
#[derive(Clone, Copy)]
pub struct Expansion {
    /// The earlier first.
    pub ends: [u32; 2],
    /// The expansion's own links at each end.
    pub signs: [SignCounts; 2],
}

impl Expansion {
    pub fn empty(ends: [u32; 2]) -> Expansion {
        Expansion { ends, signs: Default::default() }
    }

    /// `below` gives the counts of a child.
    #[inline(always)]
    pub fn of(edge: &Edge, below: impl FnOnce(usize) -> [SignCounts; 2]) -> Expansion {
        let signs = match edge.content() {
            EdgeContent::Real(label) => {
                [label, label >> 1].map(|bit| SignCounts::one(Sign::from_bit(bit)))
            }
            EdgeContent::Child(child) => below(child),
        };
        Expansion { ends: edge.ends(), signs }
    }

    /// Everything below a node's parent edge. The root has no such edge.
    #[inline(always)]
    pub fn below(skeleton: &Skeleton, expand: impl Fn(&Edge) -> Expansion) -> Option<Expansion> {
        let mut all = Expansion::empty(skeleton.poles?);
        let poles = all.ends;
        match (skeleton.kind, skeleton.edges) {
            (NodeKind::Series, [first, .., last]) => {
                all.add(expand(first));
                all.add(expand(last));
            }
            (NodeKind::Parallel, edges) => edges.iter().for_each(|e| all.add_beside(expand(e))),
            (_, edges) => {
                let meets = |edge: &&Edge| poles.contains(&edge.from) | poles.contains(&edge.to);
                edges.iter().filter(meets).for_each(|edge| all.add(expand(edge)));
            }
        }
        Some(all)
    }

    /// Counts in another expansion's links at this one's ends.
    #[inline(always)]
    pub fn add(&mut self, other: Expansion) {
        for end in 0..2 {
            self.signs[end] = self.signs[end] + other.at(self.ends[end]);
        }
    }

    /// Likewise, for an expansion with the same ends.
    #[inline(always)]
    pub fn add_beside(&mut self, other: Expansion) {
        self.signs = [0, 1].map(|end| self.signs[end] + other.signs[end]);
    }

    /// Whether it has one sign at each end.
    pub fn is_unmixed(&self) -> bool {
        !self.signs[0].is_mixed() && !self.signs[1].is_mixed()
    }

    #[inline(always)]
    pub fn at(&self, vertex: u32) -> SignCounts {
        let at =
            |end: usize| if vertex == self.ends[end] { self.signs[end] } else { SignCounts(0) };
        at(0) + at(1)
    }
}
