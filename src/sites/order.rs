//! Turns nested snarls into rows: each chain in its direction, and each site before its children.

use std::mem::replace;
use std::ops::Range;

use rayon::prelude::*;

use super::nest::{Content, Node};
use super::visits::Visits;
use super::{Kind, Site};
use crate::graph::{Components, Side, Sign};
use crate::support::{NONE, filled};

pub fn rows(
    mut nodes: Vec<Node>,
    mut contents: Vec<Content>,
    components: &Components,
    visits: &Visits,
    trivial: bool,
) -> Vec<Site> {
    let mut sums = add_up(&mut nodes, &mut contents, trivial);
    let chains = chains(&mut nodes);
    let mut numbers = first_chain_numbers(&chains, &nodes, components);

    let mut places =
        filled(Place { node: 0, parent: NONE, depth: 0, chain: 0 }, sums.total as usize);
    let (mut rows, mut free_at_top) = (filled(NONE, nodes.len()), 0);
    for chain in chains {
        let Node { parent: above, ends, .. } = nodes[chain.start];
        let number = &mut numbers[components.of(ends[0].segment())];
        let number = replace(number, *number + 1);
        let parent = rows.get(above as usize).copied().unwrap_or(NONE);
        let depth = places.get(parent as usize).map_or(0, |parent| parent.depth + 1);
        let mut row = sums.rows.get(above as usize).copied().unwrap_or(free_at_top);
        let backward = runs_backward(&nodes[chain.clone()], visits);
        for step in 0..chain.len() {
            let node = if backward { chain.end - 1 - step } else { chain.start + step };
            if sums.rows[node] > 0 {
                if backward {
                    nodes[node].ends.reverse();
                }
                places[row as usize] = Place { node: node as u32, parent, depth, chain: number };
                rows[node] = row;
                // From here on, the node's cell holds the next free row below it.
                row += replace(&mut sums.rows[node], row + 1);
            }
        }
        *sums.rows.get_mut(above as usize).unwrap_or(&mut free_at_top) = row;
    }
    drop((rows, sums));

    let site = |Place { node, parent, depth, chain }| {
        let Content { bases, walks, segments, kind, .. } = contents[node as usize];
        Site { ends: nodes[node as usize].ends, parent, depth, chain, kind, segments, bases, walks }
    };
    places.into_par_iter().map(site).collect()
}

#[derive(Clone, Copy)]
struct Place {
    node: u32,
    parent: u32,
    depth: u32,
    chain: u32,
}

struct Sums {
    /// How many rows each node and all below it take.
    rows: Vec<u32>,
    total: u32,
}

/// Adds each node's content to its parent's. A snarl of a ring that encloses the exit of the tip set
/// around it is left out, and its children become its parent's.
fn add_up(nodes: &mut [Node], contents: &mut [Content], trivial: bool) -> Sums {
    let mut sums = Sums { rows: filled(0, nodes.len()), total: 0 };
    for (index, node) in nodes.iter_mut().enumerate().rev() {
        let content = contents[index];
        node.is_left_out = node.is_in_ring && content.holds_exit;
        sums.rows[index] += u32::from(!node.is_left_out && (trivial || !node.is_trivial));
        let rows = sums.rows[index];
        let Some(parent) = contents.get_mut(node.parent as usize) else {
            sums.total += rows;
            continue;
        };
        sums.rows[node.parent as usize] += rows;
        parent.bases += content.bases;
        parent.segments += content.segments;
        parent.holds_exit |= node.is_left_out;
        if content.kind == Kind::Tipped {
            parent.kind = Kind::Tipped;
        }
    }
    sums
}

/// The chains of sites. A node that is left out parts its ring in two, and is no chain's parent.
fn chains(nodes: &mut [Node]) -> Vec<Range<usize>> {
    let (mut chains, mut start) = (Vec::new(), 0);
    while let Some(&Node { parent, is_left_out, .. }) = nodes.get(start) {
        if let Some(parent) = nodes.get(parent as usize).filter(|parent| parent.is_left_out) {
            nodes[start].parent = parent.parent;
        }
        let follows = |node: &&Node| !is_left_out && !node.is_left_out && !node.starts_chain;
        let end = start + 1 + nodes[start + 1..].iter().take_while(follows).count();
        if !is_left_out {
            chains.push(start..end);
        }
        start = end;
    }
    chains
}

/// Chains are numbered component after component, and in each from the top down.
fn first_chain_numbers(
    chains: &[Range<usize>],
    nodes: &[Node],
    components: &Components,
) -> Vec<u32> {
    let mut numbers = vec![0; components.count];
    for chain in chains {
        numbers[components.of(nodes[chain.start].ends[0].segment())] += 1;
    }
    numbers.iter_mut().fold(0, |total, count| total + replace(count, total));
    numbers
}

/// A chain follows the reference; failing that, most of its segments; failing that, their order.
fn runs_backward(chain: &[Node], visits: &Visits) -> bool {
    let (first, last) = (chain[0].ends[0], chain[chain.len() - 1].ends[1]);
    let steps = chain.iter().map(|node| node.ends[0]).chain([last.opposite()]);
    let (mut by_reference, mut by_segments) = (0, 0);
    for step in steps {
        let leaves_through = |side: Side| i64::from(visits.leaves_through(side));
        by_reference += leaves_through(step) - leaves_through(step.opposite());
        by_segments += if step.sign() == Sign::Plus { 1 } else { -1 };
    }
    (by_reference, by_segments, last) < (0, 0, first)
}
