//! Counts of signs, at a vertex and at the two ends of a piece of a block.

use std::ops::{Add, Sub};

use bytemuck::Zeroable;

use crate::graph::Sign;
use crate::spqr::{Content, Edge, Kind, Skeleton};

/// How many links of each sign meet a vertex.
#[derive(Clone, Copy, Default, PartialEq, Eq, Zeroable)]
pub struct Tally([u32; 2]);

impl Tally {
    pub fn new(plus: usize, minus: usize) -> Tally {
        Tally([plus as u32, minus as u32])
    }

    pub fn one(sign: Sign) -> Tally {
        Tally([1 - sign as u32, sign as u32])
    }

    pub fn has(self, sign: Sign) -> bool {
        self.0[sign as usize] > 0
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
        self.only_sign().filter(|&sign| !(whole - self).has(sign))
    }
}

impl Add for Tally {
    type Output = Tally;

    fn add(self, other: Tally) -> Tally {
        Tally([self.0[0] + other.0[0], self.0[1] + other.0[1]])
    }
}

impl Sub for Tally {
    type Output = Tally;

    fn sub(self, other: Tally) -> Tally {
        Tally([self.0[0] - other.0[0], self.0[1] - other.0[1]])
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
    pub fn of(edge: &Edge, below: impl FnOnce(usize) -> [Tally; 2]) -> Piece {
        let tallies = match edge.content() {
            Content::Real(label) => [label, label >> 1].map(|bit| Tally::one(Sign::from_bit(bit))),
            Content::Child(child) => below(child),
        };
        Piece { ends: edge.ends(), tallies }
    }

    /// Everything below a node's parent edge. The root has no such edge.
    pub fn below(skeleton: &Skeleton, piece_of: impl Fn(&Edge) -> Piece) -> Option<Piece> {
        let mut all = Piece::empty(skeleton.poles?);
        match (skeleton.kind, skeleton.edges) {
            (Kind::Series, [first, .., last]) => {
                [first, last].iter().for_each(|e| all.add(piece_of(e)))
            }
            (_, edges) => edges.iter().for_each(|edge| all.add(piece_of(edge))),
        }
        Some(all)
    }

    /// Counts in another piece's links at this one's ends.
    pub fn add(&mut self, other: Piece) {
        for end in 0..2 {
            self.tallies[end] = self.tallies[end] + other.at(self.ends[end]);
        }
    }

    /// Whether it has one sign at each end.
    pub fn is_unmixed(&self) -> bool {
        !self.tallies[0].is_mixed() && !self.tallies[1].is_mixed()
    }

    pub fn at(&self, vertex: u32) -> Tally {
        let end = usize::from(vertex != self.ends[0]);
        if vertex == self.ends[end] { self.tallies[end] } else { Tally::default() }
    }
}
