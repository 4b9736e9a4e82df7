//! Joins results that follow one another, for `--compact-output-chains`.

use crate::graph::{Mates, Side};

/// Leaves one pair for each chain of shown pairs: its outer ends. Rings stay as they are.
pub fn join_chains(found: &Mates, trivial: bool) {
    let across = |side: Side| {
        let is_shown_pair = !found.branches(side) && (trivial || !found.is_trivial(side));
        found.mate(side).filter(|&mate| mate != side && is_shown_pair)
    };
    for first in (0..found.side_count() as u32).map(Side) {
        let Some(mut last) = across(first).filter(|_| across(first.opposite()).is_none()) else {
            continue;
        };
        while let Some(next) = across(last.opposite()) {
            found.unpair(last, last.opposite());
            found.pair(first, next, false);
            last = next;
        }
    }
}
