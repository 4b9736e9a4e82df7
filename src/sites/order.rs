//! Turns nested snarls into rows: each chain in its direction, and each site before its children.

use std::ops::Range;

use rayon::prelude::*;

use super::nest::Node;
use super::{Ground, Kind, Site};
use crate::graph::{Bases, Side, Sign};
use crate::support::{NONE, filled};

pub fn rows(ground: Ground, mut nodes: Vec<Node>, trivial: bool) -> Vec<Site> {
    let is_kept = |node: &Node| !node.is_dissolved && (trivial || !node.is_trivial);
    // At first the rows that each node and all below it take; once it is placed, the next free one.
    let mut rows: Vec<u32> = nodes.par_iter().map(|node| u32::from(is_kept(node))).collect();
    let mut total = 0;
    for index in (0..nodes.len()).rev() {
        let Node { parent, content, .. } = nodes[index];
        if parent == NONE {
            total += rows[index];
        } else {
            nodes[parent as usize].content.add(content);
            rows[parent as usize] += rows[index];
        }
    }

    let mut sites = filled(BLANK, total as usize);
    // For each node, its row, or that of the site that it is dissolved in.
    let mut places = filled(NONE, nodes.len());
    let mut free = FreeRows { top: 0, of_site: filled(0, sites.len()) };
    let mut chains = 0;
    for run in runs(&nodes) {
        let parent = places.get(nodes[run.start].parent as usize).copied().unwrap_or(NONE);
        if nodes[run.start].is_dissolved {
            places[run.start] = parent;
            continue;
        }
        let backward = runs_backward(ground, &nodes[run.clone()]);
        for step in 0..run.len() {
            let index = if backward { run.end - 1 - step } else { run.start + step };
            if is_kept(&nodes[index]) {
                let row = free.take(parent, rows[index]);
                let depth = sites.get(parent as usize).map_or(0, |parent| parent.depth + 1);
                let site = Site { parent, depth, chain: chains, ..site(&nodes[index], backward) };
                (sites[row as usize], places[index]) = (site, row);
            }
        }
        chains += 1;
    }
    sites
}

const BLANK: Site = Site {
    ends: [Side(0); 2],
    parent: NONE,
    depth: 0,
    chain: 0,
    kind: Kind::Ultrabubble,
    segments: 0,
    bases: Bases(0),
    walks: [Bases::UNKNOWN; 2],
};

/// The next free row at the top, and below each site.
struct FreeRows {
    top: u32,
    of_site: Vec<u32>,
}

impl FreeRows {
    fn take(&mut self, parent: u32, count: u32) -> u32 {
        let free = self.of_site.get_mut(parent as usize).unwrap_or(&mut self.top);
        let row = std::mem::replace(free, *free + count);
        self.of_site[row as usize] = row + 1;
        row
    }
}

/// The chains of sites. A dissolved node is a run by itself, and parts its ring in two.
fn runs(nodes: &[Node]) -> impl Iterator<Item = Range<usize>> {
    let runs = nodes.chunk_by(|a, b| !a.is_dissolved && !b.is_dissolved && !b.starts_chain);
    runs.scan(0, |start, run| Some(std::mem::replace(start, *start + run.len())..*start))
}

/// A chain follows the reference; failing that, most of its segments; failing that, their order.
fn runs_backward(ground: Ground, chain: &[Node]) -> bool {
    let (first, last) = (chain[0].ends[0], chain[chain.len() - 1].ends[1]);
    let steps = chain.iter().map(|node| node.ends[0]).chain([last.opposite()]);
    let lead = |favours: &dyn Fn(Side) -> bool| -> i64 {
        steps
            .clone()
            .map(|step| i64::from(favours(step)) - i64::from(favours(step.opposite())))
            .sum()
    };
    let by_reference = lead(&|step| ground.trace.leaves_through(step)).cmp(&0);
    let by_segments = || lead(&|step| step.sign() == Sign::Plus).cmp(&0);
    by_reference.then_with(by_segments).then(last.cmp(&first)).is_lt()
}

fn site(node: &Node, backward: bool) -> Site {
    let [entry, exit] = node.ends;
    let kind = if node.content.tips > 0 { Kind::Tipped } else { Kind::Cyclic };
    let ends = if backward { [exit, entry] } else { [entry, exit] };
    Site { ends, kind, segments: node.content.segments, bases: node.content.bases, ..BLANK }
}
