//! The sides that each side is linked to.

use std::ops::Range;

use rayon::prelude::*;

use super::Side;
use crate::support::{Groups, LOOK_AHEAD, sort_by_key};

const SAMPLE: usize = 256;
/// The lists of so many sides fit in a core's own cache.
const NEAR: usize = 1 << 15;

/// Adjacency lists by side. A hairpin, which joins a side to itself, is listed once.
pub struct Adjacency {
    lists: Groups<Side>,
    is_scattered: bool,
}

impl Adjacency {
    /// Each part is a task: a range of segments, and links from there to the same range or a later one.
    /// The ranges follow one another from 0. If the links are sorted, so are the lists.
    pub fn new<I>(parts: &[(Range<usize>, I)]) -> Self
    where
        I: Iterator<Item = [Side; 2]> + Clone + Send + Sync,
    {
        let crossing = parts.par_iter().flat_map_iter(|(segments, links)| {
            links.clone().filter(|[_, b]| b.segment().index() >= segments.end)
        });
        let mut crossing: Vec<[Side; 2]> = crossing.collect();
        sort_by_key(&mut crossing, |[_, b]| b.0);
        let before = |side| crossing.partition_point(|[_, b]| b.index() < side);
        let parts = parts.iter().map(|(segments, links)| {
            let (start, end) = (2 * segments.start, 2 * segments.end);
            let arriving =
                crossing[before(start)..before(end)].iter().map(|&[a, b]| (b.index(), a));
            let both_ways = links.clone().flat_map(move |[a, b]| {
                let back = (a != b && b.index() < end).then_some((b.index(), a));
                std::iter::once((a.index(), b)).chain(back)
            });
            (start..end, arriving.chain(both_ways))
        });
        let lists = Groups::new(&parts.collect::<Vec<_>>(), Side(0));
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
