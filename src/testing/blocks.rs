//! The search that threads share, against the plain one.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::{describe, on_threads, random};
use crate::finders::blocks::{Block, Blocks};
use crate::graph::Graph;
use crate::support::Context;

/// Each block's segments and its count of links. A root stands for its component.
fn members(blocks: &Blocks) -> BTreeSet<(BTreeSet<u32>, usize)> {
    let of_block = |block: Block| {
        let vertices = u32::from(block.head().is_none())..block.vertex_count();
        (vertices.map(|vertex| block.original(vertex)).collect(), block.edge_count())
    };
    blocks.iter().map(of_block).collect()
}

/// Whether each edge leads up to an ancestor, where a vertex's parent is its latest earlier neighbour.
fn is_in_preorder(block: Block) -> bool {
    let mut ancestors = vec![0];
    (1..block.vertex_count()).all(|vertex| {
        let uppers = Vec::from_iter(block.edges_up(vertex).map(|(upper, _)| upper));
        ancestors.retain(|ancestor| Some(ancestor) <= uppers.iter().max());
        let holds = !uppers.is_empty() && uppers.iter().all(|upper| ancestors.contains(upper));
        ancestors.push(vertex);
        holds
    })
}

fn has_other_order(graph: &Graph, branch_vertices: u32) -> bool {
    let (adjacency, context) =
        (graph.adjacency(), Context { branch_vertices, ..Context::default() });
    let (shared, plain) =
        (Blocks::new(&adjacency, context), Blocks::in_fixed_order(&adjacency, context));
    assert_eq!(members(&shared), members(&plain), "{}", describe(graph));
    let mut root = 0;
    for block in shared.iter() {
        let first = block.slots().start as u32;
        match block.head() {
            None => root = first,
            Some(head) => assert!(
                (root..first).contains(&head) && is_in_preorder(block),
                "{}",
                describe(graph)
            ),
        }
    }
    shared.vertices() != plain.vertices()
}

#[test]
fn intervals_change_no_block() {
    let case = |seed: &u64| {
        let graph = random::sorted(&mut Rng::with_seed(*seed), 200);
        has_other_order(&graph, [32, 1000, 1500][*seed as usize % 3])
    };
    let with_intervals = on_threads(1, || (0..1000).filter(case).count());
    assert!(with_intervals > 300, "only {with_intervals} graphs test anything");
}
