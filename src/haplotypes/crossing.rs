//! One path through one site, with its place on that path.

use super::stack::SiteStack;
use crate::graph::paths::Subpath;
use crate::graph::{Adjacency, Bases, Lengths, Side};
use crate::sites::SiteEnds;
use crate::support::NONE;

/// A stretch of a path that goes into a site at one end and out at the other.
#[derive(Clone, Copy, Debug)]
pub struct Crossing {
    pub row: u32,
    /// Which of the caller's subpaths it lies on, such as one of the reference's.
    pub subpath: u32,
    /// The end that it goes in by, which tells the strand.
    pub entry: Side,
    /// How many of the crossings just before this one lie inside it.
    pub holds: u32,
    /// Of the inside, counted as BED does.
    pub start: Bases,
    pub end: Bases,
}

impl Crossing {
    /// Those of one subpath, in the order in which they end. So any that run past a circular one's origin
    /// are the last. It takes time linear in the steps, however deep the sites nest.
    pub fn all_of(
        (index, subpath): (usize, &Subpath),
        ends: &SiteEnds,
        adjacency: &Adjacency,
        lengths: &Lengths,
    ) -> Vec<Crossing> {
        let mut crossings = Vec::with_capacity(ends.site_count().min(subpath.steps.len() / 2));
        // A site is marked with where its inside starts and how many crossings had ended by then, unless
        // it was entered in a second round.
        let mut stack = SiteStack::<Option<(Bases, usize)>>::new(ends);
        let mut go_round = |origin: Bases, is_first_round: bool| {
            let mut reached = origin;
            for (&step, [before, after]) in
                subpath.steps.iter().zip(subpath.places_from(origin, lengths))
            {
                if let Some((exit, Some((start, ended)))) = stack.leave(step) {
                    crossings.push(Crossing {
                        row: exit.row,
                        subpath: index as u32,
                        entry: exit.other,
                        holds: (crossings.len() - ended) as u32,
                        start,
                        end: before.max(start),
                    });
                }
                stack.enter(step, is_first_round.then_some((after, crossings.len())));
                reached = after;
            }
            reached
        };
        let end = go_round(subpath.start, true);
        if subpath.is_closed(adjacency) {
            let (first, last) = (subpath.steps[0], subpath.steps[subpath.steps.len() - 1]);
            go_round(end.shifted(-i64::from(lengths.overlap(last, first.opposite()))), false);
        }
        crossings.shrink_to_fit();
        crossings
    }

    /// For crossings in that order: each one's parent or [`NONE`], and their indices in the order in which
    /// they start.
    pub fn nest(crossings: &[Crossing]) -> (Vec<u32>, Vec<u32>) {
        let (mut parents, mut by_start) = (vec![NONE; crossings.len()], vec![0; crossings.len()]);
        let mut around: Vec<u32> = Vec::new();
        // Backward, a crossing comes before those that it holds.
        for (index, crossing) in (0..crossings.len() as u32).zip(crossings).rev() {
            let is_passed = |outer: &mut u32| *outer - crossings[*outer as usize].holds > index;
            while around.pop_if(is_passed).is_some() {}
            parents[index as usize] = around.last().copied().unwrap_or(NONE);
            by_start[(index - crossing.holds) as usize + around.len()] = index;
            around.push(index);
        }
        (parents, by_start)
    }
}
