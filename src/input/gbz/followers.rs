//! What is done for each path by itself, on a second thread: long walks, and the report of crossings.

use std::ops::Range;

use crate::graph::Side;
use crate::paths::{Call, Calls, Follower, Stretch, Symbol};

/// What some paths each do, in order.
#[derive(Default)]
pub struct Log {
    events: Vec<(Event, Range<usize>)>,
    paths: Vec<u32>,
    symbols: Vec<Symbol>,
}

pub enum Event {
    /// These three stand for the methods of [`Follower`] of their names.
    Step(Side),
    LeaveBy(Side),
    Pass(Range<usize>),
    /// It needs only to be reported.
    Cross(Call),
}

impl Log {
    #[inline(always)]
    pub fn add(&mut self, event: Event, paths: &[u32]) {
        self.events.push((event, self.paths.len()..self.paths.len() + paths.len()));
        self.paths.extend_from_slice(paths);
    }

    pub fn add_stretch(&mut self, stretch: Stretch, paths: &[u32]) {
        let event = match stretch {
            Stretch::Entry(entry) => Event::Step(entry),
            Stretch::Passed(symbols) => {
                self.symbols.extend_from_slice(symbols);
                Event::Pass(self.symbols.len() - symbols.len()..self.symbols.len())
            }
        };
        self.add(event, paths);
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.events[..])
            + size_of_val(&self.paths[..])
            + size_of_val(&self.symbols[..])
    }
}

pub struct Followers<'a> {
    pub all: Vec<Follower<'a>>,
    /// For each path, where its follower is.
    pub places: &'a [u32],
    pub calls: Option<&'a dyn Calls>,
}

impl Followers<'_> {
    /// Empties the log.
    pub fn catch_up(&mut self, log: &mut Log) {
        let (all, places) = (&mut self.all[..], self.places);
        let mut reporter =
            Reporter { calls: self.calls, paths: &log.paths, row: 0, walks: Vec::new() };
        for (event, among) in &log.events {
            let paths = log.paths[among.clone()].iter().map(|&path| places[path as usize] as usize);
            match *event {
                Event::Step(step) => paths.for_each(|at| _ = all[at].step(step)),
                Event::Pass(ref symbols) => {
                    paths.for_each(|at| all[at].pass(&log.symbols[symbols.clone()]))
                }
                Event::LeaveBy(step) => paths.zip(among.clone()).for_each(|(at, one)| {
                    all[at].leave_by(step);
                    all[at].calls.pop().inspect(|&call| reporter.add(call, one..one + 1));
                    all[at].shrink();
                }),
                Event::Cross(call) => reporter.add(call, among.clone()),
            }
        }
        reporter.flush();
        log.events.clear();
        log.paths.clear();
        log.symbols.clear();
    }
}

/// Gathers crossings, and reports those of one site together.
struct Reporter<'a> {
    calls: Option<&'a dyn Calls>,
    paths: &'a [u32],
    row: u32,
    /// Each with those of the paths that take it.
    walks: Vec<(u32, Range<usize>)>,
}

impl Reporter<'_> {
    #[inline(always)]
    fn add(&mut self, Call { row, walk }: Call, among: Range<usize>) {
        if row != self.row {
            self.flush();
            self.row = row;
        }
        match self.walks.last_mut() {
            Some((last, before)) if *last == walk && before.end == among.start => {
                before.end = among.end
            }
            _ => self.walks.push((walk, among)),
        }
    }

    fn flush(&mut self) {
        if let Some(calls) = self.calls.filter(|_| !self.walks.is_empty()) {
            calls.of_site(self.row, &self.walks, self.paths);
        }
        self.walks.clear();
    }
}
