//! The ends of the sites: all that following a path needs to know of the site tree.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use rayon::prelude::*;

use crate::graph::Side;

pub struct SiteEnds {
    /// For each side, one more than the row of the site that it is an end of, above the other end.
    by_side: Vec<AtomicU64>,
    depths: Vec<u32>,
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
        let by_side: Vec<AtomicU64> = bytemuck::zeroed_vec(2 * segments);
        let depths = sites.enumerate().with_min_len(1 << 12).map(|(row, ([a, b], depth))| {
            for (end, other) in [(a, b), (b, a)] {
                by_side[end.index()].store((row as u64 + 1) << 32 | u64::from(other.0), Relaxed);
            }
            depth
        });
        let depths = depths.collect();
        SiteEnds { by_side, depths }
    }

    pub fn site_count(&self) -> usize {
        self.depths.len()
    }

    /// The site that this side faces into. So a step enters `at(step)`, and leaves
    /// `at(step.opposite())`.
    #[inline(always)]
    pub fn at(&self, side: Side) -> Option<SiteEnd> {
        let cell = self.by_side[side.index()].load(Relaxed);
        Some(SiteEnd { row: ((cell >> 32) as u32).checked_sub(1)?, other: Side(cell as u32) })
    }

    #[inline(always)]
    pub fn depth(&self, row: u32) -> u32 {
        self.depths[row as usize]
    }
}
