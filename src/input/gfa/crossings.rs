//! Follows all paths through the sites, a window of text at a time.
//!
//! A thread follows the whole steps that lie in its window, whichever paths they are of. Then the
//! threads take turns to join the stretches of a path that spans several, with the steps that a
//! window's edge has cut in two. So three long paths use the threads as well as a thousand short ones.

use std::ops::Range;
use std::sync::Mutex;

use super::PathPlace;
use super::path_line::CIRCULAR;
use super::steps::{Notation, Steps};
use crate::graph::NameIndex;
use crate::input::bytes::{Wanted, Window};
use crate::input::error::Failure;
use crate::input::format::{Faults, Reading, Route};
use crate::input::text::Fields;
use crate::paths::{Calls, Follower, Walks};
use crate::support::{Turns, locked, unlocked};

/// So much text is parsed at a time, so that its steps are still in the cache when they are followed.
const SLICE: usize = 1 << 15;

pub fn follow(
    places: &[PathPlace],
    reading: Reading,
    route: Route,
    walks: &Walks,
    calls: Option<&dyn Calls>,
) -> Result<Faults, Failure> {
    let places = route.paths.iter().map(|&path| &places[path as usize]);
    let (spans, notations): (Vec<_>, Vec<_>) =
        places.map(|place| (place.steps..place.line.end, place.notation)).unzip();
    let stretch = || Stretch {
        follower: Follower::new(walks, route.adjacency, calls.is_some()),
        index: reading.graph.index(),
        calls,
        path: 0,
        notation: Notation::Walked,
        steps: Steps::default(),
        state: State::InSteps,
        text: Vec::new(),
    };
    let job = Job { paths: route.paths, spans: &spans, notations, faults: Mutex::default() };
    let turns = Turns::new(stretch());
    reading.read(|content| {
        let work = |stretches: &mut _, window: Window| {
            job.read(&window, stretches, &turns);
            true
        };
        let states = || [stretch(), stretch()];
        Ok(content
            .body
            .for_each_window(Wanted::Spans(&spans), reading.context, states, work)?
            .len())
    })?;
    Ok(unlocked(job.faults))
}

struct Job<'a> {
    paths: &'a [u32],
    /// For each of the paths, from its first step to the end of its line.
    spans: &'a [Range<u64>],
    notations: Vec<Notation>,
    faults: Mutex<Faults>,
}

/// The part of a path's line that lies in a window.
struct Part<'w> {
    /// Among the job's paths.
    index: usize,
    text: &'w [u8],
    starts_line: bool,
    ends_line: bool,
    /// Where its whole steps lie.
    whole: Range<usize>,
}

impl Job<'_> {
    /// Only a window's first path and its last can reach beyond it, so two stretches wait at most.
    fn read<'a>(
        &self,
        window: &Window,
        stretches: &mut [Stretch<'a>; 2],
        turns: &Turns<Stretch<'a>>,
    ) {
        let end = window.start + window.bytes.len() as u64;
        let first = self.spans.partition_point(|span| span.end <= window.start);
        let mut waiting = Vec::new();
        for index in first..self.spans.partition_point(|span| span.start < end) {
            let (part, stretch) = (self.part(index, window), &mut stretches[waiting.len()]);
            stretch.start(self.paths[index], self.notations[index]);
            stretch.follow(&part.text[part.whole.clone()]);
            if part.starts_line && part.ends_line {
                stretch.finish(&self.faults);
            } else {
                waiting.push(part);
            }
        }
        turns.take(window.number, |path| {
            for (part, stretch) in waiting.iter().zip(&mut *stretches) {
                if part.starts_line {
                    path.start(self.paths[part.index], self.notations[part.index]);
                }
                path.join(part, stretch);
                if part.ends_line {
                    path.finish(&self.faults);
                }
            }
        });
        stretches[..waiting.len()].iter_mut().for_each(Stretch::report);
    }

    fn part<'w>(&self, index: usize, window: &Window<'w>) -> Part<'w> {
        let (span, size) = (&self.spans[index], window.bytes.len() as u64);
        let within = |at: u64| at.saturating_sub(window.start).min(size) as usize;
        let text = &window.bytes[within(span.start)..within(span.end)];
        let (starts_line, ends_line) =
            (span.start >= window.start, span.end <= window.start + size);
        let whole = match self.notations[index].partings(text) {
            _ if starts_line && ends_line => 0..text.len(),
            Some([first, last]) => first..last,
            None => 0..0,
        };
        Part { index, text, starts_line, ends_line, whole }
    }
}

/// Some of one path.
struct Stretch<'a> {
    follower: Follower<'a>,
    index: NameIndex<'a>,
    calls: Option<&'a dyn Calls>,
    path: u32,
    notation: Notation,
    steps: Steps,
    state: State,
    /// Among the steps, those that have yet to be parsed. After them, the line's other fields.
    text: Vec<u8>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    InSteps,
    AfterSteps,
    Broken,
}

impl Stretch<'_> {
    fn start(&mut self, path: u32, notation: Notation) {
        (self.path, self.notation, self.state) = (path, notation, State::InSteps);
        self.follower.clear();
        self.text.clear();
    }

    /// Takes text that ends with a whole step.
    fn follow(&mut self, mut text: &[u8]) {
        while self.state == State::InSteps && !text.is_empty() {
            let parting = text.get(SLICE..).and_then(|rest| self.notation.partings(rest));
            let (slice, rest) =
                text.split_at(parting.map_or(text.len(), |[first, _]| SLICE + first));
            match self.steps.parse(self.notation, slice, self.index) {
                Ok(None) => text = rest,
                Ok(Some(fields)) => {
                    (self.state, text) = (State::AfterSteps, &text[slice.len() - fields.len()..])
                }
                Err(_) => return self.state = State::Broken,
            }
            let Steps { sides, jumps } = &self.steps;
            let mut start = 0;
            for &end in jumps.iter().chain([&sides.len()]) {
                self.follower.follow(&sides[start..end], start > 0);
                start = end;
            }
        }
        self.text.extend_from_slice(text);
    }

    fn follow_waiting_text(&mut self) {
        if self.state == State::InSteps {
            let text = std::mem::take(&mut self.text);
            self.follow(&text);
        }
    }

    /// Goes on with a part of the line, whose whole steps `next` has followed. If the steps have
    /// ended before, what it took for steps were other fields.
    fn join(&mut self, part: &Part, next: &mut Stretch) {
        let whole = &part.whole;
        self.text.extend_from_slice(&part.text[..whole.start]);
        if !whole.is_empty() {
            self.follow_waiting_text();
            if self.state == State::InSteps {
                self.follower.join(&next.follower);
                (self.state, self.text) = (next.state, std::mem::take(&mut next.text));
            } else {
                next.follower.calls.clear();
                self.text.extend_from_slice(&part.text[whole.clone()]);
            }
        }
        self.text.extend_from_slice(&part.text[whole.end..]);
        if self.state == State::Broken {
            self.text.clear();
        }
        self.report();
    }

    fn report(&mut self) {
        if let Some(calls) = self.calls {
            calls.of_path(self.path, &self.follower.calls);
        }
        self.follower.calls.clear();
    }

    fn finish(&mut self, faults: &Mutex<Faults>) {
        self.follow_waiting_text();
        if self.state == State::Broken {
            return locked(faults).broken.push(self.path);
        }
        if Fields::new(&self.text).tags().any(|tag| tag == CIRCULAR) {
            self.follower.close_circle();
        }
        self.report();
        if self.follower.is_astray() {
            locked(faults).astray.push(self.path);
        }
    }
}
