//! The way from a side to the site that it is an end of.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use prefetch_index::prefetch_index;
use rayon::prelude::*;

use super::{ROWS_IN_TASK, Site};
use crate::graph::Side;
use crate::support::NONE;

/// For each end of a site that has a parent, one more than its row.
pub struct ChildEnds(Vec<AtomicU32>);

impl ChildEnds {
    pub fn new(sites: &[Site], segments: usize) -> Self {
        let rows: Vec<AtomicU32> = bytemuck::zeroed_vec(2 * segments);
        sites.par_iter().enumerate().with_min_len(ROWS_IN_TASK).for_each(|(row, site)| {
            if site.parent != NONE {
                site.ends.iter().for_each(|end| rows[end.index()].store(row as u32 + 1, Relaxed));
            }
        });
        ChildEnds(rows)
    }

    pub fn row(&self, side: Side) -> Option<usize> {
        (self.0[side.index()].load(Relaxed) as usize).checked_sub(1)
    }

    pub fn prefetch(&self, side: Side) {
        prefetch_index(&self.0, side.index());
    }
}
