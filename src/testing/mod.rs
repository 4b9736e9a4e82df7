//! Seeded random graphs, and the definitions by brute force, for the crate's own tests.

mod finders;
pub mod oracle;
pub mod random;

use crate::graph::Graph;

/// A graph's links as text, for the message of a failed test.
pub fn describe(graph: &Graph) -> String {
    let links = graph.links().map(|link| link.sides().map(|side| graph.label(side)).join(" "));
    links.collect::<Vec<_>>().join(", ")
}
