//! The ends of the sites: all that following a path needs to know of the site tree.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use prefetch_index::prefetch_index;
use rayon::prelude::*;

use crate::graph::Side;

const PLAIN: u32 = 1 << 31;

pub struct SiteEnds {
    /// For each side, one more than the row of the site that it is an end of. One that is no end has 0,
    /// until a plain link from it is noted: then it has [`PLAIN`] and the step that comes next.
    rows: Vec<AtomicU32>,
    /// For each site, the XOR of its ends, and its depth.
    sites: Vec<[u32; 2]>,
}

#[derive(Clone, Copy)]
pub struct SiteEnd {
    pub row: u32,
    /// The site's other end, which faces inward too.
    pub other: Side,
}

impl SiteEnds {
    /// From each site's two ends and its depth, in the order of the rows.
    pub fn new(
        segments: usize,
        sites: impl IndexedParallelIterator<Item = ([Side; 2], u32)>,
    ) -> SiteEnds {
        let rows: Vec<AtomicU32> = bytemuck::zeroed_vec(2 * segments);
        let sites = sites.enumerate().with_min_len(1 << 12).map(|(row, ([a, b], depth))| {
            for end in [a, b] {
                rows[end.index()].store(row as u32 + 1, Relaxed);
            }
            [a.0 ^ b.0, depth]
        });
        let sites = sites.collect();
        SiteEnds { rows, sites }
    }

    pub fn site_count(&self) -> usize {
        self.sites.len()
    }

    /// The site that this side faces into. So a step enters `at(step)`, and leaves
    /// `at(step.opposite())`.
    #[inline(always)]
    pub fn at(&self, side: Side) -> Option<SiteEnd> {
        let row = self.rows[side.index()].load(Relaxed).wrapping_sub(1);
        self.sites.get(row as usize).map(|&[both, _]| SiteEnd { row, other: Side(both ^ side.0) })
    }

    /// Notes that two steps have a link, if it is *plain*: it leads neither into a site nor out of one.
    pub(super) fn note_link(&self, from: Side, to: Side) {
        let cell = &self.rows[from.index()];
        if cell.load(Relaxed) == 0 && self.at(to.opposite()).is_none() {
            cell.store(PLAIN | to.0, Relaxed);
        }
    }

    #[inline(always)]
    pub(super) fn is_plain_link(&self, from: Side, to: Side) -> bool {
        self.rows[from.index()].load(Relaxed) == PLAIN | to.0
    }

    #[inline(always)]
    pub fn depth(&self, row: u32) -> u32 {
        self.sites[row as usize][1]
    }

    #[inline(always)]
    pub(super) fn prefetch(&self, side: Side) {
        prefetch_index(&self.rows, side.index());
    }
}
