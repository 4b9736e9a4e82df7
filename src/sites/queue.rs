//! The sides that a search has reached, and not yet left.

use super::SnarlGraph;
use crate::graph::Side;

/// First in, first out, so that what lies around a side can be fetched while it waits.
#[derive(Default)]
pub struct Queue {
    sides: Vec<Side>,
    next: usize,
}

impl Queue {
    pub fn push(&mut self, side: Side) {
        self.sides.push(side);
    }

    #[inline(always)]
    pub fn pop(&mut self, graph: SnarlGraph) -> Option<Side> {
        let Some(&side) = self.sides.get(self.next) else {
            self.sides.clear();
            self.next = 0;
            return None;
        };
        graph.look_ahead(|steps| self.sides.get(self.next + steps).copied());
        self.next += 1;
        Some(side)
    }
}
