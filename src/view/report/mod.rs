//! What one page can say of all sites, and which of them it shows one by one. It knows no format.
//!
//! ```text
//! all sites ─┬→ histograms, tracks
//!            └→ shortlist → what the paths do there → choice → entries (alleles, picture)
//! ```

mod choice;
mod entry;
mod histograms;
mod tracks;

pub use self::choice::Shortlist;
pub use self::entry::Entry;
pub use self::histograms::{Bin, Histograms};
pub use self::tracks::{Category, PlaceIndex, Title, Track, TrackInterval, Tracks};
use super::GraphWithSites;
use crate::finders::structure::Stats;
use crate::graph::paths::Region;
use crate::haplotypes::listing::AlleleListing;
use crate::sites::{Class, Site};

/// All that a page holds.
pub struct Report<'a> {
    pub source: GraphWithSites<'a>,
    /// Of the shortlist's sites.
    pub listing: AlleleListing<'a>,
    pub classes: Vec<Option<Class>>,
    pub stats: Stats,
    pub histograms: Histograms,
    pub tracks: Tracks,
    pub unit: Unit,
    /// If the entries are of a region.
    pub region: Option<Region>,
    /// Those that matter most come first.
    pub entries: Vec<Entry>,
}

/// What sizes count: bases, unless some length is unknown.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Unit {
    Bases,
    Segments,
}

impl Unit {
    fn size_of(self, site: &Site) -> u64 {
        match self {
            Unit::Bases => site.bases.0,
            Unit::Segments => site.segments.into(),
        }
    }
}
