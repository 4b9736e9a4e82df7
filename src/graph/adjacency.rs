//! The sides that each side is linked to.

use std::ops::Range;

use rayon::prelude::*;

use super::{Link, Segment, Side, into_buckets, starting_in};
use crate::support::{Groups, LOOK_AHEAD, offsets};

const MAX_PARTS: usize = 1024;
const MIN_PART_BITS: u32 = 13;
const SAMPLE: usize = 256;
/// The lists of so many sides fit in a core's own cache.
const NEAR: usize = 1 << 15;
/// Those of so many share a line of it.
const NEXT_TO: u32 = 8;

/// Adjacency lists by side. A hairpin, which joins a side to itself, is listed once.
pub struct Adjacency {
    lists: Groups<Side>,
    is_scattered: bool,
}

impl Adjacency {
    /// Of a graph's sorted links.
    pub(super) fn of_sorted(segments: usize, links: &[Link]) -> Self {
        let bits = (segments / MAX_PARTS).next_power_of_two().ilog2().max(MIN_PART_BITS);
        let parts = (0..segments).step_by(1 << bits).map(|start| {
            let end = segments.min(start + (1 << bits));
            (start..end, starting_in(links, start..end).iter().copied())
        });
        Adjacency::new(&parts.collect::<Vec<_>>(), |segment| segment.index() >> bits)
    }

    /// Each part is a task: a range of segments, and the links whose first side is there. The ranges
    /// follow one another from 0. If the links are sorted, so are the lists.
    pub fn new<I>(parts: &[(Range<usize>, I)], part_of: impl Fn(Segment) -> usize + Sync) -> Self
    where
        I: Iterator<Item = Link> + Clone + Send + Sync,
    {
        let share = parts.len() / (4 * rayon::current_num_threads()) + 1;
        let leaving = parts.par_chunks(share).map(|parts| {
            let mut leaving = Vec::new();
            for (segments, links) in parts {
                let leaves = |link: &Link| link.segments()[1].index() >= segments.end;
                links.clone().filter(leaves).for_each(|link| leaving.push(link));
            }
            leaving
        });
        let arrival = |link: Link| part_of(link.segments()[1]) as u32;
        let (crossing, sizes) =
            into_buckets(&leaving.collect::<Vec<_>>(), |&link| link, parts.len(), arrival);
        let arriving =
            offsets(&sizes).into_iter().zip(sizes).map(|(at, size)| &crossing[at..][..size]);
        let parts = parts.iter().zip(arriving).map(|((segments, links), arriving)| {
            let (start, end) = (2 * segments.start, 2 * segments.end);
            let own = links.clone().map(Link::sides);
            let within = own.clone().filter(move |[a, b]| a != b && b.index() < end);
            let back = arriving.iter().map(|link| link.sides()).chain(within);
            (start..end, back.map(|[a, b]| (b.index(), a)).chain(own.map(|[a, b]| (a.index(), b))))
        });
        let lists = Groups::new(&parts.collect::<Vec<_>>(), Side(0));
        let sample = (0..lists.keys()).step_by((lists.keys() / SAMPLE) | 1);
        // The links to a hub lead far too, but where those before them have led.
        let leads_far = |&side: &usize| {
            let before = lists.span(side.saturating_sub(2)..side).iter().take(8);
            let is_new = |far: &Side| before.clone().all(|other| other.0.abs_diff(far.0) > NEXT_TO);
            lists
                .get(side)
                .first()
                .is_some_and(|far| far.index().abs_diff(side) > NEAR && is_new(far))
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

    pub fn link_ends(&self, segments: Range<u32>) -> usize {
        self.lists.span(2 * segments.start as usize..2 * segments.end as usize).len()
    }

    pub fn has_unlinked_segment(&self) -> bool {
        let firsts = (0..self.segment_count() as u32).into_par_iter().step_by(1 << MIN_PART_BITS);
        firsts.any(|first| {
            let end = (first + (1 << MIN_PART_BITS)).min(self.segment_count() as u32);
            (first..end).any(|segment| self.link_ends(segment..segment + 1) == 0)
        })
    }

    /// For lists that were made from sorted links, and so are sorted too.
    pub fn has_link(&self, a: Side, b: Side) -> bool {
        match self.linked(a) {
            few @ ([_] | [_, _]) => (few[0] == b) | (few[few.len() - 1] == b),
            many => many.binary_search(&b).is_ok(),
        }
    }

    /// Goes from some sides along all links, and on from both sides of each segment that `enters` lets it.
    pub fn spread(&self, mut sides: Vec<Side>, mut enters: impl FnMut(Segment) -> bool) {
        while let Some(side) = sides.pop() {
            for far in self.linked(side) {
                if enters(far.segment()) {
                    sides.extend(far.segment().sides());
                }
            }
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

    /// The lists of both of a segment's sides, and the length of the first.
    #[inline]
    pub fn around(&self, segment: Segment) -> (&[Side], usize) {
        let plus = 2 * segment.index();
        (self.lists.span(plus..plus + 2), self.lists.get(plus).len())
    }

    pub fn linked(&self, side: Side) -> &[Side] {
        self.lists.get(side.index())
    }
}
