//! Numbers the keys of each site's traversals as they come, on any thread.
//!
//! The earlier a traversal comes, the more paths are likely to take it. So a site's first keys are in its
//! [`Slots`], which are read with no lock. Only the rest are in hash tables.

use std::sync::atomic::{AtomicU32, AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard};

use hashbrown::HashMap;

use super::symbol::Key;
use crate::support::locked;

pub const SLOTS: u32 = 3;
const SHARDS: usize = 256;

#[derive(bytemuck::Zeroable)]
pub struct Slots {
    keys: [AtomicU64; SLOTS as usize],
    /// Of all the site's traversals.
    count: AtomicU32,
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
        let holds = |slot: u32| self.keys[slot as usize].load(Relaxed) == key;
        let likely = u32::from(!holds(0));
        if holds(likely) {
            return Some(likely);
        }
        std::hint::cold_path();
        holds(2).then_some(2)
    }

    #[inline(always)]
    pub(super) fn get(&self, number: u32) -> Option<Key> {
        Some(Key(self.keys.get(number as usize)?.load(Relaxed)))
    }

    pub fn count(&self) -> u32 {
        self.count.load(Relaxed)
    }
}

/// From a row and the two halves of a key to a number. A pair would have four bytes of padding.
type Shard = HashMap<[u32; 3], u32>;

pub struct Numbering {
    /// For each site.
    pub slots: Vec<Slots>,
    /// Their locks also guard what is added to the slots.
    shards: Vec<Mutex<Shard>>,
}

impl Numbering {
    pub fn new(sites: usize) -> Numbering {
        let shards = (0..SHARDS).map(|_| Mutex::default()).collect();
        Numbering { slots: bytemuck::zeroed_vec(sites), shards }
    }

    /// Frees all but the slots. Nothing may be numbered afterwards.
    pub fn close(&mut self) {
        self.shards = Vec::new();
    }

    /// Neighbouring rows share a shard, so that a thread stays with one for a while.
    fn shard(&self, row: u32) -> MutexGuard<'_, Shard> {
        locked(&self.shards[(row as usize >> 8) % SHARDS])
    }

    /// Returns the key's number, and whether it is new.
    #[inline(always)]
    pub fn number(&self, row: u32, key: Key) -> (u32, bool) {
        match self.slots[row as usize].find(key) {
            Some(number) => (number, false),
            None => self.number_with_lock(row, key),
        }
    }

    fn number_with_lock(&self, row: u32, key: Key) -> (u32, bool) {
        let (slots, mut shard) = (&self.slots[row as usize], self.shard(row));
        // Another thread may just have added it.
        if let Some(number) = slots.find(key) {
            return (number, false);
        }
        let next = slots.count();
        match slots.keys.get(next as usize) {
            Some(free) => free.store(key.0, Relaxed),
            None => {
                let known = *shard.entry([row, key.0 as u32, (key.0 >> 32) as u32]).or_insert(next);
                if known != next {
                    return (known, false);
                }
            }
        }
        slots.count.store(next + 1, Relaxed);
        (next, true)
    }
}

#[cfg(test)]
mod tests {
    use rayon::prelude::*;

    use super::*;

    #[test]
    fn each_key_gets_one_number_and_none_is_skipped() {
        let (sites, keys) = (8, 40);
        let numbering = Numbering::new(sites as usize);
        let add = |turn: u32| {
            let (row, key) = (turn % sites, Key(1 + u64::from(turn / sites % keys)));
            let (number, is_new) = numbering.number(row, key);
            assert_eq!(numbering.number(row, key), (number, false));
            is_new.then_some((row, number))
        };
        let mut new: Vec<_> = (0..5 * sites * keys).into_par_iter().filter_map(add).collect();
        new.sort_unstable();
        assert!(new.into_iter().eq((0..sites).flat_map(|row| (0..keys).map(move |at| (row, at)))));
        assert!(numbering.slots.iter().all(|slots| slots.count() == keys));
    }
}
