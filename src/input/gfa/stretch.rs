//! Some of one path's text, parsed and followed through the sites.

use std::sync::Mutex;

use super::path_line::CIRCULAR;
use super::steps::{Notation, Steps};
use crate::graph::NameIndex;
use crate::haplotypes::{Calls, Follower};
use crate::input::format::Faults;
use crate::input::text::Fields;
use crate::support::locked;

/// So much text is parsed at a time, so that its steps are still in the cache when they are followed.
const SLICE: usize = 1 << 15;

pub struct Stretch<'a> {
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

impl<'a> Stretch<'a> {
    /// It must be started before it is used.
    pub fn new(follower: Follower<'a>, index: NameIndex<'a>, calls: Option<&'a dyn Calls>) -> Self {
        let (path, steps, text) = Default::default();
        let (notation, state) = (Notation::Walked, State::InSteps);
        Stretch { follower, index, calls, path, notation, steps, state, text }
    }

    /// Starts anew, keeping the memory.
    pub fn start(&mut self, path: u32, notation: Notation) {
        (self.path, self.notation, self.state) = (path, notation, State::InSteps);
        self.follower.clear();
        self.text.clear();
    }

    /// Takes text that ends with a whole step.
    pub fn follow(&mut self, mut text: &[u8]) {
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
            let mut text = std::mem::take(&mut self.text);
            self.follow(&text);
            text.clone_from(&self.text);
            self.text = text;
        }
    }

    /// Goes on with a part of the line. If the steps have ended before, what that took for steps were other
    /// fields. Returns the part's stretch, which has yet to [report](Stretch::report) its crossings.
    pub fn join(&mut self, part: Part<'a>) -> Stretch<'a> {
        let Part { edges: [before, after], others, has_steps, stretch: mut next } = part;
        self.text.extend(before);
        if has_steps {
            self.follow_waiting_text();
            if self.state == State::InSteps {
                self.follower.join(&next.follower);
                self.state = next.state;
                self.text.clone_from(&next.text);
            } else {
                next.follower.calls.clear();
                self.text.extend(others);
            }
        }
        self.text.extend(after);
        if self.state == State::Broken {
            self.text.clear();
        }
        next.follower.calls.append(&mut self.follower.calls);
        next
    }

    pub fn report(&mut self) {
        if let Some(calls) = self.calls.filter(|_| !self.follower.calls.is_empty()) {
            calls.of_path(self.path, &self.follower.calls);
        }
        self.follower.calls.clear();
    }

    pub fn finish(&mut self, faults: &Mutex<Faults>) {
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

/// Text from anywhere in a path's line, of which the whole steps are followed.
pub struct Part<'a> {
    /// The text before its whole steps, and after them.
    edges: [Vec<u8>; 2],
    /// The text between, if that holds more than steps.
    others: Vec<u8>,
    has_steps: bool,
    stretch: Stretch<'a>,
}

impl<'a> Part<'a> {
    /// The stretch has just been started.
    pub fn follow(text: &[u8], mut stretch: Stretch<'a>) -> Self {
        let [first, last] = stretch.notation.partings(text).unwrap_or_default();
        let whole = &text[first..last];
        stretch.follow(whole);
        let edges = [&text[..first], &text[last..]].map(<[u8]>::to_vec);
        let others = if stretch.state == State::InSteps { Vec::new() } else { whole.to_vec() };
        Part { edges, others, has_steps: first < last, stretch }
    }
}
