//! Lengths, which may be unknown.

use std::iter::Sum;
use std::ops::{Add, AddAssign};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use prefetch_index::prefetch_index;

use super::{Segment, Side};

/// A count of bases. A sum with an unknown part is unknown, and so is one that overflows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Bases(pub u64);

impl Bases {
    pub const UNKNOWN: Bases = Bases(u64::MAX);

    pub fn known(self) -> Option<u64> {
        (self != Bases::UNKNOWN).then_some(self.0)
    }
}

impl Add for Bases {
    type Output = Bases;

    fn add(self, other: Bases) -> Bases {
        Bases(self.0.saturating_add(other.0))
    }
}

impl AddAssign for Bases {
    fn add_assign(&mut self, other: Bases) {
        *self = *self + other;
    }
}

impl Sum for Bases {
    fn sum<I: Iterator<Item = Bases>>(parts: I) -> Bases {
        parts.fold(Bases(0), Add::add)
    }
}

/// Each segment's length, plus one so that fresh memory stands for unknown ones.
pub struct Lengths(Vec<AtomicU64>, u32);

impl Lengths {
    pub fn unknown(segments: usize) -> Self {
        Lengths(bytemuck::zeroed_vec(segments), 0)
    }

    /// Of two lengths for one segment, the greater stays, whichever thread comes first.
    pub fn set(&self, segment: Segment, bases: u64) {
        self.0[segment.index()].fetch_max(bases.wrapping_add(1), Relaxed);
    }

    pub fn segment_count(&self) -> usize {
        self.0.len()
    }

    pub fn prefetch(&self, segment: Segment) {
        prefetch_index(&self.0, segment.index());
    }

    pub fn of_walk(&self, steps: &[Side]) -> Bases {
        steps.iter().map(|step| self.of(step.segment())).sum()
    }

    /// Whether any link has an overlap.
    pub fn has_overlaps(&self) -> bool {
        self.1 > 0
    }

    /// How many bases of the segment of `to` a walk has spelled when it leaves by `from`.
    pub fn overlap(&self, _from: Side, _to: Side) -> u32 {
        self.1
    }

    /// The same lengths, with this overlap on every link.
    pub fn with_overlap(self, bases: u32) -> Self {
        Lengths(self.0, bases)
    }

    pub fn of(&self, segment: Segment) -> Bases {
        Bases(self.0[segment.index()].load(Relaxed).wrapping_sub(1))
    }
}
