//! Items that come in any order and are wanted bucket by bucket, kept in a temporary file until then.

use std::io;
use std::ops::Range;
use std::sync::Mutex;

use bytemuck::Pod;
use prefetch_index::prefetch_index;

use super::{Spill, locked};

/// What a bucket holds back before it is put aside.
const HELD_BYTES: usize = 3 << 10;
const CACHE_LINE: usize = 64;

/// All are appended, then it is checked, and then it can be read.
pub struct Buckets<T> {
    buckets: Vec<Mutex<Bucket<T>>>,
    spill: Spill,
}

struct Bucket<T> {
    spilled: Vec<Range<u64>>,
    held: Vec<T>,
}

impl<T: Pod> Buckets<T> {
    pub fn new(count: usize, spill: Spill) -> Self {
        let empty = |_| Mutex::new(Bucket { spilled: Vec::new(), held: Vec::new() });
        Buckets { buckets: (0..count).map(empty).collect(), spill }
    }

    /// Any thread may append. What one call writes stays together.
    #[inline(always)]
    pub fn append(&self, bucket: usize, write: impl FnOnce(&mut Vec<T>)) {
        let Bucket { spilled, held } = &mut *locked(&self.buckets[bucket]);
        write(held);
        if size_of_val(&held[..]) >= HELD_BYTES {
            spilled.push(self.spill.put(bytemuck::cast_slice(held)));
            held.clear();
            held.shrink_to(2 * HELD_BYTES / size_of::<T>());
        }
    }

    /// Readies a short append, whose lock would otherwise be held until its memory has come.
    pub fn prefetch(&self, bucket: usize) {
        let held: &[T] = &locked(&self.buckets[bucket]).held;
        let bytes: &[u8] = bytemuck::cast_slice(held);
        (0..4).for_each(|line| prefetch_index(bytes, bytes.len() + line * CACHE_LINE));
    }

    /// Fails unless all could be kept.
    pub fn check(&self) -> io::Result<()> {
        self.spill.check()
    }

    /// In the order in which they came.
    pub fn read(&self, bucket: usize) -> io::Result<Vec<T>> {
        let Bucket { spilled, held } = &*locked(&self.buckets[bucket]);
        let bytes: u64 = spilled.iter().map(|place| place.end - place.start).sum();
        let mut items = Vec::with_capacity(bytes as usize / size_of::<T>() + held.len());
        spilled.iter().try_for_each(|place| self.spill.append_to(place, &mut items))?;
        items.extend_from_slice(held);
        Ok(items)
    }
}
