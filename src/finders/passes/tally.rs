//! Counts of signs, at a vertex and at the two ends of a piece of a block.

use std::ops::{Add, Sub};

use bytemuck::Zeroable;

use crate::finders::spqr::{Content, Edge, Kind, Skeleton};
use crate::graph::Sign;

/// How many links of each sign meet a vertex: those at `-` above those at `+`, in one word.
#[derive(Clone, Copy, Default, PartialEq, Eq, Zeroable)]
#[repr(C, packed(4))]
pub struct Tally(u64);

impl Tally {
    pub fn new(plus: usize, minus: usize) -> Tally {
        Tally((minus as u64) << u32::BITS | plus as u64)
    }

    pub fn one(sign: Sign) -> Tally {
        Tally(1 << (u32::BITS * sign as u32))
    }

    /// Its links of one sign.
    fn of(self, sign: Sign) -> Tally {
        Tally(self.0 & u64::from(u32::MAX) << (u32::BITS * sign as u32))
    }

    pub fn has(self, sign: Sign) -> bool {
        self.of(sign) != Tally(0)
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
    pub fn fills(self, whole: Tally) -> Option<Sign> {
        let sign = Sign::from_bit(self.has(Sign::Minus).into());
        ((self == whole.of(sign)) & (self != Tally(0))).then_some(sign)
    }
}

impl Add for Tally {
    type Output = Tally;

    fn add(self, other: Tally) -> Tally {
        Tally(self.0 + other.0)
    }
}

impl Sub for Tally {
    type Output = Tally;

    fn sub(self, other: Tally) -> Tally {
        Tally(self.0 - other.0)
    }
}

/// A part of a block that meets the rest in two vertices: what an edge of a skeleton expands to.
#[derive(Clone, Copy)]
pub struct Piece {
    /// The earlier first.
    pub ends: [u32; 2],
    /// The piece's own links at each end.
    pub tallies: [Tally; 2],
}

impl Piece {
    pub fn empty(ends: [u32; 2]) -> Piece {
        Piece { ends, tallies: Default::default() }
    }

    /// `below` gives the tallies of a child.
    #[inline(always)]
    pub fn of(edge: &Edge, below: impl FnOnce(usize) -> [Tally; 2]) -> Piece {
        let tallies = match edge.content() {
            Content::Real(label) => [label, label >> 1].map(|bit| Tally::one(Sign::from_bit(bit))),
            Content::Child(child) => below(child),
        };
        Piece { ends: edge.ends(), tallies }
    }

    /// Everything below a node's parent edge. The root has no such edge.
    #[inline(always)]
    pub fn below(skeleton: &Skeleton, piece_of: impl Fn(&Edge) -> Piece) -> Option<Piece> {
        let mut all = Piece::empty(skeleton.poles?);
        let poles = all.ends;
        match (skeleton.kind, skeleton.edges) {
            (Kind::Series, [first, .., last]) => {
                all.add(piece_of(first));
                all.add(piece_of(last));
            }
            (Kind::Parallel, edges) => edges.iter().for_each(|e| all.add_beside(piece_of(e))),
            (_, edges) => {
                let meets = |edge: &&Edge| poles.contains(&edge.from) | poles.contains(&edge.to);
                edges.iter().filter(meets).for_each(|edge| all.add(piece_of(edge)));
            }
        }
        Some(all)
    }

    /// Counts in another piece's links at this one's ends.
    #[inline(always)]
    pub fn add(&mut self, other: Piece) {
        for end in 0..2 {
            self.tallies[end] = self.tallies[end] + other.at(self.ends[end]);
        }
    }

    /// Likewise, for a piece with the same ends.
    #[inline(always)]
    pub fn add_beside(&mut self, other: Piece) {
        self.tallies = [0, 1].map(|end| self.tallies[end] + other.tallies[end]);
    }

    /// Whether it has one sign at each end.
    pub fn is_unmixed(&self) -> bool {
        !self.tallies[0].is_mixed() && !self.tallies[1].is_mixed()
    }

    #[inline(always)]
    pub fn at(&self, vertex: u32) -> Tally {
        let at = |end: usize| if vertex == self.ends[end] { self.tallies[end] } else { Tally(0) };
        at(0) + at(1)
    }
}
