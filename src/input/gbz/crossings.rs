//! Follows all paths through the sites, each on the strand that runs with the order.
//!
//! Most sites are short and have no children. A bundle keeps its steps through such a site to itself,
//! and its walk is numbered once. Only other steps are told to each path's own follower.

use rayon::prelude::*;

use super::Gbz;
use super::order::{Order, groups};
use super::sweep::{Sweep, Visitor};
use crate::graph::Side;
use crate::input::error::Failure;
use crate::input::format::{Reading, Route};
use crate::paths::{Call, Calls, Follower, Walks};
use crate::support::Observer;

pub fn follow(
    gbz: &Gbz,
    reading: Reading,
    route: Route,
    walks: &Walks,
    calls: Option<&dyn Calls>,
) -> Result<(), Failure> {
    let (order, observer) = (Order::new(reading.graph.segment_count()), reading.context.observer);
    observer.expect_items(gbz.records.visits / 2);
    groups(reading, route).into_iter().par_bridge().try_for_each(|group| {
        order.extend(&group, gbz, route.adjacency);
        let start =
            |&path: &u32| gbz.starts[path as usize][usize::from(!order.is_along(gbz, path))];
        let mut crossings = Crossings {
            walks,
            paths: &group.paths,
            followers: vec![Follower::new(walks, route.adjacency); group.paths.len()],
            calls,
            row: 0,
            found: Vec::new(),
            observer,
            steps: 0,
        };
        Sweep::new(gbz, &order, false).run(group.paths.iter().map(start), &mut crossings)
    })
}

struct Crossings<'a> {
    walks: &'a Walks,
    paths: &'a [u32],
    followers: Vec<Follower<'a>>,
    calls: Option<&'a dyn Calls>,
    /// The site that the current step leaves, and the paths that have crossed it, with their walks.
    row: u32,
    found: Vec<[u32; 2]>,
    observer: &'a dyn Observer,
    /// Those that the observer has not heard of.
    steps: u64,
}

#[derive(Clone, Copy, Default, PartialEq)]
struct State {
    /// The step into a site and those after it, which the followers have not been told.
    steps: [u32; 1 + Follower::LONGEST_SHARED],
    count: u8,
    /// Whether any follower may be in a site. If none is, steps that enter none concern nobody.
    is_in_site: bool,
}

impl State {
    fn untold(&self) -> impl Iterator<Item = Side> {
        self.steps[..self.count.into()].iter().map(|&step| Side(step))
    }
}

impl<'a> Crossings<'a> {
    #[inline(always)]
    fn tell(&mut self, paths: &[u32], mut tell: impl FnMut(&mut Follower<'a>)) {
        paths.iter().for_each(|&path| tell(&mut self.followers[path as usize]));
    }

    fn cross_together(&mut self, entry: Side, state: &State, paths: &[u32]) {
        let Some(Call { row, walk }) =
            Follower::number_of(self.walks, entry, state.untold().skip(1))
        else {
            return;
        };
        if state.is_in_site {
            self.tell(paths, |follower| follower.pass(entry, walk));
        }
        if self.calls.is_some() {
            self.row = row;
            self.found.extend(paths.iter().map(|&path| [self.paths[path as usize], walk]));
        }
    }

    /// Returns whether any of them is still in a site.
    fn leave_singly(&mut self, step: Side, paths: &[u32]) -> bool {
        let mut is_in_site = false;
        for &path in paths {
            let follower = &mut self.followers[path as usize];
            follower.leave_by(step);
            if let Some(Call { row, walk }) = follower.calls.pop() {
                self.row = row;
                self.found.push([self.paths[path as usize], walk]);
            }
            if follower.is_in_site() {
                is_in_site = true;
            } else {
                follower.shrink();
            }
        }
        is_in_site
    }
}

impl Visitor for Crossings<'_> {
    type State = State;

    #[inline]
    fn step(&mut self, step: Side, state: &mut State, paths: &[u32]) {
        self.steps += paths.len() as u64;
        let ends = &self.walks.ends;
        let (mut left, enters) = (ends.at(step.opposite()), ends.at(step).is_some());
        if state.count > 0 {
            let entry = Side(state.steps[0]);
            if left.take_if(|site| site.other == entry).is_some() {
                self.cross_together(entry, state, paths);
            } else if left.is_none() && !enters && usize::from(state.count) < state.steps.len() {
                state.steps[usize::from(state.count)] = step.0;
                return state.count += 1;
            } else {
                self.tell(paths, |follower| {
                    state.untold().for_each(|step| _ = follower.step(step))
                });
                state.is_in_site = true;
            }
            *state = State { is_in_site: state.is_in_site, ..State::default() };
        }
        if state.is_in_site && left.is_some() {
            state.is_in_site = self.leave_singly(step, paths);
        }
        if enters {
            (state.steps[0], state.count) = (step.0, 1);
        } else if state.is_in_site {
            self.tell(paths, |follower| _ = follower.step(step));
        }
    }

    fn settle(&mut self) -> bool {
        if let Some(calls) = self.calls.filter(|_| !self.found.is_empty()) {
            calls.of_site(self.row, &self.found);
        }
        self.found.clear();
        if self.steps > 1 << 22 {
            self.observer.advance(std::mem::take(&mut self.steps));
        }
        true
    }
}
