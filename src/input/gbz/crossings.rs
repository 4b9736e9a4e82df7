//! Follows all paths through the sites, each on the strand that runs with the order.
//!
//! A bundle keeps its last steps as a trail, so the walk through a small site is numbered once for all
//! its paths. Bundles with different trails stay apart. So in a large site the trails are now and then
//! moved to each path's own history.

use std::ops::Range;

use rayon::prelude::*;

use super::Gbz;
use super::legs::{self, Leg, Plan};
use super::order::{Group, Order, groups};
use super::sweep::{Moment, Sweep, Visitor, whole_work};
use crate::graph::Side;
use crate::haplotypes::{
    Call, Calls, Histories, History, SiteCalls, SiteListener, Trail, Trails, Walks,
};
use crate::input::error::Failure;
use crate::input::format::{Reading, Route};
use crate::support::Context;

/// Trails of this length are stored at one segment in so many. All do that at the same ones, and so can
/// go on as one bundle.
const LONG_TRAIL: u32 = 8;
const STORING_SEGMENTS: u32 = 32;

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
    let total: usize = groups.iter().map(Group::weight).sum();
    let whole = whole_work(gbz, route.paths.len());
    let plan = |group: Group| {
        order.extend(&group, gbz, route.adjacency);
        let start = |&path: &u32| (path, order.start_along(gbz, path));
        let starts: Vec<_> = group.paths.par_iter().with_min_len(64).map(start).collect();
        let sweep = Sweep::new(gbz, &order, false, starts.into_iter());
        let work = whole as f64 * group.weight() as f64 / total as f64;
        Plan::new(sweep, group.paths.len(), work as u64, context)
    };
    legs::share(groups.into_par_iter().map(plan).collect(), &walks.ends, |leg| {
        let (trails, all, crossed, company, steps) = Default::default();
        let tell = calls.map(Calls::by_site);
        let stored = Stored { all, places: &places, own: vec![History::default(); leg.paths] };
        Crossings { walks, tell, context, trails, stored, crossed, company, steps }.follow(leg)
    })
}

struct Crossings<'a> {
    walks: &'a Walks,
    tell: Option<SiteListener<'a>>,
    context: Context<'a>,
    trails: Trails,
    stored: Stored<'a>,
    crossed: Crossed,
    /// The paths that were last told of, while no others have moved.
    company: Option<Company>,
    /// Those that the observer has not heard of.
    steps: u64,
}

/// All that waited at one step. Later ones are among them if they have come there since, so if they are
/// as many, they are the same.
#[derive(Clone, Copy)]
struct Company {
    time: u64,
    size: usize,
}

#[derive(Clone, Copy, Default, PartialEq)]
struct State {
    /// What is not in the paths' histories.
    trail: Trail,
    /// Whether any of those may be in a site. If none is, what lies in no site concerns nobody.
    is_in_site: bool,
}

impl Crossings<'_> {
    /// It pauses when the trails are long, to free their memory.
    fn follow(mut self, mut leg: Leg<State>) -> Result<(), Failure> {
        while leg.run(&mut self)? {
            let mut any_in_site = false;
            leg.sweep.for_each_bundle(|state, _| any_in_site |= state.is_in_site);
            if !any_in_site {
                self.stored.all.clear();
            }
            leg.sweep.for_each_bundle(|state, paths| self.store(state, paths));
            self.trails.clear();
        }
        Ok(())
    }

    fn store(&mut self, state: &mut State, paths: &[u32]) {
        state.is_in_site |= self.trails.is_in_site(state.trail);
        self.trails.replay(std::mem::take(&mut state.trail), |symbols, enters| {
            let stretch = self.stored.all.stretch(symbols);
            self.stored.change(paths, |all, history, _| all.with(history, stretch, enters));
        });
    }

    /// Leaves a site that the trail has not entered. `first` is where the paths are among those that wait.
    fn leave_stored(&mut self, end: Side, stays_in_site: bool, paths: &[u32], first: usize) {
        self.stored.change(paths, |all, history, among| {
            let (history, call) = all.leave(history, end, self.walks);
            call.inspect(|&call| self.crossed.add(call, first + among.start..first + among.end));
            if stays_in_site { history } else { History::default() }
        });
    }
}

impl Visitor for Crossings<'_> {
    type State = State;

    #[inline]
    fn step(&mut self, step: Side, state: &mut State, paths: &[u32]) {
        let among = self.crossed.taken..self.crossed.taken + paths.len();
        self.crossed.taken = among.end;
        let ends = &self.walks.ends;
        if let Some(site) = ends.at(step.opposite()) {
            let State { trail, is_in_site } = state;
            if let Some(call) = self.trails.cross(trail, site.other, self.walks, *is_in_site) {
                self.crossed.add(call, among);
            } else {
                self.store(state, paths);
                if state.is_in_site {
                    state.is_in_site = ends.depth(site.row) > 0;
                    self.leave_stored(step.opposite(), state.is_in_site, paths, among.start);
                }
            }
        }
        if step.segment().0.is_multiple_of(STORING_SEGMENTS)
            && self.trails.length(state.trail) >= LONG_TRAIL
        {
            self.store(state, paths);
        }
        let is_entry = ends.at(step).is_some();
        if is_entry || state.is_in_site || self.trails.is_in_site(state.trail) {
            state.trail = self.trails.with_step(state.trail, step, is_entry);
        }
    }

    #[inline]
    fn settle(&mut self, paths: &[u32], Moment { now, oldest }: Moment) -> bool {
        let Crossed { row, walks, taken } = &mut self.crossed;
        self.company.take_if(|company| oldest <= company.time);
        if let Some(tell) = self.tell.as_mut().filter(|_| !walks.is_empty()) {
            let size = walks.iter().map(|(_, among)| among.len()).sum();
            let is_same_company = self.company.is_some_and(|company| company.size == size);
            self.company = (size == paths.len()).then_some(Company { time: now, size });
            tell(SiteCalls { row: *row, walks, paths, is_same_company });
        }
        walks.clear();
        self.steps += std::mem::take(taken) as u64;
        if self.steps > 1 << 22 {
            self.context.observer.advance(std::mem::take(&mut self.steps));
        }
        self.trails.symbol_count() <= self.stored.own.len() + self.context.chunk_bytes / 128
    }
}

/// The paths' histories.
struct Stored<'a> {
    all: Histories,
    /// For each path, its place in `own`.
    places: &'a [u32],
    own: Vec<History>,
}

impl Stored<'_> {
    /// Gives each path its `next` history. A GBWT sorts paths by where they have been, so neighbours mostly
    /// have the same; `next` is asked once for those, and is told where they are among the paths.
    #[inline(always)]
    fn change(
        &mut self,
        paths: &[u32],
        mut next: impl FnMut(&mut Histories, History, Range<usize>) -> History,
    ) {
        let (own, mut start) = (&mut self.own[..], 0);
        let place = |path: &u32| self.places[*path as usize] as usize;
        while let Some(first) = paths.get(start) {
            let history = own[place(first)];
            let count =
                paths[start..].iter().take_while(|path| own[place(path)] == history).count();
            let history = next(&mut self.all, history, start..start + count);
            paths[start..start + count].iter().for_each(|path| own[place(path)] = history);
            start += count;
        }
    }
}

/// The crossings of the site that the current step leaves.
#[derive(Default)]
struct Crossed {
    row: u32,
    /// Each with those of the waiting paths that take it.
    walks: Vec<(u32, Range<usize>)>,
    /// How many paths have taken the step so far.
    taken: usize,
}

impl Crossed {
    #[inline(always)]
    fn add(&mut self, Call { row, walk }: Call, among: Range<usize>) {
        self.row = row;
        match self.walks.last_mut() {
            Some((last, before)) if *last == walk && before.end == among.start => {
                before.end = among.end
            }
            _ => self.walks.push((walk, among)),
        }
    }
}
