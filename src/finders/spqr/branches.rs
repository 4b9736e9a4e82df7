//! Shares the decomposition of one large block among threads.
//!
//! A range of the block's vertices is taken with the edges inside it. Its *boundary* is the vertices
//! with an edge to the outside. The outside is replaced by a *frame*: three hubs, joined to each
//! other and to the whole boundary. No separation pair can part boundary vertices then, so the frame
//! and the boundary end up in one R-node, and each subtree of that node hangs from the block by two
//! vertices. Those subtrees are a *branch* of the block's own tree. The R-node's other edges, with
//! the edges between ranges, are a smaller graph, whose tree is the *trunk*.

use std::ops::Range;

use rayon::prelude::*;

use super::assemble::Assembler;
use super::edge::Edge;
use super::search::PathSearch;
use super::tree::NodeList;
use crate::finders::blocks::Block;
use crate::support::{AtomicBits, concatenated, sort_by_key};

const HUBS: u32 = 3;
/// How many ranges are tried first, and so the fewest that a block must have.
const PILOTS: u32 = 4;
const RANGES_IN_TASK: usize = 8;
/// So few edges left over are no reason to give up, whatever their share.
const NEGLIGIBLE: usize = 256;

pub struct Branch {
    nodes: Assembler,
    /// What the trunk gets from this range, sorted by the later end, the last vertex first.
    rest: Vec<Edge>,
    /// How many edges the range had.
    edge_count: usize,
}

/// The branches of a block, unless it is small, or so tangled that the trunk would be most of it.
/// The choice does not depend on the number of threads, and so neither does the tree's numbering.
pub fn split(block: Block, size: u32) -> Option<Vec<Branch>> {
    // A range lends the numbers just before it to its hubs, so the first few vertices are in none.
    let count = block.vertex_count().saturating_sub(HUBS).div_ceil(size);
    if count < PILOTS {
        return None;
    }
    let range = |i: u32| HUBS + i * size..block.vertex_count().min(HUBS + (i + 1) * size);
    let reached_from_later = AtomicBits::new(block.vertex_count() as usize);
    (0..count).into_par_iter().with_max_len(RANGES_IN_TASK).map(range).for_each(|range| {
        let uppers =
            range.clone().flat_map(|vertex| block.edges_up(vertex)).map(|(upper, _)| upper);
        uppers.filter(|&v| v < range.start).for_each(|v| reached_from_later.insert(v as usize));
    });
    let grow = |search: &mut _, i| Branch::grow(block, range(i), &reached_from_later, search);

    let piloted = Vec::from_iter((0..PILOTS).map(|i| (2 * i + 1) * count / (2 * PILOTS)));
    let pilots: Vec<Branch> =
        piloted.par_iter().copied().map_init(PathSearch::default, grow).collect();
    let left: usize = pilots.iter().map(|pilot| pilot.rest.len()).sum();
    let tried: usize = pilots.iter().map(|pilot| pilot.edge_count).sum();
    if left > NEGLIGIBLE.max(tried / 2) {
        return None;
    }
    let mut grown = Vec::from_iter((0..count).map(|_| None));
    piloted.into_iter().zip(pilots).for_each(|(i, pilot)| grown[i as usize] = Some(pilot));
    let all = grown.into_par_iter().zip(0..count).rev().with_max_len(RANGES_IN_TASK);
    let all = all.map_init(PathSearch::default, |search, (pilot, i)| {
        pilot.unwrap_or_else(|| grow(search, i))
    });
    let mut branches: Vec<Branch> = all.collect();
    let first = (1..HUBS).rev().flat_map(|vertex| real_edges(block, vertex));
    branches.last_mut()?.rest.extend(first);
    Some(branches)
}

/// Moves the branches' nodes to `lists`, and returns the trunk's edges, ready for `trunk`.
pub fn graft(branches: Vec<Branch>, lists: &mut Vec<NodeList>, trunk: &mut Assembler) -> Vec<Edge> {
    let (nodes, mut rests): (Vec<_>, Vec<_>) =
        branches.into_iter().map(|branch| (branch.nodes, branch.rest)).unzip();
    *trunk = Assembler::after(&nodes, &mut rests);
    lists.extend(nodes.into_iter().map(|nodes| nodes.finished));
    concatenated(&rests, Edge::BLANK)
}

impl Branch {
    fn grow(
        block: Block,
        range: Range<u32>,
        reached_from_later: &AtomicBits,
        search: &mut PathSearch,
    ) -> Branch {
        let hubs = range.start - HUBS..range.start;
        let to_hubs = |vertex: u32| {
            (hubs.start..hubs.end.min(vertex)).map(move |hub| Edge::real(vertex, hub, 0))
        };
        let (mut framed, mut rest, mut edge_count) = (Vec::new(), Vec::new(), 0);
        for vertex in range.clone().rev() {
            let outside_before = rest.len();
            for edge in real_edges(block, vertex) {
                if edge.to < range.start {
                    rest.push(edge)
                } else {
                    framed.push(edge)
                }
                edge_count += 1;
            }
            if rest.len() > outside_before || reached_from_later.contains(vertex as usize) {
                framed.extend(to_hubs(vertex));
            }
        }
        framed.extend(hubs.clone().rev().flat_map(to_hubs));

        search.split(hubs.start..range.end, &framed);
        rest.extend(search.edges.iter().filter(|edge| edge.ends()[0] >= range.start));
        sort_by_key(&mut rest, |edge| range.end - edge.ends()[1]);
        Branch { nodes: std::mem::take(&mut search.nodes), rest, edge_count }
    }
}

fn real_edges(block: Block, vertex: u32) -> impl Iterator<Item = Edge> {
    block.edges_up(vertex).map(move |(upper, label)| Edge::real(vertex, upper, label))
}
