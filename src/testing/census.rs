//! The counts from the reduced graph, against those of the whole graph's blocks and trees.

use fastrand::Rng;

use super::{describe, random};
use crate::finders::spqr::{Builder, Tree};
use crate::finders::structure::{Census, Structure};
use crate::graph::Graph;
use crate::support::Context;

fn count_unreduced(graph: &Graph) -> Census {
    let (structure, mut builder) = (Structure::new(graph, Context::default()), Builder::default());
    let mut census = Census { components: structure.components().count(), ..Census::default() };
    for block in structure.components().flat_map(|component| component.blocks()) {
        census.add_sizes(block.edge_count() as u32, block.vertex_count(), 1);
        let skeletons = structure.tree(block, &mut builder).into_iter().flat_map(Tree::skeletons);
        skeletons.for_each(|(_, skeleton)| census.nodes[skeleton.kind as usize] += 1);
    }
    census
}

#[test]
fn reducing_changes_no_count() {
    for seed in 0..6000 {
        let (random, size) = (&mut Rng::with_seed(seed), 3 + seed as u32 % 61);
        let graph = [random::graph, random::with_turns][seed as usize % 2](random, size);
        let fold_range_bits = [None, Some(0), Some(2), Some(3), Some(4)][seed as usize % 5];
        let cached_segments = [1, 1000][seed as usize % 7 % 2];
        let context = Context { fold_range_bits, cached_segments, ..Context::default() };
        let census = Census::new(&graph, context);
        assert_eq!(census, count_unreduced(&graph), "{}", describe(&graph));
    }
}
