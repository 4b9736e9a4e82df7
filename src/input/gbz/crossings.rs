//! Follows all paths through the sites, each on the strand that runs with the order.
//!
//! A bundle keeps its last steps as a trail, so the walk through a small site is numbered once for all
//! its paths. Bundles with different trails stay apart. So in a large site the trails are now and then
//! told to each path's own follower, through a log that a second thread works off while the sweep goes on.

use rayon::prelude::*;

use super::Gbz;
use super::followers::{Event, Followers, Log};
use super::order::{Order, groups};
use super::sweep::{Sweep, Visitor};
use crate::graph::Side;
use crate::input::error::Failure;
use crate::input::format::{Reading, Route};
use crate::paths::{Calls, Follower, Trail, Trails, Walks};
use crate::support::Context;

/// Trails of this length are told at one segment in so many. All do that at the same ones, and so can
/// go on as one bundle.
const LONG_TRAIL: u32 = 8;
const TELLING_SEGMENTS: u32 = 32;

pub fn follow(
    gbz: &Gbz,
    reading: Reading,
    route: Route,
    walks: &Walks,
    calls: Option<&dyn Calls>,
) -> Result<(), Failure> {
    let (order, context) = (Order::new(reading.graph.segment_count()), reading.context);
    context.observer.expect_items(gbz.records.visits / 2);
    let (groups, mut places) = (groups(reading, route), vec![0; gbz.starts.len()]);
    for (place, &path) in groups.iter().flat_map(|group| (0..).zip(&group.paths)) {
        places[path as usize] = place;
    }
    groups.into_iter().par_bridge().try_for_each(|group| {
        order.extend(&group, gbz, route.adjacency);
        let start = |&path: &u32| {
            (path, gbz.starts[path as usize][usize::from(!order.is_along(gbz, path))])
        };
        let mut sweep = Sweep::new(gbz, &order, false, group.paths.iter().map(start));
        let (trails, log, mut full, steps) = Default::default();
        let (reports, most_symbols) =
            (calls.is_some(), group.paths.len() + context.chunk_bytes / 32);
        let mut crossings = Crossings { walks, reports, most_symbols, trails, log, context, steps };
        let all = vec![Follower::new(walks, route.adjacency, reports); group.paths.len()];
        let mut followers = Followers { all, places: &places, calls };
        while !sweep.is_done() {
            rayon::join(|| sweep.run(&mut crossings), || followers.catch_up(&mut full)).0?;
            if crossings.trails.symbol_count() > most_symbols {
                sweep.for_each_bundle(|state, paths| crossings.tell(state, paths));
                crossings.trails.clear();
            }
            std::mem::swap(&mut full, &mut crossings.log);
        }
        followers.catch_up(&mut full);
        Ok(())
    })
}

struct Crossings<'a> {
    walks: &'a Walks,
    /// Whether anybody listens for the crossings.
    reports: bool,
    trails: Trails,
    /// When the trails have more, all are told, to free their memory.
    most_symbols: usize,
    log: Log,
    context: Context<'a>,
    /// Those that the observer has not heard of.
    steps: u64,
}

#[derive(Clone, Copy, Default, PartialEq)]
struct State {
    /// What the followers have not been told.
    trail: Trail,
    /// Whether any follower may be in a site. If none is, what lies in no site concerns nobody.
    is_in_site: bool,
}

impl Crossings<'_> {
    fn tell(&mut self, state: &mut State, paths: &[u32]) {
        state.is_in_site |= self.trails.is_in_site(state.trail);
        let trail = std::mem::take(&mut state.trail);
        self.trails.replay(trail, |stretch| self.log.add_stretch(stretch, paths));
    }
}

impl Visitor for Crossings<'_> {
    type State = State;

    #[inline]
    fn step(&mut self, step: Side, state: &mut State, paths: &[u32]) {
        self.steps += paths.len() as u64;
        let ends = &self.walks.ends;
        if let Some(site) = ends.at(step.opposite()) {
            let State { trail, is_in_site } = state;
            if let Some(call) = self.trails.cross(trail, site.other, self.walks, *is_in_site) {
                if self.reports {
                    self.log.add(Event::Cross(call), paths);
                }
            } else {
                self.tell(state, paths);
                if state.is_in_site {
                    self.log.add(Event::LeaveBy(step), paths);
                    state.is_in_site = ends.depth(site.row) > 0;
                }
            }
        }
        if step.segment().0.is_multiple_of(TELLING_SEGMENTS)
            && self.trails.length(state.trail) >= LONG_TRAIL
        {
            self.tell(state, paths);
        }
        let is_entry = ends.at(step).is_some();
        if is_entry || state.is_in_site || self.trails.is_in_site(state.trail) {
            state.trail = self.trails.with_step(state.trail, step, is_entry);
        }
    }

    fn settle(&mut self) -> bool {
        if self.steps > 1 << 22 {
            self.context.observer.advance(std::mem::take(&mut self.steps));
        }
        self.log.bytes() <= self.context.chunk_bytes / 2
            && self.trails.symbol_count() <= self.most_symbols
    }
}
