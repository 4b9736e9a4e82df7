//! `Q` lines, with which a grammar compresses walks. Each is a *rule*: a name that stands for a walk.
//!
//! ```text
//! Q  a  >2>3
//! Q  b  >1>a
//! W  …  >b>4<a      is  >1>2>3>4<3<2
//! ```
//!
//! Until it is expanded, a step that names a rule is a [`Side`] of a segment past the graph's last.

use std::ops::Range;
use std::{slice, vec};

use super::steps::Broken;
use crate::graph::{Graph, Interner, MAX_COUNT, NameIndex, Segment, Side, Sign};
use crate::input::error::{Failure, Problem};
use crate::input::path_source::{ChunkEnd, StepChunk, StepReader};

/// A few lines of rules can stand for more steps than any machine could go through.
pub const MAX_STEPS: u64 = 1 << 32;

/// A `Q` line.
pub struct RuleLine {
    pub name: Vec<u8>,
    pub walk: Vec<u8>,
    pub line: u64,
}

pub struct Grammar {
    names: Interner,
    segment_count: usize,
    rules: Vec<Rule>,
    /// The rules' walks, end to end.
    steps: Vec<Side>,
}

#[derive(Clone, Default)]
struct Rule {
    /// It is empty if a step names nothing, and then breaks each path that uses it.
    walk: Range<usize>,
    /// How many steps it expands to.
    length: u64,
    /// The first of those, and the last.
    ends: [Option<Segment>; 2],
}

impl Grammar {
    /// The lines are in the order of the file.
    pub fn new(all: Vec<RuleLine>, graph: &Graph) -> Result<Self, Failure> {
        let (mut names, mut lines) = (Interner::default(), Vec::<&RuleLine>::new());
        for line in &all {
            let earlier = lines.get(names.intern(&line.name) as usize);
            let is_redefined = earlier.is_some_and(|earlier| earlier.walk != line.walk);
            if is_redefined || graph.index().find(&line.name).is_some() {
                return Err(Problem::RuleNameTaken(line.name.clone()).on_line(line.line));
            }
            if earlier.is_none() {
                lines.push(line);
            }
            if lines.len() > MAX_COUNT {
                return Err(Problem::TooMany("Q lines").into());
            }
        }
        let (segment_count, mut steps) = (graph.segment_count(), Vec::new());
        let mut grammar = Grammar { names, segment_count, rules: Vec::new(), steps: Vec::new() };
        for line in &lines {
            let start = steps.len();
            if grammar.parse(&line.walk, graph.index(), &mut steps).is_err() {
                steps.truncate(start);
            }
            grammar.rules.push(Rule { walk: start..steps.len(), ..Rule::default() });
        }
        grammar.steps = steps;
        grammar.measure_all().map_err(|rule| {
            Problem::RuleHoldsItself(lines[rule].name.clone()).on_line(lines[rule].line)
        })?;
        Ok(grammar)
    }

    /// Measures each rule after those that it names. Fails with a rule that holds itself.
    fn measure_all(&mut self) -> Result<(), usize> {
        #[derive(Clone, Copy, PartialEq)]
        enum State {
            New,
            Open,
            Measured,
        }
        let mut states = vec![State::New; self.rules.len()];
        let mut stack = vec![];
        for root in 0..self.rules.len() {
            if states[root] == State::New {
                states[root] = State::Open;
                stack.push((root, self.rules[root].walk.clone()));
            }
            while let Some((rule, rest)) = stack.last_mut() {
                match rest.find_map(|at| self.rule_of(self.steps[at])) {
                    Some(inner) if states[inner] == State::Open => return Err(inner),
                    Some(inner) if states[inner] == State::New => {
                        states[inner] = State::Open;
                        stack.push((inner, self.rules[inner].walk.clone()));
                    }
                    Some(_) => {}
                    None => {
                        self.measure(*rule);
                        states[*rule] = State::Measured;
                        stack.pop();
                    }
                }
            }
        }
        Ok(())
    }

    fn measure(&mut self, rule: usize) {
        let span = self.rules[rule].walk.clone();
        // With no rule of one step inside another, expanding takes time in proportion to the result.
        for at in span.clone() {
            let step = self.steps[at];
            if let Some(&[only]) = self.rule_of(step).map(|inner| self.walk(inner)) {
                self.steps[at] = if step.sign() == Sign::Plus { only } else { only.opposite() };
            }
        }
        let walk = &self.steps[span.clone()];
        let ends = [walk.first().copied(), walk.last().map(|last| last.opposite())];
        let ends = ends.map(|end| self.first_segment(end?));
        self.rules[rule] = Rule { walk: span, length: self.length(walk), ends };
    }

    fn rule_of(&self, step: Side) -> Option<usize> {
        step.segment().index().checked_sub(self.segment_count)
    }

    fn walk(&self, rule: usize) -> &[Side] {
        &self.steps[self.rules[rule].walk.clone()]
    }

    /// How many steps these expand to.
    pub fn length(&self, steps: &[Side]) -> u64 {
        let length = |&step: &Side| self.rule_of(step).map_or(1, |rule| self.rules[rule].length);
        steps.iter().map(length).fold(0, u64::saturating_add)
    }

    /// Where the expansion of a step starts.
    fn first_segment(&self, step: Side) -> Option<Segment> {
        let of_rule = |rule: usize| self.rules[rule].ends[step.sign() as usize];
        self.rule_of(step).map_or(Some(step.segment()), of_rule)
    }

    /// The segment or the rule with this name.
    pub fn find(&self, name: &[u8], index: NameIndex) -> Option<Segment> {
        index
            .find(name)
            .or_else(|| Some(Segment(self.segment_count as u32 + self.names.find(name)?)))
    }

    /// The segment that a walk starts at.
    pub fn parse_first(&self, text: &[u8], index: NameIndex) -> Option<Segment> {
        let mut steps = Vec::new();
        self.parse(text, index, &mut steps).ok()?;
        self.first_segment(*steps.first()?)
    }

    /// Appends the steps of a walk, and returns the fields after them.
    pub fn parse<'t>(
        &self,
        text: &'t [u8],
        index: NameIndex,
        steps: &mut Vec<Side>,
    ) -> Result<&'t [u8], Broken> {
        let (mut walk, fields) =
            text.split_at(memchr::memchr2(b'\t', b' ', text).unwrap_or(text.len()));
        while let [arrow, rest @ ..] = walk {
            let sign = match arrow {
                b'>' => Sign::Plus,
                b'<' => Sign::Minus,
                _ => return Err(Broken),
            };
            let end = rest.iter().position(|byte| matches!(byte, b'>' | b'<'));
            let (name, rest) = rest.split_at(end.unwrap_or(rest.len()));
            steps.push(self.find(name, index).ok_or(Broken)?.side(sign));
            walk = rest;
        }
        Ok(fields)
    }
}

/// Reads a walk with its rules replaced by their steps.
pub struct RuleExpander<'a, R> {
    grammar: &'a Grammar,
    written: R,
    /// What is left of the chunk that `written` last gave, and what it said of that.
    left: vec::IntoIter<Side>,
    chunk_end: ChunkEnd,
    /// What is left of each rule that is being expanded, from the outermost, and its direction.
    open_rules: Vec<(slice::Iter<'a, Side>, Sign)>,
    steps_in_chunk: usize,
}

impl<'a, R> RuleExpander<'a, R> {
    pub fn new(grammar: &'a Grammar, written: R, steps_in_chunk: usize) -> Self {
        let (left, open_rules) = Default::default();
        RuleExpander {
            grammar,
            written,
            left,
            chunk_end: ChunkEnd::More,
            open_rules,
            steps_in_chunk,
        }
    }

    fn next(&mut self) -> Option<Side> {
        while let Some((rest, sign)) = self.open_rules.last_mut() {
            let step = match sign {
                Sign::Plus => rest.next().copied(),
                Sign::Minus => rest.next_back().map(|step| step.opposite()),
            };
            if step.is_some() {
                return step;
            }
            self.open_rules.pop();
        }
        self.left.next()
    }
}

impl<R: StepReader> StepReader for RuleExpander<'_, R> {
    fn read(&mut self, chunk: &mut StepChunk) -> Result<ChunkEnd, Failure> {
        if self.chunk_end == ChunkEnd::More && self.open_rules.is_empty() && self.left.len() == 0 {
            self.chunk_end = self.written.read(chunk)?;
            self.left = chunk.steps.clone().into_iter();
        }
        chunk.clear();
        while chunk.steps.len() < self.steps_in_chunk {
            let Some(step) = self.next() else { return Ok(self.chunk_end) };
            match self.grammar.rule_of(step).map(|rule| self.grammar.walk(rule)) {
                None => chunk.steps.push(step),
                Some([]) => return Ok(ChunkEnd::Broken),
                Some(walk) => self.open_rules.push((walk.iter(), step.sign())),
            }
        }
        Ok(ChunkEnd::More)
    }
}
