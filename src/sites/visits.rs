//! The segments that the reference visits, and in which direction.

use fixedbitset::FixedBitSet;

use crate::graph::paths::Reference;
use crate::graph::{Segment, Side};

pub struct Visits {
    /// The sides that it leaves segments through.
    exits: FixedBitSet,
    /// The segments that a subpath passes an odd number of times. A subpath that turns back on itself
    /// passes the segments of its detour twice.
    run_along: FixedBitSet,
}

impl Visits {
    pub fn new(reference: &Reference, segments: usize) -> Visits {
        let mut visits = Visits {
            exits: FixedBitSet::with_capacity(2 * segments),
            run_along: FixedBitSet::with_capacity(segments),
        };
        let mut odd = FixedBitSet::with_capacity(segments);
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
