//! The segments that the reference visits, and in which direction.

use crate::graph::paths::Reference;
use crate::graph::{Segment, Side};
use crate::support::Bits;

pub struct Visits {
    /// The sides that it leaves segments through.
    exits: Bits,
    /// The segments that a subpath passes an odd number of times. A subpath that turns back on itself
    /// passes the segments of its detour twice.
    run_along: Bits,
}

impl Visits {
    pub fn new(reference: &Reference, segments: usize) -> Visits {
        let mut visits = Visits { exits: Bits::new(2 * segments), run_along: Bits::new(segments) };
        let mut odd = Bits::new(segments);
        for subpath in &reference.subpaths {
            subpath.steps.iter().for_each(|step| odd.toggle(step.segment().index()));
            for step in &subpath.steps {
                visits.exits.insert(step.index());
                if odd.contains(step.segment().index()) {
                    odd.toggle(step.segment().index());
                    visits.run_along.insert(step.segment().index());
                }
            }
        }
        visits
    }

    pub fn leaves_through(&self, side: Side) -> bool {
        self.exits.contains(side.index())
    }

    pub fn contains(&self, segment: Segment) -> bool {
        segment.sides().into_iter().any(|side| self.leaves_through(side))
    }

    pub fn runs_along(&self, segment: Segment) -> bool {
        self.run_along.contains(segment.index())
    }
}
