//! What paths do in sites. `sites`, `vcf`, `alleles`, `extract` and `report` all use this one model.
//!
//! ```text
//!     path         >1 >2 >4 >5 >7 >8     a step is the side by which it leaves a segment
//!     crossings     [ >1>4 ][ >4>8 ]     each goes in at one end of a site and out at the other
//!     traversals      >2     >5>7        what a crossing takes between the ends
//!     alleles         A      CAT         what a traversal spells
//! ```
//!
//! ```text
//! reference ─→ SiteStack ─→ Crossings with places (SiteTable)
//! Paths ─────→ SiteStack ─→ Traversals, numbered ─→ Genotypes ─→ AlleleNumbering
//!       └────→ subpaths in repeats ─→ chain ─→ Copies ──┘
//! ```

mod alleles;
pub mod chain;
mod copies;
mod crossing;
mod finder;
mod gbz;
mod genotypes;
pub mod listing;
mod paths;
mod runs;
mod stack;
mod table;
mod traversals;

pub use self::alleles::{Allele, AlleleNumbering};
pub use self::copies::Copies;
pub use self::crossing::Crossing;
pub use self::finder::CrossingFinder;
pub use self::genotypes::{
    CrossedSites, GenotypeReader, GenotypeWriter, Genotypes, HaplotypeRanges, SiteGenotypes, ranges,
};
pub use self::paths::{Faults, Paths};
pub use self::table::SiteTable;
pub use self::traversals::{Pending, Symbol, TraversalLengths, Traversals};
