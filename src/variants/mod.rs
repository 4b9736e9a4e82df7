//! What paths do in sites: crossings, coordinates, alleles and genotypes.
//!
//! ```text
//! reference → crossings → table
//!                       → loci ─┬→ tasks → records
//! haplotypes → columns → genotypes ┘
//! ```

mod block;
mod cohort;
mod crossings;
mod fillers;
mod genotypes;
mod loci;
mod maker;
mod nesting;
mod record;
mod refusal;
mod samples;
mod speller;
mod spellings;
mod strip;
mod table;
mod tasks;

pub use self::cohort::Cohort;
pub use self::crossings::Crossing;
pub use self::genotypes::Genotypes;
pub use self::loci::{Contigs, Loci, reference_walks};
pub use self::record::{Allele, Record, Rules};
pub use self::refusal::VcfError;
pub use self::samples::{Columns, SampleChoice};
pub use self::speller::Speller;
pub use self::table::Table;
pub use self::tasks::{Task, Tasks};
