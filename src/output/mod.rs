//! Results to text, one file for each format, and the files that take it.

pub mod alleles;
pub mod bandage;
pub mod bgzip;
mod cells;
pub mod compact;
mod destination;
pub mod dot;
mod escape;
pub mod fasta;
pub mod gfa;
pub mod html;
pub mod nesting;
mod palette;
pub mod results;
pub mod sites;
pub mod spqr;
pub mod spqr_dot;
pub mod stats;
pub mod svg;
mod text;
pub mod title;
pub mod vcf;
pub mod vg;

pub use destination::{Destination, real_path};
