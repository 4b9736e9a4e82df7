mod blocks;
mod bubbles;
#[doc(hidden)]
pub mod cli;
mod fold;
#[cfg(fuzzing)]
pub mod fuzzing;
mod graph;
mod input;
mod output;
mod passes;
mod sites;
mod snarls;
mod spqr;
mod structure;
mod superbubbles;
mod support;
#[cfg(test)]
mod testing;

pub use bubbles::{Bubble, Bubbles, snarls, superbubbles, ultrabubbles};
pub use graph::{BuildError, Graph, GraphBuilder, Link, Segment, Side, Sign};
pub use input::{ReadError, read, read_from};
