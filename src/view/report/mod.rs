//! What one page can say of all sites, and which of them it shows one by one. It knows no format.
//!
//! ```text
//! all sites ─┬→ histograms, tracks
//!            └→ shortlist → what the paths do there (tally) → choice → entries (alleles, picture)
//! ```

mod alleles;
mod choice;
mod entry;
mod histograms;
mod tally;
mod tracks;

pub use self::alleles::Allele;
pub use self::choice::{Room, Shortlist};
pub use self::entry::Entry;
pub use self::histograms::{Bucket, Histograms};
pub use self::tally::Tally;
pub use self::tracks::{Lane, Title, Track, Tracks};
use crate::sites::Site;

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
