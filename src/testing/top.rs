//! The choice of each component's top chain, against a list of all chains that could be it.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::oracle::Oracle;
use super::{describe, random};
use crate::graph::paths::{Reference, Subpath};
use crate::graph::{Bases, Graph, Lengths, Segment, Side};
use crate::sites::{Site, Topology};
use crate::support::Context;

/// The entry and the exit of each snarl.
type Chain = Vec<[Side; 2]>;

fn is_ring(chain: &Chain) -> bool {
    chain[0][0] == chain[chain.len() - 1][1].opposite()
}

fn own_segments(chain: &Chain) -> BTreeSet<Segment> {
    chain.iter().flatten().map(|side| side.segment()).collect()
}

/// Every path of tip sets, and every ring that lies in no ultrabubble.
fn candidates(oracle: &Oracle) -> Vec<Chain> {
    let pairs = oracle.snarls().into_iter().flat_map(|([a, b], _)| [[a, b], [b, a]]);
    let pairs: Chain = pairs.collect();
    let in_ultrabubbles: BTreeSet<Segment> =
        oracle.ultrabubbles().into_iter().flat_map(|(ends, _)| oracle.inside(ends)).collect();
    let (mut all, mut growing) = (Vec::new(), Vec::from_iter(pairs.iter().map(|&pair| vec![pair])));
    while let Some(chain) = growing.pop() {
        let next = pairs.iter().filter(|pair| pair[0] == chain[chain.len() - 1][1].opposite());
        growing
            .extend(next.filter(|_| !is_ring(&chain)).map(|&pair| [&chain[..], &[pair]].concat()));
        let first = chain[0][0].segment();
        if oracle.is_bridge(first) || is_ring(&chain) && !in_ultrabubbles.contains(&first) {
            all.push(chain);
        }
    }
    all
}

fn covered(chain: &Chain, path: &[Subpath], lengths: &Lengths) -> Bases {
    let of = |steps: &[Side]| steps.iter().map(|step| lengths.of(step.segment())).sum::<Bases>();
    let steps = || path.iter().flat_map(|subpath| &subpath.steps);
    let own =
        own_segments(chain).into_iter().filter(|&own| steps().any(|step| step.segment() == own));
    let inside = |&ends: &[Side; 2]| {
        let of_subpaths = path.iter().filter_map(|Subpath { steps, .. }| {
            let [start, end] = *super::sites::crossings(steps, ends).first()?;
            Some(of(&steps[start + 1..end]))
        });
        of_subpaths.max()
    };
    own.map(|segment| lengths.of(segment)).chain(chain.iter().filter_map(inside)).sum()
}

/// With more dead ends than usual, some of them on others, and with hairpins to turn back at.
fn branching(random: &mut Rng, size: u32) -> Graph {
    let plain = random::graph(random, size);
    let mut links: Vec<_> = plain.links().map(|link| link.sides()).collect();
    let (old, new) = (plain.segment_count() as u32, random.u32(..8).saturating_sub(2));
    links.extend((old..old + new).map(|at| [Side(random.u32(..2 * at)), Side(2 * at)]));
    let turns = (0..random.u32(..5)).map(|_| [Side(random.u32(..2 * (old + new))); 2]);
    links.extend(turns);
    random::numbered((old + new) as usize, links)
}

fn reference(graph: &Graph, oracle: &Oracle, random: &mut Rng) -> Reference {
    let mut name = 0;
    let subpaths = (0..random.usize(..6)).map(|_| {
        let first = Side(random.u32(..2 * graph.segment_count() as u32));
        let (length, is_new) = (random.usize(1..20), random.bool());
        name += u8::from(is_new);
        let steps =
            std::iter::successors(Some(first), |&step| random.choice(oracle.successors(step)));
        random::subpath(&[name], steps.take(length).collect())
    });
    Reference { subpaths: subpaths.collect(), ..Reference::default() }
}

#[test]
fn the_top_chain_covers_the_most_of_one_reference_path() {
    let mut rings_over_paths = 0;
    for seed in 0..5000 {
        let random = &mut Rng::with_seed(seed);
        let graph = branching(random, 4 + seed as u32 % 9);
        let (oracle, context) = (Oracle::new(&graph), Context::default());
        let lengths = random::lengths(&graph, || random.u64(1..9));
        let reference = reference(&graph, &oracle, random);
        let topology = Topology::new(&graph, context);
        let sites = topology.sites(&lengths, &reference, true, context);
        let case = format!("seed {seed}: {}", describe(&graph));
        super::sites::assert_nested(&sites, &oracle, &case);

        let rank = |chain: &Chain| {
            let paths = reference.subpaths.chunk_by(|a, b| a.name == b.name);
            let covered =
                paths.map(|path| covered(chain, path, &lengths)).max().unwrap_or_default();
            let own = own_segments(chain).into_iter().map(|segment| lengths.of(segment));
            (covered, !is_ring(chain), is_ring(chain).then(|| own.sum::<Bases>()))
        };
        let (all, component) =
            (candidates(&oracle), |side: Side| topology.components().of(side.segment()));
        for sites in sites.chunk_by(|a, b| component(a.ends[0]) == component(b.ends[0])) {
            let is_top = |site: &&Site| site.chain == sites[0].chain;
            let top: Chain = sites.iter().filter(is_top).map(|site| site.ends).collect();
            let rivals =
                || all.iter().filter(|chain| component(chain[0][0]) == component(top[0][0]));
            assert!(all.contains(&top), "{case}");
            assert_eq!(Some(rank(&top)), rivals().map(rank).max(), "{case}");
            rings_over_paths += usize::from(is_ring(&top) && !rivals().all(is_ring));
        }
    }
    assert!(rings_over_paths > 100);
}

#[test]
fn thousands_of_reference_paths_share_one_tree() {
    // A comb whose teeth are each a path in two subpaths, the other one at the comb's start.
    const TEETH: u32 = 30_000;
    let spine = (1..TEETH).map(|at| random::arc(at - 1, at));
    let teeth = (0..TEETH).map(|at| random::arc(at, TEETH + at));
    let graph = random::numbered(2 * TEETH as usize, spine.chain(teeth));
    let (longest, mut segments) = (TEETH + TEETH / 3, 0..);
    let lengths = random::lengths(&graph, || if segments.next() == Some(longest) { 2 } else { 1 });
    let subpaths = (TEETH..2 * TEETH).flat_map(|tooth| {
        [0, tooth].map(|at| random::subpath(&tooth.to_be_bytes(), vec![Side(2 * at)]))
    });
    let reference = Reference { subpaths: subpaths.collect(), ..Reference::default() };
    let context = Context::default();
    let sites = Topology::new(&graph, context).sites(&lengths, &reference, true, context);
    let top: Chain = sites.iter().filter(|site| site.depth == 0).map(|site| site.ends).collect();
    assert_eq!(own_segments(&top), (0..=TEETH / 3).chain([longest]).map(Segment).collect());
}
