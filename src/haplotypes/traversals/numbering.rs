//! Numbers the keys of each site's traversals as they come, on any thread.
//!
//! The earlier a traversal comes, the more paths are likely to take it. So a site's first keys are in its
//! [`Slots`], and the next in a list. Those are read with no lock, and only the rest are in hash tables.
//! The lists win a tenth of the time of `sites` on a cohort.

use std::sync::atomic::{AtomicU32, AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard};

use hashbrown::HashMap;
use prefetch_index::prefetch_index;

use super::symbol::Key;
use crate::support::locked;

pub const SLOTS: u32 = 3;
const LISTED: usize = 16;
/// There is room for one list for so many sites.
const SITES_FOR_LIST: usize = 4;
const SHARDS: usize = 256;

#[derive(bytemuck::Zeroable)]
pub struct Slots {
    keys: [AtomicU64; SLOTS as usize],
    /// Of all the site's traversals.
    count: AtomicU32,
    /// One more than the place of its list, or 0.
    list: AtomicU32,
}

impl Slots {
    /// A guess at the stride of a traversal, from the first. It is below 4.
    #[inline(always)]
    pub fn usual_stride(&self) -> usize {
        Key(self.keys[0].load(Relaxed)).stride()
    }

    /// Nearly all traversals are a site's first or second, and no branch depends on which.
    #[inline(always)]
    pub fn find(&self, Key(key): Key) -> Option<u32> {
        const { assert!(SLOTS == 3, "the slots are searched as a pair and one more") };
        let difference = |slot: usize| self.keys[slot].load(Relaxed) ^ key;
        let [first, second] = [difference(0), difference(1)];
        if first.min(second) == 0 {
            return Some(u32::from(first != 0));
        }
        std::hint::cold_path();
        (difference(2) == 0).then_some(2)
    }

    #[inline(always)]
    pub(super) fn get(&self, number: u32) -> Option<Key> {
        Some(Key(self.keys.get(number as usize)?.load(Relaxed)))
    }

    pub fn count(&self) -> u32 {
        self.count.load(Relaxed)
    }
}

/// From a row and a key to a number.
type Shard = HashMap<[u32; 3], u32>;

pub struct KeyNumbering {
    /// For each site.
    pub slots: Vec<Slots>,
    lists: Vec<[AtomicU64; LISTED]>,
    lists_taken: AtomicUsize,
    /// Their locks also guard all that is added to slots and lists.
    shards: Vec<Mutex<Shard>>,
}

impl KeyNumbering {
    pub fn new(sites: usize) -> KeyNumbering {
        KeyNumbering {
            slots: bytemuck::zeroed_vec(sites),
            lists: bytemuck::zeroed_vec(sites.div_ceil(SITES_FOR_LIST)),
            lists_taken: AtomicUsize::new(0),
            shards: (0..SHARDS).map(|_| Mutex::default()).collect(),
        }
    }

    /// Frees all but the slots. Nothing may be found or added afterwards.
    pub fn close(&mut self) {
        (self.lists, self.shards) = Default::default();
    }

    #[inline(always)]
    fn list(&self, slots: &Slots) -> &[AtomicU64] {
        self.lists.get((slots.list.load(Relaxed) as usize).wrapping_sub(1)).map_or(&[], |list| list)
    }

    /// Neighbouring rows share a shard, so that a thread stays with one for a while.
    fn shard(&self, row: u32) -> MutexGuard<'_, Shard> {
        locked(&self.shards[(row as usize >> 8) % SHARDS])
    }

    /// Readies the search for one of a site's many keys.
    #[inline(always)]
    pub fn prefetch(&self, row: u32) {
        let list = self.list(&self.slots[row as usize]);
        [0, LISTED / 2].into_iter().for_each(|at| prefetch_index(list, at));
    }

    #[inline(always)]
    fn find_with_no_lock(&self, slots: &Slots, key: Key) -> Option<u32> {
        let listed = || self.list(slots).iter().position(|other| other.load(Relaxed) == key.0);
        slots.find(key).or_else(|| Some(SLOTS + listed()? as u32))
    }

    /// It may miss a key that another thread is adding.
    #[inline(always)]
    pub fn find(&self, row: u32, key: Key) -> Option<u32> {
        let slots = &self.slots[row as usize];
        let early = self.find_with_no_lock(slots, key);
        if early.is_some() || slots.count() <= SLOTS + self.list(slots).len() as u32 {
            return early;
        }
        self.shard(row).get(&in_shard(row, key)).copied()
    }

    /// Returns the key's number, and whether it is new.
    pub fn add(&self, row: u32, key: Key) -> (u32, bool) {
        let (slots, mut shard) = (&self.slots[row as usize], self.shard(row));
        if let Some(number) = self.find_with_no_lock(slots, key) {
            return (number, false);
        }
        let next = slots.count();
        if next == SLOTS {
            slots.list.store(self.lists_taken.fetch_add(1, Relaxed) as u32 + 1, Relaxed);
        }
        let mut number = next;
        match slots.keys.iter().chain(self.list(slots)).nth(next as usize) {
            Some(free) => free.store(key.0, Relaxed),
            None => number = *shard.entry(in_shard(row, key)).or_insert(next),
        }
        slots.count.store(next + u32::from(number == next), Relaxed);
        (number, number == next)
    }
}

/// A pair would have four bytes of padding.
fn in_shard(row: u32, Key(key): Key) -> [u32; 3] {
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
        let numbering = KeyNumbering::new(sites as usize);
        let add = |turn: u32| {
            let (row, key) = (turn % sites, Key(1 + u64::from(turn / sites % keys)));
            let (number, is_new) = numbering.add(row, key);
            assert_eq!(numbering.find(row, key), Some(number));
            is_new.then_some((row, number))
        };
        let mut new: Vec<_> = (0..5 * sites * keys).into_par_iter().filter_map(add).collect();
        new.sort_unstable();
        assert!(new.into_iter().eq((0..sites).flat_map(|row| (0..keys).map(move |at| (row, at)))));
        assert!(numbering.slots.iter().all(|slots| slots.count() == keys));
    }
}
