//! The different walks that paths take through each site, numbered as they come.
//!
//! A walk is the steps of its site's own level, and the numbers of the walks that it takes through
//! child sites. So the work is linear at any depth of nesting. It is read from the site's first end.
//!
//! A walk's links are checked only when it is new. One that lacks a link is kept under a key of its own,
//! so that it never counts as known.

use std::io;
use std::sync::Arc;

use rayon::prelude::*;

use super::ends::{SiteEnd, SiteEnds};
use super::kept::KeptWalks;
use super::key::{Hasher, Key};
use super::numbers::{Numbers, SLOTS, Slots};
use super::symbol::{Symbol, reverse};
use crate::graph::Side;
use crate::support::Context;

pub struct Walks {
    pub ends: Arc<SiteEnds>,
    hasher: Hasher,
    numbers: Numbers,
    /// Those that no slot holds as they stand, if they will be spelled.
    kept: Option<KeptWalks>,
}

impl Walks {
    pub fn new(ends: Arc<SiteEnds>, will_spell: bool, context: Context) -> Walks {
        let kept = will_spell.then(|| KeptWalks::new(ends.site_count(), context));
        Walks { hasher: Hasher::random(), numbers: Numbers::new(ends.site_count()), kept, ends }
    }

    /// Ends the numbering. Only then can the walks be spelled. Fails unless all could be kept.
    pub fn close(&mut self) -> io::Result<()> {
        self.numbers.close();
        self.kept.iter_mut().try_for_each(KeptWalks::close)
    }

    /// For each site, how many different walks it has.
    pub fn counts(&self) -> Vec<u32> {
        self.slots().par_iter().map(Slots::count).collect()
    }

    /// For each site, its first walks.
    #[inline(always)]
    pub(super) fn slots(&self) -> &[Slots] {
        &self.numbers.slots
    }

    /// Readies the search for one of a site's many walks.
    #[inline(always)]
    pub(super) fn prefetch(&self, row: usize) {
        self.numbers.prefetch(row);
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
        let key = Key::if_short(walk).unwrap_or_else(|| Key::hashed(self.hasher.hash(walk)));
        self.numbers.find(row, key).ok_or(key)
    }

    /// The number of a walk, which is added if it is new. `is_linked` sees it as read from the first end.
    /// The symbols are left in any order.
    #[inline]
    pub(super) fn number(
        &self,
        row: u32,
        is_backward: bool,
        walk: &mut [Symbol],
        is_linked: impl FnOnce(&[Symbol]) -> bool,
    ) -> u32 {
        self.find(row, is_backward, walk).unwrap_or_else(|key| {
            let key = if is_linked(walk) { key } else { Key::unlinked(self.hasher.hash(walk)) };
            self.add(row, key, walk)
        })
    }

    /// Another thread may just have done so.
    fn add(&self, row: u32, key: Key, walk: &mut [Symbol]) -> u32 {
        let (number, is_new) = self.numbers.add(row, key);
        let is_in_slot = number < SLOTS && key.steps().is_some();
        if let Some(kept) = self.kept.as_ref().filter(|_| is_new && !is_in_slot) {
            kept.put(row, number, walk);
        }
        number
    }

    /// Pushes a walk's symbols, so that they come off the stack as taken from `entry`.
    #[inline(always)]
    pub(super) fn unfold(
        &self,
        entry: Side,
        number: u32,
        stack: &mut Vec<Symbol>,
    ) -> io::Result<()> {
        let site = self.site(entry);
        let Some([first, second]) =
            self.slots()[site.row as usize].get(number).and_then(Key::steps)
        else {
            return self.unfold_kept(site, number, stack);
        };
        let [lower, upper] = match site.is_second {
            false => [second, first],
            true => [first.map(Side::opposite), second.map(Side::opposite)],
        };
        stack.extend(lower.map(Symbol::step));
        stack.extend(upper.map(Symbol::step));
        Ok(())
    }

    #[inline(never)]
    fn unfold_kept(&self, site: SiteEnd, number: u32, stack: &mut Vec<Symbol>) -> io::Result<()> {
        let start = stack.len();
        let kept = self.kept.as_ref().expect("walks are spelled only where they are kept");
        kept.get(site.row, number, stack)?;
        if site.is_second {
            reverse(&mut stack[start..]);
        }
        Ok(())
    }

    #[inline(always)]
    pub(super) fn site(&self, entry: Side) -> SiteEnd {
        self.ends.at(entry).expect("a walk comes after the step that enters its site")
    }
}
