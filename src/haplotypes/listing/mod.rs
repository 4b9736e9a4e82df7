//! Who has what, and where: the alleles of chosen sites with their measures, their carriers and their places.
//! `alleles`, `report` and the library all read them here.
//!
//! ```text
//! paths ────→ PathCrossings ─→ AlleleNumbering ─┬→ measures ─→ SiteAlleles
//! no paths ─→ Arms ─────────────────────────────┘
//! ```

mod arms;
mod carriers;
mod crossed;
mod measures;
mod places;
mod reader;

pub use self::arms::{ArmLimit, Arms};
pub use self::carriers::HaplotypeName;
pub use self::crossed::{PathCrossings, SiteGraph};
pub use self::reader::{
    AlleleListing, AlleleReader, Basis, ListedAllele, ListedSite, PlacedCrossing,
};
