//! What paths that move together have taken in large sites, kept once for all that have taken the same.
//!
//! A *history* is a list of stretches of symbols that is linked backward. A stretch is stored once, however
//! many histories it is in. So a path costs a few bytes for each stretch, and less while it keeps company.

use super::symbol::Symbol;
use super::{Call, Walks};
use crate::graph::Side;

/// The default is that of a path in no site.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct History(u32);

/// Some symbols in a row, of which only the last may enter a site that it does not leave.
#[derive(Clone, Copy, Default)]
pub struct Stretch(u32);

#[derive(Clone, Copy, Default)]
struct Node {
    stretch: Stretch,
    before: History,
    /// What came up to the entry of the innermost site that the path is in.
    open: History,
}

pub struct Histories {
    /// The first is that of the default history.
    nodes: Vec<Node>,
    symbols: Vec<Symbol>,
    /// Where each stretch starts among the symbols, and where the last ends. The first is empty.
    bounds: Vec<usize>,
    stretches: Vec<Stretch>,
    walk: Vec<Symbol>,
}

impl Default for Histories {
    fn default() -> Self {
        let (symbols, stretches, walk) = Default::default();
        Histories { nodes: vec![Node::default()], symbols, bounds: vec![0; 2], stretches, walk }
    }
}

impl Histories {
    /// Only the default history may be used afterwards.
    pub fn clear(&mut self) {
        self.nodes.truncate(1);
        self.symbols.clear();
        self.bounds.truncate(2);
    }

    pub fn stretch(&mut self, symbols: &[Symbol]) -> Stretch {
        self.symbols.extend_from_slice(symbols);
        self.bounds.push(self.symbols.len());
        Stretch(index(self.bounds.len() - 2))
    }

    #[inline(always)]
    fn node(&self, history: History) -> Node {
        self.nodes[history.0 as usize]
    }

    #[inline(always)]
    fn range(&self, Stretch(at): Stretch) -> std::ops::Range<usize> {
        self.bounds[at as usize]..self.bounds[at as usize + 1]
    }

    /// A history that goes on with a stretch, which `enters` a site with its last step or does not.
    #[inline(always)]
    pub fn with(&mut self, before: History, stretch: Stretch, enters: bool) -> History {
        let open = if enters { History(index(self.nodes.len())) } else { self.node(before).open };
        self.add(Node { stretch, before, open })
    }

    #[inline(always)]
    fn add(&mut self, node: Node) -> History {
        if node.open == History::default() {
            return node.open;
        }
        self.nodes.push(node);
        History(index(self.nodes.len() - 1))
    }

    /// The history of a path that leaves its innermost site by this `end`, and the crossing if it is one.
    pub fn leave(&mut self, history: History, end: Side, walks: &Walks) -> (History, Option<Call>) {
        let open = self.node(history).open;
        let Node { stretch, before, .. } = self.node(open);
        let entry = self.symbols[self.range(stretch)].last().and_then(|symbol| symbol.as_step());
        let (site, outer) = (walks.site(end), self.node(before).open);
        if entry != Some(site.other) {
            let turned_back = Node { stretch: Stretch::default(), before: history, open: outer };
            return (self.add(turned_back), None);
        }
        self.collect(open, history);
        let walk = walks.number(site.row, !site.is_second, &mut self.walk, |_| true);
        let stretch = self.stretch(&[Symbol::walk(walk)]);
        (self.add(Node { stretch, before: open, open: outer }), Some(Call { row: site.row, walk }))
    }

    /// Gathers the symbols by which `history` is longer than `start`.
    fn collect(&mut self, start: History, mut history: History) {
        while history != start {
            self.stretches.push(self.node(history).stretch);
            history = self.node(history).before;
        }
        self.walk.clear();
        while let Some(stretch) = self.stretches.pop() {
            let range = self.range(stretch);
            self.walk.extend_from_slice(&self.symbols[range]);
        }
    }
}

#[inline(always)]
fn index(place: usize) -> u32 {
    place.try_into().expect("the paths in one site take fewer than 2^32 stretches")
}
