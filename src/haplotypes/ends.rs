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
    sites: Vec<Bounds>,
    /// The most segments that lie in a site.
    pub largest_site: usize,
}

#[derive(Clone, Copy)]
pub(super) struct Bounds {
    /// Each faces inward. In a chain, the first is the nearer to the rows before.
    pub ends: [Side; 2],
    pub depth: u32,
}

#[derive(Clone, Copy)]
pub struct SiteEnd {
    pub row: u32,
    /// The site's other end, which faces inward too.
    pub other: Side,
    /// Whether it is the site's second end, so that a walk from it runs backward.
    pub is_second: bool,
}

impl SiteEnds {
    /// From each site's two ends and its depth, in the order of the rows.
    pub fn new(
        segments: usize,
        largest_site: usize,
        sites: impl IndexedParallelIterator<Item = ([Side; 2], u32)>,
    ) -> SiteEnds {
        let rows: Vec<AtomicU32> = bytemuck::zeroed_vec(2 * segments);
        let sites = sites.enumerate().with_min_len(1 << 12).map(|(row, (ends, depth))| {
            for end in ends {
                rows[end.index()].store(row as u32 + 1, Relaxed);
            }
            Bounds { ends, depth }
        });
        let sites = sites.collect();
        SiteEnds { rows, sites, largest_site }
    }

    pub fn site_count(&self) -> usize {
        self.sites.len()
    }

    /// The site that this side faces into. So a step enters `at(step)`, and leaves
    /// `at(step.opposite())`.
    #[inline(always)]
    pub fn at(&self, side: Side) -> Option<SiteEnd> {
        let row = self.rows[side.index()].load(Relaxed).wrapping_sub(1);
        let [first, second] = self.sites.get(row as usize)?.ends;
        Some(SiteEnd { row, other: Side(first.0 ^ second.0 ^ side.0), is_second: side == second })
    }

    #[inline(always)]
    pub(super) fn bounds(&self) -> &[Bounds] {
        &self.sites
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
        self.sites[row as usize].depth
    }

    pub(super) fn has_children(&self, row: usize) -> bool {
        self.sites.get(row + 1).is_some_and(|next| next.depth > self.sites[row].depth)
    }

    /// Brings in what [`SiteEnds::at`] first needs for the side that is so many after this one.
    #[inline(always)]
    pub(super) fn prefetch(&self, side: Side, ahead: isize) {
        prefetch_index(&self.rows, side.index().wrapping_add_signed(ahead));
    }
}
