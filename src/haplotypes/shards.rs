//! A table by the sites' rows that threads change side by side.

use std::sync::{Mutex, MutexGuard};

use crate::support::locked;

const SHARDS: usize = 256;

pub struct Shards<T>(Vec<Mutex<T>>);

impl<T: Default> Default for Shards<T> {
    fn default() -> Self {
        Shards((0..SHARDS).map(|_| Mutex::default()).collect())
    }
}

impl<T> Shards<T> {
    /// Neighbouring rows share a shard, so that a thread stays with one for a while.
    #[inline]
    pub fn of(&self, row: u32) -> MutexGuard<'_, T> {
        locked(&self.0[(row as usize >> 8) % SHARDS])
    }
}
