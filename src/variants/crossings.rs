//! Where the reference crosses the sites, in time linear in the reference however deep they nest.

use rayon::prelude::*;

use crate::graph::paths::{Reference, Subpath};
use crate::graph::{Adjacency, Bases, Lengths, Side};
use crate::haplotypes::SiteEnds;

/// One passage of the reference through a site, from either end to the other.
#[derive(Clone, Copy, Debug)]
pub struct Crossing {
    pub row: u32,
    /// An index into the reference's subpaths.
    pub subpath: u32,
    /// The end that it goes in by.
    pub entry: Side,
    /// How many of the crossings just before this one lie inside it.
    pub holds: u32,
    /// Of the inside.
    pub start: Bases,
    pub end: Bases,
}

/// Subpath by subpath, in the order in which they end. So those that run past a circular subpath's origin
/// are its last.
pub fn of_reference(
    reference: &Reference,
    ends: &SiteEnds,
    adjacency: &Adjacency,
    lengths: &Lengths,
) -> Vec<Crossing> {
    let follow = |(index, subpath): (usize, &Subpath)| {
        let done = Vec::with_capacity(ends.site_count().min(subpath.steps.len() / 2));
        let mut passage = Passage { ends, subpath: index as u32, open: Vec::new(), done };
        let mut reached = subpath.start;
        for (&step, [start, end]) in subpath.steps.iter().zip(subpath.places(lengths)) {
            passage.leave_by(step, start);
            passage.enter_by(step, end);
            reached = end;
        }
        if let (Some(&last), Some(first)) = (subpath.steps.last(), subpath.steps.first())
            && subpath.is_circular
            && adjacency.has_link(last, first.opposite())
        {
            let start = reached.shifted(-i64::from(lengths.overlap(last, first.opposite())));
            for (&step, [start, _]) in subpath.steps.iter().zip(subpath.places_from(start, lengths))
            {
                passage.leave_by(step, start);
                passage.make_room_for(step);
            }
        }
        passage.done.shrink_to_fit();
        passage.done
    };
    let mut all: Vec<_> = reference.subpaths.par_iter().enumerate().map(follow).collect();
    if all.len() == 1 { all.swap_remove(0) } else { all.into_par_iter().flatten_iter().collect() }
}

struct Passage<'a> {
    ends: &'a SiteEnds,
    subpath: u32,
    /// The sites that the subpath is in, the outermost first.
    open: Vec<Open>,
    done: Vec<Crossing>,
}

struct Open {
    entry: Side,
    depth: u32,
    start: Bases,
    done_before: usize,
}

impl Passage<'_> {
    #[inline(always)]
    fn leave_by(&mut self, step: Side, at: Bases) {
        let Some(site) = self.ends.at(step.opposite()) else { return };
        let depth = self.ends.depth(site.row);
        while let Some(open) = self.open.pop_if(|open| open.depth >= depth) {
            if open.entry == site.other {
                let Open { entry, start, done_before, .. } = open;
                let (holds, end) = ((self.done.len() - done_before) as u32, at.max(start));
                self.done.push(Crossing {
                    row: site.row,
                    subpath: self.subpath,
                    entry,
                    holds,
                    start,
                    end,
                });
            }
        }
    }

    /// A path is in one site of each depth at most. Returns the depth of the one that the step enters.
    #[inline(always)]
    fn make_room_for(&mut self, step: Side) -> Option<u32> {
        let depth = self.ends.depth(self.ends.at(step)?.row);
        while self.open.pop_if(|open| open.depth >= depth).is_some() {}
        Some(depth)
    }

    #[inline(always)]
    fn enter_by(&mut self, step: Side, at: Bases) {
        if let Some(depth) = self.make_room_for(step) {
            self.open.push(Open { entry: step, depth, start: at, done_before: self.done.len() });
        }
    }
}
