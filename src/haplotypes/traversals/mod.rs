//! The distinct walks that paths take through each site, numbered as they come.
//!
//! A *traversal* is the steps of its site's own level, and the numbers of the traversals that it takes
//! through child sites. So the work is linear at any depth of nesting. It is read from the site's first end.
//!
//! Threads race to number them, so no output may depend on the numbers.

mod lengths;
mod numbering;
mod store;
mod symbol;

use std::io;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use hashbrown::DefaultHashBuilder;
use rayon::prelude::*;

pub use self::lengths::TraversalLengths;
pub(super) use self::numbering::Slots;
use self::numbering::{KeyNumbering, SLOTS};
use self::store::TraversalStore;
pub(super) use self::symbol::Key;
pub use self::symbol::Symbol;
use self::symbol::reverse;
use crate::graph::Side;
use crate::sites::{SiteEnd, SiteEnds};
use crate::support::Context;

pub struct Traversals {
    pub ends: Arc<SiteEnds>,
    /// Its key is drawn afresh in each run.
    hasher: DefaultHashBuilder,
    numbering: KeyNumbering,
    /// Those that no slot holds as they stand, if they will be read again.
    store: Option<TraversalStore>,
    /// Whether a path that they were taken from has a step along no link.
    pub(super) has_missing_link: AtomicBool,
}

/// What [`Traversals::unfold`] has yet to take, the last first. It is only kept for its memory.
#[derive(Default)]
pub struct Pending(Vec<Symbol>);

impl Traversals {
    /// Traversals that are only counted.
    pub fn counted(ends: &Arc<SiteEnds>) -> Self {
        let numbering = KeyNumbering::new(ends.site_count());
        Traversals {
            ends: ends.clone(),
            hasher: DefaultHashBuilder::default(),
            numbering,
            store: None,
            has_missing_link: false.into(),
        }
    }

    /// Traversals that can be read, once they are [closed](Traversals::close).
    pub fn stored(ends: &Arc<SiteEnds>, context: Context) -> Self {
        let store = Some(TraversalStore::new(ends.site_count(), context));
        Traversals { store, ..Traversals::counted(ends) }
    }

    /// The number of the walk between a site's ends, which is added if it is new.
    #[inline(always)]
    pub(super) fn number(&self, row: u32, is_backward: bool, walk: &mut [Symbol]) -> u32 {
        self.find(row, is_backward, walk).unwrap_or_else(|key| self.add(row, key, walk))
    }

    /// The number of a walk that is known, or else its key. It is turned to read from the first end.
    #[inline(always)]
    pub(super) fn find(
        &self,
        row: u32,
        is_backward: bool,
        walk: &mut [Symbol],
    ) -> Result<u32, Key> {
        if is_backward {
            reverse(walk);
        }
        let key = Key::of(walk, &self.hasher);
        self.numbering.find(row, key).ok_or(key)
    }

    /// Takes a walk that was not found. Another thread may just have added it.
    pub(super) fn add(&self, row: u32, key: Key, walk: &[Symbol]) -> u32 {
        let (number, is_new) = self.numbering.add(row, key);
        let is_in_slot = number < SLOTS && key.steps().is_some();
        if let Some(store) = self.store.as_ref().filter(|_| is_new && !is_in_slot) {
            store.put(row, number, walk);
        }
        number
    }

    /// Readies the search for one of a site's many traversals.
    #[inline(always)]
    pub(super) fn prefetch(&self, row: u32) {
        self.numbering.prefetch(row);
    }

    /// For each site, its first traversals.
    #[inline(always)]
    pub(super) fn slots(&self) -> &[Slots] {
        &self.numbering.slots
    }

    /// Ends the numbering. Fails unless all could be stored.
    pub fn close(&mut self) -> io::Result<()> {
        self.numbering.close();
        self.store.iter_mut().try_for_each(TraversalStore::close)
    }

    pub fn count(&self, row: u32) -> u32 {
        self.slots()[row as usize].count()
    }

    /// For each site, how many it has.
    pub fn counts(&self) -> Vec<u32> {
        self.slots().par_iter().map(Slots::count).collect()
    }

    /// Replaces `walk` with a traversal as taken from `entry`, both ends included. A child that `opens` at its
    /// entry has its own symbols in its place. Returns whether there is no jump among them.
    #[inline]
    pub fn unfold(
        &self,
        (entry, traversal): (Side, u32),
        opens: impl Fn(Side) -> bool,
        Pending(pending): &mut Pending,
        walk: &mut Vec<Symbol>,
    ) -> io::Result<bool> {
        pending.clear();
        pending.extend([Symbol::step(self.site(entry).other.opposite()), Symbol::child(traversal)]);
        walk.clear();
        walk.push(Symbol::step(entry));
        let (mut last, mut is_unbroken) = (Symbol::step(entry), true);
        while let Some(mut symbol) = pending.pop() {
            if let Some(traversal) = symbol.as_child()
                && (opens(Side(last.0)) || walk.len() == 1)
            {
                let site = self.site(Side(last.0));
                let Some((two, count)) = self.short_from(site, traversal) else {
                    self.push_stored(site, traversal, pending)?;
                    continue;
                };
                // Two are added in any case, so that no branch depends on the count.
                walk.extend_from_slice(&two.map(Symbol::step));
                walk.truncate(walk.len() + count - 2);
                symbol = pending.pop().expect("a step leaves the site");
            }
            is_unbroken &= symbol != Symbol::JUMP;
            walk.push(symbol);
            last = symbol;
        }
        Ok(is_unbroken)
    }

    /// What is [in a slot](Traversals::in_slot), as taken from this end.
    #[inline(always)]
    fn short_from(&self, end: SiteEnd, traversal: u32) -> Option<([Side; 2], usize)> {
        let (two, count) = self.in_slot(end.row, traversal)?;
        let [first, second] = two.map(Side::opposite);
        let backward = if count == 2 { [second, first] } else { [first, second] };
        Some((if end.is_second { backward } else { two }, count))
    }

    /// Two steps that start with a traversal, and how many it has, if it is short and among its site's first.
    #[inline(always)]
    fn in_slot(&self, row: u32, traversal: u32) -> Option<([Side; 2], usize)> {
        self.slots()[row as usize].get(traversal)?.steps()
    }

    /// Pushes the symbols of one level, so that they come off the stack as taken from this end.
    #[inline(never)]
    fn push_stored(&self, site: SiteEnd, number: u32, stack: &mut Vec<Symbol>) -> io::Result<()> {
        let start = stack.len();
        self.store().get(site.row, number, stack)?;
        if site.is_second {
            reverse(&mut stack[start..]);
        }
        Ok(())
    }

    fn store(&self) -> &TraversalStore {
        self.store.as_ref().expect("traversals are read only where they are stored")
    }

    #[inline(always)]
    fn site(&self, entry: Side) -> SiteEnd {
        self.ends.at(entry).expect("a traversal comes after the step that enters its site")
    }
}
