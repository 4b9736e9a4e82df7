mod blocks;
mod bubbles;
mod fold;
mod graph;
mod passes;
mod snarls;
mod spqr;
mod superbubbles;
mod support;
#[cfg(test)]
mod testing;

pub use bubbles::{Bubble, Bubbles, snarls, superbubbles, ultrabubbles};
pub use graph::{BuildError, Graph, GraphBuilder, Link, Segment, Side, Sign};
