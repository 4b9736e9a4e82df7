//! The shortest and the longest walk through each ultrabubble.
//!
//! Each outermost one is swept once in topological order. Every walk to the exit of one inside it
//! passes that one's entry, so its lengths are differences of the sweep's distances.

use std::sync::atomic::{AtomicU32, AtomicU64, Ordering::Relaxed};

use rayon::prelude::*;

use super::{Kind, Site};
use crate::graph::{Adjacency, Bases, Lengths, Segment, Side};

/// Only the sweep of the one outermost ultrabubble that holds a segment uses its record. The fields
/// are atomic so that all sweeps can share the array.
#[derive(bytemuck::Zeroable)]
struct Arrival {
    /// The least and the most bases before the segment.
    before: [AtomicU64; 2],
    links: AtomicU32,
}

struct Sweeper<'a> {
    adjacency: &'a Adjacency,
    lengths: &'a Lengths,
    arrivals: Vec<Arrival>,
}

pub fn measure(sites: &mut [Site], adjacency: &Adjacency, lengths: &Lengths) {
    let sweeper =
        Sweeper { adjacency, lengths, arrivals: bytemuck::zeroed_vec(adjacency.segment_count()) };
    let mut tasks = Vec::new();
    let mut rest = sites;
    while !rest.is_empty() {
        let mut end = 0;
        while end < rest.len().min(1 << 12) {
            end += family(&rest[end..]);
        }
        tasks.extend(rest.split_off_mut(..end));
    }
    tasks.into_par_iter().for_each_init(Vec::new, |waiting, mut sites| {
        while !sites.is_empty() {
            let (now, later) = sites.split_at_mut(family(sites));
            sweeper.measure_family(now, waiting);
            sites = later;
        }
    });
}

/// How many rows an ultrabubble and those inside it take. Any other site stands alone.
fn family(sites: &[Site]) -> usize {
    let is_inside =
        |site: &&Site| sites[0].kind == Kind::Ultrabubble && site.depth > sites[0].depth;
    1 + sites[1..].iter().take_while(is_inside).count()
}

impl Sweeper<'_> {
    /// An unknown length counts as none here, and makes every site around it unknown in the end.
    fn length(&self, segment: Segment) -> u64 {
        self.lengths.of(segment).known().unwrap_or(0)
    }

    fn measure_family(&self, family: &mut [Site], waiting: &mut Vec<(Side, [u64; 2])>) {
        let [outer @ Site { kind: Kind::Ultrabubble, .. }, inner @ ..] = family else { return };
        let settle = |site: &mut Site, walks: [u64; 2]| {
            site.walks =
                walks.map(|bases| site.bases.known().map_or(Bases::UNKNOWN, |_| Bases(bases)));
        };
        settle(outer, self.sweep(outer.ends, waiting));
        for site in inner {
            let [a, b] = site.ends.map(|end| (self.before(end.segment()), end.segment()));
            let ((start, first), (end, _)) = (a.min(b), a.max(b));
            settle(
                site,
                [0, 1].map(|i| end[i].saturating_sub(start[i]).saturating_sub(self.length(first))),
            );
        }
    }

    fn before(&self, segment: Segment) -> [u64; 2] {
        self.arrivals[segment.index()].before.each_ref().map(|bases| bases.load(Relaxed))
    }

    fn sweep(&self, [entry, exit]: [Side; 2], waiting: &mut Vec<(Side, [u64; 2])>) -> [u64; 2] {
        let widen = |[least, most]: [u64; 2], new: [u64; 2]| [least.min(new[0]), most.max(new[1])];
        let mut through = [u64::MAX, 0];
        waiting.push((entry, [0, 0]));
        while let Some((side, so_far)) = waiting.pop() {
            for &far in self.adjacency.linked(side) {
                if far == exit {
                    through = widen(through, so_far);
                    continue;
                }
                let arrival = &self.arrivals[far.segment().index()];
                let links = arrival.links.load(Relaxed) + 1;
                let before =
                    if links == 1 { so_far } else { widen(self.before(far.segment()), so_far) };
                arrival.links.store(links, Relaxed);
                arrival
                    .before
                    .iter()
                    .zip(before)
                    .for_each(|(cell, bases)| cell.store(bases, Relaxed));
                if links as usize == self.adjacency.linked(far).len() {
                    let after =
                        before.map(|bases| bases.saturating_add(self.length(far.segment())));
                    waiting.push((far.opposite(), after));
                }
            }
        }
        through
    }
}
