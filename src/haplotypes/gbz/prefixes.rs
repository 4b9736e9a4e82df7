//! What each path has taken in a large site before its suffix, kept once for all that have taken the same.
//!
//! A *prefix* is a list of slices of symbols that is linked backward. A slice is stored once, however many
//! prefixes it is in. So a path costs a few bytes for each slice, and less while others go the same way.

use std::ops::Range;

use crate::haplotypes::traversals::{Symbol, Traversals};
use crate::sites::SiteEnd;

/// The default is that of a path in no site.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Prefix(u32);

/// Some symbols in a row, of which only the last may enter a site that it does not leave.
#[derive(Clone, Copy, Default)]
struct Slice(u32);

/// The last slice of a prefix.
#[derive(Clone, Copy, Default)]
struct LastSlice {
    slice: Slice,
    before: Prefix,
    /// What came up to the entry of the innermost site that the path is in.
    open: Prefix,
}

pub struct Prefixes {
    of_path: Vec<Prefix>,
    /// The first is that of the default prefix.
    lasts: Vec<LastSlice>,
    symbols: Vec<Symbol>,
    /// Where each slice starts among the symbols, and where the last ends. The first is empty.
    bounds: Vec<usize>,
    slices: Vec<Slice>,
    walk: Vec<Symbol>,
}

impl Prefixes {
    pub fn new(paths: usize) -> Self {
        let (of_path, lasts) = (vec![Prefix::default(); paths], vec![LastSlice::default()]);
        let (symbols, slices, walk) = Default::default();
        Prefixes { of_path, lasts, symbols, bounds: vec![0; 2], slices, walk }
    }

    /// For when no path that is under way is in a site.
    pub fn clear(&mut self) {
        self.lasts.truncate(1);
        self.symbols.clear();
        self.bounds.truncate(2);
    }

    /// These paths go on with some symbols, of which the last `enters` a site or does not.
    pub fn extend(&mut self, paths: &[u32], symbols: &[Symbol], enters: bool) {
        let slice = self.slice(symbols);
        self.change(paths, |all, before, _| {
            let open = if enters { Prefix(index(all.lasts.len())) } else { all.last(before).open };
            all.add(LastSlice { slice, before, open })
        });
    }

    /// These paths leave their innermost site. `crossed` is shown each traversal, and where among them
    /// the paths are that have taken it.
    pub fn leave(
        &mut self,
        paths: &[u32],
        exit: SiteEnd,
        traversals: &Traversals,
        mut crossed: impl FnMut(u32, Range<usize>),
    ) {
        self.change(paths, |all, prefix, among| {
            let open = all.last(prefix).open;
            let LastSlice { slice, before, .. } = all.last(open);
            let (entry, outer) = (all.symbols[all.range(slice)].last(), all.last(before).open);
            let mut next = LastSlice { slice: Slice::default(), before: prefix, open: outer };
            if entry == Some(&Symbol::step(exit.other)) {
                all.collect(open, prefix);
                let traversal = traversals.number(exit.row, !exit.is_second, &mut all.walk);
                crossed(traversal, among);
                (next.slice, next.before) = (all.slice(&[Symbol::child(traversal)]), open);
            }
            if exit.shape.is_top() { Prefix::default() } else { all.add(next) }
        });
    }

    /// Gives each path its `next` prefix. A GBWT sorts paths by where they have been, so neighbours mostly
    /// have the same; `next` is asked once for those, and is told where they are among the paths.
    #[inline(always)]
    fn change(
        &mut self,
        paths: &[u32],
        mut next: impl FnMut(&mut Self, Prefix, Range<usize>) -> Prefix,
    ) {
        let mut start = 0;
        while let Some(&first) = paths.get(start) {
            let prefix = self.of_path[first as usize];
            let is_alike = |&&path: &&u32| self.of_path[path as usize] == prefix;
            let among = start..start + paths[start..].iter().take_while(is_alike).count();
            let prefix = next(self, prefix, among.clone());
            start = among.end;
            paths[among].iter().for_each(|&path| self.of_path[path as usize] = prefix);
        }
    }

    fn slice(&mut self, symbols: &[Symbol]) -> Slice {
        self.symbols.extend_from_slice(symbols);
        self.bounds.push(self.symbols.len());
        Slice(index(self.bounds.len() - 2))
    }

    #[inline(always)]
    fn last(&self, prefix: Prefix) -> LastSlice {
        self.lasts[prefix.0 as usize]
    }

    #[inline(always)]
    fn range(&self, Slice(at): Slice) -> Range<usize> {
        self.bounds[at as usize]..self.bounds[at as usize + 1]
    }

    #[inline(always)]
    fn add(&mut self, last: LastSlice) -> Prefix {
        if last.open == Prefix::default() {
            return last.open;
        }
        self.lasts.push(last);
        Prefix(index(self.lasts.len() - 1))
    }

    /// Gathers the symbols by which `prefix` is longer than `start`.
    fn collect(&mut self, start: Prefix, mut prefix: Prefix) {
        while prefix != start {
            self.slices.push(self.last(prefix).slice);
            prefix = self.last(prefix).before;
        }
        self.walk.clear();
        while let Some(slice) = self.slices.pop() {
            let range = self.range(slice);
            self.walk.extend_from_slice(&self.symbols[range]);
        }
    }
}

#[inline(always)]
fn index(place: usize) -> u32 {
    place.try_into().expect("the paths in one site take fewer than 2^32 slices")
}
