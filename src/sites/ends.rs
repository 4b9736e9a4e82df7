//! The way from a side to the site that it is an end of.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use prefetch_index::prefetch_index;
use rayon::prelude::*;

use super::{ROWS_IN_TASK, Site};
use crate::graph::Side;
use crate::support::NONE;

/// Marks a cell that holds a step.
const PLAIN: u32 = 1 << 31;

/// For each end of a site, one more than its row. So fresh memory stands for the other sides.
pub struct SiteRows(Vec<AtomicU32>);

impl SiteRows {
    /// Of the sites that have a parent, which are few.
    pub fn of_children(sites: &[Site], segments: usize) -> Self {
        SiteRows::new(sites, segments, |site| site.parent != NONE)
    }

    fn new(sites: &[Site], segments: usize, is_listed: impl Fn(&Site) -> bool + Sync) -> Self {
        let rows: Vec<AtomicU32> = bytemuck::zeroed_vec(2 * segments);
        sites.par_iter().enumerate().with_min_len(ROWS_IN_TASK).for_each(|(row, site)| {
            if is_listed(site) {
                site.ends.iter().for_each(|end| rows[end.index()].store(row as u32 + 1, Relaxed));
            }
        });
        SiteRows(rows)
    }

    #[inline(always)]
    pub fn row(&self, side: Side) -> Option<usize> {
        (self.0[side.index()].load(Relaxed) as usize).checked_sub(1)
    }

    pub fn prefetch(&self, side: Side) {
        prefetch_index(&self.0, side.index());
    }
}

/// All that following a path needs to know of the site tree, in few enough bytes to stay in the cache.
pub struct SiteEnds {
    /// A side that is no end may have [`PLAIN`] and a step instead, which is no row.
    rows: SiteRows,
    /// In a chain, a site's first end is the nearer to the rows before.
    sites: Vec<([Side; 2], TreeShape)>,
}

/// How many sites lie in one, at any depth, above a bit for whether it lies in none itself. Their rows are
/// those just after its own.
#[derive(Clone, Copy)]
pub struct TreeShape(u32);

impl TreeShape {
    #[inline(always)]
    pub fn descendants(self) -> u32 {
        self.0 >> 1
    }

    #[inline(always)]
    pub fn is_top(self) -> bool {
        self.0 & 1 == 1
    }
}

/// A site, as seen from one of its ends.
#[derive(Clone, Copy)]
pub struct SiteEnd {
    pub row: u32,
    pub shape: TreeShape,
    /// The site's other end, which faces inward too.
    pub other: Side,
    /// Whether it is the site's second end, so that a walk from it runs backward.
    pub is_second: bool,
}

impl SiteEnds {
    pub fn new(sites: &[Site], segments: usize) -> SiteEnds {
        let brief = |site: &Site| (site.ends, TreeShape((site.parent == NONE).into()));
        let mut all: Vec<_> = sites.par_iter().with_min_len(ROWS_IN_TASK).map(brief).collect();
        let add_up = || {
            for (row, site) in sites.iter().enumerate().rev().filter(|(_, site)| site.depth > 0) {
                all[site.parent as usize].1.0 += (all[row].1.descendants() + 1) << 1;
            }
        };
        let ((), rows) = rayon::join(add_up, || SiteRows::new(sites, segments, |_| true));
        SiteEnds { rows, sites: all }
    }

    /// The site that this side faces into. So a step enters `at(step)`, and leaves
    /// `at(step.opposite())`.
    #[inline(always)]
    pub fn at(&self, side: Side) -> Option<SiteEnd> {
        let row = self.rows.row(side)?;
        let &([first, second], shape) = self.sites.get(row)?;
        let is_second = side == second;
        let other = if is_second { first } else { second };
        Some(SiteEnd { row: row as u32, shape, other, is_second })
    }

    /// Notes that two steps have a link, if it is *plain*: it leads neither into a site nor out of one. Such
    /// links lie between the sites of a chain, and this spares a look at the graph for each path.
    pub fn note_link(&self, from: Side, to: Side) {
        let cell = &self.rows.0[from.index()];
        if cell.load(Relaxed) == 0 && self.at(to.opposite()).is_none() {
            cell.store(PLAIN | to.0, Relaxed);
        }
    }

    #[inline(always)]
    pub fn is_plain_link(&self, from: Side, to: Side) -> bool {
        self.rows.0[from.index()].load(Relaxed) == PLAIN | to.0
    }

    /// Brings in what [`SiteEnds::at`] first needs for the side that is so many after this one.
    #[inline(always)]
    pub fn prefetch(&self, side: Side, ahead: isize) {
        prefetch_index(&self.rows.0, side.index().wrapping_add_signed(ahead));
    }

    #[inline(always)]
    pub fn by_row(&self) -> &[([Side; 2], TreeShape)] {
        &self.sites
    }

    pub fn site_count(&self) -> usize {
        self.sites.len()
    }

    pub fn descendants(&self, row: u32) -> u32 {
        self.sites[row as usize].1.descendants()
    }

    pub fn has_children(&self, row: u32) -> bool {
        self.descendants(row) > 0
    }
}
