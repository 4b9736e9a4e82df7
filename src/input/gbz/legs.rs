//! Shares sweeps among threads, in *legs*. A thread with nothing left to do takes the far part of the
//! longest leg that is under way.
//!
//! To find where a leg starts, the paths are moved there and nothing else is done, which is a small part
//! of the work. A leg ends where all paths leave a site of the top chain together. So the next one needs
//! to know nothing of them but where they are.
//!
//! Places in a sweep are told by its [`Sweep::work`], which is the same whoever moves the paths.

use std::collections::VecDeque;
use std::mem::replace;
use std::sync::Mutex;

use rayon::prelude::*;

use super::sweep::{Moment, Sweep, Visitor};
use crate::graph::Side;
use crate::haplotypes::SiteEnds;
use crate::input::error::Failure;
use crate::support::{Context, locked};

/// About this part of a sweep's work is to move the paths.
const MOVING: f64 = 0.3;
/// A lap is long enough that to copy the paths' places is a small part of it.
const LAP_FOR_PATH: usize = 16;

/// A leg, as all threads know it. It runs from the first chance after `start` to the first after `limit`.
pub struct Plan<'a> {
    /// The sweep at some place that is not past `claimed`.
    sweep: Sweep<'a, ()>,
    paths: usize,
    start: u64,
    limit: u64,
    /// About where the whole sweep ends.
    work: u64,
    /// Its thread claims a `lap` at a time, and looks at the plan again when it has come so far.
    claimed: u64,
    lap: u64,
}

impl<'a> Plan<'a> {
    /// For a whole sweep of so many `paths`, and about so much `work`.
    pub fn new(sweep: Sweep<'a, ()>, paths: usize, work: u64, context: Context) -> Self {
        let lap = context.chunk_bytes.max(LAP_FOR_PATH * paths) as u64;
        Plan { sweep, paths, start: 0, limit: u64::MAX, work, claimed: 0, lap }
    }

    fn unclaimed(&self) -> u64 {
        self.limit.min(self.work).saturating_sub(self.claimed)
    }

    /// Parts the longest in two that will end at the same time, and returns the far one.
    fn cut_longest<'p>(plans: impl Iterator<Item = &'p mut Self>) -> Option<Self>
    where
        'a: 'p,
    {
        let worthwhile = plans.filter(|plan| plan.unclaimed() > 2 * plan.lap);
        let near = worthwhile.max_by_key(|plan| plan.unclaimed())?;
        let start = near.claimed + (near.unclaimed() as f64 / (2.0 - MOVING)) as u64;
        let limit = replace(&mut near.limit, start);
        Some(Plan { sweep: near.sweep.with_states(), start, limit, claimed: start, ..*near })
    }
}

struct Plans<'a> {
    waiting: VecDeque<Plan<'a>>,
    /// For each thread.
    under_way: Vec<Option<Plan<'a>>>,
}

impl<'a> Plans<'a> {
    /// Gives a thread its next plan.
    fn next(&mut self, thread: usize) -> Option<&Plan<'a>> {
        self.under_way[thread] = None;
        let waiting = self.waiting.pop_front();
        let plan = waiting.or_else(|| Plan::cut_longest(self.under_way.iter_mut().flatten()))?;
        Some(self.under_way[thread].insert(plan))
    }
}

/// Has `follow` run legs on all threads until the sweeps are done. They are begun in order.
pub fn share<'a, S: Copy + Default + PartialEq>(
    mut waiting: VecDeque<Plan<'a>>,
    ends: &SiteEnds,
    follow: impl Fn(Leg<'_, 'a, S>) -> Result<(), Failure> + Sync,
) -> Result<(), Failure> {
    let threads = rayon::current_num_threads();
    for _ in waiting.len()..threads {
        let far = Plan::cut_longest(waiting.iter_mut());
        waiting.extend(far);
    }
    let plans = &Mutex::new(Plans { waiting, under_way: (0..threads).map(|_| None).collect() });
    (0..threads).into_par_iter().with_max_len(1).try_for_each(|thread| {
        let copy = |plan: &Plan<'a>| (plan.sweep.with_states(), plan.start, plan.paths);
        let next = || locked(plans).next(thread).map(copy);
        while let Some((mut scout, start, paths)) = next() {
            while start > 0 && scout.has_paths() && !is_at_end(&scout, start, ends) {
                scout.advance(&mut Scout)?;
            }
            let (sweep, (claimed, limit, is_done)) = (scout.with_states(), Default::default());
            follow(Leg { sweep, paths, ends, plans, thread, claimed, limit, is_done })?;
        }
        Ok(())
    })
}

/// Its first step is the last of the leg before, and so leaves no site that it knows to be entered.
pub struct Leg<'p, 'a, S> {
    pub sweep: Sweep<'a, S>,
    /// How many the whole sweep has.
    pub paths: usize,
    ends: &'p SiteEnds,
    plans: &'p Mutex<Plans<'a>>,
    thread: usize,
    /// As its plan had them when it last looked.
    claimed: u64,
    limit: u64,
    is_done: bool,
}

impl<S: Copy + Default + PartialEq> Leg<'_, '_, S> {
    /// Goes on until the visitor wants a pause. Returns whether there may be more to do.
    pub fn run(&mut self, visitor: &mut impl Visitor<State = S>) -> Result<bool, Failure> {
        while !self.is_done && self.sweep.has_paths() {
            if self.sweep.work() >= self.claimed {
                self.claim_lap();
            }
            self.is_done = is_at_end(&self.sweep, self.limit, self.ends);
            if !self.sweep.advance(visitor)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    #[cold]
    fn claim_lap(&mut self) {
        let (sweep, mut plans) = (self.sweep.with_states(), locked(self.plans));
        let plan = plans.under_way[self.thread].as_mut().expect("a leg has a plan");
        (plan.claimed, plan.sweep) = (sweep.work() + plan.lap, sweep);
        (self.claimed, self.limit) = (plan.claimed, plan.limit);
    }
}

#[inline(always)]
fn is_at_end<S: Copy + Default + PartialEq>(sweep: &Sweep<S>, limit: u64, ends: &SiteEnds) -> bool {
    let leaves_top =
        |step: Side| ends.at(step.opposite()).is_some_and(|site| ends.depth(site.row) == 0);
    sweep.work() >= limit && sweep.only_step().is_some_and(leaves_top)
}

/// Only moves the paths.
pub struct Scout;

impl Visitor for Scout {
    type State = ();

    fn step(&mut self, _: Side, (): &mut (), _: &[u32]) {}

    fn settle(&mut self, _: &[u32], _: Moment) -> bool {
        true
    }
}
