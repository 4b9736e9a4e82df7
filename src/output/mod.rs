//! Results to text, one file for each format, and the files that take it.

mod bgzip;
pub mod compact;
mod destination;
mod escape;
pub mod results;
pub mod spqr;
pub mod spqr_dot;
pub mod stats;
mod text;

pub use destination::Destination;
