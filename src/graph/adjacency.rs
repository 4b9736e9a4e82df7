//! The sides that each side is linked to.

use super::Side;
use crate::support::{Groups, LOOK_AHEAD};

const SAMPLE: usize = 256;
/// The lists of so many sides fit in a core's own cache.
const NEAR: usize = 1 << 15;

/// Adjacency lists by side. A hairpin, which joins a side to itself, is listed once.
pub struct Adjacency {
    lists: Groups<Side>,
    is_scattered: bool,
}

impl Adjacency {
    pub fn new(segments: usize, links: impl Iterator<Item = [Side; 2]> + Clone) -> Self {
        let both_ways = links.flat_map(|[a, b]| {
            std::iter::once((a.index(), b)).chain((a != b).then_some((b.index(), a)))
        });
        let lists = Groups::new(2 * segments, Side(0), both_ways);
        let sample = (0..lists.keys()).step_by((lists.keys() / SAMPLE) | 1);
        let leads_far = |&side: &usize| {
            lists.get(side).first().is_some_and(|far| far.index().abs_diff(side) > NEAR)
        };
        let is_scattered = sample.clone().filter(leads_far).count() > sample.len() / 4;
        Adjacency { lists, is_scattered }
    }

    /// Whether many links lead far, as in an assembly graph. A walk then mostly waits for memory, and
    /// gains by prefetching; in a sorted graph it would only lose.
    pub fn is_scattered(&self) -> bool {
        self.is_scattered
    }

    pub fn segment_count(&self) -> usize {
        self.lists.keys() / 2
    }

    pub fn link_ends(&self) -> usize {
        self.lists.value_count()
    }

    /// For lists that were made from sorted links, and so are sorted too.
    pub fn has_link(&self, a: Side, b: Side) -> bool {
        match self.linked(a) {
            few @ ([_] | [_, _]) => (few[0] == b) | (few[few.len() - 1] == b),
            many => many.binary_search(&b).is_ok(),
        }
    }

    /// Brings a side's list into the cache.
    #[inline(always)]
    pub fn prefetch(&self, side: Side) {
        self.lists.prefetch(side.index());
    }

    /// Readies a loop over sides, in which `upcoming(n)` is the side `n` steps on: fetches the lists
    /// of sides that come soon, and those of their first neighbours. `also` fetches the caller's own
    /// data for each.
    #[inline(always)]
    pub fn look_ahead(&self, upcoming: impl Fn(usize) -> Option<Side>, also: impl Fn(Side)) {
        if self.is_scattered {
            let neighbours = upcoming(LOOK_AHEAD / 2).map_or(&[][..], |soon| self.linked(soon));
            for &side in neighbours.iter().take(4).chain(&upcoming(LOOK_AHEAD)) {
                self.prefetch(side);
                also(side);
            }
        }
    }

    pub fn linked(&self, side: Side) -> &[Side] {
        self.lists.get(side.index())
    }
}
