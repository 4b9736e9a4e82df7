//! Follows a path through the sites, and numbers the walk of each crossing.
//!
//! A follower may start anywhere in a path. It notes where it leaves sites that it never entered, so
//! the stretches of a long path can be followed on different threads and then joined.
//!
//! Links inside a site are not checked until their walk turns out to be
//! new, or to be no crossing.

use super::calls::{Call, Crossed};
use super::ends::{SiteEnd, SiteEnds};
use super::runs::along_chain;
use super::symbol::Symbol;
use super::walks::Walks;
use crate::graph::{Adjacency, Side};

#[derive(Clone)]
pub struct Follower<'a> {
    walks: &'a Walks,
    links: Links<'a>,
    /// The crossings so far, for the caller to take away.
    pub calls: Vec<Crossed>,
    is_astray: bool,
    /// Steps that follow one another outside the sites.
    unchecked: Vec<[Side; 2]>,
    /// The path so far, with each crossing as one symbol, less what lies in no site.
    symbols: Vec<Symbol>,
    /// The sites that the path is in, the outermost first.
    open: Vec<Open>,
    /// Where the path shows that it is out of the sites that it may have started in.
    exits: Vec<Exit>,
    /// Those of this depth and more are known to be left.
    least_depth: u32,
    first_and_last: Option<[Side; 2]>,
}

#[derive(Clone, Copy)]
struct Open {
    entry: Side,
    depth: u32,
    /// Where its walk starts among the symbols.
    start: usize,
}

#[derive(Clone, Copy)]
struct Exit {
    /// The end that the path leaves by. With none, it enters another site of that depth.
    end: Option<Side>,
    depth: u32,
    at: usize,
}

impl<'a> Follower<'a> {
    pub fn new(walks: &'a Walks, adjacency: &'a Adjacency) -> Self {
        Follower {
            walks,
            links: Links { adjacency, ends: &walks.ends },
            calls: Vec::new(),
            is_astray: false,
            unchecked: Vec::new(),
            symbols: Vec::new(),
            open: Vec::new(),
            exits: Vec::new(),
            least_depth: u32::MAX,
            first_and_last: None,
        }
    }

    /// Starts anew, keeping the memory.
    pub fn clear(&mut self) {
        self.calls.clear();
        self.symbols.clear();
        self.open.clear();
        self.exits.clear();
        (self.is_astray, self.least_depth, self.first_and_last) = (false, u32::MAX, None);
    }

    fn is_in_site(&self) -> bool {
        !self.open.is_empty()
    }

    /// Whether a step was taken along no link.
    pub fn is_astray(&self) -> bool {
        self.is_astray || self.open.first().is_some_and(|open| !self.is_linked_since(open, None))
    }

    fn is_linked_since(&self, open: &Open, next: Option<Side>) -> bool {
        self.links.join_all(open.entry, &self.symbols[open.start..], next)
    }

    /// Takes steps that should be joined by links. The first may come after a jump.
    pub fn follow(&mut self, steps: &[Side], after_jump: bool) {
        let Some((&first, &last)) = steps.first().zip(steps.last()) else { return };
        if after_jump {
            self.symbols.push(Symbol::JUMP);
        } else if let Some([_, before]) = self.first_and_last {
            self.check_link(before, first);
        }
        self.first_and_last = Some([self.first_and_last.map_or(first, |[first, _]| first), last]);
        let mut at = 0;
        loop {
            if self.step(steps[at]) {
                at += self.cross_known(&steps[at..]);
            }
            let Some(&next) = steps.get(at + 1) else { break };
            if !self.is_in_site() {
                self.unchecked.push([steps[at], next]);
            }
            at += 1;
        }
        // These lie far apart, so they wait for memory side by side.
        self.unchecked.iter().for_each(|&[from, _]| self.links.adjacency.prefetch(from));
        while let Some([from, to]) = self.unchecked.pop() {
            self.check_link(from, to);
        }
    }

    #[inline(always)]
    fn check_link(&mut self, from: Side, to: Side) {
        self.is_astray |= !self.links.join(from, to);
    }

    /// Takes one step, whose link is not in doubt or is checked later. Returns whether it enters a site.
    #[inline(always)]
    fn step(&mut self, step: Side) -> bool {
        let ends = self.links.ends;
        if let Some(site) = ends.at(step.opposite()) {
            self.leave(Some(step.opposite()), ends.depth(site.row));
        }
        self.symbols.push(Symbol::step(step));
        let Some(site) = ends.at(step) else { return false };
        let depth = ends.depth(site.row);
        self.leave(None, depth);
        self.open.push(Open { entry: step, depth, start: self.symbols.len() });
        true
    }

    /// Leaves the sites of this depth and more.
    #[inline(always)]
    fn leave(&mut self, end: Option<Side>, depth: u32) {
        while let Some(open) = self.open.pop_if(|open| open.depth >= depth) {
            match self.walks.ends.at(open.entry).filter(|site| Some(site.other) == end) {
                Some(site) => self.cross(open, site),
                None if self.is_in_site() => {}
                None => self.is_astray |= !self.is_linked_since(&open, end.map(Side::opposite)),
            }
        }
        if self.open.is_empty() {
            if depth < self.least_depth {
                self.exits.push(Exit { end, depth, at: self.symbols.len() });
                self.least_depth = depth;
            }
            if self.least_depth == 0 {
                self.symbols.truncate(self.exits.last().map_or(0, |exit| exit.at));
            }
        }
    }

    /// Makes one symbol of the walk through a site.
    fn cross(&mut self, Open { entry, start, .. }: Open, site: SiteEnd) {
        let SiteEnd { row, other, is_second } = site;
        let is_linked = |walk: &[Symbol]| {
            let [first, last] = if is_second { [other, entry] } else { [entry, other] };
            let is_linked = self.links.join_all(first, walk, Some(last.opposite()));
            self.is_astray |= !is_linked;
            is_linked
        };
        let walk = self.walks.number(row, is_second, &mut self.symbols[start..], is_linked);
        self.symbols.truncate(start);
        self.symbols.push(Symbol::walk(walk));
        self.calls.push(Crossed::One(Call { row, walk }));
    }

    /// Goes along the chain that the first step has just entered, while its walks are known.
    /// Returns how many steps it has taken.
    #[inline(always)]
    fn cross_known(&mut self, steps: &[Side]) -> usize {
        let Some(&Open { depth, .. }) = self.open.last() else { return 0 };
        let Follower { walks, calls, symbols, .. } = self;
        let rest = match depth {
            0 => along_chain::<false>(walks, steps, calls, symbols),
            _ => along_chain::<true>(walks, steps, calls, symbols),
        };
        if rest.len() < steps.len() {
            self.open.pop();
            if self.links.ends.at(rest[0]).is_some() {
                self.open.push(Open { entry: rest[0], depth, start: self.symbols.len() });
            }
        }
        // If the next walk is new, its links will be checked.
        self.links.adjacency.prefetch(rest[0]);
        steps.len() - rest.len()
    }

    /// Goes on with the stretch that `next` has followed.
    pub fn join(&mut self, next: &Follower) {
        let Some([first, last]) = next.first_and_last else { return };
        if let Some([_, before]) = self.first_and_last {
            self.check_link(before, first);
        }
        self.first_and_last = Some([self.first_and_last.map_or(first, |[first, _]| first), last]);
        self.is_astray |= next.is_astray;
        let mut copied = 0;
        for exit in &next.exits {
            self.symbols.extend_from_slice(&next.symbols[copied..exit.at]);
            self.leave(exit.end, exit.depth);
            copied = exit.at;
        }
        let base = self.symbols.len();
        self.symbols.extend_from_slice(&next.symbols[copied..]);
        let moved = |open: &Open| Open { start: base + open.start - copied, ..*open };
        self.open.extend(next.open.iter().map(moved));
    }

    /// Crosses the sites at the origin of a circular path, if its last step is linked to its first.
    pub fn close_circle(&mut self) {
        let is_closed = |[first, last]: [Side; 2]| self.links.join(last, first);
        if self.first_and_last.is_some_and(is_closed) {
            self.join(&self.clone());
        }
    }
}

/// Checks the links between steps.
#[derive(Clone, Copy)]
struct Links<'a> {
    adjacency: &'a Adjacency,
    ends: &'a SiteEnds,
}

impl Links<'_> {
    #[inline(always)]
    fn join(self, from: Side, to: Side) -> bool {
        if self.ends.is_plain_link(from, to) {
            return true;
        }
        let is_linked = self.adjacency.has_link(from, to.opposite());
        if is_linked {
            self.ends.note_link(from, to);
        }
        is_linked
    }

    /// Whether each two steps that follow one another directly have a link.
    fn join_all(self, first: Side, between: &[Symbol], last: Option<Side>) -> bool {
        let join = |from: Option<Side>, to| from.zip(to).is_none_or(|(a, b)| self.join(a, b));
        let [Some(start), Some(end)] = [between.first(), between.last()] else {
            return join(Some(first), last);
        };
        join(Some(first), start.as_step())
            && between.array_windows().all(|[from, to]| join(from.as_step(), to.as_step()))
            && join(end.as_step(), last)
    }
}
