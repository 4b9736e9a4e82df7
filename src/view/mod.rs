//! What a person looks at: a subgraph, its layout as a picture, and what a report shows.

pub mod excerpt;
pub mod picture;
pub mod report;

use crate::graph::paths::Reference;
use crate::graph::{Graph, Lengths, Side};
use crate::haplotypes::SiteTable;
use crate::sites::{Site, SiteEnds, Topology};

/// The graph that pictures and reports are taken from.
#[derive(Clone, Copy)]
pub struct GraphWithSites<'a> {
    pub graph: &'a Graph,
    pub topology: &'a Topology<'a>,
    pub lengths: &'a Lengths,
    pub reference: &'a Reference,
    pub table: &'a SiteTable,
    pub ends: &'a SiteEnds,
}

impl<'a> GraphWithSites<'a> {
    pub fn linked(self, side: Side) -> &'a [Side] {
        self.topology.adjacency().linked(side)
    }

    pub fn site(self, row: u32) -> &'a Site {
        &self.table.sites[row as usize]
    }

    /// The row of the site that a side is an end of.
    pub fn site_at(self, side: Side) -> Option<u32> {
        Some(self.ends.at(side)?.row)
    }

    /// The row of a snarl, if it is a site.
    pub fn row_of(self, [entry, exit]: [Side; 2]) -> Option<u32> {
        self.ends.at(entry).filter(|end| end.other == exit).map(|end| end.row)
    }
}
