//! A number for each name, given while the threads are still reading.

use std::hash::BuildHasher;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use hashbrown::DefaultHashBuilder;

use crate::graph::{Interner, MAX_COUNT, NameList, Pattern};
use crate::input::error::Problem;
use crate::support::{Groups, locked, unlocked};

/// Keys from here on are of names that do not fit the pattern: a place in a shard, above the shard.
pub const FIRST_TEXT_KEY: u32 = 1 << 30;
const SHARD_BITS: u32 = 6;

/// Gives each name a 31-bit key: its number if it fits the pattern, else a place in a table.
pub struct Numbering {
    pattern: Pattern,
    /// Several tables, so that threads seldom wait for one another.
    shards: Vec<Mutex<Interner>>,
    hasher: DefaultHashBuilder,
    segment_lines: AtomicUsize,
    link_lines: AtomicUsize,
}

impl Numbering {
    pub fn new(pattern: Pattern) -> Numbering {
        Numbering {
            pattern,
            shards: (0..1 << SHARD_BITS).map(|_| Mutex::default()).collect(),
            hasher: DefaultHashBuilder::default(),
            segment_lines: AtomicUsize::new(0),
            link_lines: AtomicUsize::new(0),
        }
    }

    pub fn pattern(&self) -> &Pattern {
        &self.pattern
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
            groups.get(shard).iter().for_each(|&index| table.warm(names.get(index)));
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

    pub fn finish(self) -> (Pattern, TextNames) {
        let list = |shard: Mutex<Interner>| unlocked(shard).into_list();
        let shards: Vec<NameList> = self.shards.into_iter().map(list).collect();
        let mut starts = vec![0];
        for shard in &shards {
            starts.push(starts[starts.len() - 1] + shard.len() as u32);
        }
        (self.pattern, TextNames { shards, starts })
    }
}

/// The names that did not fit the pattern.
pub struct TextNames {
    shards: Vec<NameList>,
    starts: Vec<u32>,
}

impl TextNames {
    pub fn len(&self) -> usize {
        self.starts[self.shards.len()] as usize
    }

    fn locate(key: u32) -> (usize, u32) {
        (key as usize % (1 << SHARD_BITS), (key - FIRST_TEXT_KEY) >> SHARD_BITS)
    }

    /// A number below [`TextNames::len`].
    pub fn index(&self, key: u32) -> u32 {
        let (shard, place) = Self::locate(key);
        self.starts[shard] + place
    }

    pub fn name(&self, key: u32) -> &[u8] {
        let (shard, place) = Self::locate(key);
        self.shards[shard].get(place)
    }
}
