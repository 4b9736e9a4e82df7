//! Who has what, and where: the alleles of chosen sites with their measures, their carriers and their places.
//! `alleles`, `report` and the library all read them here.
//!
//! ```text
//! paths ────→ PathCrossings ─→ AlleleNumbering ─┬→ measures ─→ ListedSite
//! no paths ─→ Arms ─────────────────────────────┘
//! ```

mod arms;
mod crossed;
mod index;
mod measures;
mod places;
mod reader;

pub use self::arms::{ArmLimit, Arms};
pub use self::crossed::{PathCrossings, SiteGraph};
pub use self::index::HaplotypeName;
pub use self::reader::{
    AlleleListing, AlleleReader, Basis, ListedAllele, ListedSite, PlacedCrossing,
};
