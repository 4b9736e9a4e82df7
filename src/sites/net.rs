//! Each site's *net graph*, as vg calls it: what lies directly inside, with each child as one link.

use std::slice;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use rayon::prelude::*;

use super::ends::SiteRows;
use super::reach::{Reach, reaches};
use super::{ROWS_IN_TASK, Site, SiteKind, Topology};
use crate::graph::{Adjacency, Segment, Side};
use crate::support::Groups;

/// What walks that stay inside a site can do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Connectivity {
    /// For the entry and the exit, whether one that goes in there can come back out there.
    pub turns_back: [bool; 2],
    pub goes_through: bool,
    /// Whether none closes in the net graph.
    pub is_acyclic: bool,
}

struct NetGraphs<'a> {
    adjacency: &'a Adjacency,
    sites: &'a [Site],
    child_ends: SiteRows,
}

impl Topology<'_> {
    /// For each row, the segments that lie in the site and in none of its children, in order.
    pub fn insides(&self, sites: &[Site]) -> Groups<Segment> {
        NetGraphs::new(self.adjacency(), sites).segments()
    }

    pub fn connectivity(&self, sites: &[Site]) -> Vec<Connectivity> {
        let (reaches, acyclic) = rayon::join(
            || reaches(self.adjacency(), sites, true, |_| false),
            || NetGraphs::new(self.adjacency(), sites).acyclic(),
        );
        let of_site = |(reach, is_acyclic): (Reach, bool)| Connectivity {
            turns_back: [0, 1].map(|end| reach.turns_back(end)),
            goes_through: reach.goes_through(),
            is_acyclic,
        };
        reaches.into_iter().zip(acyclic).map(of_site).collect()
    }
}

impl<'a> NetGraphs<'a> {
    fn new(adjacency: &'a Adjacency, sites: &'a [Site]) -> Self {
        NetGraphs {
            adjacency,
            sites,
            child_ends: SiteRows::of_children(sites, adjacency.segment_count()),
        }
    }

    /// For a side of an inner segment.
    fn linked(&self, side: Side) -> &'a [Side] {
        match self.child_ends.row(side).map(|row| &self.sites[row].ends) {
            Some(ends) => slice::from_ref(&ends[usize::from(ends[0] == side)]),
            None => self.adjacency.linked(side),
        }
    }

    fn segments(&self) -> Groups<Segment> {
        // For each segment, one more than the row of the site directly around it.
        let owners: Vec<AtomicU32> = bytemuck::zeroed_vec(self.adjacency.segment_count());
        let sites = self.sites.par_iter().enumerate().with_min_len(ROWS_IN_TASK);
        sites.for_each_init(Vec::new, |waiting, (row, site)| {
            waiting.extend(site.ends.map(|end| self.adjacency.linked(end)));
            while let Some(linked) = waiting.pop() {
                for far in linked.iter().filter(|far| !site.ends.contains(far)) {
                    let owner = &owners[far.segment().index()];
                    if owner.load(Relaxed) == 0 {
                        owner.store(row as u32 + 1, Relaxed);
                        waiting.extend(far.segment().sides().map(|side| self.linked(side)));
                    }
                }
            }
        });
        let owned = owners.iter().zip(0..).filter_map(|(owner, segment)| {
            Some(((owner.load(Relaxed) as usize).checked_sub(1)?, Segment(segment)))
        });
        Groups::new(&[(0..self.sites.len(), owned)], Segment(0))
    }

    fn acyclic(&self) -> Vec<bool> {
        let (segments, mut arrived) =
            (self.segments(), vec![0; 2 * self.adjacency.segment_count()]);
        let is_acyclic = |(row, site): (usize, &Site)| {
            site.kind == SiteKind::Ultrabubble
                || self.is_acyclic(site, segments.get(row), &mut arrived)
        };
        self.sites.iter().enumerate().map(is_acyclic).collect()
    }

    /// Sorts the segments topologically, in both directions at once. `arrived` counts, for each
    /// side, the links that have been followed to it.
    fn is_acyclic(&self, site: &Site, segments: &[Segment], arrived: &mut [u32]) -> bool {
        let sides = segments.iter().flat_map(|segment| segment.sides());
        let tips = sides.filter(|&side| self.linked(side).is_empty());
        let mut ready: Vec<&[Side]> = tips.map(|tip| self.linked(tip.opposite())).collect();
        let mut sorted = ready.len();
        ready.extend(site.ends.map(|end| self.adjacency.linked(end)));
        while let Some(linked) = ready.pop() {
            for &far in linked.iter().filter(|far| !site.ends.contains(far)) {
                arrived[far.index()] += 1;
                if arrived[far.index()] as usize == self.linked(far).len() {
                    ready.push(self.linked(far.opposite()));
                    sorted += 1;
                }
            }
        }
        sorted == 2 * segments.len()
    }
}
