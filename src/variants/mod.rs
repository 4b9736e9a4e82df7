//! From genotypes to the records of a VCF. It knows no file format.
//!
//! ```text
//! the reference's crossings → Loci ─┬→ Caller (alleles, calls) → tasks (nesting) → Records → Summary
//! Columns → Genotypes ──────────────┘                        └→ decompose (align) ─┘
//! ```

pub mod align;
mod caller;
mod calls;
mod cohort;
mod decompose;
mod error;
mod loci;
mod off_reference;
mod record;
mod samples;
mod summary;
mod tasks;

pub use self::calls::{Calls, InConflict};
pub use self::cohort::{Cohort, Rules};
pub use self::decompose::Decomposition;
pub use self::error::VcfError;
pub use self::loci::{Contigs, Loci, Locus, lowest_names};
pub use self::off_reference::{OffReference, PlacedPath};
pub use self::record::{EditTags, Nesting, Record, RecordAllele};
pub use self::samples::{Columns, SampleChoice};
pub use self::summary::Summary;
pub use self::tasks::{Task, Tasks};
