//! The bubbles that may hold cycles and inversions: bibubbles, panbubbles and hairpins.
//!
//! A bibubble has no dead end inside. So if a bridge lies inside, then somewhere behind it is a last
//! one, whose far side is a *lone tip*: the only tip of its sign-cut graph. Those are also the only
//! sides that can be hairpins.

use fixedbitset::FixedBitSet;
use rayon::prelude::*;

use super::reach::reaches;
use super::{ROWS_IN_TASK, SiteKind, Topology};
use crate::finders::snarls::{Snarls, survey};
use crate::graph::paths::Reference;
use crate::graph::{Adjacency, Graph, Lengths, Mates, Side};
use crate::support::{AtomicBits, Context};

pub fn bibubbles(graph: &Graph, context: Context) -> Mates {
    let (topology, snarls) = Topology::with_snarls(graph, context);
    bibubbles_without(&[], snarls.found, &topology, context)
}

/// A hairpin is a side that is its own mate.
pub fn panbubbles(graph: &Graph, with_hairpins: bool, context: Context) -> Mates {
    let (topology, Snarls { found: snarls, lone_tips, .. }) = Topology::with_snarls(graph, context);
    let found = bibubbles_without(&lone_tips, snarls, &topology, context);
    if with_hairpins {
        add_hairpins(&lone_tips, topology.adjacency(), &found);
    }
    found
}

pub fn hairpins(graph: &Graph, context: Context) -> Mates {
    let adjacency = graph.adjacency();
    let lone_tips = survey(graph, Some(&adjacency), context).lone_tips;
    let found = Mates::new(graph.segment_count());
    add_hairpins(&lone_tips, &adjacency, &found);
    found
}

/// The bibubbles that hold none of these sides.
fn bibubbles_without(
    sides: &[Side],
    snarls: Mates,
    topology: &Topology,
    context: Context,
) -> Mates {
    let segments = topology.graph.segment_count();
    let (lengths, reference) = (Lengths::unknown(segments), Reference::default());
    let sites = topology.sites_among(snarls, &lengths, &reference, true, context);

    context.stage("bibubbles");
    let mut marked = FixedBitSet::with_capacity(segments);
    sides.iter().for_each(|side| marked.insert(side.segment().index()));
    let reaches = reaches(topology.adjacency(), &sites, false, |at| marked.contains(at.index()));
    let found = Mates::new(segments);
    sites.par_iter().zip(reaches).with_min_len(ROWS_IN_TASK).for_each(|(site, reach)| {
        if reach.is_bibubble() && !reach.meets_marked {
            let is_trivial = site.kind == SiteKind::Ultrabubble && site.segments == 0;
            found.pair(site.ends[0], site.ends[1], is_trivial);
        }
    });
    found
}

/// Walks from a lone tip stay in its sign-cut graph, so no side is reached twice. If they pass each
/// segment that they reach in both directions, there is none that they do not reach.
fn add_hairpins(lone_tips: &[Side], adjacency: &Adjacency, found: &Mates) {
    let arrived = AtomicBits::new(2 * adjacency.segment_count());
    lone_tips.par_iter().for_each_init(Vec::new, |exits, &tip| {
        exits.clear();
        exits.push(tip);
        let mut next = 0;
        while let Some(&exit) = exits.get(next) {
            for &far in adjacency.linked(exit) {
                if arrived.claim(far.index()) {
                    exits.extend((far != tip).then(|| far.opposite()));
                }
            }
            next += 1;
        }
        if exits.iter().all(|exit| arrived.contains(exit.index())) {
            found.pair(tip, tip, false);
        }
    });
}
