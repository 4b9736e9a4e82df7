//! Seeded random graphs, and the definitions by brute force, for the crate's own tests.

mod alleles;
mod blocks;
mod census;
mod copies;
mod decompose;
pub mod edits;
mod excerpts;
mod finders;
pub mod gbz;
mod gbz_file;
mod inputs;
mod kinds;
mod odd_paths;
mod off_reference;
mod oracle;
mod paths;
mod pictures;
mod random;
mod reports;
pub mod sample;
mod samples;
mod sites;
mod top;
mod trees;
mod vcf;

use crate::graph::Graph;

/// A graph's links as text, for the message of a failed test.
fn describe(graph: &Graph) -> String {
    let links = graph.links().map(|link| link.sides().map(|side| graph.label(side)).join(" "));
    links.collect::<Vec<_>>().join(", ")
}

fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> T {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(work)
}
