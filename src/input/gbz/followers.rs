//! What each path does by itself: the steps that a bundle cannot keep for all its paths.

use std::ops::Range;

use crate::graph::Side;
use crate::paths::{Call, Calls, Follower};

/// Things that some paths each have, in order.
pub struct Log<T> {
    entries: Vec<(T, Range<usize>)>,
    paths: Vec<u32>,
}

impl<T> Default for Log<T> {
    fn default() -> Self {
        Log { entries: Vec::new(), paths: Vec::new() }
    }
}

impl<T> Log<T> {
    #[inline(always)]
    pub fn add(&mut self, entry: T, paths: &[u32]) {
        self.entries.push((entry, self.paths.len()..self.paths.len() + paths.len()));
        self.paths.extend_from_slice(paths);
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.entries[..]) + size_of_val(&self.paths[..])
    }

    fn clear(&mut self) {
        self.entries.clear();
        self.paths.clear();
    }
}

/// Gathers crossings, and reports those of one site together.
pub struct Reporter<'a> {
    calls: Option<&'a dyn Calls>,
    row: u32,
    walks: Log<u32>,
}

impl<'a> Reporter<'a> {
    pub fn new(calls: Option<&'a dyn Calls>) -> Self {
        Reporter { calls, row: 0, walks: Log::default() }
    }

    #[inline(always)]
    pub fn add(&mut self, Call { row, walk }: Call, paths: &[u32]) {
        if self.calls.is_some() {
            if row != self.row {
                self.flush();
                self.row = row;
            }
            self.walks.add(walk, paths);
        }
    }

    #[inline]
    pub fn flush(&mut self) {
        if let Some(calls) = self.calls.filter(|_| !self.walks.paths.is_empty()) {
            calls.of_site(self.row, &self.walks.entries, &self.walks.paths);
            self.walks.clear();
        }
    }
}

/// Each stands for the method of [`Follower`] of that name.
#[derive(Clone, Copy)]
pub enum Event {
    Step(Side),
    LeaveBy(Side),
    Pass { entry: Side, walk: u32 },
}

pub struct Followers<'a> {
    pub all: Vec<Follower<'a>>,
    /// For each path, where its follower is.
    pub places: &'a [u32],
    pub reporter: Reporter<'a>,
}

impl Followers<'_> {
    /// Empties the log.
    pub fn catch_up(&mut self, log: &mut Log<Event>) {
        let (all, places) = (&mut self.all[..], self.places);
        for (event, paths) in &log.entries {
            let paths = log.paths[paths.clone()].iter();
            let paths = paths.map(|&path| (path, places[path as usize] as usize));
            match *event {
                Event::Step(step) => paths.for_each(|(_, at)| _ = all[at].step(step)),
                Event::Pass { entry, walk } => paths.for_each(|(_, at)| all[at].pass(entry, walk)),
                Event::LeaveBy(step) => paths.for_each(|(path, at)| {
                    all[at].leave_by(step);
                    all[at].calls.pop().inspect(|&call| self.reporter.add(call, &[path]));
                    all[at].shrink();
                }),
            }
        }
        self.reporter.flush();
        log.clear();
    }
}
