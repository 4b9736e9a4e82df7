//! Numbers the keys of each site's walks as they come, on any thread.
//!
//! The earlier a walk comes, the more paths are likely to take it. So a site's first walks are in its
//! [`Slots`], and the next in a list. Those are read with no lock. Only the rest are in hash tables.

use std::sync::atomic::{AtomicU32, AtomicU64, AtomicUsize, Ordering::Relaxed};

use hashbrown::HashMap;
use prefetch_index::prefetch_index;

use super::key::Key;
use super::shards::Shards;

pub const SLOTS: u32 = 3;
const LISTED: u32 = 16;
/// There is room for one list for so many sites.
const SITES_FOR_LIST: usize = 4;

#[derive(bytemuck::Zeroable)]
pub struct Slots {
    keys: [AtomicU64; SLOTS as usize],
    /// Of all the site's walks.
    count: AtomicU32,
    /// One more than the place of its list, or 0.
    list: AtomicU32,
}

impl Slots {
    /// A guess at the stride of a walk, from the first. It is below 4.
    #[inline(always)]
    pub fn usual_stride(&self) -> usize {
        Key(self.keys[0].load(Relaxed)).stride()
    }

    /// Nearly all walks are a site's first or second, and no branch depends on which.
    #[inline(always)]
    pub fn find(&self, Key(key): Key) -> Option<u32> {
        const { assert!(SLOTS == 3, "the slots are searched as a pair and one more") };
        let holds = |slot: u32| self.keys[slot as usize].load(Relaxed) == key;
        let likely = u32::from(!holds(0));
        if holds(likely) {
            return Some(likely);
        }
        std::hint::cold_path();
        holds(2).then_some(2)
    }

    #[inline(always)]
    pub fn get(&self, number: u32) -> Option<Key> {
        Some(Key(self.keys.get(number as usize)?.load(Relaxed)))
    }

    pub fn count(&self) -> u32 {
        self.count.load(Relaxed)
    }
}

type List = [AtomicU64; LISTED as usize];

pub struct Numbers {
    /// For each site.
    pub slots: Vec<Slots>,
    lists: Vec<List>,
    lists_taken: AtomicUsize,
    /// By row and key. Its locks also guard all that is added to slots and lists.
    rest: Shards<HashMap<[u32; 3], u32>>,
}

impl Numbers {
    pub fn new(sites: usize) -> Numbers {
        let (lists_taken, rest) = Default::default();
        let lists = bytemuck::zeroed_vec(sites.div_ceil(SITES_FOR_LIST));
        Numbers { slots: bytemuck::zeroed_vec(sites), lists, lists_taken, rest }
    }

    /// Frees all but the slots. Nothing may be found or added afterwards.
    pub fn close(&mut self) {
        (self.lists, self.rest) = Default::default();
    }

    #[inline(always)]
    fn list(&self, slots: &Slots) -> &[AtomicU64] {
        self.lists.get((slots.list.load(Relaxed) as usize).wrapping_sub(1)).map_or(&[], |list| list)
    }

    #[inline(always)]
    pub fn prefetch(&self, row: usize) {
        let list = self.list(&self.slots[row]);
        [0, LISTED as usize / 2].into_iter().for_each(|at| prefetch_index(list, at));
    }

    #[inline(always)]
    fn find_early(&self, slots: &Slots, key: Key) -> Option<u32> {
        let listed = || self.list(slots).iter().position(|other| other.load(Relaxed) == key.0);
        slots.find(key).or_else(|| Some(SLOTS + listed()? as u32))
    }

    /// It may miss a key that another thread is adding.
    #[inline(always)]
    pub fn find(&self, row: u32, key: Key) -> Option<u32> {
        let slots = &self.slots[row as usize];
        let early = self.find_early(slots, key);
        if early.is_some() || slots.count() <= SLOTS + self.list(slots).len() as u32 {
            return early;
        }
        self.rest.of(row).get(&packed(row, key)).copied()
    }

    /// Returns the key's number, and whether it is new.
    pub fn add(&self, row: u32, key: Key) -> (u32, bool) {
        let (slots, mut rest) = (&self.slots[row as usize], self.rest.of(row));
        if let Some(number) = self.find_early(slots, key) {
            return (number, false);
        }
        let next = slots.count();
        if next == SLOTS {
            slots.list.store(self.lists_taken.fetch_add(1, Relaxed) as u32 + 1, Relaxed);
        }
        let mut number = next;
        match slots.keys.iter().chain(self.list(slots)).nth(next as usize) {
            Some(free) => free.store(key.0, Relaxed),
            None => number = *rest.entry(packed(row, key)).or_insert(next),
        }
        slots.count.store(next + u32::from(number == next), Relaxed);
        (number, number == next)
    }
}

/// A pair would have four bytes of padding.
fn packed(row: u32, Key(key): Key) -> [u32; 3] {
    [row, key as u32, (key >> 32) as u32]
}

#[cfg(test)]
mod tests {
    use rayon::prelude::*;

    use super::*;

    /// More sites want a list than get one, and all have more keys than a list holds.
    #[test]
    fn each_key_gets_one_number_and_none_is_skipped() {
        let (sites, keys) = (8, 40);
        let numbers = Numbers::new(sites as usize);
        let add = |turn: u32| {
            let (row, key) = (turn % sites, Key::hashed((turn / sites % keys).into()));
            let (number, is_new) = numbers.add(row, key);
            assert_eq!(numbers.find(row, key), Some(number));
            is_new.then_some((row, number))
        };
        let mut new: Vec<_> = (0..5 * sites * keys).into_par_iter().filter_map(add).collect();
        new.sort_unstable();
        assert!(new.into_iter().eq((0..sites).flat_map(|row| (0..keys).map(move |at| (row, at)))));
        assert!(numbers.slots.iter().all(|slots| slots.count() == keys));
        assert_eq!(numbers.find(0, Key::hashed(keys.into())), None);
    }
}
