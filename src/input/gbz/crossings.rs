//! Follows all paths through the sites, each on the strand that runs with the order.
//!
//! Most sites are short and have no children. A bundle keeps its steps through such a site to itself,
//! and its walk is numbered once. Only other steps are told to each path's own follower, through a
//! log that a second thread works off while the sweep goes on.

use rayon::prelude::*;

use super::Gbz;
use super::followers::{Event, Followers, Log, Reporter};
use super::order::{Order, groups};
use super::sweep::{Sweep, Visitor};
use crate::graph::Side;
use crate::input::error::Failure;
use crate::input::format::{Reading, Route};
use crate::paths::{Calls, Follower, Walks};
use crate::support::Context;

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
        let (reporter, mut full) = (Reporter::new(calls), Log::default());
        let mut crossings = Crossings { walks, reporter, log: Log::default(), context, steps: 0 };
        let mut followers = Followers {
            all: vec![Follower::new(walks, route.adjacency); group.paths.len()],
            places: &places,
            reporter: Reporter::new(calls),
        };
        while !sweep.is_done() {
            rayon::join(|| sweep.run(&mut crossings), || followers.catch_up(&mut full)).0?;
            std::mem::swap(&mut full, &mut crossings.log);
        }
        followers.catch_up(&mut full);
        Ok(())
    })
}

struct Crossings<'a> {
    walks: &'a Walks,
    reporter: Reporter<'a>,
    log: Log<Event>,
    context: Context<'a>,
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
                let call = Follower::number_of(self.walks, entry, state.untold().skip(1));
                self.reporter.add(call, paths);
                if state.is_in_site {
                    self.log.add(Event::Pass { entry, walk: call.walk }, paths);
                }
            } else if left.is_none() && !enters && usize::from(state.count) < state.steps.len() {
                state.steps[usize::from(state.count)] = step.0;
                return state.count += 1;
            } else {
                state.untold().for_each(|step| self.log.add(Event::Step(step), paths));
                state.is_in_site = true;
            }
            *state = State { is_in_site: state.is_in_site, ..State::default() };
        }
        if let Some(site) = left.filter(|_| state.is_in_site) {
            self.log.add(Event::LeaveBy(step), paths);
            state.is_in_site = ends.depth(site.row) > 0;
        }
        if enters {
            (state.steps[0], state.count) = (step.0, 1);
        } else if state.is_in_site {
            self.log.add(Event::Step(step), paths);
        }
    }

    fn settle(&mut self) -> bool {
        self.reporter.flush();
        if self.steps > 1 << 22 {
            self.context.observer.advance(std::mem::take(&mut self.steps));
        }
        self.log.bytes() <= self.context.chunk_bytes / 5
    }
}
