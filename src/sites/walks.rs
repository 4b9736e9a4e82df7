//! The shortest and the longest walk through each site that is an ultrabubble.
//!
//! A site is swept in topological order, after the sites inside it, which the sweep steps over. Only
//! an ultrabubble lets it finish.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use hashbrown::HashMap;
use prefetch_index::prefetch_index;
use rayon::prelude::*;

use super::{Kind, Site};
use crate::graph::{Adjacency, Bases, Lengths, Side};

const ROWS_IN_TASK: usize = 1 << 12;

/// The least and the most bases.
type Span = [Bases; 2];

/// Makes an ultrabubble of each site that is one, from being taken for cyclic.
pub fn measure(sites: &mut [Site], adjacency: &Adjacency, lengths: &Lengths) {
    let rows: Vec<AtomicU32> = bytemuck::zeroed_vec(2 * adjacency.segment_count());
    sites.par_iter().enumerate().with_min_len(ROWS_IN_TASK).for_each(|(row, site)| {
        site.ends.iter().for_each(|end| rows[end.index()].store(row as u32 + 1, Relaxed));
    });
    let sweep =
        || Sweep { adjacency, lengths, rows: &rows, ready: Vec::new(), joins: HashMap::new() };

    // A site that reaches beyond its task's rows is around the next task's first, and must wait.
    let next_depths = sites.iter().step_by(ROWS_IN_TASK).skip(1).map(|site| site.depth);
    let next_depths: Vec<u32> = next_depths.chain([0]).collect();
    let tasks = sites.par_chunks_mut(ROWS_IN_TASK).zip(next_depths).enumerate();
    let waiting = tasks.map_init(sweep, |sweep, (task, (sites, mut least_depth))| {
        let (first, mut waiting) = (task * ROWS_IN_TASK, Vec::new());
        for index in (0..sites.len()).rev() {
            for end in 0..2 {
                sweep.look_ahead(|steps| Some(sites[index.checked_sub(steps)?].ends[end]));
            }
            if sites[index].depth < least_depth {
                least_depth = sites[index].depth;
                waiting.push(first + index);
            } else {
                sweep.settle(sites, first, index);
            }
        }
        waiting
    });
    let (waiting, mut sweep) = (waiting.collect::<Vec<_>>(), sweep());
    waiting.into_iter().rev().flatten().for_each(|row| sweep.settle(sites, 0, row));
}

struct Sweep<'a> {
    adjacency: &'a Adjacency,
    lengths: &'a Lengths,
    /// For each side, one more than the row of the site that it is an end of.
    rows: &'a [AtomicU32],
    /// Sides by which segments are entered, with the bases before them.
    ready: Vec<(Side, Span)>,
    /// The same for sides that some links have yet to reach, with how many.
    joins: HashMap<Side, (Span, usize)>,
}

impl Sweep<'_> {
    #[inline(always)]
    fn look_ahead(&self, upcoming: impl Fn(usize) -> Option<Side>) {
        self.adjacency.look_ahead(upcoming, |side| {
            self.lengths.prefetch(side.segment());
            prefetch_index(self.rows, side.index());
        });
    }

    /// `sites` starts with row `first`.
    fn settle(&mut self, sites: &mut [Site], first: usize, index: usize) {
        if sites[index].kind == Kind::Tipped {
            return;
        }
        match self.through(sites[index].ends, |row| &sites[row - first]) {
            Some(walks) => {
                let known = |bases| sites[index].bases.known().map_or(Bases::UNKNOWN, |_| bases);
                (sites[index].walks, sites[index].kind) = (walks.map(known), Kind::Ultrabubble);
            }
            None => (self.ready, self.joins) = Default::default(),
        }
    }

    fn through<'s>(
        &mut self,
        [entry, exit]: [Side; 2],
        site: impl Fn(usize) -> &'s Site,
    ) -> Option<Span> {
        let (mut through, mut links_to_exit) = ([Bases::UNKNOWN, Bases(0)], 0);
        let mut leave = |sweep: &mut Self, side, so_far| {
            for &far in sweep.adjacency.linked(side) {
                if far == exit {
                    (through, links_to_exit) = (widen(through, so_far), links_to_exit + 1);
                } else {
                    sweep.arrive(far, so_far);
                }
            }
        };
        leave(self, entry, [Bases(0); 2]);
        while let Some((side, before)) = self.ready.pop() {
            if side == entry {
                return None;
            }
            let (onward, after) =
                (side.opposite(), before.map(|bases| bases + self.lengths.of(side.segment())));
            match self.rows[onward.index()]
                .load(Relaxed)
                .checked_sub(1)
                .map(|row| site(row as usize))
            {
                None => leave(self, onward, after),
                Some(&Site { kind: Kind::Ultrabubble, ends, walks, .. }) => {
                    let beyond = ends[usize::from(ends[0] == onward)];
                    self.ready.push((beyond, [after[0] + walks[0], after[1] + walks[1]]));
                }
                Some(_) => return None,
            }
        }
        (self.joins.is_empty() && links_to_exit == self.adjacency.linked(exit).len())
            .then_some(through)
    }

    fn arrive(&mut self, side: Side, span: Span) {
        let links = self.adjacency.linked(side).len();
        let earlier = if links == 1 { None } else { self.joins.remove(&side) };
        match earlier.map_or((span, links), |(before, left)| (widen(before, span), left)) {
            (span, 1) => self.ready.push((side, span)),
            (span, left) => _ = self.joins.insert(side, (span, left - 1)),
        }
    }
}

fn widen([least, most]: Span, new: Span) -> Span {
    [least.min(new[0]), most.max(new[1])]
}
