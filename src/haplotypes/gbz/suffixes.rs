//! The last steps of paths that move together, kept once for all of them.
//!
//! A *suffix* is a list of symbols that is linked backward, so paths that part share what came before.
//! A site that is entered and left within a suffix has its traversal numbered once, and becomes one symbol.

use crate::graph::Side;
use crate::haplotypes::traversals::{Symbol, Traversals};
use crate::sites::SiteEnd;

/// The default is the empty one.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Suffix(u32);

/// The last symbol of a suffix.
#[derive(Clone, Copy)]
struct LastSymbol {
    symbol: Symbol,
    before: Suffix,
    is_entry: bool,
    /// What came up to the last entry before this symbol whose site is not yet left.
    open: Suffix,
    length: u32,
}

pub struct Suffixes {
    /// The first is that of the empty suffix.
    lasts: Vec<LastSymbol>,
    /// The latest that was made of one symbol, and of more.
    latest: [Suffix; 2],
    symbols: Vec<Symbol>,
    entries: Vec<u32>,
}

impl Default for Suffixes {
    fn default() -> Self {
        let (before, is_entry, open, length) = Default::default();
        let lasts = vec![LastSymbol { symbol: Symbol::JUMP, before, is_entry, open, length }];
        Suffixes { lasts, latest: [before; 2], symbols: Vec::new(), entries: Vec::new() }
    }
}

impl Suffixes {
    pub fn symbol_count(&self) -> usize {
        self.lasts.len() - 1
    }

    /// Only the empty suffix may be used afterwards.
    pub fn clear(&mut self) {
        self.lasts.truncate(1);
        self.latest = Default::default();
    }

    #[inline(always)]
    fn last(&self, suffix: Suffix) -> LastSymbol {
        self.lasts[suffix.0 as usize]
    }

    #[inline(always)]
    pub fn length(&self, suffix: Suffix) -> u32 {
        self.last(suffix).length
    }

    /// The suffix up to the entry of the innermost site that it is in.
    #[inline(always)]
    fn open(&self, suffix: Suffix) -> Suffix {
        let last = self.last(suffix);
        if last.is_entry { suffix } else { last.open }
    }

    #[inline(always)]
    pub fn is_in_site(&self, suffix: Suffix) -> bool {
        self.open(suffix) != Suffix::default()
    }

    #[inline(always)]
    pub fn with_step(&mut self, suffix: Suffix, step: Side, is_entry: bool) -> Suffix {
        self.with(suffix, Symbol::step(step), is_entry, self.open(suffix))
    }

    /// One that was just made is not made again, so that paths which meet can have the same.
    #[inline(always)]
    fn with(&mut self, before: Suffix, symbol: Symbol, is_entry: bool, open: Suffix) -> Suffix {
        let length = self.length(before) + 1;
        let latest = &mut self.latest[usize::from(length > 1)];
        let known = &self.lasts[latest.0 as usize];
        if (known.symbol, known.before) != (symbol, before) {
            *latest = Suffix(self.lasts.len() as u32);
            self.lasts.push(LastSymbol { symbol, before, is_entry, open, length });
        }
        *latest
    }

    /// The traversal that ends at this exit, if the suffix holds the step that entered at the other end.
    /// The suffix is emptied if it is then in no site and `keeps_all` is not set.
    #[inline(always)]
    pub fn cross(
        &mut self,
        suffix: &mut Suffix,
        exit: SiteEnd,
        traversals: &Traversals,
        keeps_all: bool,
    ) -> Option<u32> {
        let open = self.open(*suffix);
        let LastSymbol { symbol: entry, open: outer, .. } = self.last(open);
        if entry != Symbol::step(exit.other) {
            return None;
        }
        self.collect(open, *suffix);
        let traversal = traversals.number(exit.row, !exit.is_second, &mut self.symbols);
        *suffix = match keeps_all || outer != Suffix::default() {
            true => self.with(open, Symbol::child(traversal), false, outer),
            false => Suffix::default(),
        };
        Some(traversal)
    }

    /// Gathers the symbols by which `suffix` is longer than `start`.
    #[inline(always)]
    fn collect(&mut self, start: Suffix, mut suffix: Suffix) {
        self.symbols.clear();
        while suffix != start {
            self.symbols.push(self.last(suffix).symbol);
            suffix = self.last(suffix).before;
        }
        self.symbols.reverse();
    }

    /// Shows `visit` the whole suffix, in slices, and whether each ends with the step into a site that
    /// the suffix does not leave.
    pub fn replay(&mut self, suffix: Suffix, mut visit: impl FnMut(&[Symbol], bool)) {
        self.collect(Suffix::default(), suffix);
        let mut open = self.open(suffix);
        while open != Suffix::default() {
            self.entries.push(self.length(open));
            open = self.last(open).open;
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
