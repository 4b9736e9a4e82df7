//! Follows all paths through the sites, a window of text at a time.
//!
//! A thread follows the whole steps that lie in its window, whichever paths they are of. Then the
//! stretches of a path that spans several are joined in order, with the steps that a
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
use crate::support::{Relay, locked, unlocked};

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
        follower: Follower::new(walks, route.adjacency),
        index: reading.graph.index(),
        calls,
        path: 0,
        notation: Notation::Walked,
        steps: Steps::default(),
        state: State::InSteps,
        text: Vec::new(),
    };
    let (faults, spare) = Default::default();
    let job =
        Job { paths: route.paths, spans: &spans, notations, faults, spare, stretch: &stretch };
    let relay = Relay::new(stretch());
    reading.read(|content| {
        let work = |(): &mut (), window: Window| {
            job.read(&window, &relay);
            true
        };
        Ok(content.body.for_each_window(Wanted::Spans(&spans), reading.context, || (), work)?.len())
    })?;
    Ok(unlocked(job.faults))
}

struct Job<'a, 's> {
    paths: &'a [u32],
    /// For each of the paths, from its first step to the end of its line.
    spans: &'a [Range<u64>],
    notations: Vec<Notation>,
    faults: Mutex<Faults>,
    /// Those that are not in use, and the way to a new one.
    spare: Mutex<Vec<Stretch<'s>>>,
    stretch: &'a (dyn Fn() -> Stretch<'s> + Sync),
}

/// The part of a path's line that lies in a window, if it is not all of it.
struct Part<'s> {
    starts_line: bool,
    ends_line: bool,
    /// The text before its whole steps, and after them.
    edges: [Vec<u8>; 2],
    /// The text between, if that holds more than steps.
    others: Vec<u8>,
    has_steps: bool,
    stretch: Stretch<'s>,
}

impl<'s> Job<'_, 's> {
    fn read(&self, window: &Window, relay: &Relay<Stretch<'s>, Vec<Part<'s>>>) {
        let end = window.start + window.bytes.len() as u64;
        let first = self.spans.partition_point(|span| span.end <= window.start);
        let (mut parts, mut at_hand) = (Vec::new(), None);
        for index in first..self.spans.partition_point(|span| span.start < end) {
            let spare = at_hand.take().or_else(|| locked(&self.spare).pop());
            let mut stretch = spare.unwrap_or_else(self.stretch);
            stretch.start(self.paths[index], self.notations[index]);
            let span = &self.spans[index];
            let within = |at: u64| (at.clamp(window.start, end) - window.start) as usize;
            let text = &window.bytes[within(span.start)..within(span.end)];
            match (span.start >= window.start, span.end <= end) {
                (true, true) => {
                    stretch.follow(text);
                    stretch.finish(&self.faults);
                    at_hand = Some(stretch);
                }
                ends => parts.push(Part::follow(text, ends, stretch)),
            }
        }
        locked(&self.spare).extend(at_hand);
        let join = |path: &mut Stretch, parts: &mut Vec<Part>| {
            for part in parts {
                if part.starts_line {
                    path.start(part.stretch.path, part.stretch.notation);
                }
                path.join(part);
                if part.ends_line {
                    path.finish(&self.faults);
                }
            }
        };
        for mut part in relay.hand_in(window.number, parts, join).into_iter().flatten() {
            part.stretch.report();
            locked(&self.spare).push(part.stretch);
        }
    }
}

impl<'s> Part<'s> {
    fn follow(
        text: &[u8],
        (starts_line, ends_line): (bool, bool),
        mut stretch: Stretch<'s>,
    ) -> Self {
        let [first, last] = stretch.notation.partings(text).unwrap_or_default();
        let whole = &text[first..last];
        stretch.follow(whole);
        let edges = [&text[..first], &text[last..]].map(<[u8]>::to_vec);
        let others = if stretch.state == State::InSteps { Vec::new() } else { whole.to_vec() };
        Part { starts_line, ends_line, edges, others, has_steps: first < last, stretch }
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
            if self.calls.is_none() {
                self.follower.calls.clear();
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

    /// Goes on with a part of the line. If the steps have ended before, what that took for steps were other
    /// fields.
    fn join(&mut self, part: &mut Part) {
        let Part { edges: [before, after], others, stretch: next, .. } = part;
        self.text.append(before);
        if part.has_steps {
            self.follow_waiting_text();
            if self.state == State::InSteps {
                self.follower.join(&next.follower);
                (self.state, self.text) = (next.state, std::mem::take(&mut next.text));
            } else {
                next.follower.calls.clear();
                self.text.append(others);
            }
        }
        self.text.append(after);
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
