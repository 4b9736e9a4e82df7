//! Follows all paths through the sites, each on the strand that runs with the order.
//!
//! Most sites are short and have no children. A bundle keeps its steps through such a site to itself,
//! and its walk is numbered once. Only other steps are told to each path's own follower.

use std::ops::Range;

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
    let (groups, mut places) = (groups(reading, route), vec![0; gbz.starts.len()]);
    for (place, &path) in groups.iter().flat_map(|group| (0..).zip(&group.paths)) {
        places[path as usize] = place;
    }
    groups.into_iter().par_bridge().try_for_each(|group| {
        order.extend(&group, gbz, route.adjacency);
        let start = |&path: &u32| {
            (path, gbz.starts[path as usize][usize::from(!order.is_along(gbz, path))])
        };
        let mut crossings = Crossings {
            walks,
            places: &places,
            followers: vec![Follower::new(walks, route.adjacency); group.paths.len()],
            calls,
            found: Found::default(),
            observer,
            steps: 0,
        };
        Sweep::new(gbz, &order, false).run(group.paths.iter().map(start), &mut crossings)
    })
}

struct Crossings<'a> {
    walks: &'a Walks,
    /// For each path, where its follower is.
    places: &'a [u32],
    followers: Vec<Follower<'a>>,
    calls: Option<&'a dyn Calls>,
    found: Found,
    observer: &'a dyn Observer,
    /// Those that the observer has not heard of.
    steps: u64,
}

/// The crossings that the current step ends, which are of one site.
#[derive(Default)]
struct Found {
    row: u32,
    walks: Vec<(u32, Range<usize>)>,
    paths: Vec<u32>,
}

impl Found {
    #[inline(always)]
    fn add(&mut self, Call { row, walk }: Call, paths: &[u32]) {
        self.row = row;
        self.walks.push((walk, self.paths.len()..self.paths.len() + paths.len()));
        self.paths.extend_from_slice(paths);
    }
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
        paths
            .iter()
            .for_each(|&path| tell(&mut self.followers[self.places[path as usize] as usize]));
    }

    fn cross_together(&mut self, entry: Side, state: &State, paths: &[u32]) {
        let Some(call) = Follower::number_of(self.walks, entry, state.untold().skip(1)) else {
            return;
        };
        if state.is_in_site {
            self.tell(paths, |follower| follower.pass(entry, call.walk));
        }
        if self.calls.is_some() {
            self.found.add(call, paths);
        }
    }

    /// Returns whether any of them is still in a site.
    fn leave_singly(&mut self, step: Side, paths: &[u32]) -> bool {
        let mut is_in_site = false;
        for &path in paths {
            let follower = &mut self.followers[self.places[path as usize] as usize];
            follower.leave_by(step);
            if let Some(call) = follower.calls.pop() {
                self.found.add(call, &[path]);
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
        let Found { row, walks, paths } = &mut self.found;
        if let Some(calls) = self.calls.filter(|_| !paths.is_empty()) {
            calls.of_site(*row, walks, paths);
        }
        walks.clear();
        paths.clear();
        if self.steps > 1 << 22 {
            self.observer.advance(std::mem::take(&mut self.steps));
        }
        true
    }
}
