//! The tips of each sign-cut graph, any two of which are a snarl.

use crate::finders::fold::Originals;
use crate::finders::passes::{Decomposition, cuts};
use crate::graph::{Adjacency, Mates, Side};
use crate::support::sort_by_key;

/// Returns the tips that are alone in theirs, and have a link, in order.
pub fn find(
    parts: &Decomposition,
    adjacency: &Adjacency,
    originals: &Originals,
    found: &Mates,
) -> Vec<Side> {
    let (cuts, _) = cuts(parts);
    let mut tips: Vec<(u32, Side)> = cuts.into_iter().flat_map(|cut| [cut.near, cut.far]).collect();
    sort_by_key(&mut tips, |&(graph, _)| graph);
    let (mut sides, mut lone_tips) = (Vec::new(), Vec::new());
    for set in tips.chunk_by(|a, b| a.0 == b.0) {
        if let &[(_, tip)] = set
            && !adjacency.linked(tip).is_empty()
        {
            lone_tips.push(originals.of(tip));
        }
        sides.clear();
        sides.extend(set.iter().map(|&(_, side)| originals.of(side)));
        sort_by_key(&mut sides, |side| side.0);
        found.join(&sides);
    }
    sort_by_key(&mut lone_tips, |side| side.0);
    lone_tips
}
