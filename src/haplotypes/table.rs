//! The sites, with what the reference and the other paths say of them.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use fixedbitset::FixedBitSet;
use rayon::prelude::*;

use super::{Crossing, CrossingFinder, Traversals};
use crate::graph::paths::Reference;
use crate::graph::{Adjacency, Lengths};
use crate::sites::{Site, SiteEnds};
use crate::support::NONE;

pub struct SiteTable {
    pub sites: Vec<Site>,
    /// The reference's: subpath by subpath, in the order in which they end.
    pub crossings: Vec<Crossing>,
    /// For each site, an index into `crossings` or [`NONE`]. Empty if there are none.
    first_crossings: Vec<u32>,
    /// For each site, its traversals. Empty until they are counted, and if the file has no paths.
    pub traversal_counts: Vec<u32>,
    segments: usize,
    ends: OnceLock<Arc<SiteEnds>>,
}

impl SiteTable {
    /// Places the sites, and turns each the way that the reference first crosses it.
    pub fn new(
        sites: Vec<Site>,
        reference: &Reference,
        adjacency: &Adjacency,
        lengths: &Lengths,
    ) -> SiteTable {
        let (crossings, first_crossings, traversal_counts, ends) = Default::default();
        let segments = lengths.segment_count();
        let mut table =
            SiteTable { sites, crossings, first_crossings, traversal_counts, segments, ends };
        if reference.subpaths.is_empty() {
            return table;
        }
        let (ends, subpaths) = (table.ends(), reference.subpaths.par_iter().enumerate());
        let mut all: Vec<_> =
            subpaths.map(|subpath| Crossing::all_of(subpath, ends, adjacency, lengths)).collect();
        table.crossings = match all.len() {
            1 => all.swap_remove(0),
            _ => all.into_par_iter().flatten_iter().collect(),
        };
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
        self.ends.get_or_init(|| Arc::new(SiteEnds::new(&self.sites, self.segments)))
    }

    /// For each crossing, its traversal, or [`NONE`] if it runs past a circular subpath's origin. They are
    /// numbered before those of any other path, so that nearly all are 0.
    pub fn number_traversals(
        &self,
        reference: &Reference,
        traversals: &Traversals,
        adjacency: &Adjacency,
    ) -> Vec<u32> {
        let by_subpath = self.crossings.par_chunk_by(|a, b| a.subpath == b.subpath);
        let numbers = by_subpath.flat_map_iter(|crossings| {
            let mut numbers = Vec::with_capacity(crossings.len());
            let subpath = &reference.subpaths[crossings[0].subpath as usize];
            CrossingFinder::new(traversals, adjacency).for_each(subpath, |crossing| {
                debug_assert_eq!(crossing.row, crossings[numbers.len()].row);
                numbers.push(crossing.traversal);
            });
            numbers.resize(crossings.len(), NONE);
            numbers
        });
        numbers.collect()
    }

    /// Those of some sites, with their ends. The rows are in order, so an outer site comes first.
    pub fn segments_of(&self, rows: &[u32], adjacency: &Adjacency) -> FixedBitSet {
        let mut segments = FixedBitSet::with_capacity(adjacency.segment_count());
        for &row in rows {
            let ends = self.sites[row as usize].ends;
            segments.extend(ends.map(|end| end.segment().index()));
            adjacency.spread(ends.to_vec(), |segment| !segments.put(segment.index()));
        }
        segments
    }

    /// Of the crossings on one of the reference's subpaths.
    pub fn indices_on(&self, subpath: u32) -> Range<usize> {
        let before =
            |subpath| self.crossings.partition_point(|crossing| crossing.subpath < subpath);
        before(subpath)..before(subpath + 1)
    }

    /// Of the reference's first crossing of a site, the index into `crossings`.
    pub fn first_index(&self, row: u32) -> Option<usize> {
        let index = *self.first_crossings.get(row as usize)?;
        (index != NONE).then_some(index as usize)
    }

    pub fn first_crossing(&self, row: u32) -> Option<&Crossing> {
        Some(&self.crossings[self.first_index(row)?])
    }
}
