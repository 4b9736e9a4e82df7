//! The sides that a flood has reached, and not yet left.

use super::Ground;
use crate::graph::Side;

/// First in, first out, so that what lies around a side can be fetched while it waits.
pub struct Frontier<'a> {
    ground: Ground<'a>,
    sides: Vec<Side>,
    next: usize,
}

impl<'a> Frontier<'a> {
    pub fn new(ground: Ground<'a>) -> Self {
        Frontier { ground, sides: Vec::new(), next: 0 }
    }

    pub fn push(&mut self, side: Side) {
        self.sides.push(side);
    }

    /// The sides that the next one is linked to.
    #[inline(always)]
    pub fn next_linked(&mut self) -> Option<&'a [Side]> {
        let Some(&side) = self.sides.get(self.next) else {
            self.sides.clear();
            self.next = 0;
            return None;
        };
        self.ground.look_ahead(|steps| self.sides.get(self.next + steps).copied());
        self.next += 1;
        Some(self.ground.adjacency.linked(side))
    }
}
