//! A number for each name, given while the threads are still reading.

use std::hash::BuildHasher;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use hashbrown::DefaultHashBuilder;

use crate::graph::{Interner, MAX_COUNT, NameList, Numbers, Pattern};
use crate::input::error::Problem;
use crate::support::{Groups, locked, offsets, unlocked};

/// Keys from here on are of names that do not fit the pattern: a place in a shard, above the shard.
pub const FIRST_TEXT_KEY: u32 = 1 << 30;
const SHARD_BITS: u32 = 6;

/// Gives each name a 31-bit key: its number if it fits the pattern, else a place in a table.
pub struct NameNumbering {
    pub pattern: Pattern,
    /// Several tables, so that threads seldom wait for one another.
    shards: Vec<Mutex<Interner>>,
    hasher: DefaultHashBuilder,
    segment_lines: AtomicUsize,
    link_lines: AtomicUsize,
}

impl NameNumbering {
    pub fn new(pattern: Pattern) -> NameNumbering {
        NameNumbering {
            pattern,
            shards: (0..1 << SHARD_BITS).map(|_| Mutex::default()).collect(),
            hasher: DefaultHashBuilder::default(),
            segment_lines: AtomicUsize::new(0),
            link_lines: AtomicUsize::new(0),
        }
    }

    /// The keys of names that do not fit the pattern. Taking a chunk's names a shard at a time takes
    /// each lock once, and keeps that shard's table in the cache.
    pub fn of_texts(&self, names: &NameList) -> Result<Vec<u32>, Problem> {
        let all = 0..names.len() as u32;
        let mut keys: Vec<u32> = all
            .clone()
            .map(|i| self.hasher.hash_one(names.get(i)) as u32 % (1 << SHARD_BITS))
            .collect();
        let pairs = keys.iter().map(|&shard| shard as usize).zip(all);
        let groups = Groups::new(&[(0..self.shards.len(), pairs)], 0);
        // Threads start at different shards, so as not to queue behind one another.
        let first = keys.first().map_or(0, |&shard| shard as usize);
        for shard in (first..self.shards.len()).chain(0..first) {
            let mut table = locked(&self.shards[shard]);
            groups.get(shard).iter().for_each(|&index| table.prefetch(names.get(index)));
            for &index in groups.get(shard) {
                let place = table.intern(names.get(index));
                if place >= FIRST_TEXT_KEY >> SHARD_BITS {
                    return Err(Problem::TooMany("segments"));
                }
                keys[index as usize] |= FIRST_TEXT_KEY | place << SHARD_BITS;
            }
        }
        Ok(keys)
    }

    /// Adds up the lines of all threads, to refuse a graph beyond the limits before it is all read.
    pub fn count(&self, segments: usize, links: usize) -> Result<(), Problem> {
        let exceeds =
            |total: &AtomicUsize, more, most| total.fetch_add(more, Relaxed) + more > most;
        if exceeds(&self.segment_lines, segments, MAX_COUNT) {
            return Err(Problem::TooMany("segments"));
        }
        // Many files write each link once in each direction.
        if exceeds(&self.link_lines, links, 2 * MAX_COUNT) {
            return Err(Problem::TooMany("links"));
        }
        Ok(())
    }

    /// `numbers` are the keys in use that fit the pattern.
    pub fn finish(self, numbers: Numbers) -> KeyIndex {
        let list = |shard: Mutex<Interner>| unlocked(shard).into_list();
        let shards: Vec<NameList> = self.shards.into_iter().map(list).collect();
        let sizes = Vec::from_iter(shards.iter().map(NameList::len));
        let (starts, text_count) = (offsets(&sizes), sizes.iter().sum());
        KeyIndex { pattern: self.pattern, numbers, shards, starts, text_count }
    }
}

/// Gives each key in use an index: the numbers first, then the other names.
pub struct KeyIndex {
    pub pattern: Pattern,
    pub numbers: Numbers,
    /// The names that did not fit the pattern, and how many are in the shards before each.
    shards: Vec<NameList>,
    starts: Vec<usize>,
    pub text_count: usize,
}

impl KeyIndex {
    pub fn len(&self) -> usize {
        self.numbers.len() + self.text_count
    }

    pub fn index(&self, key: u32) -> u32 {
        match shard_and_place(key) {
            Some((shard, place)) => (self.numbers.len() + self.starts[shard]) as u32 + place,
            None => self.numbers.place(key).expect("every number in use is listed"),
        }
    }

    pub fn write_name(&self, key: u32, out: &mut Vec<u8>) {
        match shard_and_place(key) {
            Some((shard, place)) => out.extend_from_slice(self.shards[shard].get(place)),
            None => self.pattern.write(key, out),
        }
    }
}

/// Of a name that does not fit the pattern.
fn shard_and_place(key: u32) -> Option<(usize, u32)> {
    Some((key as usize % (1 << SHARD_BITS), key.checked_sub(FIRST_TEXT_KEY)? >> SHARD_BITS))
}
