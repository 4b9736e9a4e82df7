//! The bases that linked segments share.

use hashbrown::HashMap;

use super::{Link, Side};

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
#[derive(Default)]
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

    /// Of several for one link, the first stays.
    pub fn set(&mut self, [from, to]: [Side; 2], overlap: Overlap) {
        let seen_from_smaller = if from <= to { overlap } else { overlap.reversed() };
        let held = self.others.entry(Link::new(from, to)).or_insert(seen_from_smaller);
        if *held == Overlap::UNSTATED {
            *held = seen_from_smaller;
        }
        self.share_bases |= overlap.shares_bases();
    }

    pub fn share_bases(&self) -> bool {
        self.share_bases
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
