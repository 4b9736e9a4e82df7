//! The lengths of segments, which may be unknown, and the bases that linked segments share.

use std::iter::Sum;
use std::ops::{Add, AddAssign};
use std::sync::Mutex;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use hashbrown::HashMap;
use prefetch_index::prefetch_index;

use super::{Link, Segment, Side};
use crate::support::locked;

/// A count of bases. A sum with an unknown part is unknown, and so is one that overflows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Bases(pub u64);

impl Bases {
    pub const UNKNOWN: Bases = Bases(u64::MAX);

    pub fn known(self) -> Option<u64> {
        (self != Bases::UNKNOWN).then_some(self.0)
    }

    /// More or fewer bases, but not fewer than none.
    pub fn shifted(self, by: i64) -> Bases {
        self.known().map_or(self, |bases| Bases(bases.saturating_add_signed(by)))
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

/// Each segment's length, and each link's overlap.
pub struct Lengths {
    /// Plus one, so that fresh memory stands for unknown ones. The greatest value stands for `long`.
    short: Vec<AtomicU32>,
    long: Mutex<HashMap<Segment, u64>>,
    pub overlaps: Overlaps,
}

impl Lengths {
    pub fn unknown(segments: usize) -> Self {
        let (long, overlaps) = Default::default();
        Lengths { short: bytemuck::zeroed_vec(segments), long, overlaps }
    }

    pub fn with_overlaps(&self, overlaps: Overlaps) -> Self {
        let short = self.short.iter().map(|cell| cell.load(Relaxed).into()).collect();
        Lengths { short, long: locked(&self.long).clone().into(), overlaps }
    }

    #[inline]
    pub fn set(&self, segment: Segment, bases: u64) {
        let cell = u32::try_from(bases.saturating_add(1)).unwrap_or(u32::MAX);
        if cell == u32::MAX {
            self.set_long(segment, bases);
        }
        self.short[segment.index()].store(cell, Relaxed);
    }

    #[cold]
    fn set_long(&self, segment: Segment, bases: u64) {
        locked(&self.long).insert(segment, bases);
    }

    pub fn segment_count(&self) -> usize {
        self.short.len()
    }

    pub fn prefetch(&self, segment: Segment) {
        prefetch_index(&self.short, segment.index());
    }

    /// Whether any link has an overlap.
    pub fn has_overlaps(&self) -> bool {
        self.overlaps.share_bases
    }

    /// How many bases of the segment of `to` a walk has spelled when it leaves by `from`.
    #[inline]
    pub fn overlap(&self, from: Side, to: Side) -> u32 {
        self.overlaps.of(from, to).entered().unwrap_or(0)
    }

    #[inline]
    pub fn of(&self, segment: Segment) -> Bases {
        match self.short[segment.index()].load(Relaxed) {
            u32::MAX => self.of_long(segment),
            cell => Bases(u64::from(cell).wrapping_sub(1)),
        }
    }

    #[cold]
    fn of_long(&self, segment: Segment) -> Bases {
        Bases(locked(&self.long)[&segment])
    }
}

/// How many bases a link's overlap covers of its first segment, and of its second.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Overlap(pub [u32; 2]);

impl Overlap {
    /// GFA's `*`.
    pub const UNSTATED: Overlap = Overlap([u32::MAX; 2]);

    /// The same, seen from the other segment.
    pub fn reversed(self) -> Overlap {
        Overlap([self.0[1], self.0[0]])
    }

    /// The bases of the second segment that a walk has spelled when it gets there.
    pub fn entered(self) -> Option<u32> {
        (self != Overlap::UNSTATED).then_some(self.0[1])
    }

    fn shares_bases(self) -> bool {
        self != Overlap::UNSTATED && self != Overlap::default()
    }
}

/// Every link's overlap. In nearly every graph they are all the same, and take no space.
#[derive(Clone, Default)]
pub struct Overlaps {
    usual: Overlap,
    /// Each as seen from the link's smaller side.
    others: HashMap<Link, Overlap>,
    share_bases: bool,
}

impl Overlaps {
    /// `usual` is the same from both sides.
    pub fn new(usual: Overlap) -> Overlaps {
        Overlaps { usual, others: HashMap::new(), share_bases: usual.shares_bases() }
    }

    /// Replaces the overlap that the link had.
    pub fn set(&mut self, [from, to]: [Side; 2], overlap: Overlap) {
        let link = Link::new(from, to);
        if overlap == self.usual {
            self.others.remove(&link);
        } else {
            self.others.insert(link, if from <= to { overlap } else { overlap.reversed() });
        }
    }

    /// Call it once all are set, for a graph of so many distinct links.
    pub fn settle(&mut self, links: usize) {
        let usual = (self.others.len() < links).then_some(&self.usual);
        self.share_bases = self.others.values().chain(usual).any(|own| own.shares_bases());
    }

    pub fn are_all_usual(&self) -> bool {
        self.others.is_empty()
    }

    /// Whether any link leaves its overlap to the paths.
    pub fn has_unstated(&self) -> bool {
        self.others.values().chain([&self.usual]).any(|&overlap| overlap == Overlap::UNSTATED)
    }

    pub fn of(&self, from: Side, to: Side) -> Overlap {
        match self.others.get(&Link::new(from, to)) {
            None => self.usual,
            Some(&overlap) if from <= to => overlap,
            Some(overlap) => overlap.reversed(),
        }
    }
}
