//! Chooses which sites are open, so that a picture stays small enough to read.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use hashbrown::HashSet;

use super::Scope;
use super::trace::{Picture, Traced, trace};
use crate::sites::SiteKind;
use crate::view::GraphWithSites;

/// A picture of so many segments is drawn in full.
pub const SEGMENTS_IN_FULL: u32 = 60;
/// In a larger one, sites are opened while it has no more nodes than this.
const NODES_WHEN_FOLDED: usize = 32;
/// Of the ultrabubbles in a site, only those with so long a walk are.
const NOTABLE: i64 = 50;
/// So many sites are tried for that.
const TRIES: usize = 24;
/// A level that has more nodes or edges with all its sites folded shows only what is near its ends.
const MOST_NODES: usize = 300;
const MOST_EDGES: usize = 700;
const NODES_NEAR_ENDS: usize = 24;

/// The levels, each before those inside it.
pub fn levels(source: GraphWithSites, scope: &Scope) -> Vec<Traced> {
    let open = (scope.segments > SEGMENTS_IN_FULL).then(|| sites_to_open(source, scope));
    let picture = Picture { source, scope, open: open.as_ref() };
    let mut levels = vec![readable(picture, None)];
    let mut next = 0;
    while let Some(outer) = levels.get(next) {
        let frames: Vec<u32> = outer.level.frames().collect();
        levels.extend(frames.into_iter().map(|row| readable(picture, Some(row))));
        next += 1;
    }
    levels
}

fn readable(picture: Picture, site: Option<u32>) -> Traced {
    let traced = trace(picture, site, MOST_NODES);
    let is_crowded =
        traced.level.nodes.len() >= MOST_NODES || traced.level.edges.len() > MOST_EDGES;
    if is_crowded { trace(picture, site, NODES_NEAR_ENDS) } else { traced }
}

/// Those with cycles or dead ends come first, and then the largest.
fn sites_to_open(source: GraphWithSites, scope: &Scope) -> HashSet<u32> {
    let mut open: HashSet<u32> = scope.open.iter().copied().take(MOST_NODES).collect();
    let rank = |&row: &u32| {
        let site = source.site(row);
        (site.kind != SiteKind::Ultrabubble, site.bases, site.segments, Reverse(row))
    };
    // Among large sites, a few small ones that happened to fit would only distract.
    let is_notable = |&&row: &&u32| {
        let site = source.site(row);
        scope.open.is_empty() || site.walks.known().is_none_or(|[_, most]| most >= NOTABLE)
    };
    let notable = |traced: &Traced| -> Vec<_> {
        traced.folded_sites.iter().filter(is_notable).map(rank).collect()
    };
    let (mut nodes, mut candidates) = (0, BinaryHeap::new());
    for site in open.iter().copied().map(Some).chain([None]) {
        let traced = readable(Picture { source, scope, open: Some(&open) }, site);
        nodes += traced.level.nodes.len();
        candidates.extend(notable(&traced));
    }
    for _ in 0..TRIES {
        let Some((.., Reverse(row))) = candidates.pop() else { break };
        let room = NODES_WHEN_FOLDED.saturating_sub(nodes);
        let traced = trace(Picture { source, scope, open: Some(&open) }, Some(row), room);
        // Its ends take the place of its borders, and it parts a folded stretch in two.
        let added = traced.level.nodes.len() + 1;
        if added <= room {
            open.insert(row);
            nodes += added;
            candidates.extend(notable(&traced));
        }
    }
    open
}
