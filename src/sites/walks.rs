//! The shortest and the longest walk through each site that is an ultrabubble.
//!
//! A site is swept in topological order, after the sites inside it, which the sweep steps over. Only
//! an ultrabubble lets it finish.

use std::collections::VecDeque;

use hashbrown::HashMap;
use hashbrown::hash_map::Entry;
use rayon::prelude::*;

use super::ends::SiteRows;
use super::{Site, SiteKind};
use crate::graph::{Adjacency, Bases, Lengths, Side};

/// The least and the most bases since the end of the entry. An overlap may lead back beyond that.
type Span = [i128; 2];

/// The bases on the shortest and the longest walk through an ultrabubble. A walk on which the entry
/// and the exit overlap has fewer than none.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct WalkLengths([i64; 2]);

impl WalkLengths {
    pub const UNKNOWN: WalkLengths = WalkLengths([i64::MAX, i64::MIN]);

    /// They are known if the site's `bases` are, which no walk exceeds.
    pub(super) fn new(span: Span, bases: Bases) -> WalkLengths {
        match i64::try_from(bases.0) {
            Ok(_) => WalkLengths(span.map(|length| length as i64)),
            Err(_) => WalkLengths::UNKNOWN,
        }
    }

    pub fn known(self) -> Option<[i64; 2]> {
        (self != WalkLengths::UNKNOWN).then_some(self.0)
    }
}

/// Makes an ultrabubble of each site that is one, from being taken for cyclic.
pub fn measure(sites: &mut [Site], adjacency: &Adjacency, lengths: &Lengths, task: usize) {
    let child_ends = &SiteRows::of_children(sites, adjacency.segment_count());
    let sweep = || {
        let (ready, joins) = Default::default();
        WalkSearch { adjacency, lengths, child_ends, ready, joins }
    };

    // A site that reaches beyond its task's rows is around the next task's first, and must wait.
    let next_depths = sites.iter().step_by(task).skip(1).map(|site| site.depth);
    let next_depths: Vec<u32> = next_depths.chain([0]).collect();
    let tasks = sites.par_chunks_mut(task).zip(next_depths).enumerate();
    let waiting = tasks.map_init(sweep, |sweep, (number, (sites, mut least_depth))| {
        let (first, mut now, mut waiting) = (number * task, Vec::new(), Vec::new());
        for (index, site) in sites.iter().enumerate().rev() {
            if site.kind == SiteKind::Cyclic {
                if site.depth < least_depth { waiting.push(first + index) } else { now.push(index) }
            }
            least_depth = least_depth.min(site.depth);
        }
        for (done, &index) in now.iter().enumerate() {
            for end in 0..2 {
                sweep.look_ahead(|steps| Some(sites[*now.get(done + steps)?].ends[end]));
            }
            sweep.settle(sites, first, index);
        }
        waiting
    });
    let (waiting, mut sweep) = (waiting.collect::<Vec<_>>(), sweep());
    waiting.into_iter().rev().flatten().for_each(|row| sweep.settle(sites, 0, row));
}

struct WalkSearch<'a> {
    adjacency: &'a Adjacency,
    lengths: &'a Lengths,
    child_ends: &'a SiteRows,
    /// Sides by which segments are entered, with the bases before them. Taking the oldest first keeps
    /// `joins` to the site's width.
    ready: VecDeque<(Side, Span)>,
    /// The same for sides that some links have yet to reach, with how many.
    joins: HashMap<Side, (Span, usize)>,
}

impl WalkSearch<'_> {
    #[inline(always)]
    fn look_ahead(&self, upcoming: impl Fn(usize) -> Option<Side>) {
        self.adjacency.look_ahead(upcoming, |side| {
            self.lengths.prefetch(side.segment());
            self.child_ends.prefetch(side);
        });
    }

    /// `sites` starts with row `first`.
    fn settle(&mut self, sites: &mut [Site], first: usize, index: usize) {
        let Some(span) = self.through(sites[index].ends, |row| &sites[row - first]) else {
            (self.ready, self.joins) = Default::default();
            return;
        };
        let site = &mut sites[index];
        site.kind = SiteKind::Ultrabubble;
        site.walks = WalkLengths::new(span, site.bases);
    }

    fn through<'s>(
        &mut self,
        [entry, exit]: [Side; 2],
        site: impl Fn(usize) -> &'s Site,
    ) -> Option<Span> {
        let (mut through, mut links_to_exit) = ([i128::MAX, i128::MIN], 0);
        let has_overlaps = self.lengths.has_overlaps();
        let mut leave = |sweep: &mut Self, side, so_far: Span| {
            for &far in sweep.adjacency.linked(side) {
                let overlap = if has_overlaps { sweep.lengths.overlap(side, far) } else { 0 };
                let before = so_far.map(|bases| bases - i128::from(overlap));
                if far == exit {
                    (through, links_to_exit) = (widen(through, before), links_to_exit + 1);
                } else {
                    sweep.arrive(far, before);
                }
            }
        };
        leave(self, entry, [0; 2]);
        while let Some((side, before)) = self.ready.pop_front() {
            if side == entry {
                return None;
            }
            let (onward, length) = (side.opposite(), self.lengths.of(side.segment()));
            let after = before.map(|bases| bases + i128::from(length.0));
            let Some(row) = self.child_ends.row(onward) else {
                leave(self, onward, after);
                continue;
            };
            let &Site { kind: SiteKind::Ultrabubble, ends, walks, .. } = site(row) else {
                return None;
            };
            let beyond = [0, 1].map(|walk| after[walk] + i128::from(walks.0[walk]));
            self.ready.push_back((ends[usize::from(ends[0] == onward)], beyond));
        }
        (self.joins.is_empty() && links_to_exit == self.adjacency.linked(exit).len())
            .then_some(through)
    }

    fn arrive(&mut self, side: Side, span: Span) {
        let links = self.adjacency.linked(side).len();
        if links == 1 {
            return self.ready.push_back((side, span));
        }
        match self.joins.entry(side) {
            Entry::Vacant(join) => _ = join.insert((span, links - 1)),
            Entry::Occupied(join) if join.get().1 == 1 => {
                self.ready.push_back((side, widen(join.remove().0, span)));
            }
            Entry::Occupied(mut join) => {
                let (before, left) = join.get_mut();
                (*before, *left) = (widen(*before, span), *left - 1);
            }
        }
    }
}

fn widen([least, most]: Span, new: Span) -> Span {
    [least.min(new[0]), most.max(new[1])]
}
