//! The last steps of paths that move together, kept once for all of them.
//!
//! A *trail* is a list of symbols that is linked backward, so paths that part share what came before.
//! A site that is entered and left within a trail has its walk numbered once, and becomes one symbol.

use super::symbol::Symbol;
use super::{Call, Walks};
use crate::graph::Side;

/// The default is the empty one.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Trail(u32);

#[derive(Clone, Copy)]
struct Node {
    symbol: Symbol,
    before: Trail,
    is_entry: bool,
    /// What came up to the last entry before this symbol whose site is not yet left.
    open: Trail,
    length: u32,
}

pub struct Trails {
    /// The first is that of the empty trail.
    nodes: Vec<Node>,
    /// The last that was made of one symbol, and of more.
    last: [Trail; 2],
    symbols: Vec<Symbol>,
    entries: Vec<u32>,
}

impl Default for Trails {
    fn default() -> Self {
        let (before, is_entry, open, length) = Default::default();
        let empty = Node { symbol: Symbol::JUMP, before, is_entry, open, length };
        Trails { nodes: vec![empty], last: [before; 2], symbols: Vec::new(), entries: Vec::new() }
    }
}

impl Trails {
    pub fn symbol_count(&self) -> usize {
        self.nodes.len() - 1
    }

    /// Only the empty trail may be used afterwards.
    pub fn clear(&mut self) {
        self.nodes.truncate(1);
        self.last = Default::default();
    }

    #[inline(always)]
    fn node(&self, trail: Trail) -> Node {
        self.nodes[trail.0 as usize]
    }

    #[inline(always)]
    pub fn length(&self, trail: Trail) -> u32 {
        self.node(trail).length
    }

    /// The trail up to the entry of the innermost site that it is in.
    #[inline(always)]
    fn open(&self, trail: Trail) -> Trail {
        let node = self.node(trail);
        if node.is_entry { trail } else { node.open }
    }

    #[inline(always)]
    pub fn is_in_site(&self, trail: Trail) -> bool {
        self.open(trail) != Trail::default()
    }

    #[inline(always)]
    pub fn with_step(&mut self, trail: Trail, step: Side, is_entry: bool) -> Trail {
        self.with(trail, Symbol::step(step), is_entry, self.open(trail))
    }

    /// One that was just made is not made again, so that paths which meet can have the same.
    #[inline(always)]
    fn with(&mut self, before: Trail, symbol: Symbol, is_entry: bool, open: Trail) -> Trail {
        let length = self.length(before) + 1;
        let last = &mut self.last[usize::from(length > 1)];
        let known = &self.nodes[last.0 as usize];
        if (known.symbol, known.before) != (symbol, before) {
            *last = Trail(self.nodes.len() as u32);
            self.nodes.push(Node { symbol, before, is_entry, open, length });
        }
        *last
    }

    /// The crossing that ends here, if the innermost site of the trail was entered by `entry`. The trail
    /// is emptied if it is then in no site and `keeps_all` is not set.
    #[inline(always)]
    pub fn cross(
        &mut self,
        trail: &mut Trail,
        entry: Side,
        walks: &Walks,
        keeps_all: bool,
    ) -> Option<Call> {
        let open =
            Some(self.open(*trail)).filter(|&at| self.node(at).symbol == Symbol::step(entry))?;
        let (site, outer) = (walks.site(entry), self.node(open).open);
        self.collect(open, *trail);
        let walk = walks.number(site.row, site.is_second, &mut self.symbols, |_| true);
        *trail = match keeps_all || outer != Trail::default() {
            true => self.with(open, Symbol::walk(walk), false, outer),
            false => Trail::default(),
        };
        Some(Call { row: site.row, walk })
    }

    /// Gathers the symbols by which `trail` is longer than `start`.
    #[inline(always)]
    fn collect(&mut self, start: Trail, mut trail: Trail) {
        self.symbols.clear();
        while trail != start {
            self.symbols.push(self.node(trail).symbol);
            trail = self.node(trail).before;
        }
        self.symbols.reverse();
    }

    /// Shows `visit` the whole trail, in stretches, and whether each ends with the step into a site that
    /// the trail does not leave.
    pub fn replay(&mut self, trail: Trail, mut visit: impl FnMut(&[Symbol], bool)) {
        self.collect(Trail::default(), trail);
        let mut open = self.open(trail);
        while open != Trail::default() {
            self.entries.push(self.length(open));
            open = self.node(open).open;
        }
        let mut start = 0;
        while let Some(end) = self.entries.pop() {
            visit(&self.symbols[start..end as usize], true);
            start = end as usize;
        }
        if start < self.symbols.len() {
            visit(&self.symbols[start..], false);
        }
    }
}
