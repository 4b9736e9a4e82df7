//! Remembers what a costly function has given, for all threads and in bounded memory.

use std::hash::{BuildHasher, Hash, RandomState};
use std::sync::{Arc, Mutex, OnceLock};

use hashbrown::HashMap;

use super::locked;

/// Arguments are known by a hash with a random key.
pub struct Memo<T> {
    hasher: RandomState,
    /// With the size of all their arguments.
    cells: Mutex<(HashMap<u64, MemoCell<T>>, usize)>,
    most: usize,
}

/// The first thread to come to it fills it.
type MemoCell<T> = Arc<OnceLock<T>>;

impl<T> Memo<T> {
    /// All is forgotten once the arguments have this size together.
    pub fn new(most: usize) -> Self {
        Memo { hasher: RandomState::new(), cells: Mutex::default(), most }
    }

    /// Other threads wait while it is filled, so that must call no parallel code.
    pub fn cell(&self, argument: impl Hash, size: usize) -> MemoCell<T> {
        let hash = self.hasher.hash_one(argument);
        let (cells, total) = &mut *locked(&self.cells);
        if *total > self.most {
            (*cells, *total) = Default::default();
        }
        let cell = cells.entry(hash).or_insert_with(|| {
            *total += size;
            Arc::default()
        });
        cell.clone()
    }
}
