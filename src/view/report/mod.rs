//! What one page can say of all sites, and which of them it shows one by one. It knows no format.
//!
//! ```text
//! all sites ─┬→ histograms, tracks
//!            └→ shortlist → what the paths do there → choice → entries (alleles, picture)
//! ```

mod alleles;
mod choice;
mod entry;
mod histograms;
mod tracks;

pub use self::alleles::{ShownAlleles, Sketch};
pub use self::choice::{Room, Shortlist};
pub use self::entry::Entry;
pub use self::histograms::{Bucket, Histograms};
pub use self::tracks::{Focus, Index, Lane, Title, Track, TrackInterval, Tracks};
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
