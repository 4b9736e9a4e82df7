//! Finds the crossings of one path, step by step, and numbers their traversals.
//!
//! It also notices steps along no link. Those inside a crossing are looked at only if its traversal is new.

use std::sync::atomic::Ordering::Relaxed;

use super::runs::cross_run;
use super::stack::SiteStack;
use super::traversals::{Key, Symbol, Traversals};
use super::{CrossedSites, Crossing};
use crate::graph::paths::Subpath;
use crate::graph::{Adjacency, Lengths, Side};

pub struct CrossingFinder<'a> {
    traversals: &'a Traversals,
    adjacency: &'a Adjacency,
    stack: SiteStack<'a, Mark>,
    /// The path since it entered the outermost open site, with each crossing as one symbol.
    symbols: Vec<Symbol>,
    first: Option<Side>,
    /// The index of the current step.
    index: usize,
    is_second_round: bool,
}

struct Mark {
    /// Where the site's traversal starts among the symbols.
    symbols: usize,
    /// The index of the step that has entered it.
    step: usize,
    is_second_round: bool,
}

/// A crossing, by the indices of the steps at its two ends.
#[derive(Clone, Copy)]
pub struct StepCrossing {
    pub row: u32,
    pub traversal: u32,
    pub first: usize,
    pub last: usize,
}

impl<'a> CrossingFinder<'a> {
    pub fn new(traversals: &'a Traversals, adjacency: &'a Adjacency) -> Self {
        CrossingFinder {
            traversals,
            adjacency,
            stack: SiteStack::new(&traversals.ends),
            symbols: Vec::new(),
            first: None,
            index: 0,
            is_second_round: false,
        }
    }

    /// Shows the crossings of a subpath in the order of [`Crossing::all_of`], but for
    /// those that run past a circular one's origin.
    pub fn for_each(&mut self, subpath: &Subpath, mut visit: impl FnMut(StepCrossing)) {
        for run in subpath.runs() {
            for &step in run {
                self.arrive(step).map(&mut visit);
                self.depart(step);
            }
            self.jump();
        }
    }

    /// The same, each with its place.
    pub fn for_each_placed(
        &mut self,
        subpath: &Subpath,
        lengths: &Lengths,
        mut visit: impl FnMut(StepCrossing, Crossing),
    ) {
        let all = Crossing::all_of((0, subpath), &self.traversals.ends, self.adjacency, lengths);
        let mut places = all.into_iter();
        self.for_each(subpath, |own| visit(own, places.next().expect("both find the same")));
    }

    /// Takes the next steps. `jumps` has the indices of those that come after one.
    pub fn take(&mut self, steps: &[Side], jumps: &[usize], crossed: &mut CrossedSites) {
        self.first = self.first.or(steps.first().copied());
        let mut start = 0;
        for &end in jumps {
            self.take_linked(&steps[start..end], crossed);
            self.jump();
            start = end;
        }
        self.take_linked(&steps[start..], crossed);
    }

    fn take_linked(&mut self, mut steps: &[Side], crossed: &mut CrossedSites) {
        while let Some(&step) = steps.first() {
            if let Some(StepCrossing { row, traversal, .. }) = self.arrive(step) {
                crossed.add(row, traversal);
            }
            if !self.is_second_round && self.stack.make_room(step).is_some() {
                let symbols = (!self.stack.is_empty()).then_some(&mut self.symbols);
                let advance = cross_run(self.traversals, steps, symbols, crossed);
                (steps, self.index) = (&steps[advance..], self.index + advance);
                // If the next traversal is new, its links will be checked.
                self.adjacency.prefetch(steps[0]);
                if self.stack.is_empty() {
                    // The run's steps are not in `symbols`, so a jump keeps `check_links` from joining
                    // the steps around it.
                    self.symbols.extend([Symbol::JUMP, Symbol::step(steps[0])]);
                }
            }
            self.depart(steps[0]);
            steps = &steps[1..];
        }
    }

    /// The first half of a step, which may end a crossing.
    #[inline(always)]
    fn arrive(&mut self, step: Side) -> Option<StepCrossing> {
        let mut crossing = None;
        if let Some((exit, mark)) = self.stack.leave(step) {
            let walk = &mut self.symbols[mark.symbols..];
            let traversal = match self.traversals.find(exit.row, !exit.is_second, walk) {
                Ok(traversal) => traversal,
                Err(key) => self.add_traversal(exit.row, key, mark.symbols),
            };
            self.symbols.truncate(mark.symbols);
            self.symbols.push(Symbol::child(traversal));
            if !mark.is_second_round {
                let (first, last) = (mark.step, self.index);
                crossing = Some(StepCrossing { row: exit.row, traversal, first, last });
            }
        }
        self.symbols.push(Symbol::step(step));
        if self.stack.is_empty() {
            self.check_links(&self.symbols);
            self.symbols.clear();
            self.symbols.push(Symbol::step(step));
        }
        crossing
    }

    /// The second half of a step, which may enter a site.
    #[inline(always)]
    fn depart(&mut self, step: Side) {
        let CrossingFinder { index, is_second_round, .. } = *self;
        self.stack.enter(step, Mark { symbols: self.symbols.len(), step: index, is_second_round });
        self.index += 1;
    }

    /// Of the symbols from `start` on, which have been turned to read from the site's first end.
    #[inline(never)]
    fn add_traversal(&self, row: u32, key: Key, start: usize) -> u32 {
        let ([first, second], _) = self.traversals.ends.by_row()[row as usize];
        let [entry, exit] = [first, second.opposite()].map(Symbol::step);
        let walk = &self.symbols[start..];
        self.check_links(&[entry, *walk.first().unwrap_or(&exit)]);
        self.check_links(walk);
        self.check_links(&[*walk.last().unwrap_or(&entry), exit]);
        self.traversals.add(row, key, walk)
    }

    #[inline(always)]
    fn check_links(&self, symbols: &[Symbol]) {
        let (ends, mut last) = (&*self.traversals.ends, None);
        for step in symbols.iter().map(|symbol| symbol.as_step()) {
            let Some((from, to)) = std::mem::replace(&mut last, step).zip(step) else { continue };
            if ends.is_plain_link(from, to) {
                continue;
            }
            match self.adjacency.has_link(from, to.opposite()) {
                true => ends.note_link(from, to),
                false => self.traversals.has_missing_link.store(true, Relaxed),
            }
        }
    }

    /// Ends a path, which may be in the middle of a site.
    pub fn finish(self) {
        self.check_links(&self.symbols);
    }

    fn jump(&mut self) {
        self.symbols.push(Symbol::JUMP);
    }

    /// At the end of a circular path. Returns whether its steps should come again, to end the crossings that
    /// are under way.
    pub fn start_second_round(&mut self) -> bool {
        let last = self.symbols.last().and_then(|symbol| symbol.as_step());
        let is_closed =
            |(last, first): (Side, Side)| self.adjacency.has_link(last, first.opposite());
        self.is_second_round = !self.is_second_round && last.zip(self.first).is_some_and(is_closed);
        self.is_second_round
    }

    /// Whether the second round can end no more crossings.
    pub fn is_done(&self) -> bool {
        self.is_second_round && self.stack.outermost().is_none_or(|mark| mark.is_second_round)
    }
}
