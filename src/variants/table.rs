//! The sites, with what the reference and the other paths say of them.

use std::sync::{Arc, OnceLock};

use rayon::prelude::*;

use super::crossings::{self, Crossing};
use crate::graph::paths::Reference;
use crate::graph::{Adjacency, Lengths};
use crate::haplotypes::SiteEnds;
use crate::sites::Site;
use crate::support::NONE;

pub struct Table {
    pub sites: Vec<Site>,
    /// Subpath by subpath of the reference, in the order in which they end.
    pub crossings: Vec<Crossing>,
    /// For each site, an index into `crossings` or [`NONE`]. Empty if there are none.
    first_crossings: Vec<u32>,
    /// For each site. Empty until they are counted, and if the file has no paths.
    pub alleles: Vec<u32>,
    segments: usize,
    ends: OnceLock<Arc<SiteEnds>>,
}

impl Table {
    /// Places the sites, and turns each the way that the reference first crosses it.
    pub fn new(
        sites: Vec<Site>,
        reference: &Reference,
        adjacency: &Adjacency,
        lengths: &Lengths,
    ) -> Table {
        let (crossings, first_crossings, alleles, ends) = Default::default();
        let segments = lengths.segment_count();
        let mut table = Table { sites, crossings, first_crossings, alleles, segments, ends };
        if reference.subpaths.is_empty() {
            return table;
        }
        table.crossings = crossings::of_reference(reference, table.ends(), adjacency, lengths);
        table.first_crossings = vec![NONE; table.sites.len()];
        for (index, crossing) in (0..).zip(&table.crossings) {
            let row = crossing.row as usize;
            if table.first_crossings[row] == NONE {
                table.first_crossings[row] = index;
                if crossing.entry != table.sites[row].ends[0] {
                    table.sites[row].ends.reverse();
                }
            }
        }
        table
    }

    /// They are made when the first path needs them, so call this from no parallel loop before that.
    pub fn ends(&self) -> &Arc<SiteEnds> {
        self.ends.get_or_init(|| {
            let sites = self.sites.par_iter().map(|site| (site.ends, site.depth));
            let largest = self.sites.par_iter().map(|site| site.segments).max().unwrap_or(0);
            Arc::new(SiteEnds::new(self.segments, largest as usize, sites))
        })
    }

    pub fn first_crossing(&self, row: u32) -> Option<&Crossing> {
        self.crossings.get(*self.first_crossings.get(row as usize)? as usize)
    }
}
