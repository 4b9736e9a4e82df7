//! The three finders against the definitions.

use fastrand::Rng;

use super::oracle::{Oracle, Pairs};
use super::{describe, on_threads, random};
use crate::finders::{snarls, superbubbles};
use crate::graph::{Graph, Mates, Segment, Side};
use crate::pangenome::bubbles::Bubbles;
use crate::sites::{SiteKind, Topology};
use crate::support::Context;

type Finder = fn(&Graph, Context) -> Mates;
const FINDERS: [Finder; 3] = [snarls::find, superbubbles::superbubbles, superbubbles::ultrabubbles];

fn pairs(found: Mates) -> Pairs {
    let mut pairs = Pairs::new();
    for bubble in Bubbles(found).iter() {
        let sides = bubble.sides();
        for (i, &a) in sides.iter().enumerate() {
            for &b in &sides[i + 1..] {
                assert!(pairs.insert(([a, b], bubble.is_trivial())), "a pair is repeated");
            }
        }
    }
    pairs
}

fn without_fold() -> Context<'static> {
    Context { fold_range_bits: Some(0), ..Context::default() }
}

/// With a full fold, partial ones and none, also in a new order; with whole trees and with trees in branches.
fn all_ways() -> impl Iterator<Item = Context<'static>> {
    let ways = [(None, 1 << 13), (Some(2), 1 << 13), (Some(3), 2), (Some(0), 1), (Some(0), 5)];
    let ways = ways.into_iter().map(|(fold_range_bits, branch_vertices)| Context {
        fold_range_bits,
        branch_vertices,
        ..Context::default()
    });
    let reordered = [None, Some(3)].map(|fold_range_bits| Context {
        fold_range_bits,
        cached_segments: 0,
        ..Context::default()
    });
    ways.chain(reordered).chain([without_fold()])
}

fn agrees(finder: Finder, expected: impl Fn(&Graph) -> Pairs, graphs: u64, size: u32) {
    // One thread is quicker than several on graphs this small.
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    let mut results = 0;
    for seed in 0..graphs {
        let graph = random::graph(&mut Rng::with_seed(seed), size);
        let expected = expected(&graph);
        results += expected.iter().filter(|(_, trivial)| !trivial).count() as u64;
        pool.install(|| {
            for (way, context) in all_ways().enumerate() {
                let found = pairs(finder(&graph, context));
                assert_eq!(found, expected, "seed {seed}, way {way}: {}", describe(&graph));
            }
        });
    }
    assert!(results > graphs / 4, "the graphs are too poor to test anything");
}

#[test]
fn snarls_are_as_defined() {
    agrees(snarls::find, |graph| Oracle::new(graph).snarls(), 4000, 12);
}

#[test]
fn superbubbles_are_as_defined() {
    agrees(superbubbles::superbubbles, |graph| Oracle::new(graph).superbubbles(), 4000, 12);
}

#[test]
fn ultrabubbles_are_as_defined() {
    agrees(superbubbles::ultrabubbles, |graph| Oracle::new(graph).ultrabubbles(), 4000, 12);
}

#[test]
fn folding_and_branching_change_no_result_on_larger_graphs() {
    for finder in FINDERS {
        agrees(finder, |graph| pairs(finder(graph, without_fold())), 600, 150);
    }
}

#[test]
fn intervals_change_no_result() {
    // A stretch of one vertex holds no interval.
    let [plain, shared] =
        [1, 40].map(|branch_vertices| Context { branch_vertices, ..without_fold() });
    for seed in 0..300 {
        let graph = random::sorted(&mut Rng::with_seed(seed), 200);
        for finder in FINDERS {
            let found = on_threads(1, || [plain, shared].map(|way| pairs(finder(&graph, way))));
            assert_eq!(found[0], found[1], "seed {seed}: {}", describe(&graph));
        }
    }
}

#[test]
fn a_hub_makes_no_graph_scattered() {
    let spokes = (1..100_000).flat_map(|rim| [random::arc(0, rim), random::arc(rim, rim + 1)]);
    assert!(!random::numbered(100_001, spokes).adjacency().is_scattered());
}

#[test]
fn a_large_graph_in_no_order_has_as_many_results_as_in_order() {
    let (random, mut links, mut segments) = (&mut Rng::with_seed(1), Vec::new(), 0);
    while segments < 100_000 {
        let part = random::graph(random, 150);
        links.extend(part.links().map(|link| link.sides().map(|side| Side(side.0 + 2 * segments))));
        segments += part.segment_count() as u32;
    }
    let mut places: Vec<u32> = (0..segments).collect();
    random.shuffle(&mut places);
    let moved = |side: Side| Segment(places[side.segment().index()]).side(side.sign());
    let shuffled = random::numbered(segments as usize, links.iter().map(|link| link.map(moved)));
    let sorted = random::numbered(segments as usize, links);
    assert!(shuffled.adjacency().is_scattered() && !sorted.adjacency().is_scattered());

    let counts = |graph| FINDERS.map(|finder| finder(graph, Context::default()).count(true));
    let [.., ultrabubbles] = counts(&sorted);
    assert_eq!(counts(&shuffled), counts(&sorted));
    let sites = Topology::new(&shuffled, Context::default()).bare_sites(Context::default());
    assert_eq!(
        sites.iter().filter(|site| site.kind == SiteKind::Ultrabubble).count(),
        ultrabubbles
    );
}

#[test]
fn a_path_a_ring_and_a_nest_a_million_deep_need_no_stack() {
    const DEPTH: u32 = 1_000_000;
    let path = |length: u32| (1..length).map(|v| random::arc(v - 1, v));
    let ring = path(DEPTH).chain([random::arc(DEPTH - 1, 0)]);
    let nest = path(2 * DEPTH + 1).chain((0..DEPTH).map(|v| random::arc(v, 2 * DEPTH - v)));
    // In the nest, the outward sides of each level but the first are a snarl too.
    let cases = [
        (random::numbered(DEPTH as usize, path(DEPTH)), [DEPTH - 1; 3]),
        (random::numbered(DEPTH as usize, ring), [DEPTH; 3]),
        (random::numbered(2 * DEPTH as usize + 1, nest), [2 * DEPTH - 1, DEPTH, DEPTH]),
    ];
    let pool =
        rayon::ThreadPoolBuilder::new().num_threads(2).stack_size(256 << 10).build().unwrap();
    for (graph, counts) in &cases {
        for context in [Context::default(), without_fold()] {
            let count = |finder: Finder| pool.install(|| finder(graph, context).count(true) as u32);
            assert_eq!(FINDERS.map(count), *counts);
        }
    }
}
