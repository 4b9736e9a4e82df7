//! The sides that each side is linked to.

use super::Side;
use crate::support::Groups;

/// Adjacency lists by side. A hairpin, which joins a side to itself, is listed once.
pub struct Adjacency(Groups<Side>);

impl Adjacency {
    pub fn new(segments: usize, links: impl Iterator<Item = [Side; 2]> + Clone) -> Self {
        let both_ways = links.flat_map(|[a, b]| {
            std::iter::once((a.index(), b)).chain((a != b).then_some((b.index(), a)))
        });
        Adjacency(Groups::new(2 * segments, Side(0), both_ways))
    }

    pub fn segment_count(&self) -> usize {
        self.0.keys() / 2
    }

    pub fn link_ends(&self) -> usize {
        self.0.value_count()
    }

    /// For lists that were made from sorted links, and so are sorted too.
    pub fn has_link(&self, a: Side, b: Side) -> bool {
        match self.linked(a) {
            few @ ([_] | [_, _]) => (few[0] == b) | (few[few.len() - 1] == b),
            many => many.binary_search(&b).is_ok(),
        }
    }

    pub fn linked(&self, side: Side) -> &[Side] {
        self.0.get(side.index())
    }
}
